// SPDX-License-Identifier: GPL-2.0
/* The course of a rebuild or scrub.  All of this runs in md's sync thread. */
#include <linux/sched/mm.h>

#include "array.h"

#define SAVE_INTERVAL	(60 * HZ)

static void choose_scope(struct ripple *r, struct ripple_sync *s)
{
	struct ripple_member *m;

	s->disks = s->action != RIPPLE_SYNC_REBUILD;
	s->ssds = s->disks;
	ripple_for_each_member(m, r) {
		if (!ripple_member_rebuilding(m))
			continue;
		s->disks |= m->slot >= r->g.p.ssds;
		s->ssds |= m->slot < r->g.p.ssds;
	}
}

/* Writes that began before a new member joined must be in the table before the walk. */
static int await_earlier_writes(struct ripple *r)
{
	u64 batches;
	int err;

	down_write(&r->stage.joining);
	up_write(&r->stage.joining);

	mutex_lock(&r->lock);
	err = ripple_enter(r);
	if (!err)
		ripple_leave(r);
	batches = r->log.applied + r->log.in_flight;
	ripple_wait(r, r->log.applied >= batches);
	mutex_unlock(&r->lock);
	return err;
}

static void scrub_heads(struct ripple *r, bool repair)
{
	/* Not under the labels' lock, which every commit takes. */
	ripple_power_wait(r);
	ripple_md_mismatch(r, ripple_labels_scrub(r, repair));
	ripple_md_mismatch(r, ripple_checkpoint_scrub(r, repair));
	ripple_md_mismatch(r, ripple_journal_scrub(r, repair));
}

int ripple_sync_begin(struct ripple *r, enum ripple_sync_action action)
{
	unsigned int noio = memalloc_noio_save();
	int err = -ENOMEM;

	r->sync = kzalloc(sizeof(*r->sync), GFP_KERNEL);
	if (r->sync) {
		r->sync->action = action;
		choose_scope(r, r->sync);
		err = ripple_damage_init(r) ?: ripple_sync_rows_init(r) ?:
		      ripple_sync_ssds_init(r) ?: await_earlier_writes(r);
	}
	if (err) {
		ripple_msg(err, r, "cannot start a rebuild or scrub: error %d", err);
		ripple_sync_end(r);
	} else {
		ripple_power_hold(r, RIPPLE_HOLD_SYNC, r->sync->disks ? ~0ULL : 0,
				  &ripple_for_admin);
		if (action != RIPPLE_SYNC_REBUILD)
			scrub_heads(r, action == RIPPLE_SYNC_REPAIR);
	}
	memalloc_noio_restore(noio);
	return err;
}

void ripple_sync_end(struct ripple *r)
{
	if (!r->sync)
		return;
	ripple_sync_rows_exit(r);
	mutex_lock(&r->lock);
	if (r->sync->reached)
		r->damage.reached = r->sync->reached;
	mutex_unlock(&r->lock);
	ripple_sync_ssds_exit(r);
	ripple_power_hold(r, RIPPLE_HOLD_SYNC, 0, NULL);
	kfree(r->sync);
	r->sync = NULL;
}

/* How many rows of @bank, from its first, hold anything to be walked. */
static u32 rows_in_use(struct ripple *r, u32 bank, bool entering)
{
	const struct ripple_frontier *at = &r->state.at;
	struct ripple_bank *b = &r->map.bank[bank];
	u32 rows = 0;

	mutex_lock(&r->lock);
	if (bank == at->bank)
		rows = at->first ? r->g.rows : at->row;
	else if ((r->sync->disks || b->in_doubt) && b->live)
		rows = r->g.rows;
	if (entering)
		b->walked = b->in_doubt;
	mutex_unlock(&r->lock);
	return rows;
}

/* And not given up for good, with disks that have become smaller. */
static bool is_sealed(struct ripple *r, u32 bank)
{
	return READ_ONCE(r->map.bank[bank].seq) && bank != READ_ONCE(r->state.at.bank) &&
	       ripple_full_bands(&r->g, bank);
}

/* One step on the hard disks: @rows rows that are in use, or else a stretch to skip. */
struct stride {
	u32 bank, row, rows;
	sector_t end;
};

static struct stride plan_stride(struct ripple *r, sector_t from, sector_t limit)
{
	const struct ripple_geometry *g = &r->g;
	u64 block = from / PAGE_SECTORS, n;
	struct stride s = {};
	u32 used;

	if (block < RIPPLE_HEAD_BLOCKS)
		return (struct stride){ .end = RIPPLE_HEAD_BLOCKS * PAGE_SECTORS };
	n = div_u64(block - RIPPLE_HEAD_BLOCKS, g->p.chunk_blocks);
	s.bank = div_u64_rem(n, g->rows, &s.row);
	if (s.bank >= g->banks)
		return (struct stride){ .end = limit };
	used = rows_in_use(r, s.bank, !s.row);
	/* Salvage cannot tell that a bank is dead, and needs its summaries. */
	if (!used && r->sync->disks && is_sealed(r, s.bank)) {
		u32 summary = ripple_summary_row(g, s.row);

		s.end = ripple_row_at(g, s.bank, summary) * PAGE_SECTORS;
		if (s.row < summary)
			return s;
		used = summary + 1;
	}
	if (s.row < used)
		s.rows = min3(r->sync->max_rows, used - s.row,
			      ripple_summary_row(g, s.row) + 1 - s.row);
	s.end = ripple_row_at(g, s.bank, s.rows ? s.row + s.rows : g->rows) * PAGE_SECTORS;
	return s;
}

