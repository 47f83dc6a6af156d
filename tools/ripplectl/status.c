// SPDX-License-Identifier: GPL-2.0
/* status: gather an array's state. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "room.h"
#include "status.h"

#define WATCH_SECONDS 2

static const char help[] =
	"usage: ripplectl status [/dev/mdX] [--watch[=TIME]] [--json]\n\n"
	"Show health, space, the stage, the banks and the members of one array or of all.\n"
	"The exit status is 1 if something needs attention.\n\n"
	"  -w, --watch[=TIME]  repeat until interrupted, by default every 2s\n"
	"  -j, --json          print JSON; with --watch, one report a line\n";

static void copy_ints(json_object *to, const struct array *a, const char * const *files)
{
	for (; *files; files++)
		add_int(to, *files, ripple_int(a, *files));
}

static void add_layout(json_object *layout, const struct array *a)
{
	add_int(layout, "disks", a->slots - a->ssds);
	copy_ints(layout, a, (const char *[]){ "ssds", "parity", "k", "reserve", "banks", "rows",
					       NULL });
	add_text(layout, "pipeline", ripple_text(a, "pipeline"));
	add_int(layout, "chunk_bytes", md_int(a, "chunk_size"));
	add_int(layout, "format", ripple_int(a, "format_version"));
	/* An older module has neither of these, nor the choice. */
	add_text(layout, "parity_disk", md_text(a, "ripple/parity_disk") ?: "rotating");
	add_int(layout, "block_bytes", md_int(a, "ripple/block_size") ?: RIPPLE_BLOCK);
}

static void add_sync(json_object *status, const struct array *a)
{
	const char *action = md_text(a, "sync_action");
	unsigned long long done, total;
	json_object *sync;

	if (!action || same(action, "idle") ||
	    sscanf(md_text(a, "sync_completed") ?: "", "%llu / %llu", &done, &total) != 2 || !total) {
		add_text(status, "sync", NULL);
		return;
	}
	sync = add_object(status, "sync");
	add_text(sync, "action", action);
	add_real(sync, "percent", 100.0 * done / total);
	add_int(sync, "bytes_per_second", md_int(a, "sync_speed") * 1024);
}

/* As the driver lists them.  One that does not has only format 1, where a formula gives them. */
static const char *read_lineup(const struct array *a)
{
	const char *slots = md_text(a, "ripple/shadow_slots");
	struct ripple_geometry g = {
		.p = { .ssds = a->ssds, .disks = a->slots - a->ssds, .parity = ripple_int(a, "parity") }
	};
	u32 bank = ripple_int(a, "shadow_bank"), n;

	if (slots || g.p.parity > RIPPLE_MAX_PARITY || g.p.disks > RIPPLE_MAX_DISKS)
		return slots ?: "";
	g.p.first.disks = g.p.disks;
	for (slots = "", n = 0; n < ripple_bank_bands(&g, bank); n++)
		slots = text("%s %u", slots, ripple_band_slot(&g, bank, n));
	for (n = 0; n < g.p.parity; n++)
		slots = text("%s %u", slots, ripple_parity_slot(&g, bank, n));
	return slots;
}

static void add_shadow_slots(json_object *list, const struct array *a)
{
	char *rest = text("%s", read_lineup(a));
	const char *word;

	while ((word = strtok_r(NULL, " ", &rest)))
		add_int(list, NULL, atoi(word));
}

/* What the band that @slot has in the shadow bank is doing; NULL if it has none. */
static const char *shadow_band(json_object *status, int slot)
{
	json_object *log = json_object_object_get(status, "log");
	json_object *slots = json_object_object_get(log, "shadow_slots");
	int64_t count = json_object_array_length(slots), first = int_of(log, "group_first"), band;

	for (band = 0; band < count; band++) {
		if (json_object_get_int(json_object_array_get_idx(slots, band)) != slot)
			continue;
		if (band >= count - int_of(json_object_object_get(status, "layout"), "parity"))
			return "parity";
		if (band < first)
			return "written";
		return band < first + int_of(log, "group_width") ? "writing" : "ahead";
	}
	return NULL;
}

static const char *member_state(const struct member *m)
{
	if (m->faulty)
		return "faulty";
	if (m->slot == NO_SLOT)
		return "spare";
	return m->in_sync ? "in sync" : "rebuilding";
}

static const char *slot_role(const struct array *a, int slot)
{
	if (slot == NO_SLOT)
		return NULL;
	return slot < a->ssds ? "ssd" : "disk";
}

static void add_present(json_object *status, const struct array *a, const struct member *m)
{
	json_object *row = add_member(json_object_object_get(status, "members"), m);

	add_text(row, "role", slot_role(a, m->slot));
	add_text(row, "state", member_state(m));
	add_text(row, "power", member_power(m));
	add_text(row, "shadow_band", shadow_band(status, m->slot));
	if (!member_text(m, "ripple/role"))
		return;
	add_int(row, "read_errors", member_int(m, "ripple/read_errors"));
	add_int(row, "checksum_errors", member_int(m, "ripple/checksum_errors"));
	add_int(row, "healed", member_int(m, "ripple/healed"));
}

