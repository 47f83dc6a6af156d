# SPDX-License-Identifier: GPL-2.0

TOP := $(abspath ../..)
BUILD ?= $(TOP)/build
VERSION ?= $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' $(TOP)/dkms.conf)
OUT ?= $(BUILD)/ripplectl

LIBRARIES := blkid json-c smartcols
CFLAGS ?= -O2 -g
FLAGS := -std=gnu11 -Wall -Wextra -Wno-unused-parameter -Wno-missing-field-initializers \
	-D_GNU_SOURCE -DRIPPLE_VERSION='"$(VERSION)"' -pthread \
	-DRIPPLE_SERIES='"$(shell $(TOP)/tools/kernels series)"' \
	-I. -I$(TOP)/tools/lib -I$(TOP)/drivers/md/ripple/format $(shell pkg-config --cflags $(LIBRARIES))

SOURCES := $(abspath $(wildcard *.c */*.c $(TOP)/tools/lib/*.c)) \
	$(wildcard $(TOP)/drivers/md/ripple/format/*.c)
OBJECTS := $(SOURCES:$(TOP)/%.c=$(OUT)/obj/%.o)

.PHONY: all install
all: $(OUT)/ripplectl

$(OUT)/ripplectl: $(OBJECTS)
	@echo '  LD      ripplectl'
	@$(CC) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell pkg-config --libs $(LIBRARIES)) -lm

$(OUT)/obj/%.o: $(TOP)/%.c Makefile $(TOP)/dkms.conf $(TOP)/tools/kernels
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

install: all
	install -D -m 755 $(OUT)/ripplectl $(DESTDIR)/sbin/ripplectl
	install -D -m 644 ripplectl.8 $(DESTDIR)/usr/share/man/man8/ripplectl.8
	install -D -m 644 ripple.4 $(DESTDIR)/usr/share/man/man4/ripple.4
	install -D -m 644 ripplectl.bash $(DESTDIR)/usr/share/bash-completion/completions/ripplectl

-include $(OBJECTS:.o=.d)
