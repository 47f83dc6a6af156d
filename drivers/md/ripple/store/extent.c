// SPDX-License-Identifier: GPL-2.0
/* The extents of all pins, by block, and which of them are heads. */
#include <linux/interval_tree_generic.h>

#include "store.h"

#define FIRST(x)	((x)->first)
#define LAST(x)		((x)->last)

INTERVAL_TREE_DEFINE(struct ripple_extent, node, u64, subtree_last, FIRST, LAST, static, extent)

void ripple_extents_link(struct ripple *r, struct ripple_pin *pin) __must_hold(&r->lock)
{
	u32 n;

	lockdep_assert_held(&r->lock);

	for (n = 0; n < pin->extents; n++)
		extent_insert(&pin->extent[n], &r->pins.tree);
}

void ripple_extents_unlink(struct ripple *r, struct ripple_pin *pin) __must_hold(&r->lock)
{
	u32 n;

	lockdep_assert_held(&r->lock);

	for (n = 0; n < pin->extents; n++)
		extent_remove(&pin->extent[n], &r->pins.tree);
}

/* The first extent that has a block from @first to @last, or NULL. */
struct ripple_extent *ripple_extent_in(struct ripple *r, u64 first, u64 last) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return extent_iter_first(&r->pins.tree, first, last);
}

struct ripple_extent *ripple_extent_at(struct ripple *r, u64 block) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return extent_iter_first(&r->pins.tree, block, block);
}

/* The next extent that has a part of its pin's head in chunk @nr. */
struct ripple_extent *ripple_head_in(struct ripple *r, u64 nr, struct ripple_extent *after)
	__must_hold(&r->lock)
{
	u64 first = nr * r->g.p.chunk_blocks, last = first + r->g.p.chunk_blocks - 1;
	struct ripple_extent *x = after ? extent_iter_next(after, first, last) :
					  extent_iter_first(&r->pins.tree, first, last);

	lockdep_assert_held(&r->lock);

	while (x && ripple_extent_offset(x, first) >= x->pin->head)
		x = extent_iter_next(x, first, last);
	return x;
}

/* Returns the chunk at @offset, which is within @pin, and advances @offset past it. */
u64 ripple_pin_chunk(struct ripple *r, const struct ripple_pin *pin, u64 *offset)
{
	const struct ripple_extent *x = pin->extent;
	u32 within;
	u64 block, nr;

	while (*offset - x->offset > x->last - x->first)
		x++;
	block = x->first + *offset - x->offset;
	nr = div_u64_rem(block, r->g.p.chunk_blocks, &within);
	*offset += min_t(u64, r->g.p.chunk_blocks - within, x->last + 1 - block);
	return nr;
}

/* The map's version of @nr is not on the shelf, and may be fetched. */
void ripple_heads_refill(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_extent *x;

	lockdep_assert_held(&r->lock);

	ripple_for_each_head(x, r, nr) {
		struct ripple_pin *pin = x->pin;

		pin->filled = min_t(u64, pin->filled,
				    ripple_extent_offset(x, nr * r->g.p.chunk_blocks));
		list_move_tail(&pin->work, &r->pins.filling);
		ripple_kick(r, RIPPLE_SHELVER);
	}
}
