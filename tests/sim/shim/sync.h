/* SPDX-License-Identifier: GPL-2.0 */
/* Waiting, locks, timers and work queues. */
#ifndef _SIM_SYNC_H
#define _SIM_SYNC_H

#define HZ			250
#define MSEC_PER_SEC		1000L
#define jiffies			((unsigned long)(now / (SECOND / HZ)) - 30 * HZ)
#define time_after(a, b)	((long)((b) - (a)) < 0)
#define time_before(a, b)	time_after(b, a)
#define ktime_get_boottime_seconds()	((s64)(now / SECOND))
#define ktime_get_real_seconds()	(1000000000 + ktime_get_boottime_seconds())

#define cond_resched()		(might_sleep(), preempt_point())
#define might_sleep()		require(current && !atomic_depth, "%s may not sleep here", __func__)
#define task_tgid_nr(...)	1
#define get_task_comm(to, ...)	memcpy(to, "sim", 4)

/* wait.c */
#define wait_queue_head_t	struct list_head

struct waiter {
	struct list_head link;
	struct task_struct *task;
};

struct completion {
	bool done;
	wait_queue_head_t wait;
};

extern wait_queue_head_t any_variable;

void waiter_add(struct waiter *w, wait_queue_head_t *queue);
void waiter_sleep(struct waiter *w, const char *where);
void wake_up_all(wait_queue_head_t *queue);
void init_completion(struct completion *c);
void complete(struct completion *c);
unsigned long wait_for_completion_io_timeout(struct completion *c, unsigned long timeout);

/* The condition may itself let other tasks run, so the waiter is queued before it. */
#define wait_event_cmd(queue, cond, before, after) ({	\
	struct waiter __waiter;				\
							\
	might_sleep();					\
	for (;;) {					\
		waiter_add(&__waiter, &(queue));	\
		if (cond)				\
			break;				\
		before;					\
		waiter_sleep(&__waiter, __func__);	\
		after;					\
	}						\
	if (__waiter.task)				\
		list_del(&__waiter.link);		\
})
#define wait_event(queue, cond)			wait_event_cmd(queue, cond, (void)0, (void)0)
#define wait_event_idle				wait_event
#define wait_event_interruptible(queue, cond)	(wait_event(queue, cond), 0)
#define wait_var_event(var, cond)		({ (void)(var); wait_event(any_variable, cond); })
#define wake_up_var(...)			wake_up_all(&any_variable)
#define wake_up					wake_up_all
#define init_waitqueue_head			INIT_LIST_HEAD

/* lock.c.  Locks that are set up in one place are of one class. */
struct lock_class {
	const char *name;
	u64 bit, inner;		/* the classes that have been taken under it */
};

struct lock {
	struct lock_class *class;
	struct task_struct *owner;
	bool taken;
	u32 readers, writers_waiting;
	wait_queue_head_t wait;
};

#define mutex			lock
#define rw_semaphore		lock
#define spinlock_t		struct lock

void lock_init(struct lock *l, struct lock_class *class);
void mutex_lock(struct lock *l);
bool mutex_trylock(struct lock *l);
void mutex_unlock(struct lock *l);
void down_read(struct lock *l);
void up_read(struct lock *l);
void spin_lock(struct lock *l);
void spin_unlock(struct lock *l);
bool lockdep_is_held(const struct lock *l);
void locks_forget_order(void);

#define mutex_init(l)		({ static struct lock_class __class = { #l }; lock_init(l, &__class); })
#define mutex_destroy(l)	lockdep_assert_not_held(l)
#define init_rwsem		mutex_init
#define spin_lock_init		mutex_init
#define down_write		mutex_lock
#define up_write		mutex_unlock
#define spin_lock_irq		spin_lock
#define spin_unlock_irq		spin_unlock
#define spin_lock_irqsave(l, flags)		((flags) = 0, spin_lock(l))
#define spin_unlock_irqrestore(l, flags)	((void)(flags), spin_unlock(l))
#define lockdep_assert_held(l)	require(lockdep_is_held(l), "%s does not hold %s", __func__, #l)
#define lockdep_assert_held_read	lockdep_assert_held
#define lockdep_assert_held_write	lockdep_assert_held
#define lockdep_assert_not_held(l)	require(!lockdep_is_held(l), "%s holds %s", __func__, #l)

/* No task is switched inside a read section, so none is under way when another runs. */
#define rcu_read_lock()		(atomic_depth++)
#define rcu_read_unlock()	(atomic_depth--, preempt_point())
#define synchronize_rcu_expedited cond_resched

/* clock.c */
struct timer_list {
	struct event event;
	void (*fn)(struct timer_list *timer);
};

void timer_setup(struct timer_list *timer, void (*fn)(struct timer_list *), unsigned int flags);
#define mod_timer(t, expires)	event_set(&(t)->event, ((expires) - jiffies) * (SECOND / HZ))
#define timer_delete_sync(t)	event_cancel(&(t)->event)

/* work.c */
enum { WQ_UNBOUND = 1, WQ_MEM_RECLAIM = 2, WQ_FREEZABLE = 4 };

struct work_struct {
	struct list_head link;
	void (*fn)(struct work_struct *work);
	struct workqueue_struct *wq;
	u64 ticket;
	bool pending;
};

#define INIT_WORK(work, func)	(*(work) = (struct work_struct){ .fn = (func) })
#define alloc_ordered_workqueue(fmt, flags, ...) alloc_workqueue(fmt, flags, 1, __VA_ARGS__)

struct workqueue_struct *alloc_workqueue(const char *fmt, unsigned int flags, int most, ...);
void destroy_workqueue(struct workqueue_struct *wq);
bool queue_work(struct workqueue_struct *wq, struct work_struct *work);
void flush_work(struct work_struct *work);
void flush_workqueue(struct workqueue_struct *wq);

#endif
