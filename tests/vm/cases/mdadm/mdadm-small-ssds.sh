# SPDX-License-Identifier: GPL-2.0
#
# Real SSDs are smaller than the hard disks, and so than the size in their own
# superblocks. No verb may take them for truncated.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

large=()
for i in 0 1 2; do
	loop_device "large[$i]" 1G hdd
done
MEMBERS=("${SSDS[@]:0:2}" "${large[@]}")
create_on_members
fill_some 2M

say '--detail and --examine'
assert_match "$(mdadm --detail --export "$MD")" 'MD_NAME='
manage --add "${SSDS[2]}"
for ssd in "${SSDS[@]}"; do
	said=$(mdadm --examine "$ssd")
	assert_match "$said" 'State : clean'$'\n'
	[[ $said != *'Unused Space'* ]] || fail "a hard disk's size is applied to $ssd: $said"
done
assert_match "$(mdadm --examine "${large[0]}")" 'Unused Space : before=[0-9]+ sectors, after=0 '

say 'a spare takes over'
take_out "${SSDS[0]}"
MEMBERS[0]=${SSDS[2]}
wait_for 60 member_is "${SSDS[2]}" in_sync
wait_for 60 is_whole

say '--assemble and --incremental'
reassemble
assert_members UUUUU
stop
for member in "${MEMBERS[@]}"; do
	mdadm --incremental --quiet "$member"
done
assert_members UUUUU
mdadm --stop --scan --quiet
assemble
book verify

say --zero-superblock
mdadm --zero-superblock "${SSDS[0]}"
refused 'No md superblock' mdadm --examine "${SSDS[0]}"
