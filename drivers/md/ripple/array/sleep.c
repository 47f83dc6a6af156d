// SPDX-License-Identifier: GPL-2.0
/* The array's answers to spindown: whether a disk may stop, and what waits for one to start. */
#include "array.h"

/* What depends on this disk staying up? */
enum ripple_need ripple_disk_need(struct ripple_member *m) __must_hold(&m->r->lock)
{
	struct ripple *r = m->r;

	lockdep_assert_held(&m->r->lock);

	if (ripple_failed(r) || !test_bit(RIPPLE_M_WORKING, &m->flags))
		return RIPPLE_NEED_NONE;
	if (test_bit(RIPPLE_HOLD_SYNC, &m->holders))
		return RIPPLE_NEED_SYNC;
	if (test_bit(RIPPLE_HOLD_LOG, &m->holders))
		return RIPPLE_NEED_LOG;
	if (ripple_member_unflushed(m))
		return RIPPLE_NEED_UNFLUSHED;
	if (atomic_read(&r->rows.solving))
		return RIPPLE_NEED_DEGRADED;
	if (ripple_among(m, ripple_group_disks(r, &r->state.at)) && ripple_should_summarize(r))
		return RIPPLE_NEED_SUMMARY;
	if (ripple_among(m, ripple_stream_disks(r)) && spindown_is_ready(m->spin))
		return RIPPLE_NEED_READER;
	return RIPPLE_NEED_NONE;
}

static bool may_stop(void *owner)
{
	struct ripple_member *m = owner;
	struct ripple *r = m->r;
	enum ripple_need need;

	mutex_lock(&r->lock);
	need = ripple_disk_need(m);
	if (need == RIPPLE_NEED_UNFLUSHED)
		ripple_commit_soon(r);
	else if (need == RIPPLE_NEED_SUMMARY)
		ripple_summarize_soon(r);
	else if (!need && ripple_among(m, ripple_group_disks(r, &r->state.at)))
		ripple_pace_group_stops(r);
	mutex_unlock(&r->lock);
	return !need;
}

static void disk_ready(void *owner)
{
	struct ripple_member *m = owner;

	WRITE_ONCE(m->r->members.disk_started, 1);
	ripple_kick(m->r, RIPPLE_LOGGER);
	ripple_kick(m->r, RIPPLE_SHELVER);
}

const struct spindown_ops ripple_spindown_ops = {
	.may_stop = may_stop,
	.ready = disk_ready,
};
