// SPDX-License-Identifier: GPL-2.0
/*
 * Drives.  Requests complete in any order, and move their data as they do.  A
 * flush covers the writes that completed before it was submitted, and FUA only
 * its own write.
 */
#include "check.h"

struct undo {
	u64 block;
	u32 write;
	bool heals;		/* the write covers a block that is flawed */
	struct block was;
};

struct drive drives[MAX_DRIVES] __lasting;
bool (*request_hook)(struct drive *d, struct bio *bio);

static u32 drives_made __lasting;

/* A new drive for the slot that @d stands for. */
void drive_init(struct drive *d)
{
	u32 slot = (d - drives) / 2;
	bool ssd = slot < geometry.p.ssds;

	*d = (struct drive){
		.bdev = { .ssd = ssd, .bd_disk = &d->disk, .bd_dev = MKDEV(8, d - drives) },
		.slot = slot,
		.exists = true,
		.latency = ssd ? pick(100, 400, 3 * MS) : pick(MS, 10 * MS, 30 * MS),
		.start_time = pick(1, 4, 12) * SECOND,
	};
	snprintf(d->bdev.name, sizeof(d->bdev.name), "%s%u%c", ssd ? "ssd" : "disk", slot,
		 'a' + drives_made++ % 26);
	drive_resize(d, shape_member_blocks(slot));
	medium_init(&d->medium);
	drive_power_on(d);
}

void drive_resize(struct drive *d, u64 blocks)
{
	d->bdev.sectors = DATA_OFFSET + blocks * PAGE_SECTORS;
}

void drive_power_on(struct drive *d)
{
	INIT_LIST_HEAD(&d->in_flight);
	d->asleep = false;
}

static void *next_page(struct bio *bio, struct bvec_iter *iter)
{
	struct bio_vec vec = bio_iter_iovec(bio, *iter);

	bio_advance_iter(bio, iter, RIPPLE_BLOCK);
	return bvec_virt(&vec);
}

static bool read_fails(struct block *b)
{
	if (b->flaw != FLAKY)
		return b->flaw == UNREADABLE;
	if (b->errors_left && !--b->errors_left)
		b->flaw = MENDED;
	return true;
}

static bool do_read(struct drive *d, struct bio *bio)
{
	struct bvec_iter iter = bio->bi_iter;
	const struct block *b = NULL;
	u64 block = bio_block(bio);
	bool ok = !d->gone;

	d->blocks_read += bio_blocks(bio);
	for (; iter.bi_size; block++) {
		if (block % LEAF_BLOCKS && iter.bi_size != bio->bi_iter.bi_size)
			b = b ? b + 1 : NULL;
		else
			b = medium_find(&d->medium, block);
		ok &= !b || !b->flaw || !read_fails((struct block *)b);
		if (b && ok)
			block_load(b, next_page(bio, &iter));
		/* Garbage is anything, and most of what an assembly reads is that. */
		else if (!b && bio_blocks(bio) >= RIPPLE_MIB)
			memset(next_page(bio, &iter), 0x5a, 64);
		else
			page_fill(next_page(bio, &iter), d->medium.garbage);
	}
	return ok;
}

static void remember(struct drive *d, u64 block, const struct block *was, bool heals)
{
	if (d->nr_undo == d->max_undo) {
		struct undo *more = lasting_alloc((4 * d->max_undo + 64) * sizeof(*more));

		if (d->nr_undo)
			memcpy(more, d->undo, d->nr_undo * sizeof(*more));
		d->undo = more;
		d->max_undo = 4 * d->max_undo + 64;
	}
	d->undo[d->nr_undo++] = (struct undo){ block, d->writes, heals, *was };
}

static void do_write(struct drive *d, struct bio *bio, bool durable)
{
	struct bvec_iter iter = bio->bi_iter;
	u32 n, first = d->nr_undo;
	bool heals = false;

	d->writes++;
	for (n = 0; n < bio_blocks(bio); n++) {
		struct block *b = medium_get(&d->medium, bio_block(bio) + n);

		heals |= b->flaw && b->flaw != TORN;
		if (!durable)
			remember(d, bio_block(bio) + n, b, false);
		*b = (struct block){ .write = d->writes };
		block_store(b, next_page(bio, &iter));
	}
	while (heals && first < d->nr_undo)
		d->undo[first++].heals = true;
}

static void flush_up_to(struct drive *d, u32 write)
{
	u32 n = 0;

	while (n < d->nr_undo && d->undo[n].write <= write)
		n++;
	d->nr_undo -= n;
	if (n)
		memmove(d->undo, d->undo + n, d->nr_undo * sizeof(*d->undo));
}

void drive_flush(struct drive *d)
{
	flush_up_to(d, d->writes);
}

