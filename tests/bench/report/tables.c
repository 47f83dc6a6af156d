// SPDX-License-Identifier: GPL-2.0
/* The report, in Markdown. */
#include "report.h"

#define MAX_COLUMNS	15

/* A row for each row of the part's figures. */
struct table {
	const char *part, *title, *row_heading;
	struct {
		const char *name, *heading;
	} columns[MAX_COLUMNS];
};

static const struct table tables[] = {
	{ "energy", "Energy run, measured", "Case", {
		{ "full", "% full" },
		{ "seconds", "Seconds" },
		{ "run_spinning", "Spinning" },
		{ "run_working", "Working" },
		{ "groups", "Groups" },
		{ "bursts", "Bursts" },
		{ "log_starts", "Log starts" },
		{ "other_starts", "Other starts" },
		{ "slow_steps", "Slow steps" },
		{ "waits", "Slow at a start" },
		{ "driver_waits", "spin_up_waits" },
		{ "slowest", "Slowest, s" },
		{ "copied", "Copied per byte" },
		{ "amplification", "Log per byte" },
		{ "burst_share", "Stage per burst" },
	} },
	{ "energy", "Energy run, projected", "Case", {
		{ "spinning", "Spinning" },
		{ "megajoules", "MJ a day" },
		{ "starts", "Starts per disk" },
		{ "starts_at_most", "At most" },
		{ "ssd_per_byte", "SSD bytes per byte" },
		{ "ssd_years", "SSD years" },
	} },
	{ "throughput", "Throughput, MB/s", "Peer", {
		{ "sequential", "Sequential" },
		{ "replay", "Replay" },
		{ "mostly-sequential", "80% sequential" },
		{ "random", "Random 64 KiB" },
	} },
	{ "wide", "All disks at once", "Peer", { { "", "MB/s" } } },
	{ "playback", "Recording and playback, MB/s", "Stream", {
		{ "alone", "Alone" },
		{ "together", "Together" },
	} },
	{ "small-writes", "Random 4 KiB writes", "Peer", { { "", "MB/s" } } },
	{ "fsync", "A 4 KiB write with fsync", "Figure", { { "", "Value" } } },
	{ "cleaning", "Random 64 KiB overwrites", "% full", { { "", "Bytes to disk per byte" } } },
	{ "amplification", "The recorder, 90% full with discards", "File system", {
		{ "full", "% full" },
		{ "disks", "Bytes to disk per byte" },
		{ "copied", "Of which copies" },
	} },
	{ "first-byte", "A 2 Mb/s recording on sleeping disks", "Case", {
		{ "head", "Head, MiB" },
		{ "first_ms", "First byte, ms" },
		{ "stalls", "Stalls" },
		{ "longest_ms", "Longest later wait, ms" },
	} },
	{ "popular", "Zipf playback", "Case", {
		{ "spinning", "Disks spinning" },
		{ "starts", "Starts" },
		{ "waits", "Waits" },
		{ "moved", "% of the data moved" },
	} },
	{ "jump", "A jump to 300 MB/s", "Width", {
		{ "before", "Before" },
		{ "next", "Next group" },
		{ "after", "Afterwards" },
		{ "rate", "MB/s taken" },
		{ "slowest", "Slowest write, ms" },
		{ "stage", "Most staged, % of the stage" },
	} },
	{ "cpu", "CPU", "Peer", { { "", "Seconds per GB" } } },
	{ "instructions", "Instructions", "Peer", { { "", "For each byte" } } },
	{ "rebuild", "Rebuild", "Peer", {
		{ "100", "Full, s" },
		{ "rate-100", "MB/s to the new disk" },
		{ "10", "10% full, s" },
	} },
	{ "capacity", "20 TiB disks", "Disks-MiB", {
		{ "create", "Create, s" },
		{ "assemble", "Assemble, s" },
		{ "recover", "Recover, s" },
		{ "mib", "RAM, MiB" },
	} },
};

static void print_table(FILE *out, const struct table *table)
{
	const char *headings[1 + MAX_COLUMNS] = { table->row_heading };
	size_t cursor = 0, count;
	const char *row = next_row(table->part, &cursor);

	if (!row)
		return;
	for (count = 0; count < MAX_COLUMNS && table->columns[count].name; count++)
		headings[1 + count] = table->columns[count].heading;
	print_heading(out, table->title, headings, 1 + count);
	for (; row; row = next_row(table->part, &cursor)) {
		fprintf(out, "| %s |", row);
		for (size_t i = 0; i < count; i++)
			print_cell(out, figure(table->part, row, table->columns[i].name));
		fputc('\n', out);
	}
	fputc('\n', out);
}

static void print_loads(FILE *out)
{
	static const char *const headings[] = { "Part", "Before", "After" };

	print_heading(out, "Host's load", headings, ARRAY_SIZE(headings));
	for (const struct figure *f = figures; f < figures + nr_figures; f++)
		if (is(f->part, "load"))
			fprintf(out, "| %s | %s | %s |\n", f->row, f->column, f->text);
	fputc('\n', out);
}

void print_report(FILE *out)
{
	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		print_table(out, &tables[i]);
	print_targets(out);
	print_loads(out);
}
