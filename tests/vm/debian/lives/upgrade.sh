# SPDX-License-Identifier: GPL-2.0
#
# A Debian 12 server goes from the packages of 0.1.0 to these while its array is
# written to, and then to Debian 13.
# shellcheck disable=SC2034 # run reads STEPS
STEPS=(packages install_old build_new initramfs running reboot debian_13 debian_13_boots purge)
OLD=05aaa01

step_packages()
{
	new_server bookworm
	make_deb
	# Its own `make deb` would install two kernels and the test tools.
	clone /root/old $OLD
	in_root apt-get -qy install pkg-config
	in_root make -C /root/old/tools/packaging
}

step_install_old()
{
	install_debs /root/old
	in_root ripplectl --version | grep -F 0.1.0
}

# DKMS compiles here, and so finds the modules built when dpkg calls it in the guest.
step_build_new()
{
	in_root sh -c 'dpkg-deb --fsys-tarfile /root/ripple/build/ripple-raid-dkms_*.deb | tar -x -C / ./usr/src'
	in_root dkms build "ripple-raid/$(project_version)" -k "$(release 6.1.)"
}

only_new()
{
	in_root dkms status | not grep -F 0.1.0
	[ ! -e "$ROOT/usr/src/ripple-raid-0.1.0" ]
	in_root unmkinitramfs "/boot/initrd.img-$(release 6.1.)" /tmp/initramfs
	# shellcheck disable=SC2016 # for the shell in the chroot
	in_root sh -c 'modinfo -F version $(find /tmp/initramfs -name ripple-raid.ko)' | grep -xF "$(project_version)"
	in_root cmp /sbin/mdadm /tmp/initramfs/sbin/mdadm
	rm -r "$ROOT/tmp/initramfs"
}

# On a copy, with the programs that the guest goes without.
step_initramfs()
{
	detach
	cp --sparse=always --reflink=auto "$IMAGE" "$WORK/copy.img"
	attach "$WORK/copy.img"
	install_debs
	only_new
	detach
	rm "$WORK/copy.img"
	attach "$IMAGE"
}

step_running()
{
	blank_disks
	boot 6.1. create,upgrade
	left_clean
	in_root depmod "$(release 6.1.)"
	in_root update-initramfs -u
	only_new
}

step_reboot()
{
	boot 6.1. files
}

# As the admin guide has it. mdadm moves to /usr/sbin on the way.
step_debian_13()
{
	in_root apt-mark hold ripple-raid-tools
	use_suite trixie
	in_root apt-get -qy -o Dpkg::Options::=--force-confold full-upgrade
	in_root mdadm --version 2>&1 | grep 'v4\.2.*ripple'
	in_root apt-mark unhold ripple-raid-tools
	in_root make -C /root/ripple clean deb
	install_debs
	in_root mdadm --version 2>&1 | grep 'v4\.4.*ripple'
}

step_debian_13_boots()
{
	boot 6.1. files
}

step_purge()
{
	purge 6.1.
}
