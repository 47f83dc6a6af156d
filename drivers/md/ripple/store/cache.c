// SPDX-License-Identifier: GPL-2.0
/*
 * The read cache: clean blocks in the stage.  It keeps what a file system would
 * otherwise wake a disk for, which is metadata and small reads, not streams.
 */
#include <linux/bio.h>

#include "store.h"

/* Where blkid and partition scans look. */
#define EDGE_BLOCKS	(5 * RIPPLE_MIB)

/* What is worth keeping outlasts this many turnovers of the small writes beside it. */
#define KEEP_LAPS	15

/*
 * A small stage cannot spare both edges whole.  blkid's own reads stay within
 * 576 KiB of an end, but for 1, 2 and 4 MiB in and 1544 KiB from the end.
 */
static bool blkid_reads(struct ripple *r, u64 nr)
{
	u64 chunk = ripple_chunk_bytes(&r->g);
	u64 before = nr * chunk, after = (r->g.chunks - 1 - nr) * chunk;

	return min(before, after) < 576 * SZ_1K ||
	       before == SZ_1M || before == SZ_2M || before == SZ_4M ||
	       after == round_down(1544 * SZ_1K, chunk);
}

/* Is this part of @bio worth keeping on the SSDs, whatever its size?  NULL is any bio. */
bool ripple_cache_wants(struct ripple *r, const struct bio *bio, u64 nr)
{
	u64 edge = min_t(u64, EDGE_BLOCKS, r->g.stage_blocks / 256) / r->g.p.chunk_blocks;

	/* Journals are marked REQ_IDLE too, and are not read again. */
	if (bio && (bio->bi_opf & (REQ_META | REQ_IDLE)) == REQ_META)
		return true;
	return nr < edge || nr + edge >= r->g.chunks || blkid_reads(r, nr);
}

/* Notes a read of @c. */
void ripple_cache_touch(struct ripple *r, struct ripple_chunk *c, bool keep) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (!c->staged)
		return;
	c->laps = 0;
	if (!c->dirty)
		list_move_tail(&c->age, &r->stage.clean);
	if (keep && !c->keep) {
		c->keep = true;
		ripple_stage_refile(r, c);
	}
}

/* The cache may take a quarter of the stage, or an eighth when writes need it. */
static bool over_budget(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_stage *s = &r->stage;
	u32 share = s->full ? 8 : 4;

	return !list_empty(&s->clean) &&
	       (s->blocks - s->dirty_blocks > r->g.stage_blocks / share ||
		s->chunks - s->dirty_chunks > s->max_chunks / share);
}

/* Returns whether anything was evicted.  May drop the lock. */
bool ripple_cache_trim(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_chunk *c;
	bool trimmed = false;

	lockdep_assert_held(&r->lock);

	while (over_budget(r) && !ripple_table_reserve(r, r->g.p.chunk_blocks) && over_budget(r)) {
		c = list_first_entry(&r->stage.clean, struct ripple_chunk, age);
		if (c->keep && c->laps < KEEP_LAPS) {
			c->laps++;
			list_move_tail(&c->age, &r->stage.clean);
			continue;
		}
		ripple_stage_drop(r, c);
		ripple_chunk_put(r, c);
		trimmed = true;
	}
	return trimmed;
}

static bool can_spare_slots(struct ripple *r) __must_hold(&r->lock)
{
	return !r->stage.full && ripple_stage_has_room(r, r->g.p.chunk_blocks);
}

static bool take_slots(struct ripple *r, struct ripple_block *block) __must_hold(&r->lock)
{
	u32 i;

	if (!can_spare_slots(r))
		return false;
	for (i = 0; i < r->g.p.chunk_blocks; i++)
		if (block[i].slot)
			block[i].slot = ripple_stage_take(r) | RIPPLE_B_CLEAN;
	return true;
}

