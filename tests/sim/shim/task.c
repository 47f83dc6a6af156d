// SPDX-License-Identifier: GPL-2.0
/* Tasks are coroutines.  The seed chooses which runs next, and where it is interrupted. */
#include <setjmp.h>
#include <sys/mman.h>

#include "kernel.h"
#include "sanitizer.h"

#define MAX_TASKS	128
#define STACK_BYTES	(256 * 1024)
#define SAVED_REGISTERS	6

struct task_struct *current;
u32 atomic_depth, preempt_odds;
bool power_is_off;

static struct task_struct tasks[MAX_TASKS], *runnable[MAX_TASKS], *free_tasks;
static u32 nr_used, nr_alive, nr_runnable;
static void *main_sp;
static const void *main_stack;
static size_t main_size;
static bool abandoned;
static jmp_buf way_out;

static void leave(void)
{
	fiber_leave(NULL, main_stack, main_size);
	switch_stack(&current->sp, main_sp);
	fiber_enter(NULL, NULL, NULL);
}

static void task_main(void)
{
	fiber_enter(NULL, &main_stack, &main_size);
	current->fn(current->arg);
	require(!current->nr_held && !atomic_depth, "%s ends with a lock held", current->name);
	current->done = true;
	leave();
}

void task_wake(struct task_struct *t)
{
	if (t->runnable || t == current)
		return;
	t->runnable = true;
	runnable[nr_runnable++] = t;
}

static void ring(struct event *e)
{
	task_wake(container_of(e, struct task_struct, alarm));
}

static void *new_stack(void)
{
	void *stack = mmap(NULL, STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS,
			   -1, 0);

	require(stack != MAP_FAILED && !mprotect(stack, PAGE_SIZE, PROT_NONE), "no stack");
	return stack;
}

void task_start(const char *name, void (*fn)(void *arg), void *arg)
{
	struct task_struct *t = free_tasks;
	void **top;

	require(t || nr_used < MAX_TASKS, "too many tasks");
	if (t)
		free_tasks = t->next_free;
	else
		t = &tasks[nr_used++];
	*t = (struct task_struct){ name, fn, arg, t->stack ?: new_stack(), .alarm.fire = ring };
	/* Staggered, or all stacks would share their sets of the CPU's cache. */
	top = t->stack + STACK_BYTES - (t - tasks) % 16 * 256;
	*--top = NULL;
	*--top = task_main;
	t->sp = top - SAVED_REGISTERS;
	nr_alive++;
	task_wake(t);
}

/* May return early. */
void task_block(const char *where)
{
	require(current && !atomic_depth, "%s may not sleep here", where);
	current->waits_in = where;
	leave();
}

void task_sleep(u64 time)
{
	might_sleep();
	event_set(&current->alarm, time);
	while (current->alarm.place)
		task_block("a sleep");
}

/* Now and then the task stays away for long enough that I/O overtakes it. */
void preempt_point(void)
{
	if (current && !atomic_depth && one_in(preempt_odds))
		task_sleep(one_in(16) ? mostly_small(30 * MS, 8) : 0);
}

static void release_stack(struct task_struct *t)
{
	ASAN_UNPOISON_MEMORY_REGION(t->sp, t->stack + STACK_BYTES - t->sp);
}

static void run_one(void)
{
	u32 n = below(nr_runnable);
	struct task_struct *t = runnable[n];

	runnable[n] = runnable[--nr_runnable];
	t->runnable = false;
	current = t;
	now++;
	fiber_leave(NULL, t->stack, STACK_BYTES);
	switch_stack(&main_sp, t->sp);
	fiber_enter(NULL, NULL, NULL);
	current = NULL;
	if (abandoned)
		abandon_run();
	if (t->done) {
		release_stack(t);
		t->next_free = free_tasks;
		free_tasks = t;
		nr_alive--;
	}
}

/* Returns false if the power goes first. */
bool tasks_run(bool (*until)(void), u64 patience)
{
	u64 deadline = now + patience, busy = 0;

	while (!power_is_off && !until()) {
		if (now > deadline || busy > 5 * SECOND) {
			tasks_trace();
			fail(now > deadline ? "stall: no end in sight" : "stall: tasks spin");
		}
		if (events_fire(!nr_runnable)) {
			busy = nr_runnable > 1 ? busy : 0;
		} else if (nr_runnable) {
			run_one();
			busy++;
		} else {
			deadline = 0;
		}
	}
	return !power_is_off;
}

u32 tasks_alive(void)
{
	return nr_alive;
}

void tasks_trace(void)
{
	struct task_struct *t;

	for (t = tasks; t < tasks + nr_used; t++)
		if (!t->done)
			trace("%s waits in %s", t->name, t->waits_in ?: "the queue");
}

/* As a power cut does: no task is unwound. */
void tasks_reset(void)
{
	while (nr_used)
		release_stack(&tasks[--nr_used]);
	free_tasks = NULL;
	nr_alive = 0;
	nr_runnable = 0;
	atomic_depth = 0;
	power_is_off = false;
	INIT_LIST_HEAD(&any_variable);
	events_reset();
}

/* Returns false if @fn was abandoned. */
bool attempt_run(void (*fn)(void))
{
	abandoned = false;
	if (!setjmp(way_out))
		fn();
	return !abandoned;
}

void abandon_run(void)
{
	abandoned = true;
	if (current)
		leave();
	longjmp(way_out, 1);
}
