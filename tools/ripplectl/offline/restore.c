// SPDX-License-Identifier: GPL-2.0
/* ripplectl restore: md's superblocks, written again from the labels. */
#include <stdio.h>

#include "find-label.h"
#include "restore.h"

static const char help[] =
	"usage: ripplectl restore [OPTION...] MEMBER...\n"
	"Write md's superblocks again where they were overwritten, from Ripple's labels.\n"
	"Name all members of the stopped array, in any order.  Nothing else is written.\n"
	"Exits with 1 if one is left out, because it is stale or has no label.\n"
	"\n"
	"  -n, --dry-run           report, but write nothing\n"
	"  -f, --force             restore a member that has been put to another use\n"
	"      --data-offset SIZE  where the labels begin, if it cannot be told\n"
	"  -j, --json              report in JSON\n"
	"  -h, --help              show this help\n";

enum { OPTION_DATA_OFFSET = 256 };

struct restore {
	struct stopped array;
	u64 data_offset;
	bool dry_run;
	bool force;
	enum restore_scope scope;
	const struct member *holder[RIPPLE_MAX_SLOTS];
	u32 written;
	u32 left_out;
};

/* A bare number counts KiB, as it does for mdadm. */
static u64 parse_offset(const char *s)
{
	uint64_t bytes;

	if (!parse_size(s[strspn(s, "0123456789")] ? s : text("%sK", s), &bytes) ||
	    bytes % RIPPLE_BLOCK || bytes < RIPPLE_LEAST_OFFSET || bytes >> 41)
		die(RC_USAGE, "--data-offset must be a multiple of 4K, from 8K to under 2T");
	return bytes;
}

static void parse_request(int argc, char **argv, struct restore *r)
{
	static const struct option options[] = {
		{ "dry-run", no_argument, NULL, 'n' },
		{ "force", no_argument, NULL, 'f' },
		{ "data-offset", required_argument, NULL, OPTION_DATA_OFFSET },
		OPTION_JSON, OPTION_HELP, {}
	};
	int c;

	while ((c = next_option(argc, argv, options, help)) != -1) {
		r->dry_run |= c == 'n';
		r->force |= c == 'f';
		if (c == OPTION_DATA_OFFSET)
			r->data_offset = parse_offset(optarg);
	}
	if (optind == argc)
		die(RC_USAGE, "name the array's members");
}

static void refuse_if_foreign(const struct stopped *a, const struct member *m)
{
	const u8 *uuid = NULL;

	if (m->label_copy >= 0 && !same_array(&m->label, &a->newest))
		uuid = m->label.uuid;
	else if (!m->super_flaw && memcmp(m->super->set_uuid, a->newest.uuid, sizeof(m->label.uuid)))
		uuid = m->super->set_uuid;
	if (uuid)
		die(RC_FAILED, "%s belongs to another array, %s; name the members of one array only",
		    m->path, uuid_text(uuid));
}

/* Where a member that was a partition begins, if the table is all that it lost. */
static u64 lost_partition(const struct member *m)
{
	u8 block[RIPPLE_BLOCK] __attribute((aligned(8)));
	const struct mdp_superblock_1 *super = (void *)block;
	u64 start = m->data_offset - RIPPLE_USUAL_OFFSET;

	if (m->data_offset <= RIPPLE_USUAL_OFFSET ||
	    !member_read_bytes(m, start + SUPER_AT, sizeof(block), block) || super_flaw(super) ||
	    memcmp(super->set_uuid, m->label.uuid, sizeof(super->set_uuid)))
		return 0;
	return start;
}

/* Labels outlast most new uses of a device, and the array would then overwrite them. */
static void refuse_if_reused(const struct member *m)
{
	u64 start = lost_partition(m);
	const char *tenant;

	if (start)
		die(RC_FAILED, "the member is not %s but its partition at %lluK: %s", m->path,
		    start >> 10, "name that, after making it again if it is gone");
	tenant = find_tenant(m);
	if (tenant)
		die(RC_FAILED, "%s holds %s; give --force if that is of no value, %s", m->path,
		    tenant, "and run ripplectl check afterwards");
}

static void admit_members(struct restore *r)
{
	for_each_given(m, &r->array)
		refuse_if_foreign(&r->array, m);
	for_each_given(m, &r->array) {
		if (!is_seated(m))
			continue;
		if (r->holder[m->label.slot])
			die(RC_FAILED, "%s and %s both claim slot %u; leave one out",
			    r->holder[m->label.slot]->path, m->path, m->label.slot);
		r->holder[m->label.slot] = m;
		if (m->super_flaw && !r->force)
			refuse_if_reused(m);
	}
}

/* A few members cannot know that they are stale, nor what the others' superblocks say. */
static void require_most_disks(const struct restore *r)
{
	const struct ripple_geometry *g = &r->array.g;
	u32 missing = 0, slot;

	for (slot = g->p.ssds; slot < g->slots; slot++)
		missing += !r->holder[slot];
	if (missing > g->p.parity)
		die(RC_FAILED, "%u of the %u hard disks are missing, and parity covers %u; %s",
		    missing, g->p.disks, g->p.parity, "name all members, the undamaged ones too");
}

static bool is_written(const struct restore *r, const struct member *m)
{
	return is_seated(m) && (m->super_flaw || r->scope != RESTORE_LOST);
}

/* Those that survive are overwritten last: they may have the only copy of the array's name. */
static void write_superblocks(const struct restore *r, bool lost)
{
	for_each_given(m, &r->array) {
		if (!is_written(r, m) || !!m->super_flaw != lost)
			continue;
		member_write_bytes(m, SUPER_AT, RIPPLE_BLOCK, m->super);
		member_flush(m);
	}
}

