# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x512M hdd=6x1G
# backend: model
# timeout: 1500
#
# Seconds to rebuild one of five disks, which is as many as the guest can follow.
# md notes its progress 16 times whatever the size, and on smaller disks the
# seeks for that would be half of the time.
. tests/bench/lib.sh

# rebuild NAME...
rebuild()
{
	local began seconds

	mdadm --quiet "$MD" --fail "${DISKS[1]}"
	echo frozen > "$SYS/sync_action"
	mdadm --quiet "$MD" --add "${DISKS[5]}"
	echo 1000000 > "$SYS/sync_speed_min"
	slow_down 20
	modelctl zero-counters
	began=$EPOCHREALTIME
	echo idle > "$SYS/sync_action"
	until [ "$(< "$SYS/degraded")" = 0 ]; do
		sleep 0.1
	done
	seconds=$(calc "($EPOCHREALTIME - $began) / $slow")
	figure rebuild "$@" "$seconds"
	figure rebuild "$1" "rate-$2" "$(calc "$(model_count write_bytes hdd5) / $seconds / 1e6")"
	slow_down 0
	stop
	modelctl blank
}

make_peer raid5-5
rebuild raid5 100

for percent in 100 10; do
	create 2 5 ssds=2,k=2,width=4
	put idle_timeout 0
	preload $(($(array_bytes) * percent / 100 / MiB * MiB))
	put drain 1
	rebuild ripple $percent
done
