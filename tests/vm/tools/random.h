/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded random numbers, the same on every machine. */
#ifndef TEST_RANDOM_H
#define TEST_RANDOM_H

#include <linux/types.h>

#define RANDOM_STEP 0x9e3779b97f4a7c15ULL

static inline __u64 scramble(__u64 x)
{
	x = (x ^ (x >> 32)) * RANDOM_STEP;
	x = (x ^ (x >> 29)) * RANDOM_STEP;
	return x ^ (x >> 32);
}

static inline __u64 random_below(__u64 *state, __u64 limit)
{
	*state += RANDOM_STEP;
	return scramble(*state) % limit;
}

#endif
