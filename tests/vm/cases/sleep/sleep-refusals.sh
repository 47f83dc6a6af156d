#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A refused stop is reported once, backed off and not counted as sleep. A disk
# that is not ready after a start, or fails its first read, fails no I/O.

. tests/vm/sleep-lib.sh

VERIFY=0x2f START_STOP=0x1b READ=0x28

# reject TIMES OPCODE KEY ASC ASCQ
reject()
{
	echo "2 -$1 $2 0 0 0x2 $3 $4 $5" > "$errors"
}

use_stopping_disks 3 72
disk=${DISKS[0]}
create_wide "${DISKS[@]}"
record 5

say 'a refused stop'
dmesg --clear
spin_put "$disk" method ata
standby_ms=$(spin "$disk" standby_ms)
trace_start
put idle_timeout 1
wait_for 30 spin_is hold refused "$disk"
play
sleep 6
assert_eq "$(count_commands ATA_16 "$disk")" 1 'tries'
assert_eq "$(spin "$disk" state)" spinning
assert_eq "$(spin "$disk" stop_failures)" 1
assert_eq "$(spin "$disk" standby_ms)" "$standby_ms" standby_ms
refused busy spin_put "$disk" control sleep
if [ -n "$SOAK" ]; then
	wait_for 90 spin_is stop_failures 2 "$disk"
fi
assert_eq "$(complaints "$disk")" 1 'messages'

say 'another method ends the back-off'
spin_put "$disk" method stop
await standby "$disk"
really_stopped "$disk"

# Linux 6.1 cannot make scsi_debug fail a chosen command.
address=$(basename "$(readlink "/sys/block/${disk##*/}/device")")
errors=/sys/kernel/debug/scsi_debug/$address/error
if [ ! -e "$errors" ]; then
	assert_match "$KVER" '^6\.1\.'
	say 'NOT READY is not tested on this kernel'
	exit 0
fi
put idle_timeout 0

say 'NOT READY, to the start and after it'
put_to_sleep
reject 3 $START_STOP 0x2 0x04 0x01
reject 5 $VERIFY 0x2 0x04 0x01
trace_start
play
assert_match "$(commands "$disk")" '^(START VERIFY ){6}READ$'
assert_eq "$(count_commands START "$disk")" 9 'start commands'

say 'the first access fails'
put_to_sleep
reject 2 $VERIFY 0x4 0x44 0x00
trace_start
play
assert_eq "$(count_commands VERIFY "$disk")" 3 'verify commands'
assert_eq "$(spin "$disk" start_failures)" 0

say 'the first read fails'
put_to_sleep
reject 1 $READ 0x3 0x11 0x00
play
assert_healthy
