// SPDX-License-Identifier: GPL-2.0
/*
 * The end of a walk that met something it could not read.  That is tried again,
 * and every live chunk of a damaged row is moved to the log: the good ones regain
 * their redundancy, and the row stays as it is, in case a disk gives the others
 * back.  What is left are holes.  A rebuild does not end while there are any, so
 * its member does not count, and one that it replaces stays current.
 *
 * All of this runs in md's sync thread.
 */
#include "array.h"

/* Each attempt starts the disks, so the pauses between them grow fourfold. */
#define FIRST_PAUSE	HZ
#define LONGEST_PAUSE	(6UL * 3600 * HZ)

static bool must_stop(struct ripple *r)
{
	return ripple_failed(r) || ripple_md_sync_interrupted(r);
}

/* Waits for @cond while the log is hurried.  Nobody signals md's wish, but the clock ticks. */
#define press_until(r, cond) do {							\
	(r)->damage.presses = true;							\
	ripple_kick(r, RIPPLE_LOGGER);							\
	ripple_kick(r, RIPPLE_MOVER);							\
	ripple_wait(r, (cond) || must_stop(r) || (r)->damage.blocked);			\
	(r)->damage.presses = false;							\
} while (0)

static bool can_move(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	return ripple_writable(r) && ripple_move_possible(r, nr) &&
	       ripple_queue_has_room(&r->mover.optional);
}

/* Deals with the next entry of the map from @nr on, and returns where to go on. */
static u64 rescue_next(struct ripple *r, u64 nr, u64 end) __must_hold(&r->lock)
{
	struct ripple_entry e;
	int err;

	end = min(end, nr + RIPPLE_PAGE_ENTRIES);
	err = ripple_map_next(r, &nr, end, &e);
	if (err == -ENOENT)
		return end;
	if (err) {
		if (nr < r->g.chunks)
			ripple_hole_note(r, nr * r->g.p.chunk_blocks, r->g.p.chunk_blocks);
	} else if (ripple_place_is_damaged(r, e.value)) {
		if (!can_move(r, nr)) {
			press_until(r, can_move(r, nr));
			return nr;
		}
		ripple_move_start(r, &r->mover.optional, nr, RIPPLE_MOVE_RESCUE, 0,
				  &ripple_for_admin);
	}
	return nr + 1;
}

/* Drops the lock. */
static void rescue_chunks(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_damage *d = &r->damage;
	u64 nr;

	do {
		d->cancelled = false;
		for (nr = d->chunks.first; nr < d->chunks.end && !must_stop(r) && !d->blocked;)
			nr = rescue_next(r, nr, d->chunks.end);
		press_until(r, !d->rescues);
	} while (d->cancelled && !must_stop(r) && !d->blocked);
}

/* Drops the lock. */
static void retry_leaves(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_range leaves = r->damage.leaves;
	u64 end;

	r->sync->retrying = true;
	memset(r->sync->visited, 0, sizeof(r->sync->visited));
	mutex_unlock(&r->lock);
	for (; !ripple_range_empty(leaves) && !must_stop(r); leaves.first = end) {
		end = ripple_sync_ssds_reach(r, leaves.first, leaves.end);
		ripple_sync_ssds(r, leaves.first, end);
	}
	mutex_lock(&r->lock);
}

/* Lists the holes anew.  Returns false if it was cut short.  Drops the lock. */
static bool attempt(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_damage *d = &r->damage;
	const struct ripple_holes *found = d->found;
	u32 blocks = r->g.p.chunk_blocks;

	d->retry = false;
	d->found->count = 0;
	if (r->sync->ssds)
		retry_leaves(r);
	d->on_ssds = found->count;
	d->blocked = false;
	if (r->sync->action == RIPPLE_SYNC_REBUILD)
		ripple_fit_members(r);
	rescue_chunks(r);
	if (must_stop(r))
		return false;
	/* The rest has been moved. */
	if (found->count && !d->blocked && !ripple_range_empty(d->chunks)) {
		d->chunks.first = div_u64(found->hole[0].first, blocks);
		d->chunks.end = div_u64(found->hole[found->count - 1].end + blocks - 1, blocks);
	}
	swap(d->found, d->listed);
	return true;
}

/* Drops the lock. */
static void hold(struct ripple *r, unsigned long pause) __must_hold(&r->lock)
{
	unsigned long until = jiffies + pause;

	if (!r->damage.holds)
		ripple_msg(crit, r,
			   "the rebuild cannot end: %llu sectors are unreadable; see ripplectl accept-loss",
			   ripple_hole_sectors(r));
	r->damage.holds = true;
	ripple_power_hold(r, RIPPLE_HOLD_SYNC, 0, NULL);
	ripple_wait(r, r->damage.retry || time_after(jiffies, until) || must_stop(r));
}

static bool fills_ssd_slot(struct ripple_member *m)
{
	return m->slot < m->r->g.p.ssds && ripple_member_rebuilding(m) &&
	       !ripple_slot_member(m->r, m->slot, RIPPLE_M_IN_SYNC) &&
	       m->blocks >= m->r->g.p.now.ssd_blocks;
}

/* An SSD that shares the walk with a disk is not to wait for that disk's holes. */
static bool ends_for_ssd(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_member *m;

	if (!r->sync->disks || r->damage.on_ssds)
		return false;
	ripple_for_each_member(m, r) {
		if (fills_ssd_slot(m)) {
			r->damage.only_ssds = true;
			return true;
		}
	}
	return false;
}

/* md's walk has ended.  Returns RIPPLE_IN_SYNC if @m is whole, or else where to go on. */
u64 ripple_rescue_verdict(struct ripple_member *m)
{
	struct ripple *r = m->r;
	u64 from = RIPPLE_IN_SYNC;

	mutex_lock(&r->lock);
	if (r->damage.only_ssds && !fills_ssd_slot(m))
		from = min_t(u64, m->seat.rebuilt, r->damage.resume);
	mutex_unlock(&r->lock);
	return from;
}

/* The walk has reached its end, and its I/O is done.  Returns whether it may count. */
bool ripple_rescue(struct ripple *r)
{
	bool rebuild = r->sync->action == RIPPLE_SYNC_REBUILD, done = true, left = false;
	struct ripple_damage *d = &r->damage;
	unsigned long pause = FIRST_PAUSE;

	mutex_lock(&r->lock);
	if (!ripple_range_empty(d->chunks) || !ripple_range_empty(d->leaves) ||
	    (rebuild && !ripple_members_fit(r))) {
		while ((done = attempt(r)) && rebuild && (d->listed->count || d->blocked)) {
			left = ends_for_ssd(r);
			if (left)
				break;
			hold(r, pause);
			pause = min(4 * pause, LONGEST_PAUSE);
		}
	} else if (!rebuild && d->from_start) {
		d->listed->count = 0;
	}
	d->holds = false;
	if (done && rebuild && !left)
		done = ripple_members_fit(r) && ripple_fit_finish(r);
	d->from_start &= !done;
	if (done && !left && !d->blocked) {
		ripple_damage_forget(r);
		ripple_map_end_doubts(r);
	}
	mutex_unlock(&r->lock);
	return done && !ripple_failed(r);
}
