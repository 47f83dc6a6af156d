// SPDX-License-Identifier: GPL-2.0
/* The stage: single blocks on every SSD.  A new version always takes a new slot. */
#include "store.h"

/* Bounds the index, to about 120 MiB. */
#define MAX_INDEXED_BLOCKS	(32 * 1024 * RIPPLE_MIB)

int ripple_stage_init(struct ripple *r)
{
	struct ripple_stage *s = &r->stage;

	if (WARN_ON_ONCE(r->g.stage_slots > RIPPLE_B_SLOT + 1))
		return -EINVAL;
	INIT_LIST_HEAD(&s->dirty);
	INIT_LIST_HEAD(&s->whole);
	INIT_LIST_HEAD(&s->clean);
	s->max_chunks = min(r->g.stage_slots / 4, MAX_INDEXED_BLOCKS / r->g.p.chunk_blocks);
	return ripple_slots_init(&s->slots, r->g.section[RIPPLE_T_STAGE], r->g.stage_slots);
}

void ripple_stage_exit(struct ripple *r)
{
	ripple_slots_exit(&r->stage.slots);
}

bool ripple_stage_has_room(struct ripple *r, u32 blocks) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return r->stage.slots.free >= blocks && r->stage.chunks < r->stage.max_chunks;
}

/* Do dirty blocks take more than this share of the slots, or of the index? */
bool ripple_stage_above(struct ripple *r, u32 sixteenths) __must_hold(&r->lock)
{
	struct ripple_stage *s = &r->stage;

	lockdep_assert_held(&r->lock);

	return s->dirty_blocks > r->g.stage_blocks / 16 * sixteenths ||
	       s->dirty_chunks > s->max_chunks / 16 * sixteenths;
}

/* The caller has checked for room. */
u32 ripple_stage_take(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return ripple_slots_take(&r->stage.slots) | RIPPLE_B_WHOLE;
}

static bool has_whole_data(struct ripple_block b)
{
	return (b.slot & (RIPPLE_B_WHOLE | RIPPLE_B_ZERO)) == RIPPLE_B_WHOLE;
}

static u64 slot_at(struct ripple *r, struct ripple_block b)
{
	return r->g.stage_at + (b.slot & RIPPLE_B_SLOT);
}

static u32 ssd_for(struct ripple *r, struct ripple_block b)
{
	return ripple_mirror_pick(r, (b.slot & RIPPLE_B_SLOT) / RIPPLE_MIB);
}

/* How many blocks from the @i-th have data in consecutive slots, with or without @parts. */
static u32 run_from(struct ripple *r, const struct ripple_block *block, u32 i, bool parts)
{
	u32 n = 0;

	while (i + n < r->g.p.chunk_blocks &&
	       (parts ? ripple_block_has_data(block[i + n]) : has_whole_data(block[i + n])) &&
	       slot_at(r, block[i + n]) == slot_at(r, block[i]) + n)
		n++;
	return n;
}

/* Starts to write those blocks of a chunk that have slots, and fills in their crcs. */
void ripple_stage_store(struct ripple_io *io, void *data, struct ripple_block *block,
			blk_opf_t flags)
{
	struct ripple *r = io->r;
	u32 i, n;

	for (i = 0; i < r->g.p.chunk_blocks; i += n ?: 1) {
		n = run_from(r, block, i, true);
		if (n)
			ripple_mirror_write(io, slot_at(r, block[i]), data + i * RIPPLE_BLOCK, n,
					    flags);
		ripple_count(r, RIPPLE_C_STAGE_WRITE_BYTES, n * RIPPLE_BLOCK);
	}
	for (i = 0; i < r->g.p.chunk_blocks; i++)
		block[i].crc = ripple_block_has_data(block[i]) ?
			       ripple_crc(data + i * RIPPLE_BLOCK, RIPPLE_BLOCK) : 0;
}

/* Writes one block to its slot, and fills in its crc. */
void ripple_stage_write(struct ripple *r, struct ripple_block *b, void *data)
{
	struct ripple_io io;

	ripple_io_begin(&io, r, NULL, NULL);
	ripple_mirror_write(&io, slot_at(r, *b), data, 1, 0);
	ripple_count(r, RIPPLE_C_STAGE_WRITE_BYTES, RIPPLE_BLOCK);
	b->crc = ripple_crc(data, RIPPLE_BLOCK);
	ripple_io_wait(&io);
}

