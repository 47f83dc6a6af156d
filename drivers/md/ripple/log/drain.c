// SPDX-License-Identifier: GPL-2.0
/*
 * Getting writes to where the disks alone can give them back.  A drain logs the
 * stage, then the zero maps, then a summary.  Once that is committed a second
 * summary says so, and salvage need not mistake rot before it for a torn write.
 * Before a group stops, the array summarizes, which is the middle two.
 */
#include "log.h"

/* Each zero map takes up to 512 pages of the map to make. */
#define CLOSE_ZERO_MAPS	32
#define CLOSE_PATIENCE	(30 * HZ)

/* Without surplus, summarizing would mean cleaning to the end of the bank. */
bool ripple_should_summarize(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return ripple_writable(r) && ripple_unsummarized(r) && r->log.disks_ready &&
	       r->pace.surplus >= r->map.dirty_regions + 3 * r->state.at.width;
}

void ripple_summarize_soon(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->drain.want_summary = true;
	ripple_kick(r, RIPPLE_MOVER);
}

static void enter_phase(struct ripple *r, enum ripple_drain_phase phase) __must_hold(&r->lock)
{
	struct ripple_drain *d = &r->drain;
	u32 bank;

	d->phase = phase;
	if (phase == RIPPLE_DRAIN_STAGE) {
		d->stage_seq = ++r->stage.seq;
	} else if (phase == RIPPLE_DRAIN_ZEROS) {
		d->region = 0;
		for (bank = 0; bank < r->g.banks; bank++)
			r->map.bank[bank].zeroed = 0;
		r->room.zeroed = 0;
		d->began_at = ripple_now();
	} else if (phase == RIPPLE_DRAIN_SUMMARY) {
		d->position = ripple_position(&r->g, &r->state.at);
	} else if (phase == RIPPLE_DRAIN_PROOF) {
		d->position = r->state.summarized;
		r->log.unproven = false;
		ripple_commit_soon(r);
	} else {
		d->done = d->serving;
		ripple_commit_soon(r);
		wake_up_all(&r->wait);
	}
	ripple_kick(r, RIPPLE_LOGGER);
}

/* Early enough to have finished in time. */
static bool age_is_due(struct ripple *r) __must_hold(&r->lock)
{
	int max_age = ripple_setting(r, RIPPLE_SET_STAGE_MAX_AGE);

	return ripple_staged_age(r) >= max_age - min(max_age / 8, 900);
}

static void begin(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_drain *d = &r->drain;
	bool asked = d->want_summary, summarize = asked && ripple_should_summarize(r);

	d->want_summary = false;
	d->full = !d->hurried && (d->asked > d->done || age_is_due(r));
	if (d->full && d->asked > d->done) {
		d->serving = d->asked;
		d->cause = &ripple_for_admin;
		enter_phase(r, RIPPLE_DRAIN_STAGE);
	} else if (d->full) {
		d->cause = &ripple_for_age;
		enter_phase(r, RIPPLE_DRAIN_STAGE);
	} else if (summarize) {
		d->cause = &ripple_for_log;
		enter_phase(r, RIPPLE_DRAIN_ZEROS);
	} else if (asked) {
		wake_up_all(&r->wait);
	}
}

static bool stage_is_drained(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_chunk *c = list_first_entry_or_null(&r->stage.dirty, typeof(*c), age);

	return !c || c->seq >= r->drain.stage_seq;
}

/* Starts the next zero map.  Returns whether all are logged.  Drops the lock. */
static bool log_zero_maps(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_drain *d = &r->drain;
	bool hurried = d->hurried && !d->full;
	u64 nr;

	while (d->region < r->g.regions && !r->map.region[d->region].epoch)
		d->region++;
	if (d->region == r->g.regions || (hurried && !d->allowance))
		return !r->mover.zero_maps;

	/* An earlier one may lack the latest zeroing; let it land first. */
	nr = r->g.chunks + d->region;
	if (ripple_move_possible(r, nr) && ripple_queue_has_room(&r->mover.optional)) {
		d->region++;
		d->allowance -= hurried;
		d->more = true;
		ripple_move_start(r, &r->mover.optional, nr, RIPPLE_MOVE_ZERO_MAP, 0, d->cause);
	}
	return false;
}

static void end_zero_maps(struct ripple *r) __must_hold(&r->lock)
{
	if (r->drain.region == r->g.regions)
		r->map.zeroed_at = max(r->map.zeroed_at, r->drain.began_at);
	else
		ripple_map_assume_zeroed(r);
}

