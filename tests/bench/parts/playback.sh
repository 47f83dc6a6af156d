# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x384M hdd=13x1G
# backend: model
#
# Recording on one group and playing back from another, alone and together.
. tests/bench/lib.sh

play()
{
	pattern replay
	run_fio "${options[@]}" --runtime="$1"
	calc "$moved * $slow / $took / 1000"
}

record()
{
	pattern sequential
	measure "${options[@]}" --offset="$SPAN"
}

make_peer dual
pass_first_group
slow_down 40
record
figure playback record alone "$rate"
figure playback play alone "$(play "$POINT")"

# Each is measured while the other runs for longer.
play $((POINT * 3)) > /dev/null &
player=$!
sleep 1
record
figure playback record together "$rate"
wait $player
POINT=$((POINT * 2)) record &
sleep 1
figure playback play together "$(play "$POINT")"
wait $!
