// SPDX-License-Identifier: GPL-2.0
/*
 * When to stop a disk, and how early to start it.
 *
 * Energy is counted in milliseconds of idle spinning.  A stop and the start
 * that follows cost the break-even time.
 */
#include "policy.h"

#define GAPS_TO_ADAPT	4
#define MAX_REGRETS	2
#define HOUR		3600

static unsigned int saturate(u64 value)
{
	return value > ~0U ? ~0U : (unsigned int)value;
}

/* @read_woke: the disk was stopped during the gap, and a read ended it. */
void gaps_record(struct gaps *gaps, unsigned int gap_ms, bool read_woke,
		 unsigned int break_even_ms)
{
	if (gap_ms >= break_even_ms)
		gaps->regrets = 0;
	else if (read_woke && gaps->regrets < MAX_REGRETS)
		gaps->regrets++;

	/* These cost the same under every timeout, and would evict the rest. */
	if (gap_ms < break_even_ms / GAPS_RANGE)
		return;

	gaps->ms[gaps->next] = gap_ms;
	gaps->next = (gaps->next + 1) % GAPS_KEPT;
	if (gaps->nr < GAPS_KEPT)
		gaps->nr++;
}

bool gaps_read_too_often(const struct gaps *gaps)
{
	return gaps->regrets >= MAX_REGRETS;
}

/* What the recorded gaps would have cost under @timeout. */
static u64 replay(const struct gaps *gaps, unsigned int timeout,
		       unsigned int break_even)
{
	u64 cost = 0;
	unsigned int i;

	for (i = 0; i < gaps->nr; i++)
		cost += gaps->ms[i] <= timeout ? gaps->ms[i] :
						 timeout + break_even;
	return cost;
}

/*
 * The break-even time never costs more than twice the optimum, so it is the
 * start and wins ties.  Cost rises with the timeout between two recorded gaps,
 * which leaves the floor and a little past each gap as the other candidates.
 */
unsigned int gaps_best_timeout(const struct gaps *gaps,
			       unsigned int break_even_ms)
{
	unsigned int floor = break_even_ms / GAPS_RANGE;
	unsigned int best = break_even_ms;
	u64 least = replay(gaps, best, break_even_ms);
	unsigned int i;

	if (gaps->nr < GAPS_TO_ADAPT)
		return best;
	if (gaps_read_too_often(gaps))
		floor = break_even_ms;

	for (i = 0; i <= gaps->nr; i++) {
		unsigned int timeout = floor;
		u64 cost;

		if (i < gaps->nr)
			timeout = saturate((u64)gaps->ms[i] * 9 / 8);
		if (timeout < floor || timeout > break_even_ms * GAPS_RANGE)
			continue;
		cost = replay(gaps, timeout, break_even_ms);
		if (cost < least) {
			least = cost;
			best = timeout;
		}
	}
	return best;
}

void budget_charge(struct budget *budget, unsigned int now)
{
	unsigned int hour = now / HOUR;
	unsigned int i;

	for (i = 1; i <= BUDGET_HOURS && budget->hour + i <= hour; i++)
		budget->starts[(budget->hour + i) % BUDGET_HOURS] = 0;
	budget->hour = hour;
	budget->starts[hour % BUDGET_HOURS]++;
}

/* Every start of the last 24 hours, and none older than 25. */
unsigned int budget_spent(const struct budget *budget, unsigned int now)
{
	unsigned int quiet_hours = now / HOUR - budget->hour;
	unsigned int spent = 0;
	unsigned int i;

	for (i = 0; i + quiet_hours < BUDGET_HOURS && i <= budget->hour; i++)
		spent += budget->starts[(budget->hour - i) % BUDGET_HOURS];
	return spent;
}

/* A start cannot be refused, so each stop must leave room for one. */
bool budget_allows_stop(const struct budget *budget, unsigned int now,
			unsigned int max_starts)
{
	return !max_starts || budget_spent(budget, now) < max_starts;
}

/* A late disk costs more than an early one: rise at once, and fall slowly. */
void spin_up_learn(struct spin_up *spin_up, unsigned int ms)
{
	if (!spin_up->measured || ms > spin_up->ms)
		spin_up->ms = ms;
	else
		spin_up->ms -= (spin_up->ms - ms) / 4;
	spin_up->measured = true;
}

unsigned int spin_up_expected(const struct spin_up *spin_up)
{
	return spin_up->measured ? spin_up->ms : SPIN_UP_GUESS_MS;
}

unsigned int spin_up_with_margin(unsigned int ms)
{
	return saturate((u64)ms + ms / 8 + 500);
}

/* How long @nr disks take to start, @max_spin_ups at a time. */
unsigned int spin_up_queued(unsigned int each_ms, unsigned int nr,
			    unsigned int max_spin_ups)
{
	unsigned int cap = max_spin_ups ? max_spin_ups : 1;
	unsigned int rounds = nr / cap + (nr % cap != 0);

	return saturate((u64)each_ms * rounds);
}
