# SPDX-License-Identifier: GPL-2.0
#
# Faults on each kind of member and structure. Within the redundancy every block
# is right and no request fails; beyond it a block is right or gives EIO.
#
#   rest    a structure is damaged while the array is off; a repair heals it
#   live    a member misbehaves under load, and then the power is cut
#   beyond  more is damaged than parity can make up for
#
# The slice takes one case in every few; the soak all, in each shape of array.
# TEST_ONLY, a regular expression, chooses cases by name.
#
# backend: model
# disks: ssd=3x128M hdd=8x64M
# soak: only
# variants: slice
# soak-variants: 2-1-dual 2-2-dual 1-1-single 2-2-disk 1-1-disk 2-2-single 2-1-disk 2-1-single
# timeout: 3600
# shellcheck disable=SC2086 # a range is two words
. tests/vm/model/array.sh

MIX=stream=3,random=6,small=8,fua=2,discard,zero,flush=2,read=6
SSD_PARTS='label0 label1 checkpoint0 checkpoint1 journal table iparity shelf stage'
DISK_PARTS='label0 label1 log'

pin_head()
{
	pin_range 0 $((4 * MiB)) $((2 * MiB))
	wait_for 20 heads_are_copied
}

# Snapshot 0 has something in every structure, and a journal to replay, with
# the frontier in a middle group. Snapshot 2 is its past.
prepare()
{
	RANDOM=${TEST_SEED:-1}
	create_shape "$1" $((4 + ${1:2:1})) width=1,k=1 8M
	ORIGINAL=("${MEMBERS[@]}")
	book init
	book fill
	stop
	modelctl snapshot 2
	assemble
	book run --seed=$RANDOM --mix=$MIX --bytes=16M --max-request=1M
	reassemble
	advance_to 2
	pin_head
	book run --seed=$RANDOM --mix=small=4,flush --ops=40
	book flush
	modelctl cut
	power_cycle
	save 0
}

# damage KIND DISK PART
damage()
{
	case $1 in
	flip) modelctl flip "$2" ${AT[$3]} every=4K seed=$RANDOM ;;
	medium) modelctl fault medium "$2" ${AT[$3]} ;;
	stale) modelctl restore 2 "$2" ${AT[$3]} ;;
	esac
}

# Doing without others than $1 leans on what was healed there.
verify_leaning_on()
{
	stop
	until choose_gone "$PARITY" && [[ " ${GONE[*]} " != *" $1 "* ]] &&
		{ ((NR_SSDS == 1)) || ! is_ssd "$1" || is_ssd "${GONE[0]}"; }; do
		:
	done
	verify_without "${GONE[@]}"
}

# rest KIND MEMBER PART
rest()
{
	damage "$1" "${NAME[$2]}" "$3"
	assemble --run
	book verify
	make_whole
	scrub repair
	scrub check
	assert_eq "$(< $SYS/mismatch_cnt)" 0 'mismatch_cnt after a repair'
	verify_leaning_on "$2"
}

# Reach every structure: many commits bring a checkpoint, and a scrub reads all.
load_everything()
{
	book run --seed=$RANDOM --mix=$MIX --bytes=12M --max-request=1M
	case $1 in
	table | checkpoint?) book run --seed=$RANDOM --mix=fua --ops=300 --jobs=1 ;;
	esac
	put drain 1
	[ "$1" != shelf ] || pin_head
	book verify
	[ "$(model_count faults)" != 0 ] || scrub check
	[ "$(model_count faults)" != 0 ] || reassemble --run
	assert "$(model_count faults) > 0" 'the fault is hit'
}

