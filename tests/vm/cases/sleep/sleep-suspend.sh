#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A suspend finds every disk spinning, and afterwards they sleep again. The
# kernel turns back once tasks are frozen: the test machine cannot resume.
#
# append: suspend.pm_test_delay=3
# soak: only

. tests/vm/sleep-lib.sh

use_stopping_disks 3 72
create_wide "${DISKS[@]}"
record 1
put idle_timeout 1
await standby "${HDDS[@]}"

trace_start
echo 1 > $TRACING/events/power/suspend_resume/enable
echo 0 > /sys/power/sync_on_suspend
echo freezer > /sys/power/pm_test
echo freeze > /sys/power/state
echo none > /sys/power/pm_test

thawed=$(sed -n 's/.* \([0-9.]*\): suspend_resume: thaw_processes.*begin/\1/p' $TRACING/trace)
for disk in "${HDDS[@]}"; do
	assert_eq "$(trace_show "$disk" | awk -v end="$thawed" '$1 < end { print $3 }' | paste -sd' ')" \
		'START VERIFY' "what $disk got before the resume"
done

await standby "${HDDS[@]}"
really_stopped "${HDDS[0]}"
play
assert_healthy
