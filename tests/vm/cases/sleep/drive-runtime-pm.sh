#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The kernel's autosuspend leaves members alone, or it and the array would
# wake each other's sleeping disks. It has them back when the array stops.

. tests/vm/sleep-lib.sh

status_is()
{
	[ "$(< "$device/power/runtime_status")" = "$1" ]
}

use_drives sata sata sata
disk=${DISKS[0]}
device=/sys/block/${disk##*/}/device
for file in "$device"/scsi_disk/*/manage_runtime_start_stop; do
	echo 1 > "$file"
done
echo 200 > "$device/power/autosuspend_delay_ms"
echo auto > "$device/power/control"
wait_for 30 status_is suspended

create_wide "${DISKS[@]}"
record 1
starts=$(drive "$disk" starts)
sleep 2
put_to_sleep
sleep 2
assert_drives starts "$starts" "$disk"
assert_eq "$(spin "$disk" state)" standby
status_is active
play

stop
wait_for 30 status_is suspended
