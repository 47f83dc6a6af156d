// SPDX-License-Identifier: GPL-2.0
/* A user's requests.  Within the redundancy each must succeed, and soon. */
#include "check.h"

/* Several rounds of the slowest starts, one disk at a time. */
#define PATIENCE	(30 * MINUTE)

/* @first only names the request.  All are sectors. */
static bool submit_at(sector_t sector, blk_opf_t opf, u32 first, u32 count, void *data)
{
	u32 unit = md.gendisk->queue->logical_block_size, bytes = count * SECTOR_SIZE;
	u32 split = below(bytes / unit + 1) * unit;
	struct bio_vec vec[2];
	u64 began = now;
	struct bio bio;
	int err;

	bio_init(&bio, NULL, vec, ARRAY_SIZE(vec), opf);
	bio.bi_iter.bi_sector = sector;
	if (data && split)
		__bio_add_page(&bio, data, split, 0);
	if (data && split < bytes)
		__bio_add_page(&bio, data, bytes - split, split);
	bio.bi_iter.bi_size = bytes;
	err = bio_submit_and_wait(&bio, md_submit);
	trace("%s%s%s %s%s", opf & REQ_PREFLUSH ? "FLUSH " : "",
	      !count ? "" : bio_op(&bio) == REQ_OP_READ ? "READ" : data ? "WRITE" : "ZERO",
	      opf & REQ_FUA ? " FUA" : "", model_text(first, count), err ? ": error" : "");
	require(!err || hazard_now(), "promise 3: a %s of %s fails within the redundancy",
		bio_op(&bio) == REQ_OP_READ ? "read" : "write", model_text(first, count));
	require(now - began < PATIENCE, "stall: a request took %llu s", (now - began) / SECOND);
	return !err;
}

static bool submit(blk_opf_t opf, u32 first, u32 count, void *data)
{
	return submit_at(model_sector(first / PAGE_SECTORS) + first % PAGE_SECTORS, opf, first,
			 count, data);
}

static void *take_buffer(u32 sectors)
{
	return kmalloc((size_t)SECTOR_SIZE << order_base_2(sectors), __GFP_NOFAIL);
}

static u32 within_run(u32 first, u32 count)
{
	return min(count, model_run_from(first / PAGE_SECTORS) * PAGE_SECTORS - first % PAGE_SECTORS);
}

/* Returns false if it failed, or the model cannot follow it now. */
bool user_write_sectors(u32 first, u32 count, blk_opf_t opf)
{
	bool ok, past_limit = md_is_broken();
	void *data = NULL;
	u32 mark, from = first, changed;

	count = within_run(first, count);
	changed = count;
	/* A discard leaves the parts of blocks at its ends as they are. */
	if ((opf & REQ_OP_MASK) == REQ_OP_DISCARD) {
		from = DIV_ROUND_UP(first, PAGE_SECTORS) * PAGE_SECTORS;
		changed = max(round_down(first + count, PAGE_SECTORS), from) - from;
	}
	if (!model_may_write(from, changed))
		return false;
	if ((opf & REQ_OP_MASK) == REQ_OP_WRITE)
		data = take_buffer(count);
	mark = model_mark();
	model_write_begin(from, changed, data);
	ok = submit(opf, first, count, data);
	require(!ok || !past_limit, "promise 3: a write succeeds past the limit");
	model_write_end(from, changed, ok, opf & REQ_FUA);
	if (ok && (opf & REQ_PREFLUSH))
		model_flushed(mark);
	kfree(data);
	return ok;
}

void user_read_sectors(u32 first, u32 count, blk_opf_t flags)
{
	u32 n, mark = model_read_begin();
	void *data;
	bool ok;

	count = within_run(first, count);
	data = take_buffer(count);
	for (n = 0; n < count; n++)
		*(u64 *)(data + n * SECTOR_SIZE) = mark;
	ok = submit(REQ_OP_READ | flags, first, count, data);
	model_read_end(first, count, ok ? data : NULL, mark);
	kfree(data);
}

bool user_write(u32 first, u32 count, blk_opf_t opf)
{
	return user_write_sectors(first * PAGE_SECTORS, count * PAGE_SECTORS, opf);
}

void user_read(u32 first, u32 count, blk_opf_t flags)
{
	user_read_sectors(first * PAGE_SECTORS, count * PAGE_SECTORS, flags);
}

bool user_flush(void)
{
	u32 mark = model_mark();
	bool ok = submit(REQ_OP_WRITE | REQ_PREFLUSH, 0, 0, NULL);

	if (ok)
		model_flushed(mark);
	return ok;
}

/* Past the redundancy, one lost chunk must not hide wrong data in its neighbours. */
void user_verify(u32 first, u32 count)
{
	u32 step;

	for (; count; first += step, count -= step) {
		step = min3(count, model_run_from(first), hazard_now() ? 16U : 64U);
		user_read(first, step, 0);
	}
}

void user_verify_suspects(void *unused)
{
	u32 first, count;

	while (model_take_suspect(&first, &count))
		user_verify(first, count);
}

void user_verify_all(void *unused)
{
	user_verify(0, model_blocks);
}

/* A write or a discard that the model does not follow.  @block is the array's. */
void user_unchecked(blk_opf_t opf, u64 block, u32 count)
{
	void *data = opf == REQ_OP_WRITE ? take_buffer(count * PAGE_SECTORS) : NULL;

	if (data)
		memset(data, 1, count * RIPPLE_BLOCK);
	submit_at(block * PAGE_SECTORS, opf, block * PAGE_SECTORS, count * PAGE_SECTORS, data);
	kfree(data);
}

/* Requests that must be refused, and change nothing. */
void user_misbehave(void)
{
	struct bio bio;

	bio_init(&bio, NULL, NULL, 0, REQ_OP_DISCARD | (one_in(3) ? REQ_NOWAIT : 0));
	bio.bi_iter.bi_sector = one_in(2) ? md.array_sectors : between(1, PAGE_SECTORS - 1);
	bio.bi_iter.bi_size = RIPPLE_BLOCK;
	if (geometry.p.small_sectors && bio.bi_iter.bi_sector < PAGE_SECTORS)
		bio.bi_iter.bi_sector = md.array_sectors - bio.bi_iter.bi_sector;
	require(bio_submit_and_wait(&bio, md_submit), "promise 1: a bad request is taken");
}
