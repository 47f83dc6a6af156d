// SPDX-License-Identifier: GPL-2.0
/* P and Q over whole chunks, on the kernel's vector routines. */
#include <linux/mm.h>

#include "compat-raid.h"
#include "store.h"

/* The routines run with preemption off, and this much stays in the CPU's cache. */
#define STEP	(RIPPLE_MIN_CHUNK * RIPPLE_BLOCK)

bool ripple_parity_supported(const struct ripple_geometry *g)
{
	return g->p.parity == 1 || raid6_can_xor_syndrome();
}

static void xor_into(const struct ripple_geometry *g, void *to, void **from, u32 count)
{
	void *source[RIPPLE_MAX_DISKS];
	u32 at, i, n;

	for (at = 0; at < ripple_chunk_bytes(g); at += STEP) {
		for (i = 0, n = 0; i < count; i++)
			if (from[i] != to)
				source[n++] = from[i] + at;
		if (n)
			xor_gen(to + at, source, n, STEP);
	}
}

/* Extends @parity by @count chunks, which lie in the bands from @first on. */
void ripple_parity_add(const struct ripple_geometry *g, void **parity, void **data, u32 first,
		       u32 count)
{
	void *ptr[RIPPLE_MAX_DISKS] = {};
	/* The RAID6 routines need two data disks, but read only those in the range. */
	u32 at, i, end = first + count, p = max(end, 2U);

	if (g->p.parity == 1) {
		xor_into(g, parity[0], data, count);
		return;
	}
	for (at = 0; at < ripple_chunk_bytes(g); at += STEP) {
		for (i = 0; i < count; i++)
			ptr[first + i] = data[i] + at;
		ptr[p] = parity[0] + at;
		ptr[p + 1] = parity[1] + at;
		raid6_xor_syndrome(p + 2, first, end - 1, STEP, ptr);
	}
}

/*
 * Computes data chunk @a of @cell, where P and Q follow the @covered chunks.
 * If @b is negative it uses P.  Otherwise it also computes @b, which is a
 * later data chunk or P.
 */
void ripple_parity_recover(const struct ripple_geometry *g, void **cell, u32 covered, int a, int b)
{
	/* The RAID6 routines need two data disks, and take a page at a time. */
	u32 at, i, data = max(covered, 2U);
	void *ptr[RIPPLE_MAX_DISKS];

	if (b < 0) {
		memset(cell[a], 0, ripple_chunk_bytes(g));
		xor_into(g, cell[a], cell, covered + 1);
		return;
	}
	for (at = 0; at < ripple_chunk_bytes(g); at += PAGE_SIZE) {
		for (i = 0; i < data; i++)
			ptr[i] = i < covered ? cell[i] + at : page_address(ZERO_PAGE(0));
		ptr[data] = cell[covered] + at;
		ptr[data + 1] = cell[covered + 1] + at;
		if (b == covered)
			raid6_recov_datap(data + 2, PAGE_SIZE, a, ptr);
		else
			raid6_recov_2data(data + 2, PAGE_SIZE, a, b, ptr);
	}
}
