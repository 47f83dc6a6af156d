# SPDX-License-Identifier: GPL-2.0
#
# The end of the log has no parity once the SSDs are gone. After a drain, rot
# there must not pass for a torn write and bring older versions back.
#
# backend: model
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/offline-lib.sh

create 2 5 width=2,k=4
survey
book init --size=512K
book fill
put drain 1
first_new=$(get frontier_row)
book fill
put drain 1
note_frontier
assert "FIRST == 0 && ROW > first_new + 4"
stop
modelctl blank 'ssd*'
save 0

say 'a rotten chunk gives an error'
scribble "$(band_disk "$SHADOW" 0)" "$(row_at "$SHADOW" $((first_new + 1)))"
salvage
assemble
assert_match "$(book verify --eio)" 'wrong=0 eio=[1-9]'
stop

for row in $((ROW - 1)) $((first_new + 4)); do
	say "a rotten summary in row $row costs nothing"
	load 0
	scribble "$(band_disk "$SHADOW" 1)" "$(row_at "$SHADOW" $row)"
	salvage
	assemble
	book verify
	stop
done

say 'with both rotten, the other band shows that they were committed'
load 0
for row in $((ROW - 2)) $((ROW - 1)); do
	scribble "$(band_disk "$SHADOW" 1)" "$(row_at "$SHADOW" $row)"
done
refused "row $((ROW - 2)) were committed.*--allow-stale" salvage

say 'read errors hide them on every band'
load 0
for band in 0 1; do
	modelctl fault medium "${NAME[$(band_disk "$SHADOW" $band)]}" \
		offset="$(row_at "$SHADOW" $((ROW - 2)))" length=$((2 * CHUNK))
done
refused 'cannot be read, and may be a later summary.*--allow-stale' salvage
