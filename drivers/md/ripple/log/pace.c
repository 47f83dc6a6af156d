// SPDX-License-Identifier: GPL-2.0
/*
 * What the log takes, and when.
 *
 * The shadow's room never falls below its debt, which room.c reckons: the victim's
 * live chunks, and the zero maps that must be logged before the source is reused.
 * New data takes only the surplus, so the log is never stuck.
 *
 * Debt is paid late, since a recorder is about to delete it: towards the end of
 * each group, for the victim's bands on that group's disks; or from any disk,
 * once it needs half of all the room.  Each copy earns writers their share of
 * the surplus, so that none of them waits for long.
 *
 * ripple_pace_assess() derives these states afresh before each batch:
 *
 *   streaming      whole chunks keep coming, and the policy is to stream
 *   disks_ready    the group's disks spin
 *   pacing         debt is due, so new data needs credit, which copies earn
 *   cleaning       pacing, while the log is at work: the cleaner runs
 *   takes_buffers  streaming and ready, with surplus, and with credit or copies
 *                  under way: the stager leaves whole buffers to the log
 */
#include "log.h"

#define ONE		RIPPLE_ONE

/* Recent writes are counted in chunks, and fade by a sixteenth each second. */
#define FADE_SHIFT	4
#define STREAM_MIB	4	/* keeps the log streaming */
#define WAKE_MIB	16	/* is worth starting a group for */
#define MAX_RECENT_MIB	64

static u32 chunks_in(struct ripple *r, u32 mib)
{
	return mib * RIPPLE_MIB / r->g.p.chunk_blocks;
}

static bool stream_policy(struct ripple *r)
{
	return ripple_setting(r, RIPPLE_SET_WRITE_POLICY) == RIPPLE_POLICY_STREAM;
}

static bool is_sustained(struct ripple *r) __must_hold(&r->lock)
{
	u32 wake = min(chunks_in(r, WAKE_MIB), r->g.stage_blocks / 4 / r->g.p.chunk_blocks);

	if (!stream_policy(r))
		return false;
	return r->pace.recent_writes / ONE >= (r->log.streaming || r->log.disks_ready ?
				      chunks_in(r, STREAM_MIB) : wake);
}

/* A whole chunk has been written. */
void ripple_pace_note_write(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->load.offered++;
	r->pace.recent_writes = min(r->pace.recent_writes + ONE,
				    chunks_in(r, MAX_RECENT_MIB) * ONE);
}

/* The group is stopping, so whatever streamed has ended. */
void ripple_pace_group_stops(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->pace.recent_writes = 0;
	r->log.streaming = false;
	r->log.takes_buffers = false;
	r->log.disks_ready = false;
}

/* Wakes the logger if there are buffers for it. */
void ripple_pace_offer(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (r->writes.nr_whole >= (r->log.takes_buffers ? r->state.at.width : 1) &&
	    r->log.in_flight < RIPPLE_BATCHES && is_sustained(r))
		ripple_kick(r, RIPPLE_LOGGER);
}

/* The group stops as soon as it is summarized, without waiting out its idle time. */
void ripple_pace_end_burst(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->pace.burst_over = true;
}

void ripple_pace_tick(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_pace *p = &r->pace;

	lockdep_assert_held(&r->lock);

	ripple_width_tick(r);
	p->recent_writes -= DIV_ROUND_UP(p->recent_writes, 1 << FADE_SHIFT);
	p->rate += (p->issued * ONE >> FADE_SHIFT) - (p->rate >> FADE_SHIFT);
	p->issued = 0;
}

/* Will the log reach the end of its group before @disks more could start? */
bool ripple_pace_nears_end(struct ripple *r, u32 disks) __must_hold(&r->lock)
{
	struct ripple_pace *p = &r->pace;
	u64 rate = max(p->rate, p->issued * ONE >> FADE_SHIFT);
	/* A third more, since the rate is only a mean. */
	u32 ms = spindown_lead_time(r->members.domain, disks) * 4 / 3;

	lockdep_assert_held(&r->lock);

	/* A burst ends when the stage is empty, which may be sooner. */
	if (!r->log.streaming && r->stage.dirty_chunks < p->group_room)
		return false;
	return time_before(jiffies, r->log.issued_at + 2 * HZ) &&
	       p->group_room * ONE <= div_u64(rate * ms, MSEC_PER_SEC);
}

/* The room, a drain, a summary, a rescue or an administrator will not let the log wait. */
static bool is_urgent(struct ripple *r) __must_hold(&r->lock)
{
	if (ripple_drain_owes_summary(r) || ripple_concentrate_presses(r) || r->damage.padding)
		return true;
	return (r->mover.pressed || r->drain.phase || r->damage.presses) &&
	       (r->mover.optional.busy || r->mover.cleaning.busy);
}

