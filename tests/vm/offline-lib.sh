# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # the tests use these variables
#
# What the tests of ripplectl check and salvage use, after tests/vm/lib.sh.
#
#   OWN_SSDS, OWN_DISKS  the members of the array, by kind
#   AT, BANK_AT, ...     where its structures lie; see tools/where.c

declare -A AT

# survey: learn the running array's geometry.
survey()
{
	local ssds

	ssds=$(get ssds)
	OWN_SSDS=("${MEMBERS[@]:0:ssds}")
	OWN_DISKS=("${MEMBERS[@]:ssds}")
	eval "$(ripple-where "${OWN_DISKS[0]}" "$(< "$(member_dir "${OWN_DISKS[0]}")/offset")")"
}

# note_frontier: set SHADOW, FIRST and ROW, and SEALED to the other banks with live data.
note_frontier()
{
	local fill bank

	SHADOW=$(get shadow_bank) FIRST=$(get group_first) ROW=$(get frontier_row) SEALED=()
	fill=$(get bank_fill)
	for ((bank = 0; bank < ${#fill}; bank++)); do
		[[ ${fill:bank:1} = . || $bank = "$SHADOW" ]] || SEALED+=("$bank")
	done
}

# band_disk BANK BAND
band_disk()
{
	echo "${MEMBERS[BAND_SLOT[$1 * BANDS + $2]]}"
}

# parity_disk BANK 0|1
parity_disk()
{
	local n=${#OWN_DISKS[@]}

	echo "${OWN_DISKS[(n - 1 - $1 % n + $2) % n]}"
}

# row_at BANK ROW: the byte offset on a disk.
row_at()
{
	echo $((BANK_AT[$1] + $2 * CHUNK))
}

# scribble DEVICE OFFSET: replace a block by garbage.
scribble()
{
	dd if=/dev/urandom of="$1" bs=4k count=1 seek="$2" iflag=fullblock \
		oflag=direct,seek_bytes conv=notrunc,fsync status=none
}

# assert_clean [MEMBER...]: ripplectl check finds no fault.
assert_clean()
{
	(($#)) || set -- "${MEMBERS[@]}"
	ripplectl check "$@" > "$T/check" || fail "check: $(head -n 20 "$T/check")"
	assert_match "$(< "$T/check")" 'No faults'
}

# salvage [OPTION...]: onto the devices that were the SSDs.
salvage()
{
	ripplectl salvage "${OWN_SSDS[@]/#/--ssd=}" "$@" "${OWN_DISKS[@]}"
}

# lose_ssds_and_salvage: from a stopped array to a running one.
lose_ssds_and_salvage()
{
	blank "${OWN_SSDS[@]}"
	salvage
	assert_clean
	assemble
}
