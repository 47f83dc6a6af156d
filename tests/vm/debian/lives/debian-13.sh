# SPDX-License-Identifier: GPL-2.0
#
# The packages on a Debian 13 server, with its own kernel and with the newest
# backport, under initramfs-tools and then under dracut.
# shellcheck disable=SC2034 # run reads STEPS
STEPS=(packages install create reboot grub backport backport_create backport_boots dracut
	dracut_boots dracut_by_hand dracut_assembles dracut_pulled purge)
OWN=6.12.
NEWEST=''

step_packages()
{
	new_server trixie
	make_deb
}

step_install()
{
	install_debs
	in_initramfs $OWN ripple-spindown.ko
}

step_create()
{
	create $OWN stock_levels,create
}

step_reboot()
{
	boot $OWN early,reboot
}

step_grub()
{
	boot $OWN grub
}

step_backport()
{
	local release

	echo "deb $(mirror '^[a-z]+$') trixie-backports main" >> "$ROOT/etc/apt/sources.list"
	in_root apt-get -q update
	release=$(newest_kernel .)
	[[ $release != $OWN* ]]
	in_root apt-get -qy -t trixie-backports install "$(image_package "$release")" "linux-headers-$release"
	in_initramfs "$NEWEST" ripple-raid.ko
}

step_backport_create()
{
	create "$NEWEST"
}

step_backport_boots()
{
	boot "$NEWEST" early,files
	left_clean
}

# The packages' own scripts must bring the modules into every kernel's initramfs.
step_dracut()
{
	mkdir -p "$ROOT/etc/dracut.conf.d"
	printf '%s\n' 'compress="gzip -1"' 'drivers="virtio_pci virtio_blk virtio_scsi sd_mod ext4 crc32c_generic"' \
		'omit_dracutmodules+=" kernel-modules-extra lvm i18n "' > "$ROOT/etc/dracut.conf.d/guest.conf"
	in_root apt-get -qy install dracut
	[ ! -e "$ROOT/usr/sbin/update-initramfs" ]
	in_root dpkg-reconfigure ripple-raid-tools
	in_initramfs $OWN dracut-lib
	in_initramfs $OWN etc/mdadm.conf
	in_initramfs $OWN ripple-spindown.ko
	in_initramfs "$NEWEST" ripple-spindown.ko
}

step_dracut_boots()
{
	boot "$NEWEST" files
	left_clean
}

# The command that doctor and the admin guide give must name the images as Debian does.
step_dracut_by_hand()
{
	rm "$ROOT"/boot/initrd.img-*
	in_root dracut --force --regenerate-all
	in_initramfs "$NEWEST" ripple-raid.ko
}

# dracut leaves arrays to the booted system unless it is told otherwise.
step_dracut_assembles()
{
	boot $OWN early,files rd.auto
	left_clean
}

step_dracut_pulled()
{
	ABSENT=17 boot "$NEWEST" pulled
}

step_purge()
{
	purge $OWN "$NEWEST"
}
