#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The driver's counters and tracepoints agree with the SCSI trace.

. tests/vm/sleep-lib.sh

COUNTERS=(starts stops standby_ms starting_ms spinning_ms)
declare -A before

# Every disk spins at both marks, so the trace holds whole sleeps. The values
# are read between two marks, whose distance bounds the error.
mark()
{
	local disk name

	echo "mark" > $TRACING/trace_marker
	for disk in "${HDDS[@]}"; do
		for name in "${COUNTERS[@]}"; do
			read -r "$1[$disk$name]" < "$SYS/dev-${disk##*/}/spindown/$name"
		done
	done
	echo "mark" > $TRACING/trace_marker
}

gained()
{
	echo $((after[$1$2] - before[$1$2]))
}

# traced FROM TO DEVICE: milliseconds from each FROM command to the next TO.
traced()
{
	trace_show "$3" | awk -v from="$1" -v to="$2" '
		$3 == from { at = $1 }
		$3 == to && at { sum += $1 - at; at = 0 }
		END { printf "%d\n", sum * 1000 }'
}

# close_to GOT WANTED SLACK WHAT
close_to()
{
	assert "$1 >= $2 - $3 && $1 <= $2 + $3" "$4"
}

wake_all()
{
	local disk

	put idle_timeout 0
	for disk in "${HDDS[@]}"; do
		spin_put "$disk" control wake
	done
	await spinning "${HDDS[@]}"
}

use_stopping_disks 4 72
create_wide "${DISKS[@]}"
record 3
for disk in "${HDDS[@]}"; do
	spin_put "$disk" method stop
done
wake_all
put max_spin_ups 1
start_takes 2

declare -A after
trace_start
echo 1 > $TRACING/events/spindown/enable
mark before
put idle_timeout 1
for pause in 1 4; do
	await standby "${HDDS[@]}"
	sleep $pause
	play
done
await standby "${HDDS[@]}"
wake_all
mark after
start_takes 0

read -r first second third fourth < <(
	sed -n 's/.* \([0-9]*\)\.\([0-9]\{3\}\)[0-9]*: tracing_mark_write.*/\1\2/p' $TRACING/trace |
		paste -sd' ')
for disk in "${HDDS[@]}"; do
	starts=$(count_commands START "$disk")
	assert "$starts >= 1"
	assert_eq "$(gained "$disk" starts)" "$starts" "the starts of $disk"
	assert_eq "$(gained "$disk" stops)" "$(count_commands STOP "$disk")" "the stops of $disk"
	assert_eq "$(grep -c "spindown_wake: dev=$(< "/sys/block/${disk##*/}/dev") " $TRACING/trace)" \
		"$starts" "the wake events of $disk"

	# The trace has the beginning of each command, and a stop takes 2 s.
	close_to "$(gained "$disk" standby_ms)" $(($(traced STOP START "$disk") - 2000 * starts)) \
		$((500 * starts)) "the standby time of $disk"
	close_to "$(gained "$disk" starting_ms)" "$(traced START VERIFY "$disk")" \
		$((500 * starts)) "the starting time of $disk"
	total=$(($(gained "$disk" standby_ms) + $(gained "$disk" starting_ms) + $(gained "$disk" spinning_ms)))
	assert "$total >= $third - $second - 2 && $total <= $fourth - $first + 2" \
		"the total time of $disk"
done
assert_eq "$(spin "${HDDS[0]}" starts)" $((before[${HDDS[0]}starts] + 3)) "a data disk's starts"
