// SPDX-License-Identifier: GPL-2.0
/* The buffers that hold acknowledged writes, and the flushes that wait for them to leave. */
#include <linux/bio.h>

#include "store.h"
#include "trace.h"

int ripple_writes_init(struct ripple *r)
{
	struct ripple_writes *w = &r->writes;
	struct ripple_buffer *b;
	u32 n;

	/* The older half is staged; the newer must hold the widest row. */
	w->total = ripple_budget(r, 28, 2 * r->g.bands + 16);
	for (n = 0; n < w->total; n++) {
		b = kzalloc(sizeof(*b), GFP_KERNEL);
		if (!b)
			return -ENOMEM;
		list_add(&b->age, &w->free);
		INIT_LIST_HEAD(&b->queue);
		b->data = ripple_alloc_chunk(r);
		b->block = kcalloc(r->g.p.chunk_blocks, sizeof(*b->block), GFP_KERNEL);
		if (!b->data || !b->block)
			return -ENOMEM;
	}
	if (!r->g.p.small_sectors)
		return 0;
	w->scratch = kmalloc(RIPPLE_BLOCK, GFP_KERNEL);
	return w->scratch ? 0 : -ENOMEM;
}

void ripple_writes_exit(struct ripple *r)
{
	struct ripple_buffer *b, *next;

	list_splice_init(&r->writes.busy, &r->writes.free);
	list_for_each_entry_safe(b, next, &r->writes.free, age) {
		kvfree(b->data);
		kfree(b->block);
		kfree(b);
	}
	kfree(r->writes.scratch);
}

void ripple_leave_whole(struct ripple *r, struct ripple_buffer *b) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (list_empty(&b->queue))
		return;
	list_del_init(&b->queue);
	r->writes.nr_whole--;
}

/* @b takes no more writes, and is on its way. */
void ripple_buffer_launch(struct ripple *r, struct ripple_buffer *b, bool to_log)
	__must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	ripple_leave_whole(r, b);
	b->chunk->open = NULL;
	b->chunk->flying = b;
	b->to_log = to_log;
	if (to_log)
		trace_ripple_buffer_to_log(r, b);
	else
		trace_ripple_buffer_to_stage(r, b);
}

/* @b's contents are in the table, or discarded.  The caller puts the chunk. */
void ripple_buffer_release(struct ripple *r, struct ripple_buffer *b) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	trace_ripple_buffer_release(r, b);
	if (b->chunk->open == b) {
		ripple_leave_whole(r, b);
		b->chunk->open = NULL;
	} else {
		b->chunk->flying = NULL;
	}
	list_move(&b->age, &r->writes.free);
}

bool ripple_left_ram(struct ripple *r, u64 seq) __must_hold(&r->lock)
{
	struct ripple_buffer *oldest;

	lockdep_assert_held(&r->lock);

	oldest = list_first_entry_or_null(&r->writes.busy, struct ripple_buffer, age);
	return !oldest || oldest->seq > seq || ripple_failed(r);
}

/* Buffers have been released, or the array has failed. */
void ripple_flush_advance(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_writes *w = &r->writes;

	lockdep_assert_held(&r->lock);

	while (!bio_list_empty(&w->first.bios) && ripple_left_ram(r, w->first.seq)) {
		ripple_commit_bios(r, &w->first.bios);
		swap(w->first, w->later);
	}
}
