# SPDX-License-Identifier: GPL-2.0
#
# After `repair`, a member that was wiped behind the array's back is whole again:
# data, parity, labels, checkpoints, journal, table, IParity and stage.
#
# variants: 2
# soak-variants: 1
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

PARITY=$1

# wipe DEVICE FIRST_MIB MIBS
wipe()
{
	dd if=/dev/zero of="$1" bs=1M seek="$2" count="$3" oflag=direct status=none
}

counter()
{
	echo "$(< "$(member_dir "$1")/ripple/$2")"
}

# heals DEVICE FIRST_MIB MIBS OTHER: afterwards the array does without OTHER.
heals()
{
	assemble
	scribble "$2"
	wipe "$1" "$2" "$3"
	scrub repair
	assert "$(< "$SYS/mismatch_cnt") > 0" 'mismatch_cnt after repair'
	assert "$(counter "$1" healed) > 0" 'the copies healed'
	assert_eq "$(counter "$4" healed)" 0 'the copies healed on a sound member'
	assert_scrub_clean
	assert_members UUUUUU
	stop
	verify_without "$4"
}

create 2 4 "parity=$PARITY,width=1" --size=16M
fill_some 14M
assert_scrub_clean

say 'check counts, and --monitor reports the count'
printf '#!/bin/sh\necho "$@" >> %s/events\n' "$T" > "$T/report"
chmod +x "$T/report"
mdadm --monitor --test --delay=1 --program="$T/report" "$MD" &
monitor=$!
trap 'kill $monitor 2> /dev/null || true' EXIT
wait_for 20 test -s "$T/events"
wipe "${DISKS[0]}" 2 1
echo 1 > "$SYS/sync_speed_min"
echo 100 > "$SYS/sync_speed_max"
echo check > "$SYS/sync_action"
wait_for 20 grep -q ^Rebuild "$T/events"
echo system > "$SYS/sync_speed_max"
wait_for 60 is_idle
count=$(< "$SYS/mismatch_cnt")
assert_eq "$count" 2048 'mismatch_cnt, in sectors, for 1 MiB'
wait_for 20 grep -q "RebuildFinished $MD .*mismatches found: $count " "$T/events"
kill $monitor
scrub repair
stop

say 'a disk'
heals "${DISKS[3]}" 1 16 "${DISKS[1]}"
say 'each SSD'
heals "${SSDS[0]}" 1 127 "${SSDS[1]}"
heals "${SSDS[1]}" 1 127 "${SSDS[0]}"
assemble_without "${DISKS[2]}" --readonly
book verify
