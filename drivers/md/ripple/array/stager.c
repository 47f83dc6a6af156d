// SPDX-License-Identifier: GPL-2.0
/*
 * Takes to the stage the buffers that a flush, their age or the need for free
 * buffers will not let wait, unless the log is about to take them.
 */
#include "array.h"

#define MAX_BUFFER_AGE	(2 * HZ)
#define BATCH_BLOCKS	(4 * RIPPLE_MIB)
/* Up to here, FUA on each write is quicker than a flush after them. */
#define FUA_BUFFERS	4

struct batch {
	struct list_head buffers;
	u32 count, blocks;
};

static bool is_old(const struct ripple_buffer *b)
{
	return time_after(jiffies, b->born + MAX_BUFFER_AGE);
}

/* What holds for a buffer holds for all older ones. */
static bool is_due(struct ripple *r, struct ripple_buffer *b) __must_hold(&r->lock)
{
	struct ripple_writes *w = &r->writes;

	return b->seq <= w->flush_seq || w->seq - b->seq >= w->total / 2 || is_old(b);
}

/* However the log is paced, one that stands still is not waited for long. */
static bool log_will_take(struct ripple *r, struct ripple_buffer *b) __must_hold(&r->lock)
{
	if (is_old(b) && time_after(jiffies, r->log.issued_at + MAX_BUFFER_AGE))
		return false;
	return !list_empty(&b->queue) && r->log.takes_buffers &&
	       r->writes.nr_whole >= r->state.at.width;
}

static void claim(struct ripple *r, struct ripple_buffer *b, struct batch *batch)
	__must_hold(&r->lock)
{
	u32 i;

	ripple_buffer_launch(r, b, false);
	list_add_tail(&b->queue, &batch->buffers);
	batch->count++;
	for (i = 0; i < r->g.p.chunk_blocks; i++) {
		b->block[i].slot = 0;
		if (!test_bit(i, b->valid))
			continue;
		b->block[i].slot = ripple_slot_lacking(ripple_stage_take(r), b->missing[i]);
		if (test_bit(i, b->zero))
			b->block[i].slot |= RIPPLE_B_ZERO;
		batch->blocks++;
	}
}

/* Returns false if a buffer that is due found no room. */
static bool collect(struct ripple *r, struct batch *batch) __must_hold(&r->lock)
{
	struct ripple_buffer *b;

	list_for_each_entry(b, &r->writes.busy, age) {
		if (!is_due(r, b) || batch->blocks >= BATCH_BLOCKS || batch->count == 128)
			break;
		if (b->chunk->flying || log_will_take(r, b))
			continue;
		if (!ripple_stage_has_room(r, bitmap_weight(b->valid, r->g.p.chunk_blocks)))
			return false;
		claim(r, b, batch);
	}
	return true;
}

static void store(struct ripple *r, struct batch *batch, bool flushing)
{
	blk_opf_t flags = flushing && batch->count <= FUA_BUFFERS ? REQ_FUA : 0;
	struct ripple_buffer *b;
	struct blk_plug plug;
	struct ripple_io io;

	ripple_io_begin(&io, r, NULL, NULL);
	blk_start_plug(&plug);
	list_for_each_entry(b, &batch->buffers, queue)
		ripple_stage_store(&io, b->data, b->block, flags);
	blk_finish_plug(&plug);
	ripple_io_wait(&io);
}

/* If the array has failed the buffer stays, so that reads still find it. */
static void apply(struct ripple *r, struct ripple_buffer *b) __must_hold(&r->lock)
{
	struct ripple_chunk *c = b->chunk;
	unsigned int i;

	list_del_init(&b->queue);
	if (ripple_table_reserve(r, 2 * r->g.p.chunk_blocks))
		return;
	c->keep |= b->keep;
	for_each_set_bit(i, b->valid, r->g.p.chunk_blocks)
		ripple_stage_set(r, c, i, b->block[i]);
	if (c->move)
		ripple_move_overwritten(c->move, b->valid);
	ripple_stage_park(r, c, false);
	ripple_buffer_release(r, b);
	if (c->zero == c->staged)
		ripple_unmap_if_zero(r, c->nr);
}

/* Room comes from the cache, from the next commit and from moves to the log. */
static void ask_for_room(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_stage *s = &r->stage;

	s->full = true;
	if (ripple_cache_trim(r))
		ripple_kick(r, RIPPLE_STAGER);
	else if (!s->slots.freeing && list_empty(&s->dirty) && s->parked_chunks &&
		 !ripple_stage_has_room(r, r->g.p.chunk_blocks))
		ripple_fail(r, "the stage is full of writes to lost chunks");
	if (s->slots.freeing) {
		ripple_commit_soon(r);
	} else if (!s->stalled && !r->log.disks_ready) {
		s->stalled = true;
		ripple_count(r, RIPPLE_C_SPIN_UP_WAITS, 1);
	}
	ripple_kick(r, RIPPLE_MOVER);
}

static bool step(struct ripple *r) __must_hold(&r->lock)
{
	struct batch batch = { .buffers = LIST_HEAD_INIT(batch.buffers) };
	struct ripple_buffer *b, *next;
	bool flushing;

	if (!ripple_writable(r))
		return false;
	ripple_cache_trim(r);
	if (collect(r, &batch)) {
		r->stage.full = false;
		r->stage.stalled = false;
	} else {
		ask_for_room(r);
	}
	if (!batch.count)
		return false;

	flushing = list_first_entry(&batch.buffers, struct ripple_buffer, queue)->seq <=
		   r->writes.flush_seq;
	mutex_unlock(&r->lock);
	store(r, &batch, flushing);
	mutex_lock(&r->lock);

	list_for_each_entry_safe(b, next, &batch.buffers, queue)
		apply(r, b);
	ripple_flush_advance(r);
	wake_up_all(&r->wait);
	ripple_pace_offer(r);
	if (r->log.streaming || ripple_stage_above(r, 8))
		ripple_kick(r, RIPPLE_MOVER);
	return true;
}

void ripple_stager_run(struct ripple *r)
{
	bool more;

	do {
		down_read(&r->stage.joining);
		mutex_lock(&r->lock);
		more = step(r);
		ripple_flush_advance(r);
		mutex_unlock(&r->lock);
		up_read(&r->stage.joining);
		cond_resched();
	} while (more);
}
