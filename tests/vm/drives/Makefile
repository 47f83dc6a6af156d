# SPDX-License-Identifier: GPL-2.0
# test-drives.ko for every test kernel, or with KVER and KDIR for that one.

BUILD ?= ../../../build
KERNELS := ../../../tools/kernels
RELEASES := $(shell $(KERNELS) $(if $(KVER),resolve $(KVER)))

all: $(RELEASES)

$(RELEASES): O = $(abspath $(BUILD))/$@/test-drives
$(RELEASES):
	@mkdir -p $(O)
	@cp -sf $(abspath Kbuild $(wildcard *.[ch])) $(O)
	@$(MAKE) -C $(or $(KDIR),$(shell $(KERNELS) root $@)/lib/modules/$@/build) M=$(O) modules

.PHONY: all $(RELEASES)
