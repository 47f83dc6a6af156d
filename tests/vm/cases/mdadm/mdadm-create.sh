# SPDX-License-Identifier: GPL-2.0
#
# --create refuses what cannot work, says what to change, and writes nothing before.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

S=${SSDS[0]} S2=${SSDS[1]} THREE=("${DISKS[@]:0:3}")
small_ssd='' small_disk='' big=() exact=''

# try OPTION... DEVICE...
try()
{
	local word count=0

	for word; do
		[[ $word = -* ]] || count=$((count + 1))
		[[ $word != --spare-devices=* ]] || count=$((count - ${word#*=}))
	done
	mdadm --create "$MD" --run --level=ripple --raid-devices=$count "$@"
}

# layout_is KEYS OPTION... DEVICE...
layout_is()
{
	try --quiet "${@:2}"
	assert_match "$(mdadm --detail "$MD")" "Layout : $1"$'\n'
	stop
}

load_ripple
loop_device small_ssd 16M ssd
loop_device small_disk 2M hdd
for i in 0 1 2; do
	loop_device "big[$i]" 200G hdd
done
watch "${SSDS[@]}" "${DISKS[@]}" "$small_ssd" "$small_disk" "${big[@]}"

say 'layout keys'
refused "unknown layout key 'depth': the keys are ssds, width" try --layout=depth=2 "$S" "${THREE[@]}"
refused 'pipeline must be disk, single or dual' try --layout=pipeline=fast "$S" "${THREE[@]}"
refused 'width must be from 1 to 2 ' try --layout=width=3 "$S" "${THREE[@]}"
refused 'parity=2 needs two SSDs' try --layout=parity=2 "$S" "${THREE[@]}"
refused 'pipeline=dual needs two SSDs' try --layout=pipeline=dual "$S" "${THREE[@]}"
refused 'at least [0-9]+ MiB, or a smaller k' try --layout=k=100 "$S" "${THREE[@]}"

say members
refused '--raid-devices must be at least 4' try "$S" "$S2" "${DISKS[0]}"
refused '--raid-devices must be at least 5' try --layout=parity=2 "$S" "$S2" "${DISKS[@]:0:2}"
refused '--raid-devices must be at least 5' try --layout=format=1 "$S" "$S2" "${DISKS[@]:0:2}"
refused 'needs an SSD, but none of the first 4' try --spare-devices=1 "${DISKS[@]:0:4}" "$S"
refused 'give --layout=ssds=' try "${THREE[@]}" missing "$S"
refused 'give --layout=ssds=.*list them first' try "${THREE[@]}" "${SSDS[@]}"
refused "${DISKS[0]} is a hard disk in an SSD's slot" try --layout=ssds=1 "${THREE[@]}" "$S" "$S2"
refused "${DISKS[3]} is a hard disk in an SSD's slot" try --layout=ssds=2 "$S" "${DISKS[3]}" "${THREE[@]}"
refused 'give --layout=ssds=' try "${SSDS[@]}" "${THREE[@]}"
refused 'give --layout=ssds=' try "$S" missing "${THREE[@]}"
refused 'every SSD is missing' try --layout=ssds=1 missing "${THREE[@]}"
refused '2 members are missing, but parity=1' try "$S" "${THREE[@]}" missing missing
refused "${DISKS[0]} is listed twice" try "$S" "${THREE[@]}" "${DISKS[0]}"
refused "cannot use $T/none: No such file" try "$S" "${THREE[@]}" "$T/none"
blockdev --setro "${DISKS[2]}"
refused "${DISKS[2]} is read-only" try "$S" "${THREE[@]}"
blockdev --setrw "${DISKS[2]}"

say sizes
refused "$small_disk: the hard disks are too small: use ones of at least 5 MiB" \
	try "$S" "${THREE[@]}" "$small_disk"
refused "$small_ssd: the SSD is too small.* at least [0-9]+ MiB" try "$S" "$small_ssd" "${THREE[@]}"
refused "$small_disk is too small for a spare hard disk, which needs 64 MiB" \
	try --spare-devices=1 "$S" "${THREE[@]}" "$small_disk"
refused 'too small for this --size, which needs 101 MiB' try --size=100M "$S" "${THREE[@]}"
refused "$S: the SSD is too small.* at least ([0-9]+) MiB" try "$S" "${big[@]}"
needed=${BASH_REMATCH[1]}
loop_device exact $((needed - 1))M ssd
refused "at least $needed MiB" try "$exact" "${big[@]}"

say options
for chunk in 6 32 96 2048; do
	refused 'power of two from 64 KiB to 1 MiB' try --chunk=$chunk "$S" "${THREE[@]}"
done
refused 'leave out --bitmap' try --bitmap=internal "$S" "${THREE[@]}"
refused 'leave out --write-zeroes|unrecognized option' try --write-zeroes "$S" "${THREE[@]}"
refused 'write-journal is only supported' try --write-journal="$S2" "$S" "${THREE[@]}"
for version in 0.90 1.0 1.1 ddf; do
	refused 'needs version 1.2 metadata' try --metadata=$version "$S" "${THREE[@]}"
done
refused 'multiple of 4K' try --data-offset=1025K "$S" "${THREE[@]}"
refused 'do not apply to ripple' try "$S" --failfast "${THREE[@]}"
assert_untouched
assert_stopped

say 'the size that was asked for is enough'
loop_device exact "${needed}M" ssd
try --quiet "$exact" "${big[@]}"
assert "$(array_bytes) > 370 * GiB" 'the size of the array'
stop

say 'defaults, and what overrides them'
layout_is ssds=1,width=2,parity=1,pipeline=single,k=1,reserve=4 "$S" "${THREE[@]}"
layout_is ssds=2,width=3,parity=1,pipeline=dual,k=1,reserve=4 "$S" "$S2" "${DISKS[@]:0:5}"
layout_is ssds=2,width=1,parity=2,pipeline=disk,k=3,reserve=10 --bitmap=none --metadata=1.2 \
	--layout=reserve=10,k=3,parity=2,pipeline=disk "$S" "$S2" "${THREE[@]}"
layout_is ssds=1,width=1,parity=1,pipeline=single,k=1,reserve=4 "$S" "${DISKS[@]:0:2}"
layout_is 'ssds=1,.*,reserve=4,format=1' --layout=format=1 "$S" "${THREE[@]}"
layout_is 'ssds=1,.*' --layout=ssds=1 "$S" "$S2" "${THREE[@]}"
layout_is 'ssds=1,.*' --layout=ssds=1 --force "${DISKS[3]}" "${THREE[@]}"

say 'creating again is no way to rescue an array'
watch "$S" "${THREE[@]}"
refused 'destroys even with --assume-clean' try --assume-clean "$S" "${THREE[@]}"
assert_untouched

say 'with a member missing, a spare, a size and an offset'
MEMBERS=("$S2" "${THREE[@]}")
try --quiet --size=40M --data-offset=8K missing "${MEMBERS[@]}"
assert_members _UUUU
assert_eq "$(< "$SYS/component_size")" $((40 * 1024)) 'the size of a disk in KiB'
exercise 2M
stop
try --quiet --spare-devices=2 "$S" "${THREE[@]}" "${DISKS[3]}" "$S2"
assert_members UUUU
member_is "${DISKS[3]}" spare
member_is "$S2" spare
assert_zeros 0 $((4 * MiB))
