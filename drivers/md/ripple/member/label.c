// SPDX-License-Identifier: GPL-2.0
/* Reading and writing labels.  roster.c says why they are written twice. */
#include <linux/bio.h>

#include "member.h"

static int read_copy(struct block_device *bdev, sector_t offset, int copy, struct page *page,
		     struct ripple_label *label)
{
	struct bio_vec vec;
	struct bio bio;
	int err;

	bio_init(&bio, bdev, &vec, 1, REQ_OP_READ);
	bio.bi_iter.bi_sector = offset + RIPPLE_LABEL_AT(copy) * PAGE_SECTORS;
	__bio_add_page(&bio, page, RIPPLE_BLOCK, 0);
	err = submit_bio_wait(&bio);
	bio_uninit(&bio);
	return err ?: ripple_label_decode(page_address(page), label);
}

/* Gets the newer label of a device that is not attached yet.  Returns its copy, or an error. */
int ripple_label_read(struct block_device *bdev, sector_t offset, struct ripple_label *label)
{
	/* A member must not be refused for want of a page. */
	struct ripple_label *second = kmalloc(sizeof(*second), GFP_NOIO | __GFP_NOFAIL);
	struct page *page = alloc_page(GFP_NOIO | __GFP_NOFAIL);
	int err = read_copy(bdev, offset, 0, page, label);
	int err2 = read_copy(bdev, offset, 1, page, second);

	if (err == -EPROTONOSUPPORT || err2 == -EPROTONOSUPPORT) {
		err = -EPROTONOSUPPORT;
	} else if (!err2 && (err || ripple_label_newer(second, label))) {
		*label = *second;
		err = 1;
	}
	__free_page(page);
	kfree(second);
	return err;
}

/* A replacement has no seat until it is in sync. */
static struct ripple_member *seated(struct ripple *r, u32 slot)
{
	return ripple_slot_member(r, slot, RIPPLE_M_IN_SYNC) ?:
	       ripple_slot_member(r, slot, RIPPLE_M_WORKING);
}

static struct ripple_seat seat_of(struct ripple *r, u32 slot)
{
	struct ripple_member *m = seated(r, slot);

	return m ? m->seat : (struct ripple_seat){};
}

/* Do the labels name just the members that are here? */
bool ripple_roster_matches(struct ripple *r)
{
	u32 slot;

	for (slot = 0; slot < r->g.slots; slot++)
		if (seat_of(r, slot).id != r->label.roster[slot].id)
			return false;
	return true;
}

/* Has the next commit write a new generation of labels. */
void ripple_roster_changed(struct ripple *r)
{
	spin_lock_irq(&r->members.lock);
	r->members.roster_changed = true;
	spin_unlock_irq(&r->members.lock);
}

static bool roster_is_changed(struct ripple *r)
{
	bool changed;

	spin_lock_irq(&r->members.lock);
	changed = r->members.roster_changed;
	spin_unlock_irq(&r->members.lock);
	return changed;
}

static void *label_block(struct ripple_member *m)
{
	return m->r->members.label_blocks + (m - m->r->members.member) * RIPPLE_BLOCK;
}

static bool on_roster(struct ripple_member *m)
{
	return test_bit(RIPPLE_M_WORKING, &m->flags) &&
	       m->seat.id == m->r->label.roster[m->slot].id;
}

/* A newer copy that has rotted since it was written is the one to replace first. */
static void check_newer_labels(struct ripple *r) __must_hold(&r->members.label_lock)
{
	struct ripple_label *found = &r->members.found_label;
	struct ripple_member *m;
	struct ripple_io io;

	ripple_io_begin(&io, r, &ripple_for_admin, NULL);
	io.flags = RIPPLE_IO_ANY;
	ripple_for_each_member(m, r) {
		m->label_read.from = NULL;
		if (on_roster(m))
			ripple_io_read(&io, m->slot, RIPPLE_LABEL_AT(m->newer_label), label_block(m),
				       1, &m->label_read);
	}
	ripple_io_wait(&io);

	ripple_for_each_member(m, r) {
		if (m->label_read.from != m)
			continue;
		if (m->label_read.error)
			m->label_read = ripple_read_now(r, &ripple_for_admin, m->slot,
							RIPPLE_LABEL_AT(m->newer_label),
							label_block(m), 1);
		if (m->label_read.error || ripple_label_decode(label_block(m), found))
			m->newer_label = !m->newer_label;
	}
}

/* Replaces the older label of those members on the roster that have @flag. */
static void write_labels(struct ripple *r, int flag) __must_hold(&r->members.label_lock)
{
	struct ripple_member *m;
	struct ripple_io io;

	lockdep_assert_held(&r->members.label_lock);

	ripple_io_begin(&io, r, &ripple_for_admin, NULL);
	ripple_for_each_member(m, r) {
		if (!on_roster(m) || !test_bit(flag, &m->flags))
			continue;
		r->label.slot = m->slot;
		r->label.id = r->label.roster[m->slot].id;
		ripple_label_encode(label_block(m), &r->label);
		m->newer_label = !m->newer_label;
		ripple_io_write_member(&io, m, RIPPLE_LABEL_AT(m->newer_label), label_block(m), 1,
				       REQ_PREFLUSH | REQ_FUA);
	}
	ripple_io_wait(&io);
}

