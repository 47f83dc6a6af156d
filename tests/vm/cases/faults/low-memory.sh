# SPDX-License-Identifier: GPL-2.0
#
# Writeback through a file system makes progress when memory is short: the only
# way to free any is to write dirty pages to the array.
#
# memory: 384
. tests/vm/lib.sh

VM=/proc/sys/vm

# counter FILE NAME
counter()
{
	awk -v name="$2" '$1 ~ name { sum += $2 } END { print sum + 0 }' "$1"
}

random_file "$T/data" $((4 * MiB))
mkdir "$T/mnt" "$T/ballast"
create 2 5
mkfs.ext4 -q $MD
mount -t ext4 $MD "$T/mnt"

# Let dirty pages fill all there is, and leave 24 MiB: ramfs cannot be reclaimed.
ratios=("$(< $VM/dirty_ratio)" "$(< $VM/dirty_background_ratio)")
echo 100 > $VM/dirty_ratio
echo 99 > $VM/dirty_background_ratio
mount -t ramfs ballast "$T/ballast"
echo 3 > $VM/drop_caches
head -c $(($(counter /proc/meminfo ^MemAvailable:) - 24 * KiB))K /dev/zero > "$T/ballast/file"
scanned=$(counter /proc/vmstat '^pgscan_(kswapd|direct)$')

for writer in 1 2; do
	for _ in {1..12}; do
		cat "$T/data"
	done > "$T/mnt/$writer" &
	writers[writer]=$!
done
wait "${writers[1]}"
wait "${writers[2]}"
sync -f "$T/mnt"

assert "$(counter /proc/vmstat '^pgscan_(kswapd|direct)$') - $scanned > 8192" 'pages scanned by reclaim'
assert_eq "$(counter /proc/vmstat ^oom_kill)" 0 'the number of processes killed'
umount "$T/ballast" "$T/mnt"
echo "${ratios[0]}" > $VM/dirty_ratio
echo "${ratios[1]}" > $VM/dirty_background_ratio

reassemble
e2fsck -fn $MD
mount -t ext4 $MD "$T/mnt"
for writer in 1 2; do
	for _ in {1..12}; do
		cat "$T/data"
	done | cmp - "$T/mnt/$writer"
done
