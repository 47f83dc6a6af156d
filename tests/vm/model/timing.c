// SPDX-License-Identifier: GPL-2.0
/*
 * How long a request takes. A disk serves one request at a time, the nearest
 * first, as command queueing does. Each starts when the one before it ended on
 * the model's own timeline, so that the host's lateness does not add up.
 */
#include <math.h>
#include <time.h>

#include "model.h"
#include "random.h"

#define HDD_RATE	140e6
#define HDD_TURN	(60.0 / 7200)
#define HDD_SEEK_MIN	1e-3
#define HDD_SEEK_MAX	15e-3
#define SSD_RATE	500e6
#define SSD_COMMAND	20e-6
#define SSD_FLUSH	500e-6
#define MAX_QUEUE_TIME	0.5

struct waiter {
	struct waiter *next;
	const struct request *rq;
	double arrived;
	pthread_cond_t turn;
	bool chosen;
};

struct timing timing;

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static void sleep_until(double when)
{
	struct timespec time = { when, (when - floor(when)) * 1e9 };

	pthread_mutex_unlock(&model_lock);
	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL))
		;
	pthread_mutex_lock(&model_lock);
}

/* A short way forward, the head just lets the gap pass under it. */
static double positioning(const struct disk *disk, const struct request *rq)
{
	double gap = (double)rq->offset - disk->mechanics.head;
	double seek = HDD_SEEK_MIN + HDD_TURN / 2 +
		      (HDD_SEEK_MAX - HDD_SEEK_MIN) * sqrt(fabs(gap) / disk->size);

	if (disk->ssd)
		return rq->op == OP_FLUSH ? SSD_FLUSH : SSD_COMMAND;
	if (rq->op == OP_FLUSH)
		return disk->cache ? HDD_TURN / 2 : 0;
	return gap >= 0 ? fmin(gap / HDD_RATE, seek) : seek;
}

static void choose_next(struct disk *disk)
{
	struct mechanics *mech = &disk->mechanics;
	struct waiter **best = &mech->queue;

	mech->in_use = *best;
	if (!*best)
		return;
	if (mech->free_at - (*best)->arrived < MAX_QUEUE_TIME * timing.slow)
		for (struct waiter **link = best; *link; link = &(*link)->next)
			if (positioning(disk, (*link)->rq) < positioning(disk, (*best)->rq))
				best = link;
	(*best)->chosen = true;
	pthread_cond_signal(&(*best)->turn);
	*best = (*best)->next;
}

static void await_turn(struct mechanics *mech, struct waiter *me)
{
	struct waiter **link = &mech->queue;

	if (!mech->in_use) {
		mech->in_use = true;
		return;
	}
	while (*link)
		link = &(*link)->next;
	*link = me;
	while (!me->chosen)
		pthread_cond_wait(&me->turn, &model_lock);
}

static double spin_up(struct disk *disk, double start)
{
	struct mechanics *mech = &disk->mechanics;
	bool idled = timing.idle_ms && start - mech->free_at > timing.idle_ms / 1e3;

	if (disk->ssd || !(mech->stopped || idled))
		return 0;
	mech->stopped = false;
	disk->counters.starts++;
	return timing.spin_up_ms / 1e3;
}

static void occupy(struct disk *disk, const struct request *rq, double arrived)
{
	struct mechanics *mech = &disk->mechanics;
	double start = fmax(arrived, mech->free_at);
	double work = positioning(disk, rq) + rq->length / (disk->ssd ? SSD_RATE : HDD_RATE);

	start += spin_up(disk, start);
	if (rq->op != OP_FLUSH) {
		disk->counters.seeks += !disk->ssd && rq->offset != mech->head;
		mech->head = rq->offset + rq->length;
	}
	disk->counters.busy += work;
	mech->free_at = start + work * timing.slow;
	sleep_until(mech->free_at);
}

/* Drops model_lock while it waits. */
void timing_wait(struct disk *disk, const struct request *rq)
{
	struct waiter me = { .rq = rq, .arrived = now(), .turn = PTHREAD_COND_INITIALIZER };
	static __u64 seed;

	/* Lets a flush overtake a write that its sender did not wait for. */
	if (timing.jitter_us && rq->op == OP_WRITE)
		sleep_until(me.arrived + random_below(&seed, timing.jitter_us) / 1e6);
	if (!timing.slow && !timing.spin_up_ms)
		return;
	await_turn(&disk->mechanics, &me);
	occupy(disk, rq, me.arrived);
	choose_next(disk);
}
