/* SPDX-License-Identifier: GPL-2.0 */
/* This layer's part of struct ripple.  Its functions are in table.h. */
#ifndef _RIPPLE_TABLE_TYPES_H
#define _RIPPLE_TABLE_TYPES_H

/*
 * The table as it stands now: the last checkpoint's tree, read through a
 * bounded cache, under the changes made since.  Those are held in one overlay
 * for each half of the journal, so a change never waits for a page, and replay
 * writes nothing.
 */

struct ripple_change {
	u64 index;
	u64 value;
	u32 crc;
	u32 next;		/* in the hash chain, plus 1 */
};

/* Changes in journal order, hashed by index, the newest first. */
struct ripple_overlay {
	struct ripple_change *change;
	u32 *bucket;
	unsigned long *spans;	/* which parts of the table it touches */
	u32 count;
	u32 recorded;		/* these are in records, and must not be altered */
};

struct ripple_page {
	struct hlist_node hash;
	struct list_head lru;
	u64 block;
	struct ripple_entry pointer;
	struct ripple_disk_page *data;
};

struct ripple_table {
	struct ripple_overlay overlay[2];
	u32 half;		/* the overlay that takes changes */
	bool frozen;		/* the other one awaits its checkpoint */
	u32 capacity;
	u32 hash_bits;
	u32 nr_spans;

	struct ripple_entry root;
	u32 levels;		/* below it; after growth, fewer than the geometry's */
	struct rw_semaphore reuse;	/* held to read or heal a page */
	struct ripple_page *pages;
	struct hlist_head *page_hash;
	struct list_head lru;
	u32 nr_pages;
	struct ripple_page *last_leaf;
	u64 last_leaf_nr;
};

#define RIPPLE_EMPTY		((struct ripple_entry){})
#define RIPPLE_VALUE(v)		((struct ripple_entry){ .value = (v) })

/* Making the table durable: commits, checkpoints and replay. */

struct ripple_commit {
	struct mutex lock;		/* see ripple.h; guards down to ->record */
	u64 seq;			/* of the next record */
	u32 chain;
	u32 offset;			/* where it goes in the current half */
	struct ripple_disk_record *record;

	bool state_changed;
	bool want_checkpoint;
	bool busy;
	u64 asked, done;		/* tickets */
	struct bio_list bios;		/* flushes that only await a commit */
	u64 position;			/* the log is durable up to here */
	int last;			/* when the last one began */
};

struct ripple_checkpointer {
	struct mutex lock;		/* see ripple.h; guards all here */
	struct ripple_checkpoint last;
	struct ripple_checkpoint next;	/* set when an overlay is frozen */
	bool due;			/* under r->lock: its records are durable */
	struct ripple_change *changes;
	struct ripple_disk_page *pages;
	struct ripple_outcome *outcomes;
	void *block;
};

/* The map, and what follows from it: live counts, and zeroing yet to be logged. */

/* What ripple_remap() may add to the table. */
#define RIPPLE_MAP_CHANGES	5

/* And what ripple_bank_open() may. */
#define RIPPLE_BANK_CHANGES	(1 + RIPPLE_MAX_DISKS)

struct ripple_bank {
	u64 seq;		/* as in the table */
	u64 live;
	u64 zeroed;		/* chunks, since the last zero maps were begun */
	bool in_doubt;		/* some of its rows may lack their parity */
	bool walked;		/* from its first row, since it fell into doubt */
	bool scarred;		/* a row was found beyond its parity, and may have stayed so */
	bool recorded;		/* its lineup is in the table */
	u32 band_live[RIPPLE_MAX_DISKS];
};

struct ripple_region {
	u64 epoch;		/* as in the table */
	u32 chunks;		/* in the index */
	bool zeroed_again;	/* since its zero map was last begun */
};

struct ripple_map {
	struct ripple_bank *bank;
	struct ripple_region *region;
	u64 live;
	u32 dirty_regions;
	u32 owed_regions;	/* those that hold up the source's reuse */
	int zeroed_at;		/* of the oldest zeroing not yet logged, or earlier */
	int unsummarized_at;	/* likewise, of the oldest row without a summary */
	bool bank_emptied;	/* or all else that the choice of a source depends on has changed */
};

static inline u32 ripple_region_of(u64 chunk)
{
	return div_u64(chunk, RIPPLE_REGION_CHUNKS);
}

/*
 * What rebuilds and scrubs could not read, and the holes that this leaves in the
 * array.  It outlasts a walk that is interrupted.  All is under the array's lock.
 */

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
	sector_t reached;		/* by the last walk */
	bool scrub;			/* that was one */
	bool from_start;		/* it and those that it went on with left no gap */

	struct ripple_holes *found;	/* by the attempt under way */
	struct ripple_holes *listed;	/* by the last one */
	struct ripple_holes *accepted;	/* as lost, by the administrator */
	bool holds;			/* a rebuild waits because of them */
	bool on_ssds;			/* some of them are */
	bool only_ssds;			/* the walk ended for the sake of a missing SSD */
	bool retry;			/* without further delay */

	u32 rescues;			/* moves under way */
	bool presses;			/* the walk is waiting for the log */
	bool padding;			/* and that is to go on, with nothing if need be */
	bool cancelled;			/* a rescue was, and may have to be redone */
	bool blocked;			/* room for more would cost a chunk */
};

static inline bool ripple_range_empty(struct ripple_range range)
{
	return range.first >= range.end;
}

#endif