static void complete_request(struct event *e)
{
	struct bio *bio = container_of(e, struct bio, done);
	struct drive *d = drive_of(bio->bi_bdev);
	bool lost;

	/* The flush is over before the write begins. */
	if ((bio->bi_opf & REQ_PREFLUSH) && bio_blocks(bio) && !d->gone)
		flush_up_to(d, bio->flushes);
	lost = !d->gone && request_hook && request_hook(d, bio);
	if (power_is_off)
		return;
	list_del(&bio->in_flight);
	if (bio_op(bio) == REQ_OP_WRITE && bio_blocks(bio))
		order_note_write(d, bio);
	else if (bio_blocks(bio) && !d->gone)
		order_note_read(d, bio);
	if (bio_op(bio) == REQ_OP_READ)
		bio->bi_status = do_read(d, bio) ? BLK_STS_OK : BLK_STS_IOERR;
	else if (d->gone)
		bio->bi_status = BLK_STS_IOERR;
	else if (!bio_blocks(bio))
		flush_up_to(d, bio->flushes);
	else if (!lost)
		do_write(d, bio, bio->bi_opf & REQ_FUA);
	trace("%s %s%s%s %s%s", d->bdev.name, bio->bi_opf & REQ_PREFLUSH ? "flush " : "",
	      !bio_blocks(bio) ? "" : bio_op(bio) == REQ_OP_READ ? "read" : "write",
	      bio->bi_opf & REQ_FUA ? " FUA" : "",
	      bio_blocks(bio) ? place_text(d, bio_block(bio), bio_blocks(bio)) : "",
	      bio->bi_status ? ": error" : "");
	bio_endio(bio);
}

void submit_bio(struct bio *bio)
{
	struct drive *d = drive_of(bio->bi_bdev);

	might_sleep();
	require(!d->asleep, "promise 6: %s gets a request while it sleeps", d->bdev.name);
	require(!bio_blocks(bio) || (bio->bi_iter.bi_sector >= DATA_OFFSET &&
				     bio_end_sector(bio) <= d->bdev.sectors),
		"%s gets a request outside its data area", d->bdev.name);
	if (bio_op(bio) == REQ_OP_WRITE && bio_blocks(bio))
		shape_note_write(d, bio);
	list_add_tail(&bio->in_flight, &d->in_flight);
	bio->flushes = d->writes;
	bio->done.fire = complete_request;
	event_set(&bio->done, 20 + below(one_in(64) ? 30 * d->latency : d->latency) +
			      (bio_op(bio) == REQ_OP_READ ? xchg(&d->read_hiccup, 0) : 0));
	preempt_point();
}

/* Some sectors are new, and the others old. */
static void tear(struct block *b, const struct block *was)
{
	u8 new[RIPPLE_BLOCK] __aligned(8), old[RIPPLE_BLOCK] __aligned(8);
	u32 sector;

	block_load(b, new);
	block_load(was, old);
	for (sector = 0; sector < PAGE_SECTORS; sector++)
		if (one_in(2))
			memcpy(new + (sector << SECTOR_SHIFT), old + (sector << SECTOR_SHIFT), 512);
	block_store(b, new);
}

static void undo_block(struct drive *d, const struct undo *u, enum cut how)
{
	struct block *b = medium_get(&d->medium, u->block);

	if (how == CUT_MIX)
		how = pick(CUT_KEEP, CUT_KEEP, CUT_DROP, CUT_GARBLE, CUT_MIX);
	if (b->write != u->write || how == CUT_KEEP)
		return;
	if (how == CUT_DROP) {
		*b = u->was;
		return;
	}
	if (how == CUT_MIX)
		tear(b, &u->was);
	else
		block_spoil(b);
	hazard_note_torn(d, u->block, u->heals);
}

/*
 * Writes in flight are as good as unflushed.  CUT_MIX gives each write a fate of
 * its own, and CUT_REORDER keeps some whole and drops the others.
 */
void drive_lose_cache(struct drive *d, enum cut how, struct bio *spared)
{
	enum cut fate = how;
	struct bio *bio;
	u32 write = 0;

	if (d->gone)
		return;
	list_for_each_entry(bio, &d->in_flight, in_flight)
		if (bio_op(bio) == REQ_OP_WRITE && !(bio->bi_opf & REQ_PREFLUSH))
			do_write(d, bio, bio == spared && how != CUT_GARBLE);
	list_for_each_entry(bio, &d->in_flight, in_flight) {
		if (!(bio->bi_opf & REQ_PREFLUSH) || !bio_blocks(bio) || (bio != spared && one_in(2)))
			continue;
		flush_up_to(d, bio->flushes);
		do_write(d, bio, bio == spared && how != CUT_GARBLE);
	}
	while (d->nr_undo) {
		const struct undo *u = &d->undo[--d->nr_undo];

		if (u->write != write && how == CUT_MIX)
			fate = pick(CUT_KEEP, CUT_DROP, CUT_GARBLE, CUT_MIX);
		else if (u->write != write && how == CUT_REORDER)
			fate = pick(CUT_KEEP, CUT_DROP);
		write = u->write;
		undo_block(d, u, fate);
	}
}
