// SPDX-License-Identifier: GPL-2.0
/*
 * Changing the geometry of a running array.  Only the labels record it, and all that
 * was written before stays valid, so a cut leaves the old array or the new one.
 *
 *   upgrade   the labels; only then the first record or summary of format 2
 *   growth    empty what the table takes of stage and shelf; close; the labels; open
 *   shrinking empty what a smaller SSD lacks, or make room for a smaller disk; the labels
 *
 * The geometry changes under the labels' lock and the array's.  What is read without
 * either is a size that only rises, or is read under table.reuse or a hold on the rows.
 */
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>

#include "array.h"

static void adopt(struct ripple *r, struct ripple_geometry *to)
	__must_hold(&r->members.label_lock) __must_hold(&r->lock)
{
	to->lineup = r->g.lineup;
	down_write(&r->table.reuse);
	/* The copy then changes nothing that a request or an interrupt looks at. */
	WRITE_ONCE(r->g.chunks, to->chunks);
	WRITE_ONCE(r->g.slots, to->slots);
	r->g = *to;
	up_write(&r->table.reuse);
	ripple_confine(r);
	r->map.bank_emptied = true;
}

/* Not under the labels' lock, which every commit takes. */
static void start_disks(struct ripple *r)
{
	ripple_power_wake(r, ~0ULL, &ripple_for_admin);
	ripple_power_wait(r);
}

static void upgrade(struct ripple *r) __must_hold(&r->members.label_lock)
{
	struct ripple_params p = r->g.p;

	if (p.format == 2)
		return;
	p.format = 2;
	ripple_labels_restate(r, &p);
	if (ripple_failed(r))
		return;
	mutex_lock(&r->lock);
	WRITE_ONCE(r->g.p.format, 2);
	mutex_unlock(&r->lock);
	ripple_msg(info, r, "upgraded to format 2");
}

int ripple_upgrade(struct ripple *r)
{
	bool done;
	int err;

	mutex_lock(&r->lock);
	/* Opening finishes the labels of one that was cut short. */
	done = r->g.p.format == 2 && (r->ever_opened || !r->members.labels_differ);
	err = done ? 0 : ripple_enter(r);
	mutex_unlock(&r->lock);
	if (done || err)
		return err;

	start_disks(r);
	mutex_lock(&r->members.label_lock);
	upgrade(r);
	mutex_unlock(&r->members.label_lock);

	mutex_lock(&r->lock);
	ripple_leave(r);
	mutex_unlock(&r->lock);
	return ripple_failed(r) ? -EIO : 0;
}

/* Gives stage and shelf what they have in both @a and @b. */
static void confine_to(struct ripple *r, const struct ripple_geometry *a,
		       const struct ripple_geometry *b) __must_hold(&r->lock)
{
	u32 first = max(a->shelf_first, b->shelf_first);
	u32 end = min(a->shelf_first + a->shelf_chunks, b->shelf_first + b->shelf_chunks);

	WRITE_ONCE(r->g.stage_blocks, min(a->stage_blocks, b->stage_blocks));
	r->g.shelf_first = first;
	r->g.shelf_chunks = max(end, first) - first;
	ripple_confine(r);
}

/* Undoes ripple_vacate(), for a change that did not happen.  @scratch is overwritten. */
void ripple_reoccupy(struct ripple *r, struct ripple_geometry *scratch) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	ripple_geometry_init(scratch, &r->g.p);
	confine_to(r, scratch, scratch);
}

static int drop_strays(struct ripple *r, bool (*must_stop)(struct ripple *r)) __must_hold(&r->lock)
{
	unsigned long tick = jiffies + HZ / 2;
	u64 ticket;

	if (ripple_drop_strays(r)) {
		ticket = ripple_drain_ask(r);
		ripple_wait(r, ripple_drain_is_over(r, ticket) || must_stop(r));
		if (r->stage.parked_chunks && ripple_drop_strays(r)) {
			ripple_msg(err, r, "the stage cannot shrink: it has writes to chunks that are lost");
			return -ENODATA;
		}
	} else if (!ripple_commit_wait(r)) {
		/* Others may be writing to slots that they took before. */
		ripple_wait(r, !ripple_has_strays(r) || time_after(jiffies, tick));
	}
	return ripple_failed(r) ? -EIO : must_stop(r) ? -EINTR : 0;
}

