/* SPDX-License-Identifier: GPL-2.0 */
/* One case of the energy part.  Documentation/performance.md gives the method. */
#ifndef BENCH_ENERGY_H
#define BENCH_ENERGY_H

#include "report.h"

enum policy { NO_POLICY, STREAM, BURST };

enum counter {
	SSD_BYTES, DISK_BYTES, DISK_READ_BYTES,
	LOG_NEW_BYTES, LOG_COPY_BYTES, LOG_OVERHEAD_BYTES, SPIN_UP_WAITS,
	NR_COUNTERS
};

/* Where spans overlap, the later state is the true one. */
enum disk_state { STANDBY, IDLE, STARTING, WRITING, READING, NR_STATES };

/* Something that the recorder did. */
struct step {
	double began, ended;
	double bytes;		/* recorded */
	bool waited;		/* for a disk to start */
};

/* In seconds since the first step. */
struct span {
	int disk;
	enum disk_state state;
	double from, to;
};

struct energy_run {
	char *path;		/* of its files, less the suffix */
	const char *name;

	/* From NAME.facts.  An array other than Ripple has no policy. */
	char *disk_names[MAX_DISKS];
	int disks;
	enum policy policy;
	double percent_full, stage_bytes, group_bytes, width;
	double before[NR_COUNTERS], after[NR_COUNTERS];

	/* From NAME.steps.  Only the time from the first step to the last counts. */
	struct step *steps, *plays;
	size_t nr_steps, nr_plays;
	double from, to, recorded;

	/* From NAME.trace.  Times are summed over the disks. */
	double spun, worked;
	double burst_share;	/* of the stage */
	int log_starts, other_starts, bursts, waits;
	struct span *spans;
	size_t nr_spans;
};

static inline void energy_figure(const struct energy_run *run, const char *name, double value)
{
	add_figure("energy", run->name, name, value);
}

static inline double grew(const struct energy_run *run, enum counter counter)
{
	return run->after[counter] - run->before[counter];
}

static inline double logged(const struct energy_run *run)
{
	return grew(run, LOG_NEW_BYTES) + grew(run, LOG_COPY_BYTES) + grew(run, LOG_OVERHEAD_BYTES);
}

extern const char *const state_names[NR_STATES];

bool read_energy_run(struct energy_run *run);
void free_energy_run(struct energy_run *run);
bool follow_trace(struct energy_run *run);
void project_day(const struct energy_run *run);

#endif
