# SPDX-License-Identifier: GPL-2.0
# Programs that the test cases run inside the guest.

include ../../../tools/lib/lib.mk

BUILD ?= ../../../build
O := $(BUILD)/tests/bin
CFLAGS ?= -O2 -g
# Under emulation, vector instructions are slower than scalar ones, and
# dynamic linking costs more than most runs.
FLAGS := -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror -pthread -static \
	 -fno-tree-vectorize -funroll-loops

all: $(O)/ledger $(O)/modelctl $(O)/ripple-where $(O)/parity-witness

$(O)/ledger: main.c ledger.c block.c workload.c verify.c control.c
$(O)/modelctl: modelctl.c control.c
$(O)/parity-witness: parity-witness.c
$(O)/ripple-where: where.c $(RIPPLE_SOURCES) $(RIPPLE_HEADERS)
$(O)/ripple-where: FLAGS += $(RIPPLE_CPPFLAGS) -Wno-sign-compare

$(O)/ledger $(O)/modelctl $(O)/ripple-where $(O)/parity-witness: $(wildcard *.h) Makefile
	@mkdir -p $(O)
	$(CC) $(CFLAGS) $(FLAGS) -o $@ $(filter %.c,$^)

.PHONY: all
