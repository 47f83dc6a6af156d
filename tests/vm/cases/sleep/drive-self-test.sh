#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A drive stays up while it runs a SMART self-test, and for as long as the
# administrator asks. Looking for a self-test wakes no drive.

. tests/vm/sleep-lib.sh

# begin_tests [CONTROL]: which is written to each disk's control straight afterwards.
begin_tests()
{
	local disk

	for disk in "${HDDS[@]}"; do
		if [ "$disk" = "$sata" ]; then
			sg_raw "$disk" 85 06 0c 00 d4 00 00 00 02 00 4f 00 c2 00 b0 00 2> /dev/null
		else
			sg_senddiag --selftest=2 "$disk"
		fi
		[ $# = 0 ] || spin_put "$disk" control "$1"
	done
	assert_drives self_test 1 "${HDDS[@]}"
}

finish_tests()
{
	local disk

	assert_drives aborted_tests 0 "${HDDS[@]}"
	for disk in "${HDDS[@]}"; do
		drive_put "$disk" self_test 0
	done
}

held_or_stopped()
{
	local disk

	for disk in "${HDDS[@]}"; do
		spin_is hold self-test "$disk" || spin_is state standby "$disk" || return
	done
}

use_drives sas sata sas
sas=${DISKS[0]} sata=${DISKS[1]} quiet=${DISKS[2]}
create_wide "${DISKS[@]}"
record 1

say 'tests begun on spinning drives; one shows only in its log'
drive_put "$quiet" mute 1
begin_tests
put idle_timeout 1
wait_for 30 held_or_stopped
assert_drives motor $SPINNING "${HDDS[@]}"
refused 'running a SMART self-test.*3 of 3 disks did not stop' ripplectl sleep
drive_put "$quiet" mute 0
finish_tests
await standby "${HDDS[@]}"

say 'tests begun on sleeping drives'
begin_tests
wait_for 30 spin_is hold self-test "${HDDS[@]}"
finish_tests
await standby "${HDDS[@]}"

say 'and the array needs them before it has noticed'
put idle_timeout 0
begin_tests wake
await spinning "${HDDS[@]}"
play
finish_tests

say 'drives that their own timers stopped are left asleep'
put_to_sleep
wake_up
starts=()
for disk in "${HDDS[@]}"; do
	drive_put "$disk" motor $STANDBY
	starts+=("$(drive "$disk" starts)")
done
put_to_sleep
for i in 0 1 2; do
	assert_drives starts "${starts[i]}" "${HDDS[i]}"
done

say 'wake --for'
put idle_timeout 1
ripplectl wake --for 1h "$sas" "$sata"
sleep 3
assert_drives motor $STANDBY "$quiet"
assert_drives motor $SPINNING "$sas" "$sata"
assert_eq "$(json '[.disks[].reason] | join(" ")' sleep --dry-run "$sas" "$sata")" \
	'administrator administrator'
ripplectl sleep "$sas"
assert_drives motor $STANDBY "$sas"
began=$SECONDS
ripplectl wake --for 4s "$sata"
await standby "$sata"
assert "SECONDS - $began >= 4" 'the seconds that it stayed up'
refused 'Invalid argument' spin_put "$sata" awake_for soon
assert_healthy
