// SPDX-License-Identifier: GPL-2.0
/* What every layer needs: failing, waking a worker, entering and leaving, and memory. */
#include <linux/mm.h>

#include "ripple.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* How many chunks fill @mib MiB, or a quarter of that on a small machine. */
u32 ripple_budget(struct ripple *r, u32 mib, u32 least)
{
	u32 blocks = mib * RIPPLE_MIB;

	if (totalram_pages() < SZ_512M / PAGE_SIZE)
		blocks /= 4;
	return max(blocks / r->g.p.chunk_blocks, least);
}

/* Contiguous if that comes cheaply, for larger requests. */
void *ripple_alloc_chunk(struct ripple *r)
{
	return kvmalloc(ripple_chunk_bytes(&r->g), GFP_KERNEL);
}

/* Lengthens a list from kvcalloc() with zeros.  Returns NULL, and leaves it, if it cannot. */
void *ripple_enlarge(void *list, size_t count, size_t new_count, size_t size)
{
	void *larger;

	if (new_count <= count)
		return list;
	larger = kvcalloc(new_count, size, GFP_KERNEL);
	if (larger) {
		memcpy(larger, list, count * size);
		kvfree(list);
	}
	return larger;
}

/* Any context. */
void ripple_kick(struct ripple *r, enum ripple_job job)
{
	rcu_read_lock();
	if (!READ_ONCE(r->stopped))
		queue_work(r->worker[job].wq, &r->worker[job].work);
	rcu_read_unlock();
}

/* Any context.  Nothing more is committed; reads go on as far as they can. */
void ripple_fail(struct ripple *r, const char *why)
{
	enum ripple_job job;

	if (cmpxchg(&r->failure, NULL, why))
		return;
	ripple_msg(crit, r, "turning read-only: %s", why);
	ripple_md_array_failed(r);
	wake_up_all(&r->wait);
	for (job = 0; job < RIPPLE_NR_JOBS; job++)
		ripple_kick(r, job);
}

void ripple_open_soon(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (r->mode != RIPPLE_UNWRITTEN || r->quiesced || ripple_failed(r))
		return;
	r->mode = RIPPLE_OPENING;
	ripple_kick(r, RIPPLE_CHECKPOINTER);
}

/* Admits a change to the array, which stays open until ripple_leave().  May drop the lock. */
int ripple_enter(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	while (r->mode != RIPPLE_WRITABLE || r->quiesced) {
		if (ripple_failed(r))
			return -EIO;
		ripple_open_soon(r);
		ripple_wait(r, !r->quiesced && r->mode != RIPPLE_OPENING);
	}
	if (ripple_failed(r))
		return -EIO;
	r->writers++;
	return 0;
}

/*
 * The same, for a copy that is not worth opening the array for.  An opening that
 * is under way is awaited, or the first reads after assembly would go uncached.
 */
bool ripple_try_enter(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	ripple_wait(r, r->mode != RIPPLE_OPENING);
	if (!ripple_writable(r) || r->quiesced)
		return false;
	r->writers++;
	return true;
}

void ripple_leave(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (!--r->writers && r->quiesced)
		wake_up_all(&r->wait);
}

void ripple_commit_soon(struct ripple *r)
{
	ripple_kick(r, RIPPLE_COMMITTER);
}