/* The leaf of the table that stands for @sector of md's range. */
static u64 leaf_at(struct ripple *r, sector_t sector, sector_t limit)
{
	return mul_u64_u64_div_u64(min(sector, limit), r->g.level_start[1], limit);
}

/* Shortens a stretch with nothing on the disks to a fair step on the SSDs. */
static sector_t limit_skip(struct ripple *r, sector_t from, sector_t end, sector_t limit)
{
	u64 reach = ripple_sync_ssds_reach(r, leaf_at(r, from, limit), leaf_at(r, end, limit));
	sector_t to = mul_u64_u64_div_u64(reach, limit, r->g.level_start[1]) + 1;

	return min(end, round_up(max(to, from + 1), (sector_t)r->g.p.chunk_blocks * PAGE_SECTORS));
}

/* Returns how many sectors' worth of work there was. */
static sector_t step_ssds(struct ripple *r, sector_t from, sector_t end, sector_t limit)
{
	u64 blocks = ripple_sync_ssds(r, leaf_at(r, from, limit), leaf_at(r, end, limit));

	mutex_lock(&r->lock);
	if (!ripple_range_empty(r->damage.leaves))
		r->damage.resume = min(r->damage.resume, from);
	mutex_unlock(&r->lock);
	return min_t(u64, blocks * PAGE_SECTORS, end - from);
}

/*
 * md begins at the member that is least rebuilt.  The others are then written
 * again in place, so their labels must not vouch for what a cut could garble.
 */
static int take_back_progress(struct ripple *r, sector_t from)
{
	struct ripple_member *m;
	bool any = false;
	int err;

	spin_lock_irq(&r->members.lock);
	ripple_for_each_member(m, r) {
		if (ripple_member_rebuilding(m) && m->seat.rebuilt > from) {
			m->seat.rebuilt = from;
			any = true;
		}
	}
	r->members.roster_changed |= any;
	spin_unlock_irq(&r->members.lock);

	mutex_lock(&r->lock);
	err = any ? ripple_commit_wait(r) : 0;
	mutex_unlock(&r->lock);
	return err;
}

/*
 * Returns the sectors advanced, or 0 to stop.  Unless it sets @skipped, they are
 * reported to md when their I/O is done.  md throttles by those, so of a stretch
 * on the SSDs only as many count as were moved, and the next step skips the rest.
 */
sector_t ripple_sync_step(struct ripple *r, sector_t from, sector_t limit, bool *skipped)
{
	sector_t worked = 0;
	struct stride s;

	*skipped = true;
	if (ripple_failed(r))
		return 0;
	if (from < r->sync->reached)
		return r->sync->reached - from;

	if (!r->sync->reached) {
		if (take_back_progress(r, from))
			return 0;
		ripple_damage_begin(r, from, r->sync->action != RIPPLE_SYNC_REBUILD);
	}
	s = plan_stride(r, from, limit);
	s.end = min(s.end, limit);
	if (r->sync->ssds) {
		if (!s.rows)
			s.end = limit_skip(r, from, s.end, limit);
		worked = step_ssds(r, from, s.end, limit);
	}
	r->sync->reached = s.end;
	/* md takes the last step for success, so that is granted only afterwards. */
	if (s.end == limit) {
		if (s.rows)
			ripple_sync_rows(r, s.bank, s.row, s.rows, 0);
		ripple_sync_rows_wait(r);
		return ripple_rescue(r) ? limit - from : 0;
	}
	if (s.rows && ripple_sync_rows(r, s.bank, s.row, s.rows, s.end - from)) {
		*skipped = false;
		return s.end - from;
	}
	if (!worked)
		return s.end - from;
	*skipped = false;
	ripple_md_sync_done(r, worked, true);
	return worked;
}

/* What the walk skipped as unused must be durably so, and what it wrote flushed. */
static int commit_walk(struct ripple *r)
{
	int err;

	mutex_lock(&r->lock);
	r->commit.state_changed = true;
	err = ripple_commit_wait(r);
	mutex_unlock(&r->lock);
	return err;
}

/* Notes in the labels that the rebuild has finished all before @done. */
void ripple_sync_save(struct ripple *r, sector_t done)
{
	struct ripple_member *m;

	/* The next assembly will know nothing of the damage, and must meet it again. */
	mutex_lock(&r->lock);
	done = min(done, r->damage.resume);
	mutex_unlock(&r->lock);
	if (r->sync->action != RIPPLE_SYNC_REBUILD || done <= r->sync->saved || commit_walk(r))
		return;
	r->sync->saved = done;
	r->sync->saved_at = jiffies;
	spin_lock_irq(&r->members.lock);
	ripple_for_each_member(m, r) {
		if (ripple_member_rebuilding(m) && m->seat.rebuilt < done) {
			m->seat.rebuilt = done;
			r->members.roster_changed = true;
		}
	}
	spin_unlock_irq(&r->members.lock);
	ripple_commit_soon(r);
}

/* Saving stalls the walk and makes every disk seek, and only a crash would miss it. */
void ripple_sync_progress(struct ripple *r, sector_t done)
{
	if (!r->sync->saved || time_after(jiffies, r->sync->saved_at + SAVE_INTERVAL))
		ripple_sync_save(r, done);
}

/* Before a rebuilt member counts: a checkpoint gives a new SSD its journal. */
int ripple_sync_seal(struct ripple *r)
{
	int err;

	mutex_lock(&r->lock);
	err = ripple_md_read_write(r) && !r->quiesced ? ripple_enter(r) : -EROFS;
	if (!err) {
		err = ripple_commit_checkpoint(r);
		ripple_leave(r);
	}
	mutex_unlock(&r->lock);
	return err;
}
