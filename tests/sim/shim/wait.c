// SPDX-License-Identifier: GPL-2.0
/* Wait queues and completions. */
#include "kernel.h"

wait_queue_head_t any_variable;

void waiter_add(struct waiter *w, wait_queue_head_t *queue)
{
	w->task = current;
	list_add_tail(&w->link, queue);
}

void waiter_sleep(struct waiter *w, const char *where)
{
	while (w->task)
		task_block(where);
}

void wake_up_all(wait_queue_head_t *queue)
{
	struct waiter *w;

	while ((w = list_first_entry_or_null(queue, struct waiter, link))) {
		list_del(&w->link);
		task_wake(w->task);
		w->task = NULL;
	}
}

void init_completion(struct completion *c)
{
	c->done = false;
	init_waitqueue_head(&c->wait);
}

void complete(struct completion *c)
{
	c->done = true;
	wake_up_all(&c->wait);
}

/* The driver only ever waits again, so the time never runs out. */
unsigned long wait_for_completion_io_timeout(struct completion *c, unsigned long timeout)
{
	wait_event(c->wait, c->done);
	return timeout;
}
