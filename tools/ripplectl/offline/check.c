// SPDX-License-Identifier: GPL-2.0
/* ripplectl check: reads all that is in use on a stopped array, and writes nothing. */
#include <stdarg.h>
#include <stdio.h>

#include "check.h"

#define FAULTS_IN_JSON	10000

static const char help[] =
	"usage: ripplectl check [OPTION...] MEMBER...\n"
	"Check a stopped array: labels, journal, map, stage, summaries, data and parity.\n"
	"Members are block devices or image files.  Nothing is written.\n"
	"Exits with 1 if there is a fault; a missing member is none.\n"
	"\n"
	"  -m, --metadata  check only what is on the SSDs, and the labels\n"
	"  -j, --json      report in JSON\n"
	"  -h, --help      show this help\n";

static void fault_at(struct check *c, const struct member *m, u64 offset, const char *structure,
		     const char *problem)
{
	json_object *fault;

	if (!want_json)
		printf("%s: %s at %llu: %s\n", m->path, structure, offset, problem);
	if (c->nr_faults++ >= FAULTS_IN_JSON)
		return;
	fault = add_object(c->faults, NULL);
	add_text(fault, "member", m->path);
	add_int(fault, "offset_bytes", offset);
	add_text(fault, "structure", structure);
	add_text(fault, "problem", problem);
}

void fault(struct check *c, const struct member *m, u64 block, const char *structure,
	   const char *fmt, ...)
{
	char problem[256];
	va_list args;

	va_start(args, fmt);
	vsnprintf(problem, sizeof(problem), fmt, args);
	va_end(args);
	fault_at(c, m, member_offset(m, block), structure, problem);
}

static void note(struct check *c, const char *message)
{
	if (!want_json)
		puts(message);
	add_text(c->notes, NULL, message);
}

const char *decode_error_text(int error)
{
	switch (error) {
	case -EIO:
		return "cannot be read";
	case -ENODATA:
		return "missing";
	case -EBADMSG:
		return "wrong checksum";
	default:
		return "impossible contents";
	}
}

static void check_member(struct check *c, const struct member *m)
{
	int copy;

	if (m->super_flaw) {
		fault_at(c, m, SUPER_AT, "superblock", m->super_flaw);
		if (m->has_stray_label)
			note(c, text("Member %s " RESTORE_ADVICE ".", m->path));
		return;
	}
	for (copy = 0; copy < 2; copy++)
		if (m->label_error[copy])
			fault(c, m, RIPPLE_LABEL_AT(copy), "label", "%s",
			      decode_error_text(m->label_error[copy]));
	if (m->label_copy < 0)
		return;
	if (super_conflict(&c->array, m))
		fault_at(c, m, SUPER_AT, "superblock", super_conflict(&c->array, m));
	if (m->rebuilding)
		note(c, text("%s is partly rebuilt, and is not checked.", m->path));
	else if (m->flaw)
		fault(c, m, RIPPLE_LABEL_AT(m->label_copy), "label", "%s", m->flaw);
}

/* Returns how many slots have no current member. */
static u32 check_members(struct check *c)
{
	const struct stopped *a = &c->array;
	u32 missing = 0, i;

	for (i = 0; i < a->nr_given; i++)
		check_member(c, &a->given[i]);
	for (i = 0; i < a->g.slots; i++) {
		if (a->slot[i] && i < a->g.p.ssds && !c->ssd)
			c->ssd = a->slot[i];
		if (a->slot[i])
			continue;
		note(c, text("Slot %u (%s) has no current member.", i,
			     i < a->g.p.ssds ? "an SSD" : "a hard disk"));
		missing++;
	}
	return missing;
}

static bool may_be_restored(const struct stopped *a)
{
	for_each_given(m, a)
		if (m->has_stray_label)
			return true;
	return false;
}

/* Returns false if the faults left nothing to go on with. */
static bool check_contents(struct check *c, bool metadata_only)
{
	if (!c->ssd && may_be_restored(&c->array)) {
		note(c, "No SSD has a superblock, so the map is not checked.");
		return false;
	}
	if (!c->ssd || !check_checkpoints(c)) {
		note(c, "No SSD has a checkpoint, so there is no map.  See ripplectl salvage.");
		return false;
	}
	check_journal(c);
	check_table(c);
	if (c->table_lost)
		note(c, "Part of the table has no good copy.  See ripplectl salvage.");
	if (!metadata_only)
		check_log(c);
	return true;
}

static void show_report(struct check *c, json_object *report, u32 missing, bool complete)
{
	u64 chunk = ripple_chunk_bytes(&c->array.g);

	add_bool(report, "complete", complete);
	add_int(report, "fault_count", c->nr_faults);
	add_int(report, "missing_members", missing);
	add_int(report, "journal_records", c->nr_records);
	add_int(report, "rows_checked", c->nr_rows);
	add_int(report, "map_pages_checked", c->nr_map_pages);
	add_int(report, "mapped_bytes", c->mapped_chunks * chunk);
	add_int(report, "lost_bytes", c->lost_chunks * chunk);
	add_int(report, "staged_bytes", c->staged_blocks * RIPPLE_BLOCK);
	if (want_json) {
		print_json(report);
		return;
	}
	if (complete)
		printf("%s mapped, %s staged; checked %llu journal records and %llu rows.\n",
		       size_text(c->mapped_chunks * chunk),
		       size_text(c->staged_blocks * RIPPLE_BLOCK), c->nr_records, c->nr_rows);
	if (c->nr_faults)
		printf("%llu fault%s.\n", c->nr_faults, c->nr_faults == 1 ? "" : "s");
	else if (complete)
		puts("No faults.");
	json_object_put(report);
}

int cmd_check(int argc, char **argv)
{
	static const struct option options[] = {
		{ "metadata", no_argument, NULL, 'm' },
		OPTION_JSON, OPTION_HELP, {}
	};
	bool metadata_only = false, complete;
	json_object *report = new_object();
	static struct check c;
	u32 missing;

	while (next_option(argc, argv, options, help) != -1)
		metadata_only = true;
	if (optind == argc)
		die(RC_USAGE, "name the array's members");
	catch_interrupts();
	stopped_open(&c.array, argv + optind, argc - optind, false);
	c.faults = add_list(report, "faults");
	c.notes = add_list(report, "notes");

	missing = check_members(&c);
	complete = check_contents(&c, metadata_only);
	if (missing > c.array.g.p.parity)
		note(&c, "More members are missing than parity covers.");
	if (c.lost_chunks)
		note(&c, text("%llu chunks are recorded as lost, and give I/O errors.",
			      c.lost_chunks));
	show_report(&c, report, missing, complete);
	return c.nr_faults || !complete || missing > c.array.g.p.parity ? RC_ATTENTION : RC_OK;
}
