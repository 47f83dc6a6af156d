# SPDX-License-Identifier: GPL-2.0
#
# An array that today's code has written, discarded from and rebuilt opens whole
# under the modules of the first release, after a clean stop and after a cut.
#
# backend: model
# kernels: 6.1 6.12
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/mdadm/lib.sh

FIRST_BUILD=$BUILD/first-release/build
[ -e "$FIRST_BUILD/$KVER/drivers/md/ripple/ripple-raid.ko" ] ||
	fail "the first release is not built; run tests/compat/build-first-release $KVER," \
		'which needs the history of the repository'

build_id()
{
	cksum < /sys/module/ripple_raid/notes/.note.gnu.build-id
}

# The unpatched mdadm mends nothing on the way.
open_in_the_past()
{
	local today

	today=$(build_id)
	unload_ripple
	BUILD=$FIRST_BUILD load_ripple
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

create 2 5 parity=2,width=2,k=2 --size=8M
put idle_timeout 777
fill_some 6M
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
