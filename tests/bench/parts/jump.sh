# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x540M hdd=13x2G
# backend: model
# timeout: 1200
#
# The load jumps from 8 MB/s to 300 MB/s early in a group of one disk, and then falls
# to 80. A band is as large against the stage as with 2 TB disks and k=6.
. tests/bench/lib.sh

# write_at MB/S BYTES: in order, as steadily as a recorder.
write_at()
{
	run_fio --rw=write --bs=256k --offset=$written --size="$2" --rate=$(($1 * 1000000 / slow)) \
		--iodepth=4
	written=$((written + moved))
}

# A line for each second: the group's first band, its width, and what is staged.
sample()
{
	local first width staged

	while sleep 1; do
		read -r first < "$SYS/ripple/group_first"
		read -r width < "$SYS/ripple/group_width"
		read -r staged < "$SYS/ripple/staged_bytes"
		echo "$first $width $staged"
	done
}

for width in 1 auto; do
	slow_down 0
	[ ! -e "$SYS/level" ] || stop
	modelctl blank
	make_ripple_with width=1
	band=$(($(get rows) * CHUNK))
	written=$((band + 4 * MiB))
	preload $written
	reassemble
	slow_down 40
	put width $width
	write_at 8 $((2 * MiB))
	figure jump $width before "$(get group_width)"

	sample > "$RESULTS/$width.samples" &
	sampler=$!
	write_at 300 $((4 * band))
	figure jump $width rate "$(calc "$moved * $slow / $took / 1000")"
	figure jump $width slowest "$(calc "$slowest / 1000 / $slow")"
	kill $sampler
	read -r next stage < <(awk -v stage="$(get stage_bytes)" 'NR == 1 { first = $1 }
		$1 != first && !width { width = $2 } $3 > most { most = $3 }
		END { print width, 100 * most / stage }' "$RESULTS/$width.samples")
	figure jump $width next "$next"
	figure jump $width stage "$stage"

	for _ in {1..12}; do
		[ "$(get group_width)" != 1 ] || break
		write_at 80 $((band / 2 / MiB * MiB))
	done
	figure jump $width after "$(get group_width)"
done
