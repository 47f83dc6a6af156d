// SPDX-License-Identifier: GPL-2.0
/* What an administrator asks for and waits for: a setting, or a drain. */
#include "array.h"

/* Returns once the setting is durable. */
int ripple_change_setting(struct ripple *r, enum ripple_setting which, u32 value)
{
	int err;

	mutex_lock(&r->lock);
	err = ripple_enter(r);
	if (!err) {
		WRITE_ONCE(r->state.setting[which], value);
		r->commit.state_changed = true;
		ripple_power_apply_settings(r);
		err = ripple_pins_trim(r) ?: ripple_commit_wait(r);
		ripple_leave(r);
	}
	mutex_unlock(&r->lock);
	ripple_kick(r, RIPPLE_LOGGER);
	ripple_kick(r, RIPPLE_MOVER);
	ripple_kick(r, RIPPLE_SHELVER);
	return err;
}

/* Chunks that could not be merged get another try: a member may be back. */
static void unpark_all(struct ripple *r) __must_hold(&r->lock)
{
	u32 n;

	for (n = 0; r->stage.parked_chunks && n < r->index.touched; n++)
		if (ripple_chunk_at(r, n)->parked)
			ripple_stage_park(r, ripple_chunk_at(r, n), false);
}

/* Returns a ticket for a drain of all that is in the stage now. */
u64 ripple_drain_ask(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	unpark_all(r);
	ripple_kick(r, RIPPLE_MOVER);
	return ++r->drain.asked;
}

bool ripple_drain_is_over(struct ripple *r, u64 ticket)
{
	/* Closing the array withdraws the ticket. */
	return READ_ONCE(r->drain.done) >= ticket || READ_ONCE(r->drain.asked) < ticket ||
	       READ_ONCE(r->mode) != RIPPLE_WRITABLE || ripple_failed(r);
}

/* Returns once all that was acknowledged before is on the hard disks. */
int ripple_drain(struct ripple *r)
{
	u64 ticket;
	int err;

	mutex_lock(&r->lock);
	err = ripple_enter(r);
	if (!err) {
		err = ripple_flush_wait(r);
		r->written = true;
		ripple_leave(r);
	}
	ticket = ripple_drain_ask(r);
	mutex_unlock(&r->lock);

	if (err || wait_event_interruptible(r->wait, ripple_drain_is_over(r, ticket)))
		return err ?: -ERESTARTSYS;

	mutex_lock(&r->lock);
	err = ripple_commit_wait(r);
	if (!err && r->drain.done < ticket)
		err = -EBUSY;
	if (!err && r->stage.parked_chunks) {
		ripple_msg(err, r, "%u chunks stay in the stage: parts of them are lost",
			   r->stage.parked_chunks);
		err = -EIO;
	}
	mutex_unlock(&r->lock);
	return err;
}
