// SPDX-License-Identifier: GPL-2.0
/*
 * Uses.  On a spinning disk, taking and dropping one touch a single word, and
 * take no lock and no timestamp.
 */
#include <linux/export.h>

#include "internal.h"

static bool spindle_is_ready(struct spindle *sp)
{
	return !(atomic_read_acquire(&sp->gate) & GATE_CLOSED);
}

void spindle_get(struct spindle *sp, const struct spindown_cause *cause)
{
	if (unlikely(atomic_inc_return(&sp->gate) & GATE_CLOSED))
		spindle_want(sp, cause);
}

void spindle_get_for_admin(struct spindle *sp)
{
	struct spindown_cause cause = {
		.reason = SPINDOWN_WHY_ADMIN,
		.sector = SPINDOWN_NO_SECTOR,
		.pid = task_tgid_nr(current),
	};

	get_task_comm(cause.comm, current);
	spindle_get(sp, &cause);
}

void spindle_put(struct spindle *sp)
{
	if (!(atomic_read(&sp->gate) & GATE_USED))
		atomic_or(GATE_USED, &sp->gate);
	WARN_ON_ONCE(!(atomic_fetch_dec_release(&sp->gate) & GATE_USES));
}

/* A queue of slow disks can outlast the hung-task timeout, hence idle. */
void spindle_wait(struct spindle *sp)
{
	wait_event_idle(sp->ready, spindle_is_ready(sp));
}

void spindown_get(struct spindown_disk *disk, const struct spindown_cause *cause)
{
	spindle_get(disk->spindle, cause);
}
EXPORT_SYMBOL_GPL(spindown_get);

bool spindown_get_if_ready(struct spindown_disk *disk)
{
	return atomic_inc_unless_negative(&disk->spindle->gate);
}
EXPORT_SYMBOL_GPL(spindown_get_if_ready);

void spindown_put(struct spindown_disk *disk)
{
	spindle_put(disk->spindle);
}
EXPORT_SYMBOL_GPL(spindown_put);

void spindown_wait(struct spindown_disk *disk)
{
	spindle_wait(disk->spindle);
}
EXPORT_SYMBOL_GPL(spindown_wait);

static bool hold_bio(struct spindle *sp, struct bio *bio)
{
	bool held;

	spin_lock_irq(&sp->lock);
	held = sp->state != SPINDOWN_SPINNING;
	if (held)
		bio_list_add(&sp->held, bio);
	spin_unlock_irq(&sp->lock);
	return held;
}

void spindown_submit(struct spindown_disk *disk, struct bio *bio)
{
	struct spindle *sp = disk->spindle;

	if (likely(spindle_is_ready(sp)) || !hold_bio(sp, bio))
		submit_bio_noacct(bio);
}
EXPORT_SYMBOL_GPL(spindown_submit);

bool spindown_is_ready(struct spindown_disk *disk)
{
	return spindle_is_ready(disk->spindle);
}
EXPORT_SYMBOL_GPL(spindown_is_ready);

enum spindown_state spindown_state_of(struct spindown_disk *disk)
{
	return READ_ONCE(disk->spindle->state);
}
EXPORT_SYMBOL_GPL(spindown_state_of);

void spindown_stop_soon(struct spindown_disk *disk)
{
	struct spindle *sp = disk->spindle;
	unsigned long flags;

	spin_lock_irqsave(&sp->lock, flags);
	spindle_hurry(sp, HURRY_OWNER);
	spin_unlock_irqrestore(&sp->lock, flags);
}
EXPORT_SYMBOL_GPL(spindown_stop_soon);
