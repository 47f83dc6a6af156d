# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x384M hdd=13x1G
# backend: model
#
# Sequential writes across every disk at once.
. tests/bench/lib.sh

width=$((${#DISKS[@]} - 1))
POINT=$((4 * POINT))
pattern sequential

make_peer raid0-$width
slow_down 80
measure "${options[@]}"
figure wide raid0 "$rate"

slow_down 0
stop
make_ripple_with width=$width
preload $((48 * MiB))
slow_down 80
measure "${options[@]}"
figure wide ripple "$rate"
