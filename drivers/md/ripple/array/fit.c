// SPDX-License-Identifier: GPL-2.0
/*
 * Fitting the array to a member that is smaller than the one before it.  The walk
 * has rebuilt as much as the member holds.  Before it counts, the geometry shrinks,
 * and what lies past its end moves.  All of this runs in md's sync thread.
 */
#include "array.h"

/* A reboot quiesces the array without interrupting the walk. */
static bool must_stop(struct ripple *r)
{
	return ripple_failed(r) || ripple_md_sync_interrupted(r) || r->damage.blocked || r->quiesced;
}

/* Has the log clean, and pad if need be, until @done.  Drops the lock. */
static bool push_log(struct ripple *r, bool (*done)(struct ripple *r)) __must_hold(&r->lock)
{
	r->damage.padding = true;
	ripple_kick(r, RIPPLE_LOGGER);
	ripple_wait(r, done(r) || must_stop(r));
	r->damage.padding = false;
	return !must_stop(r);
}

static bool is_short(struct ripple_member *m)
{
	const struct ripple_geometry *g = &m->r->g;

	if (!ripple_member_rebuilding(m) || g->p.format < 2)
		return false;
	if (m->slot < g->p.ssds)
		return m->blocks < g->p.now.ssd_blocks;
	return ripple_reach(g, m->blocks) < g->p.now.reach[m->slot - g->p.ssds];
}

/* Has @bank a band past the end of a disk that is being rebuilt? */
static bool is_cut_off(struct ripple *r, u32 bank) __must_hold(&r->lock)
{
	struct ripple_member *m;

	ripple_for_each_member(m, r)
		if (ripple_member_rebuilding(m) && !ripple_member_reaches(m, bank) &&
		    ripple_among(m, ripple_lineup_disks(&r->g, &r->g.lineup[bank])))
			return r->map.bank[bank].seq;
	return false;
}

static bool overhangs(struct ripple *r, u32 bank) __must_hold(&r->lock)
{
	return (r->map.bank[bank].live || bank == r->state.at.bank) && is_cut_off(r, bank);
}

static bool shadow_fits(struct ripple *r) __must_hold(&r->lock)
{
	return !overhangs(r, r->state.at.bank);
}

bool ripple_members_fit(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_member *m;
	u32 bank;

	lockdep_assert_held(&r->lock);

	ripple_for_each_member(m, r)
		if (is_short(m))
			return false;
	for (bank = 0; bank < r->g.banks; bank++)
		if (overhangs(r, bank))
			return false;
	return true;
}

/* Drops the lock. */
static void fit_ssd(struct ripple *r, struct ripple_geometry *to) __must_hold(&r->lock)
{
	int err = ripple_vacate(r, to, must_stop);

	r->damage.blocked |= err == -ENODATA;
	if (err)
		ripple_reoccupy(r, to);
	else
		ripple_shrink(r, to);
}

/* The free banks may be the very ones that become narrower.  Drops the lock. */
static void fit_disk(struct ripple *r, struct ripple_geometry *to) __must_hold(&r->lock)
{
	if (ripple_enter(r))
		return;
	ripple_room_aim(r, to);
	if (push_log(r, ripple_room_meets_aim) && !ripple_commit_wait(r))
		ripple_shrink(r, to);
	ripple_room_aim(r, NULL);
	ripple_leave(r);
}

/* Drops the lock. */
static void fit(struct ripple_member *m) __must_hold(&m->r->lock)
{
	struct ripple *r = m->r;
	struct ripple_geometry *to = &r->sync->smaller;

	if (ripple_geometry_shrink(to, &r->g, m->slot, m->blocks)) {
		/* It fitted when it joined, but another has had the reserve since. */
		ripple_msg(err, r, "%pg is too small for slot %u", m->bdev, m->slot);
		ripple_member_fail(m);
		ripple_md_member_failed(m);
	} else if (m->slot < r->g.p.ssds) {
		fit_ssd(r, to);
	} else {
		fit_disk(r, to);
	}
}

/* Shrinks the geometry, and leaves the banks that overhang to the rescue.  Drops the lock. */
void ripple_fit_members(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_member *m;
	u32 bank;

	lockdep_assert_held(&r->lock);

	ripple_for_each_member(m, r)
		if (is_short(m) && !must_stop(r))
			fit(m);
	if (must_stop(r) || (!shadow_fits(r) && !push_log(r, shadow_fits)))
		return;
	for (bank = 0; bank < r->g.banks; bank++)
		if (overhangs(r, bank))
			ripple_damage_rows(r, bank, 0, r->g.rows - 1);
}

/*
 * Salvage ignores a bank that a disk does not reach, so the disks alone must know
 * where its chunks went, or that they were zeroed.  Drops the lock.
 */
bool ripple_fit_finish(struct ripple *r) __must_hold(&r->lock)
{
	u32 bank = 0;
	u64 ticket;

	lockdep_assert_held(&r->lock);

	while (bank < r->g.banks && !is_cut_off(r, bank))
		bank++;
	if (bank == r->g.banks)
		return true;
	ticket = ripple_drain_ask(r);
	ripple_wait(r, ripple_drain_is_over(r, ticket) || must_stop(r));
	return r->drain.done >= ticket;
}
