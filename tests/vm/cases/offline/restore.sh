# SPDX-License-Identifier: GPL-2.0
#
# After a partition table has overwritten md's superblocks, on some members or
# on all, ripplectl restore lets either mdadm assemble the array. Members that
# were stale, partly rebuilt or being replaced stay so.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

overwrite()
{
	local member

	for member; do
		dd if=/dev/zero of="$member" bs=4k seek=1 count=1 oflag=direct status=none
	done
}

# restores STATUS COUNT MEMBER...: and writes so many blocks, and no more.
restores()
{
	local status=0

	watch "${@:3}"
	ripplectl restore "${@:3}" > "$T/said" || status=$?
	cat "$T/said"
	assert_eq $status "$1" 'the exit status'
	written "${@:3}"
	assert_eq $((REPLY - WATCHED_SECTORS)) $(($2 * 8)) 'the number of sectors written'
}

# starts MDADM PATTERN MEMBER...: read-only, so that no rebuild goes on.
starts()
{
	"$1" --assemble "$MD" --run --readonly "${@:3}"
	assert_members "$2"
	book verify
	stop
}

has_reached()
{
	[[ $(< "$SYS/sync_completed") =~ ^([0-9]+)\ / ]] && ((BASH_REMATCH[1] >= $1))
}

create 2 4 width=2 --size=8M --data-offset=2060K --name=films
fill_some 1M
refused 'in use' ripplectl restore "${MEMBERS[@]}"
stop

say 'sgdisk -o on two disks'
for disk in "${DISKS[@]:1:2}"; do
	sgdisk -o "$disk" > /dev/null
done
refused . assemble --force --run
restores 0 2 "${MEMBERS[@]:3}" "${MEMBERS[@]:0:3}"
starts mdadm-stock UUUUUU "${MEMBERS[@]}"
grep '^  wipefs' "$T/said" | bash -e
assert_eq "$(wipefs --noheadings --output TYPE "${DISKS[1]}")" linux_raid_member 'what is left'
assert_match "$(mdadm --examine "${DISKS[1]}")" 'Name : [^ ]*films'

say 'a stale member, and the one that took its place'
assemble
take_out "${DISKS[0]}"
scribble 2
manage --add "${DISKS[4]}"
wait_for 120 member_is "${DISKS[4]}" in_sync
stop
MEMBERS[2]=${DISKS[4]}
# Only the stale one has a superblock.
overwrite "${MEMBERS[@]}"
restores 0 6 "${DISKS[0]}" "${MEMBERS[@]}"
starts mdadm-stock UUUUUU "${DISKS[0]}" "${MEMBERS[@]}"
overwrite "${DISKS[0]}" "${SSDS[1]}"
restores 1 1 "${DISKS[0]}" "${MEMBERS[@]}"
assert_match "$(< "$T/said")" "${DISKS[0]} [^/]* leave out +stale"

say 'the original of a replacement under way, and then both'
assemble
echo 2048 > "$SYS/sync_max"
manage --add "${DISKS[5]}"
manage --replace "${DISKS[3]}" --with "${DISKS[5]}"
wait_for 60 has_reached 2048
stop
overwrite "${DISKS[3]}"
restores 0 1 "${DISKS[5]}" "${MEMBERS[@]}"
mdadm --assemble "$MD" --readonly "${DISKS[5]}" "${MEMBERS[@]}"
assert_match "$(< "$(member_dir "${DISKS[3]}")/state")" in_sync
assert_match "$(< "$(member_dir "${DISKS[5]}")/state")" spare,replacement
stop
overwrite "${DISKS[3]}" "${DISKS[5]}"
restores 1 6 "${DISKS[5]}" "${MEMBERS[@]}"

say 'all members, one of them partly rebuilt'
assemble
echo 2048 > "$SYS/sync_max"
take_out "${DISKS[1]}"
manage --add "${DISKS[6]}"
wait_for 60 has_reached 2048
scribble 3
stop
MEMBERS[3]=${DISKS[6]}
overwrite "${MEMBERS[@]}"
restores 0 6 "${MEMBERS[@]}"
assert_match "$(mdadm --examine "${DISKS[6]}")" 'Recovery Offset'
starts mdadm-stock UUU_UU "${MEMBERS[@]}"
assemble --run --update=name --name=films
wait_for 120 is_whole
stop
assert_match "$(mdadm --examine "${DISKS[6]}")" 'Name : [^ ]*films'
verify_without "${DISKS[2]}"

say 'members of two arrays, and the labels of two on the same members'
old=("${MEMBERS[@]}")
MEMBERS=("${SSDS[2]}" "${DISKS[@]:7:3}")
create_on_members '' --size=8M
stop
watch "${old[@]}" "${MEMBERS[@]}"
refused 'one array only' ripplectl restore "${old[@]}" "${DISKS[7]}"
assert_untouched
for member in "${MEMBERS[@]}"; do
	copy_labels "$member" "$T/earlier-${member##*/}"
done
create_on_members '' --size=8M --data-offset=3M
# --create erases such labels, but that of release 0.1.0 left them.
for member in "${MEMBERS[@]}"; do
	copy_labels "$T/earlier-${member##*/}" "$member"
done
fill_some 256K
stop
overwrite "${MEMBERS[@]}"
watch "${old[@]}" "${MEMBERS[@]}"
refused 'one array only' ripplectl restore "${old[@]}" "${DISKS[7]}"
refused 'labels of two arrays.* at 1024K and .* at 3(072|584)K' ripplectl restore "${MEMBERS[@]}"
assert_untouched
ripplectl restore --data-offset=3M "${MEMBERS[@]}"
starts mdadm UUUU "${MEMBERS[@]}"
