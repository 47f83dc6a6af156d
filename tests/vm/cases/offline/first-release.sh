# SPDX-License-Identifier: GPL-2.0
#
# An array that today's code has written, discarded from and rebuilt opens whole
# under the modules of the first release, after a clean stop and after a cut. That
# holds whichever release made it. Once it is upgraded, the first refuses it untouched.
#
# backend: model
# kernels: 6.1 6.12
# variants: made-then made-today
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/mdadm/lib.sh
. tests/vm/first-release-lib.sh

build_id()
{
	cksum < /sys/module/ripple_raid/notes/.note.gnu.build-id
}

# The unpatched mdadm mends nothing on the way.
open_in_the_past()
{
	local today

	today=$(build_id)
	load_first_release
	[ "$(build_id)" != "$today" ] || fail "today's module is still loaded"
	"${TEST_MDADM:-mdadm-stock}" --assemble --quiet --run "$MD" "${MEMBERS[@]}"
	assert_members UUUUUUU
	assert_eq "$(get idle_timeout)" 777 idle_timeout
}

# rebuilt DEVICE SLOT
rebuilt()
{
	wait_for 120 member_is "$1" in_sync
	wait_for 120 is_whole
	MEMBERS[$2]=$1
}

# described [LAYOUT]: what the first release's mdadm finds in an array of vast disks.
described()
{
	create_on_members "$@"
	"$FIRST_MDADM/mdadm" --examine "${MEMBERS[-1]}" | grep -E 'Size|Layout|Offset|Roster|Label'
	stop
}

if [ "$1" = made-then ]; then
	load_first_release
	PATH=$FIRST_MDADM:$PATH create 2 5 parity=2,width=2,k=2 --size=8M
	fill_some 6M
	stop
	unload_ripple
	assemble
else
	say 'format=1 has the defaults of the first release, for which unequal disks are the smallest'
	load_first_release
	loop_device 'MEMBERS[0]' 2TB ssd
	for size in 8TB 12TB 8TB 18TB; do
		loop_device "MEMBERS[${#MEMBERS[@]}]" $size hdd
	done
	past=$(PATH=$FIRST_MDADM:$PATH described)
	assert_match "$past" 'Array Size.*k=8,'
	assert_eq "$(described format=1)" "$past" 'the array'
	unload_ripple
	create 2 5 parity=2,width=2,k=2,format=1 --size=8M
	fill_some 6M
fi
assert_match "$(mdadm --detail "$MD")" 'Layout : [^ ]*,format=1'$'\n'
put idle_timeout 777
pin_range "$MiB" "$MiB"
take_out "${DISKS[1]}"
scribble 2
manage --add "${DISKS[5]}"
rebuilt "${DISKS[5]}" 3
manage --add "${SSDS[2]}"
manage --replace "${SSDS[0]}"
rebuilt "${SSDS[2]}" 0
book run --seed=3 --bytes=12M --mix=stream,random=4,small=2,discard=2,zero --max-request=512K
put drain 1
scribble 4
stop

say 'after a clean stop'
open_in_the_past
book verify
assert_scrub_clean
stop
verify_without "${DISKS[0]}" "${DISKS[2]}"

say 'after a cut'
unload_ripple
assemble
scribble 5
modelctl cut after=60 hold=1 seed=5
book run --seed=6 --ops=100000 --mix=stream,random=4,small=2,discard,flush --max-request=512K --cut
power_cycle
open_in_the_past
book verify --cut
assert_scrub_clean
stop

say 'after an upgrade'
unload_ripple
assemble
ripplectl upgrade "$MD"
stop
load_first_release
watch "${MEMBERS[@]}"
refused 'later release' "$FIRST_MDADM/mdadm" --assemble --force --run "$MD" "${MEMBERS[@]}"
dmesg --clear
refused 'failed to RUN_ARRAY' mdadm-stock --assemble --force --run "$MD" "${MEMBERS[@]}"
assert_match "$(dmesg)" 'later release'
assert_stopped
assert_untouched
unload_ripple
assemble
book verify
