# SPDX-License-Identifier: GPL-2.0
#
# --size=max takes up the room of larger replacements once there are enough of
# them, and resize2fs gives it to a mounted ext4.
#
# backend: model
# disks: ssd=3x64M ssd=1x48M ssd=1x96M hdd=5x24M hdd=3x36M hdd=1x54M hdd=1x22M
. tests/vm/growth-lib.sh

mkdir "$T/mnt"
create 2 3 k=2
mkfs.ext4 -q -m 0 -O ^has_journal "$MD"
mount "$MD" "$T/mnt"
before=$(array_bytes)
random_file "$T/data" $((4 * MiB))
for ((files = 0; files < before / (4 * MiB) - 1; files++)); do
	cp "$T/data" "$T/mnt/$files"
done
sync -f "$T/mnt"

say 'one larger disk has nobody to keep its parity'
swap_in "${MEDIUM[0]}" 2
assert_match "$(mdadm --grow "$MD" --size=max 2>&1)" \
	"$MD stays at.*only 24 MiB of ${MEDIUM[0]} will be used; 12 MiB cannot be, until more disks"
assert_eq "$(array_bytes)" "$before" 'the size'

say 'all are larger, and so is an SSD'
swap_in "${MEDIUM[1]}" 3
swap_in "$LARGE" 4
swap_in "$LARGE_SSD" 0
assert_eq "$(array_bytes)" "$before" 'the size before --grow'
assert_match "$(mdadm --grow "$MD" --size=max 2>&1)" "$MD has grown from"
assert "$(array_bytes) > $before + 16 * MiB" 'the size'
assert_described

resize2fs "$MD"
for ((more = files + 4; files < more; files++)); do
	cp "$T/data" "$T/mnt/$files"
done
umount "$T/mnt"
put drain 1
assert_scrub_clean
stop

assemble_without "${MEDIUM[0]}" --readonly
e2fsck -fn "$MD"
mount -o ro "$MD" "$T/mnt"
assert "$(df -B1 --output=size "$T/mnt" | tail -n 1) > $before" 'the size of the file system'
while ((files--)); do
	cmp "$T/data" "$T/mnt/$files"
done
