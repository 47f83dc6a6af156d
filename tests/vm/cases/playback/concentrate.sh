# SPDX-License-Identifier: GPL-2.0
#
# Warm clips are gathered on the first group's disks, in order, and little else moves.
#
# variants: command cleaning
# disks: ssd=2x128M hdd=7x32M
. tests/vm/sleep-lib.sh
. tests/vm/offline-lib.sh

WARM=(3 8 13)
CLIPS=20
seed=0
# Cleaning shares the first group with cold copies and new data.
[ "$1" = command ] || CLIP=$((MiB / 2)) CLIPS=80 WARM=(18 35 65)

# play_warm: and set READ_FROM to the disks that gave them.
play_warm()
{
	local clip

	trace_start
	for clip in "${WARM[@]}"; do
		get_data $((CLIPS_AT + clip * CLIP)) $CLIP | cmp -n $CLIP - "$T/clips" 0 $((clip * CLIP))
	done
	READ_FROM=$(trace_show "${HDDS[@]}" | awk '$3 == "READ" { print $2 }' | sort -u | paste -sd' ')
}

# The first two bands, and the disk that they spill onto when parity takes one of theirs.
is_gathered()
{
	local disk

	play_warm
	for disk in "${HDDS[@]:3}"; do
		[[ $READ_FROM != *$disk* ]] || return 1
	done
}

by_command()
{
	local moved

	say 'what has been read once is not warm'
	play_warm
	assert_eq "$(ripplectl concentrate --json | jq -r '"\(.result) \(.moved_bytes)"')" 'done 0'

	play_warm
	written=$(get log_new_bytes)
	moved=$(ripplectl concentrate --json | jq .moved_bytes)
	assert "$moved > 0 && $moved <= ${#WARM[@]} * CLIP"
	assert_eq "$(get log_copy_bytes) $(get log_new_bytes)" "0 $written" 'other bytes that moved'
	is_gathered || fail "the warm clips are on $READ_FROM"
	# A disk's part of a clip is a run of sectors, or two where the clip meets a band's end.
	assert "$(trace_show "${HDDS[@]}" | sort -k2,2 -k4n | awk '$3 == "READ" {
		runs += $2 != disk || $4 != next_lba; disk = $2; next_lba = $4 + $5 } END { print runs }') <= 12" \
		'runs of sectors'
	assert_eq "$(ripplectl concentrate --json | jq .moved_bytes)" 0 'bytes that a second run moves'

	say 'a full array has no room'
	soil_rest --loops=2
	WARM=(5 10 15)
	play_warm
	play_warm
	refused 'no free bank' ripplectl concentrate
	reassemble --readonly
	refused 'read-only' ripplectl concentrate
}

# Overwrites of what follows the clips, in random order.
soil_rest()
{
	fio --name=rest --filename=$MD --offset=$((CLIPS_AT + CLIPS * CLIP)) --rw=randwrite --bs=1M \
		--direct=1 --randseed=$((++seed)) --output=/dev/null "$@"
}

# A bank that holds the clips alone would never be the emptiest, so the cold ones go.
by_cleaning()
{
	local clip try

	play_warm
	! is_gathered || fail 'the clips begin where they should end'
	for ((clip = 0; clip < CLIPS; clip++)); do
		[[ " ${WARM[*]} " != *" $clip "* ]] || continue
		/run/busybox blkdiscard -o $((CLIPS_AT + clip * CLIP)) -l $CLIP $MD
	done
	soil_rest
	for try in {1..8}; do
		soil_rest --norandommap --rate=16m --io_size=48M
		put drain 1
		! is_gathered || break
	done
	say "after $try rounds the warm clips are on $READ_FROM"
	is_gathered || fail 'cleaning did not gather them'
	assert "$(get log_gather_bytes) > 0"
}

create 2 7 width=2,k=1
HDDS=("${DISKS[@]}")
put idle_timeout 0
put hot_budget_kb 0
record $CLIPS
if [ "$1" = command ]; then
	by_command
	assert_data "$T/clips" $CLIPS_AT
else
	by_cleaning
fi
stop
assert_clean
