# SPDX-License-Identifier: GPL-2.0
# make bench [PARTS='energy throughput:dual ...'] [KVER=]; `tools/bench/run -h` lists the parts.

BUILD ?= ../../build
CFLAGS ?= -O2 -g
RECORDER := $(BUILD)/tests/bin/recorder

all: $(RECORDER)
	@./run $(if $(KVER),-k $(KVER)) $(PARTS)

programs: $(RECORDER)

$(RECORDER): recorder.c Makefile
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror -static -o $@ $<

.PHONY: all programs
