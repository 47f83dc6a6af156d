/* SPDX-License-Identifier: GPL-2.0 */
/* Arbitrary arrays of unequal disks, and what may become of them. */
#ifndef _LIVES_H
#define _LIVES_H

#include "property.h"

static inline u64 any_disk_beside(const struct ripple_params *p)
{
	u64 most = any() % 8 ? 4 * p->disk_blocks : 64 * TIB;

	return any() % 4 ? any_size(p->disk_blocks, most) : p->disk_blocks;
}

/* Half of them have SSDs with little to spare, so that a larger table takes shelf and stage. */
static inline struct ripple_geometry any_unequal(u64 *disk_blocks)
{
	struct ripple_geometry g, tight;
	struct ripple_params p;
	u32 disk;

	do {
		p = any_params();
		for (disk = 0; disk < p.disks; disk++)
			disk_blocks[disk] = any_disk_beside(&p);
		disk_blocks[between(0, p.disks - 1)] = p.disk_blocks;
	} while (ripple_geometry_create(&g, &p, disk_blocks));
	p = g.p;
	p.ssd_blocks = g.stage_at + any_size(16 * MIB, 16 * MIB + g.stage_at);
	return any() % 2 && !ripple_geometry_create(&tight, &p, disk_blocks) ? tight : g;
}

static inline struct ripple_geometry upgraded(const struct ripple_geometry *g)
{
	struct ripple_params p = g->p;
	struct ripple_geometry to;

	p.format = 2;
	CHECK(ripple_geometry_init(&to, &p) == RIPPLE_FITS);
	return to;
}

static inline struct ripple_sizes any_growth(const struct ripple_geometry *g)
{
	struct ripple_sizes sizes = { .disks = g->p.disks };
	u32 disk, most = RIPPLE_MAX_DISKS - g->p.disks;
	/* A label may claim any size, which no device then has. */
	u64 ssd = min_t(u64, g->p.now.ssd_blocks, RIPPLE_MAX_SSD_BLOCKS);

	if (most && any() % 3)
		sizes.disks += any() % 4 ? 1 : any_size(1, most);
	for (disk = 0; disk < sizes.disks; disk++)
		if (disk >= g->p.disks || any() % 3 == 0)
			sizes.disk[disk] = any_disk_beside(&g->p) / (any() % 8 ? 1 : between(1, 200));
	if (any() % 4 == 0)
		sizes.ssd = any_size(ssd, 2 * ssd);
	return sizes;
}

static inline u64 any_smaller(const struct ripple_geometry *g, u32 slot)
{
	u64 blocks = ripple_member_blocks(g, slot);

	return blocks - blocks / 1024 * (any_size(1, 1025) - 1);
}

/* An upgrade, growth or a smaller member.  If that is refused, the array stays as it is. */
static inline struct ripple_geometry any_next(const struct ripple_geometry *g)
{
	u32 slot = any() % 2 ? 0 : between(0, g->slots - 1);
	struct ripple_sizes sizes = any_growth(g);
	struct ripple_geometry to;

	if (g->p.format < 2)
		return upgraded(g);
	if (any() % 3)
		return ripple_geometry_grow(&to, g, &sizes) ? *g : to;
	return ripple_geometry_shrink(&to, g, slot, any_smaller(g, slot)) ? *g : to;
}

static inline struct ripple_geometry any_aged(void)
{
	u64 disk_blocks[RIPPLE_MAX_DISKS];
	struct ripple_geometry g = any_unequal(disk_blocks);
	u32 steps = between(0, 10);

	while (steps--)
		g = any_next(&g);
	return g;
}

/* What the driver relies on when it takes addresses from a geometry. */
static inline void check_geometry(const struct ripple_geometry *g)
{
	const struct ripple_annex *a, *b, *annexes = g->p.now.annex;
	u64 shelf = ripple_shelf_at(g, g->shelf_first), stage_end = g->stage_at + g->stage_blocks;
	u64 shelf_end = ripple_shelf_at(g, g->shelf_first + g->shelf_chunks), held = 0;
	u64 ssd = ripple_member_blocks(g, 0);

	CHECK(g->slots <= RIPPLE_MAX_SLOTS && g->bands && g->bands < g->p.disks);
	CHECK(g->banks <= RIPPLE_MAX_BANKS && ripple_full_bands(g, 1));
	CHECK(ripple_row_at(g, g->banks, 0) <= RIPPLE_MAX_DISK_BLOCKS);
	CHECK(g->chunks && g->chunks * g->p.chunk_blocks <= RIPPLE_STAGE_BLOCK);
	CHECK(g->first_levels <= g->levels && g->levels <= RIPPLE_MAX_LEVELS);
	CHECK(g->stage_blocks >= RIPPLE_MIN_STAGE && g->stage_blocks <= g->stage_slots);
	CHECK(g->shelf_first + g->shelf_chunks <= g->shelf_slots);
	CHECK(stage_end <= shelf && stage_end <= ssd && (!g->shelf_chunks || shelf_end <= ssd));
	for (a = annexes; a < annexes + RIPPLE_MAX_ANNEXES && a->mib; a++) {
		u64 at = a->at * MIB, end = at + a->mib * MIB;

		CHECK(at >= stage_end && end <= ssd);
		CHECK(!g->shelf_chunks || end <= shelf || at >= shelf_end);
		for (b = annexes; b < a; b++)
			CHECK(end <= b->at * MIB || at >= (b->at + (u64)b->mib) * MIB);
		held += end - at;
	}
	CHECK(held >= ripple_annex_blocks(g));
}

#endif
