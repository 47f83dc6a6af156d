# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2153 # shares its variables with the tests
#
# Small Ripple arrays on modelled disks, for the tests of cuts and faults.
# Choices come from $RANDOM, which each test seeds.
#
#   SHAPES  every kind of array, as SSDS-PARITY-PIPELINE
#   AT      the range of each structure on a member, in modelctl's words
. tests/vm/lib.sh
. tests/vm/model/lib.sh

SHAPES=(2-1-dual 2-2-dual 1-1-single 2-2-disk 1-1-disk 2-2-single 2-1-disk 2-1-single)
declare -A AT
GONE=()

# create_shape SHAPE NR_DISKS LAYOUT [DISK_SIZE]: on disks that held other data.
# Small disks keep a whole verification to a fraction of a second.
create_shape()
{
	local pipeline member offset

	IFS=- read -r NR_SSDS PARITY pipeline <<< "$1"
	modelctl reset
	modelctl soil seed=$RANDOM offset=1M
	create "$NR_SSDS" "$2" "parity=$PARITY,pipeline=$pipeline,$3" --size="${4:-12M}"

	offset=$(< "$SYS/rd0/offset")
	for member in "$SYS"/rd*; do
		assert_eq "$(< "$member/offset")" "$offset" "the data offset of $member"
	done
	eval "$(ripple-where "${MEMBERS[0]}" "$offset")"
}

is_ssd()
{
	[[ ${NAME[$1]} = ssd* ]]
}

# survivable DEVICE...: the array promises to outlive these members.
survivable()
{
	local device ssds=0

	for device; do
		! is_ssd "$device" || ssds=$((ssds + 1))
	done
	(($# <= PARITY && ssds < NR_SSDS))
}

# choose_gone COUNT [DEVICE...]: set GONE to these and more, COUNT in all. An SSD is
# chosen more often than its share, since more depends on it.
choose_gone()
{
	local member

	GONE=("${@:2}")
	while ((${#GONE[@]} < $1)); do
		member=${MEMBERS[RANDOM % (RANDOM % 4 ? ${#MEMBERS[@]} : NR_SSDS)]}
		if [[ " ${GONE[*]} " != *" $member "* ]] && survivable "${GONE[@]}" "$member"; then
			GONE+=("$member")
		fi
	done
}

# frontier: set BANK, FIRST, WIDTH and ROW.
frontier()
{
	read -r BANK < "$SYS/ripple/shadow_bank"
	read -r FIRST < "$SYS/ripple/group_first"
	read -r WIDTH < "$SYS/ripple/group_width"
	read -r ROW < "$SYS/ripple/frontier_row"
}

assert_degraded()
{
	local degraded

	read -r degraded < "$SYS/degraded"
	assert_eq "$degraded" "$1" 'the number of missing members'
}

sync_is_idle()
{
	local action

	read -r action < "$SYS/sync_action"
	[ "$action" = idle ]
}

is_whole()
{
	local degraded

	read -r degraded < "$SYS/degraded"
	[ "$degraded" = 0 ] && sync_is_idle
}

# replace_missing: give the array a blank in place of each member that it lacks.
replace_missing()
{
	local member dir

	for member in "${MEMBERS[@]}"; do
		dir=$SYS/dev-${member##*/}
		if [[ -e $dir && $(< "$dir/state") = *faulty* ]]; then
			wait_for 20 mdadm --quiet "$MD" --remove "$member"
		fi
		[ ! -e "$dir" ] || continue
		modelctl clear "${NAME[$member]}"
		modelctl soil "${NAME[$member]}" seed=$RANDOM
		mdadm --quiet "$MD" --add "$member"
	done
}

# Blanks may have taken each other's slots.
make_whole()
{
	local slot link

	! is_whole || return 0
	replace_missing
	wait_for 60 is_whole
	for slot in "${!MEMBERS[@]}"; do
		link=$(readlink "$SYS/rd$slot")
		MEMBERS[slot]=/dev/${link#dev-}
	done
}

# scrub check|repair
scrub()
{
	wait_for 20 sync_is_idle
	echo "$1" > "$SYS/sync_action"
	wait_for 60 sync_is_idle
}

# verify_without DEVICE...: a stopped array gives all of its data without them.
verify_without()
{
	assemble_without "$@" --readonly
	assert_degraded $#
	book verify
	stop
}

# advance_to BAND: the frontier inside that band, with small writes in the stage.
advance_to()
{
	local try

	for try in {1..200}; do
		frontier
		if ((FIRST <= $1 && $1 < FIRST + WIDTH && ROW > 1 && ROW < ROWS - 1)); then
			book run --seed=$RANDOM --mix=small=8,zero --ops=20 --max-request=32K
			say "frontier: bank $BANK, band $FIRST, row $ROW of $ROWS"
			return
		fi
		book run --seed=$RANDOM --mix=stream,random --ops=3 --max-request=128K > /dev/null
		# In a full array, cleaning drives the frontier past most places.
		((try % 8)) || book run --seed=$RANDOM --mix=discard --ops=8 --max-request=1M > /dev/null
		put drain 1
	done
	fail "the frontier never stopped in band $1"
}
