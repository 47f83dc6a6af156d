# SPDX-License-Identifier: GPL-2.0
#
# Without udev and without I/O, a disk that is unplugged is noticed all the same.
. tests/vm/lib.sh

create 2 4
echo 1 > "/sys/block/${DISKS[3]##*/}/device/delete"
wait_for 30 grep -qx 1 $SYS/degraded
refused 'degraded.*has no working disk' ripplectl status
