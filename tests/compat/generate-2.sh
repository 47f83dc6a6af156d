# SPDX-License-Identifier: GPL-2.0
#
# Makes the image that tests/vm/cases/growth/compat-2.sh opens: four unequal disks,
# filled, and grown by two. It holds the same files as that of generate.sh.
#
#   tests/vm/run "$PWD/tests/compat/generate-2.sh"
#   cp build/results/*/generate-2/format-2.tar.zst tests/compat/
#
# backend: model
# disks: ssd=2x64M hdd=1x14M hdd=5x20M
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/compat/lib.sh

blocks()
{
	echo $(($(array_bytes) / 4096))
}

create 2 4 parity=2,width=2,k=1
put idle_timeout 777
old=$(blocks)
truncate -s "$(array_bytes)" "$T/contents"

# Sealed banks, dead copies, and a zero map from before the growth.
write 1 0 "$old"
put drain 1
zero 64 128
write 2 512 256
put drain 1

# More than the unwritten banks hold, so that sealed ones are reopened.
MEMBERS+=("${DISKS[@]:4:2}")
mdadm --grow "$MD" --raid-devices=8 --add "${DISKS[@]:4:2}"
truncate -s "$(array_bytes)" "$T/contents"
write 3 "$old" $((($(blocks) - old) * 3 / 4))
put drain 1
zero $((old + 32)) 64
write 4 2000 40
put drain 1
cp --sparse=always "$T/contents" "$T/drained"
say "banks: $(get bank_fill); the shadow is $(get shadow_bank), from band $(get group_first)"

# What follows ends in a power cut, and so stays in the journal and the stage.
reassemble
write 5 5 3
write 6 $(($(blocks) - 16)) 16
sync "$MD"
zero 1024 32
zero 1301 2
sync "$MD"
modelctl cut
power_cycle

for slot in "${!MEMBERS[@]}"; do
	dd if="${MEMBERS[slot]}" of="$T/slot$slot" bs=64k iflag=direct conv=sparse status=none
done
tar -C "$T" --sparse --owner=0 --group=0 -cf - slot{0..7} contents drained |
	zstd -12 > "$RESULTS/format-2.tar.zst"
