# SPDX-License-Identifier: GPL-2.0
#
# The Debian packages as files. `make soak` also installs them: see tests/vm/debian.
# shellcheck disable=SC2317 # the tests are called through check()
. tests/host-lib.sh

VERSION=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)
ROOT=$T/root
PATH=$ROOT/sbin:$ROOT/usr/sbin:$PATH

contents()
{
	local deb

	for deb in build/ripple-raid-{dkms,tools}_"$VERSION"_*.deb; do
		dpkg-deb -x "$deb" "$ROOT"
	done
	ripplectl --version | grep -F "$VERSION"
	mdadm --version 2>&1 | grep ripple
	grep -x "Release $VERSION" NEWS
	diff -r drivers "$ROOT/usr/src/ripple-raid-$VERSION/drivers"
	ls "$ROOT"/usr/share/{man/man4/ripple.4.gz,man/man8/ripplectl.8.gz,doc/ripple-raid-tools/{admin-guide.md,NEWS*}}
	dpkg-deb --info build/ripple-raid-tools_"$VERSION"_*.deb postinst > "$T/postinst"
	grep "enable 'ripple-trim.timer'" "$T/postinst"
	not grep ripple-trim.service "$T/postinst"
	# Nothing may lead back to the checkout.
	not grep -rlF "$PWD" "$ROOT"
	[ -z "$(find "$ROOT" -type l)" ]
}

# autoinstalls RELEASE: what dkms.conf tells DKMS about that kernel, if only "usable" is.
autoinstalls()
{
	# shellcheck disable=SC2016 # for that script
	printf '#!/bin/sh\n[ "$*" = "ready usable" ]\n' |
		install -D /dev/stdin "$T/dkms/ripple-raid/$VERSION/source/tools/kernels"
	# As DKMS reads it: from a function that has another kernelver.
	dkms_tree=$T/dkms kernelver=$1 bash -c 'source_conf() { . ./dkms.conf; }
		read_conf() { local kernelver=other; source_conf; }
		read_conf; [ "$AUTOINSTALL" = yes ]'
}

unusable_kernels()
{
	autoinstalls usable
	not autoinstalls 5.10.0-1-amd64
	refused 'apt-get install linux-headers-6.1.0-0-amd64' tools/kernels ready 6.1.0-0-amd64
}

# doctor_says REGEX: about the initramfs of a made-up system with the packages' files.
doctor_says()
{
	RIPPLECTL_ROOT=$ROOT ripplectl doctor | grep -A 1 '^[a-z]* *initramfs' | grep -z "$1"
}

initramfs_tools()
{
	mkdir -p "$ROOT"/{boot,etc,proc/sys/kernel,usr/{bin,sbin,lib/dracut/modules.d/90mdraid}}
	echo 6.12.1 > "$ROOT/proc/sys/kernel/osrelease"
	touch "$ROOT"/{etc/mdadm.conf,usr/{bin/dracut,sbin/update-initramfs,share/initramfs-tools/hooks/mdadm}}
	touch -d yesterday "$ROOT/boot/initramfs-6.12.1.img"
	doctor_says 'older than /etc/mdadm.conf.*update-initramfs -u'
	rm "$ROOT/usr/sbin/update-initramfs"
	doctor_says 'older than /etc/mdadm.conf.*dracut --force'
	touch "$ROOT/boot/initramfs-6.12.1.img"
	doctor_says ^ok
	rm -r "$ROOT"/usr/lib/dracut/modules.d/*ripple*
	doctor_says 'mdadm but not the modules'
}

check 'packages: make deb' make deb
check 'packages: lintian' lintian --fail-on error,warning build/ripple-raid-*.deb
check 'packages: contents' contents
check 'packages: doctor knows initramfs-tools and dracut' initramfs_tools
check 'packages: unusable kernels are passed over, with the cause' unusable_kernels
if [ -n "${SOAK:-}" ]; then
	tests/vm/debian/run || failures=$((failures + 1))
fi
finish
