# SPDX-License-Identifier: GPL-2.0
#
# One boot of tests/host/kernel-change.sh: the array holds what the earlier boots
# wrote, takes more, has a member rebuilt, and passes a scrub. $1 counts the boots.
#
# disks: ssd=2x128M hdd=4x64M
# backend: kept
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

if [ "$1" = 1 ]; then
	create 2 4 parity=2,width=1 --size=16M
	book init
else
	MEMBERS=("${SSDS[@]}" "${DISKS[@]}")
	cp "$TEST_LEDGER" "$LEDGER"
	assemble
	assert_members UUUUUU
	book verify
fi
book run --seed="$1" --bytes=6M

say 'a rebuild, so that this kernel writes every superblock'
take_out "${DISKS[$1]}"
blank "${DISKS[$1]}"
manage --add "${DISKS[$1]}"
wait_for 120 is_whole
assert_scrub_clean
book verify

# From Linux 6.19 on, md records this in a way that earlier kernels refuse.
if [ -e $SYS/logical_block_size ]; then
	echo 4096 > $SYS/logical_block_size
fi
stop
cp "$LEDGER" "$RESULTS/ledger"
