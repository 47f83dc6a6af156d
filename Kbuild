# SPDX-License-Identifier: GPL-2.0

ripple-version := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' $(src)/dkms.conf)
subdir-ccflags-y += -DRIPPLE_VERSION='"$(ripple-version)"'

obj-m += $(sort $(dir $(patsubst $(src)/%,%,$(wildcard $(src)/drivers/md/*/Kbuild))))