/* Reads one block that has data.  Returns -ESTALE if it is clean, and beyond repair. */
int ripple_stage_read(struct ripple *r, struct ripple_block b, void *data)
	__must_hold(&r->stage.reuse)
{
	lockdep_assert_held(&r->stage.reuse);

	if (!ripple_mirror_read(r, ssd_for(r, b), slot_at(r, b), data, 1, b.crc))
		return 0;
	return ripple_block_dirty(b) ? -EIO : -ESTALE;
}

/*
 * Reads those blocks of a chunk that have slots, and are whole.  Returns -ESTALE
 * if only clean ones are beyond repair.
 */
int ripple_stage_fetch(struct ripple *r, void *data, const struct ripple_block *block)
	__must_hold(&r->stage.reuse)
{
	struct ripple_outcome outcome = {};
	struct ripple_io io;
	int err = 0;
	u32 i, n;

	lockdep_assert_held(&r->stage.reuse);

	/* Errors need no note: each block is checked, and read again if it is bad. */
	ripple_io_begin(&io, r, NULL, NULL);
	for (i = 0; i < r->g.p.chunk_blocks; i += n ?: 1) {
		n = run_from(r, block, i, false);
		if (n)
			ripple_io_read(&io, ssd_for(r, block[i]), slot_at(r, block[i]),
				       data + i * RIPPLE_BLOCK, n, &outcome);
	}
	ripple_io_wait(&io);

	for (i = 0; i < r->g.p.chunk_blocks && err != -EIO; i++, data += RIPPLE_BLOCK) {
		if (ripple_block_is(block[i], RIPPLE_B_ZERO))
			memset(data, 0, RIPPLE_BLOCK);
		if (has_whole_data(block[i]) && ripple_crc(data, RIPPLE_BLOCK) != block[i].crc)
			err = ripple_stage_read(r, block[i], data) ?: err;
	}
	return err;
}

static void count_block(struct ripple_stage *s, struct ripple_chunk *c, struct ripple_block b,
			int delta)
{
	if (!b.slot)
		return;
	s->chunks -= !!c->staged;
	s->dirty_chunks -= !!c->dirty;
	c->staged += delta;
	s->blocks += delta;
	if (ripple_block_is(b, RIPPLE_B_ZERO))
		c->zero += delta;
	if (ripple_block_missing(b))
		c->parts += delta;
	if (ripple_block_dirty(b)) {
		c->dirty += delta;
		s->dirty_blocks += delta;
	}
	s->chunks += !!c->staged;
	s->dirty_chunks += !!c->dirty;
}

static void place_block(struct ripple *r, struct ripple_chunk *c, u32 i, struct ripple_block b)
{
	bool was_dirty = c->dirty;

	count_block(&r->stage, c, c->block[i], -1);
	count_block(&r->stage, c, b, 1);
	c->block[i] = b;
	/* ripple_stage_refile() puts it on the other list. */
	if (was_dirty != !!c->dirty)
		list_del_init(&c->age);
}

static u64 stage_index(struct ripple *r, struct ripple_block b)
{
	return r->g.section[RIPPLE_T_STAGE] + (b.slot & RIPPLE_B_SLOT);
}

/*
 * Replaces, alters or, for an empty @b, drops a block.  Changes up to two
 * entries.  The caller refiles the chunk before it drops the lock.
 */
void ripple_stage_set(struct ripple *r, struct ripple_chunk *c, u32 i, struct ripple_block b)
	__must_hold(&r->lock)
{
	struct ripple_block old = c->block[i];
	u64 value = RIPPLE_STAGE_USED | (c->nr * r->g.p.chunk_blocks + i);

	lockdep_assert_held(&r->lock);

	if (old.slot && (!b.slot || stage_index(r, old) != stage_index(r, b)))
		ripple_slots_release(r, &r->stage.slots, old.slot & RIPPLE_B_SLOT);
	if (b.slot) {
		value |= ripple_block_is(b, RIPPLE_B_ZERO) ? RIPPLE_STAGE_ZERO : 0;
		value |= ripple_block_is(b, RIPPLE_B_CLEAN) ? RIPPLE_STAGE_CLEAN : 0;
		value |= (u64)ripple_block_missing(b) << RIPPLE_STAGE_MISSING_SHIFT;
		value |= c->keep ? RIPPLE_STAGE_KEEP : 0;
		ripple_table_set(r, stage_index(r, b), (struct ripple_entry){ value, b.crc });
	}
	place_block(r, c, i, b);
}

