// SPDX-License-Identifier: GPL-2.0
/*
 * A read's way in.  It is cut at chunks, and one thread starts the pieces in
 * order, so that those of a stream merge into large requests.
 */
#include <linux/bio.h>

#include "array.h"

/* Reads up to this size are cached, unless they continue a stream. */
#define SMALL_READ_SECTORS	64

struct ripple_read {
	struct list_head list;
	struct ripple_fetch fetch;
	struct bio *bio;
	struct bvec_iter iter;
	struct ripple_stream *stream;	/* may have become another's, which does no harm */
	bool keep, small;
	bool new_chunk;			/* the reader was not in this chunk just before */
	bool far;
};

/* The disk that the finished fetch @f has read, as a mask. */
static u64 disk_read(const struct ripple_fetch *f)
{
	if (!f->entry.value || !ripple_fetch_uses_map(f) || f->copy != RIPPLE_NO_COPY)
		return 0;
	return ripple_disk_bit(f->r, ripple_place_slot(&f->r->g, f->entry.value));
}

static void read_taking(struct ripple_fetch *f) __must_hold(&f->r->lock)
{
	struct ripple_read *rd = container_of(f, struct ripple_read, fetch);
	struct ripple_chunk *c = ripple_chunk_find(f->r, f->nr);

	if (c)
		ripple_cache_touch(f->r, c, rd->keep || rd->small);
	if (!disk_read(f) && rd->new_chunk)
		ripple_shelf_touch(f->r, f->nr);
}

/* Is the whole chunk as the log gave it? */
static bool is_unmixed(const struct ripple_fetch *f)
{
	return bitmap_weight(f->from_log, RIPPLE_MAX_CHUNK) == f->count;
}

/* Metadata is cached with its neighbours. */
static void cache_piece(struct ripple_read *rd)
{
	struct ripple_fetch *f = &rd->fetch;
	bool all = rd->keep && is_unmixed(f);
	u32 i;

	ripple_cache_complete(f);
	for (i = 0; i < f->r->g.p.chunk_blocks; i++)
		f->block[i].slot = all || test_bit(i, f->from_log);
	ripple_cache_fill(f->r, f->nr, f->entry, f->data, f->block, true);
}

/* Reads that may wait for a disk to start must leave some pieces to those that need none. */
static struct ripple_read *try_take_read(struct ripple_reads *reads, bool far)
{
	struct ripple_read *rd = NULL;

	spin_lock(&reads->lock);
	if (reads->busy < reads->total && (!far || reads->far < reads->total - reads->total / 8)) {
		rd = list_first_entry(&reads->free, struct ripple_read, list);
		list_del(&rd->list);
		rd->far = far;
		reads->busy++;
		reads->far += far;
	}
	spin_unlock(&reads->lock);
	return rd;
}

static void put_read(struct ripple_reads *reads, struct ripple_read *rd)
{
	spin_lock(&reads->lock);
	list_add(&rd->list, &reads->free);
	reads->busy--;
	reads->far -= rd->far;
	spin_unlock(&reads->lock);
	wake_up_all(&reads->wait);
}

/* No more reads come.  Waits for what the last ones are still caching. */
void ripple_reads_await(struct ripple *r)
{
	wait_event_idle(r->reads.wait, !READ_ONCE(r->reads.busy));
}

static void read_done(struct ripple_fetch *f, int err)
{
	struct ripple_read *rd = container_of(f, struct ripple_read, fetch);
	u64 disk = err ? 0 : disk_read(f);
	u32 sectors = f->count * PAGE_SECTORS - f->lead - f->trail;
	struct ripple *r = f->r;
	bool hot = disk && !rd->keep && ripple_heat_note(r, f->nr, sectors, rd->new_chunk);

	if (err) {
		rd->bio->bi_status = BLK_STS_IOERR;
	} else {
		ripple_stream_served(r, rd->stream, disk, rd->new_chunk);
		ripple_copy_bio(rd->bio, &rd->iter,
				f->data + f->first * RIPPLE_BLOCK + f->lead * SECTOR_SIZE,
				sectors * SECTOR_SIZE);
	}
	bio_endio(rd->bio);

	ripple_count(r, RIPPLE_C_CACHE_HITS, !err && !disk);
	if (disk && (rd->keep || rd->small))
		cache_piece(rd);
	else if (hot && is_unmixed(f))
		ripple_shelf_put(r, f->nr, f->entry, f->data, false);
	put_read(&r->reads, rd);
}

int ripple_reads_init(struct ripple *r)
{
	struct ripple_read *rd;
	u32 n;

	r->reads.total = ripple_budget(r, 10, 8);
	for (n = 0; n < r->reads.total; n++) {
		rd = kzalloc(sizeof(*rd), GFP_KERNEL);
		if (!rd)
			return -ENOMEM;
		list_add(&rd->list, &r->reads.free);
		rd->fetch.layers = RIPPLE_FROM_BUFFERS;
		rd->fetch.taking = read_taking;
		rd->fetch.done = read_done;
		if (ripple_fetch_init(&rd->fetch, r))
			return -ENOMEM;
	}
	return 0;
}

