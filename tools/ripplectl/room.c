// SPDX-License-Identifier: GPL-2.0
/* Room that an array does not use, and what would free it. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "format.h"
#include "room.h"

#define BLOCK_SECTORS (RIPPLE_BLOCK / 512)

u64 capacity_bytes(const struct ripple_geometry *g)
{
	return g->chunks * ripple_chunk_bytes(g);
}

/* Of a disk with a data area of @blocks.  Less than a band is only rounding. */
u64 unused_bytes(const struct ripple_geometry *g, u32 disk, u64 blocks)
{
	u64 used = ripple_member_blocks(g, g->p.ssds + disk);

	if (used == ripple_row_at(g, g->p.k * g->p.first.disks + 1, 0))
		used = g->p.disk_blocks;
	return blocks < used + (u64)g->rows * g->p.chunk_blocks ? 0 : (blocks - used) * RIPPLE_BLOCK;
}

u64 all_unused_bytes(const struct ripple_geometry *g, const struct ripple_sizes *sizes)
{
	u64 bytes = 0;
	u32 disk;

	for (disk = 0; disk < g->p.disks; disk++)
		bytes += unused_bytes(g, disk, sizes->disk[disk]);
	return bytes;
}

static u64 largest_disk(const struct ripple_sizes *sizes)
{
	u64 largest = 0;
	u32 disk;

	for (disk = 0; disk < RIPPLE_MAX_DISKS; disk++)
		largest = max_t(u64, largest, sizes->disk[disk]);
	return largest;
}

/* The disks as large as the largest that are lacking to use its end; 0 if they would not help. */
static u32 disks_wanted(const struct ripple_geometry *g, const struct ripple_sizes *sizes)
{
	u32 reach = ripple_reach(g, largest_disk(sizes)), wanted = g->p.parity + 1, disk;

	for (disk = 0; disk < g->p.disks && wanted; disk++)
		wanted -= ripple_reach(g, sizes->disk[disk]) == reach;
	return reach > g->banks ? wanted : 0;
}

/* For a format 2 geometry that has all it can get from @sizes.  NULL if nothing is left over. */
const char *idle_end_text(const struct ripple_geometry *g, const struct ripple_sizes *sizes,
			  u32 overhead)
{
	u64 idle = all_unused_bytes(g, sizes);
	u32 wanted = disks_wanted(g, sizes);

	if (!idle)
		return NULL;
	if (g->banks >= ripple_reach(g, RIPPLE_MAX_DISK_BLOCKS))
		return text("%s is unused: this array can use no more than %s of a disk.",
			    size_text(idle), size_text(ripple_row_at(g, g->banks, 0) * RIPPLE_BLOCK));
	if (!wanted)
		return text("%s is unused: so few narrow banks would cost more than they bring.",
			    size_text(idle));
	return text("%s is unused until %s as large as the largest, %s.", size_text(idle),
		    wanted == 1 ? "another disk is" : "two more disks are",
		    size_text((largest_disk(sizes) + overhead) * RIPPLE_BLOCK));
}

/* Returns false if the module has no such file. */
static bool load_geometry(const struct array *a, struct ripple_geometry *g)
{
	const char *path = text("%s/ripple/label", a->dir);
	u64 block[RIPPLE_BLOCK / sizeof(u64)];
	FILE *file = fopen(rooted(path), "re");
	struct ripple_label label;
	int err;

	if (!file && errno == ENOENT)
		return false;
	if (!file)
		die(RC_FAILED, "cannot read %s: %s", path, strerror(errno));
	err = fread(block, sizeof(block), 1, file) ? ripple_label_decode(block, &label) : -ENODATA;
	fclose(file);
	if (err == -EPROTONOSUPPORT)
		return false;
	if (err && !exists(path))
		die(RC_NO_ARRAY, "%s has been stopped", a->dev);
	if (err || ripple_geometry_init(g, &label.p))
		die(RC_FAILED, "%s holds no valid label", path);
	return true;
}

