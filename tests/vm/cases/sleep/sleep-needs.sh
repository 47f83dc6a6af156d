# SPDX-License-Identifier: GPL-2.0
#
# A disk is not stopped while something depends on it, and sleep --dry-run says what.
#
# backend: model
. tests/vm/sleep-lib.sh
. tests/vm/model/lib.sh

# because DEVICE REGEX
because()
{
	[[ $(ripplectl sleep --dry-run "$1") =~ $2 ]]
}

# stays_up DEVICE REGEX
stays_up()
{
	wait_for 20 because "$1" "no +.*$2"
	trace_start
	refused "$2" ripplectl sleep --timeout 2 "$1"
	assert_eq "$(count_commands STOP "$1")" 0 'stop commands'
}

create 2 5 width=2,k=1
HDDS=("${DISKS[@]:0:5}")
put idle_timeout 0
record 2

say 'a slow reader keeps its own disks up, and no others'
for ((piece = 0; piece < 60; piece++)); do
	[ ! -e "$T/enough" ] || break
	get_data $((CLIPS_AT + piece * 64 * KiB)) $((64 * KiB)) > /dev/null
	sleep 0.6
done &
stays_up "${HDDS[0]}" mid-stream
stays_up "${HDDS[1]}" mid-stream
ripplectl sleep "${HDDS[@]:2}"
touch "$T/enough"
wait $!
ripplectl sleep

say 'one long pause makes no slow reader'
for piece in 0 1 2 3; do
	((piece < 3)) || sleep 8
	get_data $((CLIPS_AT + piece * 64 * KiB)) $((64 * KiB)) > /dev/null
done
ripplectl sleep --timeout 10

say 'a rebuild or check'
echo 1 > "$SYS/sync_speed_max"
echo 1 > "$SYS/sync_speed_min"
modelctl timing slow=400
echo check > "$SYS/sync_action"
await spinning "${HDDS[0]}"
stays_up "${HDDS[0]}" 'rebuild or check'
modelctl timing
echo idle > "$SYS/sync_action"

say 'writes are flushed before their disk stops'
random_file "$T/more" $((20 * MiB))
put_data "$T/more" $((32 * MiB))
ripplectl sleep
assert_eq "$(model_count unflushed_bytes 'hdd*')" 0 'bytes in the caches of stopped disks'

say 'a row that stands in for a missing disk'
mdadm --quiet $MD --fail "${HDDS[0]}"
ripplectl wake
modelctl timing slow=400
get_data $CLIPS_AT $((2 * CLIP)) > "$T/got" &
stays_up "${HDDS[3]}" 'missing member'
modelctl timing
wait $!
cmp "$T/got" "$T/clips"
