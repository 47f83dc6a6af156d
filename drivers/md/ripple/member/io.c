// SPDX-License-Identifier: GPL-2.0
/* Requests to members, and the record of which members need a flush. */
#include <linux/bio.h>
#include <linux/mm.h>

#include "member.h"

struct ripple_bio {
	struct ripple_member *member;
	struct ripple_outcome *outcome;
	bool cached;		/* a write that stops in the device's cache */
	struct bio bio;
};

int ripple_io_init(struct ripple *r)
{
	return bioset_init(&r->members.bios, 64, offsetof(struct ripple_bio, bio),
			   BIOSET_NEED_BVECS);
}

void ripple_io_begin(struct ripple_io *io, struct ripple *r, const struct spindown_cause *cause,
		     void (*done)(struct ripple_io *io))
{
	io->r = r;
	io->flags = 0;
	io->cause = cause;
	io->done = done;
	atomic_set(&io->pending, 1);
	init_completion(&io->finished);
}

/* No more requests follow. */
void ripple_io_end(struct ripple_io *io)
{
	if (!atomic_dec_and_test(&io->pending))
		return;
	if (io->done)
		io->done(io);
	else
		complete(&io->finished);
}

void ripple_io_wait(struct ripple_io *io)
{
	ripple_io_end(io);
	/* A queue of disks that are starting can outlast the hung task check. */
	while (!wait_for_completion_io_timeout(&io->finished, 10 * HZ))
		;
}

static void end_bio(struct bio *bio)
{
	struct ripple_bio *rb = container_of(bio, struct ripple_bio, bio);
	struct ripple_member *m = rb->member;
	struct ripple_io *io = bio->bi_private;

	if (rb->outcome) {
		if (bio->bi_status)
			rb->outcome->error = -EIO;
	} else if (bio->bi_status) {
		ripple_member_fail(m);
		ripple_md_member_failed(m);
	} else if (rb->cached) {
		atomic64_inc(&m->written);
	}
	bio_put(bio);
	if (m->spin)
		spindown_put(m->spin);
	/* Last, because this is what keeps the array from being freed. */
	ripple_io_end(io);
	ripple_member_put(m);
}

static void fill_bio(struct bio *bio, void *data, u32 blocks)
{
	BUILD_BUG_ON(PAGE_SIZE != RIPPLE_BLOCK);

	if (!is_vmalloc_addr(data)) {
		__bio_add_page(bio, virt_to_page(data), blocks * RIPPLE_BLOCK,
			       offset_in_page(data));
		return;
	}
	for (; blocks; blocks--, data += RIPPLE_BLOCK)
		__bio_add_page(bio, vmalloc_to_page(data), RIPPLE_BLOCK, 0);
}

/* The caller has got @m.  No blocks make a flush. */
static void submit(struct ripple_io *io, struct ripple_member *m, blk_opf_t opf, u64 block,
		   void *data, u32 blocks, struct ripple_outcome *outcome)
{
	atomic64_add((u64)blocks * RIPPLE_BLOCK,
		     &m->counter[outcome ? RIPPLE_MC_READ_BYTES : RIPPLE_MC_WRITE_BYTES]);
	if (io->flags & RIPPLE_IO_SYNC)
		ripple_md_account_sync(m->bdev, blocks * PAGE_SECTORS);
	do {
		u32 n = min(blocks, BIO_MAX_VECS);
		struct bio *bio = bio_alloc_bioset(m->bdev, is_vmalloc_addr(data) ? n : 1, opf,
						   GFP_NOIO, &io->r->members.bios);
		struct ripple_bio *rb = container_of(bio, struct ripple_bio, bio);

		rb->member = m;
		rb->outcome = outcome;
		rb->cached = n && !(opf & REQ_FUA);
		bio->bi_private = io;
		bio->bi_end_io = end_bio;
		if (n) {
			bio->bi_iter.bi_sector = m->offset + block * PAGE_SECTORS;
			fill_bio(bio, data, n);
		}
		atomic_inc(&io->pending);
		atomic_inc(&m->users);
		if (m->spin) {
			spindown_get(m->spin, io->cause);
			spindown_submit(m->spin, bio);
		} else {
			submit_bio(bio);
		}
		block += n;
		data += n * RIPPLE_BLOCK;
		blocks -= n;
	} while (blocks);
}

static struct ripple_member *get_in_slot(struct ripple *r, u32 slot, int flag)
{
	struct ripple_member *m = &r->members.member[2 * slot];

	if (ripple_member_get(&m[0], flag))
		return &m[0];
	return ripple_member_get(&m[1], flag) ? &m[1] : NULL;
}

