#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Reads that come just after each stop wear no disk out: the daily budget ends
# the cycling, and so does idle_timeout=auto.
#
# soak: only

. tests/vm/sleep-lib.sh

BREAK_EVEN=/sys/module/ripple_spindown/parameters/break_even

use_stopping_disks 3 72
disk=${DISKS[0]}
create_wide "${DISKS[@]}"
record 16

say 'the budget'
budget=$(($(spin "$disk" starts_today) + 3))
put max_starts_per_day $budget
put idle_timeout 1
trace_start
for _ in 1 2 3; do
	await standby "$disk"
	play
done
for _ in 1 2; do
	sleep 4
	play
done
assert_eq "$(spin "$disk" hold)" start-budget
assert_eq "$(spin "$disk" starts_today)" $budget starts_today
assert_eq "$(count_commands START "$disk")" 3 'start commands'
refused busy spin_put "$disk" control sleep
put max_starts_per_day 0
await standby "$disk"

say 'auto begins at the break-even time'
reassemble
put idle_timeout auto
assert_eq "$(spin "$disk" idle_timeout)" 51
refused 'Invalid argument' eval "echo 0 > $BREAK_EVEN"

say 'auto shortens the timeout after long gaps'
echo 2 > $BREAK_EVEN
for _ in 1 2 3 4; do
	await standby "$disk"
	sleep 4
	play
done
assert_eq "$(spin "$disk" idle_timeout)" 1

say 'reads faster than the break-even time keep the disk up'
echo 12 > $BREAK_EVEN
trace_start
for _ in 1 2 3 4 5; do
	sleep 6
	play
done
assert "$(count_commands START "$disk") <= 2" 'start commands'
assert "$(spin "$disk" idle_timeout) > 6" 'the timeout'
