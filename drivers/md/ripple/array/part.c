// SPDX-License-Identifier: GPL-2.0
/*
 * With block=512, writes of a part of a block.  The part takes in what the buffer
 * in flight or the stage has of its block, and lacks the rest, which stays on the
 * disks until they are read anyway.  This may read the SSDs, which a submitter
 * cannot wait for, so it is left to the discarder.
 */
#include <linux/bio.h>

#include "array.h"

/* The staged block that a part written to block @i of chunk @nr would cover, if any. */
static struct ripple_block covered(struct ripple *r, u64 nr, u32 i) __must_hold(&r->lock)
{
	struct ripple_chunk *c = ripple_chunk_find(r, nr);

	if (!c || ripple_buffer_has(c->open, i) || ripple_buffer_has(c->flying, i))
		return (struct ripple_block){};
	return c->block[i];
}

/* Reads that block into the scratch, and says in @got which it was.  Drops the lock. */
static int read_covered(struct ripple *r, u64 nr, u32 i, struct ripple_block *got)
	__must_hold(&r->lock)
{
	int err;

	mutex_unlock(&r->lock);
	down_read(&r->stage.reuse);
	mutex_lock(&r->lock);
	*got = covered(r, nr, i);
	mutex_unlock(&r->lock);
	err = ripple_block_has_data(*got) ? ripple_stage_read(r, *got, r->writes.scratch) : 0;
	up_read(&r->stage.reuse);
	mutex_lock(&r->lock);
	return err;
}

/*
 * Returns once a buffer can be opened and the scratch has the covered block, if
 * that has data; or else with the error that reading it gave.  May drop the lock.
 */
static int prepare(struct ripple *r, u64 nr, u32 i) __must_hold(&r->lock)
{
	struct ripple_block now, got = {};
	int err = 0;

	for (;;) {
		ripple_buffer_await(r, nr);
		now = covered(r, nr, i);
		if (!ripple_block_has_data(now))
			return 0;
		if (ripple_block_same(now, got))
			return err;
		err = read_covered(r, nr, i, &got);
	}
}

/* Gives @b its block @i, as the SSDs and RAM have it.  Rotten cache is as good as none. */
static void begin_block(struct ripple *r, struct ripple_buffer *b, u32 i, bool rotten)
	__must_hold(&r->lock)
{
	struct ripple_buffer *flying = b->chunk->flying;
	struct ripple_block staged = b->chunk->block[i];
	void *data = b->data + i * RIPPLE_BLOCK;

	if (ripple_buffer_has(flying, i)) {
		memcpy(data, flying->data + i * RIPPLE_BLOCK, RIPPLE_BLOCK);
		b->missing[i] = flying->missing[i];
	} else if (ripple_block_has_data(staged) && !rotten) {
		memcpy(data, r->writes.scratch, RIPPLE_BLOCK);
		b->missing[i] = ripple_block_missing(staged);
	} else {
		memset(data, 0, RIPPLE_BLOCK);
		b->missing[i] = ripple_block_is(staged, RIPPLE_B_ZERO) ? 0 : RIPPLE_ALL_SECTORS;
	}
	__set_bit(i, b->valid);
}

/*
 * Buffers the sectors of @iter that lie in its first block, and advances it.  As on
 * a disk, that fails if the rest of the block is beyond repair.  May drop the lock.
 */
int ripple_write_part(struct ripple *r, struct bio *bio, struct bvec_iter *iter)
	__must_hold(&r->lock)
{
	u32 sector, count, first, i;
	struct ripple_buffer *b;
	int err;
	u64 nr;

	lockdep_assert_held(&r->lock);

	count = ripple_next_sectors(r, iter, &nr, &sector);
	i = sector / PAGE_SECTORS;
	first = sector % PAGE_SECTORS;
	count = min_t(u32, count, PAGE_SECTORS - first);
	err = prepare(r, nr, i);
	b = err == -EIO ? NULL : ripple_buffer_open(r, nr);
	if (!b)
		return -EIO;
	if (!test_bit(i, b->valid))
		begin_block(r, b, i, err);
	ripple_buffer_fill(r, b, bio, iter, sector, count);
	b->missing[i] &= ~((BIT(count) - 1) << first);
	__clear_bit(i, b->zero);
	ripple_buffer_refile(r, b);
	return 0;
}

/* Buffers a write that begins or ends within a block.  Drops the lock. */
int ripple_write_unaligned(struct ripple *r, struct bio *bio) __must_hold(&r->lock)
{
	struct bvec_iter iter = bio->bi_iter;
	int err = 0;
	u32 first;
	u64 nr;

	lockdep_assert_held(&r->lock);

	ripple_count(r, RIPPLE_C_WRITE_BYTES, iter.bi_size);
	while (!err && iter.bi_size) {
		if (ripple_next_piece(r, &iter, &nr, &first))
			err = ripple_write_piece(r, bio, &iter);
		else
			err = ripple_write_part(r, bio, &iter);
		ripple_yield(r);
	}
	return err;
}
