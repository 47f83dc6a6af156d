# SPDX-License-Identifier: GPL-2.0
#
# Pinned heads play from the SSDs while the right disks start. Pins survive
# assembly and cleaning, and end with a discard, an unpin or the budget.
#
# variants: xfs ext4-on-partition
# disks: ssd=2x128M hdd=7x64M
. tests/vm/sleep-lib.sh

FILES=$T/mnt/camera
HEAD=$MiB

# Doing without the page cache, which would read ahead.
read_part()
{
	dd if="$FILES/$1" bs=256K skip="$2" count="$3" iflag=direct,skip_bytes,count_bytes status=none |
		cmp -n "$3" - "$T/clip" 0 "$2"
}

# head_needs_no_disk FILE
head_needs_no_disk()
{
	trace_start
	read_part "$1" 0 $HEAD
	assert_eq "$(count_commands READ "${HDDS[@]}")" 0 "reads of disks for the head of $1"
}

pinned()
{
	ripplectl pins --json "$FILES" | jq -r '[.pins[].path | sub(".*/"; "")] | join(" ")'
}

pinned_are()
{
	[ "$(pinned)" = "$1" ]
}

no_copy_is_left()
{
	[ "$(get pinned_bytes) $(get hot_bytes)" = '0 0' ]
}

# shadow_is =|!= BANK
shadow_is()
{
	test "$(get shadow_bank)" "$@"
}

disks_with()
{
	trace_show "${HDDS[@]}" | awk -v name="$1" '$3 == name { print $2 }' | sort -u | paste -sd' '
}

create 2 7 width=2,k=1
HDDS=("${DISKS[@]}")
put idle_timeout 0
put hot_budget_kb 0
device=$MD
if [ "$1" = xfs ]; then
	mkfs.xfs -q -K --unsupported -l size=16m $MD > /dev/null
else
	printf ',7M\n,\n' | sfdisk --quiet $MD
	device=${MD}p2
	wait_for 10 test -b $device
	mkfs.ext4 -q -E nodiscard $device
fi
mkdir "$T/mnt"
mount -o discard $device "$T/mnt"
mkdir "$FILES"
random_file "$T/clip" $((6 * MiB + 1234))
for name in a b c; do
	bank_of_c=$(get shadow_bank)
	cp "$T/clip" "$FILES/$name"
	sync
	put drain 1
done

say refusals
refused 'not on one block device' ripplectl pin "$T/clip"
refused 'No such file' ripplectl pin "$FILES/absent"
mkfifo "$T/mnt/pipe"
refused 'not a regular file' ripplectl pin "$T/mnt/pipe"
refused 'not both' ripplectl pin --head 1M --bitrate 2Mb/s "$FILES"
refused 'takes a size' ripplectl pin --head 0 "$FILES"
end=$(($(array_bytes) / 4096))
for text in '' '1 1 wake' '1 0 wake 0+1' '1 1 now 0+1' '1 1 wake 0+0' '1 1 wake 5' "1 1 wake $end+1" \
	'1 1 wake 1+18446744073709551615'; do
	refused 'Invalid argument' put pin "$text"
done
assert_eq "$(get pin_count)" 0

say 'the head covers the wait for the disks, and their queue'
put spin_up_time 10
for most in 4 2; do
	put max_spin_ups $most
	head=$(ripplectl pin --json --bitrate 100kB/s "$FILES/a" | jq .head_bytes)
	extra=$((head - 4000000 / most - $(< $SYS/../queue/read_ahead_kb) * KiB))
	assert "$extra >= 0 && $extra <= 64 * KiB" "the head with max_spin_ups=$most"
done
put max_spin_ups 4

say 'a head starts the disks of its file, and reads none'
put_to_sleep
ripplectl pin --head $HEAD "$FILES"
assert_eq "$(pinned)" 'a b c'
umount "$T/mnt"
reassemble
wait_for 10 test -b $device
mount -o discard $device "$T/mnt"
assert_eq "$(pinned)" 'a b c'
sync
put drain 1
put_to_sleep
head_needs_no_disk b
sleep 1
started=$(disks_with START)
trace_start
read_part b $HEAD $HEAD
assert_eq "$(disks_with START)" '' 'the disks that were not started in time'
assert_eq "$started" "$(disks_with READ)" 'the disks that the head started'
assert_eq "$(spin "${started%% *}" wake_reason) $(spin "${started%% *}" wake_comm)" 'read dd'

say 'a head that is written again is copied again'
random_file "$T/new" $((100 * KiB))
for file in "$T/clip" "$FILES"/{a,b,c}; do
	dd if="$T/new" of="$file" bs=4k seek=30 conv=notrunc,fsync status=none
done
read_part a 0 $HEAD
put drain 1
wait_for 20 heads_are_copied
head_needs_no_disk a

say 'cleaning moves the files, and the copies stay'
copied=$(get shelf_write_bytes)
fio --name=churn --filename="$T/mnt/churn" --size=$(($(df -B1 --output=avail "$T/mnt" | tail -n 1) * 9 / 10)) \
	--rw=randwrite --bs=512k --direct=1 --time_based --runtime=1h --norandommap --output=/dev/null &
wait_for 120 shadow_is != "$bank_of_c"
wait_for 240 shadow_is = "$bank_of_c"
kill $!
wait $! || true
rm "$T/mnt/churn"
sync
put drain 1
put_to_sleep
assert "$(get log_copy_bytes) > 0" 'cleaning copies'
head_needs_no_disk c
assert "$(get shelf_write_bytes) - $copied < HEAD" 'bytes copied to the shelf again'

say 'a discard ends a pin, and so does unpin'
rm "$FILES/a"
sync
wait_for 30 grep -qx 2 "$SYS/ripple/pin_count"
ripplectl unpin "$FILES/b"
assert_eq "$(pinned) $(get pin_count)" 'c 1'
ripplectl unpin --all
wait_for 10 no_copy_is_left

say 'the oldest pins give way to the budget'
ripplectl set pin_budget_kb=2500K
refused 'larger than the budget' ripplectl pin --head 4M "$FILES/b"
cp "$T/clip" "$FILES/a"
for name in c a b; do
	ripplectl pin --head $HEAD "$FILES/$name"
done
assert_eq "$(pinned)" 'a b'
ripplectl set pin_budget_kb=1500K
assert_eq "$(pinned)" b
refused 'the 2 oldest files are left out' ripplectl pin --head $HEAD "$FILES"
assert_eq "$(pinned)" a
ripplectl set pin_budget_kb=auto
ripplectl unpin "$FILES"

say 'a watched recording is pinned while it grows, and wakes no disk'
put write_policy burst
put drain 1
put_to_sleep
ripplectl pin --watch --head $HEAD "$FILES" > "$T/watch" 2>&1 &
wait_for 20 grep -q watching "$T/watch"
trace_start
mkdir "$FILES/today"
sleep 1
exec 5> "$FILES/today/d"
head -c $((2 * HEAD)) "$T/clip" >&5
sync
wait_for 20 pinned_are d
tail -c +$((2 * HEAD + 1)) "$T/clip" >&5
exec 5>&-
wait_for 20 grep -q 'pinned .*/d (6' "$T/watch"
kill $!
wait $!
assert_silent 'pin --watch' "${HDDS[@]}"
put drain 1
wait_for 20 heads_are_copied
head_needs_no_disk today/d
umount "$T/mnt"
stop
ripplectl check "${MEMBERS[@]}"
