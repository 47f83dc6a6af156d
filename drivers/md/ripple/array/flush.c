// SPDX-License-Identifier: GPL-2.0
/*
 * A flush waits until the buffers that were opened before it have left RAM, and
 * then for a commit.  FUA is a flush after the write.
 */
#include <linux/bio.h>

#include "ripple.h"

static bool left_ram(struct ripple *r, u64 seq) __must_hold(&r->lock)
{
	struct ripple_buffer *oldest;

	oldest = list_first_entry_or_null(&r->writes.busy, struct ripple_buffer, age);
	return !oldest || oldest->seq > seq || ripple_failed(r);
}

static u64 hurry(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_writes *w = &r->writes;

	w->flush_seq = w->seq;
	if (!left_ram(r, w->seq)) {
		ripple_kick(r, RIPPLE_STAGER);
		ripple_pace_offer(r);
	}
	return w->seq;
}

/* Buffers have been released, or the array has failed. */
void ripple_flush_advance(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_writes *w = &r->writes;

	while (!bio_list_empty(&w->first.bios) && left_ram(r, w->first.seq)) {
		ripple_commit_bios(r, &w->first.bios);
		swap(w->first, w->later);
	}
}

/* Completes @bio once all that is acknowledged is durable. */
void ripple_flush_queue(struct ripple *r, struct bio *bio) __must_hold(&r->lock)
{
	struct ripple_writes *w = &r->writes;
	struct ripple_flushes *f = bio_list_empty(&w->first.bios) ? &w->first : &w->later;

	bio_list_add(&f->bios, bio);
	f->seq = hurry(r);
	ripple_flush_advance(r);
}

/* Waits until all that is acknowledged is durable.  May drop the lock. */
int ripple_flush_wait(struct ripple *r) __must_hold(&r->lock)
{
	u64 seq = hurry(r);

	ripple_wait(r, left_ram(r, seq));
	return ripple_commit_wait(r);
}
