// SPDX-License-Identifier: GPL-2.0
/*
 * Putting a chunk together.  The map's version is read first, from the shelf or
 * the log, with nothing held, since a disk may have to start.  Then, under the
 * lock, the newer layers are taken; if the map has moved on by then, the fetch
 * starts over.
 */
#include "store.h"

static void fetch_work(struct work_struct *work);

int ripple_fetch_init(struct ripple_fetch *f, struct ripple *r)
{
	f->r = r;
	f->data = ripple_alloc_chunk(r);
	f->block = kcalloc(r->g.p.chunk_blocks, sizeof(*f->block), GFP_KERNEL);
	INIT_WORK(&f->work, fetch_work);
	if (r->g.p.small_sectors) {
		f->scratch = kmalloc(RIPPLE_BLOCK, GFP_KERNEL);
		if (!f->scratch)
			return -ENOMEM;
	}
	return f->data && f->block ? 0 : -ENOMEM;
}

void ripple_fetch_exit(struct ripple_fetch *f)
{
	kvfree(f->data);
	kfree(f->block);
	kfree(f->scratch);
}

static struct ripple_buffer *buffer_with(struct ripple_fetch *f, struct ripple_chunk *c, u32 i)
{
	if (!c || f->layers < RIPPLE_FROM_BUFFERS)
		return NULL;
	if (ripple_buffer_has(c->open, i))
		return c->open;
	return ripple_buffer_has(c->flying, i) ? c->flying : NULL;
}

static bool stage_has(struct ripple_fetch *f, struct ripple_chunk *c, u32 i)
{
	if (!c || f->layers < RIPPLE_FROM_STAGE)
		return false;
	return f->skip_cache ? ripple_block_dirty(c->block[i]) : c->block[i].slot;
}

static u8 wanted_sectors(const struct ripple_fetch *f, u32 i)
{
	u8 sectors = RIPPLE_ALL_SECTORS;

	if (i == f->first)
		sectors &= RIPPLE_ALL_SECTORS << f->lead;
	if (i == f->first + f->count - 1)
		sectors &= RIPPLE_ALL_SECTORS >> f->trail;
	return sectors;
}

/* Notes the blocks with sectors that only the log has, and returns whether there are any. */
static bool needs_log(struct ripple_fetch *f) __must_hold(&f->r->lock)
{
	struct ripple_chunk *c = ripple_chunk_find(f->r, f->nr);
	u32 i;

	bitmap_zero(f->from_log, RIPPLE_MAX_CHUNK);
	bitmap_zero(f->mixed, RIPPLE_MAX_CHUNK);
	for (i = f->first; i < f->first + f->count; i++) {
		struct ripple_buffer *b = buffer_with(f, c, i);

		if (!b && !stage_has(f, c, i))
			__set_bit(i, f->from_log);
		else if ((b ? b->missing[i] : ripple_block_missing(c->block[i])) &
			 wanted_sectors(f, i))
			__set_bit(i, f->mixed);
	}
	return ripple_fetch_uses_map(f);
}

/* Returns 1 if the log must be read first.  May drop the lock. */
static int plan(struct ripple_fetch *f) __must_hold(&f->r->lock)
{
	/* A move needs the entry that it replaces, too. */
	if (!needs_log(f) && f->layers == RIPPLE_FROM_BUFFERS)
		return 0;
	if (ripple_map_get(f->r, f->nr, &f->entry))
		return -ENODATA;
	if (!needs_log(f) || !f->entry.value)
		return 0;
	if (f->entry.value == RIPPLE_LOST)
		return -EIO;
	if (ripple_entry_same(f->entry, f->read))
		return f->read_error;
	f->copy = f->skip_shelf ? RIPPLE_NO_COPY : ripple_shelf_find(f->r, f->nr);
	return 1;
}

static void read_done(struct ripple_io *io)
{
	queue_work(io->r->fetch_wq, &container_of(io, struct ripple_fetch, io)->work);
}

static void read_log(struct ripple_fetch *f)
{
	bool shelved = f->copy != RIPPLE_NO_COPY;
	struct ripple *r = f->r;
	u32 slot = shelved ? ripple_shelf_ssd(r, f->copy) : ripple_place_slot(&r->g, f->entry.value);
	u64 at = shelved ? ripple_shelf_at(&r->g, f->copy) : ripple_place_at(&r->g, f->entry.value);

	f->read = f->entry;
	f->read_error = -EINPROGRESS;
	ripple_io_begin(&f->io, r, &f->cause, read_done);
	ripple_io_read(&f->io, slot, at, f->data, r->g.p.chunk_blocks, &f->outcome);
	ripple_io_end(&f->io);
}

/* Drops the lock. */
void ripple_fetch_start(struct ripple_fetch *f) __must_hold(&f->r->lock)
{
	int ret;

	lockdep_assert_held(&f->r->lock);

	f->entry = RIPPLE_EMPTY;
	f->read = RIPPLE_EMPTY;
	f->read_error = 0;
	f->skip_cache = false;
	f->skip_shelf = false;
	ret = plan(f);
	mutex_unlock(&f->r->lock);
	if (ret > 0)
		read_log(f);
	else
		queue_work(f->r->fetch_wq, &f->work);
	mutex_lock(&f->r->lock);
}

