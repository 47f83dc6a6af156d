# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Debian systems to start from, kept under build/debian/ until this file changes.
# Each is an ext4 image, which is mounted for a chroot or given to a guest.

CACHE=$PWD/build/debian/cache
SERVER_PACKAGES=(systemd-sysv udev dbus initramfs-tools mdadm cron procps xfsprogs e2fsprogs
	grub2-common grub-pc-bin lvm2 make)

# in_root COMMAND...: in a chroot that sees none of this machine's devices.
in_root()
{
	# shellcheck disable=SC2016 # expanded by the inner shell
	unshare --mount --pid --fork sh -c 'mount -t proc proc "$0/proc" && exec chroot "$0" "$@"' "$ROOT" \
		env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin HOME=/root DEBIAN_FRONTEND=noninteractive \
		${http_proxy:+"http_proxy=$http_proxy"} ${VM_TIME_FACTOR:+"VM_TIME_FACTOR=$VM_TIME_FACTOR"} \
		eatmydata "$@"
}

# attach IMAGE: as $ROOT. Downloads are kept for the next run.
attach()
{
	mkdir -p "$ROOT" "$ROOT-downloads/partial"
	mount -o loop,noatime,nobarrier "$1" "$ROOT"
	mkdir -p "$ROOT/var/cache/apt/archives"
	mount --bind "$ROOT-downloads" "$ROOT/var/cache/apt/archives"
}

detach()
{
	! mountpoint -q "$ROOT" || umount --recursive "$ROOT"
}

# mirror REGEX: where this machine gets the Debian suite of such a name.
mirror()
{
	# shellcheck disable=SC2016 # apt's own variables
	apt-get indextargets --format '$(REPO_URI) $(CODENAME)' 'Origin: Debian' 'Identifier: Packages' |
		awk -v suite="$1" '$2 ~ suite && !found++ { print $1 } END { exit !found }'
}

# use_suite SUITE
use_suite()
{
	{
		echo "deb $(mirror '^[a-z]+$') $1 main"
		echo "deb $(mirror '^[a-z]+$') $1-updates main"
		mirror '-security$' | sed "s/.*/deb & $1-security main/"
	} > "$ROOT/etc/apt/sources.list"
	in_root apt-get -q update
}

# newest_kernel REGEX: the newest such release of which apt has both image and headers.
# The metapackages will not do: while a kernel waits for its signature, they ask for
# headers that are gone.
newest_kernel()
{
	in_root apt-cache pkgnames linux- |
		sed -En 's/^linux-(headers|image)-([0-9].*\..*\..*[0-9]-amd64)(-unsigned)?$/\2 \1/p' |
		sort -u | cut -d' ' -f1 | uniq -d | grep -E "$1" | sort -V | tail -n 1 | grep .
}

# image_package RELEASE
image_package()
{
	in_root apt-cache pkgnames "linux-image-$1" | grep -Ex "linux-image-.*amd64(-unsigned)?" | sort | sed -n 1p
}

# What debootstrap leaves.
make_minimal()
{
	truncate -s 16G "$image"
	mkfs.ext4 -q -O ^has_journal,^metadata_csum_seed "$image"
	mkdir -p "$ROOT"
	mount -o loop,nobarrier "$image" "$ROOT"
	eatmydata debootstrap --variant=minbase --include=eatmydata "$1" "$ROOT" "$(mirror '^[a-z]+$')"
	printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$ROOT/usr/sbin/policy-rc.d"
	apt-config dump Acquire | grep -E '::(Check-[A-Za-z-]+|Proxy) ' > "$ROOT/etc/apt/apt.conf.d/host" || true
	echo 'Acquire::Languages "none";' >> "$ROOT/etc/apt/apt.conf.d/host"
	use_suite "$1"
}

# A storage server before Ripple: systemd, udev, GRUB, stock mdadm and the release's own kernel.
make_server()
{
	local -A series=([bookworm]='^6\.1\.' [trixie]='^6\.12\.')
	local release

	copy_base minimal "$1" "$image"
	echo 'APT::Install-Recommends "false";' > "$ROOT/etc/apt/apt.conf.d/lean"
	# Few modules and a small initramfs are quick to handle, under emulation above all.
	printf 'path-exclude=*/lib/modules/*/kernel/%s/*\n' sound net \
		drivers/{comedi,gpu,hid,hwmon,iio,infiniband,input,media,net,platform,staging,usb} \
		> "$ROOT/etc/dpkg/dpkg.cfg.d/lean"
	mkdir -p "$ROOT"/{etc/initramfs-tools/conf.d,usr/share/initramfs-tools/modules.d}
	printf '%s\n' MODULES=list COMPRESS=gzip COMPRESSLEVEL=1 RESUME=none \
		> "$ROOT/etc/initramfs-tools/conf.d/guest"
	printf '%s\n' virtio_pci virtio_blk virtio_scsi sd_mod ext4 crc32c_generic \
		> "$ROOT/usr/share/initramfs-tools/modules.d/guest"

	in_root apt-get -q update
	release=$(newest_kernel "${series[$1]}")
	in_root apt-get -qy install "${SERVER_PACKAGES[@]}" "$(image_package "$release")" "linux-headers-$release"
}

# copy_base minimal|server SUITE IMAGE: make the image such a system, and attach it.
copy_base()
{
	local image=$CACHE/$1-$2.img sum

	detach
	mkdir -p "$CACHE"
	sum=$(cksum < "${BASH_SOURCE[0]}")
	if [ "$(cat "$image.sum" 2> /dev/null)" != "$sum" ]; then
		rm -f "$image" "$image.sum"
		"make_$1" "$2"
		detach
		echo "$sum" > "$image.sum"
	fi
	cp --sparse=always --reflink=auto "$image" "$3"
	attach "$3"
}
