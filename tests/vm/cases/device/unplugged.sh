# SPDX-License-Identifier: GPL-2.0
#
# Without udev and without I/O, a disk that is unplugged is noticed all the same.
# And a member that is failed twice can still be removed.
. tests/vm/lib.sh

create 2 4 parity=2
mdadm --quiet "$MD" --fail "${DISKS[0]}"
wait_for 30 grep -qx none "$(member_dir "${DISKS[0]}")/slot"
wait_for 30 grep -qx idle $SYS/sync_action
echo faulty > "$(member_dir "${DISKS[0]}")/state"
assert_eq "$(< "$(member_dir "${DISKS[0]}")/state")" faulty 'its state'
wait_for 30 mdadm --quiet "$MD" --remove "${DISKS[0]}"

echo 1 > "/sys/block/${DISKS[3]##*/}/device/delete"
wait_for 30 grep -qx 2 $SYS/degraded
refused 'degraded.*has no working disk' ripplectl status
