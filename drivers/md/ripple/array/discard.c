// SPDX-License-Identifier: GPL-2.0
/*
 * Discard and write-zeroes.  Whole chunks are unmapped.  The blocks at the edges
 * become marks in the stage, which hold no data, until the rest of their chunk
 * follows them or is merged.  The two differ only in a part of a block, which a
 * discard leaves alone.
 */
#include <linux/bio.h>

#include "array.h"

/* Unmaps a chunk that the stage shows to be all zeros.  May drop the lock. */
void ripple_unmap_if_zero(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_entry old;
	struct ripple_chunk *c;

	lockdep_assert_held(&r->lock);

	if (ripple_map_get_to_change(r, nr, r->g.p.chunk_blocks, &old))
		return;
	c = ripple_chunk_find(r, nr);
	if (!c || !c->staged || c->zero < c->staged || (c->flying && c->flying->to_log))
		return;
	if (c->staged == r->g.p.chunk_blocks || !old.value)
		ripple_unmap(r, c, nr, old);
}

static bool is_flying(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_chunk *c = ripple_chunk_find(r, nr);

	return c && c->flying;
}

/* May drop the lock. */
static int discard_chunk(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_entry old;
	struct ripple_chunk *c;
	int err;

	do {
		ripple_wait(r, !is_flying(r, nr));
		err = ripple_map_get_to_change(r, nr, r->g.p.chunk_blocks, &old);
		if (err)
			return err;
	} while (is_flying(r, nr));

	c = ripple_chunk_find(r, nr);
	if (c && c->open) {
		ripple_buffer_release(r, c->open);
		ripple_flush_advance(r);
		ripple_kick(r, RIPPLE_STAGER);
		wake_up_all(&r->wait);
	}
	ripple_unmap(r, c, nr, old);
	return 0;
}

/* The index comes first, because chunks go from there to the map. */
static int discard_chunks(struct ripple *r, u64 start, u64 end) __must_hold(&r->lock)
{
	struct ripple_entry e;
	int err = 0;
	u64 nr;

	for (nr = start; nr < end && !err; nr++) {
		u32 region = ripple_region_of(nr);

		if (!r->map.region[region].chunks)
			nr = (u64)(region + 1) * RIPPLE_REGION_CHUNKS - 1;
		else if (ripple_chunk_find(r, nr))
			err = discard_chunk(r, nr);
	}
	for (nr = start; !err; nr++)
		err = ripple_map_next(r, &nr, end, &e) ?: discard_chunk(r, nr);
	return err == -ENOENT ? 0 : err;
}

/* fstrim names the same free blocks again and again.  May drop the lock. */
static bool reads_as_zero(struct ripple *r, u64 nr, u32 first, u32 count) __must_hold(&r->lock)
{
	struct ripple_entry e;
	struct ripple_chunk *c;
	u32 i;

	if (ripple_map_get(r, nr, &e))
		return false;
	c = ripple_chunk_find(r, nr);
	if (!c)
		return !e.value;
	if (c->open || c->flying)
		return false;
	for (i = first; i < first + count; i++)
		if (c->block[i].slot ? !ripple_block_is(c->block[i], RIPPLE_B_ZERO) : e.value)
			return false;
	return true;
}

/* Zeroes the part of a block that @iter begins with, and advances it.  May drop the lock. */
static int discard_part(struct ripple *r, struct bio *bio, struct bvec_iter *iter, u64 nr, u32 i)
	__must_hold(&r->lock)
{
	u32 rest = (PAGE_SECTORS - iter->bi_sector % PAGE_SECTORS) * SECTOR_SIZE;

	if (bio_op(bio) == REQ_OP_WRITE_ZEROES && !reads_as_zero(r, nr, i, 1))
		return ripple_write_part(r, bio, iter);
	bio_advance_iter(bio, iter, min(rest, iter->bi_size));
	return 0;
}

/* The blocks that lie wholly within @bio. */
static struct ripple_range whole_blocks(const struct bio *bio)
{
	return (struct ripple_range){ (bio->bi_iter.bi_sector + PAGE_SECTORS - 1) / PAGE_SECTORS,
				      bio_end_sector(bio) / PAGE_SECTORS };
}

static int discard(struct ripple *r, struct bio *bio) __must_hold(&r->lock)
{
	u32 first, count, bytes = ripple_chunk_bytes(&r->g);
	struct bvec_iter iter = bio->bi_iter;
	struct ripple_range blocks = whole_blocks(bio);
	u64 nr;
	int err;

	err = ripple_range_empty(blocks) ? 0 : ripple_pins_end(r, blocks.first, blocks.end - 1);
	while (iter.bi_size && !err) {
		count = ripple_next_piece(r, &iter, &nr, &first);
		if (!count) {
			err = discard_part(r, bio, &iter, nr, first);
		} else if (count == r->g.p.chunk_blocks) {
			err = discard_chunks(r, nr, nr + iter.bi_size / bytes);
			bio_advance_iter(bio, &iter, round_down(iter.bi_size, bytes));
		} else if (reads_as_zero(r, nr, first, count)) {
			bio_advance_iter(bio, &iter, count * RIPPLE_BLOCK);
		} else {
			err = ripple_write_piece(r, bio, &iter);
		}
	}
	return err;
}

/* Returns false if @list is empty. */
static bool serve(struct ripple *r, struct bio_list *list)
{
	struct ripple_range blocks;
	struct bio *bio;
	int err = 0;

	mutex_lock(&r->lock);
	bio = bio_list_pop(list);
	if (bio)
		err = bio_op(bio) == REQ_OP_WRITE ? ripple_write_unaligned(r, bio) : discard(r, bio);
	mutex_unlock(&r->lock);
	if (!bio)
		return false;
	blocks = whole_blocks(bio);
	if (bio_op(bio) != REQ_OP_WRITE && !ripple_range_empty(blocks))
		ripple_heat_forget(r, blocks.first, blocks.end - blocks.first);
	ripple_write_finish(r, bio, err);
	cond_resched();
	return true;
}

/* In turns, so that a write does not wait for all of an fstrim. */
void ripple_discarder_run(struct ripple *r)
{
	bool more;

	do {
		more = r->g.p.small_sectors && serve(r, &r->writes.parts);
		more |= serve(r, &r->writes.discards);
	} while (more);
}
