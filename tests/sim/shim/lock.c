// SPDX-License-Identifier: GPL-2.0
/* Locks, with lockdep's checks: who holds one, and in what order they are taken. */
#include "kernel.h"

static struct lock_class *classes[64];
static u32 nr_classes;

void lock_init(struct lock *l, struct lock_class *class)
{
	if (!class->bit) {
		require(nr_classes < ARRAY_SIZE(classes), "too many kinds of lock");
		class->bit = BIT_ULL(nr_classes);
		classes[nr_classes++] = class;
	}
	*l = (struct lock){ .class = class };
	init_waitqueue_head(&l->wait);
}

/* So that a run does not depend on those before it. */
void locks_forget_order(void)
{
	u32 n;

	for (n = 0; n < nr_classes; n++)
		classes[n]->inner = 0;
}

static void note_order(struct lock_class *outer, struct lock_class *inner)
{
	u32 n;

	if (outer->inner & inner->bit)
		return;
	require(outer != inner && !(inner->inner & outer->bit), "lock order: %s is taken under %s",
		inner->name, outer->name);
	for (n = 0; n < nr_classes; n++)
		if (classes[n] == outer || (classes[n]->inner & outer->bit))
			classes[n]->inner |= inner->bit | inner->inner;
}

static void approach(struct lock *l)
{
	u32 n;

	cond_resched();
	for (n = 0; n < current->nr_held; n++)
		note_order(current->held[n], l->class);
}

static void hold(struct lock *l)
{
	require(current->nr_held < MAX_HELD, "too many locks");
	current->held[current->nr_held++] = l->class;
}

static int find_held(const struct lock *l)
{
	int n = current ? current->nr_held : 0;

	while (--n >= 0 && current->held[n] != l->class)
		;
	return n;
}

static void release(struct lock *l)
{
	int n = find_held(l);

	require(n >= 0, "%s is released but not held", l->class->name);
	current->held[n] = current->held[--current->nr_held];
	wake_up_all(&l->wait);
	preempt_point();
}

bool mutex_trylock(struct lock *l)
{
	if (l->taken || l->readers)
		return false;
	l->taken = true;
	l->owner = current;
	hold(l);
	return true;
}

void mutex_lock(struct lock *l)
{
	approach(l);
	if (mutex_trylock(l))
		return;
	l->writers_waiting++;
	wait_event(l->wait, mutex_trylock(l));
	l->writers_waiting--;
}

void mutex_unlock(struct lock *l)
{
	l->taken = false;
	release(l);
}

/* As in the kernel, a writer that waits holds up later readers. */
void down_read(struct lock *l)
{
	approach(l);
	wait_event(l->wait, !l->taken && !l->writers_waiting);
	l->readers++;
	hold(l);
}

void up_read(struct lock *l)
{
	l->readers--;
	release(l);
}

void spin_lock(struct lock *l)
{
	preempt_point();
	require(!l->taken, "%s is taken twice", l->class->name);
	l->taken = true;
	l->owner = current;
	atomic_depth++;
}

void spin_unlock(struct lock *l)
{
	require(l->taken, "%s is released but not held", l->class->name);
	l->taken = false;
	atomic_depth--;
	preempt_point();
}

bool lockdep_is_held(const struct lock *l)
{
	return l->taken ? l->owner == current : l->readers && find_held(l) >= 0;
}
