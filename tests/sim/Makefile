# SPDX-License-Identifier: GPL-2.0
#
#   make [KIND=checked|fast|coverage] [DRIVER=] [OUT=]   build the simulator as $(OUT)/sim

TOP := $(abspath ../..)
BUILD ?= $(TOP)/build
KIND ?= checked
OUT ?= $(BUILD)/sim/$(KIND)
DRIVER ?= $(TOP)/drivers/md/ripple
SPINDOWN := $(TOP)/drivers/md/spindown

checked := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
fast := -O2
coverage := -O2

DRIVER_SOURCES := $(wildcard $(DRIVER)/*.c $(DRIVER)/*/*.c)
DRIVER_OBJECTS := $(DRIVER_SOURCES:$(DRIVER)/%.c=$(OUT)/driver/%.o)
OBJECTS := $(DRIVER_OBJECTS) $(OUT)/policy.o $(OUT)/shim/switch.o \
	$(patsubst %.c,$(OUT)/%.o,$(wildcard */*.c))

# Each kernel header that the driver names is an empty file, but for those that libc needs.
STUBS := $(addprefix $(OUT)/include/,$(filter-out linux/errno.h linux/types.h, \
	$(sort $(shell sed -n 's/^.include <\(.*\/.*\)>.*/\1/p' \
		$(wildcard $(DRIVER)/*.[ch] $(DRIVER)/*/*.[ch]) $(SPINDOWN)/spindown.h))))

FLAGS := -std=gnu11 -g -march=native -fno-strict-aliasing -fcf-protection=none -Wall -Werror \
	-Wno-address-of-packed-member -Wno-format-truncation -Wno-maybe-uninitialized \
	-D_GNU_SOURCE -D__KERNEL__ -DRIPPLE_VERSION='"sim"' -include shim/kernel.h -I$(OUT)/include \
	$(addprefix -iquote ,shim world check $(DRIVER) $(wildcard $(DRIVER)/format) $(SPINDOWN)) \
	$($(KIND))
COMPILE = @mkdir -p $(@D) && $(CC) $(FLAGS) -MMD -MP -c -o $@ $<

$(OUT)/sim: $(OBJECTS)
	@echo '  LD      sim ($(KIND))'
	@$(CC) $($(KIND)) $(if $(filter coverage,$(KIND)),--coverage) -o $@ $^

# For ./sabotage: $(COPY).c takes the place of the driver's $(FILE).
.PHONY: sabotaged
sabotaged: $(OBJECTS)
	@$(CC) $(FLAGS) -Wno-error -w -iquote $(dir $(FILE)) -o $(COPY) $(COPY).c \
		$(filter-out $(FILE:$(DRIVER)/%.c=$(OUT)/driver/%.o),$^)

$(OBJECTS): Makefile | $(STUBS)
$(OUT)/shim/vector.o: FLAGS += -O2 -funroll-loops
ifeq ($(KIND),coverage)
$(DRIVER_OBJECTS): FLAGS += -O0 --coverage
endif

$(OUT)/driver/%.o: $(DRIVER)/%.c
	$(COMPILE)

$(OUT)/policy.o: $(SPINDOWN)/policy.c
	$(COMPILE)

$(OUT)/%.o: %.c
	$(COMPILE)

$(OUT)/%.o: %.S
	@mkdir -p $(@D) && $(CC) -c -o $@ $<

$(STUBS):
	@mkdir -p $(@D) && touch $@

-include $(OBJECTS:.o=.d)
