#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# usage: deps.sh [--list] [build | deb | demo | test | soak]
#
# Install those packages of packages.txt that the job needs and the machine
# lacks, or only list what it needs. Nothing is removed, and /boot is left alone.
set -euo pipefail

declare -A SECTIONS=(
	[build]='tools|modules'
	[deb]='tools|deb'
	[demo]='tools|modules|demo'
	[test]='tools|modules|deb|demo|test'
	[soak]='tools|modules|deb|demo|test|soak'
)

die()
{
	printf 'ripple-raid: %s\n' "$@" >&2
	exit 1
}

# needed JOB: its lines of packages.txt.
needed()
{
	awk -v wanted="^.(${SECTIONS[$1]}).\$" '/^\[/ { on = $1 ~ wanted } on && /^[a-z]/' "$(dirname "$0")/packages.txt"
}

# list JOB
list()
{
	needed "$1" | expand | sed 's/^/    /'
	[ "$1" != build ] || echo "    and the kernel's headers; dkms, if that is to build the modules"
}

# A line for each package that dpkg knows: its state, its name, and what it provides.
states()
{
	# shellcheck disable=SC2016 # dpkg-query's own variables
	dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides}\n'
}

apt_get()
{
	"${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -y \
		-o DPkg::Lock::Timeout=300 -o Acquire::Retries=3 "$@"
}

# lvm2, xfsprogs and others ask for a new initramfs, but this machine has booted
# without them. So their scripts find programs that do nothing, unless dpkg has
# other work to finish, which may be a kernel.
spare_initramfs()
{
	local program

	[[ ! $'\n'$(states) =~ $'\n'(half-|unpacked|triggers-) ]] || return 0
	idle=$(mktemp -d)
	trap 'rm -r "$idle"' EXIT
	for program in update-initramfs update-tirfs dracut; do
		ln -s /bin/true "$idle/$program"
	done
	options+=(-o "DPkg::Path=$idle:/usr/sbin:/usr/bin:/sbin:/bin")
}

action=install
[ "${1:-}" != --list ] || { action=list; shift; }
job=${1:-test}
[[ $# -le 1 && -v SECTIONS[$job] ]] || die "usage: $0 [--list] [build | deb | demo | test | soak]"

if [ $action = list ]; then
	list "$job"
	exit
fi
command -v apt-get > /dev/null ||
	die "there is no apt here, so nothing was installed." \
	    "'make', 'make install' and DKMS need what Debian calls:"$'\n'"$(list build)" \
	    "'$0 --list $job' names all that this job needs."

mapfile -t missing < <(needed "$job" | cut -f1 | sort -u |
	comm -23 - <(states | sed -n 's/^installed //p' | tr -s ' ,' '\n' | sort -u))
[ ${#missing[@]} != 0 ] || exit 0

sudo=()
if [ "$(id -u)" != 0 ]; then
	command -v sudo > /dev/null || die "missing: ${missing[*]}." "As root, run 'make deps FOR=$job'."
	sudo=(sudo)
fi

# One unreachable source need not matter; the installation will tell.
apt_get update || echo "ripple-raid: some package lists could not be updated" >&2
options=(--no-install-recommends --no-remove)
spare_initramfs
echo "Installing: ${missing[*]}"
apt_get install "${options[@]}" "${missing[@]}" ||
	die "the packages could not be installed; apt says why above." "The names are those of Debian 12 and 13."
