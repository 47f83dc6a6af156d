# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# backend: model
# disks: ssd=3x128M hdd=8x64M
# soak: only
# variants: plain journal
#
# The power-cut check finds stock RAID5's write hole, and finds nothing once a
# journal has closed it. RAID5 is excused torn blocks that were never flushed.
. tests/vm/lib.sh
. tests/vm/model/lib.sh

cuts=4
[ -z "$SOAK" ] || cuts=40
MEMBERS=("${DISKS[@]:0:4}")
journal=()
[ "$1" = plain ] || journal=(--write-journal "${SSDS[0]}")

modprobe raid456
mdadm --create "$MD" --quiet --run --level=5 --chunk=64 --size=4M --assume-clean \
	--raid-devices=4 "${MEMBERS[@]}" "${journal[@]}"
book init --size=4M
book fill
stop
save 0

# assemble_raid5 DISK...
assemble_raid5()
{
	mdadm --assemble "$MD" --quiet --force --run "$@" "${journal[@]:1}"
}

losses=0
for ((seed = 1; seed <= cuts; seed++)); do
	load 0
	assemble_raid5 "${MEMBERS[@]}"
	modelctl cut hold=1 seed=$seed after=$((60 + seed * 37 % 100))
	book run --cut --seed=$seed --max-request=64K --mix=small=20,random=10,flush
	power_cycle
	assert_match "$CUT" triggered=1
	save 1

	assemble_raid5 "${MEMBERS[@]}"
	book verify --cut --torn
	stop

	load 1
	gone=$((seed % 4))
	assemble_raid5 "${MEMBERS[@]:0:gone}" "${MEMBERS[@]:gone+1}"
	if ! result=$(book verify --cut --torn 2>&1); then
		assert_match "$result" 'wrong=[1-9]'
		losses=$((losses + 1))
	fi
	stop
done

say "$losses of $cuts cuts lost flushed data once a disk was gone"
if [ "$1" = plain ]; then
	assert "losses > 0"
else
	assert_eq $losses 0 losses
fi
