/* SPDX-License-Identifier: GPL-2.0 */
/* The parity routines under their present names, for kernels that have the earlier ones. */
#ifndef _RIPPLE_COMPAT_RAID_H
#define _RIPPLE_COMPAT_RAID_H

#include <linux/minmax.h>
#include <linux/raid/pq.h>
#include <linux/raid/xor.h>

#ifdef MAX_XOR_BLOCKS
static inline void compat_xor_gen(void *dest, void **srcs, unsigned int count, unsigned int bytes)
{
	unsigned int i;

	for (i = 0; i < count; i += MAX_XOR_BLOCKS)
		xor_blocks(min_t(unsigned int, count - i, MAX_XOR_BLOCKS), bytes, dest, srcs + i);
}

#define xor_gen			compat_xor_gen
#endif

#ifndef RAID6_MIN_DISKS
#define raid6_can_xor_syndrome()	(!!raid6_call.xor_syndrome)
#define raid6_xor_syndrome	raid6_call.xor_syndrome
#define raid6_recov_datap	raid6_datap_recov
#define raid6_recov_2data	raid6_2data_recov
#endif

#endif
