# SPDX-License-Identifier: GPL-2.0
#
# A full array takes a disk that lacks its last bank, and an SSD that lacks part of
# the stage, at the cost of the reserve. It keeps its size and its redundancy.
# The newcomers take the place of members that have failed, or that still work.
#
# backend: model
# disks: ssd=3x64M ssd=1x48M ssd=1x96M hdd=5x24M hdd=3x36M hdd=1x54M hdd=1x22M
# variants: failed
# soak-variants: working
. tests/vm/growth-lib.sh

# put_in HOW DEVICE SLOT
put_in()
{
	if [ "$1" = working ]; then
		swap_in "$2" "$3"
		return
	fi
	take_out "${MEMBERS[$3]}"
	manage --add "$2"
	wait_for 120 member_is "$2" in_sync
	wait_for 120 is_whole
	MEMBERS[$3]=$2
}

say 'without the reserve for it, or in format 1, it is refused'
watch "$SHORT" "$SHORT_SSD"
create 2 4 k=2,reserve=0
take_out "${SMALL[1]}"
refused "$SHORT is too small: this array needs a disk of at least 24 MiB\$" manage --add "$SHORT"
stop
create 2 4 k=2,reserve=30,format=1
refused "$SHORT is too small: .* 24 MiB; after ripplectl upgrade" manage --add "$SHORT"
refused "$SHORT_SSD is too small: .* 64 MiB; after ripplectl upgrade" manage --add "$SHORT_SSD"
stop
assert_untouched

create 2 4 k=2,reserve=30
size=$(array_bytes) stage=$(get stage_bytes)
fill_the_rest
for ((seed = 1; seed < 20; seed++)); do
	[[ $(get bank_fill) != *[1-9] ]] || break
	churn $seed 8M
done
assert_match "$(get bank_fill)" '[1-9]$'

say 'a disk'
put_in "$1" "$SHORT" 3
scribble 30

say 'an SSD'
put_in "$1" "$SHORT_SSD" 0
assert "$(get stage_bytes) < $stage" 'the size of the stage'
assert_eq "$(array_bytes)" "$size" 'the size'
book verify

say 'the array goes on, and cleans'
reassemble
assert_members UUUUUU
churn 31 24M
assert_scrub_clean
stop
all_without_each "${SMALL[0]}" "${SSDS[1]}"
