// SPDX-License-Identifier: GPL-2.0
/*
 * The state of one disk, and the worker that stops and starts it.
 *
 * A stop goes in this order: the disk is idle and nothing holds it; every
 * owner agrees; the cache is flushed; the disk runs no self-test; the gate
 * closes, unless there was a command or a use meanwhile; the stop is sent.
 */
#include <linux/rculist.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "internal.h"
#include "trace.h"

/* A hurry lapses after so many looks have found the disk busy. */
#define HURRY_PATIENCE		20
/* The wait after a refused stop doubles, up to 17 hours. */
#define BACK_OFF_MS		(60 * MSEC_PER_SEC)
#define BACK_OFF_DOUBLINGS	10U

static const struct spindown_cause no_cause = {
	.reason = SPINDOWN_WHY_NONE,
	.sector = SPINDOWN_NO_SECTOR,
};

static const struct spindown_cause outside_cause = {
	.reason = SPINDOWN_WHY_OUTSIDE,
	.sector = SPINDOWN_NO_SECTOR,
};

void spindle_kick(struct spindle *sp)
{
	mod_delayed_work(sp->wq, &sp->work, 0);
}

static void set_state(struct spindle *sp, enum spindown_state state)
{
	lockdep_assert_held(&sp->lock);
	WRITE_ONCE(sp->state, state);
	trace_spindown_state(disk_devt(sp->gendisk), state);
}

static void set_motor(struct spindle *sp, enum motor motor)
{
	u64 now = now_ms();

	sp->motor_ms[sp->motor] += now - sp->motor_since;
	sp->motor_since = now;
	sp->motor = motor;
}

static void end_gap(struct spindle *sp, bool read_woke)
{
	u64 now = now_ms();

	gaps_record(&sp->gaps, min_t(u64, now - sp->idle_since, UINT_MAX),
		    read_woke, break_even_ms());
	sp->idle_since = now;
}

/* Two looks in a row that find the disk busy have no gap between them. */
static void note_activity(struct spindle *sp)
{
	if (now_ms() - sp->idle_since < 2 * LOOK_MS)
		sp->idle_since = now_ms();
	else
		end_gap(sp, false);
}

static void record_wake(struct spindle *sp, const struct spindown_cause *cause)
{
	enum spindown_reason why = cause->reason;

	end_gap(sp, why == SPINDOWN_WHY_READ || why == SPINDOWN_WHY_OUTSIDE);
	budget_charge(&sp->budget, now_seconds());
	sp->starts++;
	sp->confirmed_starts += sp->motor == MOTOR_STILL;
	sp->wake = *cause;
	sp->wake.comm[TASK_COMM_LEN - 1] = '\0';
	sp->woke_at = now_ms();
	sp->stop_again_at = 0;
	trace_spindown_wake(disk_devt(sp->gendisk), &sp->wake);
}

static void begin_start(struct spindle *sp, const struct spindown_cause *cause)
{
	record_wake(sp, cause);
	set_state(sp, SPINDOWN_STARTING);
	stagger_join(sp);
}

/* A use has found the gate closed. */
void spindle_want(struct spindle *sp, const struct spindown_cause *cause)
{
	unsigned long flags;

	if (!cause)
		cause = &no_cause;

	spin_lock_irqsave(&sp->lock, flags);
	if (sp->state == SPINDOWN_STANDBY) {
		begin_start(sp, cause);
	} else if (sp->state == SPINDOWN_STOPPING && !sp->wanted) {
		sp->wanted = true;
		sp->wanted_for = *cause;
	}
	spin_unlock_irqrestore(&sp->lock, flags);
}

static void submit_all(struct bio_list *bios)
{
	struct blk_plug plug;
	struct bio *bio;

	blk_start_plug(&plug);
	while ((bio = bio_list_pop(bios)))
		submit_bio_noacct(bio);
	blk_finish_plug(&plug);
}

