#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Install those packages of packages.txt that are missing.
set -euo pipefail

die()
{
	printf 'ripple-raid: %s\n' "$@" >&2
	exit 1
}

# Names that installed packages have or provide.
installed()
{
	# shellcheck disable=SC2016 # dpkg-query's own variables
	dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides}\n' |
		sed -n 's/^installed //p' | tr -s ' ,' '\n' | sort -u
}

apt_get()
{
	"${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -y \
		-o DPkg::Lock::Timeout=300 -o Acquire::Retries=3 "$@"
}

tools=$(dirname "$0")
list=$tools/packages.txt
command -v apt-get > /dev/null ||
	die "this is not Debian." "Install the equivalents of the packages in $list."

have=$(installed)
mapfile -t missing < <(sed 's/[[:space:]]*#.*//; /^$/d' "$list" | sort -u | comm -23 - <(echo "$have"))
[ ${#missing[@]} -gt 0 ] || exit 0

sudo=()
if [ "$(id -u)" != 0 ]; then
	command -v sudo > /dev/null || die "packages are missing. As root, run 'make deps'."
	sudo=(sudo)
fi

# One unreachable source need not matter; the installation will tell.
apt_get update || echo "ripple-raid: some package lists could not be updated" >&2
echo "Installing: ${missing[*]}"
apt_get install --no-install-recommends "${missing[@]}" ||
	die "the packages could not be installed." \
	    "They need Debian 12 on amd64, with bookworm and bookworm-security in apt's sources."
