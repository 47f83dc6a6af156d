# SPDX-License-Identifier: GPL-2.0
#
# Real bands hold many segments. Cleaning, scrub and rebuild cross from one to the next.
#
# disks: ssd=1x1280M hdd=4x1100M
# memory: 1536
# soak: only
# timeout: 1800
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

create 1 3 width=1,k=1
assert "$(get rows) > 4200"
book init
book fill
# Until cleaning has gone past the first segment of the source's bands.
for ((seed = 1; $(get log_copy_bytes) < 2 * 4200 * 64 * KiB; seed++)); do
	assert 'seed < 100' 'cleaning never got there'
	book run --seed=$seed --bytes=16M --mix=random=8,discard=1
	put drain 1
done
assert_scrub_clean
take_out "${DISKS[0]}"
manage --add "${DISKS[3]}"
wait_for 600 is_whole
MEMBERS[1]=${DISKS[3]}
stop
verify_without "${DISKS[1]}"
