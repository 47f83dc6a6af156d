# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x384M hdd=13x1G
# backend: model
# timeout: 900
# variants: raid0-3 raid5-4 dual
#
# The paper's sweep of request sizes. It starts at one chunk, because the stage
# would absorb all smaller writes of so short a run; small-writes has those.
. tests/bench/lib.sh

POINT=$((POINT / 3))
make_peer "$1"
pass_first_group
slow_down 20
for name in mostly-sequential-read random-read mostly-sequential random; do
	for kib in 64 256 512 1024; do
		pattern $name ${kib}k
		measure "${options[@]}"
		figure sweep "$1" $name $kib "$rate"
	done
done
