# SPDX-License-Identifier: GPL-2.0
#
# A repair that is cut short stays so, and leaves the superblocks clean. Later
# kernels would call the array dirty, and resync it before any rebuild.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

PAUSE=8192

has_paused()
{
	[[ $(< $SYS/sync_completed) =~ ^[0-9]+ ]] && ((BASH_REMATCH[0] >= PAUSE))
}

start_repair()
{
	echo 0 > $SYS/sync_min
	echo $PAUSE > $SYS/sync_max
	echo repair > $SYS/sync_action
	wait_for 60 has_paused
}

assert_clean()
{
	wait_for 60 is_idle
	assert_eq "$(< $SYS/resync_start)" none resync_start
	assert_match "$(mdadm --examine "${SSDS[0]}")" 'State : clean'
}

create 2 4 width=1 --size=16M
fill_some 8M

say 'by the administrator'
start_repair
echo idle > $SYS/sync_action
assert_clean

say 'by a failure'
start_repair
manage --fail "${DISKS[0]}"
# A paused sync notices nothing until its limit moves.
echo max > $SYS/sync_max
assert_clean
manage --add "${DISKS[4]}"
wait_for 120 is_whole
book verify
