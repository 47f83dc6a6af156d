/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel, as far as the driver uses it.  Its own headers are empty files here. */
#ifndef _SIM_KERNEL_H
#define _SIM_KERNEL_H

#include "base.h"
#include "bits.h"
#include "list.h"
#include "machine.h"
#include "sync.h"
#include "memory.h"
#include "block.h"
#include "sysfs.h"
#include "module.h"
#include "vector.h"
#include "tracepoint.h"

#endif