/* Is a drain waiting for a summary? */
bool ripple_drain_owes_summary(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (r->drain.phase == RIPPLE_DRAIN_SUMMARY)
		return r->state.summarized < r->drain.position;
	return r->drain.phase == RIPPLE_DRAIN_PROOF && r->log.vouched < r->drain.position;
}

/* Returns whether it has more to do at once.  Drops the lock. */
bool ripple_drain_step(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_drain *d = &r->drain;

	lockdep_assert_held(&r->lock);

	/* The logger may be holding back a short row for the next zero map. */
	if (d->more)
		ripple_kick(r, RIPPLE_LOGGER);
	d->more = false;
	if (!ripple_writable(r))
		return false;
	if (!d->phase)
		begin(r);
	if (d->phase == RIPPLE_DRAIN_STAGE && stage_is_drained(r))
		enter_phase(r, RIPPLE_DRAIN_ZEROS);
	if (d->phase == RIPPLE_DRAIN_ZEROS && log_zero_maps(r)) {
		end_zero_maps(r);
		enter_phase(r, RIPPLE_DRAIN_SUMMARY);
	}
	if (d->phase == RIPPLE_DRAIN_SUMMARY && !ripple_drain_owes_summary(r))
		enter_phase(r, d->full && r->log.unproven ? RIPPLE_DRAIN_PROOF : RIPPLE_DRAIN_NONE);
	if (d->phase == RIPPLE_DRAIN_PROOF && !ripple_drain_owes_summary(r))
		enter_phase(r, RIPPLE_DRAIN_NONE);
	return d->more || (!d->phase && !d->hurried && d->asked > d->done);
}

/*
 * Summarizes as far as a stop may wait for.  A drain is given up instead, and zeroing
 * that is left over stays in the table for the next assembly.  Drops the lock.
 */
void ripple_drain_before_close(struct ripple *r) __must_hold(&r->lock)
{
	unsigned long deadline = jiffies + CLOSE_PATIENCE;
	struct ripple_drain *d = &r->drain;

	lockdep_assert_held(&r->lock);

	d->hurried = true;
	d->allowance = CLOSE_ZERO_MAPS;
	ripple_summarize_soon(r);
	ripple_wait(r, (d->phase ? d->full : !d->want_summary) || time_after(jiffies, deadline));
}

/* The array has closed, and the mover is at rest. */
void ripple_drain_abandon(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_drain *d = &r->drain;

	lockdep_assert_held(&r->lock);

	if (d->phase == RIPPLE_DRAIN_ZEROS)
		ripple_map_assume_zeroed(r);
	d->phase = RIPPLE_DRAIN_NONE;
	d->asked = d->done;
	d->serving = d->done;
	d->hurried = false;
	wake_up_all(&r->wait);
}

/*
 * Salvage brings back what was zeroed since the last zero maps, and the victim
 * must then still fit into what is free.  So they are logged before writers use
 * the room that the zeroing made.
 */
void ripple_drain_guard_room(struct ripple *r) __must_hold(&r->lock)
{
	u64 at_stake = ripple_room_at_stake(r);

	lockdep_assert_held(&r->lock);

	if (at_stake && r->map.dirty_regions && r->log.in_flight &&
	    !r->drain.phase && !r->drain.want_summary &&
	    r->pace.surplus <= (s64)(at_stake + RIPPLE_BATCHES * r->log.max_items) &&
	    ripple_should_summarize(r))
		ripple_summarize_soon(r);
}

/*
 * Summarizes well before the group would stop, since the writes restart its idle
 * time.  A log that never pauses does so before its zeroing is old enough for a
 * drain, which would wake disks for the stage as well.
 */
void ripple_drain_tick(struct ripple *r) __must_hold(&r->lock)
{
	u32 timeout = ripple_setting(r, RIPPLE_SET_IDLE_TIMEOUT);
	u32 quiet = timeout ? clamp(timeout / 8, 1U, 15U) : 15;
	int ripe = ripple_setting(r, RIPPLE_SET_STAGE_MAX_AGE) / 4;

	lockdep_assert_held(&r->lock);

	if ((time_after(jiffies, r->log.issued_at + quiet * HZ) ||
	     (r->map.dirty_regions && ripple_now() - r->map.zeroed_at > ripe)) &&
	    ripple_should_summarize(r))
		ripple_summarize_soon(r);
}
