// SPDX-License-Identifier: GPL-2.0
/* A move's life: fetched, ready, issued by the logger, applied or cancelled. */
#include "log.h"
#include "trace.h"

static struct ripple_move *to_move(struct ripple_fetch *f)
{
	return container_of(f, struct ripple_move, fetch);
}

/* Takes @m from its chunk.  The caller puts the chunk. */
static void detach(struct ripple *r, struct ripple_move *m) __must_hold(&r->lock)
{
	m->chunk->move = NULL;
	m->chunk = NULL;
	list_del_init(&m->list);
	if (m->kind == RIPPLE_MOVE_COPY)
		r->cleaner.taken[m->band]--;
	r->concentration.pending -= m->kind == RIPPLE_MOVE_GATHER;
	r->damage.rescues -= m->kind == RIPPLE_MOVE_RESCUE;
	r->mover.zero_maps -= m->kind == RIPPLE_MOVE_ZERO_MAP;
}

void ripple_move_free(struct ripple *r, struct ripple_move *m) __must_hold(&r->lock)
{
	struct ripple_chunk *c = m->chunk;

	lockdep_assert_held(&r->lock);

	if (c) {
		detach(r, m);
		ripple_chunk_put(r, c);
	}
	list_add(&m->list, &m->queue->free);
	if (!--m->queue->busy)
		wake_up_all(&r->wait);
	ripple_kick(r, RIPPLE_MOVER);
}

/*
 * One that is being fetched or is issued runs to its end, to no effect.  The
 * caller puts the chunk.
 */
void ripple_move_cancel(struct ripple *r, struct ripple_chunk *c) __must_hold(&r->lock)
{
	struct ripple_move *m = c->move;

	lockdep_assert_held(&r->lock);

	if (!m)
		return;
	if (m->kind == RIPPLE_MOVE_ZERO_MAP)
		r->drain.region = min_t(u64, r->drain.region, c->nr - r->g.chunks);
	trace_ripple_move_cancel(r, m);
	r->damage.cancelled |= m->kind == RIPPLE_MOVE_RESCUE;
	detach(r, m);
	if (m->state == RIPPLE_MOVE_READY)
		ripple_move_free(r, m);
}

void ripple_move_cancel_queue(struct ripple *r, struct ripple_queue *queue) __must_hold(&r->lock)
{
	struct ripple_move *m, *next;

	lockdep_assert_held(&r->lock);

	list_for_each_entry_safe(m, next, &queue->moves, list) {
		struct ripple_chunk *c = m->chunk;

		ripple_move_cancel(r, c);
		ripple_chunk_put(r, c);
	}
}

/* The stage has newer versions of @blocks, which stay dirty. */
void ripple_move_overwritten(struct ripple_move *m, const unsigned long *blocks)
{
	bitmap_andnot(m->carried, m->carried, blocks, RIPPLE_MAX_CHUNK);
	m->overwritten = true;
}

static void move_taking(struct ripple_fetch *f) __must_hold(&f->r->lock)
{
	struct ripple_move *m = to_move(f);
	u32 i;

	for (i = 0; i < f->r->g.p.chunk_blocks; i++)
		__assign_bit(i, m->carried, ripple_block_dirty(f->block[i]));
	m->overwritten = false;
	m->stamp = f->r->stage.seq;
	m->taken_at = ripple_now();
}

/* Is the cleaner at work for a rescue alone?  That is not worth a chunk. */
static bool cleans_for_rescue(struct ripple *r) __must_hold(&r->lock)
{
	return (!ripple_range_empty(r->damage.chunks) || r->damage.padding) && !r->log.streaming &&
	       !r->mover.pressed && !r->drain.phase;
}

/* May the chunk that a copy or a rescue cannot read be recorded as lost? */
static bool may_lose(struct ripple *r, struct ripple_move *m) __must_hold(&r->lock)
{
	u32 blocks = r->g.p.chunk_blocks;

	/* A zero map is made anew, and the stage may have a whole newer version. */
	if (m->fetch.nr >= r->g.chunks || (m->chunk->dirty == blocks && !m->chunk->parts))
		return true;
	if (m->kind == RIPPLE_MOVE_COPY && !cleans_for_rescue(r))
		return true;
	if (ripple_hole_note(r, m->fetch.nr * blocks, blocks))
		return true;
	r->damage.blocked |= m->kind == RIPPLE_MOVE_COPY;
	wake_up_all(&r->wait);
	return false;
}

