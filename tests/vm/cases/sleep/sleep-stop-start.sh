#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Disks that need an explicit start are flushed, stopped, started for a read or
# an administrator, and left as they were found.

. tests/vm/sleep-lib.sh

settings()
{
	local dir=/sys/block/${1##*/}/device

	cat "$dir"/scsi_disk/*/allow_restart "$dir/eh_timeout" "$dir/timeout" | paste -sd' '
}

# The kernel logs a command that a disk answered with NOT READY only if it fails,
# but the error handler's start would show in the trace with no VERIFY after it.
assert_started_first()
{
	local disk

	for disk in "${@:2}"; do
		[[ $(commands "$disk") = 'START VERIFY'* ]] ||
			fail "$1 sent $disk: $(commands "$disk")"
	done
}

use_stopping_disks 5 72
disk=${DISKS[0]} spare=${DISKS[4]}
found=$(settings "$disk")
create_wide "${DISKS[@]:0:4}"
assert_eq "$(settings "$disk")" '1 90 90' 'allow_restart and the timeouts'

say 'the timeout stops a written disk, after a flush'
trace_start
record 4
put idle_timeout 3
await standby "${HDDS[@]}"
# scsi_debug rejects the standby condition, so the plain stop follows.
assert_match "$(commands "$disk")" 'WRITE FLUSH STOP$'
assert_eq "$(count_commands STOP "$disk")" 2 'stop commands'
assert_eq "$(spin "$disk" method_used)" stop
idle=$(trace_show "$disk" | awk '$3 == "WRITE" { at = $1 } $3 == "STOP" { print int($1 - at); exit }')
assert "$idle >= 3" 'seconds idle before the stop'
for each in "${HDDS[@]}"; do
	really_stopped "$each"
done

say 'a read starts its disks, and they stop again with no flush'
sleep 2
trace_start
play
assert_eq "$(spin "$disk" wake_reason)" read
assert_eq "$(spin "$disk" wake_comm)" dd
assert "$(spin "$disk" wake_pid) > $$" 'the pid that woke it'
at=$((512 * $(spin "$disk" wake_sector)))
assert "$at >= CLIPS_AT && $at < CLIPS_AT + CLIP" 'the offset that woke it'
assert "$(spin "$disk" wake_age) >= 0 && $(spin "$disk" wake_age) < 30"
await standby "${HDDS[@]}"
assert_eq "$(commands "$disk")" 'START VERIFY READ STOP'
assert_silent 'a read' "${HDDS[3]}"

say 'control'
put idle_timeout 0
spin_put "$disk" control wake
await spinning "$disk"
assert_eq "$(spin "$disk" wake_reason)" administrator
sleep 4
assert_eq "$(spin "$disk" state)" spinning 'the state with no timeout'
refused 'Invalid argument' spin_put "$disk" control nap
refused 'Invalid argument' spin_put "$disk" method nap

say 'mdadm --add, --fail and --stop on sleeping disks'
put_to_sleep
trace_start
mdadm --quiet "$MD" --add "$spare"
await spinning "${HDDS[@]}"
assert_healthy

wait_for 20 test -d "$(member_dir "$spare")"
mdadm --quiet "$MD" --remove "$spare"
put_to_sleep
trace_start
mdadm --quiet "$MD" --fail "${HDDS[1]}"
wait_for 30 mdadm --quiet "$MD" --remove "${HDDS[1]}"
assert_eq "$(< "$SYS/degraded")" 1 degraded
assert_started_first --fail "${HDDS[0]}" "${HDDS[@]:2}"
assert_eq "$(settings "${HDDS[1]}")" "$found" "the removed disk's settings"
play

put_to_sleep "${HDDS[0]}" "${HDDS[@]:2}"
trace_start
stop
assert_started_first --stop "${HDDS[0]}" "${HDDS[@]:2}"
unload_ripple
for each in "${DISKS[@]}"; do
	assert_eq "$(settings "$each")" "$found" "the settings of $each"
	dd if="$each" of=/dev/null bs=4k count=1 iflag=direct status=none
done
assemble_without "${HDDS[1]}"
assert_data "$T/clips" $CLIPS_AT
