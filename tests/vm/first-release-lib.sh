# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The release that defined format 1, for the tests that go back to it; after tests/vm/lib.sh.
#
#   FIRST_MDADM  the directory of its mdadm

FIRST_BUILD=$BUILD/first-release/build
FIRST_MDADM=$FIRST_BUILD/mdadm
[[ -e $FIRST_BUILD/$KVER/drivers/md/ripple/ripple-raid.ko && -x $FIRST_MDADM/mdadm ]] ||
	fail "the first release is not built; run tests/compat/build-first-release $KVER," \
		'which needs the history of the repository'

load_first_release()
{
	[ ! -e /sys/module/ripple_raid ] || unload_ripple
	BUILD=$FIRST_BUILD load_ripple
	assert_eq "$(< /sys/module/ripple_raid/version)" 0.1.0 'the version of the module'
}
