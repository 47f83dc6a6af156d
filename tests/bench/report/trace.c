// SPDX-License-Identifier: GPL-2.0
/* Counts what the disks did in an energy run, from its trace of SCSI commands. */
#include <math.h>
#include <stdlib.h>

#include "energy.h"

/* On the run's shortened clock. */
#define START_SECONDS	1.0
#define IDLE_SECONDS	1.0
#define BURST_GAP	3.0
#define SLOW_STEP	(START_SECONDS / 2)

/* The driver drains at this share of the stage. */
#define HIGH_WATER	(11.0 / 16)

/* The trace has no completions, so a command is drawn this long. */
#define WORK_SECONDS	0.05
#define PLAY_SECONDS	0.2

const char *const state_names[NR_STATES] = {
	[STANDBY] = "standby",
	[IDLE] = "idle",
	[STARTING] = "starting",
	[WRITING] = "writing",
	[READING] = "reading",
};

/* A time of 0 is "not yet", or before the trace, which begins while all disks spin. */
struct disk {
	int number;
	bool stopped, starting, wrote;
	double started, ready;
	double first, last;	/* transfers, playback aside */
	double played;
};

struct trace {
	struct energy_run *run;
	struct disk disks[MAX_DISKS];
	double last_write;
};

static bool within(const struct energy_run *run, double time)
{
	return time >= run->from && time <= run->to;
}

static double clip(const struct energy_run *run, double time)
{
	return fmin(fmax(time, run->from), run->to);
}

static bool playing(const struct energy_run *run, double time)
{
	for (size_t i = 0; i < run->nr_plays; i++)
		if (time >= run->plays[i].began && time <= run->plays[i].ended)
			return true;
	return false;
}

static void add_span(struct energy_run *run, const struct disk *disk, enum disk_state state,
		     double from, double to)
{
	from = clip(run, from) - run->from;
	to = clip(run, to) - run->from;
	if (to <= from)
		return;
	run->spans = grow(run->spans, run->nr_spans, sizeof(*run->spans));
	run->spans[run->nr_spans++] = (struct span) { disk->number, state, from, to };
}

static void end_work(struct energy_run *run, struct disk *disk)
{
	if (!disk->first)
		return;
	run->worked += clip(run, disk->last) - clip(run, disk->first);
	add_span(run, disk, disk->wrote ? WRITING : READING, disk->first,
		 disk->last + WORK_SECONDS);
	disk->first = 0;
	disk->wrote = false;
}

static void stop(struct energy_run *run, struct disk *disk, double time)
{
	/* Starts for playback alone are not counted: the projection has its own. */
	if (within(run, disk->started)) {
		bool unused = !disk->first && !disk->played;

		/* One that is still unused at the end was started ahead of the log. */
		if (disk->wrote || (unused && time > run->to))
			run->log_starts++;
		else if (disk->first || unused)
			run->other_starts++;
	}
	run->spun += clip(run, time) - clip(run, disk->started);
	add_span(run, disk, IDLE, disk->started, time);
	add_span(run, disk, STARTING, disk->started, disk->ready);
	end_work(run, disk);
	if (disk->played)
		add_span(run, disk, READING, disk->played, disk->played + PLAY_SECONDS);
	disk->played = 0;
	disk->stopped = true;
}

/* Steps that were under way for much of a start, and ended only after it, have waited. */
static void become_ready(struct energy_run *run, struct disk *disk, double time)
{
	disk->starting = false;
	disk->ready = time;
	for (struct step *step = run->steps; step < run->steps + run->nr_steps; step++) {
		if (step->began < time - SLOW_STEP && step->ended >= time && !step->waited) {
			step->waited = true;
			run->waits++;
		}
	}
}

/*
 * The share of the stage that fills between two bursts is the largest seen, since
 * at full size only one in thirty is brought forward by age.
 */
static void count_burst(struct energy_run *run, double last_write, double time)
{
	double gathered = 0;

	run->bursts++;
	for (struct step *step = run->steps; step < run->steps + run->nr_steps; step++)
		if (step->ended > last_write && step->ended <= time - START_SECONDS)
			gathered += step->bytes / run->stage_bytes;
	run->burst_share = fmax(run->burst_share, fmin(gathered, HIGH_WATER));
}

