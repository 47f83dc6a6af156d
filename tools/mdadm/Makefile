# SPDX-License-Identifier: GPL-2.0
#
# Debian's mdadm with ripple.patch, which only calls the hooks in the files here.
#
#   all      $(BUILD)/mdadm/mdadm
#   stock    $(BUILD)/mdadm/mdadm-stock, without the patch, for the tests
#   install  $(DESTDIR)/sbin/mdadm
#
# To build without a network, put the source package's files into $(PACKAGE).

include ../lib/lib.mk

BUILD ?= $(abspath ../../build)
OUT := $(BUILD)/mdadm
PACKAGE ?= $(BUILD)/mdadm-source
TREE := $(OUT)/patched
STOCK := $(OUT)/stock

flags = $(shell DEB_BUILD_MAINT_OPTIONS=hardening=+all dpkg-buildflags --get $(1))
HARDEN := $(filter-out -g -ffile-prefix-map=%,$(call flags,CFLAGS) $(call flags,CPPFLAGS))
HOOKS := -include $(CURDIR)/hooks.h
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

# mdadm's Makefile would take our VERSION for its own.
MAKEOVERRIDES :=
unexport VERSION
UPSTREAM = $(MAKE) -s $(JOBS) VERSION= DEBIAN=yes CHECK_RUN_DIR=0 CWFLAGS=-w \
	LDFLAGS='$(call flags,LDFLAGS)'

OBJECTS := $(patsubst %.c,$(OUT)/hooks/%.o,$(wildcard *.c)) \
	$(patsubst %.c,$(OUT)/lib/%.o,$(notdir $(RIPPLE_SOURCES)))
COMPILE = $(CC) $(HARDEN) -Wall -Wextra -Wno-unused-parameter -Werror $(RIPPLE_CPPFLAGS) -c -o $@ $<

.PHONY: all stock install
.DELETE_ON_ERROR:

all: $(OUT)/mdadm
stock: $(OUT)/mdadm-stock

install: $(OUT)/mdadm
	install -D -m 755 $< $(DESTDIR)/sbin/mdadm

$(PACKAGE):
	./fetch-source $@

# apt has checked the files against the archive's signature.
$(TREE)/.patched: ripple.patch | $(PACKAGE)
	@rm -rf $(TREE) && mkdir -p $(OUT)
	dpkg-source -q --no-check --no-copy -x $(PACKAGE)/mdadm_*.dsc $(TREE) > /dev/null
	patch -s -d $(TREE) -p1 --fuzz=0 < ripple.patch
	@touch $@

$(OUT)/hooks/%.o: %.c $(wildcard *.h) $(RIPPLE_HEADERS) $(TREE)/.patched
	@mkdir -p $(@D)
	@$(COMPILE) $(HOOKS) -isystem $(TREE) -DNO_COROSYNC -DNO_DLM

$(OUT)/lib/%.o: $(RIPPLE_LIB)/%.c $(RIPPLE_HEADERS)
	@mkdir -p $(@D)
	@$(COMPILE)

$(OUT)/lib/%.o: $(RIPPLE_DRIVER)/%.c $(RIPPLE_HEADERS)
	@mkdir -p $(@D)
	@$(COMPILE)

$(TREE)/.compiled: $(TREE)/.patched hooks.h
	@rm -f $(TREE)/*.o
	@touch $@

$(OUT)/mdadm: $(OBJECTS) $(TREE)/.compiled
	@echo "  BUILD   $@"
	@rm -f $(TREE)/mdadm
	@+$(UPSTREAM) -C $(TREE) CXFLAGS='$(HARDEN) $(HOOKS)' EXTRAVERSION='with ripple' \
		LDLIBS='$(OBJECTS) -ldl -ludev' mdadm
	@cp -f $(TREE)/mdadm $@

# Only the files that the patch touches are compiled again.
$(OUT)/mdadm-stock: $(TREE)/.patched | $(OUT)/mdadm
	@echo "  BUILD   $@"
	@rm -rf $(STOCK) && cp -a $(TREE) $(STOCK)
	@patch -s -R -d $(STOCK) -p1 < ripple.patch
	@rm $(STOCK)/ReadMe.o
	@+$(UPSTREAM) -C $(STOCK) CXFLAGS=-O0 mdadm
	@cp -f $(STOCK)/mdadm $@
