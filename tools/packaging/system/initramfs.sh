# SPDX-License-Identifier: GPL-2.0

# refresh_initramfs [RELEASE]: make that kernel's initramfs again, or every one's,
# with the tool that this system uses.
refresh_initramfs()
{
	if command -v update-initramfs > /dev/null; then
		update-initramfs -u -k "${1:-all}"
	elif command -v dracut > /dev/null; then
		for image in /boot/initrd.img-*; do
			version=${image#/boot/initrd.img-}
			if [ "$version" = "${1:-$version}" ] && [ -e "/boot/vmlinuz-$version" ]; then
				echo "dracut: Generating $image"
				dracut --quiet --force "$image" "$version"
			fi
		done
	fi
}
