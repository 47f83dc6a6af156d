/* SPDX-License-Identifier: GPL-2.0 */
/* AddressSanitizer must be told of the shim's own stacks and heap. */
#ifndef _SIM_SANITIZER_H
#define _SIM_SANITIZER_H

#include <sanitizer/asan_interface.h>

#ifdef __SANITIZE_ADDRESS__
#define fiber_leave	__sanitizer_start_switch_fiber
#define fiber_enter	__sanitizer_finish_switch_fiber
#define check_range(p, bytes) \
	require(!__asan_region_is_poisoned((void *)(p), bytes), "%s runs over its buffer", __func__)
#else
#define fiber_leave(fake, stack, size)	((void)(fake), (void)(stack), (void)(size))
#define fiber_enter(...)	((void)0)
#define check_range(...)		((void)0)
#endif

#endif
