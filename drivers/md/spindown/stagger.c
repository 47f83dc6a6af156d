// SPDX-License-Identifier: GPL-2.0
/*
 * Turns to start.  The disks of all domains draw on one power supply, so they
 * are counted together, and served in order of arrival.  No worker waits here.
 */
#include "internal.h"

static DEFINE_SPINLOCK(stagger_lock);
static LIST_HEAD(waiting);
static unsigned int nr_starting;

static void grant_turns(void)
	__must_hold(&stagger_lock)
{
	struct spindle *sp, *next;

	list_for_each_entry_safe(sp, next, &waiting, stagger_node) {
		if (nr_starting >= sp->stagger_cap)
			break;
		list_del(&sp->stagger_node);
		sp->has_turn = true;
		nr_starting++;
		spindle_kick(sp);
	}
}

/* The worker is kicked when its turn comes. */
void stagger_join(struct spindle *sp)
{
	lockdep_assert_held(&sp->lock);
	spin_lock(&stagger_lock);
	sp->stagger_cap = max(sp->max_spin_ups, 1U);
	list_add_tail(&sp->stagger_node, &waiting);
	grant_turns();
	spin_unlock(&stagger_lock);
}

bool stagger_has_turn(struct spindle *sp)
{
	bool has_turn;

	spin_lock_irq(&stagger_lock);
	has_turn = sp->has_turn;
	spin_unlock_irq(&stagger_lock);
	return has_turn;
}

void stagger_leave(struct spindle *sp)
{
	spin_lock_irq(&stagger_lock);
	sp->has_turn = false;
	nr_starting--;
	grant_turns();
	spin_unlock_irq(&stagger_lock);
}

/* Disks that are starting or waiting to. */
unsigned int stagger_backlog(void)
{
	struct list_head *node;
	unsigned long flags;
	unsigned int nr;

	spin_lock_irqsave(&stagger_lock, flags);
	nr = nr_starting;
	list_for_each(node, &waiting)
		nr++;
	spin_unlock_irqrestore(&stagger_lock, flags);
	return nr;
}
