# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x53M
# memory: 2560
# timeout: 1500
# variants: xfs ext4 auto no-discard nilfs2 raid5
#
# The recorder on a nearly full file system, once the log has been round all its
# banks. Each case leaves its trace in $RESULTS, for the report.
# The hard disks are scsi_debug's: they really stop, and take a second to start.
. tests/bench/lib.sh

# Bytes a second. A burst must begin while the stage has room for a stop and two starts.
declare -A RATE=([stream]=$((4 * MiB)) [burst]=$((2 * MiB)))
rate=${RATE[stream]}
MOUNT=$T/recordings
percent=90

set_policy()
{
	rate=${RATE[$1]}
	put write_policy "$1"
	# At full size the default age forces a drain after 1.14 banks. A short age
	# does so an eighth early, and up to a second more.
	put stage_max_age $((bank * 114 * 8 / (100 * 7 * rate) + 2))
}

make_ripple()
{
	create 2 13 ssds=2,k=1,width=3
	put idle_timeout 0
	put max_starts_per_day 0
	group=$((3 * $(get rows) * 64 * KiB))
	bank=$((4 * group))
	set_policy stream
}

# mount_as MOUNT_OPTION...
mount_as()
{
	mkdir -p "$MOUNT"
	! mountpoint -q "$MOUNT" || umount "$MOUNT"
	mount "$@" "$MD" "$MOUNT"
	: "${keep:=$(($(df -B1 --output=avail "$MOUNT" | tail -n 1) * percent / 100))}"
}

# record BYTES [OPTION...]
record()
{
	recorder --bytes="$1" --keep="$keep" "${@:2}" "$MOUNT"
}

fill()
{
	record $((14 * bank)) "$@" > /dev/null
	say "filled: $(df --output=pcent "$MOUNT" | tail -n 1) used, banks $(get bank_fill)"
}

counters()
{
	local name

	echo "ssd_bytes $(($(io_count write_sectors "${SSDS[@]}") * 512))"
	echo "disk_bytes $(($(io_count write_sectors "${DISKS[@]}") * 512))"
	echo "disk_read_bytes $(($(io_count read_sectors "${DISKS[@]}") * 512))"
	[ -d "$SYS/ripple" ] || return 0
	for name in log_{new,copy,overhead}_bytes spin_up_waits; do
		echo "$name $(< "$SYS/ripple/$name")"
	done
}

# watch CASE BYTES [OPTION...]: record at the cameras' pace, under the trace.
watch()
{
	local out=$T/$1

	counters | sed 's/^/before /' > "$out.facts"
	record "$2" --rate="$rate" --play-every="$bank" "${@:3}" > "$out.steps"
	counters | sed 's/^/after /' >> "$out.facts"
	trace_stop
	trace_show "${DISKS[@]}" > "$out.trace"
	{
		echo "disks ${DISKS[*]}"
		echo "full $(df --output=pcent "$MOUNT" | tail -n 1 | tr -dc 0-9)"
		[ ! -d "$SYS/ripple" ] ||
			printf '%s\n' "policy $(get write_policy)" "stage $(get stage_bytes)" "group $group" \
				"width $(get group_width)"
	} >> "$out.facts"
	grep spindown_wake: $TRACING/trace > "$out.wakes" || true
	cp "$out".* "$RESULTS"
	say "$1: banks $(get bank_fill 2> /dev/null)"
}

# run_case NAME POLICY [OPTION...]. The trace begins while all disks spin.
run_case()
{
	local -A banks=([stream]=2 [burst]=3)

	set_policy "$2"
	trace_disks
	echo 1 > $TRACING/events/spindown/spindown_wake/enable
	start_takes 1
	put idle_timeout 1
	record $((bank / 2)) --rate="$rate" "${@:3}" > /dev/null
	watch "$1-$2" $((${banks[$2]} * bank)) "${@:3}"
	keep_awake
}

both_policies()
{
	run_case "$1" stream "${@:2}"
	run_case "$1" burst "${@:2}"
}

# A daily fstrim comes after 3% of the full-size array has been rewritten.
both_discards()
{
	local trim=--trim-every=$(($(array_bytes) * 3 / 100))

	mount_as -o discard
	fill
	both_policies "$1-discard"
	mount_as
	set_policy stream
	fill $trim
	both_policies "$1-fstrim" $trim
}

use_stopping_disks 13 64
case $1 in
xfs)
	make_ripple
	make_xfs
	both_discards xfs
	;;
ext4)
	make_ripple
	make_ext4
	both_discards ext4
	;;
auto)
	make_ripple
	make_xfs
	mount_as -o discard
	put width auto
	fill --rate=$((4 * rate))
	run_case xfs-auto stream
	;;
no-discard)
	make_ripple
	make_xfs
	mount_as
	fill
	record $((28 * bank)) > /dev/null
	both_policies xfs-never
	;;
nilfs2)
	# It has a cleaner of its own, which needs room and the shortened clock.
	percent=80
	make_ripple
	mkfs.nilfs2 -q -f -K -B 512 "$MD"
	printf '%s\n' 'protection_period 0' 'min_clean_segments 12%' 'max_clean_segments 14%' \
		'clean_check_interval 1' 'cleaning_interval 0.1' 'mc_cleaning_interval 0.05' \
		'nsegments_per_clean 4' 'mc_nsegments_per_clean 8' 'retry_interval 1' \
		use_set_suinfo > /etc/nilfs_cleanerd.conf
	# No discards: with 4096-byte logical blocks, NILFS2 discards live data.
	mount_as -t nilfs2
	record $((keep - 16 * MiB)) > /dev/null
	record $((14 * bank - keep + 16 * MiB)) --rate=$((2 * rate)) > /dev/null
	both_policies nilfs2-never
	;;
raid5)
	# No disk is ever idle, so how full it is makes no difference.
	make_md 5 13 --assume-clean
	make_xfs
	mount_as
	bank=$((48 * MiB))
	record "$bank" > /dev/null
	trace_disks
	watch raid5 "$bank"
	;;
*)
	fail "there is no energy run '$1'"
	;;
esac
