# SPDX-License-Identifier: GPL-2.0
#
# Salvage is not misled by user data that looks like a Ripple array: the disks
# of another array of the same shape, and earlier images of its own.
. tests/vm/lib.sh
. tests/vm/offline-lib.sh

# Appends the hard disks of the stopped array to the image.
take_image()
{
	local disk

	for disk in "${OWN_DISKS[@]}"; do
		dd if="$disk" bs=1M count=5 iflag=direct status=none
	done >> "$T/image"
}

# write_in_pieces FILE: each drain leaves interim summaries.
write_in_pieces()
{
	local at

	for at in 0 1 2; do
		put_data "$1" $((at * MiB))
		put drain 1
	done
}

random_file "$T/data" 640K
for array in other own; do
	say "an image of the $array array"
	blank "${SSDS[@]}" "${DISKS[@]:0:3}"
	create 1 3 width=1,k=8
	survey
	write_in_pieces "$T/data"
	stop
	take_image
done
assert "$(grep -ac RPPS "$T/image") >= 6" 'summaries in the image'

assemble
put_data "$T/image" $((4 * MiB))
put drain 1
stop
lose_ssds_and_salvage
assert_data "$T/image" $((4 * MiB))
for at in 0 1 2; do
	assert_data "$T/data" $((at * MiB))
	assert_zeros $((at * MiB + 640 * KiB)) $((384 * KiB))
done
assert_zeros $((34 * MiB)) $(($(array_bytes) - 34 * MiB))
