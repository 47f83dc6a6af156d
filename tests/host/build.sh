# SPDX-License-Identifier: GPL-2.0
#
# The build names the cause and the fix of what stops it, catches a wrong
# layout, and installs what it should.
. tests/host-lib.sh

release=$(tools/kernels | tail -n 1)
kdir=/lib/modules/$release/build
module=(/lib/modules/"$release"/kernel/drivers/md/md-mod.ko*)

without_pahole()
{
	mkdir "$T/bin"
	ln -s /usr/bin/* "$T/bin/"
	rm "$T/bin/pdwtags"
	PATH=$T/bin tools/md-header "$kdir"
}

# A build directory that has md's own header, as a full source tree does.
with_md_h()
{
	mkdir -p "$T/tree/drivers/md"
	ln -s "$kdir"/{Makefile,.config,include} "$T/tree/"
	echo 'void __md_wakeup_thread(struct md_thread *thread);' > "$T/tree/drivers/md/md.h"
	tools/md-header "$T/tree" > "$T/header"
	grep -q "#include \"$T/tree/drivers/md/md.h\"" "$T/header"
	grep -q HAVE_RCU_WAKEUP_THREAD "$T/header"
	not grep -q HAVE_RESYNC_OFFSET "$T/header"
}

with_wrong_layout()
{
	mkdir "$T/wrong"
	sed '/^struct mddev {/a long extra;' "build/$release/drivers/md/ripple/md-types.h" > "$T/wrong/m.c"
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

check 'build: unsupported kernel' refused 'not supported.*6\.1 6\.12' make modules KVER=5.10.0-1-amd64
check 'build: missing headers' refused 'linux-headers-6.1.0-0-none' make modules KVER=6.1.0-0-none
check 'build: missing image' refused "linux-image-" env KERNEL_IMAGE="$T/none" tools/md-header "$kdir"
check 'build: not an image' refused 'neither an ELF' env KERNEL_IMAGE=Makefile tools/md-header "$kdir"
check 'build: missing BTF' refused 'has no BTF.*CONFIG_DEBUG_INFO_BTF' \
	env MD_MODULE=/bin/true tools/md-header "$kdir"
check 'build: BTF without md' refused 'lacks register_md_personality' \
	env MD_MODULE="${module[0]/md-mod/dm-zero}" tools/md-header "$kdir"
check 'build: missing pahole' refused 'apt-get install pahole' without_pahole
check 'build: md.h is used where there is one' with_md_h
check 'build: a wrong layout does not compile' refused 'static assertion failed' with_wrong_layout
check 'build: make install' installs
finish
