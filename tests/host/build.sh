# SPDX-License-Identifier: GPL-2.0
#
# The build names the cause and the fix of what stops it, catches a wrong
# layout, and installs what it should.
. tests/host-lib.sh

release=$(tools/kernels | tail -n 1)
root=$(tools/kernels root "$release")
kdir=$root/lib/modules/$release/build
header=build/$release/drivers/md/ripple/md-types.h
module=("$root/lib/modules/$release"/kernel/drivers/md/md-mod.ko*)
tmp=$T
. tools/kernel-image.sh

without_pahole()
{
	mkdir "$T/bin"
	ln -s /usr/bin/* "$T/bin/"
	rm "$T/bin/pdwtags"
	PATH=$T/bin tools/md-header "$kdir"
}

# altered_tree SED_SCRIPT: a build directory with an md.h, as a full source tree has.
altered_tree()
{
	rm -rf "$T/tree"
	mkdir -p "$T/tree/drivers/md"
	cp "$kdir"/{Makefile,.config} "$T/tree/"
	ln -s "$kdir/include" "$T/tree/"
	sed "/^#/d; $1" "$header" > "$T/tree/drivers/md/md.h"
}

with_md_h()
{
	altered_tree 's|sector_t *resync_offset;|sector_t recovery_cp; /* later: sector_t resync_offset; */|'
	tools/md-header "$T/tree" > "$T/header"
	grep -q "#include \"$T/tree/drivers/md/md.h\"" "$T/header"
	grep -q HAVE_RCU_WAKEUP_THREAD "$T/header"
	not grep -q HAVE_RESYNC_OFFSET "$T/header"
}

with_other_md()
{
	altered_tree 's/md_account_bio/md_count_bio/; s/ saved_raid_disk;/ old_slot;/'
	tools/md-header "$T/tree"
}

# with_option OPTION
with_option()
{
	altered_tree ''
	echo "$1" >> "$T/tree/.config"
	make modules KVER="$release" KDIR="$T/tree" MODDIR="$T/out"
}

le32()
{
	perl -e 'print pack("V*", @ARGV)' "$@"
}

# unpacks COMPRESSOR...: a module, and the kernel images of x86 and arm64.
unpacks()
{
	local size

	"$@" < /bin/true > "$T/packed"
	unpack "$T/packed" | cmp - /bin/true

	size=$(stat -c %s "$T/packed")
	[ "$1" = gzip ] || size=$((size + 4))
	head -c 1024 /dev/zero > "$T/image"
	printf '\1' | dd of="$T/image" bs=1 seek=497 conv=notrunc
	printf HdrS | dd of="$T/image" bs=1 seek=514 conv=notrunc
	le32 0 "$size" | dd of="$T/image" bs=1 seek=584 conv=notrunc
	cat "$T/packed" /bin/true >> "$T/image"
	unpack "$T/image" | cmp - /bin/true

	{ head -c 56 /bin/true | tr -c '\0' x; printf ARMd; } > "$T/Image"
	"$@" < "$T/Image" > "$T/packed"
	{ printf 'MZ\0\0zimg'; le32 16 "$(stat -c %s "$T/packed")"; cat "$T/packed" /bin/true; } > "$T/image"
	unpack "$T/image" | cmp - "$T/Image"
}

with_wrong_layout()
{
	mkdir "$T/wrong"
	sed '/^struct mddev {/a long extra;' "$header" > "$T/wrong/m.c"
	echo 'obj-m += m.o' > "$T/wrong/Kbuild"
	make -C "$kdir" M="$T/wrong" m.o
}

installs()
{
	local file

	make install KVER="$release" DESTDIR="$T/root"
	for file in ripple-raid.ko ripple-spindown.ko; do
		[[ $(modinfo -F vermagic "$T/root/lib/modules/$release/updates/$file") = "$release "* ]]
	done
	for file in mdadm ripplectl; do
		"$(find "$T/root" -path "*/sbin/$file")" --version
	done
}

check 'build: an md that differs' refused 'lacks.*md_account_bio.*saved_raid_disk in struct md_rdev' with_other_md
check 'build: pages of 16 KiB' refused 'pages of 16 KiB.*4 KiB block' with_option CONFIG_ARM64_16K_PAGES=y
check 'build: pages of 64 KiB' refused 'pages of 64 KiB.*4 KiB block' with_option CONFIG_PAGE_SIZE_64KB=y
for packer in gzip bzip2 xz 'xz --format=lzma' lzop 'lz4 -l' zstd; do
	# shellcheck disable=SC2086 # with its options
	check "build: packed with $packer" unpacks $packer
done
check 'build: missing headers' refused 'linux-headers-6.1.0-0-none' make modules KVER=6.1.0-0-none
check 'build: missing image' refused "linux-image-" env KERNEL_IMAGE="$T/none" tools/md-header "$kdir"
check 'build: not an image' refused 'neither an ELF' env KERNEL_IMAGE=Makefile tools/md-header "$kdir"
check 'build: missing BTF' refused 'has no BTF.*CONFIG_DEBUG_INFO_BTF' \
	env MD_MODULE=/bin/true tools/md-header "$kdir"
check 'build: BTF without md' refused 'lacks.*register_md_personality' \
	env MD_MODULE="${module[0]/md-mod/dm-zero}" tools/md-header "$kdir"
check 'build: missing pahole' refused 'apt-get install pahole' without_pahole
check 'build: md.h is used where there is one' with_md_h
check 'build: a wrong layout does not compile' refused 'static assertion failed' with_wrong_layout
check 'build: make install' installs
finish
