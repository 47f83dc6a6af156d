# SPDX-License-Identifier: GPL-2.0
# disks: ssd=1x1M
# memory: 3072
# cpus: 1
# accel: icount
# timeout: 900
#
# The cpu part where an instruction takes a nanosecond, so that its seconds for
# each GB are instructions for each byte.
FIGURE=instructions ROUNDS=1
. tests/bench/parts/cpu.sh
