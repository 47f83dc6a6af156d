# SPDX-License-Identifier: GPL-2.0
#
# mdadm's source may be a bare tarball, and one that cannot be patched is named.
. tests/host-lib.sh

unpack()
{
	tools/mdadm/unpack-source "$T/$1" "$T/tree"
}

# altered NAME FILE SED_SCRIPT: a directory with the tarball, changed so.
altered()
{
	mkdir -p "$T/$1/mdadm"
	tar -xf "$(find build/mdadm-source -name "mdadm*.tar.*" ! -name "*.debian.*" ! -name "*.asc")" \
		-C "$T/$1/mdadm" --strip-components=1
	sed -i "$3" "$T/$1/mdadm/$2"
	tar -czf "$T/$1/mdadm-0.tar.gz" -C "$T/$1" mdadm
}

bare_tarball()
{
	altered bare ReadMe.c ''
	unpack bare
	[ "$(< "$T/tree/.release")" = "$(make -s -C tools/mdadm version)" ]
	grep -q ripple_check_create "$T/tree/Create.c"
}

unknown_release()
{
	altered unknown ReadMe.c 's/^#define VERSION .*/#define VERSION "9.9"/'
	refused 'holds mdadm 9.9, but only 4.2 or 4.4' unpack unknown
	[ ! -e "$T/tree/.release" ]
}

changed_source()
{
	altered changed util.c 's/case LEVEL_MULTIPATH:/case -4:/'
	refused 'ripple.patch does not fit' unpack changed
	[ ! -e "$T/tree/.release" ]
}

check 'mdadm source: a bare tarball' bare_tarball
check 'mdadm source: an unknown release' unknown_release
check 'mdadm source: a changed one' changed_source
check 'mdadm source: none' refused 'must hold one source package' unpack none
finish
