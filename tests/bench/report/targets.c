// SPDX-License-Identifier: GPL-2.0
/* What the project aims for, and a verdict on each aim. */
#include <fnmatch.h>
#include <math.h>

#include "report.h"

enum relation { AT_LEAST, AT_MOST, UNDER };

/*
 * The highest figure in the rows that match a pattern, as in bash, divided by
 * another of the same part if @over names its row.
 */
struct target {
	const char *what;
	enum relation relation;
	double bound;
	const char *part, *rows, *column;
	const char *over, *over_column;
	int least_rows;		/* fewer are not a measurement */
};

#define STREAMS	"@(xfs|ext4)-@(discard|fstrim)-stream"
#define BURSTS	"@(xfs|ext4)-@(discard|fstrim)-burst"

static const struct target targets[] = {
	{ "stream: mean disks spinning", AT_MOST, 3.5,
	  "energy", STREAMS, "spinning", .least_rows = 4 },
	{ "stream: MJ a day", AT_MOST, 2.75,
	  "energy", STREAMS, "megajoules", .least_rows = 4 },
	{ "stream: starts per disk and day", AT_MOST, 2,
	  "energy", STREAMS, "starts", .least_rows = 4 },
	{ "stream: writes that waited", AT_MOST, 0,
	  "energy", STREAMS, "waits", .least_rows = 4 },
	{ "burst: mean disks spinning", AT_MOST, 0.5,
	  "energy", BURSTS, "spinning", .least_rows = 4 },
	{ "burst: MJ a day", AT_MOST, 1,
	  "energy", BURSTS, "megajoules", .least_rows = 4 },
	{ "burst: starts per disk and day", AT_MOST, 12,
	  "energy", BURSTS, "starts", .least_rows = 4 },
	{ "burst: writes that waited", AT_MOST, 0,
	  "energy", BURSTS, "waits", .least_rows = 4 },

	{ "sequential / RAID0's sequential", AT_LEAST, 0.9,
	  "throughput", "dual", "sequential", "raid0-3", "sequential" },
	{ "mostly-sequential / RAID0's sequential", AT_LEAST, 0.9,
	  "throughput", "dual", "mostly-sequential", "raid0-3", "sequential" },
	{ "random / RAID0's sequential", AT_LEAST, 0.9,
	  "throughput", "dual", "random", "raid0-3", "sequential" },
	{ "replay / RAID0's sequential", AT_LEAST, 0.9,
	  "throughput", "dual", "replay", "raid0-3", "sequential" },
	{ "width=12 / RAID0", AT_LEAST, 0.85,
	  "wide", "ripple", "", "raid0", "" },
	{ "random 4 KiB / RAID5", AT_LEAST, 2,
	  "small-writes", "dual", "", "raid5-4", "" },
	{ "fsync: hard-disk commands", AT_MOST, 0,
	  "fsync", "disk_commands", "" },
	{ "fsync: SSD round trips", AT_MOST, 2,
	  "fsync", "ssd_commands", "" },
	{ "bytes per byte recorded", AT_MOST, 1.05,
	  "amplification", "*", "disks", .least_rows = 2 },
	{ "bytes per byte overwritten, half full", AT_MOST, 1.5,
	  "cleaning", "50", "" },
	{ "slowest write, s", UNDER, 1,
	  "latency", "slowest", "" },
	{ "recording beside playback / alone", AT_LEAST, 0.9,
	  "playback", "record", "together", "record", "alone" },
	{ "playback beside recording / alone", AT_LEAST, 0.9,
	  "playback", "play", "together", "play", "alone" },
	{ "CPU / RAID5 on 4 disks", UNDER, 1,
	  "cpu", "dual", "", "raid5-4", "" },
	{ "CPU / RAID5 on 13 disks", UNDER, 1,
	  "cpu", "dual", "", "raid5-13", "" },
	{ "instructions / RAID5 on 4 disks", UNDER, 1,
	  "instructions", "dual", "", "raid5-4", "" },
	{ "instructions / RAID5 on 13 disks", UNDER, 1,
	  "instructions", "dual", "", "raid5-13", "" },
	{ "rebuild rate / RAID5", AT_LEAST, 0.9,
	  "rebuild", "ripple", "rate-100", "raid5", "rate-100" },
	{ "rebuild time, 10% full / full", AT_MOST, 0.15,
	  "rebuild", "ripple", "10", "ripple", "100" },
	{ "20 TiB disks: create, s", AT_MOST, 10,
	  "capacity", "*", "create", .least_rows = 3 },
	{ "20 TiB disks: assemble, s", AT_MOST, 10,
	  "capacity", "*", "assemble", .least_rows = 3 },
	{ "20 TiB disks: recover, s", AT_MOST, 10,
	  "capacity", "*", "recover", .least_rows = 3 },
	{ "20 TiB disks: RAM, MiB", AT_MOST, 256,
	  "capacity", "*", "mib", .least_rows = 3 },

	{ "pinned: first byte, ms", AT_MOST, 50,
	  "first-byte", "pinned*", "first_ms", .least_rows = 3 },
	{ "pinned: stalls", AT_MOST, 0,
	  "first-byte", "pinned*", "stalls", .least_rows = 3 },
	{ "spinning, concentrated / not", AT_MOST, 0.7,
	  "popular", "concentrated", "spinning", "neither", "spinning" },
	{ "concentration: % of the data moved", UNDER, 20,
	  "popular", "concentrated", "moved" },
	{ "waits, concentrated / not", AT_MOST, 1,
	  "popular", "concentrated", "waits", "neither", "waits" },
	{ "width=auto: mean disks spinning", AT_MOST, 1.5,
	  "energy", "xfs-auto-stream", "spinning" },
	{ "jump: width of the next group", AT_LEAST, 3,
	  "jump", "auto", "next" },
	{ "jump: MB/s taken of 300", AT_LEAST, 294,
	  "jump", "auto", "rate" },
	{ "jump: width afterwards", AT_MOST, 1,
	  "jump", "auto", "after" },
};

static double measured(const struct target *target)
{
	double highest = NAN, divisor;
	size_t cursor = 0;
	const char *row;
	int rows = 0;

	while ((row = next_row(target->part, &cursor))) {
		double value = figure(target->part, row, target->column);

		if (fnmatch(target->rows, row, FNM_EXTMATCH))
			continue;
		if (isnan(value))
			return NAN;
		highest = fmax(highest, value);
		rows++;
	}
	if (rows < target->least_rows)
		return NAN;
	divisor = target->over ? figure(target->part, target->over, target->over_column) : 1;
	return divisor ? highest / divisor : NAN;
}

static bool met(const struct target *target, double value)
{
	if (target->relation == AT_LEAST)
		return value >= target->bound;
	return target->relation == AT_MOST ? value <= target->bound : value < target->bound;
}

void print_targets(FILE *out)
{
	static const char *const headings[] = { "What", "Target", "Figure", "Verdict" };
	static const char *const relations[] = {
		[AT_LEAST] = "at least", [AT_MOST] = "at most", [UNDER] = "under",
	};

	print_heading(out, "Targets", headings, ARRAY_SIZE(headings));
	for (const struct target *t = targets; t < targets + ARRAY_SIZE(targets); t++) {
		double value = measured(t);

		fprintf(out, "| %s | %s %g |", t->what, relations[t->relation], t->bound);
		print_cell(out, value);
		fprintf(out, " %s |\n",
			isnan(value) ? "not measured" : met(t, value) ? "met" : "MISSED");
	}
	fputc('\n', out);
}
