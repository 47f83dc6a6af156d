#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A disk is not stopped under the user of another partition, or under a second
# array.
#
# disks: ssd=4x128M
# soak: only

. tests/vm/sleep-lib.sh

on_array()
{
	MD=/dev/md$1 SYS=/sys/block/md$1/md
}

use_stopping_disks 3 150
for each in "${DISKS[@]}"; do
	printf ',72M\n,72M\n' | sfdisk --quiet "$each"
	wait_for 10 test -b "${each}2"
done
disk=${DISKS[0]}
create_wide "${DISKS[@]/%/1}"
record 2

say 'another partition is busy'
trace_start
while :; do
	dd if=/dev/zero of="${disk}2" bs=4k count=1 oflag=direct status=none
	sleep 0.5
done &
neighbour=$!
put idle_timeout 4
await standby "${HDDS[@]:1}"
assert_eq "$(spin "${disk}1" hold)" other-user
refused busy spin_put "${disk}1" control sleep
sleep 6
assert_eq "$(count_commands STOP "$disk")" 0 'stop commands under the other user'
kill $neighbour
await standby "${disk}1"
assert_match "$(commands "$disk")" 'WRITE FLUSH STOP$'

say 'a second array that never sleeps keeps the disks up'
on_array 1
SSDS=("${SSDS[@]:2}")
create_wide "${DISKS[@]/%/2}"
record 2
trace_start
sleep 7
assert_eq "$(count_commands STOP "${DISKS[@]}")" 0 'stop commands'

say 'the longer timeout counts, and either array starts the disks'
put idle_timeout 2
assert_eq "$(spin "${disk}2" idle_timeout)" 4
await standby "${HDDS[@]}"
trace_start
play
assert_match "$(commands "$disk")" '^START VERIFY READ'
assert_healthy

say 'one array goes, and the other carries on'
stop
on_array 0
await standby "${DISKS[@]/%/1}"
really_stopped "$disk"
assert_eq "$(cat "/sys/block/${disk##*/}"/device/scsi_disk/*/allow_restart)" 1 allow_restart
