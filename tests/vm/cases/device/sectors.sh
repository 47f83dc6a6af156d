#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# block=512, on members with 4096-byte blocks: parts of blocks wake no disk and
# spare their neighbours, small blocks serve ext4, and NILFS2 can discard.
#
# disks: block=4096 ssd=2x128M
. tests/vm/sleep-lib.sh

# write SECTOR SECTORS: to the array, with fsync, and to its image.
write()
{
	random_file "$T/part" $(($2 * 512))
	# dd writes less than bs through the page cache, which would read the rest of the page.
	dd if="$T/part" of=$MD bs=$(($2 * 512)) seek=$((CLIPS_AT + $1 * 512)) \
		oflag=direct,seek_bytes conv=notrunc,fsync status=none
	dd if="$T/part" of="$T/clips" bs=512 seek="$1" conv=notrunc status=none
	assert_data "$T/part" $((CLIPS_AT + $1 * 512))
}

# zero SECTOR SECTORS: in the image.
zero()
{
	dd if=/dev/zero of="$T/clips" bs=512 seek="$1" count="$2" conv=notrunc status=none
}

assert_block_sizes()
{
	assert_eq "$(blockdev --getss --getpbsz $MD | paste -sd' ')" '512 4096' 'the block sizes'
	# From Linux 6.19 on; earlier kernels refuse a superblock that records one.
	[ ! -e $SYS/logical_block_size ] || assert_eq "$(< $SYS/logical_block_size)" 0 "md's record"
}

# trim_and_compare MKFS...
trim_and_compare()
{
	local discards

	"$@" $MD > /dev/null
	mount -t "${1#mkfs.}" $MD "$T/mnt"
	cp -r "$T/files" "$T/mnt/"
	sync -f "$T/mnt"
	discards=$(io_count discards $MD)
	fstrim "$T/mnt"
	assert "$(io_count discards $MD) > $discards" discards
	umount "$T/mnt"
	reassemble
	mount -t "${1#mkfs.}" -o ro $MD "$T/mnt"
	diff -r "$T/files" "$T/mnt/files"
	umount "$T/mnt"
}

use_stopping_disks 3 64 sector_size=4096
HDDS=("${DISKS[@]}")
create 2 3 ssds=2,block=512
assert_eq "$(blockdev --getss "${MEMBERS[@]}" | sort -u)" 4096 "the members' block size"
assert_block_sizes
record 1

say 'parts of blocks, over the log and over one another, while the disks are stopped'
put_to_sleep
trace_start
write 3 1
write 5 1
write 7 2
write 127 3
write 255 300
write 301 1
blkdiscard -f -z -o $((CLIPS_AT + 1021 * 512)) -l $((13 * 512)) $MD
zero 1021 13
blkdiscard -f -o $((CLIPS_AT + 2045 * 512)) -l $((13 * 512)) $MD
zero 2048 8
sync $MD
assert_silent 'parts of blocks' "${HDDS[@]}"
for disk in "${HDDS[@]}"; do
	really_stopped "$disk" || fail "$disk spins"
done
trace_stop

say 'after a stop, and after a drain'
stop
ripplectl check "${MEMBERS[@]}"
assemble
assert_block_sizes
assert_data "$T/clips" $CLIPS_AT
put drain 1
assert_eq "$(get staged_bytes)" 0 staged_bytes
reassemble
assert_data "$T/clips" $CLIPS_AT

mkdir "$T/mnt" "$T/files"
split -b 5001 <(head -c 60012 "$T/clips") "$T/files/"
random_file "$T/files/large" $((6 * MiB + 77))

say 'ext4 with blocks of 1 KiB'
trim_and_compare mkfs.ext4 -q -b 1024
e2fsck -fn $MD
# Neighbours share blocks of the array, but must not end one another's pins.
mount -o ro $MD "$T/mnt"
ripplectl pin --head=8K "$T"/mnt/files/a?
assert_eq "$(get pin_count)" 12 pin_count
umount "$T/mnt"

say 'NILFS2'
trim_and_compare mkfs.nilfs2 -q -f -B 256
