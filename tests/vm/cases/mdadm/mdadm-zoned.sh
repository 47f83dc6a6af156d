# SPDX-License-Identifier: GPL-2.0
#
# A host-managed zoned device takes writes only in order, so it is refused by name.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

ZONED=/dev/nullb0

# The first zones take any write, so a superblock and labels would succeed.
modprobe null_blk nr_devices=1 gb=1 memory_backed=1 zoned=1 zone_size=4 zone_nr_conv=2
trap 'mdadm --stop --scan --quiet; rmmod null_blk' EXIT
assert_eq "$(< /sys/block/nullb0/queue/zoned)" host-managed 'the model'
set_rotational $ZONED 1

MEMBERS=("${SSDS[0]}" "${DISKS[@]:0:2}" "$ZONED")
watch "${MEMBERS[@]}"
refused "$ZONED is a host-managed zoned device" create_on_members
refused "$ZONED is a host-managed zoned device" create_on_members ssds=1 --force
assert_untouched

create 1 3
watch $ZONED
refused "$ZONED is a host-managed zoned device" manage --add $ZONED
assert_untouched