void ripple_reads_exit(struct ripple *r)
{
	struct ripple_read *rd, *next;

	list_for_each_entry_safe(rd, next, &r->reads.free, list) {
		ripple_fetch_exit(&rd->fetch);
		kfree(rd);
	}
}

/* A guess: the index may have only a part of the chunk. */
static bool is_on_ssds(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	return ripple_chunk_find(r, nr) || ripple_shelf_find(r, nr) != RIPPLE_NO_COPY;
}

/* The pieces may all be waiting for disks to start, hence idle. */
static struct ripple_read *take_read(struct ripple *r, u64 nr)
{
	struct ripple_read *rd;
	bool far;

	mutex_lock(&r->lock);
	far = !is_on_ssds(r, nr);
	mutex_unlock(&r->lock);
	rd = try_take_read(&r->reads, far);
	if (!rd) {
		ripple_kick(r, RIPPLE_READER);
		wait_event_idle(r->reads.wait, (rd = try_take_read(&r->reads, far)));
	}
	return rd;
}

static void queue_read(struct ripple_reads *reads, struct ripple_read *rd)
{
	spin_lock(&reads->lock);
	list_add_tail(&rd->list, &reads->waiting);
	spin_unlock(&reads->lock);
}

static struct ripple_read *next_read(struct ripple_reads *reads)
{
	struct ripple_read *rd;

	spin_lock(&reads->lock);
	rd = list_first_entry_or_null(&reads->waiting, struct ripple_read, list);
	if (rd)
		list_del(&rd->list);
	spin_unlock(&reads->lock);
	return rd;
}

static void want_sectors(struct ripple_fetch *f, u32 first, u32 count)
{
	f->first = first / PAGE_SECTORS;
	f->lead = first % PAGE_SECTORS;
	f->count = DIV_ROUND_UP(f->lead + count, PAGE_SECTORS);
	f->trail = f->count * PAGE_SECTORS - f->lead - count;
}

/* Nothing is submitted from here: bios would wait on the caller's list. */
void ripple_read(struct ripple *r, struct bio *bio)
{
	struct spindown_cause cause = { .reason = SPINDOWN_WHY_READ, .pid = task_tgid_nr(current) };
	struct bvec_iter iter = bio->bi_iter;
	struct ripple_stream *stream;
	struct ripple_read *rd;
	u32 first, count;
	bool begins;
	u64 nr;

	get_task_comm(cause.comm, current);
	ripple_count(r, RIPPLE_C_READ_BYTES, iter.bi_size);

	stream = ripple_stream_note(r, bio, &cause, &begins);
	while (iter.bi_size) {
		count = ripple_next_sectors(r, &iter, &nr, &first);
		rd = take_read(r, nr);
		rd->bio = bio;
		rd->iter = iter;
		rd->fetch.nr = nr;
		want_sectors(&rd->fetch, first, count);
		rd->fetch.cause = cause;
		rd->fetch.cause.sector = iter.bi_sector;
		rd->keep = ripple_cache_wants(r, bio, nr);
		rd->small = begins && bio_sectors(bio) <= SMALL_READ_SECTORS;
		rd->stream = stream;
		rd->new_chunk = begins || !first;
		bio_inc_remaining(bio);
		bio_advance_iter(bio, &iter, count * SECTOR_SIZE);
		queue_read(&r->reads, rd);
	}
	ripple_kick(r, RIPPLE_READER);
	bio_endio(bio);
}

static u64 disk_of(struct ripple *r, struct ripple_entry e)
{
	if (!(e.value & RIPPLE_PLACED))
		return 0;
	return ripple_disk_bit(r, ripple_place_slot(&r->g, e.value));
}

/*
 * A stream that wakes one disk of a group is about to need the others.  Start
 * those that hold the chunks which follow in the log too.  May drop the lock.
 */
static void wake_group(struct ripple *r, u64 nr, const struct spindown_cause *cause)
	__must_hold(&r->lock)
{
	struct ripple_entry first, e;
	u64 disks, end = min(nr + r->g.bands, r->g.chunks);

	if (ripple_map_get(r, nr, &first) || ripple_power_ready(r, disk_of(r, first)))
		return;
	for (disks = 0; ++nr < end && !ripple_map_get(r, nr, &e);) {
		if (ripple_place_bank(e.value) != ripple_place_bank(first.value) ||
		    ripple_place_row(e.value) - ripple_place_row(first.value) > 1)
			break;
		if (ripple_shelf_find(r, nr) == RIPPLE_NO_COPY)
			disks |= disk_of(r, e);
	}
	ripple_power_wake(r, disks, cause);
}

void ripple_reader_run(struct ripple *r)
{
	struct ripple_read *rd;
	struct blk_plug plug;

	blk_start_plug(&plug);
	mutex_lock(&r->lock);
	while ((rd = next_read(&r->reads))) {
		struct ripple_fetch *f = &rd->fetch;

		if (!rd->keep && !rd->small && !is_on_ssds(r, f->nr))
			wake_group(r, f->nr, &f->cause);
		ripple_fetch_start(f);
	}
	mutex_unlock(&r->lock);
	blk_finish_plug(&plug);
}
