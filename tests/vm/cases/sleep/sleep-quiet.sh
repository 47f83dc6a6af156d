#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Everyday work on a sleeping, mounted array sends no command to a hard disk.
#
# variants: ext4
# soak-variants: xfs
# disks: ssd=2x256M hdd=5x256M
# timeout: 600

. tests/vm/sleep-lib.sh

# quietly COMMAND...
quietly()
{
	say "$*"
	"$@" > /dev/null
	# Long enough for md to mark an array clean, had it been marked dirty.
	sleep 0.5
	assert_silent "$*" "${HDDS[@]}"
}

read_sysfs()
{
	find "$SYS/" -type f -perm -u+r -exec cat {} + 2> /dev/null || true
}

monitor()
{
	timeout 3 mdadm --monitor --delay=1 --program=/bin/true "$MD" || [ $? = 124 ]
}

append()
{
	echo "a line of the log" | dd of="$T/mnt/log" oflag=append conv=notrunc,fsync status=none
}

trickle()
{
	for _ in {1..100}; do
		append
		sleep "$1"
	done
}

delete()
{
	rm "$T/mnt/camera0/clip0"
	sync
}

trim()
{
	ripplectl trim | grep ' trimmed '
}

list_cold()
{
	sync
	echo 3 > /proc/sys/vm/drop_caches
	ls -lR "$T/mnt"
}

create 2 5
HDDS=("${DISKS[@]}")
put idle_timeout 2
mkdir "$T/mnt"

say 'a default mkfs, and the lazy initialisation that follows it'
"mkfs.$1" -q "$MD"
mount "$MD" "$T/mnt"
sync
await standby "${HDDS[@]}"
trace_start
if [ "$1" = ext4 ]; then
	wait_for 120 eval '! grep -qsx ext4lazyinit /proc/[0-9]*/comm'
fi
quietly sync

random_file "$T/clip" $((3 * MiB + 1000))
for camera in "$T"/mnt/camera{0..3}; do
	mkdir "$camera"
	touch "$camera"/event{0..50}
	for clip in "$camera"/clip{0..2}; do
		cp "$T/clip" "$clip"
	done
done
append
sync
put drain 1
await standby "${HDDS[@]}"
trace_start

quietly mdadm --detail "$MD"
quietly monitor
quietly cat /proc/mdstat
quietly read_sysfs
quietly ripplectl status "$MD"
quietly sync
quietly append
quietly delete
quietly list_cold
quietly blkid --probe "$MD"
quietly trim
if [ -n "$SOAK" ]; then
	quietly trickle 2
	quietly sleep 120
else
	quietly trickle 0.25
	quietly sleep 10
fi

say 'the witness does see a read'
cmp "$T/clip" "$T/mnt/camera1/clip1"
assert "$(count_commands READ "${HDDS[@]}") > 0" 'reads in the trace'
