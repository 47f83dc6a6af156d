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

/* May drop the lock. */
static struct ripple_buffer *open_buffer(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_writes *w = &r->writes;
	struct ripple_buffer *b;
	struct ripple_chunk *c;

	while (!ripple_failed(r)) {
		c = ripple_chunk_find(r, nr);
		if (c && c->open)
			return c->open;
		if (!list_empty(&w->free))
			break;
		ripple_pace_offer(r);
		ripple_kick(r, RIPPLE_STAGER);
		ripple_wait(r, !list_empty(&w->free));
	}
	c = ripple_failed(r) ? NULL : ripple_chunk_get(r, nr);
	if (!c)
		return NULL;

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

static void refile(struct ripple *r, struct ripple_buffer *b) __must_hold(&r->lock)
{
	u32 blocks = r->g.p.chunk_blocks;

	if (b->keep || !bitmap_full(b->valid, blocks) || bitmap_full(b->zero, blocks)) {
		ripple_leave_whole(r, b);
	} else if (list_empty(&b->queue)) {
		list_add_tail(&b->queue, &r->writes.whole);
		r->writes.nr_whole++;
		ripple_pace_note_write(r);
	}
}

/*
 * Buffers the part of @iter that lies in its first chunk, and advances it.  A
 * bio without data writes zeros.  May drop the lock.
 */
int ripple_write_piece(struct ripple *r, struct bio *bio, struct bvec_iter *iter)
	__must_hold(&r->lock)
{
	struct ripple_buffer *b;
	u32 first, count;
	u64 nr;

	lockdep_assert_held(&r->lock);

	count = ripple_next_piece(r, iter, &nr, &first);
	b = open_buffer(r, nr);
	if (!b)
		return -EIO;
	if (bio_op(bio) == REQ_OP_WRITE) {
		ripple_copy_bio(bio, iter, b->data + first * RIPPLE_BLOCK, count * RIPPLE_BLOCK);
		bitmap_clear(b->zero, first, count);
		b->keep |= ripple_cache_wants(r, bio, nr);
	} else {
		memset(b->data + first * RIPPLE_BLOCK, 0, count * RIPPLE_BLOCK);
		bio_advance_iter(bio, iter, count * RIPPLE_BLOCK);
		bitmap_set(b->zero, first, count);
	}
	bitmap_set(b->valid, first, count);
	refile(r, b);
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
	if (*err || bio_op(bio) == REQ_OP_WRITE)
		return false;
	bio_list_add(&r->writes.discards, bio);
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
