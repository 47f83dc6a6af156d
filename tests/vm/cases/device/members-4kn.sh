# SPDX-License-Identifier: GPL-2.0
#
# Members may have 4096-byte logical blocks, all of them or only some.
#
# disks: ssd=1x128M hdd=2x64M block=4096 ssd=2x128M hdd=4x64M
# variants: all mixed
. tests/vm/lib.sh

if [ "$1" = all ]; then
	MEMBERS=("${SSDS[@]:1:2}" "${DISKS[@]:2:4}")
else
	MEMBERS=("${SSDS[@]:0:2}" "${DISKS[@]:0:4}")
fi
assert_eq "$(blockdev --getss "${MEMBERS[-1]}")" 4096 "the last member's block size"
create_on_members
exercise 48M
stop
assemble_without "${MEMBERS[-1]}" --readonly
book verify
