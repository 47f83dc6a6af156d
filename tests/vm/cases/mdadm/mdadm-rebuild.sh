# SPDX-License-Identifier: GPL-2.0
#
# Under load, disks and SSDs fail, are removed, added, re-added and replaced,
# while heads are pinned, data is concentrated and the width changes.
# In the end the array must do without each member that was not rebuilt.
#
# variants: 1-dual 2-dual
# soak-variants: 1-disk 1-single 2-disk 2-single
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

PARITY=${1%-*}

# takes DEVICE SLOT
takes()
{
	wait_for 120 member_is "$1" in_sync
	wait_for 120 is_whole
	assert_eq "$(< "$(member_dir "$1")/slot")" "$2" "the slot of $1"
	MEMBERS[$2]=$1
}

# stir WIDTH
stir()
{
	put width "$1"
	pin_range $(($1 * 4 * MiB)) $((3 * MiB)) "$MiB"
	reread 3 $((16 * MiB)) $((2 * MiB))
	put concentrate start
}

create 2 4 "parity=$PARITY,pipeline=${1#*-},width=2" --size=16M
fill_some 20M
start_load

say 'a disk fails, and writes go on'
take_out "${DISKS[1]}"
assert_members UUU_UU
load_goes_on
[ "$PARITY" = 1 ] || take_out "${SSDS[1]}"
stir 1
manage --add "${DISKS[4]}"
[ "$PARITY" = 1 ] || manage --add "${SSDS[1]}"
takes "${DISKS[4]}" 3

say 'an SSD fails'
take_out "${SSDS[0]}"
assert_members _UUUUU
load_goes_on
stir 2
manage --add "${SSDS[2]}"
takes "${SSDS[2]}" 0

say 'a member that missed writes comes back, and is rebuilt'
manage --fail "${DISKS[0]}"
load_goes_on
wait_for 20 grep -qx none "$(member_dir "${DISKS[0]}")/slot"
manage --re-add "${DISKS[0]}"
takes "${DISKS[0]}" 2

say 'a disk and an SSD are replaced while they work'
manage --add "${DISKS[1]}" "${SSDS[0]}"
refused 'whose slot needs an SSD' manage --replace "${SSDS[1]}" --with "${DISKS[1]}"
manage --replace "${DISKS[3]}" --with "${DISKS[1]}"
assert_eq "$(< "$SYS/degraded")" 0 'the number of missing members'
takes "${DISKS[1]}" 5
wait_for 20 manage --remove "${DISKS[3]}" 2> /dev/null
stir 1
manage --replace "${SSDS[1]}"
assert_eq "$(< "$SYS/degraded")" 0 'the number of missing members'
takes "${SSDS[0]}" 1

stop_load
book verify
assert_scrub_clean
stop
if [ "$PARITY" = 1 ]; then
	verify_without "${MEMBERS[4]}"
	verify_without "${MEMBERS[0]}"
	verify_without "${MEMBERS[1]}"
else
	verify_without "${MEMBERS[4]}" "${MEMBERS[0]}"
	verify_without "${MEMBERS[4]}" "${MEMBERS[1]}"
fi
