// SPDX-License-Identifier: GPL-2.0
/* ripplectl salvage: new SSDs for an array that has lost all of its own. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "salvage.h"

#define DOUBTS_SHOWN	20

static const char help[] =
	"usage: ripplectl salvage --ssd NEW [--ssd NEW] [OPTION...] DISK...\n"
	"Rebuild the map of a stopped array onto new SSDs, from its hard disks alone.\n"
	"What was still staged is lost.  It is safe to interrupt and to run again.\n"
	"\n"
	"  -s, --ssd NEW      a device to make into an SSD of the array; it is erased\n"
	"  -n, --dry-run      read the disks and report, but write nothing\n"
	"  -f, --force        erase NEW even if it holds a file system or a member\n"
	"      --allow-stale  go on although a disk or a summary is missing, so that\n"
	"                     some chunks may return to an older version\n"
	"  -j, --json         report in JSON\n"
	"  -h, --help         show this help\n";

enum { OPTION_ALLOW_STALE = 256 };

struct request {
	char *ssd[RIPPLE_MAX_SSDS];
	u32 nr_ssds;
	bool dry_run;
	bool force;
	bool allow_stale;
};

void doubt(struct salvage *s, const char *fmt, ...)
{
	char message[512];
	va_list args;

	if (s->doubts++ >= DOUBTS_SHOWN)
		return;
	va_start(args, fmt);
	vsnprintf(message, sizeof(message), fmt, args);
	va_end(args);
	complain("%s", message);
}

static void parse_request(int argc, char **argv, struct request *r)
{
	static const struct option options[] = {
		{ "ssd", required_argument, NULL, 's' },
		{ "dry-run", no_argument, NULL, 'n' },
		{ "force", no_argument, NULL, 'f' },
		{ "allow-stale", no_argument, NULL, OPTION_ALLOW_STALE },
		OPTION_JSON, OPTION_HELP, {}
	};
	int c;

	while ((c = next_option(argc, argv, options, help)) != -1) {
		if (c == 's' && r->nr_ssds == RIPPLE_MAX_SSDS)
			die(RC_USAGE, "an array has at most two SSDs");
		if (c == 's')
			r->ssd[r->nr_ssds++] = optarg;
		r->dry_run |= c == 'n';
		r->force |= c == 'f';
		r->allow_stale |= c == OPTION_ALLOW_STALE;
	}
	if (!r->nr_ssds && !r->dry_run)
		die(RC_USAGE, "name a new SSD with --ssd");
	if (optind == argc)
		die(RC_USAGE, "name the array's hard disks");
}

static void admit_disks(struct salvage *s)
{
	const struct stopped *a = &s->array;
	const struct member *m;

	for (m = a->given; m < a->given + a->nr_given; m++) {
		const char *flaw = m->flaw ?: super_conflict(a, m);

		if (m->has_stray_label)
			die(RC_FAILED, "%s " RESTORE_ADVICE, m->path);
		if (flaw)
			die(RC_FAILED, "%s cannot be used (%s); leave it out", m->path, flaw);
		if (m->label.slot < a->g.p.ssds)
			die(RC_FAILED, "%s is a current SSD of this array: %s", m->path,
			    "try mdadm --assemble first, or name only the hard disks");
	}
}

static void count_members(struct salvage *s)
{
	const struct ripple_geometry *g = &s->array.g;
	u32 missing = g->p.disks - s->array.nr_given, slot;

	if (s->nr_ssds > g->p.ssds)
		die(RC_FAILED, "this array has one SSD; give --ssd once");
	if (missing > g->p.parity)
		die(RC_FAILED, "%u of the %u hard disks are missing, and parity covers %u",
		    missing, g->p.disks, g->p.parity);
	if (s->nr_ssds && missing + g->p.ssds - s->nr_ssds > g->p.parity)
		die(RC_FAILED, "with a hard disk missing the array needs both SSDs; give --ssd twice");
	for (slot = g->p.ssds; slot < g->slots; slot++)
		if (!s->array.slot[slot])
			doubt(s, "the disk of slot %u is missing, %s", slot,
			      "and its part of the shadow bank had its parity on the SSDs");
}

static void build_ssds(struct salvage *s)
{
	u32 i;

	for (i = 0; i < s->nr_ssds; i++)
		clear_ssd(s, &s->ssd[i]);
	s->store = store_create(s);
	rebuild_map(s);
	rebuild_iparity(s);
	s->state.epoch = max_t(u64, s->highest_epoch + 1, counter_base(&s->array));
	if (s->state.summarized < ripple_position(&s->array.g, &s->state.at))
		s->state.staged_since = time(NULL);
	write_checkpoints(s, store_finish(s->store));
	write_labels(s);
	write_superblocks(s);
}

static json_object *make_report(const struct salvage *s, bool dry_run)
{
	const struct ripple_frontier *at = &s->state.at;
	u64 chunk = ripple_chunk_bytes(&s->array.g);
	json_object *report = new_object();

	add_bool(report, "dry_run", dry_run);
	add_int(report, "shadow_bank", at->bank);
	add_int(report, "group_first", at->first);
	add_int(report, "group_width", at->width);
	add_int(report, "frontier_row", at->row);
	add_int(report, "dropped_bytes", s->dropped_rows * at->width * chunk);
	add_int(report, "undescribed_bytes", s->unknown_chunks * chunk);
	add_bool(report, "may_be_stale", s->doubts);
	if (!dry_run) {
		add_int(report, "mapped_bytes", s->mapped_chunks * chunk);
		add_int(report, "lost_bytes", s->lost_chunks * chunk);
		add_int(report, "unprotected_rows", s->unprotected_rows);
		add_bool(report, "no_room", s->no_room);
	}
	return report;
}

static void print_amount(json_object *report, const char *key, const char *what)
{
	if (int_of(report, key))
		printf("%s %s.\n", size_text(int_of(report, key)), what);
}

static void show_report(const struct salvage *s, const struct request *r)
{
	json_object *report = make_report(s, r->dry_run);
	u32 slot;

	if (want_json) {
		print_json(report);
		return;
	}
	printf("The log ends in bank %u, in the group at band %u, before row %u.\n",
	       s->state.at.bank, s->state.at.first, s->state.at.row);
	print_amount(report, "dropped_bytes", "after that are not whole on the disks, and are dropped");
	print_amount(report, "undescribed_bytes", "of the log have no summary, and are left out");
	print_amount(report, "mapped_bytes", "of data are mapped");
	print_amount(report, "lost_bytes", "are lost, and give I/O errors until overwritten");
	json_object_put(report);
	if (r->dry_run) {
		printf("Nothing was written.  Salvage %s.\n",
		       s->doubts ? "needs --allow-stale" : "can go ahead");
		return;
	}
	if (s->unprotected_rows)
		printf("%llu row%s parity: once the array runs, write repair to its sync_action.\n",
		       s->unprotected_rows, s->unprotected_rows == 1 ? " lacks" : "s lack");
	if (s->no_room)
		puts("No bank can be cleaned, so writes will turn the array read-only: copy the data off.");
	fputs("Start the array, then check its file system:\n  mdadm --assemble --run /dev/md0",
	      stdout);
	for (slot = 0; slot < s->array.g.slots; slot++)
		if (slot < s->nr_ssds || s->array.slot[slot])
			printf(" %s", slot < s->nr_ssds ? r->ssd[slot] : s->array.slot[slot]->path);
	putchar('\n');
}

int cmd_salvage(int argc, char **argv)
{
	static struct salvage s;
	struct request r = {};

	parse_request(argc, argv, &r);
	catch_interrupts();
	stopped_open(&s.array, argv + optind, argc - optind, !r.dry_run);
	admit_disks(&s);
	for (; s.nr_ssds < r.nr_ssds; s.nr_ssds++) {
		member_open(&s.ssd[s.nr_ssds], r.ssd[s.nr_ssds], !r.dry_run);
		admit_ssd(&s, &s.ssd[s.nr_ssds], r.force);
	}
	count_members(&s);

	stopped_default_lineups(&s.array);
	row_init(&s.row, &s.array);
	date_banks(&s);
	find_frontier(&s);
	survey_log(&s);
	if (s.doubts > DOUBTS_SHOWN)
		complain("and %llu more like these", s.doubts - DOUBTS_SHOWN);
	if (s.doubts && !r.allow_stale && !r.dry_run)
		die(RC_FAILED, "nothing was written: %s; give --allow-stale to accept that",
		    "some chunks might return to an older version");

	if (!r.dry_run)
		build_ssds(&s);
	show_report(&s, &r);
	return s.doubts || s.lost_chunks || s.spoiled_chunks || s.unprotected_rows || s.no_room ?
	       RC_ATTENTION : RC_OK;
}
