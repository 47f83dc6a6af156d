# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x128M
# memory: 2560
# timeout: 1800
#
# Playback of clips whose popularity follows Zipf's law, on a half-full array.
# The clock runs 15 times as fast: scsi_debug's disks start in 1 s, stop after 8,
# and a clip is asked for every 2 s on average. Every case gets the same requests.
# The array learns from other ones.
. tests/bench/lib.sh

CLIPS=240 CLIP=$((24 * CHUNK))
EXPONENT=1.2
REQUESTS=100 GAP=2 LESSONS=400

# requests SEED COUNT: lines of CLIP GAP. Rank says nothing about place.
requests()
{
	awk -v seed="$1" -v count="$2" -v clips=$CLIPS -v s=$EXPONENT -v gap=$GAP 'BEGIN {
		srand(1)
		for (n = 0; n < clips; n++) {
			other = int(rand() * (n + 1))
			clip[n] = clip[other]
			clip[other] = n
			below[n] = sum += (n + 1) ^ -s
		}
		for (srand(seed); count; count--) {
			pick = rand() * sum
			for (n = 0; below[n] < pick; n++)
				continue
			print clip[n], -gap * log(1 - rand())
		}
	}'
}

play_clip()
{
	local began=$EPOCHREALTIME

	/run/busybox dd if="$MD" of=/dev/null bs=$CLIP skip=$((CLIPS_AT / CLIP + 1 + $1)) count=1 \
		iflag=direct status=none
	echo "$began $EPOCHREALTIME"
}

learn()
{
	local clip

	while read -r clip _; do
		play_clip "$clip" > /dev/null
	done < <(requests "$1" $LESSONS)
}

# run_case NAME: from all disks asleep, until the last request. Nothing is learned meanwhile.
run_case()
{
	local clip gap end spinning starts

	put heat_half_life 0
	ripplectl sleep > /dev/null
	start_takes 1
	put idle_timeout 8
	trace_disks
	requests 2 $REQUESTS > "$T/requests"
	end=$EPOCHREALTIME
	while read -r clip gap; do
		play_clip "$clip" &
		sleep "$gap"
	done < "$T/requests" > "$T/plays"
	wait
	end=$(calc "$EPOCHREALTIME - $end")
	trace_stop
	read -r spinning starts < <(trace_show "${DISKS[@]}" | awk -v seconds="$end" '
		NR == 1 { end = $1 + seconds }
		$3 == "START" && !up[$2] { up[$2] = $1; starts++ }
		$3 == "STOP" && up[$2] { spun += $1 - up[$2]; up[$2] = 0 }
		END { for (disk in up) if (up[disk]) spun += end - up[disk]; print spun / seconds, starts }')
	assert_eq "$(wc -l < "$T/plays")" $REQUESTS 'clips played'
	figure popular "$1" spinning "$spinning"
	figure popular "$1" starts "$starts"
	figure popular "$1" waits "$(awk '{ n += $2 - $1 > 0.5 } END { print n }' "$T/plays")"
	keep_awake
	put heat_half_life 259200
}

use_stopping_disks 13 64
make_ripple_with width=3,k=1
put max_starts_per_day 0
preload $((CLIPS * CLIP)) --offset=$(((CLIPS_AT / CLIP + 1) * CLIP))
put drain 1
run_case neither

# Room for a fiftieth of the data.
put hot_budget_kb $((CLIPS * CLIP / 50 / KiB))
learn 3
run_case hot-copies

put hot_budget_kb 0
reassemble
learn 3
ripplectl concentrate || [ $? = 1 ]
figure popular concentrated moved \
	"$(calc "100 * ($(get log_gather_bytes) + $(get log_copy_bytes)) / $(get mapped_bytes)")"
put drain 1
run_case concentrated
