// SPDX-License-Identifier: GPL-2.0
/* Reads and checks what parts/energy.sh notes beside a trace: the facts and the steps. */
#include <math.h>
#include <stdlib.h>

#include "energy.h"

static const char *const counter_names[NR_COUNTERS] = {
	[SSD_BYTES] = "ssd_bytes",
	[DISK_BYTES] = "disk_bytes",
	[DISK_READ_BYTES] = "disk_read_bytes",
	[LOG_NEW_BYTES] = "log_new_bytes",
	[LOG_COPY_BYTES] = "log_copy_bytes",
	[LOG_OVERHEAD_BYTES] = "log_overhead_bytes",
	[SPIN_UP_WAITS] = "spin_up_waits",
};

static const char *take_counter(double *counters, char **word, int count)
{
	double value;

	if (count != 3 || !parse_number(word[2], &value))
		return "expected a counter and a number";
	for (int i = 0; i < NR_COUNTERS; i++)
		if (is(word[1], counter_names[i]))
			counters[i] = value;
	return NULL;
}

static const char *take_fact(void *context, char **word, int count)
{
	struct energy_run *run = context;
	double value;

	if (is(word[0], "before"))
		return take_counter(run->before, word, count);
	if (is(word[0], "after"))
		return take_counter(run->after, word, count);
	if (is(word[0], "disks")) {
		if (run->disks)
			return "the disks are listed twice";
		while (++word, --count)
			run->disk_names[run->disks++] = joined(*word, "");
		return NULL;
	}
	if (is(word[0], "policy")) {
		if (count != 2 || !(is(word[1], "stream") || is(word[1], "burst")))
			return "the policy is neither stream nor burst";
		run->policy = is(word[1], "stream") ? STREAM : BURST;
		return NULL;
	}
	if (count != 2 || !parse_number(word[1], &value))
		return "expected a name and a number";
	if (is(word[0], "full"))
		run->percent_full = value;
	else if (is(word[0], "stage"))
		run->stage_bytes = value;
	else if (is(word[0], "group"))
		run->group_bytes = value;
	else if (is(word[0], "width"))
		run->width = value;
	return NULL;
}

static const char *take_step(void *context, char **word, int count)
{
	struct energy_run *run = context;
	struct step step = {};
	double bytes;

	if (count != 4 || !parse_number(word[1], &step.began) ||
	    !parse_number(word[2], &step.ended) || !parse_number(word[3], &bytes) || bytes < 0)
		return "expected KIND BEGAN ENDED BYTES";
	if (step.ended < step.began)
		return "the step ends before it begins";

	if (is(word[0], "play")) {
		run->plays = grow(run->plays, run->nr_plays, sizeof(step));
		run->plays[run->nr_plays++] = step;
		return NULL;
	}
	if (is(word[0], "write"))
		step.bytes = bytes;
	run->steps = grow(run->steps, run->nr_steps, sizeof(step));
	run->steps[run->nr_steps++] = step;
	run->from = run->steps[0].began;
	run->to = step.ended;
	run->recorded += step.bytes;
	return NULL;
}

/* A gap would otherwise count as zero, and flatter the projection. */
static const char *what_lacks(const struct energy_run *run)
{
	static char fault[80];

	if (!run->recorded || run->to <= run->from)
		return "nothing was recorded";
	if (run->disks < 2)
		return "the facts list fewer than two disks";
	if (isnan(run->percent_full))
		return "the facts lack 'full'";
	if (run->policy == NO_POLICY)
		return isnan(logged(run)) ? NULL : "the facts lack 'policy'";

	if (run->stage_bytes <= 0 || run->group_bytes <= 0 || run->width <= 0)
		return "the facts lack 'stage', 'group' or 'width'";
	for (int i = 0; i < NR_COUNTERS; i++) {
		if (grew(run, i) >= 0)
			continue;
		snprintf(fault, sizeof(fault), "the counter %s is missing, or fell",
			 counter_names[i]);
		return fault;
	}
	return logged(run) ? NULL : "nothing was logged";
}

static bool read_part(struct energy_run *run, const char *suffix, take_line_fn take)
{
	char *path = joined(run->path, suffix);
	bool whole = read_lines(path, take, run);

	free(path);
	return whole;
}

bool read_energy_run(struct energy_run *run)
{
	const char *fault;

	run->percent_full = NAN;
	for (int i = 0; i < NR_COUNTERS; i++)
		run->before[i] = run->after[i] = NAN;
	if (!read_part(run, ".facts", take_fact) || !read_part(run, ".steps", take_step))
		return false;
	fault = what_lacks(run);
	if (fault)
		complain(run->path, fault);
	return !fault;
}

void free_energy_run(struct energy_run *run)
{
	for (int i = 0; i < run->disks; i++)
		free(run->disk_names[i]);
	free(run->spans);
	free(run->plays);
	free(run->steps);
	free(run->path);
}
