# SPDX-License-Identifier: GPL-2.0
#
# A file system takes files, survives reassembly, compares equal and passes its fsck.
#
# variants: ext4 xfs nilfs2
. tests/vm/lib.sh

type=$1

check_filesystem()
{
	case $type in
	ext4) e2fsck -fn $MD ;;
	xfs) xfs_repair -n $MD ;;
	esac
}

# change DIRECTORY: what is done to the files is done to their reference too.
change()
{
	rm "$1"/small/a[a-m]* "$1/large/aa"
	mv "$1/medium" "$1/renamed"
	cat "$T/data" >> "$1/renamed/ab"
	dd if="$T/data" of="$1/large/ab" bs=1000 seek=77 count=300 conv=notrunc,fsync status=none
	truncate -s 12345 "$1/large/ac"
}

compare()
{
	umount "$T/mnt"
	reassemble
	check_filesystem
	mount -t "$type" $MD "$T/mnt"
	diff -r "$T/files" "$T/mnt/files"
}

mkdir -p "$T"/{mnt,files/{small,medium,large}}
random_file "$T/data" $((24 * MiB))
split -b 7000001 "$T/data" "$T/files/large/"
truncate -s $((4 * MiB)) "$T/data"
split -b 150001 "$T/data" "$T/files/medium/"
split -b 1501 <(head -c 300000 "$T/data") "$T/files/small/"

create 2 13
"mkfs.$type" -q $MD
mount -t "$type" $MD "$T/mnt"
cp -r "$T/files" "$T/mnt/"
compare

change "$T/files"
change "$T/mnt/files"
sync -f "$T/mnt"
# NILFS2 counts its discards in logical blocks where the block layer expects
# sectors. With 4096-byte blocks it discards its own live data; sectors.sh has 512.
[ "$type" = nilfs2 ] || fstrim "$T/mnt"
compare
