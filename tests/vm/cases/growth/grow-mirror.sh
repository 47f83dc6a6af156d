# SPDX-License-Identifier: GPL-2.0
#
# A mirror grows under load, by a disk that is named and then by two spares. Its
# new room reads as zeros, and once full it does without any one member.
# Variants are the parity.
#
# backend: model
# disks: ssd=3x64M ssd=1x48M ssd=1x96M hdd=5x24M hdd=3x36M hdd=1x54M hdd=1x22M
# variants: 1
# soak-variants: 2
. tests/vm/growth-lib.sh

create 2 $(($1 + 1)) "parity=$1,k=2"
assert_eq "$(get format_version)" 2 'the format'
mirror=$(array_bytes)
assert "$mirror > 12 * MiB && $mirror < 24 * MiB" 'the size of a mirror'
fill_the_rest

say 'one more, under load'
start_load
load_goes_on
grow_by "${SMALL[3]}"
load_goes_on
stop_load
assert "$(array_bytes) > $mirror * 18 / 10" 'the size with twice the data disks'
fill_the_rest

say 'spares stay spares until they are asked for, and the largest go first'
before=$(array_bytes)
manage --add "${SMALL[4]}" "${MEDIUM[@]:0:2}"
stop
# As Debian starts arrays.
echo 1 > /sys/module/md_mod/parameters/start_ro
assemble "${SMALL[4]}" "${MEDIUM[@]:0:2}"
echo 0 > /sys/module/md_mod/parameters/start_ro
assert_eq "$(< "$SYS/array_state") $(array_bytes)" "read-auto $before" 'the array'
MEMBERS+=("${MEDIUM[@]:0:2}")
assert_match "$(mdadm --grow "$MD" --raid-devices=${#MEMBERS[@]} 2>&1)" "$MD has grown from"
assert "$(array_bytes) > $before * 17 / 10" 'the size with two more'
member_is "${SMALL[4]}" spare
assert_described
fill_the_rest
churn 1 4M
assert_scrub_clean
stop
all_without_each "${SMALL[0]}" "${MEDIUM[1]}"
[ -z "$SOAK" ] || all_without_each "${MEMBERS[@]}"
