# SPDX-License-Identifier: GPL-2.0
# Include this to build the driver's format code into a program:
#   $(CC) $(RIPPLE_CPPFLAGS) ... $(RIPPLE_SOURCES), depending also on $(RIPPLE_HEADERS)

RIPPLE_LIB := $(abspath $(dir $(lastword $(MAKEFILE_LIST))))
RIPPLE_DRIVER := $(abspath $(RIPPLE_LIB)/../../drivers/md/ripple/format)

RIPPLE_CPPFLAGS := -iquote $(RIPPLE_LIB) -iquote $(RIPPLE_DRIVER)
RIPPLE_SOURCES := $(wildcard $(RIPPLE_DRIVER)/*.c) \
	$(wildcard $(RIPPLE_LIB)/*.c)
RIPPLE_HEADERS := $(addprefix $(RIPPLE_DRIVER)/,portable.h layout.h format.h) \
	$(wildcard $(RIPPLE_LIB)/*.h)
