# SPDX-License-Identifier: GPL-2.0
#
# What is read again and again gets a copy on the SSDs, which is never stale,
# never trusted when rotten, within its budget, and dropped as it cools.
#
# backend: model
# shellcheck disable=SC2086 # a range is two words
. tests/vm/model/array.sh

START=$((6 * MiB)) SIZE=$((2 * MiB))

# disk_reads: MiB that the hard disks give for a read of the clip.
disk_reads()
{
	local before

	before=$(io_count read_sectors "${MEMBERS[@]:2}")
	assert_data "$T/clip" $START
	echo $((($(io_count read_sectors "${MEMBERS[@]:2}") - before) / 2048))
}

hot_is()
{
	(("$(get hot_bytes) $1"))
}

make_hot()
{
	reread 3 $START $SIZE
	wait_for 10 hot_is "== SIZE"
	assert_eq "$(disk_reads)" 0 'MiB from the disks'
}

write_clip()
{
	random_file "$T/clip" $SIZE
	put_data "$T/clip" $START
}

create_shape 2-1-dual 5 width=2,k=1
book init
book fill
write_clip
put drain 1

say 'the third read makes a copy'
assert_eq "$(disk_reads) $(disk_reads) $(get hot_bytes) $(disk_reads)" '2 2 0 2'
wait_for 10 hot_is "== SIZE"
reassemble
assert_eq "$(disk_reads)" 0 'MiB from the disks'

say 'writes and discards end it'
write_clip
assert_data "$T/clip" $START
put drain 1
assert_eq "$(get hot_bytes)" 0 hot_bytes
make_hot
/run/busybox blkdiscard -o $START -l $SIZE $MD
assert_zeros $START $SIZE
write_clip
put drain 1
make_hot

say 'rot on one SSD is healed from the other'
modelctl flip ssd0 ${AT[shelf]} every=4K
assert_eq "$(disk_reads)" 0 'MiB from the disks'
assert "$(< $SYS/rd0/ripple/healed) > 0"
scrub repair
assert "$(< $SYS/mismatch_cnt) > 0"

say 'a new SSD gets the copies'
for ssd in 1 0; do
	mdadm --quiet $MD --fail "${MEMBERS[ssd]}"
	make_whole
done
assert_eq "$(disk_reads)" 0 'MiB from the disks'

say 'rot on both is no loss'
modelctl flip 'ssd*' ${AT[shelf]} every=4K
assert_eq "$(disk_reads)" 2 'MiB from the disks'
make_hot
scrub check
assert_eq "$(< $SYS/mismatch_cnt)" 0 mismatch_cnt

say 'the budget holds, and 0 turns copies off'
put hot_budget_kb 3072
reread 4 $((8 * MiB)) $((8 * MiB))
assert "$(get hot_bytes) <= 3 * MiB && $(get hot_bytes) > MiB"
put hot_budget_kb 0
wait_for 10 hot_is '== 0'
reread 3 $START $SIZE
assert_eq "$(disk_reads)" 2 'MiB from the disks'

say 'copies cool'
put hot_budget_kb auto
make_hot
put heat_half_life 1
wait_for 30 hot_is '== 0'
