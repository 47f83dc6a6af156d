# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # the tests use these variables
#
# What the tests of growth share. They have the same machine, whose hard disks are
# to one another as 8, 12 and 18 TB are, and one that is a little short of the first.
#
#   SMALL, MEDIUM, LARGE, SHORT   the hard disks
#   SHORT_SSD, LARGE_SSD          beside the first three, which are alike
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/mdadm/lib.sh

SMALL=("${DISKS[@]:0:5}") MEDIUM=("${DISKS[@]:5:3}") LARGE=${DISKS[8]:-} SHORT=${DISKS[9]:-}
SHORT_SSD=${SSDS[3]:-} LARGE_SSD=${SSDS[4]:-}
# A ledger covers a fixed range, so each growth gets its own.
LEDGERS=()
COVERED=0

# grow_by DISK...: says what mdadm did.
grow_by()
{
	local before

	before=$(array_bytes)
	MEMBERS+=("$@")
	mdadm --grow "$MD" --raid-devices=${#MEMBERS[@]} --add "$@"
	assert "$(array_bytes) > $before" 'the size of the array'
	assert_members "U{${#MEMBERS[@]}}"
}

# fill_the_rest: what no ledger covers yet reads as zeros, and is written.
fill_the_rest()
{
	local ledger=$LEDGER${LEDGERS[0]:+.$COVERED}

	ledger init "$ledger" "$MD" --offset=$COVERED --seed=${#LEDGERS[@]}
	ledger verify "$ledger" "$MD"
	ledger fill "$ledger" "$MD"
	put drain 1
	LEDGERS+=("$ledger")
	COVERED=$(array_bytes)
}

# each_ledger COMMAND [OPTION...]
each_ledger()
{
	local ledger

	for ledger in "${LEDGERS[@]}"; do
		ledger "$1" "$ledger" "$MD" "${@:2}"
	done
}

# churn SEED BYTES: overwrite that much of each ledger, so that a full array must clean.
churn()
{
	each_ledger run --seed="$1" --bytes="$2" --mix=stream,random=4,small --max-request=512K
	put drain 1
}

# all_without_each DEVICE...: the stopped array matches every ledger with each left out in turn.
all_without_each()
{
	local member

	for member; do
		say "without $member"
		assemble_without "$member" --readonly
		assert_eq "$(< "$SYS/degraded")" 1 degraded
		each_ledger verify
		stop
	done
}

# swap_in DEVICE SLOT: replace the member there while it works, and remove that.
swap_in()
{
	manage --add "$1" --replace "${MEMBERS[$2]}" --with "$1"
	wait_for 120 member_is "$1" in_sync
	wait_for 120 is_whole
	wait_for 20 manage --remove "${MEMBERS[$2]}" 2> /dev/null
	MEMBERS[$2]=$1
}

# assert_described: --detail, and --examine of each member, agree with the running array.
assert_described()
{
	local member wanted

	wanted="Raid Devices : ${#MEMBERS[@]}"$'\n'".*Array Size : $(($(array_bytes) / KiB)) KiB"
	for member in "${MEMBERS[@]}"; do
		assert_match "$(mdadm --examine "$member")" "$wanted.*Roster : A{${#MEMBERS[@]}} "
	done
	assert_match "$(mdadm --detail "$MD")" \
		"Array Size : $(($(array_bytes) / KiB)) .*Raid Devices : ${#MEMBERS[@]}"$'\n'
}
