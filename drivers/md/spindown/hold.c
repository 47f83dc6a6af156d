// SPDX-License-Identifier: GPL-2.0
/* When a disk is due to stop, and what holds it up.  All under its lock. */
#include "internal.h"

#define ASK_OWNER_AGAIN_MS	1000
#define ASK_DISK_AGAIN_MS	(60 * MSEC_PER_SEC)

static u64 timeout_of(struct spindle *sp, unsigned int setting)
{
	if (setting == SPINDOWN_AUTO)
		return gaps_best_timeout(&sp->gaps, break_even_ms());
	return (u64)setting * MSEC_PER_SEC;
}

/* The longest timeout that any owner asks for.  0 is never. */
u64 spindle_timeout_ms(struct spindle *sp)
{
	struct spindown_disk *disk;
	u64 longest = 0;

	lockdep_assert_held(&sp->lock);
	list_for_each_entry(disk, &sp->claims, spindle_node) {
		if (!disk->policy.idle_timeout)
			return 0;
		longest = max(longest, timeout_of(sp, disk->policy.idle_timeout));
	}
	return longest;
}

/* How long a stranger's access keeps its effect, even with no timeout set. */
u64 spindle_grace_ms(struct spindle *sp)
{
	return spindle_timeout_ms(sp) ?: break_even_ms();
}

void spindle_merge_limits(struct spindle *sp)
{
	struct spindown_disk *disk;

	lockdep_assert_held(&sp->lock);
	sp->max_spin_ups = UINT_MAX;
	sp->max_starts = 0;
	list_for_each_entry(disk, &sp->claims, spindle_node) {
		sp->max_spin_ups = min(sp->max_spin_ups,
				       disk->policy.max_spin_ups);
		sp->max_starts = min_not_zero(sp->max_starts,
					      disk->policy.max_starts_per_day);
	}
}

/* How long a disk under test is left alone before it is asked again. */
static u64 self_test_pause_ms(struct spindle *sp)
{
	return min_t(u64, spindle_grace_ms(sp), ASK_DISK_AGAIN_MS);
}

/* The holds that last come first. */
enum hold spindle_hold(struct spindle *sp)
{
	u64 now = now_ms();

	lockdep_assert_held(&sp->lock);
	if (sp->state == SPINDOWN_STOPPING || sp->state == SPINDOWN_STANDBY)
		return HOLD_NONE;
	if (now < sp->awake_until)
		return HOLD_ADMIN;
	if (!budget_allows_stop(&sp->budget, now_seconds(), sp->max_starts))
		return HOLD_START_BUDGET;
	if (now < sp->disk_refused_until)
		return HOLD_REFUSED;
	if (sp->foreign_at && now - sp->foreign_at < spindle_grace_ms(sp))
		return HOLD_OTHER_USER;
	if (atomic_read(&sp->gate) & GATE_USES)
		return HOLD_IN_USE;
	/* These two are shown until the question has been put again. */
	if (sp->self_test_at &&
	    now - sp->self_test_at < self_test_pause_ms(sp) + 2 * LOOK_MS)
		return HOLD_SELF_TEST;
	if (sp->owner_refused_at &&
	    now - sp->owner_refused_at < ASK_OWNER_AGAIN_MS + 2 * LOOK_MS)
		return HOLD_OWNER;
	return HOLD_NONE;
}

void spindle_hurry(struct spindle *sp, enum hurry hurry)
{
	lockdep_assert_held(&sp->lock);
	if (sp->state == SPINDOWN_STANDBY ||
	    (sp->state == SPINDOWN_STOPPING && !sp->wanted))
		return;
	if (hurry == HURRY_OWNER &&
	    (!list_is_singular(&sp->claims) || !spindle_timeout_ms(sp) ||
	     gaps_read_too_often(&sp->gaps)))
		return;

	sp->hurry_busy_looks = 0;
	if (hurry > sp->hurry) {
		sp->hurry = hurry;
		spindle_kick(sp);
	}
}

bool spindle_stop_is_due(struct spindle *sp)
{
	u64 timeout = sp->hurry ? HURRY_LOOK_MS : spindle_timeout_ms(sp);
	u64 now = now_ms();
	enum hold hold;

	if (!timeout || now - sp->idle_since < timeout)
		return false;

	hold = spindle_hold(sp);
	if (hold == HOLD_OWNER)
		return now - sp->owner_refused_at >= ASK_OWNER_AGAIN_MS;
	if (hold == HOLD_SELF_TEST)
		return now - sp->self_test_at >= self_test_pause_ms(sp);
	return hold == HOLD_NONE && !transport_busy(&sp->transport);
}