static void transfer(struct energy_run *run, struct disk *disk, double time)
{
	/* A stream's disk that rests for the idle timeout would, at full size, rest for hours. */
	if (run->policy == STREAM && disk->first && time - disk->last > IDLE_SECONDS) {
		if (within(run, time)) {
			run->log_starts += disk->wrote;
			run->other_starts += !disk->wrote;
		}
		end_work(run, disk);
	}
	if (!disk->first)
		disk->first = time;
	disk->last = time;
}

static void write_to(struct trace *trace, struct disk *disk, double time)
{
	struct energy_run *run = trace->run;

	transfer(run, disk, time);
	if (run->policy == BURST && time - trace->last_write >= BURST_GAP && within(run, time))
		count_burst(run, trace->last_write, time);
	trace->last_write = time;
	disk->wrote = true;
	run->waits += disk->stopped || disk->starting;
}

static const char *take_command(void *context, char **word, int count)
{
	struct trace *trace = context;
	struct energy_run *run = trace->run;
	struct disk *disk = NULL;
	double time;

	if (count < 3 || !parse_number(word[0], &time) || time <= 0)
		return "expected TIME DISK COMMAND";
	for (int i = 0; i < run->disks; i++)
		if (is(word[1], run->disk_names[i]))
			disk = &trace->disks[i];
	if (!disk)
		return "the facts do not list this disk";

	if (is(word[2], "WRITE")) {
		write_to(trace, disk, time);
	} else if (is(word[2], "READ")) {
		if (playing(run, time))
			disk->played = time;
		else
			transfer(run, disk, time);
	} else if (is(word[2], "STOP") && !disk->stopped) {
		stop(run, disk, time);
	} else if (is(word[2], "START") && disk->stopped) {
		disk->stopped = false;
		disk->starting = true;
		disk->started = disk->ready = time;
	} else if (is(word[2], "VERIFY") && disk->starting) {
		become_ready(run, disk, time);
	}
	return NULL;
}

static void add_figures(const struct energy_run *run)
{
	double seconds = run->to - run->from, slowest = 0;
	int slow_steps = 0;

	for (const struct step *step = run->steps; step < run->steps + run->nr_steps; step++) {
		slow_steps += step->ended - step->began > SLOW_STEP;
		slowest = fmax(slowest, step->ended - step->began);
	}
	energy_figure(run, "full", run->percent_full);
	energy_figure(run, "seconds", seconds);
	energy_figure(run, "run_spinning", run->spun / seconds);
	energy_figure(run, "run_working", run->worked / seconds);
	energy_figure(run, "log_starts", run->log_starts);
	energy_figure(run, "other_starts", run->other_starts);
	energy_figure(run, "waits", run->waits);
	energy_figure(run, "slow_steps", slow_steps);
	energy_figure(run, "slowest", slowest);
}

static void write_spans(const struct energy_run *run)
{
	char *path = joined(run->path, ".spans");
	FILE *out = create_file(path);

	for (const struct span *span = run->spans; span < run->spans + run->nr_spans; span++)
		fprintf(out, "%d %s %g %g\n", span->disk, state_names[span->state], span->from,
			span->to);
	close_file(out, path);
	free(path);
}

/* Adds the measured figures, and writes each disk's states to NAME.spans. */
bool follow_trace(struct energy_run *run)
{
	char *path = joined(run->path, ".trace");
	struct trace trace = { .run = run };
	bool whole;

	for (int i = 0; i < run->disks; i++)
		trace.disks[i].number = i;
	whole = read_lines(path, take_command, &trace);
	free(path);
	if (!whole)
		return false;
	if (!trace.last_write) {
		complain(run->path, "no disk was written");
		return false;
	}
	for (int i = 0; i < run->disks; i++)
		if (!trace.disks[i].stopped)
			stop(run, &trace.disks[i], run->to + 1);
	add_figures(run);
	write_spans(run);
	return true;
}
