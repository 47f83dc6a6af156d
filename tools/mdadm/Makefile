# SPDX-License-Identifier: GPL-2.0
#
# The system's mdadm with the patches here, which only call the hooks in the files here.
#
#   all      $(BUILD)/mdadm/mdadm
#   stock    $(BUILD)/mdadm/mdadm-stock, without the patches, for the tests
#   install  $(DESTDIR)/sbin/mdadm
#   version  print mdadm's release, such as 4.2
#
# MDADM_SUITE=trixie builds that Debian release's mdadm instead, in $(BUILD)/mdadm-trixie.
# To build without apt or a network, put the source package's files, or the
# upstream tarball, into $(PACKAGE).

include ../lib/lib.mk

BUILD ?= $(abspath ../../build)
OUT := $(BUILD)/mdadm$(MDADM_SUITE:%=-%)
PACKAGE ?= $(BUILD)/mdadm-source$(MDADM_SUITE:%=-%)
TREE := $(OUT)/patched
STOCK := $(OUT)/stock

# Known only once the source is unpacked, so for recipes alone.
MDADM_RELEASE = $(shell cat $(TREE)/.release)

flags = $(shell DEB_BUILD_MAINT_OPTIONS=hardening=+all dpkg-buildflags --get $(1) 2> /dev/null)
HARDEN := $(filter-out -g -ffile-prefix-map=%,$(or $(call flags,CFLAGS),-O2) $(call flags,CPPFLAGS))
HOOKS = -include $(CURDIR)/hooks.h -DMDADM_RELEASE=$(subst .,0,$(MDADM_RELEASE))
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

# mdadm's Makefile would take our VERSION for its own.
MAKEOVERRIDES :=
unexport VERSION
UPSTREAM = $(MAKE) -s $(JOBS) VERSION= DEBIAN=yes CHECK_RUN_DIR=0 CWFLAGS=-w \
	LDFLAGS='$(call flags,LDFLAGS)'

OBJECTS := $(patsubst %.c,$(OUT)/hooks/%.o,$(wildcard *.c)) \
	$(patsubst %.c,$(OUT)/lib/%.o,$(notdir $(RIPPLE_SOURCES)))
COMPILE = $(CC) $(HARDEN) -Wall -Wextra -Wno-unused-parameter -Werror $(RIPPLE_CPPFLAGS) -c -o $@ $<

.PHONY: all stock install version
.DELETE_ON_ERROR:

all: $(OUT)/mdadm
stock: $(OUT)/mdadm-stock

install: $(OUT)/mdadm
	install -D -m 755 $< $(DESTDIR)/sbin/mdadm

version: $(TREE)/.release
	@echo $(MDADM_RELEASE)

$(PACKAGE):
	./fetch-source $@ $(MDADM_SUITE)

$(TREE)/.release: $(wildcard *.patch $(PACKAGE)/*) | $(PACKAGE)
	./unpack-source $(PACKAGE) $(TREE)

$(OUT)/hooks/%.o: %.c $(wildcard *.h) $(RIPPLE_HEADERS) $(TREE)/.release
	@mkdir -p $(@D)
	@$(COMPILE) $(HOOKS) -isystem $(TREE) -DNO_COROSYNC -DNO_DLM \
		-D_GNU_SOURCE= -D_FILE_OFFSET_BITS=64

$(OUT)/lib/%.o: $(RIPPLE_LIB)/%.c $(RIPPLE_HEADERS)
	@mkdir -p $(@D)
	@$(COMPILE)

$(OUT)/lib/%.o: $(RIPPLE_DRIVER)/%.c $(RIPPLE_HEADERS)
	@mkdir -p $(@D)
	@$(COMPILE)

$(TREE)/.compiled: $(TREE)/.release hooks.h
	@rm -f $(TREE)/*.o
	@touch $@

$(OUT)/mdadm: $(OBJECTS) $(TREE)/.compiled
	@echo "  BUILD   $@"
	@rm -f $(TREE)/mdadm
	@+$(UPSTREAM) -C $(TREE) CXFLAGS='$(HARDEN) $(HOOKS)' EXTRAVERSION='with ripple' \
		LDLIBS='$(OBJECTS) -ldl -ludev -lblkid' mdadm
	@cp -f $(TREE)/mdadm $@

# Only the files that the patches touch are compiled again.
$(OUT)/mdadm-stock: $(TREE)/.release | $(OUT)/mdadm
	@echo "  BUILD   $@"
	@rm -rf $(STOCK) && cp -a $(TREE) $(STOCK)
	@cat ripple.patch ripple-$(MDADM_RELEASE).patch | patch -s -R -d $(STOCK) -p1
	@rm $(STOCK)/ReadMe.o
	@+$(UPSTREAM) -C $(STOCK) CXFLAGS=-O0 mdadm
	@cp -f $(STOCK)/mdadm $@
