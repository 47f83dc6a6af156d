/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The files of this folder also build into mdadm, ripplectl and the
 * unit tests.  This is all they may use of their surroundings.
 */
#ifndef _RIPPLE_PORTABLE_H
#define _RIPPLE_PORTABLE_H

#ifdef __KERNEL__
#include <asm/byteorder.h>
#include <linux/build_bug.h>
#include <linux/crc32c.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/types.h>
#else
#include "ripple-host.h"
#endif

#endif
