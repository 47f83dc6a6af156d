# SPDX-License-Identifier: GPL-2.0
#
# Check and salvage never take what they could not read for whole, and salvage
# overwrites a disk's only good label last.
#
# backend: model
# variants: parity bank journal labels
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/offline-lib.sh

# spoil_reads [KEY=NUMBER]: of the shadow's first chunk.
spoil_reads()
{
	load 0
	modelctl fault read "${NAME[$(band_disk "$SHADOW" 0)]}" offset="$(row_at "$SHADOW" 0)" \
		length="$CHUNK" "$@"
}

assert_protected()
{
	assert_clean
	assemble_without "$(band_disk "$SHADOW" 1)" --readonly
	book verify
	stop
}

parity()
{
	say 'an error that lasts leaves the row without parity, until a repair'
	spoil_reads
	refused '1 row lacks parity' salvage
	modelctl clear
	refused "P of bank $SHADOW, row 0: there is none" ripplectl check "${MEMBERS[@]}"
	assemble
	echo repair > "$SYS/sync_action"
	wait_for 60 grep -qx idle "$SYS/sync_action"
	stop
	assert_protected

	say 'one that passes is waited out'
	spoil_reads count=6
	salvage
	assert_protected
}

bank()
{
	local band

	load 0
	for band in 0 1 2; do
		modelctl blank "${NAME[$(band_disk 0 $band)]}" offset="$(row_at 0 0)" length=$((ROWS * CHUNK))
	done
	refused 'bank 0 was written, but none of its summaries.*--allow-stale' salvage
}

journal()
{
	# shellcheck disable=SC2086 # the range is two words
	modelctl fault read ssd0 ${AT[journal]}
	assert_clean
	# shellcheck disable=SC2086
	modelctl fault read ssd1 ${AT[journal]}
	refused 'journal at [0-9]+: the place of record [0-9]+ cannot be read' ripplectl check "${MEMBERS[@]}"
}

labels()
{
	local copy

	load 0
	for copy in 0 1; do
		# shellcheck disable=SC2086
		modelctl flip "${NAME[${OWN_DISKS[copy]}]}" ${AT[label$copy]}
	done
	trace_start
	salvage
	trace_stop
	for copy in 0 1; do
		field offset "${AT[label$copy]}"
		assert_match "$(trace_show "${OWN_DISKS[copy]}" | awk '/WRITE|FLUSH/ { printf "%s %s ", $3, $4 }')" \
			"^WRITE $((REPLY / 512)) FLUSH"
	done
	assert_clean
}

# A sealed bank, and some rows of the next.
create 2 4 width=2,k=12
survey
book init --size=$((BANDS * ROWS * CHUNK / KiB + 512))K
book fill
put drain 1
note_frontier
assert "SHADOW == 1 && FIRST == 0 && ROW > 2"
stop
modelctl snapshot 1
modelctl blank 'ssd*'
save 0
modelctl restore 1
"$1"
