// SPDX-License-Identifier: GPL-2.0
/* The workers, and the loops of those that serve several mechanisms. */
#include "array.h"

/* Each job does a bounded piece of its work, so that none holds up the others or a stop. */
static void mover_run(struct ripple *r)
{
	struct blk_plug plug;
	bool more;

	blk_start_plug(&plug);
	mutex_lock(&r->lock);
	more = ripple_clean_step(r);
	more |= ripple_drain_step(r);
	ripple_merge_step(r);
	/* The merges may have been all that a drain was waiting for. */
	more |= ripple_drain_step(r);
	more |= ripple_concentrate_step(r);
	mutex_unlock(&r->lock);
	blk_finish_plug(&plug);
	if (more)
		ripple_kick(r, RIPPLE_MOVER);
}

static void clock_run(struct ripple *r)
{
	bool half_life = ripple_heat_tick(r);

	mutex_lock(&r->lock);
	ripple_pace_tick(r);
	if (half_life)
		ripple_shelf_cool(r);
	if (ripple_writable(r)) {
		ripple_commit_tick(r);
		ripple_merge_tick(r);
		ripple_drain_tick(r);
		ripple_concentrate_tick(r);
		ripple_kick(r, RIPPLE_SHELVER);
		ripple_kick(r, RIPPLE_STAGER);
		ripple_kick(r, RIPPLE_MOVER);
		ripple_kick(r, RIPPLE_LOGGER);
	}
	/* A long wait for the disks is no hung task. */
	wake_up_all(&r->wait);
	mutex_unlock(&r->lock);
}

void ripple_clock_tick(struct timer_list *timer)
{
	struct ripple *r = container_of(timer, struct ripple, timer);

	ripple_kick(r, RIPPLE_CLOCK);
	if (!READ_ONCE(r->stopped))
		mod_timer(timer, jiffies + HZ);
}

static const struct {
	const char *name;
	void (*run)(struct ripple *r);
} jobs[RIPPLE_NR_JOBS] = {
	[RIPPLE_READER] = { "read", ripple_reader_run },
	[RIPPLE_SCOUT] = { "scout", ripple_scout_run },
	[RIPPLE_SHELVER] = { "shelf", ripple_shelver_run },
	[RIPPLE_DISCARDER] = { "discard", ripple_discarder_run },
	[RIPPLE_STAGER] = { "stage", ripple_stager_run },
	[RIPPLE_MOVER] = { "move", mover_run },
	[RIPPLE_LOGGER] = { "log", ripple_logger_run },
	[RIPPLE_COMMITTER] = { "commit", ripple_commit_run },
	[RIPPLE_CHECKPOINTER] = { "checkpoint", ripple_checkpoint_run },
	[RIPPLE_CLOCK] = { "clock", clock_run },
};

static void worker_work(struct work_struct *work)
{
	struct ripple_worker *w = container_of(work, struct ripple_worker, work);

	w->run(w->r);
}

/* Each has a queue, and so a rescuer, of its own, since they wait for one another. */
int ripple_workers_start(struct ripple *r)
{
	const unsigned int flags = WQ_UNBOUND | WQ_MEM_RECLAIM;
	enum ripple_job job;

	for (job = 0; job < RIPPLE_NR_JOBS; job++) {
		struct ripple_worker *w = &r->worker[job];

		w->r = r;
		w->run = jobs[job].run;
		INIT_WORK(&w->work, worker_work);
		w->wq = alloc_ordered_workqueue("%s_%s", WQ_MEM_RECLAIM, r->name, jobs[job].name);
		if (!w->wq)
			return -ENOMEM;
	}
	r->fetch_wq = alloc_workqueue("%s_fetch", flags, 16, r->name);
	r->parity_wq = alloc_workqueue("%s_parity", flags, RIPPLE_BATCHES, r->name);
	if (!r->fetch_wq || !r->parity_wq)
		return -ENOMEM;
	WRITE_ONCE(r->stopped, false);
	return 0;
}

void ripple_workers_stop(struct ripple *r)
{
	enum ripple_job job;

	WRITE_ONCE(r->stopped, true);
	/* No kick is under way after this. */
	synchronize_rcu_expedited();
	timer_delete_sync(&r->timer);
	for (job = 0; job < RIPPLE_NR_JOBS; job++)
		if (r->worker[job].wq)
			destroy_workqueue(r->worker[job].wq);
	if (r->fetch_wq)
		destroy_workqueue(r->fetch_wq);
	if (r->parity_wq)
		destroy_workqueue(r->parity_wq);
}
