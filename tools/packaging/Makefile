# SPDX-License-Identifier: GPL-2.0
#
# The Debian packages, as $(BUILD)/*.deb. dpkg wants debian/ at the top of the
# source, so they are built from a copy.

TOP := $(abspath ../..)
BUILD ?= $(TOP)/build
VERSION ?= $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' $(TOP)/dkms.conf)
TREE := $(BUILD)/deb/ripple-raid-$(VERSION)
SOURCES := $(wildcard $(addprefix $(TOP)/,Makefile Kbuild dkms.conf README.md Documentation drivers tools))

MAINTAINER := $(shell sed -n 's/^Maintainer: //p' debian/control)
DATE := $(shell git log -1 --format=%cD 2> /dev/null || date -R)

.PHONY: all
all:
	@rm -rf $(BUILD)/deb $(BUILD)/ripple-raid-*.deb
	@mkdir -p $(TREE)
	@cp -a $(SOURCES) debian $(TREE)
	@printf '%s\n\n  * %s\n\n -- %s  %s\n' 'ripple-raid ($(VERSION)) bookworm; urgency=medium' \
		'Release $(VERSION).' '$(MAINTAINER)' '$(DATE)' > $(TREE)/debian/changelog
	cd $(TREE) && env -u MAKEFLAGS -u MAKELEVEL -u BUILD -u VERSION CHECKOUT=$(TOP) CHECKOUT_BUILD=$(BUILD) \
		dpkg-buildpackage --build=binary --no-sign --no-pre-clean
	@mv $(BUILD)/deb/*.deb $(BUILD)
	@ls $(BUILD)/ripple-raid-*.deb
