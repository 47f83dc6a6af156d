# SPDX-License-Identifier: GPL-2.0
#
# A small read stays on the SSDs while small writes turn the cache over several times.
#
# disks: ssd=2x32M hdd=4x64M
. tests/vm/lib.sh

create 2 4 k=4
random_file "$T/data" $((2 * MiB))
put_data "$T/data" $((8 * MiB))
put drain 1
reassemble
get_data $((9 * MiB)) 4096 > /dev/null

for round in 0 1 2 3; do
	fio --name=tails --filename=$MD --direct=1 --rw=write:4k --bs=60k --offset=$((16 + round * 16))M \
		--io_size=$(($(get stage_bytes) / 4)) --output=/dev/null
	put drain 1
done
assert "$(get cached_bytes) > $(get stage_bytes) / 5" 'the cache is full'

reads=$(io_count reads "${DISKS[@]}")
get_data $((9 * MiB)) 4096 | cmp -n 4096 - "$T/data" 0 $MiB
assert_eq "$(io_count reads "${DISKS[@]}")" "$reads" 'the count of reads from disks'
