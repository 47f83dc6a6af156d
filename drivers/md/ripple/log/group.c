// SPDX-License-Identifier: GPL-2.0
/* A group's disks, where its parity goes, and the step to the next group. */
#include "log.h"
#include "trace.h"

static u32 bands_after(const struct ripple_lineup *l, const struct ripple_frontier *at)
{
	return l->bands - at->first - at->width;
}

bool ripple_group_is_last(struct ripple *r, const struct ripple_frontier *at)
{
	return !bands_after(&r->g.lineup[at->bank], at);
}

/* The disk pipeline alternates between an SSD and the band, so as to end on the band. */
static bool writes_band(struct ripple *r, const struct ripple_lineup *l,
			const struct ripple_frontier *at)
{
	return !bands_after(l, at) || (r->g.p.pipeline == RIPPLE_PIPELINE_DISK &&
				       !(DIV_ROUND_UP(bands_after(l, at), at->width) % 2));
}

static u64 disks_of(struct ripple *r, const struct ripple_lineup *l, const struct ripple_frontier *at)
{
	bool parity = writes_band(r, l, at) || (r->g.p.pipeline == RIPPLE_PIPELINE_DISK && at->group);
	u64 disks = 0;
	u32 n;

	for (n = 0; n < at->width; n++)
		disks |= BIT_ULL(l->disk[at->first + n]);
	for (n = 0; parity && n < r->g.p.parity; n++)
		disks |= BIT_ULL(l->disk[RIPPLE_LINEUP_PARITY(n)]);
	return disks;
}

/* The disks that must spin while @at's group is written. */
u64 ripple_group_disks(struct ripple *r, const struct ripple_frontier *at)
{
	return disks_of(r, &r->g.lineup[at->bank], at);
}

/* The place on the SSDs for P or Q after @group. */
u64 ripple_iparity_target(struct ripple *r, u32 group, u32 which)
{
	u32 area = group % 2;
	u32 ssd = which ^ (r->g.p.pipeline == RIPPLE_PIPELINE_DUAL ? area : 0);

	if (!ripple_slot_member(r, ssd, RIPPLE_M_WORKING))
		ssd = (ssd + 1) % r->g.p.ssds;
	return RIPPLE_IPARITY_SSD(ssd, area);
}

/*
 * Where @at's group puts P or Q of a row whose committed parity is at @old.  That
 * is in the other area or on the band, and is never overwritten.
 */
u64 ripple_group_parity_target(struct ripple *r, const struct ripple_frontier *at, u32 which,
			       u64 old)
{
	if (ripple_group_is_last(r, at))
		return RIPPLE_IPARITY_BAND;
	if (writes_band(r, &r->g.lineup[at->bank], at) && old != RIPPLE_IPARITY_BAND &&
	    ripple_slot_member(r, ripple_parity_slot(&r->g, at->bank, which), RIPPLE_M_IN_SYNC))
		return RIPPLE_IPARITY_BAND;
	return ripple_iparity_target(r, at->group, which);
}

static void plan_reopening(struct ripple *r, struct ripple_frontier *next, struct ripple_lineup *l)
	__must_hold(&r->lock)
{
	u64 spare;

	*l = r->g.lineup[next->bank];
	next->reopened = true;
	next->group = 1;
	next->first = l->bands;
	spare = ripple_lineup_spare(&r->g, next->bank, l);
	for (; spare && next->width < ripple_width_wanted(r); spare &= spare - 1, next->width++)
		l->disk[l->bands++] = __ffs64(spare);
}

/* Gives the group after the frontier's, and its bank's disks. */
static struct ripple_frontier plan_next(struct ripple *r, struct ripple_lineup *l)
	__must_hold(&r->lock)
{
	const struct ripple_frontier *at = &r->state.at;
	struct ripple_frontier next = *at;

	*l = r->g.lineup[at->bank];
	if (bands_after(l, at)) {
		next.row = 0;
		next.group++;
		next.first += at->width;
		/* The last group must write the band, so the one before it must not have. */
		next.width = min(ripple_width_wanted(r), bands_after(l, at) - writes_band(r, l, at));
		return next;
	}
	next = (struct ripple_frontier){ .seq = at->seq + 1, .bank = ripple_room_reopening(r) };
	if (next.bank != RIPPLE_NO_BANK) {
		plan_reopening(r, &next, l);
		return next;
	}
	next.bank = r->state.source;
	ripple_lineup_choose(&r->g, next.bank, l);
	next.width = min_t(u32, ripple_width_wanted(r), l->bands);
	return next;
}

u64 ripple_group_next_disks(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_lineup l;
	struct ripple_frontier next = plan_next(r, &l);

	lockdep_assert_held(&r->lock);

	return disks_of(r, &l, &next);
}

/* The frontier has been loaded, or has entered a group. */
void ripple_group_begin(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->log.row = r->state.at.row;
	r->log.fence = r->state.at.reopened ? r->log.row : r->g.rows;
	r->log.lift_row = r->g.rows - r->state.unlifted;
}

static void enter_next(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_state *s = &r->state;
	struct ripple_frontier next;
	struct ripple_lineup l;

	ripple_room_review(r);
	next = plan_next(r, &l);
	if (next.seq != s->at.seq) {
		ripple_bank_record(r, s->at.bank);
		ripple_bank_open(r, &next, &l);
		s->source = RIPPLE_NO_BANK;
		s->source_empty = false;
		r->map.owed_regions = 0;
	}
	s->at = next;
	trace_ripple_group_enter(r, &next);
	s->unlifted = next.reopened ? r->g.rows : 0;
	s->summarized = ripple_position(&r->g, &next);
	r->commit.state_changed = true;
	ripple_group_begin(r);
	ripple_room_review(r);
	ripple_concentrate_regroup(r);
}

/* Waits for the reads that may use parity which is about to be overwritten.  Drops the lock. */
void ripple_group_exclude_reads(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	/* Whoever holds the rows may be waiting for a disk to start. */
	if (atomic_read(&r->rows.readers)) {
		r->log.takes_buffers = false;
		ripple_kick(r, RIPPLE_STAGER);
	}
	ripple_rows_exclude(r);
}

/*
 * The next group overwrites the parity from before this one, and the next bank
 * the source.  So first the commit that freed them must be durable, and no read
 * may use them.  Drops the lock.
 */
void ripple_group_switch(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (ripple_group_is_last(r, &r->state.at) && (!r->state.source_empty || r->map.owed_regions)) {
		ripple_fail(r, "the shadow bank is full and no other is free");
		return;
	}
	trace_ripple_group_full(r, &r->state.at);
	if (ripple_commit_wait(r))
		return;
	ripple_group_exclude_reads(r);
	if (!ripple_table_reserve(r, 1 + RIPPLE_BANK_CHANGES))
		enter_next(r);
	ripple_rows_readmit(r);
	/* So that no crash gives one position two meanings. */
	ripple_commit_wait(r);
}
