# SPDX-License-Identifier: GPL-2.0
#
# An unequal array that has gained a disk gets back its superblocks. Then, in the
# middle of a reopened bank, it survives the loss of its SSDs and of an old disk.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

declare added small0 small1
MEMBERS=()
loop_device 'MEMBERS[0]' 64M ssd
loop_device 'MEMBERS[1]' 64M ssd
loop_device 'MEMBERS[2]' 10M hdd
loop_device 'MEMBERS[3]' 14M hdd
loop_device 'MEMBERS[4]' 14M hdd
loop_device added 14M hdd
loop_device small0 60M ssd
loop_device small1 60M ssd

create_on_members ssds=2,k=1,width=1
book init
book fill
put drain 1
first=$(array_bytes) pieces=0
mdadm --grow "$MD" --raid-devices=6 --add "$added"
MEMBERS+=("$added")
size=$(array_bytes)
random_file "$T/piece" $((256 * KiB))
until (($(get shadow_reopened) && $(get frontier_row) > 4)); do
	assert "first + (pieces + 1) * 256 * KiB <= size" 'the room in which to reopen a bank'
	put_data "$T/piece" $((first + pieces++ * 256 * KiB))
	put drain 1
done
stop

# shape_of MEMBER
shape_of()
{
	mdadm --examine "$1" | grep -E 'Raid Devices|Used Dev Size|Array Size'
}

assert_all_there()
{
	local n

	ripplectl check "${MEMBERS[@]}"
	assemble --run --readonly
	assert_eq "$(array_bytes)" "$size" 'the size'
	book verify
	for ((n = 0; n < pieces; n++)); do
		assert_data "$T/piece" $((first + n * 256 * KiB))
	done
	stop
}

say 'restore, of the added disk and then of all'
shape=$(shape_of "$added")
for lost in "$added" "${MEMBERS[*]}"; do
	# shellcheck disable=SC2086 # a list of words
	write_gpt $lost
	ripplectl restore "${MEMBERS[@]}"
	assert_eq "$(shape_of "$added")" "$shape" 'what the superblock says'
	assert_all_there
done

say 'salvage, onto smaller SSDs and without the first disk'
MEMBERS=("$small0" "$small1" "${MEMBERS[@]:3}")
refused 'is missing.*--allow-stale' ripplectl salvage --ssd "$small0" --ssd "$small1" "${MEMBERS[@]:2}"
refused 'Start the array' ripplectl salvage --allow-stale --ssd "$small0" --ssd "$small1" "${MEMBERS[@]:2}"
assert_all_there
