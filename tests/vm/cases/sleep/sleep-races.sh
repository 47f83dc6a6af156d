#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# I/O that arrives while disks stop and start never reaches a stopped one, and
# no disk stops with writes in its cache.
#
# timeout: 600
# soak: only

. tests/vm/sleep-lib.sh

use_stopping_disks 4 72
create_wide "${DISKS[@]}"
put max_starts_per_day 0
put max_spin_ups 2
for disk in "${HDDS[@]}"; do
	spin_put "$disk" method stop
done
book init --size=8M
book fill
put drain 1

start_takes 1
trace_start
while :; do
	for disk in "${HDDS[@]}"; do
		spin_put "$disk" control sleep
	done
	sleep 0.1
done &
nagger=$!
RANDOM=${TEST_SEED:-1}
for round in {1..25}; do
	book run --seed="$round" --ops=12 --mix=stream,random,small,flush,read=3 --max-request=512K > /dev/null
	((RANDOM % 2)) || put drain 1
	sleep "$((RANDOM % 2)).$((RANDOM % 10))"
done
kill $nagger
book verify

assert "$(count_commands STOP "${HDDS[@]}") >= 10" 'stop commands'
assert_eq "$(trace_show "${HDDS[@]}" | awk '
	$3 == "STOP" && dirty[$2] { print "unflushed:", $0 }
	$3 == "STOP" { down[$2] = 1 }
	$3 == "VERIFY" { down[$2] = 0 }
	$3 ~ /READ|WRITE|FLUSH/ && down[$2] { print "stopped:", $0 }
	$3 == "WRITE" { dirty[$2] = 1 }
	$3 == "FLUSH" { dirty[$2] = 0 }')" '' 'the commands out of order'
assert "$(most_starting) <= 2" 'the most disks starting at once'
assert_healthy
