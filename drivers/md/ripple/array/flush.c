// SPDX-License-Identifier: GPL-2.0
/*
 * A flush waits until the buffers that were opened before it have left RAM, and
 * then for a commit.  FUA is a flush after the write.
 */
#include <linux/bio.h>

#include "array.h"

static u64 hurry(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_writes *w = &r->writes;

	w->flush_seq = w->seq;
	if (!ripple_left_ram(r, w->seq)) {
		ripple_kick(r, RIPPLE_STAGER);
		ripple_pace_offer(r);
	}
	return w->seq;
}

/* Completes @bio once all that is acknowledged is durable. */
void ripple_flush_queue(struct ripple *r, struct bio *bio) __must_hold(&r->lock)
{
	struct ripple_writes *w = &r->writes;
	struct ripple_flushes *f = bio_list_empty(&w->first.bios) ? &w->first : &w->later;

	lockdep_assert_held(&r->lock);

	bio_list_add(&f->bios, bio);
	f->seq = hurry(r);
	ripple_flush_advance(r);
}

/* Waits until all that is acknowledged is durable.  May drop the lock. */
int ripple_flush_wait(struct ripple *r) __must_hold(&r->lock)
{
	u64 seq = hurry(r);

	lockdep_assert_held(&r->lock);

	ripple_wait(r, ripple_left_ram(r, seq));
	return ripple_commit_wait(r);
}
