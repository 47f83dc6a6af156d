#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Disks start together, up to max_spin_ups, for a read, a scrub and a rebuild.
# A start of 45 s fails nothing, and is learned.
#
# soak: only

. tests/vm/sleep-lib.sh

# with_slow_starts SECONDS CAP COMMAND...: on a sleeping array.
with_slow_starts()
{
	start_takes 0
	put_to_sleep
	put max_spin_ups "$2"
	start_takes "$1"
	trace_start
	"${@:3}"
}

sync_is_over()
{
	[[ $(< "$SYS/sync_action") = idle && $(< "$SYS/degraded") = 0 ]]
}

# Once the disks are up, the rest need not be slow.
finish_sync()
{
	await spinning "${HDDS[@]}"
	assert_eq "$(most_starting)" 2 'the most disks starting at once'
	wait_for 10 start_takes 0
	wait_for 120 sync_is_over
}

scrub()
{
	echo check > "$SYS/sync_action"
	finish_sync
}

rebuild()
{
	mdadm --quiet "$MD" --add "${DISKS[5]}"
	finish_sync
}

use_stopping_disks 6 72
create_wide "${DISKS[@]:0:5}"
record 3

say 'a read of four disks'
with_slow_starts 2 3 play
assert_eq "$(most_starting)" 3 'the most disks starting at once'
assert_eq "$(count_commands START "${HDDS[@]}")" 4 'start commands'

say 'a start of 45 s'
with_slow_starts 45 4 play
assert_eq "$(most_starting)" 4 'the most disks starting at once'
assert_eq "$(count_commands START "${HDDS[@]}")" 4 'start commands'
assert "$(spin "${HDDS[0]}" spin_up_ms) >= 44000" 'the learned start time'
assert_eq "$(spin "${HDDS[0]}" start_failures)" 0
assert_healthy

say scrub
with_slow_starts 2 2 scrub

say rebuild
mdadm --quiet "$MD" --fail "${HDDS[4]}"
wait_for 30 mdadm --quiet "$MD" --remove "${HDDS[4]}"
unset 'HDDS[4]'
with_slow_starts 2 2 rebuild
play