/* Writers must go on, so a chunk that cleaning cannot read is given up.  May drop the lock. */
static void give_up(struct ripple *r, struct ripple_move *m) __must_hold(&r->lock)
{
	struct ripple_entry old;

	if (m->kind == RIPPLE_MOVE_GATHER)
		return;
	if (m->kind == RIPPLE_MOVE_MERGE) {
		ripple_msg(err_ratelimited, r, "chunk %llu stays in the stage: a part of it is lost",
			   m->fetch.nr);
		ripple_stage_park(r, m->chunk, true);
	} else if (!ripple_map_get_to_change(r, m->fetch.nr, 0, &old) && m->chunk &&
		   may_lose(r, m)) {
		ripple_msg(err_ratelimited, r, "chunk %llu is lost", m->fetch.nr);
		ripple_remap(r, m->fetch.nr, old, RIPPLE_VALUE(RIPPLE_LOST));
		ripple_count(r, RIPPLE_C_LOST_CHUNKS, 1);
	}
}

/*
 * Empties a chunk in the stage and the map, where it has @old.  No buffer of it
 * is flying to the log, and the table has room.  @c may be NULL.
 */
void ripple_unmap(struct ripple *r, struct ripple_chunk *c, u64 nr, struct ripple_entry old)
	__must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	ripple_remap(r, nr, old, RIPPLE_EMPTY);
	if (!c)
		return;
	ripple_move_cancel(r, c);
	ripple_stage_drop(r, c);
	ripple_chunk_put(r, c);
}

/* Zeros need no room in the log.  May drop the lock. */
static void unmap_instead(struct ripple *r, struct ripple_move *m) __must_hold(&r->lock)
{
	struct ripple_entry old;

	if (!ripple_map_get_to_change(r, m->fetch.nr, r->g.p.chunk_blocks, &old) && m->chunk &&
	    !m->overwritten)
		ripple_unmap(r, m->chunk, m->fetch.nr, old);
}

static void make_ready(struct ripple *r, struct ripple_move *m, bool ok) __must_hold(&r->lock)
{
	m->state = RIPPLE_MOVE_READY;
	if (!ok || !m->chunk)
		ripple_move_free(r, m);
	else
		trace_ripple_move_ready(r, m);
	ripple_kick(r, RIPPLE_LOGGER);
}

static void move_fetched(struct ripple_fetch *f, int err)
{
	u32 bytes = ripple_chunk_bytes(&f->r->g);
	struct ripple_move *m = to_move(f);
	bool merge = m->kind == RIPPLE_MOVE_MERGE;
	bool zeros = !err && merge && !memchr_inv(f->data, 0, bytes);
	struct ripple *r = f->r;

	m->crc = !err && merge ? ripple_crc(f->data, bytes) : f->entry.crc;
	if (err && m->kind == RIPPLE_MOVE_GATHER)
		ripple_heat_give_up(r, f->nr);
	if (!err && merge && !zeros)
		ripple_cache_complete(f);
	mutex_lock(&r->lock);
	if (err == -ENODATA)
		ripple_map_unreadable(r);
	else if (m->chunk && err && !ripple_failed(r))
		give_up(r, m);
	else if (m->chunk && zeros)
		unmap_instead(r, m);
	make_ready(r, m, !err);
	mutex_unlock(&r->lock);
}

/* Drops the lock. */
static void make_zero_map(struct ripple *r, struct ripple_move *m) __must_hold(&r->lock)
{
	struct ripple_fetch *f = &m->fetch;
	int err;

	memset(f->data, 0, ripple_chunk_bytes(&r->g));
	err = ripple_zero_map_fill(r, f->nr - r->g.chunks, f->data, &m->stamp) ?:
	      ripple_map_get(r, f->nr, &f->entry);
	if (err)
		ripple_map_unreadable(r);
	mutex_unlock(&r->lock);
	m->crc = ripple_crc(f->data, ripple_chunk_bytes(&r->g));
	mutex_lock(&r->lock);
	make_ready(r, m, !err);
}

/* One thing at a time takes a chunk to the log. */
bool ripple_move_possible(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_chunk *c = ripple_chunk_find(r, nr);

	lockdep_assert_held(&r->lock);

	return !c || (!c->move && !(c->flying && c->flying->to_log));
}

/* The move is possible, and @queue has room.  Drops the lock. */
void ripple_move_start(struct ripple *r, struct ripple_queue *queue, u64 nr,
		       enum ripple_move_kind kind, u32 band, const struct spindown_cause *cause)
	__must_hold(&r->lock)
{
	struct ripple_move *m = list_first_entry(&queue->free, struct ripple_move, list);

	lockdep_assert_held(&r->lock);

	m->chunk = ripple_writable(r) ? ripple_chunk_get(r, nr) : NULL;
	if (!m->chunk)
		return;
	m->chunk->move = m;
	m->kind = kind;
	m->band = band;
	m->state = RIPPLE_MOVE_FETCHING;
	m->fetch.nr = nr;
	m->fetch.layers = kind == RIPPLE_MOVE_MERGE ? RIPPLE_FROM_STAGE : RIPPLE_FROM_LOG;
	m->fetch.cause = *cause;
	list_move_tail(&m->list, &queue->moves);
	queue->busy++;
	trace_ripple_move_start(r, m);
	if (kind == RIPPLE_MOVE_COPY)
		r->cleaner.taken[band]++;
	r->concentration.pending += kind == RIPPLE_MOVE_GATHER;
	r->damage.rescues += kind == RIPPLE_MOVE_RESCUE;
	if (kind == RIPPLE_MOVE_ZERO_MAP) {
		r->mover.zero_maps++;
		make_zero_map(r, m);
	} else {
		m->fetch.cause.sector = nr < r->g.chunks ? nr * r->g.p.chunk_blocks * PAGE_SECTORS :
					SPINDOWN_NO_SECTOR;
		ripple_fetch_start(&m->fetch);
	}
}