/* Empties, durably, the slots of stage and shelf that @to lacks.  Drops the lock. */
int ripple_vacate(struct ripple *r, const struct ripple_geometry *to,
		  bool (*must_stop)(struct ripple *r)) __must_hold(&r->lock)
{
	int err = ripple_enter(r);

	lockdep_assert_held(&r->lock);

	if (err)
		return err;
	confine_to(r, &r->g, to);
	while (!err && ripple_has_strays(r))
		err = drop_strays(r, must_stop);
	err = err ?: ripple_pins_trim(r) ?: ripple_commit_wait(r);
	ripple_leave(r);
	return err;
}

/* For a smaller member, once nothing is left that @to would make unsafe.  Drops the lock. */
void ripple_shrink(struct ripple *r, struct ripple_geometry *to) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	mutex_unlock(&r->lock);
	start_disks(r);
	mutex_lock(&r->members.label_lock);
	mutex_lock(&r->lock);
	adopt(r, to);
	mutex_unlock(&r->lock);
	ripple_labels_restate(r, &to->p);
	mutex_unlock(&r->members.label_lock);
	mutex_lock(&r->lock);
}

/* What is larger than the geometry needs does no harm, so a failure leaves it so. */
static int enlarge(struct ripple *r, const struct ripple_geometry *to)
	__must_hold(&r->members.label_lock) __must_hold(&r->heat.lock) __must_hold(&r->lock)
{
	return ripple_members_grow(r, to) ?: ripple_table_grow(r, to) ?: ripple_map_grow(r, to) ?:
	       ripple_rows_provide(r, to->p.disks) ?: ripple_batches_widen(r, to->bands) ?:
	       ripple_concentrate_grow(r, to) ?: ripple_heat_grow(r, to);
}

static bool is_whole(struct ripple *r, const struct ripple_geometry *to)
{
	u32 slot;

	for (slot = 0; slot < to->slots; slot++)
		if (!ripple_slot_member(r, slot, RIPPLE_M_IN_SYNC))
			return false;
	return true;
}

/* The array is closed, and only reads go on. */
static int grow_closed(struct ripple *r, struct ripple_geometry *to)
{
	int err;

	mutex_lock(&r->lock);
	ripple_rows_exclude(r);
	mutex_unlock(&r->lock);

	mutex_lock(&r->members.label_lock);
	mutex_lock(&r->heat.lock);
	mutex_lock(&r->lock);
	err = ripple_failed(r) ? -EIO : !is_whole(r, to) ? -EBUSY : enlarge(r, to);
	if (!err) {
		ripple_damage_drop(r);
		ripple_cleaner_forget(r);
		adopt(r, to);
	}
	ripple_rows_readmit(r);
	mutex_unlock(&r->lock);
	mutex_unlock(&r->heat.lock);
	if (!err)
		ripple_labels_restate(r, &to->p);
	mutex_unlock(&r->members.label_lock);
	return err;
}

static bool is_killed(struct ripple *r)
{
	return fatal_signal_pending(current);
}

/*
 * The added disks have been admitted to their slots, and no walk runs.  Returns 0 once
 * the geometry is @to, even if the array then fails; otherwise @to is overwritten.
 */
int ripple_grow(struct ripple *r, struct ripple_geometry *to)
{
	unsigned int noio = memalloc_noio_save();
	int err;

	ripple_power_hold(r, RIPPLE_HOLD_GROWTH, ~0ULL, &ripple_for_admin);
	ripple_power_wait(r);
	mutex_lock(&r->lock);
	err = ripple_vacate(r, to, is_killed);
	mutex_unlock(&r->lock);
	if (!err) {
		ripple_quiesce(r);
		err = grow_closed(r, to);
		ripple_resume(r);
	}
	mutex_lock(&r->lock);
	if (err)
		ripple_reoccupy(r, to);
	mutex_unlock(&r->lock);
	ripple_power_hold(r, RIPPLE_HOLD_GROWTH, 0, NULL);
	memalloc_noio_restore(noio);
	return err;
}
