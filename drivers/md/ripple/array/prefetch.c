// SPDX-License-Identifier: GPL-2.0
/*
 * Copying the heads of pins to the shelf.  Only a pin that an administrator has
 * just asked for may wake a disk.  A part that is still in the stage is copied
 * when it reaches the log, and any other when its disk next spins.
 */
#include "array.h"

/* @nr is left until a disk has started. */
static void pass_over(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_extent *x;

	ripple_for_each_head(x, r, nr) {
		x->pin->lacking = true;
		if (list_empty(&x->pin->work))
			list_add_tail(&x->pin->work, &r->pins.waiting);
	}
}

static void head_fetched(struct ripple_fetch *f, int err)
{
	struct ripple *r = f->r;
	bool stored = !err && f->entry.value && ripple_shelf_put(r, f->nr, f->entry, f->data, true);

	mutex_lock(&r->lock);
	if (err)
		pass_over(r, f->nr);
	else if (!stored)
		ripple_heads_refill(r, f->nr);
	__clear_bit(f - r->pins.fetch, &r->pins.fetching);
	if (!r->pins.fetching)
		wake_up_all(&r->wait);
	ripple_kick(r, RIPPLE_SHELVER);
	mutex_unlock(&r->lock);
}

int ripple_heads_init(struct ripple *r)
{
	struct ripple_pins *p = &r->pins;
	u32 n;

	p->fetches = ripple_budget(r, 1, 2);
	p->fetch = kcalloc(p->fetches, sizeof(*p->fetch), GFP_KERNEL);
	if (!p->fetch)
		return -ENOMEM;
	for (n = 0; n < p->fetches; n++) {
		p->fetch[n].count = r->g.p.chunk_blocks;
		p->fetch[n].layers = RIPPLE_FROM_LOG;
		p->fetch[n].cause = ripple_for_admin;
		p->fetch[n].done = head_fetched;
		if (ripple_fetch_init(&p->fetch[n], r))
			return -ENOMEM;
	}
	return 0;
}

void ripple_heads_exit(struct ripple *r)
{
	u32 n;

	for (n = 0; r->pins.fetch && n < r->pins.fetches; n++)
		ripple_fetch_exit(&r->pins.fetch[n]);
	kfree(r->pins.fetch);
}

/* May drop the lock. */
static void fill_chunk(struct ripple *r, u64 nr, bool may_wake) __must_hold(&r->lock)
{
	struct ripple_pins *p = &r->pins;
	struct ripple_entry e;
	u32 n;

	if (ripple_shelf_review(r, nr) || ripple_map_get(r, nr, &e) || !(e.value & RIPPLE_PLACED))
		return;
	if (!ripple_writable(r) || (!may_wake && !ripple_power_at_hand(r, e.value))) {
		pass_over(r, nr);
		return;
	}
	n = ffz(p->fetching);
	__set_bit(n, &p->fetching);
	p->fetch[n].nr = nr;
	ripple_fetch_start(&p->fetch[n]);
}

static void retry_waiting(struct ripple_pins *p)
{
	struct ripple_pin *pin;

	list_for_each_entry(pin, &p->waiting, work) {
		pin->filled = 0;
		pin->lacking = false;
	}
	list_splice_init(&p->waiting, &p->filling);
}

/* Returns false if there is nothing to do now.  May drop the lock. */
static bool advance(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_pins *p = &r->pins;
	struct ripple_pin *pin = list_first_entry_or_null(&p->filling, struct ripple_pin, work);
	u32 busy = hweight_long(p->fetching);
	u64 nr, offset;

	if (!pin) {
		if (xchg(&r->members.disk_started, 0))
			retry_waiting(p);
		return !list_empty(&p->filling);
	}
	if (pin->filled == pin->head) {
		if (busy)
			return false;
		pin->may_wake = false;
		list_del_init(&pin->work);
		if (pin->lacking)
			list_add_tail(&pin->work, &p->waiting);
		return true;
	}

	offset = pin->filled;
	nr = ripple_pin_chunk(r, pin, &offset);
	if (!ripple_shelf_review(r, nr) && (busy == p->fetches || busy >= r->shelf.slots.free)) {
		if (!busy && r->shelf.slots.freeing)
			ripple_commit_soon(r);
		return false;
	}
	pin->filled = min_t(u64, offset, pin->head);
	fill_chunk(r, nr, pin->may_wake);
	return true;
}

void ripple_shelver_run(struct ripple *r)
{
	struct blk_plug plug;

	mutex_lock(&r->lock);
	if (ripple_writable(r))
		ripple_shelf_tidy(r);
	blk_start_plug(&plug);
	while (ripple_writable(r) && !r->quiesced && advance(r))
		ripple_yield(r);
	blk_finish_plug(&plug);
	mutex_unlock(&r->lock);
}
