# SPDX-License-Identifier: GPL-2.0
#
# Members may be partitions of unequal size, and the array stays inside them.
#
# disks: ssd=2x144M hdd=4x80M
. tests/vm/lib.sh

random_file "$T/guard" $MiB
extra=0
for disk in "${SSDS[@]}" "${DISKS[@]}"; do
	mib=$(($(blockdev --getsize64 "$disk") / MiB - 16 + extra++))
	printf ',1M\n,%dM\n,1M\n' $mib | sfdisk --quiet --no-tell-kernel "$disk"
	blockdev --rereadpt "$disk"
	cp "$T/guard" "${disk}1"
	cp "$T/guard" "${disk}3"
	MEMBERS+=("${disk}2")
done

create_on_members
exercise 16M
book fill
book run --seed=2 --bytes=32M --mix=stream
stop
assemble_without "${MEMBERS[2]}" --readonly
book verify
stop

for disk in "${SSDS[@]}" "${DISKS[@]}"; do
	cmp "$T/guard" "${disk}1"
	cmp "$T/guard" "${disk}3"
done
