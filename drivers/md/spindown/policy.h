/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The arithmetic of spin-down.  It has no clock, lock or I/O, so it also
 * builds on the host.  A zeroed structure is an empty history.
 */
#ifndef _SPINDOWN_POLICY_H
#define _SPINDOWN_POLICY_H

#ifdef __KERNEL__
#include <linux/types.h>
#else
#include <stdbool.h>
#include <linux/types.h>
#define u64 __u64
#endif

#define GAPS_KEPT		16
/* The automatic timeout stays within this factor of the break-even time. */
#define GAPS_RANGE		4
#define BREAK_EVEN_MAX_MS	(3600 * 1000)

/* A disk's recent idle gaps, in milliseconds. */
struct gaps {
	unsigned int ms[GAPS_KEPT];
	unsigned int nr;
	unsigned int next;
	unsigned int regrets;	/* stops in a row that a read undid too soon */
};

void gaps_record(struct gaps *gaps, unsigned int gap_ms, bool read_woke,
		 unsigned int break_even_ms);
bool gaps_read_too_often(const struct gaps *gaps);
unsigned int gaps_best_timeout(const struct gaps *gaps,
			       unsigned int break_even_ms);

/* The hour in progress and 24 whole ones, so that any day is covered. */
#define BUDGET_HOURS		25

/* A disk's starts, hour by hour.  Times are seconds on a monotonic clock. */
struct budget {
	unsigned int starts[BUDGET_HOURS];
	unsigned int hour;	/* of the latest start */
};

void budget_charge(struct budget *budget, unsigned int now);
unsigned int budget_spent(const struct budget *budget, unsigned int now);
bool budget_allows_stop(const struct budget *budget, unsigned int now,
			unsigned int max_starts);

#define SPIN_UP_GUESS_MS	15000

/* How long a disk takes to start. */
struct spin_up {
	unsigned int ms;
	bool measured;
};

void spin_up_learn(struct spin_up *spin_up, unsigned int ms);
unsigned int spin_up_expected(const struct spin_up *spin_up);
unsigned int spin_up_with_margin(unsigned int ms);
unsigned int spin_up_queued(unsigned int each_ms, unsigned int nr,
			    unsigned int max_spin_ups);

#endif
