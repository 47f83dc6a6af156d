# SPDX-License-Identifier: GPL-2.0
#
# A kernel is found in every state that Debian's archive passes through in an update.
. tests/host-lib.sh
. tools/kernel-image.sh
. tests/vm/kernels/apt.sh

apt_options=()
OLD=6.12.9+deb12-amd64
NEW=6.12.10+deb12-amd64

# archive NAME[:DEPENDENCY]...: apt knows these packages and no others.
archive()
{
	local package

	rm -rf "$T/apt"
	mkdir -p "$T"/apt/{archive,etc/apt/{apt.conf.d,preferences.d},var/{lib/apt/lists,cache/apt/archives}/partial}
	for package; do
		printf 'Package: %s\nVersion: 1\nArchitecture: all\nFilename: none\nSize: 1\n' "${package%:*}"
		[[ $package != *:* ]] || echo "Depends: ${package#*:}"
		echo
	done > "$T/apt/archive/Packages"
	echo "deb [trusted=yes] file:$T/apt/archive ./" > "$T/apt/etc/apt/sources.list"
	printf 'Dir "%s";\nDir::State::status "/dev/null";\n' "$T/apt" > "$T/apt/config"
	export APT_CONFIG=$T/apt/config
	apt-get update
}

# chooses IMAGE HEADERS PACKAGE...
chooses()
{
	archive "${@:3}"
	kernel_packages 6.12 amd64 | sort | diff - <(printf '%s\n' "linux-headers-$2" "linux-image-$1")
}

finds_none()
{
	archive "$@"
	refused 'no Linux 6.12 for amd64 with its headers' kernel_packages 6.12 amd64
}

built=("linux-headers-$NEW" "linux-image-$NEW-unsigned" linux-{image,headers}-6.12.11+deb12-cloud-amd64)

check 'kernel packages: a kernel that is not signed yet' chooses "$NEW-unsigned" $NEW "linux-image-$OLD" "${built[@]}"
check 'kernel packages: the newest, signed if it can be' \
	chooses $NEW $NEW linux-{image,headers}-$OLD "${built[@]}" "linux-image-$NEW"
check 'kernel packages: an older one while the newest is incomplete' \
	chooses $OLD $OLD linux-{image,headers}-$OLD "linux-headers-$NEW:gone" "linux-image-$NEW"
check 'kernel packages: none' finds_none "linux-image-$OLD" "linux-headers-$NEW"
finish
