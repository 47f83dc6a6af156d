#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Writes and flushes neither wake a disk needlessly nor wait for one.
#
# disks: ssd=2x256M
# soak: only

. tests/vm/sleep-lib.sh

use_stopping_disks 5 128
create 2 5 ssds=2,k=1,width=3
HDDS=("${DISKS[@]}")
random_file "$T/block" 4096
random_file "$T/stream" $((20 * MiB))

say 'the first write to an auto-read-only array'
stop
echo 1 > /sys/module/md_mod/parameters/start_ro
assemble
echo 0 > /sys/module/md_mod/parameters/start_ro
assert_eq "$(< "$SYS/array_state")" read-auto
put_to_sleep
trace_start
put_data "$T/block" 0
sync "$MD"
sleep 3
assert_silent 'the first write' "${HDDS[@]}"

say 'a stream is written and flushed while its disks are still starting'
put idle_timeout 0
put spin_up_time 0
start_takes 20
put_data "$T/stream" $CLIPS_AT
sync "$MD"
wait_for 10 spin_is state starting "${HDDS[@]:0:3}"
put_data "$T/block" $((40 * MiB))
sync "$MD"
assert_eq "$(count_commands VERIFY "${HDDS[@]}")" 0 'starts that had ended'
assert_eq "$(get spin_up_waits)" 0 spin_up_waits
assert_eq "$(spin "${HDDS[0]}" wake_reason)" log

say 'only its group starts, and a flush reaches no other disk'
await spinning "${HDDS[@]:0:3}"
wait_for 30 start_takes 0
put drain 1
sync "$MD"
assert_match "$(commands "${HDDS[0]}")" '^START VERIFY WRITE.* FLUSH'
assert_silent 'the stream' "${HDDS[@]:3}"
assert_data "$T/stream" $CLIPS_AT
