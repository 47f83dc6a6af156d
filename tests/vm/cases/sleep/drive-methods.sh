#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each kind of drive is really stopped, in the way that lets it start again
# without the SCSI error handler, and by another way if it must be.

. tests/vm/sleep-lib.sh

# stopped_by METHOD MOTOR DEVICE
stopped_by()
{
	assert_drives motor "$2" "$3"
	assert_eq "$(spin "$3" method_used)" "$1" "the method for $3"
}

use_drives sas sata satl sas sata
sas=${DISKS[0]} sata=${DISKS[1]} satl=${DISKS[2]} deaf=${DISKS[3]} bridged=${DISKS[4]}
drive_put "$deaf" ignores $BY_STANDBY
drive_put "$bridged" rejects $BY_ATA
create_wide "${DISKS[@]}"
record 3

say 'reading a sleeping SATA disk behind a SAS adapter does not hold up the adapter'
put_to_sleep
dd if="$satl" of=/dev/null bs=4k count=1 iflag=direct status=none
assert_drives recoveries 0 "$satl"
await spinning "$satl"

say auto
put_to_sleep
stopped_by standby $STANDBY "$sas"
stopped_by ata $STANDBY "$sata"
stopped_by ata $STANDBY "$satl"
stopped_by stop $STOPPED "$deaf"
stopped_by stop $STANDBY "$bridged"
play
wake_up
assert_drives timers 1 "${HDDS[@]}"

say 'a SATA disk is asked whether a command woke it'
put_to_sleep
starts=$(drive "$sata" starts)
trace_start
sg_inq --only "$sata" > /dev/null
wait_for 30 eval "[ \"\$(commands $sata)\" = 'INQUIRY ATA_16' ]"
assert_eq "$(spin "$sata" state) $(drive "$sata" starts)" "standby $starts"
# SMART READ DATA
sg_raw -r 512 "$sata" 85 08 0e 00 d0 00 01 00 00 00 4f 00 c2 00 b0 00 &> /dev/null
await spinning "$sata"
assert_eq "$(spin "$sata" wake_reason)" outside
wake_up

say overrides
for disk in "$sas" "$sata" "$satl"; do
	spin_put "$disk" method stop
done
put_to_sleep
stopped_by stop $STOPPED "$sas"
stopped_by stop $STANDBY "$sata"
stopped_by stop $STOPPED "$satl"
play
assert_drives not_ready 0 "${HDDS[@]}"
assert_drives recoveries 0 "${HDDS[@]}"

say 'a SATA drive may try a bad sector for over two minutes'
assert "$(< "/sys/block/${sata##*/}/device/timeout") >= 180" 'the command timeout'
if [ -n "$SOAK" ]; then
	drive_put "$sata" read_ms 130000
	play
	assert_drives read_ms 0 "$sata"
	assert_drives recoveries 0 "$sata"
fi
assert_healthy
stop
assert_eq "$(< "/sys/block/${sata##*/}/device/timeout")" 30 'the timeout after the stop'
