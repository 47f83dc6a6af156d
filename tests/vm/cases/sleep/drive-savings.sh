#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# status, energy and metrics report sleep only of a disk whose motor stopped.

. tests/vm/sleep-lib.sh

use_drives sas sas sas sata sata sas
good=${DISKS[0]} none=${DISKS[1]} deaf=${DISKS[2]} mute=${DISKS[3]} frank=${DISKS[4]}
modprobe dm-mod
dmsetup create --noudevsync mapped --table "0 $(blockdev --getsz "${DISKS[5]}") linear ${DISKS[5]} 0"
mapped=/dev/dm-$(dmsetup info -c --noheadings -o minor mapped)
create_wide "${DISKS[@]:0:5}" "$mapped"
spin_put "$none" method none
drive_put "$deaf" ignores $((BY_STANDBY | BY_STOP))
drive_put "$mute" ignores $((BY_STOP | BY_ATA))
drive_put "$mute" mute 1
drive_put "$frank" ignores $((BY_STOP | BY_ATA))
record 1

put idle_timeout 1
await standby "$good" "$none" "$deaf" "$mute" "$mapped"
wait_for 30 spin_is hold refused "$frank"
sleep 1
assert_drives motor $STANDBY "$good"
assert_drives motor $SPINNING "${DISKS[@]:1}"

refused "1 of 6 disks asleep.*$frank refuses to stop" ripplectl status
assert_eq "$(json '[.arrays[0].members[2:][].power] | join(" ")' status)" \
	'standby idle unconfirmed unconfirmed spinning idle'
ripplectl metrics > "$T/metrics"
for metric in asleep standby_seconds_total; do
	assert_eq "$(awk -F'[" ]' -v name="ripple_disk_$metric{" \
		'index($0, name) == 1 && $NF > 0 { print "/dev/" $4 }' "$T/metrics")" "$good" "$metric"
done
refused "$none is never stopped.*$mapped is never stopped" ripplectl doctor

say 'nor is a start charged that did not happen'
put idle_timeout 0
play
wake_up
assert_eq "$(json '.disks[] | select(.asleep_percent > 0 or .starts > 0 or
	(.modelled_kwh / .always_on_kwh - 1 | fabs) > 0.001).device' energy)" "$good"
assert_healthy
