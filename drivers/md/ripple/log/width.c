// SPDX-License-Identifier: GPL-2.0
/*
 * width=auto: as few disks as the write rate needs.  Writes that the group
 * cannot keep up with go to the stage rather than wait, which both covers the
 * time to the next group and shows their true rate.
 */
#include "log.h"

/* Until a disk has been the limit, it is taken to write this many MiB a second. */
#define ASSUMED_DISK_MIB	100
/* A group is planned to be this many eighths busy. */
#define LOAD_EIGHTHS		7
/* A second holds few batches, so a disk's rate is the mean of several. */
#define MIN_SAMPLES		4
#define MAX_SAMPLES		16

static bool is_auto(struct ripple *r)
{
	return ripple_setting(r, RIPPLE_SET_WIDTH) == RIPPLE_AUTO;
}

void ripple_width_tick(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_load *l = &r->load;
	u64 disk_rate = div_u64(r->pace.issued * RIPPLE_ONE, r->state.at.width);

	lockdep_assert_held(&r->lock);

	/* Writeback comes in bursts, which the stage absorbs; so take a long mean. */
	l->rate += ((u64)l->offered * RIPPLE_ONE >> 4) - (l->rate >> 4);
	l->offered = 0;
	/* One second without a batch is chance; more are a stall, and say nothing of the rate. */
	if (l->saturated && r->log.disks_ready && !r->pace.pacing &&
	    time_before(jiffies, r->log.issued_at + 2 * HZ)) {
		l->samples += l->samples < MAX_SAMPLES;
		l->disk_rate = div_u64(l->disk_rate * (l->samples - 1) + disk_rate, l->samples);
	}
	l->saturated = r->log.in_flight;
}

/* A batch has ended.  If there is nothing more to write, the disks are not the limit. */
void ripple_width_retired(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (!r->log.in_flight && r->writes.nr_whole < r->state.at.width)
		r->load.saturated = false;
}

/* The width for the next group, if it has that many bands left. */
u32 ripple_width_wanted(struct ripple *r) __must_hold(&r->lock)
{
	u64 disk_rate = r->load.samples >= MIN_SAMPLES ? max(r->load.disk_rate, 1ULL) :
			ASSUMED_DISK_MIB * RIPPLE_MIB / r->g.p.chunk_blocks * RIPPLE_ONE;
	u64 width = div64_u64(r->load.rate * 8, disk_rate * LOAD_EIGHTHS) + 1;

	lockdep_assert_held(&r->lock);

	if (!is_auto(r))
		return min(ripple_setting(r, RIPPLE_SET_WIDTH), r->log.max_width);
	/* A stage that has filled holds writers back, and hides their rate. */
	if (r->log.streaming && r->mover.pressed)
		width = max_t(u64, width, r->state.at.width + 1);
	return min_t(u64, width, r->log.max_width);
}

/* Should writers be staged rather than wait for this group's disks? */
bool ripple_width_overflows(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return is_auto(r) && r->log.in_flight == RIPPLE_BATCHES &&
	       r->state.at.width < ripple_bank_bands(&r->g, r->state.at.bank);
}

/* Milliseconds that a file's disks may take to start.  It may go on into the next group. */
unsigned int ripple_lead_time(struct ripple *r) __must_hold(&r->lock)
{
	u32 width = max(r->state.at.width, ripple_width_wanted(r));

	lockdep_assert_held(&r->lock);

	return spindown_lead_time(r->members.domain, min(2 * width, r->g.p.disks));
}
