// SPDX-License-Identifier: GPL-2.0
/*
 * A write's way in.  It is copied into its chunk's open buffer and acknowledged.
 * From there the logger takes whole chunks, and the stager whatever cannot wait
 * for that.  A chunk has one buffer in flight at most, so versions stay in order.
 */
#include <linux/bio.h>

#include "array.h"
#include "trace.h"

/* The stager is told of this many new buffers at a time. */
#define STAGER_STRIDE	16

/* Waits until chunk @nr has an open buffer, or one is free.  May drop the lock. */
void ripple_buffer_await(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_writes *w = &r->writes;
	struct ripple_chunk *c;

	lockdep_assert_held(&r->lock);

	while (!ripple_failed(r) && list_empty(&w->free)) {
		c = ripple_chunk_find(r, nr);
		if (c && c->open)
			break;
		ripple_pace_offer(r);
		ripple_kick(r, RIPPLE_STAGER);
		ripple_wait(r, !list_empty(&w->free));
	}
}

/* Follows ripple_buffer_await().  Returns NULL if the array has failed. */
struct ripple_buffer *ripple_buffer_open(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_chunk *c = ripple_failed(r) ? NULL : ripple_chunk_get(r, nr);
	struct ripple_writes *w = &r->writes;
	struct ripple_buffer *b;

	lockdep_assert_held(&r->lock);

	if (!c || c->open)
		return c ? c->open : NULL;

	b = list_first_entry(&w->free, struct ripple_buffer, age);
	list_move_tail(&b->age, &w->busy);
	b->chunk = c;
	b->seq = ++w->seq;
	b->born = jiffies;
	b->keep = c->staged && c->keep;
	bitmap_zero(b->valid, RIPPLE_MAX_CHUNK);
	bitmap_zero(b->zero, RIPPLE_MAX_CHUNK);
	c->open = b;
	trace_ripple_buffer_open(r, b);
	if (!(b->seq % STAGER_STRIDE) && !r->log.takes_buffers)
		ripple_kick(r, RIPPLE_STAGER);
	return b;
}

/* Gives @count sectors of @b the data of @iter, or zeros if @bio has none, and advances it. */
void ripple_buffer_fill(struct ripple *r, struct ripple_buffer *b, struct bio *bio,
			struct bvec_iter *iter, u32 first, u32 count) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (bio_op(bio) == REQ_OP_WRITE) {
		ripple_copy_bio(bio, iter, b->data + first * SECTOR_SIZE, count * SECTOR_SIZE);
		b->keep |= ripple_cache_wants(r, bio, b->chunk->nr);
	} else {
		memset(b->data + first * SECTOR_SIZE, 0, count * SECTOR_SIZE);
		bio_advance_iter(bio, iter, count * SECTOR_SIZE);
	}
}

/* @b has been written to. */
void ripple_buffer_refile(struct ripple *r, struct ripple_buffer *b) __must_hold(&r->lock)
{
	u32 blocks = r->g.p.chunk_blocks;

	lockdep_assert_held(&r->lock);

	if (b->keep || !bitmap_full(b->valid, blocks) || bitmap_full(b->zero, blocks) ||
	    memchr_inv(b->missing, 0, blocks)) {
		ripple_leave_whole(r, b);
	} else if (list_empty(&b->queue)) {
		list_add_tail(&b->queue, &r->writes.whole);
		r->writes.nr_whole++;
		ripple_pace_note_write(r);
	}
}

/*
 * Buffers the whole blocks of @iter that lie in its first chunk, and advances it.
 * May drop the lock.
 */
int ripple_write_piece(struct ripple *r, struct bio *bio, struct bvec_iter *iter)
	__must_hold(&r->lock)
{
	struct ripple_buffer *b;
	u32 first, count;
	u64 nr;

	lockdep_assert_held(&r->lock);

	count = ripple_next_piece(r, iter, &nr, &first);
	ripple_buffer_await(r, nr);
	b = ripple_buffer_open(r, nr);
	if (!b)
		return -EIO;
	ripple_buffer_fill(r, b, bio, iter, first * PAGE_SECTORS, count * PAGE_SECTORS);
	if (bio_op(bio) == REQ_OP_WRITE)
		bitmap_clear(b->zero, first, count);
	else
		bitmap_set(b->zero, first, count);
	bitmap_set(b->valid, first, count);
	memset(b->missing + first, 0, count);
	ripple_buffer_refile(r, b);
	return 0;
}

/* Ends a bio that has entered. */
void ripple_write_finish(struct ripple *r, struct bio *bio, int err)
{
	bool fua = !err && (bio->bi_opf & REQ_FUA);

	mutex_lock(&r->lock);
	r->written = true;
	ripple_pace_offer(r);
	if (fua)
		ripple_flush_queue(r, bio);
	ripple_leave(r);
	mutex_unlock(&r->lock);
	if (err)
		bio_io_error(bio);
	else if (!fua)
		bio_endio(bio);
}

/* Returns true if that is all there is to do for @bio. */
static bool admit(struct ripple *r, struct bio *bio, int *err) __must_hold(&r->lock)
{
	if (!bio->bi_iter.bi_size) {
		ripple_flush_queue(r, bio);
		return true;
	}
	if (ripple_enter(r)) {
		bio->bi_status = BLK_STS_IOERR;
		ripple_flush_queue(r, bio);
		return true;
	}
	/* The data must not reach the table ahead of what was written before. */
	*err = bio->bi_opf & REQ_PREFLUSH ? ripple_flush_wait(r) : 0;
	if (*err || (bio_op(bio) == REQ_OP_WRITE && ripple_bio_aligned(bio)))
		return false;
	bio_list_add(bio_op(bio) == REQ_OP_WRITE ? &r->writes.parts : &r->writes.discards, bio);
	ripple_kick(r, RIPPLE_DISCARDER);
	return true;
}

/* Takes any bio that is not a read. */
void ripple_write(struct ripple *r, struct bio *bio)
{
	struct bvec_iter iter = bio->bi_iter;
	int err = 0;
	bool taken;

	trace_ripple_write(r, bio);
	mutex_lock(&r->lock);
	taken = admit(r, bio, &err);
	mutex_unlock(&r->lock);
	if (taken)
		return;

	ripple_count(r, RIPPLE_C_WRITE_BYTES, iter.bi_size);
	while (!err && iter.bi_size) {
		mutex_lock(&r->lock);
		err = ripple_write_piece(r, bio, &iter);
		mutex_unlock(&r->lock);
	}
	ripple_write_finish(r, bio, err);
}
