# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x48M hdd=13x64M
# backend: model
# timeout: 900
#
# The recorder's slowest write on a 90% full XFS, across changes of bank, at its
# real rate on disks of real speed. Emulation can only make it slower.
. tests/bench/lib.sh

make_peer dual
bank=$((12 * $(get rows) * CHUNK))
make_xfs
mkdir "$T/recordings"
mount -o discard "$MD" "$T/recordings"
keep=$(($(df -B1 --output=avail "$T/recordings" | tail -n 1) * 9 / 10))
recorder --bytes=$((14 * bank)) --keep=$keep "$T/recordings" > /dev/null

slow_down 1
recorder --bytes=$((3 * bank)) --keep=$keep --rate=8000000 "$T/recordings" > "$T/steps"
figure latency slowest "$(awk '$3 - $2 > most { most = $3 - $2 } END { print most }' "$T/steps")"
