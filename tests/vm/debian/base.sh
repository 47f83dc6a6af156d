# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A Debian 12 system as a storage server has it before Ripple: systemd, udev,
# stock mdadm and Linux 6.1. What the test installs later lies in apt's cache,
# so that it needs no network. It is kept until this file changes.

BASE=$PWD/build/debian/base
BASE_PACKAGES=(systemd-sysv udev dbus initramfs-tools mdadm cron procps xfsprogs e2fsprogs
	glusterfs-server attr iproute2)
CACHED_PACKAGES=(dkms pahole binutils xz-utils zstd libjson-c5 libsmartcols1)

# inside ROOT COMMAND...: in a chroot that sees none of this machine's devices.
inside()
{
	# shellcheck disable=SC2016 # expanded by the inner shell
	unshare --mount --pid --fork sh -c 'mount -t proc proc "$0/proc" && exec chroot "$0" "$@"' "$1" \
		env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin DEBIAN_FRONTEND=noninteractive \
		${http_proxy:+"http_proxy=$http_proxy"} nice -n 5 eatmydata "${@:2}"
}

# This machine's own Debian sources, as "URI SUITE" lines.
debian_sources()
{
	# shellcheck disable=SC2016 # apt's own variables
	apt-get indextargets --format '$(REPO_URI) $(RELEASE)' 'Origin: Debian' 'Identifier: Packages' | sort -u
}

make_base()
{
	local sum old new

	sum=$(cksum < "${BASH_SOURCE[0]}")
	[ "$(cat "$BASE.sum" 2> /dev/null)" != "$sum" ] || return 0
	rm -rf "$BASE" "$BASE.sum"
	mkdir -p "$BASE"
	nice eatmydata debootstrap --variant=minbase --include=eatmydata bookworm "$BASE" \
		"$(debian_sources | awk '$2 == "bookworm" { print $1; exit }')"
	debian_sources | sed 's/.*/deb & main/' > "$BASE/etc/apt/sources.list"
	echo 'APT::Install-Recommends "false";' > "$BASE/etc/apt/apt.conf.d/lean"
	printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$BASE/usr/sbin/policy-rc.d"

	# A small initramfs is quick to make, and to unpack under emulation.
	mkdir -p "$BASE"/etc/initramfs-tools/conf.d "$BASE"/usr/share/initramfs-tools/modules.d
	printf '%s\n' MODULES=list COMPRESS=gzip COMPRESSLEVEL=1 RESUME=none \
		> "$BASE/etc/initramfs-tools/conf.d/guest"
	printf '%s\n' virtio_pci virtio_blk virtio_scsi sd_mod ext4 crc32c_generic \
		> "$BASE/usr/share/initramfs-tools/modules.d/guest"

	inside "$BASE" apt-get -q update
	install tools/kernel-packages "$BASE/tmp/"
	mapfile -t old < <(inside "$BASE" /tmp/kernel-packages 6.1)
	mapfile -t new < <(inside "$BASE" /tmp/kernel-packages 6.12)
	[[ ${#old[@]} != 0 && ${#new[@]} != 0 ]]
	inside "$BASE" apt-get -qy install "${BASE_PACKAGES[@]}" "${old[@]}"
	inside "$BASE" apt-get clean
	inside "$BASE" apt-get -qy install --download-only "${CACHED_PACKAGES[@]}" "${new[@]}"
	echo "$sum" > "$BASE.sum"
}
