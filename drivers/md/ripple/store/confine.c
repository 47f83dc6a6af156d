// SPDX-License-Identifier: GPL-2.0
/* Keeping stage and shelf out of what an annex or a smaller SSD takes from them. */
#include "store.h"

/* Slots outside the geometry's are no longer given out. */
void ripple_confine(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	ripple_slots_confine(&r->stage.slots, 0, r->g.stage_blocks);
	ripple_slots_confine(&r->shelf.slots, r->g.shelf_first, r->g.shelf_chunks);
}

/* Are any of those still taken? */
bool ripple_has_strays(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return r->stage.slots.strays || r->shelf.slots.strays;
}

/* Returns whether dirty ones are left. */
static bool drop_stray_blocks(struct ripple *r, struct ripple_chunk *c) __must_hold(&r->lock)
{
	bool dirty = false;
	u32 i;

	for (i = 0; i < r->g.p.chunk_blocks; i++) {
		struct ripple_block b = c->block[i];

		if (!b.slot || !ripple_slot_strays(&r->stage.slots, b.slot & RIPPLE_B_SLOT))
			continue;
		if (ripple_block_dirty(b))
			dirty = true;
		else
			ripple_stage_set(r, c, i, (struct ripple_block){});
	}
	ripple_stage_refile(r, c);
	ripple_chunk_put(r, c);
	return dirty;
}

/* Frees those that hold copies.  Returns whether others need a drain.  May drop the lock. */
bool ripple_drop_strays(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_shelf *shelf = &r->shelf;
	bool dirty = false;
	u32 n;

	lockdep_assert_held(&r->lock);

	for (n = 0; shelf->slots.strays && n < r->g.shelf_slots; n++) {
		if (!(n % 4096))
			ripple_yield(r);
		if (ripple_slot_strays(&shelf->slots, n) && !ripple_table_reserve(r, 1) &&
		    shelf->copy[n].state != RIPPLE_COPY_NONE)
			ripple_shelf_drop(r, shelf->copy[n].nr);
	}
	for (n = 0; r->stage.slots.strays && n < r->index.touched; n++) {
		if (!(n % 4096))
			ripple_yield(r);
		if (!ripple_table_reserve(r, r->g.p.chunk_blocks) && ripple_chunk_at(r, n)->staged)
			dirty |= drop_stray_blocks(r, ripple_chunk_at(r, n));
	}
	return dirty;
}
