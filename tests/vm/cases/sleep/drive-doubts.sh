#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# When a drive's answers leave its state in doubt, no I/O meets it stopped, no
# self-test is aborted, and one that proves to spin is not left for asleep.

. tests/vm/sleep-lib.sh

# expect WHAT COMMAND...: the three cases are independent, so all are reported.
expect()
{
	(wait_for 30 "${@:2}") || wrong+=" [$1]"
}

drive_is()
{
	[ "$(drive "$1" "$2")" = "$3" ]
}

use_drives sas sas sas
botcher=${DISKS[0]} tester=${DISKS[1]} idler=${DISKS[2]} wrong=
create_wide "${DISKS[@]}"
record 1

say 'a stop works but reports an error, and the second method is unknown'
drive_put "$botcher" botches $BY_STANDBY
drive_put "$botcher" rejects $BY_STOP
drive_put "$botcher" sleep_sense 0x020411
spin_put "$botcher" control sleep
wait_for 30 spin_is hold refused "$botcher"
expect 'it is started again' drive_is "$botcher" motor $SPINNING
expect 'it has its timers' drive_is "$botcher" timers 1

for disk in "$tester" "$idler"; do
	spin_put "$disk" method standby
	drive_put "$disk" mute 1
done
put_to_sleep "$tester" "$idler"
put idle_timeout 1

say 'a self-test begins on a drive that never tells its state'
sg_senddiag --selftest=2 "$tester"
expect 'the test holds it up' spin_is hold self-test "$tester"
expect 'the test goes on' drive_is "$tester" aborted_tests 0

say 'told to stop once more, a drive answers that it only idles'
drive_put "$idler" motor $SPINNING
drive_put "$idler" sleep_sense 0x005e03
drive_put "$idler" mute 0
sg_inq --only "$idler" > /dev/null
expect 'that is a wake' spin_is wake_reason outside "$idler"

assert_eq "$wrong" '' 'what did not hold'
play
assert_healthy