# live KIND[-once] MEMBER PART
live()
{
	local options

	read -ra options <<< "${AT[$3]}"
	[[ $1 != *-once ]] || options+=(count=1)
	[[ $1 != vanish && $1 != flush* ]] || options+=(after=$((RANDOM % 6)))
	[ "$1" != misdirect ] || options+=(shift=$((64 * KiB)))
	assemble
	modelctl zero-counters
	modelctl fault "${1%-once}" "${NAME[$2]}" "${options[@]}"
	load_everything "$3"

	modelctl cut hold=1 seed=$RANDOM after=$((RANDOM % 50))
	book run --cut --seed=$RANDOM --mix=$MIX --ops=100 --max-request=1M
	power_cycle
	modelctl clear
	assemble --run
	book verify --cut
	make_whole
	scrub repair
	verify_leaning_on "$2"
}

# Whatever comes back is right, before and after more writes and a cut. Refusing
# to start is an honest answer too, where the map itself is gone.
# beyond KIND DISKS PART
beyond()
{
	local result seed=$RANDOM

	if [[ $1 = flip && $3 = log ]]; then
		modelctl flip "$2" ${AT[log]} every=128K seed=$RANDOM
	else
		damage "$@"
	fi
	if ! assemble --run; then
		assert_match "$3" 'journal|table'
		return
	fi
	case $1 in
	flip | medium | stale) ;;
	*) modelctl fault "$1" "$2" ${AT[$3]} after=2 ;;
	esac
	result=$(book run --eio --seed=$seed --mix=$MIX --bytes=8M --max-request=1M)
	result+=" $(book verify --eio)"
	say "$result"
	modelctl cut seed=$RANDOM
	power_cycle
	modelctl clear
	if [[ $1 =~ write|flush|vanish ]]; then
		# These destroy nothing that was flushed.
		assemble --run --force
		book verify --cut
		stop
	elif assemble --run --force; then
		book verify --cut --eio
		stop
	else
		assert_match "$3" 'journal|table'
	fi
}

list_cases()
{
	local kind part member parts disk=${MEMBERS[NR_SSDS + 1]}

	cases=()
	for member in "${MEMBERS[@]:0:NR_SSDS}" "$disk"; do
		parts=$DISK_PARTS
		! is_ssd "$member" || parts=$SSD_PARTS
		for part in $parts; do
			# A lone SSD has one table and one stage, and may not fail.
			if survivable "$member" || [[ $part != table && $part != stage ]]; then
				for kind in flip medium stale; do
					cases+=("rest $kind $member $part")
				done
			fi
			survivable "$member" || continue
			[[ $part != iparity || $1 = *dual || $member = "${MEMBERS[0]}" ]] || continue
			for kind in read read-once write write-once lost misdirect; do
				cases+=("live $kind $member $part")
			done
		done
		survivable "$member" || continue
		for kind in flush flush-once vanish; do
			cases+=("live $kind $member ${parts##* }")
		done
	done
	for kind in flip medium stale read write flush vanish lost misdirect; do
		cases+=("beyond $kind hdd[0-2] log" "beyond $kind ssd[01] stage" "beyond $kind ssd[01] shelf")
	done
	for kind in flip medium; do
		cases+=("beyond $kind ssd[01] table" "beyond $kind ssd[01] iparity")
	done
}

# run_cases SHAPE ONE_IN
run_cases()
{
	local i words

	prepare "$1"
	list_cases "$1"
	for i in "${!cases[@]}"; do
		read -ra words <<< "${cases[i]}"
		name="${words[*]:0:2} ${NAME[${words[2]}]:-${words[2]}} ${words[3]}"
		[[ $((i % $2)) = 0 && $name =~ ${TEST_ONLY:-.} ]] || continue
		say "$1: $name"
		RANDOM=$((${TEST_SEED:-1} * 1000 + i))
		MEMBERS=("${ORIGINAL[@]}")
		modelctl clear
		load 0
		"${words[@]}"
	done
}

if [ "$1" = slice ]; then
	run_cases 2-1-dual 17
	run_cases 2-2-disk 53
	run_cases 1-1-single 13
else
	run_cases "$1" 1
fi
