# SPDX-License-Identifier: GPL-2.0
# make bench [PARTS='energy throughput:dual ...'] [KVER=]; `tests/bench/run -h` lists the parts.

BUILD ?= ../../build
O := $(BUILD)/tests/bin
CFLAGS ?= -O2 -g
FLAGS := -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror

all: programs
	@./run $(if $(KVER),-k $(KVER)) $(PARTS)

programs: $(O)/recorder $(O)/player report
report: $(O)/bench-report

$(O)/bench-report: $(wildcard report/*.[ch]) Makefile
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(FLAGS) -Wno-unused-parameter -Wno-missing-field-initializers \
		-o $@ $(filter %.c,$^) -lm

$(O)/%: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(FLAGS) -static -o $@ $<

.PHONY: all programs report