static struct ripple_member *get_to_read(struct ripple_io *io, u32 slot)
{
	struct ripple_member *m = &io->r->members.member[2 * slot];

	if (io->flags & RIPPLE_IO_REBUILD) {
		m += !ripple_member_rebuilding(m);
		return ripple_member_rebuilding(m) && ripple_member_get(m, RIPPLE_M_WORKING) ? m : NULL;
	}
	m = get_in_slot(io->r, slot, RIPPLE_M_IN_SYNC);
	if (!m && (io->flags & RIPPLE_IO_ANY))
		m = get_in_slot(io->r, slot, RIPPLE_M_WORKING);
	return m;
}

void ripple_io_read(struct ripple_io *io, u32 slot, u64 block, void *data, u32 blocks,
		    struct ripple_outcome *outcome)
{
	struct ripple_member *m = get_to_read(io, slot);

	/* A bank that is no longer in use may lie past the end of a smaller disk. */
	if (m && block + blocks > m->blocks) {
		ripple_member_put(m);
		m = NULL;
	}
	outcome->from = m;
	outcome->error = m ? 0 : -ENODEV;
	if (!m)
		return;
	submit(io, m, REQ_OP_READ, block, data, blocks, outcome);
	ripple_member_put(m);
}

struct ripple_outcome ripple_read_now(struct ripple *r, const struct spindown_cause *cause,
				      u32 slot, u64 block, void *data, u32 blocks)
{
	struct ripple_outcome outcome;
	struct ripple_io io;

	ripple_io_begin(&io, r, cause, NULL);
	ripple_io_read(&io, slot, block, data, blocks, &outcome);
	ripple_io_wait(&io);
	return outcome;
}

void ripple_io_write_member(struct ripple_io *io, struct ripple_member *m, u64 block,
			    void *data, u32 blocks, blk_opf_t flags)
{
	bool wanted = !(io->flags & RIPPLE_IO_REBUILD);

	if (!ripple_member_get(m, RIPPLE_M_WORKING))
		return;
	/* What lies past the end of a smaller member is moved before that counts. */
	if (!test_bit(RIPPLE_M_IN_SYNC, &m->flags)) {
		wanted = block < m->blocks;
		blocks = min_t(u64, blocks, m->blocks - block);
	}
	/* REQ_IDLE keeps writeback throttling off requests that others wait for. */
	if (wanted)
		submit(io, m, REQ_OP_WRITE | REQ_SYNC | REQ_IDLE | flags, block, data, blocks,
		       NULL);
	ripple_member_put(m);
}

/* Writes to whoever works in @slot, which may be nobody. */
void ripple_io_write(struct ripple_io *io, u32 slot, u64 block, void *data, u32 blocks,
		     blk_opf_t flags)
{
	struct ripple_member *m = &io->r->members.member[2 * slot];

	ripple_io_write_member(io, &m[0], block, data, blocks, flags);
	ripple_io_write_member(io, &m[1], block, data, blocks, flags);
}

/* Puts back what @m should have held.  The caller keeps the place from reuse. */
void ripple_io_heal(struct ripple_io *io, struct ripple_member *m, u64 block, void *data,
		    u32 blocks)
{
	if (!m || ripple_failed(io->r) || !ripple_md_read_write(io->r) ||
	    !ripple_member_get(m, RIPPLE_M_IN_SYNC))
		return;
	submit(io, m, REQ_OP_WRITE | REQ_SYNC | REQ_FUA, block, data, blocks, NULL);
	atomic64_inc(&m->counter[RIPPLE_MC_HEALED]);
	ripple_member_put(m);
}

bool ripple_member_unflushed(struct ripple_member *m)
{
	return test_bit(RIPPLE_M_WORKING, &m->flags) &&
	       atomic64_read(&m->written) != READ_ONCE(m->flushed);
}

/* Makes completed writes to the first @slots durable, touching no other member. */
void ripple_flush_members(struct ripple *r, u32 slots)
{
	struct ripple_member *m, *end = r->members.member + 2 * slots;
	struct ripple_io io;

	mutex_lock(&r->members.flush_lock);
	ripple_io_begin(&io, r, &ripple_for_log, NULL);
	for (m = r->members.member; m < end; m++) {
		m->flushing = atomic64_read(&m->written);
		if (m->flushing != m->flushed)
			ripple_io_write_member(&io, m, 0, NULL, 0, REQ_PREFLUSH);
	}
	ripple_io_wait(&io);
	for (m = r->members.member; m < end; m++)
		WRITE_ONCE(m->flushed, m->flushing);
	mutex_unlock(&r->members.flush_lock);
}
