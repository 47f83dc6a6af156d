# SPDX-License-Identifier: GPL-2.0
# Each *_test.c is one program, linked with the format code or including the
# source it tests. Each *_fuzz.c is a libFuzzer target, which `check` runs for
# seconds from a fixed seed, or under SOAK=1 for minutes from any.

include ../../tools/lib/lib.mk

BUILD ?= $(abspath ../../build)
OUT := $(BUILD)/tests/unit
TESTS := $(patsubst %.c,$(OUT)/%,$(wildcard *_test.c))
FUZZERS := $(patsubst %.c,$(OUT)/%,$(wildcard *_fuzz.c))
LIB := $(notdir $(RIPPLE_SOURCES:.c=.o))

CFLAGS = -std=gnu2x -O1 -g -Wall -Wextra -Werror -MMD -MP $(RIPPLE_CPPFLAGS) \
	 -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZ_CC = clang
FUZZ_FLAGS = -max_len=512 -len_control=20 -use_value_profile=1 -dict=keys.dict \
	     $(if $(SOAK),-max_total_time=120,-seed=1 -max_total_time=2)

vpath %.c $(RIPPLE_LIB) $(RIPPLE_DRIVER)

.PHONY: all check
.SECONDARY:
all: $(TESTS) $(FUZZERS)

check: all
	@status=0; for test in $(TESTS); do \
		$$test || { echo "not ok $${test##*/}"; status=1; }; \
	done; \
	for fuzzer in $(FUZZERS); do \
		if $$fuzzer $(FUZZ_FLAGS) -artifact_prefix=$$fuzzer- > $$fuzzer.log 2>&1; then \
			echo "ok $${fuzzer##*/}: $$(tail -n 1 $$fuzzer.log)"; \
		else \
			tail -n 40 $$fuzzer.log; echo "not ok $${fuzzer##*/}"; status=1; \
		fi; \
	done; exit $$status

$(OUT)/lib/%.o: %.c
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) -c -o $@ $<

# Tracing every comparison in the checksum's loop would only slow the search.
$(OUT)/fuzz-lib/%.o: %.c
	@mkdir -p $(@D)
	@$(FUZZ_CC) $(CFLAGS) $(if $(filter crc32c,$*),-fno-sanitize=all,-fsanitize=fuzzer-no-link) \
		-c -o $@ $<

$(OUT)/libripple.a: $(addprefix $(OUT)/lib/,$(LIB))
	@$(AR) rcs $@ $^

$(OUT)/%_test: %_test.c $(OUT)/libripple.a
	@$(CC) $(CFLAGS) -o $@ $< $(OUT)/libripple.a

$(OUT)/%_fuzz: %_fuzz.c $(addprefix $(OUT)/fuzz-lib/,$(LIB))
	@$(FUZZ_CC) $(CFLAGS) -c -o $@.o -MT $@ $<
	@$(FUZZ_CC) -fsanitize=address,undefined,fuzzer -o $@ $@.o $(filter %.o,$^)

-include $(wildcard $(OUT)/*.d $(OUT)/*/*.d)
