// SPDX-License-Identifier: GPL-2.0
/* plan: what further disks would bring to a running array. */
#include <stdio.h>

#include "kind.h"
#include "room.h"

static const char *command(const struct array *a, const struct room *room, const struct kind *added)
{
	const char *names = added->count == 1 ? " DISK" : text(" DISK1 ... DISK%d", (int)added->count);

	if (!added->count)
		return grow_command(a, room, "--size=max");
	return grow_command(a, room, text("--raid-devices=%u --add%s",
					  room->g.p.ssds + room->sizes.disks, added->names ?: names));
}

static void add_ssd_use(json_object *report, const char *prefix, const struct ripple_geometry *g)
{
	add_int(report, text("%sstage_bytes", prefix), (u64)g->stage_blocks * RIPPLE_BLOCK);
	add_int(report, text("%sshelf_bytes", prefix), (u64)g->shelf_chunks * ripple_chunk_bytes(g));
}

static void add_growth(json_object *report, const struct room *room)
{
	struct ripple_geometry to;
	struct ripple_text why;
	enum ripple_misfit misfit = try_growth(&to, room, &why);

	if (misfit && misfit != RIPPLE_SSD_TOO_SMALL)
		die(RC_FAILED, "%s", why.s);
	add_int(report, "format", room->g.p.format);
	add_int(report, "disks", to.p.disks);
	add_int(report, "banks", to.banks);
	add_int(report, "present_capacity_bytes", capacity_bytes(&room->g));
	add_int(report, "capacity_bytes", capacity_bytes(&to));
	add_int(report, "gain_bytes", capacity_bytes(&to) - capacity_bytes(&room->g));
	add_int(report, "unused_bytes", all_unused_bytes(&to, &room->sizes));
	add_text(report, "unused", idle_end_text(&to, &room->sizes, room->overhead.disk));
	/* The SSDs that the warning asks for leave stage and shelf as they are. */
	add_ssd_use(report, "present_", &room->g);
	add_ssd_use(report, "", misfit ? &room->g : &to);
	add_text(report, "warning", misfit ? text("Not yet: %s.", why.s) : NULL);
}

static void print_cost(json_object *report, const char *part)
{
	int64_t before = int_of(report, text("present_%s_bytes", part));
	int64_t after = int_of(report, text("%s_bytes", part));

	if (after < before)
		printf("SSDs      the larger map leaves a %s of %s, from %s\n", part, size_text(after),
		       size_text(before));
}

static void print_growth(json_object *report, const struct kind *added)
{
	printf("Array     %s, format %s%s\n", text_of(report, "array"), text_of(report, "format"),
	       added->count ? text(", with %s added", kind_text(added)) : "");
	printf("Capacity  %s, from %s: %s more\n", size_text(int_of(report, "capacity_bytes")),
	       size_text(int_of(report, "present_capacity_bytes")),
	       size_text(int_of(report, "gain_bytes")));
	if (text_of(report, "unused"))
		printf("          %s\n", text_of(report, "unused"));
	print_cost(report, "shelf");
	print_cost(report, "stage");
	if (text_of(report, "warning"))
		printf("\n%s\n", text_of(report, "warning"));
	printf("\n%s\n", text_of(report, "mdadm") ?: "Give --add SIZE to see what a further disk would bring.");
}

int plan_growth(const struct array *a, const struct kind *added, const struct kind *ssds)
{
	json_object *report;
	struct room room;
	u32 n;
	int rc;

	if (!load_room(a, &room))
		die_of_older_module("growth");
	room.sizes.disks += added->count;
	for (n = 0; n < added->count && room.sizes.disks <= RIPPLE_MAX_DISKS; n++)
		room.sizes.disk[room.g.p.disks + n] = data_blocks(added->each[n], room.overhead.disk);
	if (ssds->count)
		room.sizes.ssd = data_blocks(ssds->bytes, room.overhead.ssd);
	if (ssds->count && room.sizes.ssd < room.g.p.now.ssd_blocks)
		die(RC_USAGE, "--ssds is for larger SSDs here; the present ones have %s",
		    size_text((room.g.p.now.ssd_blocks + room.overhead.ssd) * RIPPLE_BLOCK));

	report = new_object();
	add_text(report, "array", a->dev);
	add_growth(report, &room);
	add_text(report, "mdadm", int_of(report, "gain_bytes") ? command(a, &room, added) : NULL);
	if (!text_of(report, "warning") && md_int(a, "degraded"))
		add_text(report, "warning", "Not yet: an array cannot grow while it is degraded.");
	rc = text_of(report, "warning") ? RC_ATTENTION : RC_OK;
	if (want_json) {
		print_json(report);
	} else {
		print_growth(report, added);
		json_object_put(report);
	}
	return rc;
}
