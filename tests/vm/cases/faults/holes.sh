# SPDX-License-Identifier: GPL-2.0
#
# What could not be read never counts as copied, and a loss needs the administrator's word.
#
#   stage    the only SSD cannot read a staged block while it is replaced
#   replace  two disks cannot read a row while one of them is replaced
#   accept   a disk cannot read a row while another is rebuilt, and never will
#   spare    while holes hold up a replacement, an SSD fails and gets a successor
#   newcomer a disk that is being rebuilt has the only good copy of a chunk
#   scrub    the good chunks of a row that is beyond repair get their redundancy back
#   iparity  a disk cannot read while the log computes lost IParity
#   journal  the last SSD cannot read the journal's end
#
# backend: model
# disks: ssd=3x128M hdd=8x64M
# variants: stage replace accept spare newcomer scrub iparity journal
# shellcheck disable=SC2086 # a range is two words
. tests/vm/model/array.sh

RANDOM=1

is_held()
{
	[ "$(< $SYS/ripple/rebuild_held)" = 1 ]
}

is_held_or_done()
{
	(($(model_count faults) > 0)) && { sync_is_idle || is_held; }
}

# assert_held OLD...: those members are still current, and status says why.
assert_held()
{
	local member

	wait_for 120 is_held_or_done
	for member; do
		assert_match "$(< "$(member_dir "$member")/state")" in_sync
	done
	is_held || fail 'the rebuild has ended'
	refused 'rebuild cannot end.*accept-loss' ripplectl status
}

# Fills bank 0 with chunks that begin with their numbers. IN_ROW3 has those in row 3, by band.
fill_bank()
{
	local n offset=$((BANK_AT[0] + 3 * CHUNK))

	for ((n = 0; n < BANDS * (ROWS - 1); n++)); do
		printf '%-*d' $CHUNK $n
	done > "$T/data"
	put_data "$T/data" 0
	put drain 1
	ROW3="offset=$offset length=$CHUNK"
	for ((n = 0; n < BANDS; n++)); do
		read -r 'IN_ROW3[n]' <<< "$(dd if="${DISKS[n]}" bs=4k skip=$((offset / 4096)) count=1 iflag=direct status=none)"
	done
}

# assert_holes CHUNK...
assert_holes()
{
	local nr wanted=

	for nr; do
		wanted+="$((nr * CHUNK / 512))+$((CHUNK / 512)) "
	done
	assert_eq "$(awk '{ printf "%s+%s ", $1, $2 }' $SYS/ripple/holes)" "$wanted" 'the list of holes'
}

chunk_is_right()
{
	get_data $(($1 * CHUNK)) $CHUNK | cmp -n $CHUNK - "$T/data" 0 $(($1 * CHUNK))
}

stage()
{
	random_file "$T/data" 4096
	dd if="$T/data" of="$MD" bs=4k seek=2000 oflag=direct conv=fsync status=none
	modelctl fault read ssd0 ${AT[stage]}
	mdadm --quiet "$MD" --add "${SSDS[2]}" --replace "${SSDS[0]}"
	assert_held "${SSDS[0]}"
	refused '16000 +8' ripplectl accept-loss

	say 'a stop does not make it forget'
	stop
	MEMBERS+=("${SSDS[2]}")
	assemble
	assert_held "${SSDS[0]}"

	modelctl clear
	wait_for 120 grep -q faulty "$(member_dir "${SSDS[0]}")/state"
	assert_data "$T/data" $((2000 * 4096))
	assert_holes
}

replace()
{
	fill_bank
	modelctl fault read 'hdd[01]' $ROW3
	mdadm --quiet "$MD" --add "${DISKS[5]}" --replace "${DISKS[0]}"
	assert_held "${DISKS[0]}"
	assert_holes "${IN_ROW3[0]}" "${IN_ROW3[1]}"

	modelctl clear
	wait_for 120 grep -q faulty "$(member_dir "${DISKS[0]}")/state"
	stop
	MEMBERS[2]=${DISKS[5]}
	assemble_without "${DISKS[1]}" --readonly
	assert_data "$T/data" 0
}

accept()
{
	fill_bank
	modelctl fault medium hdd1 $ROW3
	mdadm --quiet "$MD" --fail "${DISKS[0]}"
	replace_missing
	assert_held
	assert_degraded 1
	assert_holes "${IN_ROW3[0]}" "${IN_ROW3[1]}"
	refused 'Stale file handle' put accept_loss 8

	assert_match "$(ripplectl accept-loss --yes)" '128.0 KiB given up'
	wait_for 60 is_whole
	assert_eq "$(get lost_chunks)" 2 lost_chunks
	stop
	assemble_without "${DISKS[2]}" --readonly
	chunk_is_right "${IN_ROW3[2]}"
	chunk_is_right "${IN_ROW3[3]}"
	refused 'Input/output error' get_data $((IN_ROW3[0] * CHUNK)) $CHUNK
}

