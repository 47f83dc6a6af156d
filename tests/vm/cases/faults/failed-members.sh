# SPDX-License-Identifier: GPL-2.0
#
# Every member, and with parity=2 every pair but the two SSDs, may be missing,
# wherever the frontier is. The slice takes all of them at one position, and a
# few at each of the others. The soak takes all at every position, and also
# writes without them, rebuilds them, and then does without others.
#
# backend: model
# disks: ssd=3x128M hdd=8x64M
# soak: only
# variants: slice
# soak-variants: 2-1-dual 2-2-dual 1-1-single 2-2-disk 1-1-disk 2-2-single 2-1-disk 2-1-single
# timeout: 3600
. tests/vm/model/array.sh

RANDOM=${TEST_SEED:-1}

# Three groups: the first has no old parity, and the last writes the parity band.
begin()
{
	create_shape "$1" $((3 + ${1:2:1})) width=1,k=1 8M
	book init
	book fill
}

list_failures()
{
	local i other

	failures=()
	for i in "${!MEMBERS[@]}"; do
		! survivable "${MEMBERS[i]}" || failures+=("${MEMBERS[i]}")
		for other in "${MEMBERS[@]:i+1}"; do
			! survivable "${MEMBERS[i]}" "$other" || failures+=("${MEMBERS[i]} $other")
		done
	done
}

# write_without DEVICE...
write_without()
{
	local members=("${MEMBERS[@]}")

	save 0
	assemble_without "$@"
	book run --seed="$RANDOM" --bytes=10M --max-request=1M
	make_whole
	stop
	choose_gone "$PARITY"
	verify_without "${GONE[@]}"
	load 0
	MEMBERS=("${members[@]}")
}

# check_position BAND CHECK ONE_IN: CHECK that share of the failures.
check_position()
{
	local i start=$RANDOM

	advance_to "$1"
	stop
	list_failures
	for i in "${!failures[@]}"; do
		(((start + i) % $3 == 0)) || continue
		say "$2 ${failures[i]}"
		# shellcheck disable=SC2086 # one or two devices
		"$2" ${failures[i]}
	done
	assemble
	assert_degraded 0
}

if [ "$1" = slice ]; then
	begin 2-2-dual
	check_position 0 verify_without 9
	check_position 1 verify_without 1
	check_position 2 write_without 14
	stop
	begin 1-1-disk
	check_position 0 verify_without 2
	check_position 1 write_without 4
	check_position 2 verify_without 1
else
	begin "$1"
	for band in 0 1 2; do
		check_position $band verify_without 1
		check_position $band write_without 1
	done
fi
