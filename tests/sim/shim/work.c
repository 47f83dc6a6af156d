// SPDX-License-Identifier: GPL-2.0
/* Work queues.  An item never runs beside itself, and a worker is a task while it has work. */
#include "kernel.h"

struct workqueue_struct {
	char name[24];
	struct list_head pending, running;
	int workers, most;
	u64 tickets;
	wait_queue_head_t progress;
};

struct running {
	struct list_head link;
	struct work_struct *work;
	u64 ticket;
};

struct workqueue_struct *alloc_workqueue(const char *fmt, unsigned int flags, int most, ...)
{
	struct workqueue_struct *wq = kzalloc(sizeof(*wq), GFP_KERNEL);
	va_list args;

	if (!wq)
		return NULL;
	va_start(args, most);
	if (trace_mode)
		vsnprintf(wq->name, sizeof(wq->name), fmt, args);
	va_end(args);
	wq->most = most;
	INIT_LIST_HEAD(&wq->pending);
	INIT_LIST_HEAD(&wq->running);
	init_waitqueue_head(&wq->progress);
	return wq;
}

/* @work may be NULL for any. */
static bool is_running(struct workqueue_struct *wq, struct work_struct *work, u64 up_to)
{
	struct running *r;

	list_for_each_entry(r, &wq->running, link)
		if ((!work || r->work == work) && r->ticket <= up_to)
			return true;
	return false;
}

static bool is_unfinished(struct workqueue_struct *wq, struct work_struct *work, u64 up_to)
{
	struct work_struct *w;

	list_for_each_entry(w, &wq->pending, link)
		if ((!work || w == work) && w->ticket <= up_to)
			return true;
	return is_running(wq, work, up_to);
}

static struct work_struct *next_work(struct workqueue_struct *wq)
{
	struct work_struct *w;

	list_for_each_entry(w, &wq->pending, link)
		if (!is_running(wq, w, U64_MAX))
			return w;
	return NULL;
}

static void worker(void *arg)
{
	struct workqueue_struct *wq = arg;
	struct running r;

	while ((r.work = next_work(wq))) {
		list_del(&r.work->link);
		r.work->pending = false;
		r.ticket = r.work->ticket;
		list_add(&r.link, &wq->running);
		r.work->fn(r.work);
		require(!current->nr_held, "%s ends with a lock held", wq->name);
		list_del(&r.link);
		wake_up_all(&wq->progress);
		preempt_point();
	}
	wq->workers--;
	wake_up_all(&wq->progress);
}

bool queue_work(struct workqueue_struct *wq, struct work_struct *work)
{
	if (work->pending)
		return false;
	work->pending = true;
	work->wq = wq;
	work->ticket = ++wq->tickets;
	list_add_tail(&work->link, &wq->pending);
	if (wq->workers < wq->most) {
		wq->workers++;
		task_start(wq->name, worker, wq);
	}
	preempt_point();
	return true;
}

void flush_work(struct work_struct *work)
{
	u64 ticket = work->ticket;

	if (work->wq)
		wait_event(work->wq->progress, !is_unfinished(work->wq, work, ticket));
}

void flush_workqueue(struct workqueue_struct *wq)
{
	u64 ticket = wq->tickets;

	wait_event(wq->progress, !is_unfinished(wq, NULL, ticket));
}

void destroy_workqueue(struct workqueue_struct *wq)
{
	wait_event(wq->progress, !wq->workers);
	kfree(wq);
}
