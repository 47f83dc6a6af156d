# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # the parts use these variables
#
# What the parts share. Each prints its figures to $RESULTS/figures. Rates are
# MB/s and times seconds, both as if the model ran at full speed.

. tests/vm/sleep-lib.sh

CHUNK=$((64 * KiB))
# Seconds of wall time for one point, and the part of the array that is read back.
POINT=12
SPAN=$((219 * MiB))
# Pages for each disk of a RAID5, which is 32 MiB.
STRIPE_CACHE=8192
slow=1 seed=0

if [ -n "${BENCH_DISKS:-}" ]; then
	read -ra SSDS <<< "$BENCH_SSDS"
	read -ra DISKS <<< "$BENCH_DISKS"
	MD=/dev/$BENCH_MD SYS=/sys/block/$BENCH_MD/md
	POINT=${BENCH_POINT:-60}
	trap '[ ! -e "$SYS/level" ] || stop' EXIT
elif grep -qx 0x0002 /sys/bus/virtio/devices/*/device; then
	. tests/vm/model/lib.sh
	# QEMU sends a disk 16 requests at most, and shuffles those that must wait.
	for device in "${DISKS[@]}"; do
		echo 16 > "/sys/block/${device##*/}/device/queue_depth"
		echo mq-deadline > "/sys/block/${device##*/}/queue/scheduler"
	done
fi

# figure NAME... VALUE
figure()
{
	echo "$*" | tee -a "$RESULTS/figures"
}

calc()
{
	awk "BEGIN { printf \"%.4g\", $1 }"
}

# slow_down FACTOR: make the model that much slower than real disks; 0 takes no time.
slow_down()
{
	[ -n "${MODEL_CONTROL:-}" ] || return 0
	slow=$(($1 * ${TEST_SLOWER:-1}))
	modelctl timing slow=$slow
}

# The SCSI trace, of scsi_debug's disks alone.
trace_disks()
{
	echo 'host_no != 0' > $TRACING/events/scsi/scsi_dispatch_cmd_start/filter
	trace_start
}

keep_awake()
{
	put idle_timeout 0
	start_takes 0
	ripplectl wake > /dev/null
}

is_ripple()
{
	[ -d "$SYS/ripple" ]
}

# make_md LEVEL NR_DISKS [MDADM_OPTION...]
make_md()
{
	local bitmap=(--bitmap=none)

	MEMBERS=("${DISKS[@]:0:$2}")
	[[ $1 = 5 && $* != *journal* ]] || bitmap=()
	modprobe "raid${1/5/456}"
	mdadm --create "$MD" --quiet --run --level="$1" --raid-devices="$2" --chunk=64 \
		"${bitmap[@]}" "${@:3}" "${MEMBERS[@]}"
	[ "$1" = 0 ] || echo $STRIPE_CACHE > "$SYS/stripe_cache_size"
}

# make_ripple_with LAYOUT [NR_DISKS]. Real disks get the default k, to suit the SSDs.
make_ripple_with()
{
	create 2 "${2:-${#DISKS[@]}}" "ssds=2${MODEL_CONTROL:+,k=1},$1"
	put idle_timeout 0
	# Short runs read the same data again, and it is the disks that are measured.
	put hot_budget_kb 0
}

# make_peer NAME: raid0-N, raid5-N, raid5-journal, PIPELINE or PIPELINE-p2.
make_peer()
{
	slow_down 0
	[ ! -e "$SYS/level" ] || stop
	[ -z "${MODEL_CONTROL:-}" ] || modelctl blank
	case $1 in
	raid0-*) make_md 0 "${1#*-}" ;;
	raid5-journal)
		make_md 5 4 --assume-clean --write-journal="${SSDS[0]}"
		echo write-back > "$SYS/journal_mode"
		;;
	raid5-*) make_md 5 "${1#*-}" --assume-clean ;;
	*-p2) make_ripple_with "width=3,parity=2,pipeline=${1%-*}" ;;
	*) make_ripple_with "width=3,pipeline=$1" ;;
	esac
}

# So small a file system would otherwise be unaligned, and a tenth of it log.
make_xfs()
{
	mkfs.xfs -q -f -K --unsupported -l size=16m -d su=64k,sw=3 "$MD" 2>&1 | sed /unsupported/d
}

make_ext4()
{
	mkfs.ext4 -q -F -m 0 -E lazy_itable_init=0,lazy_journal_init=0 -T largefile -N 2048 "$MD"
}

# run_fio OPTION...: set moved (bytes), took (ms) and slowest (a write, in µs).
run_fio()
{
	local -a field

	IFS=';' read -ra field < <(fio --name=bench --filename="$MD" --direct=1 --ioengine=libaio \
		--iodepth=16 --thread --clocksource=clock_gettime --randrepeat=0 --randseed=$((++seed)) \
		--norandommap --scramble_buffers=0 --minimal "$@")
	assert_eq "${field[4]:-missing}" 0 "fio's error"
	moved=$(((field[5] + field[46]) * KiB))
	took=$((field[8] + field[49]))
	slowest=${field[79]}
}

# preload BYTES [FIO_OPTION...]: write in order, as fast as the machine can.
preload()
{
	slow_down 0
	run_fio --rw=write --bs=1M --size="$1" --end_fsync=1 "${@:2}"
}

# A bank's first group has no parity to read, so measuring there would flatter.
pass_first_group()
{
	[ -z "${BENCH_DISKS:-}" ] || SPAN=$(($(array_bytes) / 64 / MiB * MiB))
	is_ripple || return 0
	SPAN=$(($(get group_width) * $(get rows) * CHUNK / MiB * MiB + MiB))
	preload $SPAN
}

staged()
{
	if is_ripple; then get staged_bytes; else echo 0; fi
}

# measure FIO_OPTION...: set rate. Writes end in a flush, and what then lies in
# the stage does not count.
measure()
{
	local before after

	before=$(staged)
	run_fio --runtime="$POINT" --end_fsync=1 "$@"
	after=$(staged)
	((after < before)) || moved=$((moved - after + before))
	rate=$(calc "$moved * $slow / $took / 1000")
}

# pattern NAME [REQUEST_SIZE]: set options for fio.
pattern()
{
	local -A option=(
		[sequential]="--rw=write --bs=${2:-1M}"
		[replay]="--rw=read --bs=${2:-1M} --size=$SPAN"
		[mostly-sequential]="--rw=randwrite --percentage_random=20 --bs=${2:-512k}"
		[random]="--rw=randwrite --bs=${2:-64k}"
		[mostly-sequential-read]="--rw=randread --percentage_random=20 --bs=${2:-512k} --size=$SPAN"
		[random-read]="--rw=randread --bs=${2:-64k} --size=$SPAN"
	)

	read -ra options <<< "${option[$1]}"
}
