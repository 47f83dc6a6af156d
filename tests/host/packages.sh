# SPDX-License-Identifier: GPL-2.0
#
# The Debian packages as files. `make soak` also installs them: see tests/vm/debian.
# shellcheck disable=SC2317 # the tests are called through check()
. tests/host-lib.sh

VERSION=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)
ROOT=$T/root

contents()
{
	local deb

	for deb in build/ripple-raid-{dkms,tools}_"$VERSION"_*.deb; do
		dpkg-deb -x "$deb" "$ROOT"
	done
	"$ROOT/sbin/ripplectl" --version | grep -F "$VERSION"
	"$ROOT/sbin/mdadm" --version 2>&1 | grep ripple
	diff -r drivers "$ROOT/usr/src/ripple-raid-$VERSION/drivers"
	ls "$ROOT"/usr/share/{man/man4/ripple.4.gz,man/man8/ripplectl.8.gz,doc/ripple-raid-tools/admin-guide.md}
	# Nothing may lead back to the checkout.
	not grep -rlF "$PWD" "$ROOT"
	[ -z "$(find "$ROOT" -type l)" ]
}

# autoinstalls RELEASE: what dkms.conf tells DKMS about that kernel.
autoinstalls()
{
	mkdir -p "$T/dkms/ripple-raid/$VERSION"
	ln -sfn "$PWD" "$T/dkms/ripple-raid/$VERSION/source"
	# As DKMS reads it: from a function that has another kernelver.
	dkms_tree=$T/dkms kernelver=$1 bash -c 'source_conf() { . ./dkms.conf; }
		read_conf() { local kernelver=other; source_conf; }
		read_conf; [ "$AUTOINSTALL" = yes ]'
}

unusable_kernels()
{
	autoinstalls "$(tools/kernels default)"
	not autoinstalls 5.10.0-1-amd64
	refused 'apt-get install linux-headers-6.1.0-0-amd64' tools/kernels ready 6.1.0-0-amd64
}

check 'packages: make deb' make deb
check 'packages: lintian' lintian --fail-on error,warning build/ripple-raid-*.deb
check 'packages: contents' contents
check 'packages: unusable kernels are passed over, with the cause' unusable_kernels
if [ -n "${SOAK:-}" ]; then
	tests/vm/debian/run || failures=$((failures + 1))
fi
finish