/* Never-written blocks were free to read while the chunk was unmapped.  Keep them so. */
static void cache_holes(struct ripple *r, struct ripple_move *m) __must_hold(&r->lock)
{
	struct ripple_chunk *c = m->chunk;
	u32 i, blocks = r->g.p.chunk_blocks;

	if (r->stage.full || !ripple_stage_has_room(r, blocks))
		return;
	for (i = 0; i < blocks; i++) {
		struct ripple_block hole = { .slot = RIPPLE_B_ZERO | RIPPLE_B_CLEAN };

		if (c->block[i].slot || m->fetch.block[i].slot)
			continue;
		hole.slot |= ripple_stage_take(r);
		ripple_stage_set(r, c, i, hole);
	}
}

/* Small writes are likely to be read again, so they stay on as cache. */
static void retire_blocks(struct ripple *r, struct ripple_move *m) __must_hold(&r->lock)
{
	struct ripple_chunk *c = m->chunk;
	bool keep = c->keep || (c->staged < r->g.p.chunk_blocks && c->zero < c->staged);
	unsigned int i;

	for_each_set_bit(i, m->carried, r->g.p.chunk_blocks) {
		struct ripple_block b = c->block[i];

		b.slot = keep && !ripple_block_missing(b) ? b.slot | RIPPLE_B_CLEAN : 0;
		ripple_stage_set(r, c, i, b);
	}
	if (keep && !m->fetch.entry.value && ripple_cache_wants(r, NULL, c->nr))
		cache_holes(r, m);
	/* What is still dirty is younger than the move, but maybe not than a drain. */
	if (c->dirty && m->stamp >= r->drain.stage_seq)
		list_del_init(&c->age);
	ripple_stage_refile(r, c);
	if (c->dirty)
		c->dirty_at = min(c->dirty_at, m->taken_at);
}

/* @m has been written at @place, and was not cancelled.  The table has room. */
void ripple_move_logged(struct ripple *r, struct ripple_move *m, u64 place) __must_hold(&r->lock)
{
	u64 nr = m->fetch.nr;

	lockdep_assert_held(&r->lock);

	trace_ripple_move_logged(r, m);
	if (m->kind != RIPPLE_MOVE_MERGE && m->kind != RIPPLE_MOVE_ZERO_MAP) {
		ripple_map_move(r, nr, m->fetch.entry, place);
		return;
	}
	ripple_remap(r, nr, m->fetch.entry, (struct ripple_entry){ place, m->crc });
	if (m->kind == RIPPLE_MOVE_MERGE)
		retire_blocks(r, m);
	else
		ripple_zero_map_logged(r, nr - r->g.chunks, m->stamp);
}

/* How many moves at the head of @queue are ready, up to @most. */
u32 ripple_queue_ready(struct ripple_queue *queue, u32 most)
{
	struct ripple_move *m;
	u32 n = 0;

	list_for_each_entry(m, &queue->moves, list) {
		if (n == most || m->state != RIPPLE_MOVE_READY)
			break;
		n++;
	}
	return n;
}

int ripple_mover_init(struct ripple *r)
{
	struct ripple_mover *mv = &r->mover;
	u32 n;

	/* Each queue can fill the widest row without the other. */
	mv->total = 2 * ripple_budget(r, 8, r->g.bands + 4);
	mv->moves = kvcalloc(mv->total, sizeof(*mv->moves), GFP_KERNEL);
	if (!mv->moves)
		return -ENOMEM;
	for (n = 0; n < mv->total; n++) {
		struct ripple_move *m = &mv->moves[n];

		m->queue = n % 2 ? &mv->cleaning : &mv->optional;
		list_add(&m->list, &m->queue->free);
		m->fetch.count = r->g.p.chunk_blocks;
		m->fetch.taking = move_taking;
		m->fetch.done = move_fetched;
		if (ripple_fetch_init(&m->fetch, r))
			return -ENOMEM;
	}
	return 0;
}

void ripple_mover_exit(struct ripple *r)
{
	u32 n;

	for (n = 0; r->mover.moves && n < r->mover.total; n++)
		ripple_fetch_exit(&r->mover.moves[n].fetch);
	kvfree(r->mover.moves);
}
