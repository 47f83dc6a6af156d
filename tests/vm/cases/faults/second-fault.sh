# SPDX-License-Identifier: GPL-2.0
#
# Trouble that comes at the worst moment, and then goes away, costs nothing.
#
#   cleaning  two disks that are only being read are unplugged
#   rebuild   another disk is unplugged, or misreads once, in the shadow bank
#   rot       with parity=2, an SSD fails while its IParity covers a rotten chunk
#   journal   the last SSD cannot read the journal after a cut
#   mirror    the only SSD stops reading while it is being replaced
#
# backend: model
# disks: ssd=3x128M hdd=8x64M
# soak: only
# variants: cleaning rebuild rot journal mirror
# shellcheck disable=SC2086 # a range is two words
. tests/vm/model/array.sh

RANDOM=1

plug_in_and_verify()
{
	power_cycle
	modelctl clear
	assemble --run --force
	book verify --cut
}

fault_is_hit()
{
	(($(model_count faults) > 0))
}

cleaning()
{
	book run --mix=random --bytes=16M --max-request=256K
	advance_to 2
	modelctl fault read 'hdd[01]'
	book run --eio --mix=random=8,flush --bytes=32M --max-request=256K
	wait_for 20 fault_is_hit
	plug_in_and_verify
}

rebuild()
{
	local shadow

	advance_to 3
	field offset "${AT[log]}"
	shadow="offset=$((REPLY + BANK * ROWS * 64 * KiB)) length=$((ROWS * 64))K"
	mdadm --quiet "$MD" --fail "${DISKS[0]}"
	stop
	save 0

	assemble_without "${DISKS[0]}"
	modelctl fault read hdd1 $shadow count=1
	make_whole
	assert_eq "$(model_count faults)" 1 'faults hit'
	stop
	verify_without "${DISKS[2]}"

	load 0
	assemble_without "${DISKS[0]}"
	modelctl fault vanish hdd1 $shadow
	replace_missing
	wait_for 60 grep -q failed $SYS/ripple/state
	plug_in_and_verify
}

# The log recomputes the lost parity as it passes, which must not take in the rot.
rot()
{
	local ssd disk

	advance_to 0
	advance_to 1
	disk=${MEMBERS[BAND_SLOT[BANK * BANDS]]}
	stop
	save 0
	for ssd in "${SSDS[@]:0:2}"; do
		load 0
		assemble_without "$ssd"
		frontier
		modelctl flip "${NAME[$disk]}" offset=$((BANK_AT[BANK] + ROW * CHUNK)) \
			length=$(((ROWS - 1 - ROW) * CHUNK)) every=$CHUNK
		book run --seed=$RANDOM --mix=stream --bytes=$((ROWS * CHUNK)) --max-request=128K
		put drain 1
		book verify
		scrub check
		assert_eq "$(< $SYS/mismatch_cnt)" 0 mismatch_cnt
		stop
	done
}

journal()
{
	local at length offset started=0

	mdadm --quiet "$MD" --fail "${SSDS[0]}"
	book run --mix=small,flush --ops=10
	book flush
	modelctl cut
	power_cycle
	modelctl fault read ssd1 ${AT[journal]}
	refused 'Input/output error' assemble_without "${SSDS[0]}"
	modelctl clear
	assemble_without "${SSDS[0]}"
	book verify --cut
	book run --mix=small --ops=10
	stop

	say 'after a stop, the next record could lie in only one of the two halves'
	field offset "${AT[journal]}"
	at=$REPLY
	field length "${AT[journal]}"
	length=$REPLY
	for offset in $at $((at + length / 2)); do
		modelctl fault read ssd1 offset=$offset length=4K
		if assemble_without "${SSDS[0]}" --readonly; then
			started=$((started + 1))
			stop
		fi
		modelctl clear
	done
	assert_eq $started 1 'starts'
}

mirror()
{
	book run --mix=small --ops=10
	reassemble
	mdadm --quiet "$MD" --add "${SSDS[2]}"
	MEMBERS+=("${SSDS[2]}")
	modelctl fault read ssd0
	echo want_replacement > "$(member_dir "${SSDS[0]}")/state"
	wait_for 20 fault_is_hit
	wait_for 60 sync_is_idle
	plug_in_and_verify
}

declare -A SHAPE=([rot]=2-2-dual [mirror]=1-1-single)
create_shape "${SHAPE[$1]:-2-1-dual}" 5 width=1,k=1 8M
book init
book fill
"$1"