/* Is there something for which the group must spin? */
bool ripple_pace_demand(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (is_urgent(r))
		return true;
	if (!r->log.streaming)
		return false;
	if (!r->log.disks_ready)
		return r->writes.nr_whole || !list_empty(&r->stage.whole);
	return r->writes.nr_whole + ripple_queue_ready(&r->mover.optional, r->state.at.width) >=
	       r->state.at.width;
}

/* Chunks that must still be logged: the zero maps for the source, and then the victim. */
static u64 work_left(struct ripple *r) __must_hold(&r->lock)
{
	if (r->map.owed_regions || !r->pace.copies)
		return r->map.owed_regions;
	return r->map.bank[r->room.victim].live;
}

/* The work that lies on spinning disks, which are not to be woken for it later. */
static u64 work_at_hand(struct ripple *r, bool *overdue) __must_hold(&r->lock)
{
	const struct ripple_frontier *at = &r->state.at;
	u32 band, first = ripple_band_slot(&r->g, at->bank, at->first), victim = r->room.victim;
	u64 disks = ripple_group_disks(r, at), due = 0;

	r->pace.bands = ~0ULL;
	*overdue = r->map.owed_regions && r->pace.copies;
	if (*overdue || (r->map.owed_regions && ripple_group_is_last(r, at)))
		return r->map.owed_regions;
	r->pace.bands = 0;
	for (band = 0; r->pace.copies && band < ripple_bank_bands(&r->g, victim); band++) {
		u32 live = r->map.bank[victim].band_live[band];
		u32 slot = ripple_band_slot(&r->g, victim, band);
		u64 disk = ripple_disk_bit(r, slot);

		if (!live)
			continue;
		if (!(disks & disk)) {
			if (slot > first || !ripple_power_ready(r, disk))
				continue;
			*overdue = true;
		}
		r->pace.bands |= BIT_ULL(band);
		due += live;
	}
	return due;
}

static u32 share(s64 room, u64 work, u32 least)
{
	return clamp_t(s64, div64_s64(room * ONE, work), least, 1024 * ONE);
}

static u32 queued_copies(struct ripple *r, u64 bands) __must_hold(&r->lock)
{
	u32 band, n = 0;

	for (band = 0; band < r->g.bands; band++)
		if (bands & BIT_ULL(band))
			n += r->cleaner.taken[band];
	return n;
}

/* Decides whether writers are paced against cleaning, and at what ratio. */
static void set_pace(struct ripple *r, u64 work) __must_hold(&r->lock)
{
	struct ripple_pace *p = &r->pace;
	u64 margin = max_t(u64, (u64)r->state.at.width * r->g.data_rows / 16, r->log.max_items);
	bool overdue = false;
	u64 due = work ? work_at_hand(r, &overdue) : 0;
	u32 overall = work ? share(p->overall, work, 0) : 0;

	p->pacing = true;
	if (work && p->overall <= (s64)work + r->g.bands) {
		p->ratio = overall;
		if (due <= queued_copies(r, p->bands)) {
			p->bands = ~0ULL;
			due = work;
		}
	} else if (due && (overdue || p->group_room <= 2 * due + margin)) {
		p->ratio = min(overall, share(p->group_room - due - margin / 2, due, ONE / 2));
	} else {
		p->pacing = false;
		p->credit = r->log.max_items * ONE;
	}
	/* A search for what to copy can outlast the stage. */
	if (p->cleaning && r->cleaner.bands && r->stage.full && !r->mover.cleaning.busy)
		p->credit = r->log.max_items * ONE;
	/* Copies too few to fill a row go along with new data. */
	if (due < r->state.at.width)
		p->credit = max_t(s64, p->credit, (r->state.at.width - due) * ONE);
}

/* Takes stock.  The figures count copies in flight as unpaid, which errs safe. */
void ripple_pace_assess(struct ripple *r) __must_hold(&r->lock)
{
	const struct ripple_frontier *at = &r->state.at;
	struct ripple_pace *p = &r->pace;
	bool was_cleaning = p->cleaning, was_flowing = r->log.streaming && r->log.disks_ready;
	s64 here = ripple_room_here(r), debt = ripple_room_debt(r);
	bool was_owing = p->owing;
	u64 bands = p->bands;

	lockdep_assert_held(&r->lock);

	/* A reopened bank is room that the victim has no need of. */
	p->copies = r->room.victim != RIPPLE_NO_BANK && (!at->reopened || debt > 0);
	p->owing = r->map.owed_regions;
	p->group_room = ripple_group_room(r);
	p->overall = here - (p->copies ? debt : 0);
	p->surplus = min(here, p->overall);
	set_pace(r, work_left(r));

	r->log.disks_ready = ripple_power_ready(r, ripple_group_disks(r, at));
	r->log.streaming = is_sustained(r);
	/* Writers wait for a few copies that are under way, and otherwise are staged. */
	r->log.takes_buffers = r->log.streaming && r->log.disks_ready && p->surplus >= at->width &&
		      !ripple_width_overflows(r) &&
		      (p->credit >= at->width * ONE ||
		       (p->ratio >= ONE && p->bands != ~0ULL && r->mover.cleaning.busy));
	p->cleaning = p->pacing && r->log.disks_ready &&
		      (ripple_pace_demand(r) || r->log.in_flight);
	if ((p->cleaning && (!was_cleaning || bands != p->bands || was_owing != p->owing)) ||
	    (r->log.streaming && r->log.disks_ready && !was_flowing))
		ripple_kick(r, RIPPLE_MOVER);
}