/* Held bios go out before the gate opens, so that no later one overtakes. */
static void open_gate(struct spindle *sp)
{
	struct spindown_disk *disk;

	spin_lock_irq(&sp->lock);
	while (!bio_list_empty(&sp->held)) {
		struct bio_list bios = sp->held;

		bio_list_init(&sp->held);
		spin_unlock_irq(&sp->lock);
		submit_all(&bios);
		spin_lock_irq(&sp->lock);
	}
	sp->wanted = false;
	sp->idle_since = now_ms();
	set_state(sp, SPINDOWN_SPINNING);
	atomic_fetch_andnot_release(GATE_CLOSED, &sp->gate);
	spin_unlock_irq(&sp->lock);

	wake_up_all(&sp->ready);
	list_for_each_entry_lockless(disk, &sp->claims, spindle_node)
		if (disk->domain->ops->ready)
			disk->domain->ops->ready(disk->owner);
}

static void note_failed_start(struct spindle *sp, int err)
{
	pr_warn("spindown: %s did not start (%pe)\n", sp->gendisk->disk_name,
		ERR_PTR(err));
	spin_lock_irq(&sp->lock);
	sp->start_failures++;
	spin_unlock_irq(&sp->lock);
}

/* The gate opens after a failure too: the I/O then reports its own error. */
static void spin_up(struct spindle *sp)
{
	u64 began = now_ms();
	unsigned int took;
	int err;

	spin_lock_irq(&sp->lock);
	set_motor(sp, MOTOR_STARTING);
	spin_unlock_irq(&sp->lock);

	err = transport_start(&sp->transport);
	took = now_ms() - began;
	trace_spindown_start(disk_devt(sp->gendisk), took, err);
	stagger_leave(sp);
	if (err)
		note_failed_start(sp, err);

	spin_lock_irq(&sp->lock);
	set_motor(sp, MOTOR_SPINNING);
	if (!err)
		spin_up_learn(&sp->spin_up, took);
	spin_unlock_irq(&sp->lock);

	open_gate(sp);
}

static void take_back(struct spindle *sp)
{
	int err = transport_take_back(&sp->transport);

	if (err)
		note_failed_start(sp, err);
	open_gate(sp);
}

static bool saw_io(struct spindle *sp)
{
	if (activity_is_counted(sp))
		return activity_sample(sp);
	/* With no counters, every command has to pass for I/O. */
	return transport_saw_commands(&sp->transport);
}

/* Restart the idle time if there was I/O or a use since the last look. */
static void look_for_activity(struct spindle *sp)
{
	bool io = saw_io(sp);

	if (!atomic_fetch_andnot(GATE_USED, &sp->gate) && !io)
		return;
	note_activity(sp);
	if (io && sp->hurry && ++sp->hurry_busy_looks > HURRY_PATIENCE)
		sp->hurry = HURRY_NONE;
}

static bool owners_agree(struct spindle *sp)
{
	struct spindown_disk *disk;
	bool agreed = true;

	list_for_each_entry_lockless(disk, &sp->claims, spindle_node) {
		const struct spindown_ops *ops = disk->domain->ops;

		if (agreed && ops->may_stop)
			agreed = ops->may_stop(disk->owner);
	}

	spin_lock_irq(&sp->lock);
	sp->owner_refused_at = agreed ? 0 : now_ms();
	spin_unlock_irq(&sp->lock);
	return agreed;
}

/* A stop would abort it, and it takes a day on a large disk. */
static bool runs_self_test(struct spindle *sp)
{
	bool testing = transport_self_testing(&sp->transport);

	spin_lock_irq(&sp->lock);
	sp->self_test_at = testing ? now_ms() : 0;
	if (testing)
		sp->hurry = HURRY_NONE;
	spin_unlock_irq(&sp->lock);
	return testing;
}

/* A command since our last may have begun a self-test. */
static bool disk_is_quiet(struct transport *t)
{
	return !transport_busy(t) &&
	       (transport_is_silent(t) || !transport_saw_commands(t));
}

