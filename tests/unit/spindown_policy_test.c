// SPDX-License-Identifier: GPL-2.0
/* Properties of the spin-down policy, over seeded histories. */
#include <stdio.h>
#include <stdlib.h>

#include "../../drivers/md/spindown/policy.c"

#define ROUNDS		300
#define BREAK_EVEN	51000
#define DAY		(24 * HOUR)
#define MAX_STARTS	4000

static unsigned int seed;
static unsigned short rng[3];

static void check(bool ok, const char *what, int line)
{
	if (ok)
		return;
	printf("not ok spindown_policy: line %d, seed %u: %s\n", line, seed, what);
	exit(1);
}

#define CHECK(condition) check(condition, #condition, __LINE__)

static unsigned int between(unsigned int low, unsigned int high)
{
	return low + nrand48(rng) % (high - low + 1);
}

/* Small and huge values alike. */
static unsigned int any_size(void)
{
	return (unsigned int)jrand48(rng) >> between(0, 31);
}

struct disk {
	struct gaps gaps;
	u64 cost;
	u64 optimum;	/* with the gap known beforehand */
	unsigned int starts;
};

static void live_through(struct disk *disk, unsigned int gap)
{
	unsigned int timeout = gaps_best_timeout(&disk->gaps, BREAK_EVEN);
	bool stopped = gap > timeout;

	disk->cost += stopped ? timeout + BREAK_EVEN : gap;
	disk->optimum += gap < BREAK_EVEN ? gap : BREAK_EVEN;
	disk->starts += stopped;
	gaps_record(&disk->gaps, gap, stopped, BREAK_EVEN);
}

static struct disk disk_with_any_past(void)
{
	struct disk disk = {};
	unsigned int i;

	for (i = between(0, 40); i; i--)
		live_through(&disk, any_size());
	return (struct disk){ .gaps = disk.gaps };
}

static void timeout_starts_at_break_even_and_stays_in_range(void)
{
	unsigned int even = between(1000, BREAK_EVEN_MAX_MS);
	struct gaps gaps = {};
	unsigned int i, timeout;

	CHECK(gaps_best_timeout(&gaps, even) == even);
	for (i = 0; i < 50; i++) {
		gaps_record(&gaps, any_size(), between(0, 1), even);
		timeout = gaps_best_timeout(&gaps, even);
		CHECK(timeout >= even / 4 && timeout <= even * 4);
	}
}

static void reads_faster_than_break_even_keep_the_disk_up(void)
{
	struct disk disk = disk_with_any_past();
	unsigned int i;

	for (i = 0; i < 200; i++)
		live_through(&disk, between(1000, BREAK_EVEN - 1));
	CHECK(disk.starts <= 2);
}

static void long_gaps_shorten_the_timeout(void)
{
	struct disk disk = disk_with_any_past();
	unsigned int i;

	for (i = 0; i < GAPS_KEPT; i++)
		live_through(&disk, between(600000, 36000000));
	CHECK(gaps_best_timeout(&disk.gaps, BREAK_EVEN) == BREAK_EVEN / 4);
}

/* The worst case for a fixed timeout: it pays twice the optimum. */
static void reads_just_past_break_even_stop_the_cycling(void)
{
	struct disk disk = {};
	unsigned int i;

	for (i = 0; i < 200; i++)
		live_through(&disk, between(BREAK_EVEN + 1, BREAK_EVEN + 3000));
	CHECK(disk.starts <= 4);
	CHECK(disk.cost * 10 < disk.optimum * 12);
}

static void mixed_gaps_cost_under_twice_the_optimum(void)
{
	unsigned int usual = between(1000, 200000), rare = between(1000, 900000);
	unsigned int odds = between(2, 10);
	struct disk disk = {};
	unsigned int i;

	for (i = 0; i < 300; i++) {
		unsigned int mean = between(1, odds) == 1 ? rare : usual;

		live_through(&disk, between(mean / 2, mean * 3 / 2));
	}
	CHECK(disk.cost < 2 * disk.optimum);
}

static unsigned int starts_within(const unsigned int *at, unsigned int nr,
				  unsigned int now, unsigned int span)
{
	unsigned int n = 0;

	while (n < nr && now - at[nr - 1 - n] <= span)
		n++;
	return n;
}

static void no_day_exceeds_the_budget(void)
{
	unsigned int max = between(1, 60), pace = between(60, 20000);
	unsigned int now = between(0, 3 * DAY), nr = 0, i;
	static unsigned int at[MAX_STARTS];
	struct budget budget = {};

	for (i = 0; i < MAX_STARTS; i++) {
		unsigned int spent = budget_spent(&budget, now);
		bool stopped = budget_allows_stop(&budget, now, max);

		CHECK(spent >= starts_within(at, nr, now, DAY));
		CHECK(spent <= starts_within(at, nr, now, DAY + HOUR));
		CHECK(stopped == (spent < max));
		CHECK(budget_allows_stop(&budget, now, 0));

		now += between(0, 200) ? between(1, pace) : between(1, 9 * DAY);
		if (!stopped)
			continue;
		budget_charge(&budget, now);
		at[nr++] = now;
		CHECK(starts_within(at, nr, now, DAY) <= max);
	}
}

static void spin_up_covers_the_last_start_and_forgets_a_slow_one(void)
{
	unsigned int usual = between(0, 45000);
	struct spin_up spin_up = {};
	unsigned int i, ms;

	CHECK(spin_up_expected(&spin_up) == SPIN_UP_GUESS_MS);
	spin_up_learn(&spin_up, usual);
	CHECK(spin_up_expected(&spin_up) == usual);

	for (i = 0; i < 20; i++) {
		ms = between(0, 120000);
		spin_up_learn(&spin_up, ms);
		CHECK(spin_up_expected(&spin_up) >= ms);
	}
	for (i = 0; i < 30; i++)
		spin_up_learn(&spin_up, usual);
	CHECK(spin_up_expected(&spin_up) - usual < 100);

	ms = any_size();
	CHECK(spin_up_with_margin(ms) > ms || ms == ~0U);
}

static void lead_time_matches_a_queue(void)
{
	unsigned int each = between(0, 60000), cap = between(1, 8);
	unsigned int free_at[8] = {}, nr, last = 0;

	for (nr = 0; nr < 70; nr++) {
		CHECK(spin_up_queued(each, nr, cap) == last);
		free_at[nr % cap] += each;
		last = free_at[nr % cap];
	}
	CHECK(spin_up_queued(~0U, 64, cap) == ~0U);
	CHECK(spin_up_queued(each, 3, 0) == 3 * each);
}

static void run(void (*property)(void), const char *name)
{
	for (seed = 1; seed <= ROUNDS; seed++) {
		rng[0] = 0x330e;
		rng[1] = seed;
		rng[2] = seed * 7919;
		property();
	}
	printf("ok spindown_policy: %s\n", name);
}

#define RUN(property) run(property, #property)

int main(void)
{
	RUN(timeout_starts_at_break_even_and_stays_in_range);
	RUN(reads_faster_than_break_even_keep_the_disk_up);
	RUN(long_gaps_shorten_the_timeout);
	RUN(reads_just_past_break_even_stop_the_cycling);
	RUN(mixed_gaps_cost_under_twice_the_optimum);
	RUN(no_day_exceeds_the_budget);
	RUN(spin_up_covers_the_last_start_and_forgets_a_slow_one);
	RUN(lead_time_matches_a_queue);
	return 0;
}
