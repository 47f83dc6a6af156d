# SPDX-License-Identifier: GPL-2.0
#
# Trouble that comes at the worst moment, and then goes away, costs nothing.
#
#   cleaning  two disks that are only being read are unplugged
#   rebuild   another disk is unplugged, or misreads once, in the shadow bank
#   labels    the labels that drop an SSD reach only the other SSD
#
# backend: model
# disks: ssd=3x128M hdd=8x64M
# variants: cleaning rebuild labels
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

cleaning()
{
	book run --mix=random --bytes=16M --max-request=256K
	advance_to 2
	modelctl fault read 'hdd[01]'
	book run --eio --mix=random=8,flush --bytes=32M --max-request=256K
	assert "$(model_count faults) > 0" 'the fault is hit'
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

create_shape 2-1-dual 5 width=1,k=1 8M
book init
book fill
"$1"
