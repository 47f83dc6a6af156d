#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Health polls keep no disk awake, and a disk that something else wakes is
# noticed and stopped again.

. tests/vm/sleep-lib.sh

# Temperature and the failure prediction: what smartctl asks a SAS disk.
poll()
{
	while :; do
		sg_logs --page=0x0d "$1" > /dev/null
		sg_logs --page=0x2f "$1" > /dev/null
		sleep 0.3
	done
}

# wakes_and_stops_again COMMAND...
wakes_and_stops_again()
{
	local starts

	starts=$(spin "$disk" starts)
	put idle_timeout 0
	"$@"
	await spinning "$disk"
	assert_eq "$(spin "$disk" wake_reason)" outside
	assert_eq "$(spin "$disk" starts)" $((starts + 1)) starts
	put idle_timeout 2
	await standby "$disk"
	really_stopped "$disk"
}

use_stopping_disks 3 72
disk=${DISKS[0]}
create_wide "${DISKS[@]}"
record 1

say 'a polled disk stops and stays stopped'
trace_start
poll "$disk" &
poller=$!
put idle_timeout 3
await standby "${HDDS[@]}"
starts=$(spin "$disk" starts)
sleep 5
kill $poller
assert "$(count_commands LOG_SENSE "$disk") >= 4" 'polls'
assert_eq "$(spin "$disk" starts)" "$starts" 'starts while polled'
assert_eq "$(count_commands START "$disk")" 0 'start commands'
really_stopped "$disk"

say 'a pass-through command wakes it'
wakes_and_stops_again sg_start --start "$disk"

say 'a read of the member wakes it, and succeeds'
wakes_and_stops_again dd if="$disk" of=/dev/null bs=4k count=1 iflag=direct status=none

say 'with no I/O counters, a busy disk still stays up'
echo 0 > "/sys/block/${disk##*/}/queue/iostats"
spin_put "$disk" control wake
put idle_timeout 4
await spinning "$disk"
trace_start
for _ in {1..16}; do
	dd if="$disk" of=/dev/null bs=4k count=1 iflag=direct status=none
	sleep 0.5
done
assert_eq "$(count_commands STOP "$disk")" 0 'stop commands'
await standby "$disk"

play
assert_healthy
