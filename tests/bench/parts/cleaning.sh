# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x32M hdd=13x32M
# timeout: 1500
#
# Bytes that the disks take, parity aside, for each byte of random 64 KiB
# overwrites, as the array fills. The block layer counts them.
. tests/bench/lib.sh

# overwrite BYTES. So small an array has many writes replaced while they are in
# RAM or the stage, so only those count that reach the log.
overwrite()
{
	local before

	before=$(get log_new_bytes)
	run_fio --rw=randwrite --bs=64k --size="$size" --io_size="$1" --end_fsync=1
	moved=$(($(get log_new_bytes) - before))
}

make_ripple_with width=3
bank=$((12 * $(get rows) * CHUNK))
filled=0
# The percentage, and about how many banks are written for each of new data.
for point in 50:1 70:2 80:3 90:4 100:8; do
	size=$(($(array_bytes) * ${point%:*} / 100 / CHUNK * CHUNK))
	preload $((size - filled)) --bs=64k --offset=$filled
	filled=$size
	overwrite $((14 * bank / ${point#*:}))
	sectors=$(io_count write_sectors "${DISKS[@]}")
	overwrite $((7 * bank / ${point#*:}))
	sectors=$(($(io_count write_sectors "${DISKS[@]}") - sectors))
	figure cleaning "${point%:*}" "$(calc "$sectors * 512 * 12 / 13 / $moved")"
done
