# SPDX-License-Identifier: GPL-2.0
# make bench [PARTS='energy throughput:dual ...'] [KVER=]; `tests/bench/run -h` lists the parts.

BUILD ?= ../../build
CFLAGS ?= -O2 -g
PROGRAMS := $(BUILD)/tests/bin/recorder $(BUILD)/tests/bin/player

all: $(PROGRAMS)
	@./run $(if $(KVER),-k $(KVER)) $(PARTS)

programs: $(PROGRAMS)

$(BUILD)/tests/bin/%: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror -static -o $@ $<

.PHONY: all programs
