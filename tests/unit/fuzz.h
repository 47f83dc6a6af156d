/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An input's first byte picks a geometry and a valid structure.  The rest
 * is XORed onto the structure, which is then sealed again, so that the
 * fuzzer gets past the checksum.
 */
#ifndef _FUZZ_H
#define _FUZZ_H

#define SUITE "fuzz"
#include "sample.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

static inline const struct ripple_geometry *pick(const u8 *data, size_t size)
{
	static struct ripple_geometry geometry[256];
	struct ripple_geometry *g;

	seed = size ? *data : 0;
	g = &geometry[seed];
	rng = (seed + 1) * 0x9e3779b97f4a7c15ULL;
	while (g->p.chunk_blocks != RIPPLE_MIN_CHUNK << seed % 2)
		*g = any_aged();
	rng = (seed + 1) * 0xd1342543de82ef95ULL;
	return g;
}

/* An input byte of 0 leaves the structure's byte alone. */
static inline void mutate(void *structure, size_t len, const u8 *data, size_t size)
{
	size_t i;

	for (i = 1; i < size && i <= len; i++)
		((u8 *)structure)[i - 1] ^= data[i];
}

static inline void mutate_sealed(void *structure, size_t len, u32 magic, const u8 *data,
				 size_t size)
{
	const size_t head = sizeof(struct ripple_disk_head);

	mutate((u8 *)structure + head, len - head, data, size);
	ripple_seal(structure, len, magic, key);
}

/* What the driver relies on when it uses a frontier as an address. */
static inline void check_frontier(const struct ripple_geometry *g, const struct ripple_frontier *at)
{
	CHECK(at->width && at->first + at->width <= g->bands);
	CHECK(at->bank < g->banks && at->row <= g->rows);
	CHECK(!at->reopened || (g->p.format == 2 && at->first));
	CHECK(ripple_position(g, at) / RIPPLE_MAX_DISKS / g->rows == at->seq);
}

static inline void check_state(const struct ripple_geometry *g, const struct ripple_state *s)
{
	check_frontier(g, &s->at);
	CHECK(s->unlifted <= (s->at.reopened ? g->rows - s->at.row : 0));
	CHECK(s->source == RIPPLE_NO_BANK || (s->source < g->banks && s->source != s->at.bank));
	CHECK(s->setting[RIPPLE_SET_WIDTH] && s->setting[RIPPLE_SET_MAX_SPIN_UPS]);
}

#endif