/* The blocks count only if the map still gives what they were read from. */
static void enter_blocks(struct ripple *r, u64 nr, struct ripple_entry from,
			 struct ripple_block *block, bool keep) __must_hold(&r->lock)
{
	struct ripple_chunk *c = NULL;
	struct ripple_entry now;
	u32 i;

	if (!ripple_map_get_to_change(r, nr, r->g.p.chunk_blocks, &now) &&
	    ripple_entry_same(now, from))
		c = ripple_chunk_get(r, nr);
	if (c)
		c->keep |= keep;
	for (i = 0; i < r->g.p.chunk_blocks; i++) {
		if (!block[i].slot)
			continue;
		if (c && !c->block[i].slot)
			ripple_stage_set(r, c, i, block[i]);
		else
			ripple_slots_give_back(&r->stage.slots, block[i].slot & RIPPLE_B_SLOT);
	}
	if (c) {
		ripple_stage_refile(r, c);
		ripple_chunk_put(r, c);
	}
	if (over_budget(r))
		ripple_kick(r, RIPPLE_STAGER);
}

/* Caches the blocks of @data, which was read at @from, whose ->slot is not 0. */
void ripple_cache_fill(struct ripple *r, u64 nr, struct ripple_entry from, void *data,
		       struct ripple_block *block, bool keep)
{
	struct ripple_io io;

	down_read(&r->stage.joining);
	mutex_lock(&r->lock);
	if (!ripple_try_enter(r))
		goto out;
	if (take_slots(r, block)) {
		mutex_unlock(&r->lock);
		ripple_io_begin(&io, r, NULL, NULL);
		ripple_stage_store(&io, data, block, 0);
		ripple_io_wait(&io);
		mutex_lock(&r->lock);
		enter_blocks(r, nr, from, block, keep);
	}
	ripple_leave(r);
out:
	mutex_unlock(&r->lock);
	up_read(&r->stage.joining);
}

/* Is the part that @f took from the stage still the newest version of its block? */
static struct ripple_chunk *still_newest(struct ripple_fetch *f, u32 i) __must_hold(&f->r->lock)
{
	struct ripple_chunk *c = ripple_chunk_find(f->r, f->nr);

	if (!c || ripple_buffer_has(c->open, i) || ripple_buffer_has(c->flying, i))
		return NULL;
	return ripple_block_same(c->block[i], f->block[i]) ? c : NULL;
}

/* Drops the lock. */
static void complete_part(struct ripple_fetch *f, u32 i) __must_hold(&f->r->lock)
{
	struct ripple *r = f->r;
	struct ripple_block whole = { .slot = ripple_stage_take(r) };
	struct ripple_chunk *c = NULL;
	struct ripple_entry now;

	mutex_unlock(&r->lock);
	ripple_stage_write(r, &whole, f->data + i * RIPPLE_BLOCK);
	mutex_lock(&r->lock);
	if (!ripple_map_get_to_change(r, f->nr, 2, &now) && ripple_entry_same(now, f->entry))
		c = still_newest(f, i);
	if (!c) {
		ripple_slots_give_back(&r->stage.slots, whole.slot & RIPPLE_B_SLOT);
		return;
	}
	ripple_stage_set(r, c, i, whole);
	ripple_stage_refile(r, c);
}

/*
 * Only whole blocks can be cache.  So the staged parts that @f has laid over the
 * log's version give way to the result, which is as dirty as they were.
 */
void ripple_cache_complete(struct ripple_fetch *f)
{
	struct ripple *r = f->r;
	unsigned int i;

	if (bitmap_empty(f->mixed, RIPPLE_MAX_CHUNK))
		return;
	down_read(&r->stage.joining);
	mutex_lock(&r->lock);
	if (ripple_try_enter(r)) {
		for_each_set_bit(i, f->mixed, RIPPLE_MAX_CHUNK)
			if (f->block[i].slot && still_newest(f, i) && can_spare_slots(r))
				complete_part(f, i);
		ripple_leave(r);
	}
	mutex_unlock(&r->lock);
	up_read(&r->stage.joining);
}
