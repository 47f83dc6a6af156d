# SPDX-License-Identifier: GPL-2.0
# What the tests of mdadm need besides it: the same mdadm unpatched, and relabel.

include ../../../tools/lib/lib.mk

BUILD ?= $(abspath ../../../build)
CFLAGS = -O1 -Wall -Wextra -Werror

.PHONY: all
all: $(BUILD)/tests/bin/relabel
	@$(MAKE) -C ../../../tools/mdadm BUILD=$(BUILD) stock

$(BUILD)/tests/bin/relabel: relabel.c $(RIPPLE_SOURCES) $(RIPPLE_HEADERS)
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(RIPPLE_CPPFLAGS) -o $@ $< $(RIPPLE_SOURCES)
