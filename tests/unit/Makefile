# SPDX-License-Identifier: GPL-2.0
# Each *_test.c is one program, which includes the source it tests.

BUILD ?= $(abspath ../../build)
OUT := $(BUILD)/tests/unit
TESTS := $(patsubst %.c,$(OUT)/%,$(wildcard *_test.c))

CFLAGS = -O1 -g -Wall -Wextra -Werror -MMD -MP \
	 -fsanitize=address,undefined -fno-sanitize-recover=all

.PHONY: all check
all: $(TESTS)

check: $(TESTS)
	@status=0; for test in $(TESTS); do \
		$$test || { echo "not ok $${test##*/}"; status=1; }; \
	done; exit $$status

$(OUT)/%: %.c
	@mkdir -p $(OUT)
	$(CC) $(CFLAGS) -o $@ $<

-include $(TESTS:=.d)