static bool close_gate(struct spindle *sp)
{
	bool closed = false;

	spin_lock_irq(&sp->lock);
	if (activity_sample(sp))
		note_activity(sp);
	else if (disk_is_quiet(&sp->transport))
		closed = !atomic_cmpxchg(&sp->gate, 0, GATE_CLOSED);
	if (closed) {
		sp->hurry = HURRY_NONE;
		set_state(sp, SPINDOWN_STOPPING);
	}
	spin_unlock_irq(&sp->lock);
	return closed;
}

static void back_off(struct spindle *sp, const char *what, int err)
{
	unsigned int earlier;

	spin_lock_irq(&sp->lock);
	earlier = sp->refusals++;
	sp->stop_failures++;
	sp->hurry = HURRY_NONE;
	sp->disk_refused_until = now_ms() +
		((u64)BACK_OFF_MS << min(earlier, BACK_OFF_DOUBLINGS));
	spin_unlock_irq(&sp->lock);

	if (!earlier)
		pr_warn("spindown: %s refused to %s (%pe) and stays spinning\n",
			sp->gendisk->disk_name, what, ERR_PTR(err));
}

static enum motor motor_after_stop(struct spindle *sp)
{
	return sp->transport.last_stop == STOP_CONFIRMED ? MOTOR_STILL :
							   MOTOR_UNCONFIRMED;
}

static void enter_standby(struct spindle *sp)
{
	spin_lock_irq(&sp->lock);
	sp->stops++;
	sp->refusals = 0;
	set_motor(sp, motor_after_stop(sp));
	set_state(sp, SPINDOWN_STANDBY);
	if (sp->wanted)
		begin_start(sp, &sp->wanted_for);
	spin_unlock_irq(&sp->lock);
}

static int send_stop(struct spindle *sp)
{
	u64 began = now_ms();
	int err = transport_stop(&sp->transport);

	trace_spindown_stop(disk_devt(sp->gendisk), now_ms() - began, err);
	return err;
}

static void spin_down(struct spindle *sp)
{
	int err = transport_is_silent(&sp->transport) ? 0 : activity_flush(sp);

	if (err) {
		back_off(sp, "flush", err);
		return;
	}
	if (runs_self_test(sp) || !close_gate(sp))
		return;

	err = send_stop(sp);
	if (!err) {
		enter_standby(sp);
		return;
	}
	back_off(sp, "stop", err);
	/* Some disks report an error, and stop all the same. */
	if (err == -EOPNOTSUPP || err == -ENODEV)
		open_gate(sp);
	else
		take_back(sp);
}

static void watch_spinning(struct spindle *sp)
{
	bool due;

	spin_lock_irq(&sp->lock);
	look_for_activity(sp);
	due = spindle_stop_is_due(sp);
	spin_unlock_irq(&sp->lock);

	if (due && owners_agree(sp))
		spin_down(sp);
}

/* Block I/O starts a disk.  After other commands only the disk can tell. */
static enum power power_in_standby(struct spindle *sp)
{
	bool io;

	spin_lock_irq(&sp->lock);
	io = activity_sample(sp);
	spin_unlock_irq(&sp->lock);

	if (io)
		return POWER_AWAKE;
	if (transport_busy(&sp->transport) ||
	    !transport_saw_commands(&sp->transport))
		return POWER_ASLEEP;
	return transport_query(&sp->transport);
}

/*
 * A disk that cannot say whether a command woke it is told to stop once more,
 * a timeout later.  That is harmless if it slept on, and spends no start.
 */
static bool doubt_is_due(struct spindle *sp, enum power power)
{
	if (power == POWER_UNKNOWN && !sp->stop_again_at)
		sp->stop_again_at = now_ms() + spindle_grace_ms(sp);
	if (!sp->stop_again_at || now_ms() < sp->stop_again_at ||
	    transport_busy(&sp->transport))
		return false;
	sp->stop_again_at = 0;
	return true;
}

