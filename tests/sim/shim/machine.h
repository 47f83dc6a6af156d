/* SPDX-License-Identifier: GPL-2.0 */
/* The machine under the kernel: chance, time, tasks, and the trace of a run. */
#ifndef _SIM_MACHINE_H
#define _SIM_MACHINE_H

/* Virtual time is in microseconds. */
#define MS		1000ULL
#define SECOND		(1000 * MS)
#define MINUTE		(60 * SECOND)

extern u64 now, chance_state;

static inline u64 scramble(u64 x)
{
	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9ULL;
	x = (x ^ x >> 27) * 0x94d049bb133111ebULL;
	return x ^ x >> 31;
}

/* The only source of chance. */
static inline u64 get_random_u64(void)
{
	return scramble(chance_state += 0x9e3779b97f4a7c15ULL);
}

static inline u32 below(u32 limit)
{
	return (u64)(u32)get_random_u64() * limit >> 32;
}

#define get_random_u32()	((u32)get_random_u64())
#define between(low, high)	((low) + below((high) - (low) + 1))
#define one_in(n)		(!below(n))
#define pick(...)		({ const u32 __of[] = { __VA_ARGS__ }; __of[below(ARRAY_SIZE(__of))]; })

/* Draws in one expression come in an order that depends on the compiler's flags. */
static inline u32 mostly_small(u32 limit, u32 halvings)
{
	u32 n = below(limit);

	return n >> below(halvings);
}

/* clock.c.  An event is an interrupt: it runs between tasks, and may not sleep. */
struct event {
	u64 at;
	u32 place;		/* in the queue, or 0 */
	void (*fire)(struct event *e);
};

void event_set(struct event *e, u64 delay);
bool event_cancel(struct event *e);
bool events_fire(bool wait);
void events_reset(void);

/* switch.S */
void switch_stack(void **from, void *to);

/* task.c */
#define TASK_COMM_LEN	16
#define MAX_HELD	8

struct task_struct {
	const char *name;
	void (*fn)(void *arg);
	void *arg;
	void *stack, *sp;
	bool runnable, done;
	const char *waits_in;
	struct event alarm;
	struct lock_class *held[MAX_HELD];
	u32 nr_held;
	struct task_struct *next_free;
};

extern struct task_struct *current;	/* NULL in an interrupt */
extern u32 atomic_depth;
extern u32 preempt_odds;		/* one in this many points switches tasks */
extern bool power_is_off;

void task_start(const char *name, void (*fn)(void *arg), void *arg);
void task_wake(struct task_struct *t);
void task_block(const char *where);
void task_sleep(u64 time);
#define msleep(ms)			task_sleep((ms) * MS)
#define fatal_signal_pending(...)	false
void preempt_point(void);
bool tasks_run(bool (*until)(void), u64 patience);
u32 tasks_alive(void);
void tasks_trace(void);
void tasks_reset(void);
bool attempt_run(void (*fn)(void));
void __noreturn abandon_run(void);

/* trace.c */
enum trace_mode { TRACE_OFF, TRACE_TAIL, TRACE_ALL };

extern enum trace_mode trace_mode;
extern char failure[256];
extern void (*message_hook)(const char *text);

void __printf(1, 2) trace_line(const char *fmt, ...);
void trace_reset(void);
void trace_print_tail(void);
void __noreturn __printf(1, 2) fail(const char *fmt, ...);

#define trace(...)		(unlikely(trace_mode) ? trace_line(__VA_ARGS__) : (void)0)
#define require(cond, ...)	(likely(cond) ? (void)0 : fail(__VA_ARGS__))

#endif