static bool read_is_good(struct ripple_fetch *f)
{
	return !f->outcome.error &&
	       ripple_crc(f->data, ripple_chunk_bytes(&f->r->g)) == f->read.crc;
}

/* A disk that has only just started may fail a read; ask again before waking the rest. */
static bool read_again(struct ripple_fetch *f)
{
	struct ripple *r = f->r;

	if (!f->outcome.from || !f->outcome.error)
		return false;
	f->outcome = ripple_read_now(r, &f->cause, f->outcome.from->slot,
				     ripple_place_at(&r->g, f->read.value), f->data,
				     r->g.p.chunk_blocks);
	return read_is_good(f);
}

/* The place may have been reused since; only if it was not is this a fault. */
static int recover(struct ripple_fetch *f)
{
	struct ripple *r = f->r;
	struct ripple_entry now;
	int err;

	mutex_lock(&r->lock);
	ripple_rows_hold(r);
	err = ripple_map_get(r, f->nr, &now) ? -ENODATA : 0;
	mutex_unlock(&r->lock);
	if (!err && !ripple_entry_same(now, f->read))
		f->read = RIPPLE_EMPTY;
	else if (!err && !read_again(f))
		err = ripple_row_recover(r, f->read.value, &f->read.crc, f->data, &f->cause);
	ripple_rows_release(r);
	return err;
}

/* What is not known to be the copy that was asked for is read again, from the log. */
static void check_copy(struct ripple_fetch *f)
{
	struct ripple *r = f->r;
	bool good = read_is_good(f) ||
		    !ripple_shelf_recover(r, f->copy, f->nr, f->read.crc, f->data);

	mutex_lock(&r->lock);
	good &= ripple_shelf_find(r, f->nr) == f->copy;
	mutex_unlock(&r->lock);
	f->read_error = 0;
	if (good)
		return;
	f->read = RIPPLE_EMPTY;
	f->skip_shelf = true;
}

static void overlay(void *to, const void *from, u8 missing)
{
	u32 at;

	if (!missing) {
		memcpy(to, from, RIPPLE_BLOCK);
		return;
	}
	for (at = 0; at < RIPPLE_BLOCK; at += SECTOR_SIZE, missing >>= 1)
		if (!(missing & 1))
			memcpy(to + at, from + at, SECTOR_SIZE);
}

static void take_layers(struct ripple_fetch *f) __must_hold(&f->r->lock)
{
	struct ripple_chunk *c = ripple_chunk_find(f->r, f->nr);
	u32 i;

	memset(f->block, 0, f->r->g.p.chunk_blocks * sizeof(*f->block));
	for (i = f->first; c && i < f->first + f->count; i++) {
		struct ripple_buffer *b = buffer_with(f, c, i);
		u32 at = i * RIPPLE_BLOCK;

		if (test_bit(i, f->mixed) && !f->entry.value)
			memset(f->data + at, 0, RIPPLE_BLOCK);
		if (b)
			overlay(f->data + at, b->data + at, b->missing[i]);
		else if (stage_has(f, c, i))
			f->block[i] = c->block[i];
	}
	if (f->taking)
		f->taking(f);
}

/* Read in place, a part of a block would wipe out the log's sectors beside it. */
static int take_parts(struct ripple_fetch *f) __must_hold(&f->r->stage.reuse)
{
	u32 i;

	for (i = f->first; f->scratch && i < f->first + f->count; i++) {
		u8 missing = ripple_block_missing(f->block[i]);

		if (!missing)
			continue;
		if (ripple_stage_read(f->r, f->block[i], f->scratch))
			return -EIO;
		overlay(f->data + i * RIPPLE_BLOCK, f->scratch, missing);
	}
	return 0;
}

static int assemble(struct ripple_fetch *f)
{
	struct ripple *r = f->r;
	unsigned int i;
	int ret;

	down_read(&r->stage.reuse);
	mutex_lock(&r->lock);
	ret = plan(f);
	if (!ret)
		take_layers(f);
	mutex_unlock(&r->lock);
	if (!ret)
		ret = ripple_stage_fetch(r, f->data, f->block) ?: take_parts(f);
	up_read(&r->stage.reuse);

	if (!ret && !f->entry.value)
		for_each_set_bit(i, f->from_log, RIPPLE_MAX_CHUNK)
			memset(f->data + i * RIPPLE_BLOCK, 0, RIPPLE_BLOCK);
	return ret;
}

static void fetch_work(struct work_struct *work)
{
	struct ripple_fetch *f = container_of(work, struct ripple_fetch, work);
	int ret;

	if (f->read_error == -EINPROGRESS && f->copy != RIPPLE_NO_COPY)
		check_copy(f);
	else if (f->read_error == -EINPROGRESS)
		f->read_error = read_is_good(f) ? 0 : recover(f);
	while ((ret = assemble(f)) == -ESTALE) {
		/* The cache is rotten, and has been read over the log's copy. */
		f->skip_cache = true;
		f->read = RIPPLE_EMPTY;
	}
	if (ret > 0)
		read_log(f);
	else
		f->done(f, ret);
}