static bool buffer_is_free(struct ripple_buffer *b)
{
	struct ripple_chunk *c = b->chunk;

	return !c->flying && !(c->move && c->move->state == RIPPLE_MOVE_ISSUED);
}

/* Puts first those whole buffers that can be logged now, and counts them. */
static u32 free_buffers(struct ripple *r, u32 most) __must_hold(&r->lock)
{
	struct ripple_buffer *b, *next;
	LIST_HEAD(chosen);
	u32 n = 0;

	list_for_each_entry_safe(b, next, &r->writes.whole, queue) {
		if (n == most)
			break;
		if (buffer_is_free(b)) {
			list_move_tail(&b->queue, &chosen);
			n++;
		}
	}
	list_splice(&chosen, &r->writes.whole);
	return n;
}

/* Can a row that the others leave short be padded, rather than wait? */
static bool may_pad(struct ripple *r, const struct ripple_mix *mix, u32 padding)
	__must_hold(&r->lock)
{
	struct ripple_mover *mv = &r->mover;

	if (r->log.in_flight || !ripple_pace_demand(r))
		return false;
	/* The last of the debt: its padding is part of it. */
	if (mix->cleaning && mix->cleaning == work_left(r))
		return true;
	if (r->pace.surplus < mix->buffers + mix->optional + padding)
		return false;
	return is_urgent(r) && mix->optional == mv->optional.busy && !r->drain.more &&
	       (mv->dry || r->drain.phase == RIPPLE_DRAIN_ZEROS);
}

/* Can whole rows be padded, to get to the warm bands or off a disk?  A drain comes first. */
static bool may_skip(struct ripple *r) __must_hold(&r->lock)
{
	return ((r->concentration.padding && r->state.source_empty) || r->damage.padding) &&
	       !r->drain.phase && !r->drain.want_summary && r->pace.surplus >= r->state.at.width;
}

/* Drops from @mix what is beyond @total, copies first. */
static void trim(struct ripple_mix *mix, u32 total, bool optional_first)
{
	u32 *order[] = { &mix->buffers, &mix->optional, &mix->cleaning };
	int i;

	if (optional_first)
		swap(order[0], order[1]);
	for (i = 0; i < ARRAY_SIZE(order); i++) {
		*order[i] = min(*order[i], total);
		total -= *order[i];
	}
}

/* Chooses what the next batch is made of, and returns its rows. */
u32 ripple_pace_mix(struct ripple *r, u32 most_rows, struct ripple_mix *mix) __must_hold(&r->lock)
{
	u32 width = r->state.at.width, most = most_rows * width, waiting, total;
	struct ripple_pace *p = &r->pace;
	bool urgent = is_urgent(r);
	/* Warm chunks must get into this group. */
	bool optional_first = urgent || r->concentration.pending;

	lockdep_assert_held(&r->lock);

	*mix = (struct ripple_mix){};
	mix->buffers = r->log.streaming ? free_buffers(r, most) : 0;
	mix->optional = ripple_queue_ready(&r->mover.optional, most);
	waiting = mix->buffers + mix->optional;
	trim(mix, clamp_t(s64, min(p->surplus, p->credit / ONE), 0, most), optional_first);

	/* Copies go only as far as writers need the credit, or to fill a forced row. */
	if (urgent || (p->pacing && waiting >= width && p->credit < r->log.max_items * ONE) ||
	    (waiting > mix->buffers + mix->optional))
		mix->cleaning = ripple_queue_ready(&r->mover.cleaning, most);

	total = min(mix->buffers + mix->optional + mix->cleaning, most);
	if (total >= width) {
		trim(mix, rounddown(total, width), optional_first);
		return total / width;
	}
	if (may_skip(r)) {
		most_rows = min_t(u64, most_rows, div_u64(p->surplus, width));
		mix->padding = most_rows * width - total;
		return most_rows;
	}
	if (!total || !may_pad(r, mix, width - total))
		return 0;
	mix->padding = width - total;
	return 1;
}

void ripple_pace_spend(struct ripple *r, const struct ripple_mix *mix) __must_hold(&r->lock)
{
	struct ripple_pace *p = &r->pace;

	lockdep_assert_held(&r->lock);

	p->credit += (s64)mix->cleaning * p->ratio - (s64)(mix->buffers + mix->optional) * ONE;
	p->credit = min_t(s64, p->credit, 2 * r->log.max_items * ONE);
	p->issued += mix->buffers + mix->optional + mix->cleaning + mix->padding;
}