static void add_missing(json_object *status, const struct array *a, int slot)
{
	json_object *row = add_object(json_object_object_get(status, "members"), NULL);

	add_int(row, "slot", slot);
	add_text(row, "device", NULL);
	add_text(row, "role", slot_role(a, slot));
	add_text(row, "state", "missing");
	add_text(row, "power", NULL);
	add_text(row, "shadow_band", shadow_band(status, slot));
}

static void add_members(json_object *status, const struct array *a)
{
	const struct member *m = a->members, *end = m + a->nr_members;
	int slot;

	add_list(status, "members");
	for (slot = 0; slot < a->slots; slot++) {
		if (m == end || m->slot != slot)
			add_missing(status, a, slot);
		for (; m < end && m->slot == slot; m++)
			add_present(status, a, m);
	}
	for (; m < end; m++)
		add_present(status, a, m);
}

/* Unused room is no problem: it leaves the exit status alone. */
static void add_room(json_object *status, const struct array *a)
{
	json_object *space = json_object_object_get(status, "space"), *advice = add_list(status, "room");
	json_object *members = json_object_object_get(status, "members");
	struct room room;
	size_t i;

	if (!load_room(a, &room)) {
		add_text(space, "unused_bytes", NULL);
		add_text(space, "growable_bytes", NULL);
		return;
	}
	add_int(space, "unused_bytes", all_unused_bytes(&room.g, &room.sizes));
	add_int(space, "growable_bytes", growable_bytes(&room));
	add_room_advice(advice, a, &room);
	for (i = 0; i < json_object_array_length(members); i++) {
		json_object *row = json_object_array_get_idx(members, i);
		u32 disk = int_of(row, "slot") - room.g.p.ssds;

		if (same(text_of(row, "state"), "in sync") && disk < room.g.p.disks)
			add_int(row, "unused_bytes", unused_bytes(&room.g, disk, room.sizes.disk[disk]));
	}
}

/* Returns whether the array needs attention. */
static bool add_status(json_object *list, const struct array *a)
{
	json_object *status = add_object(list, NULL), *part;

	add_text(status, "array", a->dev);
	add_text(status, "health", array_health(a));
	add_bool(status, "read_only", same(md_text(a, "array_state"), "readonly"));
	add_layout(add_object(status, "layout"), a);

	part = add_object(status, "space");
	add_int(part, "size_bytes", array_bytes(a));
	copy_ints(part, a, (const char *[]){ "mapped_bytes", "free_banks", NULL });
	add_text(part, "bank_fill", ripple_text(a, "bank_fill"));

	part = add_object(status, "stage");
	copy_ints(part, a, (const char *[]){ "stage_bytes", "staged_bytes", "cached_bytes", NULL });
	add_int(part, "age_seconds", ripple_int(a, "staged_age"));
	add_int(part, "max_age_seconds", ripple_int(a, "stage_max_age"));

	part = add_object(status, "shelf");
	copy_ints(part, a, (const char *[]){ "shelf_bytes", "pin_count", "pinned_bytes", "hot_bytes",
					     NULL });

	part = add_object(status, "log");
	add_text(part, "write_policy", ripple_text(a, "write_policy"));
	copy_ints(part, a, (const char *[]){ "shadow_bank", "source_bank", "group_first",
					     "group_width", "frontier_row", NULL });
	add_shadow_slots(add_list(part, "shadow_slots"), a);

	add_sync(status, a);
	add_members(status, a);
	add_room(status, a);
	part = add_list(status, "problems");
	add_problems(part, a);
	return json_object_array_length(part);
}

static int report(const char *name, bool watching)
{
	struct array *arrays = load_arrays(name), *a;
	json_object *all, *list;
	int rc = RC_OK;
	size_t i;

	if (!arrays)
		die_of_no_array();
	all = new_object();
	list = add_list(all, "arrays");
	for (a = arrays; a; a = a->next)
		if (add_status(list, a))
			rc = RC_ATTENTION;
	free_arrays(arrays);

	if (want_json && !watching) {
		print_json(all);
		return rc;
	}
	if (want_json)
		puts(json_object_to_json_string_ext(all, JSON_C_TO_STRING_NOSLASHESCAPE));
	else if (watching && isatty(STDOUT_FILENO))
		fputs("\033[H\033[J", stdout);
	for (i = 0; !want_json && i < json_object_array_length(list); i++) {
		print_status(json_object_array_get_idx(list, i));
		if (watching || i + 1 < json_object_array_length(list))
			putchar('\n');
	}
	json_object_put(all);
	return rc;
}

int cmd_status(int argc, char **argv)
{
	static const struct option options[] = {
		{ "watch", optional_argument, NULL, 'w' }, OPTION_JSON, OPTION_HELP, {}
	};
	uint64_t period = 0;
	const char *name;
	int rc;

	while (next_option(argc, argv, options, help) != -1) {
		period = WATCH_SECONDS;
		if (optarg && (!parse_time(optarg, &period) || !period))
			die(RC_USAGE, "--watch takes a time of a second or more, not '%s'", optarg);
	}
	name = take_array_name(argc, argv);
	no_more_operands(argc, argv);
	if (!period)
		return report(name, false);

	catch_interrupts();
	do {
		rc = report(name, true);
		if (fflush(stdout))
			break;
		forget_texts();
		pause_for(period);
	} while (!interrupted);
	return rc;
}
