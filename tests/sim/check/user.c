// SPDX-License-Identifier: GPL-2.0
/* A user's requests.  Within the redundancy each must succeed, and soon. */
#include "check.h"

/* Several rounds of the slowest starts, one disk at a time. */
#define PATIENCE	(30 * MINUTE)

/* @first only names the request. */
static bool submit_at(sector_t sector, blk_opf_t opf, u32 first, u32 count, void *data)
{
	u32 split = below(count + 1) * RIPPLE_BLOCK, bytes = count * RIPPLE_BLOCK;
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
	trace("%s%s%s %u+%u%s", opf & REQ_PREFLUSH ? "FLUSH " : "",
	      !count ? "" : bio_op(&bio) == REQ_OP_READ ? "READ" : data ? "WRITE" : "ZERO",
	      opf & REQ_FUA ? " FUA" : "", first, count, err ? ": error" : "");
	require(!err || hazard_now(), "promise 3: a %s of %u+%u fails within the redundancy",
		bio_op(&bio) == REQ_OP_READ ? "read" : "write", first, count);
	require(now - began < PATIENCE, "stall: a request took %llu s", (now - began) / SECOND);
	return !err;
}

static bool submit(blk_opf_t opf, u32 first, u32 count, void *data)
{
	return submit_at(model_sector(first), opf, first, count, data);
}

static void *take_buffer(u32 blocks)
{
	return kmalloc((size_t)RIPPLE_BLOCK << order_base_2(blocks), __GFP_NOFAIL);
}

/* Returns false if it failed, or the model cannot follow it now. */
bool user_write(u32 first, u32 count, blk_opf_t opf)
{
	bool ok, past_limit = md_is_broken();
	void *data = NULL;
	u32 mark;

	count = min(count, model_run_from(first));
	if (!model_may_write(first, count))
		return false;
	if ((opf & REQ_OP_MASK) == REQ_OP_WRITE)
		data = take_buffer(count);
	mark = model_mark();
	model_write_begin(first, count, data);
	ok = submit(opf, first, count, data);
	require(!ok || !past_limit, "promise 3: a write succeeds past the limit");
	model_write_end(first, count, ok, opf & REQ_FUA);
	if (ok && (opf & REQ_PREFLUSH))
		model_flushed(mark);
	kfree(data);
	return ok;
}

void user_read(u32 first, u32 count, blk_opf_t flags)
{
	u32 n, mark = model_read_begin();
	void *data;
	bool ok;

	count = min(count, model_run_from(first));
	data = take_buffer(count);
	for (n = 0; n < count; n++)
		*(u64 *)(data + n * RIPPLE_BLOCK) = mark;
	ok = submit(REQ_OP_READ | flags, first, count, data);
	model_read_end(first, count, ok ? data : NULL, mark);
	kfree(data);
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
	void *data = opf == REQ_OP_WRITE ? take_buffer(count) : NULL;

	if (data)
		memset(data, 1, count * RIPPLE_BLOCK);
	submit_at(block * PAGE_SECTORS, opf, block, count, data);
	kfree(data);
}

/* Requests that must be refused, and change nothing. */
void user_misbehave(void)
{
	struct bio bio;

	bio_init(&bio, NULL, NULL, 0, REQ_OP_DISCARD | (one_in(3) ? REQ_NOWAIT : 0));
	bio.bi_iter.bi_sector = one_in(2) ? md.array_sectors : between(1, PAGE_SECTORS - 1);
	bio.bi_iter.bi_size = RIPPLE_BLOCK;
	require(bio_submit_and_wait(&bio, md_submit), "promise 1: a bad request is taken");
}
