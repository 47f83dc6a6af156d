# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the caller sets top
#
# Debian's packages of any suite and architecture, unpacked and not installed.
# apt keeps its state under build/ and asks this machine's own mirror, so this
# needs no root and changes nothing else.

KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

# This machine's Debian sources, as "SUITE URI" lines. Only lists that apt has
# fetched name their origin.
# shellcheck disable=SC2016 # apt's own variables
own_sources()
{
	local query=(env -u APT_CONFIG apt-get indextargets --format '$(RELEASE) $(REPO_URI)'
		'Identifier: Packages' 'Component: main')

	"${query[@]}" 'Origin: Debian' | grep . ||
		"${query[@]}" --no-release-info | grep -E '^(bookworm|trixie|(old)?stable)(-security)? .*debian'
}

# sources_for SUITE
sources_for()
{
	local base=${1%-backports} own main security

	own=$(own_sources) || die "apt's sources name no Debian mirror." "Add one, and run 'apt-get update'."
	main=$(awk '$1 !~ /-/ { print $2; exit }' <<< "$own")
	security=$(awk '$1 ~ /-security$/ { print $2; exit }' <<< "$own")
	echo "deb [signed-by=$KEYRING] $main $base main"
	if [ "$base" != "$1" ]; then
		echo "deb [signed-by=$KEYRING] $main $1 main"
	elif [ -n "$security" ]; then
		echo "deb [signed-by=$KEYRING] $security $base-security main"
	fi
}

# use_suite SUITE ARCHITECTURE: from now on apt sees that, and nothing installed.
use_suite()
{
	local state=$top/build/apt/$1-$2

	need apt-get apt
	mkdir -p "$state"/{lists/partial,none}
	sources_for "$1" > "$state/sources.list"
	cat > "$state/config" <<-END
		Dir::Etc::sourcelist "$state/sources.list";
		Dir::Etc::sourceparts "$state/none";
		Dir::Etc::preferences "$state/none/preferences";
		Dir::Etc::preferencesparts "$state/none";
		Dir::State::lists "$state/lists";
		Dir::State::status "/dev/null";
		Dir::Cache "$state";
		Dir::Cache::pkgcache "pkgcache.bin";
		APT::Architecture "$2";
		#clear APT::Architectures;
		APT::Architectures { "$2"; };
		APT::Default-Release "$([[ $1 != *-backports ]] || echo "$1")";
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		Acquire::Retries "3";
		#clear APT::Update;
	END
	# Unlike APT_CONFIG, this is read after the machine's settings, of which a proxy must stay.
	apt_options=(-c "$state/config")
	if [ -z "$(find "$state" -name updated -mmin -30)" ]; then
		apt-get "${apt_options[@]}" -qq update --error-on=any ||
			die "the package lists of Debian's $1 could not be fetched."
		touch "$state/updated"
	fi
}

# closure PACKAGE...: those and all that they depend on. Fails if any is missing.
closure()
{
	apt-get "${apt_options[@]}" --simulate --no-install-recommends -o APT::Cmd::Pattern-Only=true \
		install "$@" 2> /dev/null | awk '$1 == "Inst" { print $2 }' | grep .
}

# kernel_packages SERIES FLAVOUR: the image and headers of the newest release that has both.
# Debian signs a kernel some time after building it, and drops old headers first.
kernel_packages()
{
	local release image

	for release in $(apt-cache "${apt_options[@]}" pkgnames "linux-headers-$1." |
			 sed -En "s/^linux-headers-(.*[0-9]-$2)\$/\\1/p" | sort -rV); do
		for image in "linux-image-$release"{,-unsigned}; do
			closure "$image" "linux-headers-$release" |
				grep -E '^linux-(image|binary|modules|base|headers)-.*[0-9]' && return
		done
	done
	die "Debian's archive has no Linux $1 for $2 with its headers." \
	    "If a later series has replaced it, test that and name it in tools/kernels."
}

# unpack_packages ROOT PACKAGE...
unpack_packages()
{
	local root=$1 deb dir

	for dir in bin sbin lib lib64; do
		mkdir -p "$root/usr/$dir"
		ln -sfn "usr/$dir" "$root/$dir"
	done
	mkdir "$root/debs"
	(cd "$root/debs" && apt-get "${apt_options[@]}" -qq download "${@:2}") ||
		die "Debian's packages could not be downloaded."
	for deb in "$root"/debs/*.deb; do
		dpkg-deb --fsys-tarfile "$deb" |
			tar -x -C "$root" --keep-directory-symlink --no-same-owner \
				--exclude=./usr/share/{doc,man,locale} \
				--exclude='*/kernel/'{sound,drivers/{gpu,iio,infiniband,media,net,staging}}
	done
	rm -r "$root/debs"
}
