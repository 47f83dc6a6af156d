# SPDX-License-Identifier: GPL-2.0
#
# A member that was away, and missed a write, rejoins with --re-add by a rebuild.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

# replug SLOT: it is unplugged, misses writes, and returns under a new name, since md holds the old.
replug()
{
	local device

	device=$(realpath "/sys/block/${MEMBERS[$1]##*/}/device")
	echo 1 > "$device/delete"
	"${@:2}"
	echo '- - -' > /sys/class/scsi_host/host0/scan
	wait_for 60 compgen -G "$device/block/*/queue" > /dev/null
	MEMBERS[$1]=/dev/$(ls "$device/block")
	wait_for 20 test -b "${MEMBERS[$1]}"
}

rejoins()
{
	wait_for 60 member_is "${MEMBERS[$1]}" in_sync
	wait_for 60 is_whole
	assert_eq "$(< "$(member_dir "${MEMBERS[$1]}")/slot")" "$1" 'its slot'
	assert_eq "$(compgen -G "$SYS/dev-*" | wc -l)" 5 'the number of devices in the array'
}

write_to_disks()
{
	book fill
	put drain 1
}

create 2 3 width=2 --size=16M
fill_some 3M

say 'a disk whose loss the array has noticed'
replug 2 write_to_disks
manage --re-add "${MEMBERS[2]}"
rejoins 2

say 'one that it had no need of'
replug 3 scribble 2
manage --re-add "${MEMBERS[3]}"
rejoins 3

say 'an SSD that was removed, and is not discarded'
take_out "${MEMBERS[0]}"
scribble 3
discards=$(io_count discards "${MEMBERS[0]}")
manage --re-add "${MEMBERS[0]}"
rejoins 0
assert_eq "$(io_count discards "${MEMBERS[0]}")" "$discards" 'the number of discards'

say '--re-add missing takes only those whose slots are vacant'
retired=${MEMBERS[4]} MEMBERS[4]=${DISKS[3]}
take_out "$retired"
manage --add "${MEMBERS[4]}"
rejoins 4
take_out "${MEMBERS[2]}"
write_to_disks
watch "$retired" "${DISKS[4]}"
echo "DEVICE $retired ${DISKS[4]} ${MEMBERS[2]}" > /etc/mdadm.conf
trap 'rm /etc/mdadm.conf' EXIT
manage --re-add missing
rejoins 2
assert_untouched

assert_scrub_clean
stop
verify_without "${MEMBERS[1]}"
verify_without "${MEMBERS[3]}"
