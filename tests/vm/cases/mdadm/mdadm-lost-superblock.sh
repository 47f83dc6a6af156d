# SPDX-License-Identifier: GPL-2.0
#
# Each verb that meets a label with no superblock points to 'ripplectl restore',
# unless the device has been put to other use.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

A=${DISKS[0]} B=${DISKS[1]} C=${DISKS[2]}

# points DEVICE COMMAND...: once, whatever its status.
points()
{
	local said

	said=$("${@:2}" 2>&1) || true
	assert_match "$said" "$1 has a ripple label, but no md superblock.*ripplectl restore MEMBERS"
	assert_eq "$(grep -c "$1 has a ripple label" <<< "$said")" 1 'the number of hints'
}

is_silent()
{
	[[ $("$@" 2>&1 || true) != *'ripplectl restore'* ]] || fail "'$*' points to restore"
}

create 2 4 parity=2
fill_some 1M
is_silent mdadm --examine "$A" "${DISKS[4]}"
stop
write_gpt "$A"
mdadm --zero-superblock "$B"
printf x | dd of="$C" bs=1 seek=$((4096 + 40)) conv=notrunc,fsync status=none

watch "${MEMBERS[@]}"
for lost in "$A" "$B" "$C"; do
	points "$lost" mdadm --examine "$lost"
	points "$lost" mdadm --incremental "$lost"
done
points "$A" mdadm --assemble "$MD" "${MEMBERS[@]}"
echo "DEVICE ${MEMBERS[*]}" > "$T/conf"
points "$B" mdadm --assemble --scan --config="$T/conf"
mdadm --stop --scan --quiet
is_silent mdadm --examine --scan --config="$T/conf"

say 'an array that did not start'
mdadm --incremental --quiet "${SSDS[0]}"
points "$B" mdadm "/dev/$(grep -o '^md[0-9]*' /proc/mdstat)" --add "$B"
mdadm --stop --scan --quiet

say '--create asks first, for any level'
for level in ripple 5; do
	refused "$B has a ripple label.*create aborted" mdadm --create "$MD" --level=$level --bitmap=none \
		--raid-devices=4 "${SSDS[2]}" "$B" "${DISKS[@]:4:2}" <<< n
done
assert_untouched

say "--add takes this array's own member"
dd if="${DISKS[3]}" of="$C" bs=1 skip=$((4096 + 40)) seek=$((4096 + 40)) count=1 conv=notrunc,fsync status=none
assemble_without "$A" "$B"
scribble 2
points "$B" manage --add "$B"
wait_for 60 member_is "$B" in_sync
book verify

say 'a label under a file system is a relic'
mkswap -qf "$A" 2> /dev/null
is_silent mdadm --examine "$A"

say "another array's it erases only under --force"
stop
mdadm --zero-superblock "$B"
MEMBERS=("${SSDS[2]}" "${DISKS[@]:4:3}")
create_on_members
watch "$B" "${SSDS[0]}"
refused 'is a member of a ripple array.*give --add --force' manage --add "${SSDS[0]}"
refused 'ripplectl restore.*give --add --force' manage --add "$B"
assert_untouched
manage --add --force "$B"
member_is "$B" spare
assert_match "$(mdadm --examine "$B")" 'Label : none'
