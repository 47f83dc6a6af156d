# SPDX-License-Identifier: GPL-2.0
#
#   all      the Debian packages, as $(BUILD)/*.deb
#   install  the set-up for assembly at boot and for the daily trim, under $(DESTDIR)
#
# dpkg wants debian/ at the top of the source, so the packages are built from a copy.

TOP := $(abspath ../..)
BUILD ?= $(TOP)/build
VERSION ?= $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' $(TOP)/dkms.conf)
TREE := $(BUILD)/deb/ripple-raid-$(VERSION)
SOURCES := $(wildcard $(addprefix $(TOP)/,Makefile Kbuild dkms.conf README.md NEWS Documentation drivers tools))

MAINTAINER := $(shell sed -n 's/^Maintainer: //p' debian/control)
SUITE = $(shell . /etc/os-release && echo $${VERSION_CODENAME:-unstable})
DATE := $(shell git log -1 --format=%cD 2> /dev/null || date -R)

.PHONY: all install
all:
	@rm -rf $(BUILD)/deb $(BUILD)/ripple-raid-*.deb
	@mkdir -p $(TREE)
	@cp -a $(SOURCES) debian $(TREE)
	@printf '%s\n\n  * %s\n\n -- %s  %s\n' 'ripple-raid ($(VERSION)) $(SUITE); urgency=medium' \
		'Release $(VERSION).' '$(MAINTAINER)' '$(DATE)' > $(TREE)/debian/changelog
	cd $(TREE) && env -u MAKEFLAGS -u MAKELEVEL -u BUILD -u VERSION CHECKOUT=$(TOP) CHECKOUT_BUILD=$(BUILD) \
		dpkg-buildpackage --build=binary --no-sign --no-pre-clean
	@mv $(BUILD)/deb/*.deb $(BUILD)
	@ls $(BUILD)/ripple-raid-*.deb

install:
	install -D -m 644 -t $(DESTDIR)/lib/udev/rules.d system/65-ripple-raid.rules
	install -D -m 644 -t $(DESTDIR)/lib/systemd/system system/ripple-trim.service system/ripple-trim.timer
	install -D -t $(DESTDIR)/lib/udev system/ripple-last-resort
	install -D system/initramfs-hook $(DESTDIR)/usr/share/initramfs-tools/hooks/ripple-raid
	install -D system/dracut-module.sh $(DESTDIR)/usr/lib/dracut/modules.d/91ripple-raid/module-setup.sh
