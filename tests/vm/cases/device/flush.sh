# SPDX-License-Identifier: GPL-2.0
#
# When a flush or a FUA write returns, no member holds its data in a volatile
# cache, and a small one has not touched a hard disk.
. tests/vm/lib.sh

# The members that were written and, unless with FUA, not flushed afterwards.
unflushed()
{
	trace_show | awk '$3 == "WRITE" { dirty[$2] = 1 } $3 == "FLUSH" { delete dirty[$2] }
		END { for (disk in dirty) print disk }' | sort | xargs
}

assert_on_both_ssds()
{
	local ssd

	for ssd in "${SSDS[@]:0:2}"; do
		assert_match "$(trace_show "$ssd")" 'WRITE.*FLUSH'
	done
	assert_eq "$(trace_show "${DISKS[@]}")" '' 'what hard disks were sent'
}

create 2 6 width=3
random_file "$T/small" 4096
random_file "$T/large" $((3 * MiB))
put_data "$T/small" 0
sync $MD

say 'a small write and a flush'
trace_start
put_data "$T/small" $MiB
sync $MD
assert_on_both_ssds

say 'a small write with FUA'
trace_start
dd if="$T/small" of=$MD bs=4K seek=512 oflag=direct,dsync status=none
assert_on_both_ssds

say 'a flush with nothing to flush'
trace_start
sync $MD
assert_eq "$(trace_show "${DISKS[@]}")" '' 'what hard disks were sent'

say 'a stream and a flush'
trace_start
put_data "$T/large" $((4 * MiB))
sync $MD
assert_eq "$(unflushed)" '' 'members with unflushed writes'
assert_eq "$(trace_show "${DISKS[@]:3:2}")" '' 'what the next group was sent'
