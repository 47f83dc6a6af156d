# SPDX-License-Identifier: GPL-2.0
#
# When the module is missing, or refused as under Secure Boot, mdadm gives the
# cause and the cure, and writes nothing. When it is installed, mdadm loads it.
#
# Enforcing signatures lasts until the guest ends, so this gets one of its own.
# append: ripple_test=signed-modules-only
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

INSTALLED=$T/root/lib/modules/$KVER
SIGNED_ONLY=/sys/module/module/parameters/sig_enforce

all_refused()
{
	refused "$1" mdadm --create "$MD" --run --level=ripple --raid-devices=4 "${MEMBERS[@]}"
	refused "$1" mdadm --assemble "$MD" --force "${MEMBERS[@]}"
	refused "$1" mdadm --incremental "${MEMBERS[0]}"
}

# A module tree with only ours, for depmod of the real one takes minutes here.
install_modules()
{
	mkdir -p "$INSTALLED" /run/modprobe.d
	cp "$BUILD/$KVER"/drivers/md/*/*.ko "$INSTALLED"
	depmod -b "$T/root" "$KVER" 2> /dev/null
	echo "install ripple-raid modprobe -d $T/root --ignore-install ripple-raid" \
		> /run/modprobe.d/ripple-test.conf
}
trap 'rm -f /run/modprobe.d/ripple-test.conf' EXIT

create 1 3
stop
unload_ripple
watch "${MEMBERS[@]}"
all_refused "not installed for kernel ${KVER%%+*}.*dkms autoinstall"
assert_untouched

install_modules
mdadm --assemble "$MD" "${MEMBERS[@]}"
assert_members UUUU
stop
unload_ripple

if [ ! -e $SIGNED_ONLY ]; then
	say 'this kernel cannot check signatures'
	exit 0
fi
echo 1 > $SIGNED_ONLY
watch "${MEMBERS[@]}"
all_refused 'Secure Boot.*mokutil --import'
assert_untouched
