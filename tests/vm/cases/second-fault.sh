# SPDX-License-Identifier: GPL-2.0
#
# Trouble that comes at the worst moment, and then goes away, costs nothing.
#
#   cleaning  two disks that are only being read are unplugged
#   rebuild   another disk is unplugged, or misreads once, in the shadow bank
#   labels    the labels that drop an SSD reach only the other SSD
#   replace   the power fails as a replacement takes over, and a disk dies with it
#   rot       with parity=2, an SSD fails while its IParity covers a rotten chunk
#
# backend: model
# disks: ssd=3x128M hdd=8x64M
# variants: cleaning rebuild labels replace rot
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

power_is_cut()
{
	[ "$(modelctl power)" = cut ]
}

# The SSDs are quicker than the disks, in the first round of labels and the second.
# Once the array has been written without the first SSD, that one must be refused.
labels()
{
	local after

	stop
	save 0
	for after in 0 5; do
		load 0
		assemble
		book flush
		modelctl timing slow=10
		modelctl cut 'hdd*' ${AT[label0]} flushes=0 after=$after
		mdadm --quiet "$MD" --fail "${SSDS[0]}"
		wait_for 20 power_is_cut
		modelctl timing
		power_cycle

		assemble_without "${SSDS[0]}"
		book run --mix=small --ops=10
		book flush
		modelctl cut
		power_cycle
		refused stale assemble_without "${SSDS[1]}" --force
	done
}

# cut_replacement OLD NEW: at each write of the newcomer's labels.
cut_replacement()
{
	local aim

	stop
	save 0
	MEMBERS+=("$2")
	for aim in 'label0 0' 'label1 0' 'label0 1' 'label1 1'; do
		say "$2 takes over from $1, up to $aim"
		load 0
		assemble_without "$2"
		book flush
		mdadm --quiet "$MD" --add "$2"
		modelctl timing slow=2
		modelctl cut "${NAME[$2]}" ${AT[${aim% *}]} flushes=0 after=${aim#* } seed=$RANDOM
		mdadm --quiet "$MD" --replace "$1" --with "$2"
		wait_for 30 power_is_cut
		modelctl timing
		power_cycle

		assemble_without "${DISKS[2]}"
		assert_degraded 1
		book verify --cut
		stop
	done
}

replace()
{
	cut_replacement "${DISKS[0]}" "${DISKS[5]}"
	begin 1-1-single
	cut_replacement "${SSDS[0]}" "${SSDS[2]}"
}

# The log recomputes the lost parity as it passes. That must not take in the rot,
# or else the bank no longer outlives two more members.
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

begin()
{
	create_shape "$1" 5 width=1,k=1 8M
	book init
	book fill
}

if [ "$1" = rot ]; then
	begin 2-2-dual
else
	begin 2-1-dual
fi
"$1"
