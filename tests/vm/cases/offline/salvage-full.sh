# SPDX-License-Identifier: GPL-2.0
#
# A full array gets room from discards, uses it, and then loses its SSDs. What
# salvage revives must still leave room to clean.
#
# backend: model
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/offline-lib.sh

create 1 5 width=1,k=1,reserve=0 --size=25M
survey
bank=$((BANDS * ROWS * CHUNK)) size=$(array_bytes)
dd if=/dev/zero bs=1M count="$size" iflag=count_bytes status=none | tr '\0' x > "$T/all"
put_data "$T/all" 0
put drain 1

say 'discard the first bank, and overwrite a little of each other one'
blkdiscard --force --length $bank "$MD"
for at in 1 2 3 4; do
	dd if="$T/all" of="$MD" bs=1M count=3 seek=$((at * bank)) oflag=direct,seek_bytes status=none
done
sync "$MD"
note_frontier
modelctl cut
power_cycle
modelctl snapshot 0
lose_ssds_and_salvage

book init --loose-discard
book fill
put drain 1
assert_eq "$(get state)" writable state
book verify
stop

say 'without its zero map there is no room, and salvage says so'
modelctl restore 0
blank "${OWN_SSDS[@]}"
for ((band = 0; band <= FIRST; band++)); do
	disk=$(band_disk "$SHADOW" $band)
	dd if="$disk" bs="$CHUNK" count="$ROWS" skip="${BANK_AT[SHADOW]}" iflag=direct,skip_bytes status=none |
		split -d -a 3 -b "$CHUNK" - "$T/row."
	# The first chunk that is neither data nor a summary.
	row=$(grep -aL -e xxxxxxxx -e ^RPPS "$T"/row.* | sed -n '1s/.*\.//p' || :)
	[ -z "$row" ] || scribble "$disk" "$(row_at "$SHADOW" $((10#$row)))"
done
refused 'zero map .* beyond recovery.*--allow-stale' salvage
refused 'No bank can be cleaned' salvage --allow-stale
assemble --readonly
assert_data "$T/all" 0
