// SPDX-License-Identifier: GPL-2.0
/* Chunks by number.  One stays here while a buffer, a move or the stage has it. */
#include <linux/hash.h>
#include <linux/vmalloc.h>

#include "store.h"

/* Stage writes that passed the check for room together may overshoot it. */
#define SPARE_CHUNKS	256

/* Beside the stage's chunks, there is room for @others. */
int ripple_index_init(struct ripple *r, u32 others)
{
	struct ripple_index *x = &r->index;

	x->size = sizeof(struct ripple_chunk) + r->g.p.chunk_blocks * sizeof(struct ripple_block);
	x->for_stage = r->stage.max_chunks + SPARE_CHUNKS;
	x->total = x->for_stage + others;
	x->hash_bits = ilog2(x->total) - 1;
	x->chunks = vmalloc(array_size(x->total, x->size));
	x->hash = kvcalloc(1 << x->hash_bits, sizeof(*x->hash), GFP_KERNEL);
	return x->chunks && x->hash ? 0 : -ENOMEM;
}

void ripple_index_exit(struct ripple *r)
{
	vfree(r->index.chunks);
	kvfree(r->index.hash);
}

/* For scans: any @n below index.touched.  One that is not in use holds nothing. */
struct ripple_chunk *ripple_chunk_at(struct ripple *r, u32 n)
{
	return r->index.chunks + n * r->index.size;
}

static struct hlist_head *bucket(struct ripple_index *x, u64 nr)
{
	return &x->hash[hash_64(nr, x->hash_bits)];
}

struct ripple_chunk *ripple_chunk_find(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_chunk *c;

	lockdep_assert_held(&r->lock);

	hlist_for_each_entry(c, bucket(&r->index, nr), hash)
		if (c->nr == nr)
			return c;
	return NULL;
}

static void count_in_region(struct ripple *r, u64 nr, int delta)
{
	if (nr < r->g.chunks)
		r->map.region[ripple_region_of(nr)].chunks += delta;
}

/* Cannot fail for a caller that has a buffer, a move or room in the stage. */
struct ripple_chunk *ripple_chunk_get(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_chunk *c = ripple_chunk_find(r, nr);
	struct ripple_index *x = &r->index;

	lockdep_assert_held(&r->lock);

	if (c)
		return c;
	if (!hlist_empty(&x->free)) {
		c = hlist_entry(x->free.first, struct ripple_chunk, hash);
		hlist_del(&c->hash);
	} else if (x->touched < x->total) {
		c = ripple_chunk_at(r, x->touched++);
	} else {
		ripple_fail(r, "the stage holds more chunks than it can index");
		return NULL;
	}
	memset(c, 0, x->size);
	c->nr = nr;
	INIT_LIST_HEAD(&c->age);
	INIT_LIST_HEAD(&c->whole);
	hlist_add_head(&c->hash, bucket(x, nr));
	count_in_region(r, nr, 1);
	return c;
}

/* Forgets @c if nothing has it any more. */
void ripple_chunk_put(struct ripple *r, struct ripple_chunk *c) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (c->open || c->flying || c->move || c->staged)
		return;
	count_in_region(r, c->nr, -1);
	hlist_del(&c->hash);
	hlist_add_head(&c->hash, &r->index.free);
}
