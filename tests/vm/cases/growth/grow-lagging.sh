# SPDX-License-Identifier: GPL-2.0
#
# A cut in growth can leave md's superblocks behind the labels, on all members or
# on some, and the new disk a spare to md. Every way of assembly gives the grown array.
#
# backend: model
# disks: ssd=3x64M ssd=1x48M ssd=1x96M hdd=5x24M hdd=3x36M hdd=1x54M hdd=1x22M
. tests/vm/growth-lib.sh

NEW=${MEDIUM[0]} AWAY=${SMALL[4]}
SUPER=(offset=4096 length=4096)

# lag DEVICE...: the grown array, with the superblocks of these from before.
lag()
{
	local device names=()

	for device; do
		names+=("${NAME[$device]}")
	done
	modelctl restore 1
	modelctl restore 0 "${names[@]}" "${SUPER[@]}"
}

plug()
{
	local device

	for device; do
		mdadm --incremental --quiet --config="$T/mdadm.conf" "$device"
	done
}

# runs_as PATTERN [SIZE]: by default as the grown array; and stop.
runs_as()
{
	assert_members "$1"
	assert_eq "$(array_bytes)" "${2:-$size}" 'the size'
	book verify
	stop
}

create 2 3 k=1
fill_some 1M
mdadm --detail --scan > "$T/mdadm.conf"
manage --add "$NEW" "$AWAY"
stop
assemble "$NEW"
sync "$MD"
modelctl snapshot 0
old_size=$(array_bytes)
grow_by "$NEW"
size=$(array_bytes)
stop
modelctl snapshot 1
OLD=("${MEMBERS[@]:0:5}")

for laggards in "${MEMBERS[*]}" "${SSDS[0]} $NEW" ${SOAK:+"$NEW" "${OLD[*]}" "${SSDS[0]} ${SMALL[1]}"}; do
	say "behind: $laggards"
	read -ra laggards <<< "$laggards"
	lag "${laggards[@]}"
	assert_match "$(mdadm --examine "${laggards[0]}")" "Raid Devices : 5.*Array Size : $((size / KiB)) KiB"
	assemble
	assert_described
	runs_as UUUUUU

	lag "${laggards[@]}"
	plug "${OLD[@]}"
	assert_stopped
	plug "$NEW"
	runs_as UUUUUU

	lag "${laggards[@]}"
	plug "$NEW" "${OLD[@]:1}"
	assert_stopped
	mdadm --quiet --run "$MD"
	runs_as _UUUUU
done

say '--force, and a disk has died with the cut'
lag "${MEMBERS[@]}"
assemble_without "${SMALL[0]}" --force
runs_as UU_UUU

say 'the new disk counts as a member'
lag "${MEMBERS[@]}"
refused 'not enough current members' assemble_without "${SMALL[0]}" "$NEW"
assemble_without "$NEW" --readonly
runs_as UUUUU_
assemble
runs_as UUUUUU

say 'a growth of which only the new disk knows has not happened'
for how in assemble plug; do
	modelctl restore 0
	modelctl restore 1 "${NAME[$NEW]}" offset=1M
	if [ $how = plug ]; then plug "$NEW" "${OLD[@]}"; else assemble; fi
	member_is "$NEW" spare
	runs_as UUUUU "$old_size"
done

say 'the driver copes by itself'
lag "${MEMBERS[@]}"
mdadm-stock --assemble --quiet --run "$MD" "${MEMBERS[@]}"
scribble 2
runs_as UUUUUU
assemble
assert_described
stop

say 'a spare that was away during growth'
modelctl snapshot 1
assemble "$AWAY"
member_is "$AWAY" spare
runs_as UUUUUU
modelctl restore 1
plug "$AWAY" "${MEMBERS[@]}"
member_is "$AWAY" spare
runs_as UUUUUU
