#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# However a sleeping SAS drive words its state, a poll does not pass for a
# wake, and I/O never reaches it before a start. It gets its timers back.

. tests/vm/sleep-lib.sh

# What it may say after a standby: by command or timer, Z or Y, low power,
# changed to standby or sleep; and NOT READY for want of a start, leave or power.
SENSES=(0x005e04 0x005e02 0x005e09 0x005e0a 0x005e00 0x005e43 0x005e45 0x020402 0x020411 0x02041c)

was_asked()
{
	[ "$(trace_show "$@" | awk '$3 == "REQUEST_SENSE" { print $2 }' | sort -u | wc -l)" = $# ]
}

use_drives sas sas sas sas sas
create_wide "${DISKS[@]}"
record 3

for first in 0 5; do
	say "${SENSES[*]:first:5}"
	for i in {0..4}; do
		drive_put "${DISKS[i]}" sleep_sense "${SENSES[first + i]}"
	done
	put_to_sleep
	assert_drives motor $STANDBY "${HDDS[@]}"
	trace_start
	for disk in "${HDDS[@]}"; do
		sg_inq --only "$disk" > /dev/null
	done
	wait_for 30 was_asked "${HDDS[@]}"
	sleep 1
	for disk in "${HDDS[@]}"; do
		assert_eq "$(spin "$disk" state)" standby "with $(drive "$disk" sleep_sense) the state"
	done
	spin_is method_used standby "${HDDS[@]}"
	spin_is last_stop confirmed "${HDDS[@]}"
	play
	wake_up
	assert_drives not_ready 0 "${HDDS[@]}"
	assert_drives timers 1 "${HDDS[@]}"
done

say 'the timers come back after an outside wake, and when the array stops'
disk=${HDDS[0]}
drive_put "$disk" sleep_sense 0
put_to_sleep
assert_drives timers 0 "${HDDS[@]}"
dd if="$disk" of=/dev/null bs=4k count=1 iflag=direct status=none
await spinning "$disk"
assert_eq "$(spin "$disk" wake_reason)" outside
assert_drives timers 1 "$disk"
stop
assert_drives timers 1 "${HDDS[@]}"
assert_drives recoveries 0 "${HDDS[@]}"
