# SPDX-License-Identifier: GPL-2.0
# The disk model, a plugin for nbdkit, and its own test.

BUILD ?= ../../../build
O := $(BUILD)/tests
CFLAGS ?= -O2 -g
FLAGS := -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Wno-unused-parameter -Werror -pthread -I../tools
MODEL := command.c disk.c fault.c image.c power.c timing.c \
	 $(wildcard *.h) ../tools/control.h ../tools/random.h Makefile

all: $(O)/model.so $(O)/bin/model-check

$(O)/model.so: plugin.c $(MODEL)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(FLAGS) -fPIC -shared -Wl,-Bsymbolic -o $@ $(filter %.c,$^) -lm

$(O)/bin/model-check: check.c $(MODEL)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(FLAGS) -o $@ $(filter %.c,$^) -lm

.PHONY: all
