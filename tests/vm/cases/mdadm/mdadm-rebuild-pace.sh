# SPDX-License-Identifier: GPL-2.0
#
# A rebuild moves only rows in use, shows its progress, obeys sync_speed_max and
# resumes after a stop.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

GLOBAL_MAX=/proc/sys/dev/raid/speed_limit_max
load_ripple
usual_max=$(< $GLOBAL_MAX)
trap 'echo $usual_max > $GLOBAL_MAX' EXIT

kib_written()
{
	echo $(($(io_count write_sectors "$1") / 2))
}

has_written()
{
	(($(kib_written "$1") >= $2))
}

say 'rows in use'
create 1 4 width=3
fill_some 6M
take_out "${DISKS[1]}"
before=$(kib_written "${DISKS[4]}")
sectors=$(io_count read_sectors "${DISKS[0]}")
manage --add "${DISKS[4]}"
wait_for 60 is_whole
# Each disk holds about 2 of its 63 MiB.
assert "$(kib_written "${DISKS[4]}") - before < 4096" 'KiB written to the new disk'
assert "($(io_count read_sectors "${DISKS[0]}") - $sectors) / 2 < 4096" 'KiB read from another'
MEMBERS[2]=${DISKS[4]}
stop
verify_without "${DISKS[0]}"

say 'speed and progress'
create 1 4 width=3
fill_some 120M
take_out "${DISKS[1]}"
echo 1 > "$SYS/sync_speed_min"
echo 2000 > "$SYS/sync_speed_max"
before=$(kib_written "${DISKS[4]}")
start=$SECONDS
manage --add --force "${DISKS[4]}"
wait_for 60 has_written "${DISKS[4]}" $((before + 16384))
echo 1 > "$SYS/sync_speed_max"
# md grants each second's share at its start, and does not count the 4 MiB in flight.
assert "SECONDS - $start >= 5" 'seconds for 16 MiB at 2 MB/s'
assert_match "$(< /proc/mdstat)" 'recovery = +[1-9][0-9]?\.[0-9]%'
assert_match "$(mdadm --detail "$MD")" 'Rebuild Status : [1-9].*spare rebuilding disk'

say 'a stop, and writes on both sides of the point reached'
MEMBERS[2]=${DISKS[4]}
stop
first=$(($(kib_written "${DISKS[4]}") - before))
assert "first < 36 * 1024" 'KiB rebuilt before the stop'
echo 1 > $GLOBAL_MAX
assemble
assert_members UU_UU
book run --seed=2 --bytes=3M
put drain 1
echo "$usual_max" > $GLOBAL_MAX
wait_for 60 is_whole
total=$(($(kib_written "${DISKS[4]}") - before))
echo "rebuilt $first KiB before the stop, $total KiB in all"
# 40 MiB of the disk are in use, and starting again would add 16.
assert "total >= 39 * 1024 && total < 50 * 1024" 'KiB rebuilt in all'
assert_scrub_clean
stop
verify_without "${DISKS[0]}"
