// SPDX-License-Identifier: GPL-2.0
/* The virtual clock: a heap of events, and the kernel's timers on it. */
#include "kernel.h"

#define MAX_EVENTS	8192

u64 now, chance_state;

static struct event *heap[MAX_EVENTS + 1];
static u32 count;

static void put(struct event *e, u32 place)
{
	heap[place] = e;
	e->place = place;
}

static void settle(struct event *e, u32 place)
{
	u32 child;

	for (; place > 1 && heap[place / 2]->at > e->at; place /= 2)
		put(heap[place / 2], place);
	for (; (child = 2 * place) <= count; place = child) {
		child += child < count && heap[child + 1]->at < heap[child]->at;
		if (heap[child]->at >= e->at)
			break;
		put(heap[child], place);
	}
	put(e, place);
}

bool event_cancel(struct event *e)
{
	struct event *last;

	if (!e->place)
		return false;
	last = heap[count--];
	if (last != e)
		settle(last, e->place);
	e->place = 0;
	return true;
}

void event_set(struct event *e, u64 delay)
{
	event_cancel(e);
	require(count < MAX_EVENTS, "too many events");
	e->at = now + delay;
	settle(e, ++count);
}

/* Fires the next event if it is due, or if the clock may @wait for it. */
bool events_fire(bool wait)
{
	struct event *e = heap[1];

	if (!count || (!wait && e->at > now))
		return false;
	now = max(now, e->at);
	event_cancel(e);
	e->fire(e);
	return true;
}

void events_reset(void)
{
	count = 0;
}

static void timer_fire(struct event *e)
{
	struct timer_list *timer = container_of(e, struct timer_list, event);

	timer->fn(timer);
}

void timer_setup(struct timer_list *timer, void (*fn)(struct timer_list *), unsigned int flags)
{
	*timer = (struct timer_list){ .event.fire = timer_fire, .fn = fn };
}