/* Puts @c on the lists that its blocks call for. */
void ripple_stage_refile(struct ripple *r, struct ripple_chunk *c) __must_hold(&r->lock)
{
	struct ripple_stage *s = &r->stage;

	lockdep_assert_held(&r->lock);

	if (c->parked && !c->dirty) {
		c->parked = false;
		s->parked_chunks--;
	}
	if (!c->staged || c->parked) {
		list_del_init(&c->age);
	} else if (list_empty(&c->age)) {
		list_add_tail(&c->age, c->dirty ? &s->dirty : &s->clean);
		c->seq = ++s->seq;
		c->laps = 0;
		c->dirty_at = ripple_now();
	}
	if (!c->dirty || !ripple_staged_whole(r, c) || c->keep || c->parked)
		list_del_init(&c->whole);
	else if (list_empty(&c->whole))
		list_add_tail(&c->whole, &s->whole);
}

/* A chunk that cannot be merged is set aside until it is written again. */
void ripple_stage_park(struct ripple *r, struct ripple_chunk *c, bool parked)
	__must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->stage.parked_chunks += parked - c->parked;
	c->parked = parked;
	ripple_stage_refile(r, c);
}

/* Drops all of a chunk's blocks, changing an entry for each. */
void ripple_stage_drop(struct ripple *r, struct ripple_chunk *c) __must_hold(&r->lock)
{
	u32 i;

	lockdep_assert_held(&r->lock);

	for (i = 0; c->staged; i++)
		if (c->block[i].slot)
			ripple_stage_set(r, c, i, (struct ripple_block){});
	c->keep = false;
	ripple_stage_refile(r, c);
}

static int load_block(struct ripple *r, u32 slot, struct ripple_entry e, int staged_at)
	__must_hold(&r->lock)
{
	struct ripple_block b = { slot | RIPPLE_B_WHOLE, e.crc };
	struct ripple_chunk *c;
	u32 i;

	c = ripple_chunk_get(r, div_u64_rem(e.value & RIPPLE_STAGE_BLOCK, r->g.p.chunk_blocks, &i));
	if (!c || c->block[i].slot || r->stage.chunks > r->index.for_stage)
		return -EUCLEAN;
	b.slot |= e.value & RIPPLE_STAGE_ZERO ? RIPPLE_B_ZERO : 0;
	b.slot |= e.value & RIPPLE_STAGE_CLEAN ? RIPPLE_B_CLEAN : 0;
	b.slot = ripple_slot_lacking(b.slot, ripple_stage_missing(e.value));
	c->keep |= !!(e.value & RIPPLE_STAGE_KEEP);
	ripple_slots_claim(&r->stage.slots, slot);
	place_block(r, c, i, b);
	ripple_stage_refile(r, c);
	c->dirty_at = staged_at;
	return 0;
}

int ripple_stage_load(struct ripple *r, int staged_at) __must_hold(&r->lock)
{
	u64 index, start = r->g.section[RIPPLE_T_STAGE];
	struct ripple_entry e;
	int err = 0;

	lockdep_assert_held(&r->lock);

	for (index = start; !err; index++)
		err = ripple_table_next(r, &index, start + r->g.stage_slots, &e) ?:
		      load_block(r, index - start, e, staged_at);
	return err == -ENOENT ? 0 : err;
}

bool ripple_unsummarized(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return r->state.summarized < ripple_position(&r->g, &r->state.at);
}

/* Seconds since the oldest change that depends on the SSDs, or -1. */
int ripple_staged_age(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_chunk *c = list_first_entry_or_null(&r->stage.dirty, typeof(*c), age);
	int oldest = INT_MAX;

	lockdep_assert_held(&r->lock);

	if (c)
		oldest = c->dirty_at;
	if (r->map.dirty_regions)
		oldest = min(oldest, r->map.zeroed_at);
	if (ripple_unsummarized(r))
		oldest = min(oldest, r->map.unsummarized_at);
	return oldest == INT_MAX ? -1 : max(ripple_now() - oldest, 0);
}
