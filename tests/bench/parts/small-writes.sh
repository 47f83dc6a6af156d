# SPDX-License-Identifier: GPL-2.0
# disks: fua=on ssd=2x36M fua=off hdd=13x64M
# backend: model
#
# Random 4 KiB writes over data that is on the disks, once the stage is full;
# then what one 4 KiB write with fsync costs.
. tests/bench/lib.sh

SYNCS=20
pattern random 4k

make_peer raid5-4
slow_down 4
measure "${options[@]}"
figure small-writes raid5-4 "$rate"

make_peer dual
size=$(($(array_bytes) * 3 / 4 / MiB * MiB))
preload $size
run_fio "${options[@]}" --size=$size --number_ios=2000 --end_fsync=1
slow_down 4
POINT=$((2 * POINT)) measure "${options[@]}" --size=$size
figure small-writes dual "$rate"

# Commands to one SSD come one after another, so each is a round trip.
make_peer dual
run_fio "${options[@]}" --number_ios=1 --end_fsync=1
put drain 1
trace_start
run_fio "${options[@]}" --number_ios=$SYNCS --ioengine=sync --iodepth=1 --fsync=1 --end_fsync=1
trace_stop
figure fsync disk_commands "$(trace_show "${DISKS[@]}" | wc -l)"
trace_show "${SSDS[0]}" > "$RESULTS/ssd.trace"
figure fsync ssd_writes "$(calc "$(grep -c WRITE "$RESULTS/ssd.trace") / $SYNCS")"
figure fsync ssd_commands "$(calc "$(wc -l < "$RESULTS/ssd.trace") / $SYNCS")"
figure fsync ssd_fua "$(< "/sys/block/${SSDS[0]##*/}/queue/fua")"