spare()
{
	fill_bank
	modelctl fault read 'hdd[01]' $ROW3
	mdadm --quiet "$MD" --add "${DISKS[5]}" --replace "${DISKS[0]}"
	assert_held "${DISKS[0]}"
	mdadm --quiet "$MD" --fail "${SSDS[0]}"
	wait_for 60 grep -qx none "$(member_dir "${SSDS[0]}")/slot"
	wait_for 60 is_held
	mdadm --quiet "$MD" --add "${SSDS[2]}"
	wait_for 60 grep -qx 0 $SYS/degraded
	wait_for 60 is_held
	assert_held "${DISKS[0]}" "${SSDS[2]}"
	modelctl clear
	wait_for 120 grep -q faulty "$(member_dir "${DISKS[0]}")/state"
	assert_data "$T/data" 0
}

limit_walk()
{
	echo 128 2> /dev/null > $SYS/sync_max
}

# md's limit holds the walk back until the row has been written and spoilt.
newcomer()
{
	mdadm --quiet "$MD" --fail "${DISKS[0]}"
	# md takes no lower limit while it is still dealing with the failure.
	wait_for 60 limit_walk
	replace_missing
	wait_for 60 grep -qx 2 "$(member_dir "${DISKS[0]}")/slot"
	fill_bank
	modelctl fault medium hdd1 $ROW3
	chunk_is_right "${IN_ROW3[0]}"
	chunk_is_right "${IN_ROW3[1]}"
	modelctl fault medium hdd1 $ROW3
	echo max > $SYS/sync_max
	wait_for 120 is_whole
	assert_data "$T/data" 0
}

scrub_()
{
	fill_bank
	modelctl fault read 'hdd[01]' $ROW3
	scrub repair
	stop
	assemble_without "${DISKS[2]}" --readonly
	chunk_is_right "${IN_ROW3[2]}"
	reassemble
	scrub check
	assert_holes "${IN_ROW3[0]}" "${IN_ROW3[1]}"
	refused 'cannot be read.*accept-loss' ripplectl status

	say 'a check of other rows does not forget them'
	echo $((BANK_AT[1] / CHUNK * CHUNK / 512)) > $SYS/sync_min
	scrub check
	assert_holes "${IN_ROW3[0]}" "${IN_ROW3[1]}"

	say 'the row was left as it was'
	modelctl clear
	assert_data "$T/data" 0
	scrub check
	assert_holes
}

iparity()
{
	local band=$(((ROWS - 1) * CHUNK))

	random_file "$T/data" $(((BANDS + 1) * band))
	dd if="$T/data" of="$MD" bs=$CHUNK count=$((3 * (ROWS - 1))) oflag=direct status=none
	put drain 1
	mdadm --quiet "$MD" --fail "${SSDS[0]}"
	modelctl fault read hdd0 offset=$((BANK_AT[0] + 5 * CHUNK)) length=$CHUNK
	dd if="$T/data" of="$MD" bs=$CHUNK skip=$((3 * (ROWS - 1))) seek=$((3 * (ROWS - 1))) \
		oflag=direct status=none
	put drain 1
	assert "$(model_count faults) >= 4" 'the fault is hit'
	modelctl clear
	stop

	assemble_without "${SSDS[0]}"
	status=$(ripplectl status || true)
	make_whole
	stop
	assemble_without "${DISKS[1]}" --readonly
	assert_data "$T/data" 0
	assert_match "$status" 'may lack their parity'
	assert_eq "$(get banks_in_doubt)" 0 banks_in_doubt
}

journal()
{
	local uuid

	uuid=$(< $SYS/uuid)
	random_file "$T/data" 4096
	put_data "$T/data" $((8 * MiB))
	mdadm --quiet "$MD" --fail "${SSDS[0]}"
	stop
	modelctl fault medium ssd1 ${AT[journal]}
	refused 'Input/output error' assemble_without "${SSDS[0]}"
	assert_match "$(dmesg)" "accept-loss --journal=$uuid"
	refused 'Add --yes' ripplectl accept-loss --journal="$uuid"
	ripplectl accept-loss --journal="0${uuid:1:7}-0000${uuid:13}" --yes
	refused 'Input/output error' assemble_without "${SSDS[0]}"

	ripplectl accept-loss --journal="$uuid" --yes
	assemble_without "${SSDS[0]}"
	put_data "$T/data" $((9 * MiB))
	stop
	say 'it has been rewritten'
	assemble_without "${SSDS[0]}"
	assert_data "$T/data" $((8 * MiB))
	assert_data "$T/data" $((9 * MiB))
}

declare -A SHAPE=([stage]=1-1-single [iparity]=2-1-single)
create_shape "${SHAPE[$1]:-2-1-dual}" 5 width=1,k=1 8M
"${1/scrub/scrub_}"
