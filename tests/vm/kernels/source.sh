# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
#
# Small kernels from Debian's source. The caller sets TREE, in which to build,
# and CONFIG, a file of what to add to tinyconfig.

SOURCE=/usr/src/linux-source-6.12.tar.xz

kernel_make()
{
	env -u MAKEFLAGS make -s -C "$TREE" -j"${JOBS:-$(nproc)}" "$@"
}

unpack_source()
{
	rm -rf "$TREE"
	mkdir -p "$TREE"
	tar -C "$TREE" --strip-components=1 -xf $SOURCE
	cksum < $SOURCE > "$TREE/.source"
}

# Kconfig drops in silence an option whose dependencies are not met.
configure()
{
	local dropped

	kernel_make tinyconfig > /dev/null
	(cd "$TREE" && scripts/kconfig/merge_config.sh -m .config "$CONFIG" > /dev/null)
	kernel_make olddefconfig
	if dropped=$(grep '^CONFIG' "$CONFIG" | grep -vxFf "$TREE/.config"); then
		printf 'The kernel did not take these options:\n%s\n' "$dropped" >&2
		exit 1
	fi
}

# build_kernel ROOT: unless it is up to date; its modules go under ROOT.
build_kernel()
{
	cksum < $SOURCE | cmp -s - "$TREE/.source" || unpack_source
	! cmp -s "$CONFIG" "$TREE/.built" || return 0
	echo "Building Linux in $TREE"
	configure
	kernel_make bzImage modules
	kernel_make modules_install INSTALL_MOD_PATH="$1"
	cp "$CONFIG" "$TREE/.built"
}
