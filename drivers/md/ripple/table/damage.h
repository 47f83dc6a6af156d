/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What rebuilds and scrubs could not read, and the holes that this leaves in the
 * array.  It outlasts a walk that is interrupted.  All is under the array's lock.
 */
#ifndef _RIPPLE_DAMAGE_H
#define _RIPPLE_DAMAGE_H

#define RIPPLE_MAX_HOLES	2048

/* From @first up to, but without, @end. */
struct ripple_range {
	u64 first, end;
};

/* Blocks of the array, in order.  A list that overflows joins neighbours. */
struct ripple_holes {
	u32 count;
	struct ripple_range hole[RIPPLE_MAX_HOLES];
};

struct ripple_damage {
	unsigned long *rows;		/* damaged beyond their parity, 2^shift to a bit */
	u32 shift;
	struct ripple_range chunks;	/* of the map, that may lie in those rows */
	struct ripple_range leaves;	/* of the table, that lack something on every SSD */
	sector_t resume;		/* a walk that forgets all this must start by here */

	struct ripple_holes *found;	/* by the attempt under way */
	struct ripple_holes *listed;	/* by the last one */
	struct ripple_holes *accepted;	/* as lost, by the administrator */
	bool holds;			/* a rebuild waits because of them */
	bool retry;			/* without further delay */

	u32 rescues;			/* moves under way */
	bool presses;			/* the walk is waiting for the log */
	bool cancelled;			/* a rescue was, and may have to be redone */
	bool blocked;			/* room for more would cost a chunk */
};

/* damage.c */
int ripple_damage_init(struct ripple *r);
void ripple_damage_exit(struct ripple *r);
void ripple_damage_forget(struct ripple *r);
void ripple_damage_rows(struct ripple *r, u32 bank, u32 first, u32 last);
void ripple_damage_leaves(struct ripple *r, u64 first, u64 end);
bool ripple_place_is_damaged(struct ripple *r, u64 place);
bool ripple_hole_note(struct ripple *r, u64 first, u64 blocks);
u64 ripple_hole_sectors(struct ripple *r);
size_t ripple_holes_list(struct ripple *r, char *buf, loff_t at, size_t count);
int ripple_holes_accept(struct ripple *r, u64 sectors);

static inline bool ripple_range_empty(struct ripple_range range)
{
	return range.first >= range.end;
}

#endif
