# SPDX-License-Identifier: GPL-2.0
#
# The packages on a Debian 12 server, from `make deb` to purge.
# shellcheck disable=SC2034 # run reads STEPS
STEPS=(packages install create reboot gluster pulled locked_down upgrade upgraded replaced unusable
	purge without_apt)

step_packages()
{
	new_server bookworm
	make_deb
}

step_install()
{
	install_debs
	in_root dkms status | grep "$(release 6.1.).*installed"
	in_initramfs 6.1. ripple-spindown.ko
}

step_create()
{
	create 6.1. stock_levels,create
}

step_reboot()
{
	boot 6.1. early,reboot
}

step_gluster()
{
	in_root apt-get -qy install glusterfs-server attr iproute2
	boot 6.1. gluster
}

step_pulled()
{
	ABSENT=17 boot 6.1. pulled
}

# Lockdown is what Secure Boot turns on. Then the module is missing altogether.
step_locked_down()
{
	cksum "${MEMBERS[@]/#/$WORK/disks/}" > "$T/before"
	boot 6.1. locked_down lockdown=integrity
	cksum "${MEMBERS[@]/#/$WORK/disks/}" | diff "$T/before" -
}

# The headers come first and alone, as those of 6.1 may.
step_upgrade()
{
	local release

	release=$(newest_kernel '^6\.12\.')
	in_root sh -c "cd /tmp && apt-get -q download $(image_package "$release") \
		linux-headers-$release linux-headers-${release%-amd64}-common linux-kbuild-${release%-amd64}"
	in_root bash -c 'dpkg -i --force-depends /tmp/linux-{kbuild,headers}*.deb' 2>&1 | tee "$T/log"
	grep 'image of Linux 6.12.* is not installed yet' "$T/log"
	[ -z "$(in_root dpkg --audit)" ]
	in_root bash -c 'dpkg -i /tmp/linux-image*.deb'
	in_initramfs 6.12. ripple-raid.ko
}

step_upgraded()
{
	boot 6.12. files
	left_clean
}

# hooks DIRECTORY RELEASE: as a kernel's package runs them.
hooks()
{
	in_root env DPKG_MAINTSCRIPT_PACKAGE=linux run-parts --exit-on-error --regex=^dkms --arg="$2" "/etc/kernel/$1.d"
}

# A kernel changes under its name, and its headers are set up after its initramfs is made.
step_replaced()
{
	local release

	release=$(release 6.12.)
	hooks header_postinst "$release" 2>&1 | not grep Building
	echo >> "$ROOT/boot/vmlinuz-$release"
	hooks header_postinst "$release" 2>&1 | tee "$T/log"
	grep -z 'has changed.*Building module.*update-initramfs: Generating' "$T/log" > /dev/null
}

# hook_says RELEASE REGEX: that kernel's installation goes on, with a message.
hook_says()
{
	hooks postinst "$1" 2>&1 | tee "$T/log"
	grep -zE "$2.*will not start Ripple arrays" "$T/log" > /dev/null
}

step_unusable()
{
	local release=9.9.0-test headers=$ROOT/lib/modules/9.9.0-test/build

	touch "$ROOT/boot/vmlinuz-$release"
	hook_says $release "apt-get install linux-headers-$release"
	mkdir -p "$headers/include"
	touch "$headers"/{Makefile,Module.symvers}
	echo CONFIG_BLK_DEV_MD=m > "$headers/.config"
	hook_says $release 'has no BTF'
	# Only the build finds out about this one.
	echo CONFIG_DEBUG_INFO_BTF_MODULES=y >> "$headers/.config"
	hook_says $release 'is untested.*could not be built'
	rm -r "$ROOT"/{boot/vmlinuz-,lib/modules/}$release
}

step_purge()
{
	purge 6.1. 6.12.
}

# As on another distribution, which has neither apt nor dpkg, and gives mdadm's source as a tarball.
step_without_apt()
{
	local release

	release=$(release 6.1.)
	clone /root/plain
	mkdir -p "$ROOT"/root/{plain/build/mdadm-source,hidden}
	cp "$ROOT"/root/ripple/build/mdadm-source/mdadm_*.orig.tar.?z "$ROOT/root/plain/build/mdadm-source"
	mv "$ROOT"/usr/bin/{apt,dpkg}* "$ROOT/root/hidden"
	refused 'no apt here.*json-c, with its headers' in_root make -C /root/plain deps
	in_root dkms add /root/plain
	in_root dkms install "ripple-raid/$(project_version)" -k "$release"
	in_root modinfo -k "$release" md-level--77 | grep updates/dkms
	in_root make -C /root/plain KVER="$release"
	in_root make -C /root/plain KVER="$release" install
	mv "$ROOT"/root/hidden/* "$ROOT/usr/bin"
	in_root mdadm --version 2>&1 | grep ripple
	in_root update-initramfs -u -k "$release"
	in_initramfs 6.1. ripple-raid.ko
}
