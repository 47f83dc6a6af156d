# SPDX-License-Identifier: GPL-2.0
#
# What the make targets ask of a made-up apt. tests/vm/debian has them ask the real one.
# shellcheck disable=SC2317 # the tests are called through check()
. tests/host-lib.sh

# machine [STATE_AND_PACKAGE...]: apt notes its arguments, and which update-initramfs
# the packages' scripts would run.
machine()
{
	rm -rf "${T:?}/bin" "$T/asked" "$T/initramfs"
	mkdir "$T/bin"
	printf '%s\n' "$@" > "$T/states"
	echo "cat $T/states" > "$T/bin/dpkg-query"
	echo 'exec "$@"' > "$T/bin/sudo"
	cat > "$T/bin/apt-get" <<-END
		for word; do
			echo "\$word" >> $T/asked
			case \$word in
			DPkg::Path=*) readlink "\$(PATH=\${word#*=} command -v update-initramfs)" > $T/initramfs ;;
			esac
		done
	END
	sed -i '1i #!/bin/sh' "$T"/bin/*
	chmod +x "$T"/bin/*
	PATH=$T/bin:$PATH
}

deb_needs_little()
{
	machine 'installed patch'
	make deps FOR=deb
	grep -x -e debhelper "$T/asked"
	not grep -E '^(patch|linux|qemu|dkms|busybox|fio|lvm2|clang|lintian)' "$T/asked"
	make -n deb | grep -x 'tools/deps.sh.*' | diff - <(echo tools/deps.sh deb)
}

no_kernel()
{
	machine
	make deps FOR=soak
	grep -x qemu-system-x86 "$T/asked"
	grep -x -e --no-remove "$T/asked"
	not grep -E '^(linux-(image|headers)|.*initramfs|dracut|grub)' "$T/asked"
}

nothing_missing()
{
	local states

	mapfile -t states < <(tools/deps.sh --list build | awk '$1 != "and" { print "installed other " $1 }')
	machine "${states[@]}"
	make deps FOR=build
	[ ! -e "$T/asked" ]
}

spares_initramfs()
{
	machine
	make deps
	grep -x /bin/true "$T/initramfs"
	machine 'half-configured linux-image-6.1.0-9-amd64'
	make deps
	[ ! -e "$T/initramfs" ]
}

without_apt()
{
	mkdir "$T/plain"
	ln -s /usr/bin/{awk,bash,dirname,expand,sed} "$T/plain"
	refused 'no apt here.*json-c, with its headers.*dwarves' env PATH="$T/plain" tools/deps.sh
}

check 'deps: make deb needs no kernel, emulator or test tool' deb_needs_little
check 'deps: no job installs a kernel or removes a package' no_kernel
check 'deps: apt is not run if nothing is missing' nothing_missing
check 'deps: the initramfs is left alone, unless a kernel waits for one' spares_initramfs
check 'deps: without apt, the packages are named' without_apt
check 'deps: make names them too' refused 'json-c, with its headers' env PKG_CONFIG_LIBDIR=/none make tools
check 'deps: an unknown job' refused 'usage.*build \| deb' make deps FOR=all
finish
