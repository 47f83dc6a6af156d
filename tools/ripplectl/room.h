/* SPDX-License-Identifier: GPL-2.0 */
/* The geometry of a running array, and the room on its disks that it does not use. */
#ifndef RIPPLECTL_ROOM_H
#define RIPPLECTL_ROOM_H

#include "array.h"
#include "plan.h"

struct room {
	struct ripple_geometry g;
	struct ripple_sizes sizes;	/* of the members that are in sync; else 0 */
	struct ripple_overhead overhead;
};

u64 capacity_bytes(const struct ripple_geometry *g);
u64 unused_bytes(const struct ripple_geometry *g, u32 disk, u64 blocks);
u64 all_unused_bytes(const struct ripple_geometry *g, const struct ripple_sizes *sizes);
const char *idle_end_text(const struct ripple_geometry *g, const struct ripple_sizes *sizes,
			  u32 overhead);

bool load_room(const struct array *a, struct room *room);
_Noreturn void die_of_older_module(const char *what);
enum ripple_misfit try_growth(struct ripple_geometry *to, const struct room *room,
			      struct ripple_text *why);
u64 growable_bytes(const struct room *room);
const char *grow_command(const struct array *a, const struct room *room, const char *how);
void add_room_advice(json_object *list, const struct array *a, const struct room *room);

#endif
