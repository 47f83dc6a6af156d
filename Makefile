# SPDX-License-Identifier: GPL-2.0
#
#   make [KVER=]                      the modules, mdadm and ripplectl, under build/
#   make modules [KVER=] [KDIR=]      only the modules
#   make install [KVER=] [DESTDIR=]   install what `make` builds
#   make deps [FOR=]                  install missing packages; FOR is build, deb, demo, test or soak
#   make demo                         run an array under fio in QEMU
#   make test                         lint, unit tests and tests in QEMU
#   make lint, make unit              parts of that
#   make sim [SEED=]                  another part: the driver in a simulator
#   make soak, make bench, make deb   long fault runs, benchmarks, packages
#
# KVER is a kernel release, or a series such as 6.1 for the one that the tests
# have unpacked, or else its newest installed one.

VERSION := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)
BUILD := $(CURDIR)/build

RELEASE := $(shell tools/kernels $(if $(KVER),resolve $(KVER),default))
KDIR ?= $(shell tools/kernels root $(RELEASE))/lib/modules/$(RELEASE)/build
MODDIR ?= $(BUILD)/$(RELEASE)
MODULE_DEST = $(DESTDIR)/lib/modules/$(RELEASE)/updates
# The series of Debian's stable release, for the demo and the benchmarks.
STABLE := 6.12

TOOLS := $(patsubst %/Makefile,%,$(wildcard tools/mdadm/Makefile tools/ripplectl/Makefile))
TEST_TOOLS := $(patsubst %/Makefile,%,$(wildcard tests/vm/*/Makefile))
UNIT := $(patsubst %/Makefile,%,$(wildcard tests/unit/Makefile))

MAKEFLAGS += --no-print-directory
SUB = BUILD=$(BUILD) VERSION=$(VERSION)
JOBS = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

.PHONY: all modules tools test-tools install modules_install deps prepare demo test \
	lint unit sim soak bench deb clean libraries $(TOOLS) $(TEST_TOOLS)

all: modules tools

# Linux 6.1 builds a module only beside its source, so each kernel gets a tree
# of links to the source.
modules:
	@tools/kernels check $(RELEASE) $(KDIR)
	@mkdir -p $(MODDIR)/tools
	@find $(MODDIR) -xtype l -delete
	@cp -rsf $(addprefix $(CURDIR)/,Kbuild dkms.conf drivers) $(MODDIR)
	@cp -sf $(CURDIR)/tools/md-header* $(MODDIR)/tools
	@$(MAKE) $(JOBS) -C $(KDIR) M=$(abspath $(MODDIR)) modules || { tools/kernels untested $(RELEASE); exit 1; }

tools: $(TOOLS)
test-tools: $(TEST_TOOLS)
	@$(MAKE) -C tests/bench $(SUB) report

tests/vm/mdadm: tools/mdadm

$(TOOLS) $(TEST_TOOLS):
	@$(MAKE) -C $@ $(SUB) all

install: modules_install tools
	@set -e; for dir in $(TOOLS) tools/packaging; do \
		$(MAKE) -C $$dir $(SUB) DESTDIR=$(abspath $(DESTDIR)) install; \
	done

modules_install: modules
	install -D -m 644 -t $(MODULE_DEST) $(MODDIR)/drivers/md/*/*.ko
	$(if $(DESTDIR),,depmod $(RELEASE))

deps:
	@tools/deps.sh $(FOR)

$(TOOLS): libraries
libraries:
	@pkg-config --print-errors --exists blkid json-c libudev smartcols || { \
		echo "ripple-raid: the build needs these packages; with apt, run 'make deps FOR=build':"; \
		tools/deps.sh --list build; exit 1; } >&2

# The guests' kernels are unpacked under build/, and known only then.
SERIES = $(shell tools/kernels ends)
soak: SERIES = $(shell tools/kernels series)
bench: SERIES = $(or $(KVER),$(STABLE))

prepare: deps
	@tests/vm/kernels/fetch $(SERIES)
	@set -e; for series in $(SERIES); do $(MAKE) modules KVER=$$series; done
	-@tests/compat/build-first-release $(SERIES)
	@$(MAKE) tools test-tools

demo:
	@tools/deps.sh demo
	@tests/vm/kernels/fetch $(or $(KVER),$(STABLE))
	@$(MAKE) all test-tools KVER=$(or $(KVER),$(STABLE))
	@tests/vm/run -k $(or $(KVER),$(STABLE)) -v tests/vm/demo.sh

test: prepare
	@tests/run

soak: prepare
	@tools/deps.sh soak
	@tests/run --soak

lint:
	@tests/lint

unit:
	@set -e; for dir in $(UNIT); do $(MAKE) -C $$dir $(SUB) check; done

sim: tools/ripplectl
	@BUILD=$(BUILD) tests/sim/run $(SEED)

bench: prepare
	@$(MAKE) -C tests/bench $(SUB) all

deb:
	@tools/deps.sh deb
	@$(MAKE) -C tools/packaging $(SUB) all

clean:
	rm -rf $(BUILD)