static void note_size(struct room *room, const struct member *m)
{
	int64_t before = member_int(m, "offset"), sectors = member_int(m, "block/size") - before;
	u64 blocks = sectors > 0 ? sectors / BLOCK_SECTORS : 0;
	int disk = m->slot - room->g.p.ssds;
	u64 *size = disk < 0 ? &room->sizes.ssd : &room->sizes.disk[disk];
	u32 *overhead = disk < 0 ? &room->overhead.ssd : &room->overhead.disk;

	if (!*size || blocks < *size)
		*size = blocks;
	*overhead = max_t(u32, *overhead, ripple_div_up(before, BLOCK_SECTORS));
}

/* Returns false under a module that is older or newer, and does not give a geometry we know. */
bool load_room(const struct array *a, struct room *room)
{
	const struct member *m;

	memset(room, 0, sizeof(*room));
	if (!load_geometry(a, &room->g))
		return false;
	room->sizes.disks = room->g.p.disks;
	for (m = a->members; m < a->members + a->nr_members; m++)
		if (m->in_sync && !m->faulty && (u32)m->slot < room->g.slots)
			note_size(room, m);
	return true;
}

void die_of_older_module(const char *what)
{
	die(RC_FAILED, "the loaded module is too old for %s; %s", what,
	    "reboot, or stop the arrays and run 'modprobe -r ripple-raid'");
}

/* After an upgrade, if need be.  Where only the SSDs are too small, @to has its capacity. */
enum ripple_misfit try_growth(struct ripple_geometry *to, const struct room *room,
			      struct ripple_text *why)
{
	struct ripple_geometry g = room->g;

	g.p.format = 2;
	ripple_plan_growth(to, &g, &room->sizes, room->overhead, why);
	return ripple_geometry_grow(to, &g, &room->sizes);
}

/* What the members that are there would add. */
u64 growable_bytes(const struct room *room)
{
	struct ripple_geometry to;
	struct ripple_text why;

	return try_growth(&to, room, &why) ? 0 : capacity_bytes(&to) - capacity_bytes(&room->g);
}

const char *grow_command(const struct array *a, const struct room *room, const char *how)
{
	return text("%smdadm --grow %s %s",
		    room->g.p.format < 2 ? text("ripplectl upgrade %s && ", a->dev) : "", a->dev, how);
}

static const char *plan_command(const struct array *a, const struct room *room, u32 count)
{
	u64 blocks = largest_disk(&room->sizes) + room->overhead.disk;
	char *unit = text("%s", ripple_size_text(blocks).s), *number = strsep(&unit, " ");

	return count ? text("ripplectl plan %s --add %ux%s%s", a->dev, count, number, unit) : NULL;
}

static void advise(json_object *list, const char *what, const char *fix)
{
	json_object *row = add_object(list, NULL);

	add_text(row, "text", what);
	add_text(row, "fix", fix);
}

void add_room_advice(json_object *list, const struct array *a, const struct room *room)
{
	struct ripple_geometry to;
	struct ripple_text why;
	enum ripple_misfit misfit = try_growth(&to, room, &why);
	const char *gain, *idle;

	/* Advice on sizes needs all of them, and growth a whole array. */
	if (md_int(a, "degraded") || !all_unused_bytes(&room->g, &room->sizes))
		return;
	if (misfit && misfit != RIPPLE_SSD_TOO_SMALL) {
		advise(list, text("The disks have unused room, but %s.", why.s), NULL);
		return;
	}
	gain = text("These disks could hold %s more",
		    size_text(capacity_bytes(&to) - capacity_bytes(&room->g)));
	if (misfit)
		advise(list, text("%s, but %s.", gain, why.s), NULL);
	else if (to.chunks > room->g.chunks)
		advise(list, text("%s%s.", gain, room->g.p.format < 2 ? " in format 2" : ""),
		       grow_command(a, room, "--size=max"));
	idle = idle_end_text(&to, &room->sizes, room->overhead.disk);
	if (idle)
		advise(list, idle, plan_command(a, room, disks_wanted(&to, &room->sizes)));
}
