# SPDX-License-Identifier: GPL-2.0
#
# Discard and write-zeroes clear exactly their range, whether it was logged or
# staged, and zeroing the whole array writes next to nothing.
#
# variants: discard write-zeroes
. tests/vm/lib.sh

options=(--force)
[ "$1" = discard ] || options+=(--zeroout)

# zero OFFSET LENGTH, in KiB
zero()
{
	blkdiscard "${options[@]}" --offset "$1K" --length "$2K" $MD 2> /dev/null
	dd if=/dev/zero of="$T/image" bs=4K seek=$(($1 / 4)) count=$(($2 / 4)) conv=notrunc status=none
}

create 2 4
random_file "$T/image" $((16 * MiB))
put_data "$T/image" 0
reassemble

say 'logged data'
zero 64 64
zero 256 4
zero 380 8
zero 1028 3000
assert_data "$T/image" 0

say 'staged data'
random_file "$T/small" $((16 * KiB))
for kib in 8196 8452 1100; do
	put_data "$T/small" $((kib * KiB))
	dd if="$T/small" of="$T/image" bs=4K seek=$((kib / 4)) conv=notrunc status=none
done
sync $MD
zero 8200 4
zero 8448 64
assert_data "$T/image" 0
reassemble
assert_data "$T/image" 0

say 'everything'
before=$(io_count write_sectors "${DISKS[@]}")
blkdiscard "${options[@]}" $MD 2> /dev/null
sync $MD
assert "$(io_count write_sectors "${DISKS[@]}") - $before < 2048" 'sectors written to hard disks'
reassemble
assert_zeros 0 "$(array_bytes)"
