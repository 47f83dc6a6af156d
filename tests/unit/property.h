/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded property tests, and arbitrary arrays to try them on.  Define SUITE first. */
#ifndef _PROPERTY_H
#define _PROPERTY_H

#include <stdio.h>
#include <stdlib.h>

#include "format.h"
#include "plan.h"

#define MIB	((u64)RIPPLE_MIB)
#define GIB	(1024 * MIB)
#define TIB	(1024 * GIB)

static unsigned int seed;
static u64 rng;

static inline void check(bool ok, const char *what, int line)
{
	if (ok)
		return;
	printf("not ok " SUITE ": line %d, seed %u: %s\n", line, seed, what);
	exit(1);
}

#define CHECK(condition) check(condition, #condition, __LINE__)

static inline void run(void (*property)(void), const char *name, unsigned int rounds)
{
	if (getenv("SOAK") && *getenv("SOAK"))
		rounds *= 20;
	for (seed = 1; seed <= rounds; seed++) {
		rng = seed * 0x9e3779b97f4a7c15ULL;
		property();
	}
	printf("ok " SUITE ": %s\n", name);
}

#define RUN(property, rounds) run(property, #property, rounds)

static inline u64 any(void)
{
	rng ^= rng << 13;
	rng ^= rng >> 7;
	rng ^= rng << 17;
	return (rng ^ rng >> 32) * 0xd1342543de82ef95ULL >> 32 | rng << 32;
}

/* Either end comes up one time in eight. */
static inline u64 between(u64 low, u64 high)
{
	switch (any() % 8) {
	case 0:
		return low;
	case 1:
		return high;
	default:
		return low + any() % (high - low + 1);
	}
}

/* Every order of magnitude alike. */
static inline u64 any_size(u64 low, u64 high)
{
	int shift = between(0, __builtin_clzll(low) - __builtin_clzll(high));

	return between(low, max_t(u64, low, high >> shift));
}

static inline void any_bytes(void *data, size_t len)
{
	while (len--)
		((u8 *)data)[len] = any();
}

/* Within the documented ranges, though the sizes may not suffice.  k may be 0. */
static inline struct ripple_params any_params(void)
{
	struct ripple_params p = {};

	p.format = any() % 3 ? 2 : 1;
	p.fixed_parity = p.format == 2 && any() % 3 == 0;
	p.small_sectors = p.format == 2 && any() % 3 == 0;
	p.ssds = between(1, 2);
	p.parity = between(1, p.ssds);
	p.disks = any_size(ripple_least_disks(&p), RIPPLE_MAX_DISKS);
	p.pipeline = between(RIPPLE_PIPELINE_DISK, p.ssds);
	p.width = between(1, p.disks - p.parity);
	p.k = any() % 2 ? 0 : any_size(1, (RIPPLE_MAX_BANKS - 1) / p.disks);
	p.reserve = between(0, RIPPLE_MAX_RESERVE);
	p.chunk_blocks = RIPPLE_MIN_CHUNK << between(0, 4);
	p.disk_blocks = any_size(63 * MIB, 64 * TIB);
	p.ssd_blocks = any_size(127 * MIB, 16 * TIB);
	return p;
}

/* A new array of equal disks. */
static inline struct ripple_geometry any_geometry(void)
{
	struct ripple_geometry g;
	struct ripple_params p;

	do {
		p = any_params();
	} while (ripple_geometry_choose(&g, &p));
	return g;
}

/* In blocks, from a message with @words and then "1.25 GiB". */
static inline u64 size_after(const char *text, const char *words)
{
	const char *number = strstr(text, words);
	double value;
	char *unit;

	CHECK(number);
	value = strtod(number + strlen(words), &unit);
	return value * (unit[1] == 'M' ? MIB : unit[1] == 'G' ? GIB : TIB);
}

#endif
