# SPDX-License-Identifier: GPL-2.0
#
# Check and salvage on bands of more than one segment, with more than one region
# and more of the map than salvage caches.
#
# disks: ssd=1x1G hdd=3x20G
# soak: only
# timeout: 1800
. tests/vm/lib.sh
. tests/vm/offline-lib.sh

create 1 3 width=1,k=25
survey
assert "ROWS > 4200 && ROWS < 4400"
random_file "$T/far" 1M
# In the second region; on a page that evicts the first; and at the end.
places=($((12 * GiB)) $((1024 * 341 * CHUNK)) $(($(array_bytes) - MiB)))
for at in $((13 * GiB)) "${places[@]}"; do
	put_data "$T/far" "$at"
done
put drain 1
blkdiscard --force --offset $((13 * GiB)) --length 1M "$MD"

# Into the first band's second segment, into the next group, and into the next bank.
book init --size=16M
for fills in 16 1 18; do
	while ((fills--)); do
		book fill
		put drain 1
	done
	note_frontier
	say "bank $SHADOW, group at $FIRST, row $ROW"
	assert "SHADOW > 0 || FIRST > 0 || ROW > 4096"
	stop
	lose_ssds_and_salvage
	book verify
	assert_zeros $((13 * GiB)) $MiB
	for at in "${places[@]}"; do
		assert_data "$T/far" "$at"
	done
done
assert "SHADOW == 1 && FIRST == 0 && ROW < 4096"

say 'check reads only the summaries of a sealed segment without live data'
stop
rows=$(ripplectl check --json "${MEMBERS[@]}" | jq .rows_checked)
assert "$rows <= 4096 + 1 + ROW"
