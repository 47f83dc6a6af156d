# SPDX-License-Identifier: GPL-2.0
#
# Makes the image that tests/vm/cases/device/compat.sh opens. A later format gets an
# image of its own, beside the old ones.
#
#   tests/vm/run "$PWD/tests/compat/generate.sh"
#   cp build/results/*/generate/format-1.tar.zst tests/compat/
#
# The archive holds the members (slot0 to slot6), the array's contents, and
# those as of the last drain. Both come from making the same writes to a file.
#
# backend: model
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/compat/lib.sh

create 2 5 parity=2,width=2,k=2,format=1 --size=12M
truncate -s "$(array_bytes)" "$T/contents"

# The log: sealed banks, dead copies, interim summaries and a zero map.
put idle_timeout 777
write 1 0 1536
put drain 1
zero 64 128
write 2 512 256
write 3 3000 40
put drain 1
cp --sparse=always "$T/contents" "$T/drained"
pin_range $((2 * MiB)) $((2 * MiB)) $((256 * KiB))
wait_for 20 heads_are_copied

# Stopping folds the journal into the table. What follows ends in a power cut,
# and so stays in the journal and the stage.
reassemble
write 4 5 3
write 5 4000 16
sync "$MD"
zero 1024 32
zero 1301 2
sync "$MD"
modelctl cut
power_cycle

for slot in "${!MEMBERS[@]}"; do
	size=$(blockdev --getsize64 "${MEMBERS[slot]}")
	((slot < 2)) || size=$((13 * MiB))
	dd if="${MEMBERS[slot]}" of="$T/slot$slot" bs=64k count="$size" iflag=direct,count_bytes \
		conv=sparse status=none
done
tar -C "$T" --sparse --owner=0 --group=0 -cf - slot{0..6} contents drained |
	zstd -12 > "$RESULTS/format-1.tar.zst"
