# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x384M
# memory: 2560
# timeout: 1200
#
# A 2 Mb/s recording on XFS, played in real time while all disks sleep. They are
# scsi_debug's, and take 15 s to start. Each recording lies across two groups.
. tests/bench/lib.sh

RATE=250000
MOUNT=$T/recordings

# watch_clip CASE FILE [COMMAND...]: the command is begun just before.
watch_clip()
{
	local first stalls longest other

	start_takes 0
	ripplectl sleep > /dev/null
	echo 3 > /proc/sys/vm/drop_caches
	start_takes 15
	"${@:3}" &
	other=$!
	sleep 2
	read -r first stalls longest < <(player $RATE "$MOUNT/$2")
	wait $other
	figure first-byte "$1" first_ms "$first"
	figure first-byte "$1" stalls "$stalls"
	figure first-byte "$1" longest_ms "$longest"
	start_takes 0
}

# pin_clip CASE FILE
pin_clip()
{
	figure first-byte "$1" head \
		"$(calc "$(ripplectl pin --json --bitrate 2Mb/s "$MOUNT/$2" | jq .head_bytes) / $MiB")"
}

use_stopping_disks 13 64
make_ripple_with width=3,k=1
put max_starts_per_day 0
put spin_up_time 16
make_xfs
mkdir "$MOUNT"
mount -o noatime "$MD" "$MOUNT"
for name in other:70 plain:60 short:60 long:80; do
	random_file "$MOUNT/${name%:*}" $((${name#*:} * RATE))
	sync
done
put drain 1

watch_clip unpinned plain
pin_clip pinned short
watch_clip pinned short

# This read of sleeping disks is larger than all the driver's buffers for reads.
put max_spin_ups 13
pin_clip pinned-beside-a-large-read short
watch_clip pinned-beside-a-large-read short \
	dd if="$MOUNT/other" of=/dev/null bs=16M count=1 iflag=direct status=none

put max_spin_ups 2
pin_clip pinned-two-at-a-time long
watch_clip pinned-two-at-a-time long
