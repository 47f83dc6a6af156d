// SPDX-License-Identifier: GPL-2.0
/* A group's disks, where its parity goes, and the step to the next group. */
#include "log.h"
#include "trace.h"

static u32 bands_after(struct ripple *r, const struct ripple_frontier *at)
{
	return r->g.bands - at->first - at->width;
}

/* The disk pipeline alternates between an SSD and the band, so as to end on the band. */
static bool writes_band(struct ripple *r, const struct ripple_frontier *at)
{
	return !bands_after(r, at) || (r->g.p.pipeline == RIPPLE_PIPELINE_DISK &&
				       !(DIV_ROUND_UP(bands_after(r, at), at->width) % 2));
}

/* The disks that must spin while @at's group is written. */
u64 ripple_group_disks(struct ripple *r, const struct ripple_frontier *at)
{
	bool parity = writes_band(r, at) || (r->g.p.pipeline == RIPPLE_PIPELINE_DISK && at->group);
	u64 disks = 0;
	u32 n;

	for (n = 0; n < at->width; n++)
		disks |= ripple_disk_bit(r, ripple_band_slot(&r->g, at->bank, at->first + n));
	for (n = 0; parity && n < r->g.p.parity; n++)
		disks |= ripple_disk_bit(r, ripple_parity_slot(&r->g, at->bank, n));
	return disks;
}

/*
 * Where @at's group puts P or Q of a row whose committed parity is at @old.  That
 * is in the other area or on the band, and is never overwritten.
 */
u64 ripple_group_parity_target(struct ripple *r, const struct ripple_frontier *at, u32 which,
			       u64 old)
{
	u32 area = at->group % 2;
	u32 ssd = which ^ (r->g.p.pipeline == RIPPLE_PIPELINE_DUAL ? area : 0);

	if (!bands_after(r, at))
		return RIPPLE_IPARITY_BAND;
	if (writes_band(r, at) && old != RIPPLE_IPARITY_BAND &&
	    ripple_slot_member(r, ripple_parity_slot(&r->g, at->bank, which), RIPPLE_M_IN_SYNC))
		return RIPPLE_IPARITY_BAND;
	if (!ripple_slot_member(r, ssd, RIPPLE_M_WORKING))
		ssd = (ssd + 1) % r->g.p.ssds;
	return RIPPLE_IPARITY_SSD(ssd, area);
}

struct ripple_frontier ripple_group_next(struct ripple *r) __must_hold(&r->lock)
{
	const struct ripple_frontier *at = &r->state.at;
	struct ripple_frontier next = *at;
	u32 left = bands_after(r, at);

	lockdep_assert_held(&r->lock);

	next.row = 0;
	if (!left) {
		next.seq++;
		next.bank = r->state.source;
		next.group = 0;
		next.first = 0;
		next.width = ripple_width_wanted(r);
		return next;
	}
	next.group++;
	next.first += at->width;
	/* The last group must write the band, so the one before it must not have. */
	next.width = min(ripple_width_wanted(r), left - writes_band(r, at));
	return next;
}

static void open_bank(struct ripple *r, const struct ripple_frontier *next) __must_hold(&r->lock)
{
	struct ripple_state *s = &r->state;

	ripple_bank_record(r, s->at.bank);
	r->map.bank[next->bank].seq = next->seq;
	r->map.bank[next->bank].zeroed = 0;
	r->map.bank[next->bank].in_doubt = false;
	s->source = RIPPLE_NO_BANK;
	s->source_empty = false;
	r->map.owed_regions = 0;
}

/*
 * The next group overwrites the parity from before this one, and the next bank
 * the source.  So first the commit that freed them must be durable, and no read
 * may use them.  Drops the lock.
 */
void ripple_group_switch(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_frontier next;

	lockdep_assert_held(&r->lock);

	if (!bands_after(r, &r->state.at) && (!r->state.source_empty || r->map.owed_regions)) {
		ripple_fail(r, "the shadow bank is full and no other is free");
		return;
	}
	trace_ripple_group_full(r, &r->state.at);
	if (ripple_commit_wait(r))
		return;
	r->rows.switching = true;
	/* Whoever holds the rows may be waiting for a disk to start. */
	if (atomic_read(&r->rows.readers)) {
		r->log.takes_buffers = false;
		ripple_kick(r, RIPPLE_STAGER);
	}
	ripple_wait(r, !atomic_read(&r->rows.readers));
	if (!ripple_table_reserve(r, 1)) {
		next = ripple_group_next(r);
		if (!next.group)
			open_bank(r, &next);
		r->state.at = next;
		trace_ripple_group_enter(r, &next);
		r->state.summarized = ripple_position(&r->g, &next);
		r->commit.state_changed = true;
		r->log.row = 0;
		ripple_concentrate_regroup(r);
	}
	r->rows.switching = false;
	wake_up_all(&r->wait);
	/* So that no crash gives one position two meanings. */
	ripple_commit_wait(r);
}
