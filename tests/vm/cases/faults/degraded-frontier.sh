# SPDX-License-Identifier: GPL-2.0
#
# On 13 disks, data in a sealed bank and on both sides of the shadow bank's
# frontier is read back with each member left out.
#
# soak: only
# variants: dual
# soak-variants: disk single
# timeout: 600
. tests/vm/lib.sh

soil "${DISKS[@]:0:13}"
create 2 13 "pipeline=$1,width=3,k=1"

# A bank holds 12 of the 14 bands' worth of one disk. Stop in the second bank,
# halfway through its second group.
band=$(($(< $SYS/component_size) * KiB / 14))
book init --size=$(((12 * 2 + 9) * band / 2 / MiB))M
book fill
stop

verify_without_each "${MEMBERS[@]}"