/*
 * Returns true if the disk turns out to be awake.  An ATA disk is not asked
 * about a self-test here: on many of them the question starts the motor.
 */
static bool stop_once_more(struct spindle *sp)
{
	struct transport *t = &sp->transport;
	int err;

	if (transport_is_silent(t))
		return false;
	if (t->link == LINK_SCSI && transport_self_testing(t))
		return true;

	err = send_stop(sp);
	spin_lock_irq(&sp->lock);
	set_motor(sp, motor_after_stop(sp));
	spin_unlock_irq(&sp->lock);
	return err == -EBUSY;
}

/* A use that came meanwhile is starting the disk already. */
static void note_outside_wake(struct spindle *sp)
{
	bool woke;

	spin_lock_irq(&sp->lock);
	woke = sp->state == SPINDOWN_STANDBY;
	if (woke) {
		record_wake(sp, &outside_cause);
		set_motor(sp, MOTOR_SPINNING);
		/* Keeps a use from asking for a turn before the gate opens. */
		set_state(sp, SPINDOWN_STARTING);
	}
	spin_unlock_irq(&sp->lock);

	if (woke)
		take_back(sp);
}

static void watch_standby(struct spindle *sp)
{
	enum power power = power_in_standby(sp);
	bool stop_again;

	spin_lock_irq(&sp->lock);
	stop_again = sp->state == SPINDOWN_STANDBY && power != POWER_AWAKE &&
		     doubt_is_due(sp, power);
	spin_unlock_irq(&sp->lock);

	if (power == POWER_AWAKE || (stop_again && stop_once_more(sp)))
		note_outside_wake(sp);
}

static void spindle_work(struct work_struct *work)
{
	struct spindle *sp = container_of(work, struct spindle, work.work);
	unsigned int noio = memalloc_noio_save();
	enum spindown_state state = READ_ONCE(sp->state);
	unsigned int next_ms;

	if (state == SPINDOWN_SPINNING)
		watch_spinning(sp);
	else if (state == SPINDOWN_STANDBY)
		watch_standby(sp);
	else if (stagger_has_turn(sp))
		spin_up(sp);
	memalloc_noio_restore(noio);

	/* This leaves a pending kick alone. */
	next_ms = READ_ONCE(sp->hurry) ? HURRY_LOOK_MS : LOOK_MS;
	queue_delayed_work(sp->wq, &sp->work, msecs_to_jiffies(next_ms));
}

/*
 * A start blocks for many seconds and writeback may depend on it, so each disk
 * has a queue and a rescuer of its own.  The first kick sets the worker going.
 */
struct spindle *spindle_create(struct gendisk *gendisk)
{
	struct spindle *sp = kzalloc(sizeof(*sp), GFP_KERNEL);

	if (!sp)
		return NULL;
	sp->wq = alloc_ordered_workqueue("spindown-%s", WQ_MEM_RECLAIM,
					 gendisk->disk_name);
	if (!sp->wq)
		goto free_spindle;
	if (transport_init(&sp->transport, gendisk))
		goto free_queue;

	sp->gendisk = gendisk;
	INIT_DELAYED_WORK(&sp->work, spindle_work);
	init_waitqueue_head(&sp->ready);
	spin_lock_init(&sp->lock);
	INIT_LIST_HEAD(&sp->claims);
	sp->wake = no_cause;
	sp->idle_since = now_ms();
	sp->motor_since = sp->idle_since;
	if (transport_is_silent(&sp->transport))
		spin_up_learn(&sp->spin_up, 0);
	return sp;

free_queue:
	destroy_workqueue(sp->wq);
free_spindle:
	kfree(sp);
	return NULL;
}

/* The disk is spinning and has no claims left. */
void spindle_destroy(struct spindle *sp)
{
	unsigned int noio;

	cancel_delayed_work_sync(&sp->work);
	destroy_workqueue(sp->wq);
	noio = memalloc_noio_save();
	transport_exit(&sp->transport);
	memalloc_noio_restore(noio);
	kfree(sp);
}
