# SPDX-License-Identifier: GPL-2.0
#
# A hot spare takes only a slot of its own kind, and --monitor reports each step.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

small_ssd='' small_disk='' large_disk=''

reported()
{
	grep -qE "^$1" "$T/events"
}

# md has had its chance to use a spare once it has handled a request to look.
assert_stays_spare()
{
	echo idle > "$SYS/sync_action"
	sleep 1
	member_is "$1" spare
	assert_members "$2"
}

printf '#!/bin/sh\necho "$@" >> %s/events\n' "$T" > "$T/report"
chmod +x "$T/report"
: > "$T/events"

MEMBERS=("${SSDS[@]:0:2}" "${DISKS[@]:0:4}")
create_on_members width=2 --size=16M
fill_some 8M
mdadm --monitor --test --delay=1 --program="$T/report" "$MD" &
monitor=$!
trap 'kill $monitor 2> /dev/null || true' EXIT
wait_for 20 reported TestMessage

say 'what is too small for its kind is not added'
loop_device small_ssd 24M ssd
loop_device small_disk 16M hdd
watch "$small_ssd" "$small_disk"
refused "$small_ssd is too small: this array needs an SSD of at least [0-9]+ MiB" manage --add "$small_ssd"
refused "$small_disk is too small: this array needs a disk of at least 17 MiB" manage --add "$small_disk"
assert_untouched

say 'a spare SSD does not take the slot of a disk, though it is large enough'
manage --add "${SSDS[2]}"
manage --fail "${DISKS[1]}"
wait_for 20 reported "Fail $MD ${DISKS[1]}"
assert_stays_spare "${SSDS[2]}" UUU_UU

say 'a spare disk does'
echo 1 > "$SYS/sync_speed_min"
echo 100 > "$SYS/sync_speed_max"
manage --add "${DISKS[4]}"
wait_for 20 reported "Rebuild(Started|[0-9]+) $MD"
echo system > "$SYS/sync_speed_max"
wait_for 60 reported "SpareActive $MD ${DISKS[4]}"
wait_for 20 reported "RebuildFinished $MD"
assert_members UUUUUU

say 'the spare SSD takes over by itself'
manage --fail "${SSDS[0]}"
wait_for 60 reported "SpareActive $MD ${SSDS[2]}"
wait_for 20 is_whole

say 'a spare disk does not take the slot of an SSD, though it is large enough'
loop_device large_disk 200M hdd
take_out "${SSDS[1]}"
assert_match "$(manage --add "$large_disk" 2>&1)" 'cannot stand in for the missing SSD'
assert_stays_spare "$large_disk" U_UUUU
scribble 2
book verify

say 'spares are kept across assembly'
kill $monitor
MEMBERS=("${SSDS[2]}" "${DISKS[0]}" "${DISKS[4]}" "${DISKS[@]:2:2}" "$large_disk")
reassemble
member_is "$large_disk" spare
assert_match "$(mdadm --monitor --oneshot --program=/bin/echo "$MD")" "DegradedArray $MD"
book verify