static void take_seat(struct ripple *r, u32 slot) __must_hold(&r->members.lock)
{
	struct ripple_member *m = seated(r, slot);

	if (m && m->seat.id != r->label.roster[slot].id)
		set_bit(RIPPLE_M_NEWCOMER, &m->flags);
	r->label.roster[slot] = seat_of(r, slot);
}

/* Fails if the members are others than before, and the roll has not been @called. */
static bool take_roster(struct ripple *r, bool called)
{
	bool may;
	u32 slot;

	spin_lock_irq(&r->members.lock);
	may = called || ripple_roster_matches(r);
	r->members.roster_changed = !may;
	for (slot = 0; may && slot < r->g.slots; slot++)
		take_seat(r, slot);
	spin_unlock_irq(&r->members.lock);
	return may;
}

/*
 * An enclosure fails as a whole, but its disks are found out one by one.  Writing
 * the old roster again finds the rest, before a new one makes the first stale.
 *
 * A generation above the floor also tells assembly that an update began.  It then
 * raises the floor, past any label that only an absent newcomer has.
 */
static void call_roll(struct ripple *r)
{
	r->label.generation++;
	write_labels(r, RIPPLE_M_WORKING);
}

/*
 * A label that names a replacement makes its predecessor stale, so the replacement
 * gets its own first.  Both copies, since either may be another array's.
 */
static void label_newcomers(struct ripple *r)
{
	struct ripple_member *m;

	write_labels(r, RIPPLE_M_NEWCOMER);
	write_labels(r, RIPPLE_M_NEWCOMER);
	ripple_for_each_member(m, r)
		clear_bit(RIPPLE_M_NEWCOMER, &m->flags);
}

static void write_roster(struct ripple *r, bool called) __must_hold(&r->members.label_lock)
{
	while (!ripple_failed(r) && roster_is_changed(r)) {
		if (!take_roster(r, called)) {
			call_roll(r);
			called = true;
			continue;
		}
		/* A failure that is in this roster may not have been weighed yet. */
		ripple_check_limit(r);
		if (ripple_failed(r))
			return;
		r->label.generation++;
		label_newcomers(r);
		if (roster_is_changed(r))
			continue;
		write_labels(r, RIPPLE_M_WORKING);
		if (roster_is_changed(r))
			continue;
		r->label.floor = r->label.generation;
		write_labels(r, RIPPLE_M_WORKING);
		called = false;
	}
}

/*
 * Brings the labels up to date.  Past the limit they stay as they are, so the
 * members that failed last are still current when they come back.
 */
static void update_labels(struct ripple *r) __must_hold(&r->members.label_lock)
{
	if (ripple_failed(r) || !roster_is_changed(r))
		return;
	check_newer_labels(r);
	write_roster(r, false);
}

/*
 * Gives the labels other parameters, in both copies.  The roll comes first, so that
 * a label which a cut leaves on one member cannot take effect after the array has
 * gone on without having seen it.
 */
void ripple_labels_restate(struct ripple *r, const struct ripple_params *p)
	__must_hold(&r->members.label_lock)
{
	lockdep_assert_held(&r->members.label_lock);

	if (ripple_failed(r))
		return;
	check_newer_labels(r);
	call_roll(r);
	r->label.p = *p;
	ripple_roster_changed(r);
	write_roster(r, true);
}

/* Returns once an update that was under way has ended, too. */
void ripple_labels_update(struct ripple *r)
{
	mutex_lock(&r->members.label_lock);
	update_labels(r);
	mutex_unlock(&r->members.label_lock);
}

/* Fails @m if it can read neither of its labels.  @block is scratch. */
void ripple_member_probe(struct ripple_member *m, void *block)
{
	int copy, errors = 0;

	if (!ripple_member_get(m, RIPPLE_M_IN_SYNC))
		return;
	for (copy = 0; copy < 2; copy++)
		errors += !!ripple_read_now(m->r, &ripple_for_admin, m->slot, RIPPLE_LABEL_AT(copy),
					    block, 1).error;
	if (errors == 2) {
		ripple_member_fail(m);
		ripple_md_member_failed(m);
	}
	ripple_member_put(m);
}

static bool copy_is_good(struct ripple_member *m, int copy) __must_hold(&m->r->members.label_lock)
{
	struct ripple *r = m->r;
	struct ripple_label *found = &r->members.found_label;
	struct ripple_outcome outcome = ripple_read_now(r, &ripple_for_admin, m->slot,
							RIPPLE_LABEL_AT(copy), label_block(m), 1);

	if (!outcome.error && !ripple_label_decode(label_block(m), found) &&
	    ripple_judge(&r->label, found, m->slot) == RIPPLE_CURRENT)
		return true;
	ripple_member_blame(&outcome);
	m->newer_label = !copy;
	return false;
}

/* Returns the number of bad copies. */
u32 ripple_labels_scrub(struct ripple *r, bool repair)
{
	struct ripple_member *m;
	u32 bad = 0;

	mutex_lock(&r->members.label_lock);
	update_labels(r);
	ripple_for_each_member(m, r)
		if (test_bit(RIPPLE_M_IN_SYNC, &m->flags))
			bad += !copy_is_good(m, 0) + !copy_is_good(m, 1);
	if (bad && repair) {
		ripple_roster_changed(r);
		update_labels(r);
	}
	mutex_unlock(&r->members.label_lock);
	return bad;
}
