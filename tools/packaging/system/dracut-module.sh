#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Where dracut's initramfs can assemble arrays, it needs the modules too. Its
# mdraid module takes only those that came with the kernel.

# shellcheck disable=SC2154 # dracut sets kernel
installkernel()
{
	dracut_module_included mdraid || return 0
	if modinfo -k "$kernel" ripple-raid > /dev/null 2>&1; then
		hostonly='' instmods ripple-raid
	else
		dwarn "ripple-raid: no module for Linux $kernel yet; 'ripplectl doctor' says why."
	fi
}

# A generic initramfs would lack mdadm.conf, and so call md0 md127.
install()
{
	if dracut_module_included mdraid && [[ ${mdadmconf:-} != no && -f /etc/mdadm/mdadm.conf ]]; then
		inst_simple /etc/mdadm/mdadm.conf /etc/mdadm.conf
	fi
}
