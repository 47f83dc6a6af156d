# SPDX-License-Identifier: GPL-2.0
#
# An array grows to 64 hard disks, and refuses one more.
#
# disks: ssd=2x128M hdd=65x64M
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

create 2 63 k=1,reserve=10
fill_some 1M
before=$(array_bytes)
mdadm --grow "$MD" --raid-devices=66 --add "${DISKS[63]}"
MEMBERS+=("${DISKS[63]}")
assert "$(array_bytes) > $before" 'the size'

reassemble --readonly
before=$(array_bytes)
mdadm --readwrite "$MD"
watch "${DISKS[@]:64}"
refused 'an array has at most 64 hard disks' mdadm --grow "$MD" --raid-devices=67 --add "${DISKS[64]}"
assert_untouched
assert_eq "$(array_bytes)" "$before" 'the size'
assert_members 'U{66}'
book verify
