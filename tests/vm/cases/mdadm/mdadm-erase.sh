# SPDX-License-Identifier: GPL-2.0
#
# --create and --add erase old partition tables, signatures and labels, and
# discard a new SSD. A refused command erases nothing, and a member that comes
# back keeps its data.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

S=${SSDS[0]} S2=${SSDS[1]} A=${DISKS[0]} B=${DISKS[1]} C=${DISKS[2]} NEW=${DISKS[3]}
MEMBERS=("$S" "$S2" "$A" "$B" "$C")

# sectors DEVICE FIRST COUNT: as hex. A negative FIRST counts from the end.
sectors()
{
	dd if="$1" iflag=direct skip=$(($2 < 0 ? $(< "/sys/block/${1##*/}/size") + $2 : $2)) count="$3" \
		status=none | od -An -v -tx1 | tr -d ' \n'
}

assert_only_superblock()
{
	local device

	for device; do
		assert_eq "$(wipefs --noheadings --output=TYPE "$device")" linux_raid_member "what $device holds"
		[[ $(sectors "$device" 0 2) =~ ^0+$ ]] || fail "$device keeps the head of a table"
		[[ $(sectors "$device" -1 1) != 4546492050415254* ]] || fail "$device keeps a backup table"
	done
}

discarded()
{
	local stat

	read -ra stat < "/sys/block/${1##*/}/stat"
	echo $((stat[13] * 512))
}

# has_label DEVICE KIB: does the block there start with a label's magic?
has_label()
{
	[[ $(sectors "$1" $(($2 * 2)) 1) = 5250504c* ]]
}

load_ripple
write_gpt "$S" "$A" "$NEW"
# It has a second superblock at the end.
mkfs.nilfs2 -q -K -B 256 "$B" > /dev/null
mkswap -q "$C" 2> /dev/null
sfdisk --quiet --no-reread --no-tell-kernel "$S2" <<< ',,L' > /dev/null

say 'a command that is refused, or not confirmed, erases nothing'
watch "${MEMBERS[@]}"
refused 'create aborted' mdadm --create "$MD" --level=ripple --raid-devices=5 "${MEMBERS[@]}" <<< n
refused "$C holds swap.*create aborted" mdadm --create "$MD" --level=ripple --raid-devices=4 \
	"${SSDS[2]}" "$C" "${DISKS[@]:5:2}" <<< n
refused 'width must be' create_on_members width=3
mkdir "$T/busy"
mkfs.ext4 -q "${DISKS[4]}"
mount -o ro "${DISKS[4]}" "$T/busy"
refused busy mdadm --create "$MD" --run --level=ripple --raid-devices=6 "${MEMBERS[@]}" "${DISKS[4]}"
assert_untouched

say --create
before=("$(discarded "$S")" "$(discarded "$A")")
mdadm --create "$MD" --level=ripple --raid-devices=5 "${MEMBERS[@]}" <<< y
assert_only_superblock "${MEMBERS[@]}"
assert "$(discarded "$S") - before[0] > 126 * MiB" 'bytes discarded on an SSD'
assert_eq "$(discarded "$A")" "${before[1]}" 'the number of bytes discarded on a hard disk'
fill_some 2M

say 'an --add that is refused erases nothing'
watch "$NEW" "${DISKS[4]}"
refused busy manage --add "${DISKS[4]}"
refused 'use --add' manage --re-add "$NEW"
reassemble --readonly
refused 'read-only' manage --add "$NEW"
assert_untouched
umount "$T/busy"
mdadm --readwrite "$MD"

say '--add discards an SSD that was in use only under --force'
SPARE=${SSDS[2]}
write_gpt "$SPARE"
before=("$(discarded "$SPARE")")
manage --add "$NEW" "$SPARE"
assert_only_superblock "$NEW" "$SPARE"
manage --remove "$NEW" "$SPARE"
MDADM_NO_DISCARD=1 manage --add --force "$SPARE"
manage --remove "$SPARE"
assert_eq "$(discarded "$SPARE")" "${before[0]}" 'the number of bytes discarded'
manage --add --force "$SPARE"
manage --remove "$SPARE"
assert "$(discarded "$SPARE") - before[0] > 126 * MiB" 'bytes discarded under --force'
mdadm --zero-superblock "$SPARE"
manage --add "$SPARE"
manage --remove "$SPARE"
assert "$(discarded "$SPARE") - before[0] > 252 * MiB" 'bytes discarded on a blank SSD'

say 'a member that was only late is not rebuilt, so --add must leave its data'
stop
write_gpt "$S"
before=("$(discarded "$S")")
assemble_without "$S"
manage --add "$S"
wait_for 60 is_whole
assert_only_superblock "$S"
assert_eq "$(discarded "$S")" "${before[0]}" 'the number of bytes discarded on a member'
assert_scrub_clean
stop
verify_without "$S2"

say 'nor is what looks like a signature in its data erased'
create_on_members '' --data-offset=8K
take_out "$B"
# With so small an offset, the place of btrfs's magic is in the data area.
printf _BHRfS_M | dd of="$B" bs=1 seek=$((64 * KiB + 64)) conv=notrunc,fsync status=none
assert_match "$(wipefs "$B")" btrfs
manage --add-spare "$B"
assert_match "$(wipefs "$B")" btrfs
wait_for 60 is_whole
stop

say 'labels at other offsets'
has_label "$A" 8
create_on_members '' --data-offset=4M
stop
! has_label "$A" 8 || fail 'a label before the data offset remains'
has_label "$A" 4096
create_on_members
stop
! has_label "$A" 4096 || fail "the label at the old superblock's offset remains"
has_label "$A" 1536
mdadm --zero-superblock "$A"
create_on_members '' --data-offset=8K
! has_label "$A" 1536 || fail 'a label at the usual offset remains'