static const char *action_text(const struct restore *r, const struct member *m)
{
	if (is_written(r, m))
		return m->super_flaw ? "restore" : "rewrite";
	return is_seated(m) || !m->super_flaw ? "keep" : "leave out";
}

static const char *standing_text(const struct member *m)
{
	if (m->label_copy < 0)
		return "no label";
	return m->flaw ?: "current";
}

static void report_member(struct restore *r, json_object *row, const struct member *m)
{
	add_text(row, "member", m->path);
	if (m->label_copy >= 0) {
		add_int(row, "slot", m->label.slot);
		add_int(row, "data_offset_bytes", m->data_offset);
	}
	add_text(row, "standing", standing_text(m));
	add_text(row, "action", action_text(r, m));
	add_text(row, "partition_table", is_seated(m) ? find_partition_table(m) : NULL);
	r->written += is_written(r, m);
	r->left_out += !is_seated(m) && m->super_flaw;
}

static json_object *make_report(struct restore *r)
{
	json_object *report = new_object(), *list;
	u32 slot;

	add_bool(report, "dry_run", r->dry_run);
	add_text(report, "uuid", uuid_text(r->array.newest.uuid));
	list = add_list(report, "members");
	for_each_given(m, &r->array)
		report_member(r, add_object(list, NULL), m);
	list = add_list(report, "absent_slots");
	for (slot = 0; slot < r->array.g.slots; slot++)
		if (r->array.newest.roster[slot].id && !r->holder[slot])
			add_int(list, NULL, slot);
	add_int(report, "superblock_count", r->written);
	add_bool(report, "name_lost", r->scope == RESTORE_FROM_LABELS);
	return report;
}

static void advise_wiping(json_object *members)
{
	bool first = true;
	size_t i;

	for (i = 0; i < json_object_array_length(members); i++) {
		json_object *row = json_object_array_get_idx(members, i);
		const char *type = text_of(row, "partition_table");

		if (!type)
			continue;
		if (first)
			puts("A partition table is left, from which firmware or a tool may overwrite the\n"
			     "superblock again.  Erase just its signatures (sgdisk --zap erases too much):");
		first = false;
		printf("  wipefs --all --types %s %s\n",
		       strcmp(type, "gpt") && strcmp(type, "PMBR") ? type : "gpt,PMBR",
		       text_of(row, "member"));
	}
}

static void advise_starting(const struct restore *r)
{
	const struct ripple_geometry *g = &r->array.g;
	bool whole = true, ssd = false;
	u32 slot;

	for (slot = 0; slot < g->slots; slot++) {
		whole &= !!r->array.slot[slot];
		ssd |= slot < g->p.ssds && r->array.slot[slot];
	}
	if (!ssd) {
		puts("No current SSD was named.  If all are lost, go on with ripplectl salvage.");
		return;
	}
	printf("Start the array:\n  mdadm --assemble%s /dev/md0", whole ? "" : " --run");
	for (slot = 0; slot < g->slots; slot++)
		if (r->holder[slot])
			printf(" %s", r->holder[slot]->path);
	for_each_given(m, &r->array)
		if (!m->super_flaw && m->label_copy < 0)
			printf(" %s", m->path);
	putchar('\n');
}

static void show_report(const struct restore *r, json_object *report)
{
	static const struct column columns[] = {
		{ "MEMBER", "member", CELL_TEXT },
		{ "SLOT", "slot", CELL_COUNT },
		{ "OFFSET", "data_offset_bytes", CELL_SIZE },
		{ "SUPERBLOCK", "action", CELL_TEXT },
		{ "STANDING", "standing", CELL_TEXT },
		{}
	};
	size_t absent = json_object_array_length(json_object_object_get(report, "absent_slots"));
	json_object *members = json_object_object_get(report, "members");

	print_table(members, columns);
	printf("Array %s: %u superblock%s %s.\n", text_of(report, "uuid"), r->written,
	       r->written == 1 ? "" : "s", r->dry_run ? "would be written" : "written");
	if (absent)
		printf("%zu of its members %s not named; if any still exists, run this again with all.\n",
		       absent, absent == 1 ? "was" : "were");
	if (r->scope == RESTORE_FROM_LABELS)
		puts("Its name is lost.  If mdadm.conf has one, assemble once with --update=name --name=NAME.");
	if (r->left_out)
		puts("What is left out can join the running array with mdadm --add, and is then rebuilt.");
	if (r->dry_run)
		return;
	advise_wiping(members);
	if (r->written && (r->scope != RESTORE_LOST || absent <= r->array.g.p.parity))
		advise_starting(r);
}

int cmd_restore(int argc, char **argv)
{
	static struct restore r;
	json_object *report;

	parse_request(argc, argv, &r);
	catch_interrupts();
	stopped_open_members(&r.array, argv + optind, argc - optind, !r.dry_run);
	find_lost_labels(&r.array, r.data_offset);
	stopped_judge(&r.array);
	admit_members(&r);
	r.scope = plan_superblocks(&r.array);
	if (r.scope != RESTORE_LOST)
		require_most_disks(&r);

	if (!r.dry_run) {
		write_superblocks(&r, true);
		write_superblocks(&r, false);
	}
	report = make_report(&r);
	if (want_json) {
		print_json(report);
	} else {
		show_report(&r, report);
		json_object_put(report);
	}
	return r.left_out ? RC_ATTENTION : RC_OK;
}
