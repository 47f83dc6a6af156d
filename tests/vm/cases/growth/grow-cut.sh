# SPDX-License-Identifier: GPL-2.0
#
# A power cut during --grow leaves the old array or the new one, and the same
# command then finishes the work. TEST_STEP=N cuts only at every Nth write.
#
# backend: model
# disks: ssd=3x64M ssd=1x48M ssd=1x96M hdd=5x24M hdd=3x36M hdd=1x54M hdd=1x22M
# timeout: 900
# soak: only
. tests/vm/growth-lib.sh

NEW=("${SMALL[@]:3:2}")
olds=0 news=0

create 2 3 k=1
fill_some 2M
manage --add "${NEW[@]}"
old=$(array_bytes)
MEMBERS+=("${NEW[@]}")
stop
save 0

for ((after = 0; ; after += ${TEST_STEP:-1})); do
	load 0
	assemble
	book flush
	modelctl cut flushes=0 after=$after seed=$after
	mdadm --quiet --grow "$MD" --raid-devices=7
	new=$(array_bytes) power=$(modelctl power)
	power_cycle

	assemble
	say "after $after writes: $(array_bytes) bytes"
	if (($(array_bytes) == old)); then
		assert_eq "$power" cut 'the power during a growth that did not last'
		assert_members UUUUU
		olds=$((olds + 1))
		mdadm --quiet --grow "$MD" --raid-devices=7 --add "${NEW[@]}"
	else
		news=$((news + 1))
	fi
	assert_eq "$(array_bytes)" "$new" 'the size'
	assert_members UUUUUUU
	book verify --cut
	stop
	[ "$power" = cut ] || break
done
assert 'olds && news > 1' 'cuts on both sides of the commit'
