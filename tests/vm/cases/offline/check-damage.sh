# SPDX-License-Identifier: GPL-2.0
#
# ripplectl check names damage to each structure by member and offset, blames
# nothing else, and writes nothing.
#
# backend: model
# variants: double
# soak-variants: single
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/offline-lib.sh

case $1 in
single) create 1 5 width=2,k=12 ;;
double) create 2 6 parity=2,width=2,k=10 ;;
esac
survey
ssd=${OWN_SSDS[-1]} disk=${OWN_DISKS[1]} parity=$(get parity)

# A sealed bank, an open group, pages in the table, staged blocks, and
# records that the cut keeps from being folded into it.
book init --size=$((5 * BANDS * ROWS * CHUNK / 4 / KiB))K
book fill
put drain 1
pin_range "$MiB" "$MiB"
wait_for 20 heads_are_copied
reassemble
for seed in 1 2 3; do
	book run --seed=$seed --ops=4 --mix=small
	book flush
done
note_frontier
bank=${SEALED[0]}
refused 'in use' ripplectl check "${MEMBERS[@]}"
modelctl cut
power_cycle
save 0

writes=$(io_count writes "${MEMBERS[@]}")
assert_clean
assert_eq "$(io_count writes "${MEMBERS[@]}")" "$writes" 'the count of writes'

# finds DEVICE STRUCTURE REGEX [MEMBER...]: every fault is of that kind, there.
finds()
{
	local status=0 members=("${@:4}")

	((${#members[@]})) || members=("${MEMBERS[@]}")
	ripplectl check "${members[@]}" > "$T/found" || status=$?
	assert_eq $status 1 "the exit status for $2"
	assert_match "$(< "$T/found")" "$1: $2 at $3"
	if grep '^/dev' "$T/found" | grep -v "^$1: $2 at "; then
		fail "damage to $2 was also blamed on the above"
	fi
	load 0
}

# flip DEVICE OFFSET
flip()
{
	modelctl flip "${NAME[$1]}" offset="$2" length=64
}

# flip_all DEVICE STRUCTURE
flip_all()
{
	# shellcheck disable=SC2086 # the range is two words
	modelctl flip "${NAME[$1]}" ${AT[$2]} every=4K
}

start_of()
{
	field offset "${AT[$1]}"
	echo $REPLY
}

say 'labels and superblocks'
flip "$disk" 4160
finds "$disk" superblock '4096: .*wrong checksum'
flip_all "$disk" label1
finds "$disk" label "$(start_of label1): "

say 'the SSD'
flip_all "$ssd" checkpoint0
finds "$ssd" checkpoint "$(start_of checkpoint0): "
flip_all "$ssd" journal
finds "$ssd" journal '[0-9]+: record'
flip_all "$ssd" table
finds "$ssd" table '[0-9]+: wrong checksum'
flip_all "$ssd" stage
finds "$ssd" stage '[0-9]+: block [0-9]+ of the array: wrong checksum'
flip_all "$ssd" shelf
finds "$ssd" shelf '[0-9]+: block [0-9]+ of the array: wrong checksum'
flip_all "$ssd" iparity
finds "$ssd" IParity "[0-9]+: [PQ] of bank $SHADOW, row 0: wrong checksum"

say 'the log'
data=$(band_disk "$bank" 1) at=$(row_at "$bank" 2) end=$(row_at "$bank" $((ROWS - 1)))
flip "$data" $((at + 5000))
finds "$data" data "$at: bank $bank, band 1, row 2: wrong checksum; parity restores it"
modelctl fault medium "${NAME[$data]}" offset="$at" length=4K
finds "$data" data "$at: .* cannot be read; parity restores it"
modelctl clear
flip "$data" $((end + 100))
finds "$data" summary "$end: .*parity restores it"
flip "$(band_disk "$SHADOW" 0)" "$(row_at "$SHADOW" 0)"
finds "$(band_disk "$SHADOW" 0)" data "$(row_at "$SHADOW" 0): .*parity restores it"
for ((which = 0; which < parity; which++)); do
	flip "$(parity_disk "$bank" $which)" "$at"
	finds "$(parity_disk "$bank" $which)" parity "$at: [PQ] of bank $bank, row 2: does not match"
done

say 'damage with a disk missing'
others=()
for member in "${MEMBERS[@]}"; do
	[ "$member" = "$(band_disk "$bank" 3)" ] || others+=("$member")
done
assert_clean "${others[@]}"
flip "$data" "$at"
if ((parity == 2)); then
	finds "$data" data "$at: .*parity restores it" "${others[@]}"
else
	finds "$data" data "$at: .*parity cannot restore it" "${others[@]}"
fi

say 'a stale member'
assemble
book fill
stop
modelctl restore 0 "${NAME[$disk]}"
finds "$disk" label '[0-9]+: stale'

say 'a record that is bad in every copy'
if ((${#OWN_SSDS[@]} == 2)); then
	flip_all "$ssd" journal
	at=$(ripplectl check --metadata "${MEMBERS[@]}" | sed -n '1s/.* at \([0-9]*\):.*/\1/p' || :)
	load 0
	flip "${OWN_SSDS[0]}" "$at"
	flip "${OWN_SSDS[1]}" "$at"
	refused "journal at $at: record [0-9]+ has no good copy" ripplectl check "${MEMBERS[@]}"
fi
