# SPDX-License-Identifier: GPL-2.0
#
# A stale, foreign, blank, swapped or too small member, or one of a later format,
# is refused by name and never written, even under --force. With the unpatched
# mdadm the driver refuses it, in the kernel's log.
#
# variants: mdadm mdadm-stock
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

MDADM=$1
A=${SSDS[0]} B=${SSDS[1]} X=${DISKS[0]} Y=${DISKS[2]}
small=''

fresh_array()
{
	create 2 4 parity=2 "$@"
	fill_some 2M
}

# force DEVICE...: sets STATUS, and SAID to the words of whoever must refuse.
force()
{
	local mark="assembly $((++assemblies))"

	echo "$mark" > /dev/kmsg
	STATUS=0
	SAID=$($MDADM --assemble "$MD" --force --run "$@" 2>&1) || STATUS=$?
	[ "$MDADM" = mdadm ] || SAID=$(dmesg | sed -n "/$mark\$/,\$p")
	echo "$SAID"
}
assemblies=0

# assert_named REGEX DEVICE...: on one line with each device.
assert_named()
{
	local device

	for device in "${@:2}"; do
		assert_match "$(grep -w "${device##*/}" <<< "$SAID" || true)" "$1"
	done
}

# runs_without PATTERN REGEX DEVICE...: the array works, and lets those devices be.
runs_without()
{
	watch "${@:3}"
	force "${MEMBERS[@]}"
	assert_eq $STATUS 0 'the status of mdadm'
	assert_named "$2" "${@:3}"
	assert_members "$1"
	scribble 3
	book verify
	stop
	assert_untouched
}

# Short of members, the unpatched mdadm may raise the event count in a superblock itself.
assert_only_forced()
{
	if [ "$MDADM" = mdadm ]; then
		assert_untouched
	else
		written "${WATCHED[@]}"
		assert 'REPLY - WATCHED_SECTORS <= 1' 'sectors written'
	fi
}

never_starts()
{
	watch "${MEMBERS[@]}"
	force "${@:3}"
	assert "$STATUS != 0" 'the status of mdadm'
	assert_named "$1" "$2"
	assert_stopped
	assert_untouched
}

say 'stale: written without it'
fresh_array
stop
assemble_without "$X"
scribble 2
stop
runs_without UU_UUU 'stale|non-fresh' "$X"

say 'stale: an old image, of which md suspects nothing'
fresh_array
stop
copy_labels "$X" "$T/x"
copy_labels "$A" "$T/a"
assemble
scribble 2
stop
copy_labels "$T/x" "$X"
copy_labels "$T/a" "$A"
runs_without _U_UUU stale "$A" "$X"

say 'foreign, even with the same UUID; and blank'
uuid=--uuid=01234567:89abcdef:01234567:89abcdef
fresh_array $uuid
# Its labels are to be the newer ones.
reassemble
scribble 2
stop
copy_labels "$X" "$T/x"
fresh_array $uuid
stop
copy_labels "$T/x" "$X"
copy_labels /dev/zero "$B"
runs_without U__UUU 'foreign|blank' "$X" "$B"
assert_named foreign "$X"
assert_named blank "$B"

say swapped
fresh_array
stop
copy_labels "$X" "$T/x"
copy_labels "$Y" "$X"
copy_labels "$T/x" "$Y"
runs_without UU_U_U swapped "$X" "$Y"

say 'too small'
fresh_array
stop
loop_device small 32M hdd
copy_head "$X" "$small"
refused 'not enough|not large enough' mdadm-stock --assemble "$MD" --update=devicesize "$small"
refusal=${BASH_REMATCH[0]}
mdadm --stop --scan --quiet
MEMBERS[2]=$small
if [ "$MDADM $refusal" = 'mdadm-stock not large enough' ]; then
	# Unpatched, 4.4 does not let it reach the driver.
	refused "$small is not large enough" mdadm-stock --assemble "$MD" --force --run "${MEMBERS[@]}"
else
	runs_without UU_UUU 'too small' "$small"
fi

say 'a later format'
fresh_array
stop
dd if="$Y" of="$T/label" bs=4096 skip="${LABELS_AT[1]}" count=1 status=none
for novelty in version required optional; do
	relabel $novelty < "$T/label" | dd of="$Y" bs=4096 seek="${LABELS_AT[1]}" conv=fsync status=none
	[ $novelty = optional ] || never_starts 'later release' "$Y" "${MEMBERS[@]}"
done
force "${MEMBERS[@]}"
assert_members UUUUUU

say 'two SSDs cannot each go their own way'
stop
assemble_without "$B"
scribble 2
stop
watch "$B" "${DISKS[@]:0:4}"
force "$B" "${DISKS[@]:0:4}"
assert "$STATUS != 0" 'the status of mdadm'
assert_named 'stale|non-fresh' "$B"
assert_stopped
assert_only_forced
runs_without U_UUUU 'stale|non-fresh' "$B"

say '--force does not make up the number with a stale member'
assemble_without "$B" "$X"
scribble 4
put drain 1
stop
watch "$X"
force "$A" "$X" "${DISKS[@]:1:2}"
assert_named 'stale|non-fresh' "$X"
assert_members U__UU_
book verify --eio
stop
assert_only_forced
