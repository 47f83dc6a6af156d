# SPDX-License-Identifier: GPL-2.0
#
# The array is a block device like any other: its limits, zeros where nothing
# was written, and writes of any aligned size at any aligned place.
. tests/vm/lib.sh

queue=/sys/block/md0/queue

# write OFFSET LENGTH: new data, to the array and to the image of its start.
write()
{
	dd if="$T/data" of="$T/piece" bs="$2" skip=$((serial += 4096)) count=1 iflag=skip_bytes status=none
	put_data "$T/piece" "$1"
	dd if="$T/piece" of="$T/image" bs=1M seek="$1" oflag=seek_bytes conv=notrunc status=none
}

soil "${SSDS[@]:0:2}" "${DISKS[@]:0:3}"
create 2 3
size=$(array_bytes)

say 'limits'
assert_eq "$(< $queue/logical_block_size)" 4096 'the logical block size'
assert_eq "$(< $queue/write_cache)" 'write back' 'the write cache'
assert_eq "$(< $queue/fua)" 1 FUA
assert "$(< $queue/discard_max_bytes) > 0 && $(< $queue/write_zeroes_max_bytes) > 0"
assert "size % 4096 == 0 && size > 64 * MiB && size < 128 * MiB"

say 'a new array reads as zeros, without reading a disk'
reads=$(io_count reads "${DISKS[@]}")
assert_zeros 0 "$size"
assert_eq "$(io_count reads "${DISKS[@]}")" "$reads" 'reads of hard disks'

say 'sizes around a block, a chunk and a row, each over part of the last'
random_file "$T/data" $((4 * MiB))
truncate -s $((16 * MiB)) "$T/image"
serial=0 offset=0
for kib in 4 8 60 64 68 124 128 132 4 1020 1024 3076 12 64; do
	write $offset $((kib * KiB))
	offset=$((offset + (kib * 3 >> 4) * 4096 + 4096))
done
write $((8 * MiB - 4096)) 8192
write $((9 * MiB + 4096)) 4096
assert_data "$T/image" 0

say 'the last block, and past it'
random_file "$T/last" 4096
put_data "$T/last" $((size - 4096))
refused 'No space left' put_data "$T/last" "$size"
# With a larger block size dd would give up direct I/O.
refused 'Invalid argument' dd if="$T/last" of=$MD bs=4096 seek=512 oflag=direct,seek_bytes

reassemble
assert_eq "$(array_bytes)" "$size" 'the size'
assert_data "$T/image" 0
assert_zeros $((16 * MiB)) $((size - 16 * MiB - 4096))
assert_data "$T/last" $((size - 4096))
