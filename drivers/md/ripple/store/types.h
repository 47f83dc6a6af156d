/* SPDX-License-Identifier: GPL-2.0 */
/* This layer's part of struct ripple.  Its functions are in store.h. */
#ifndef _RIPPLE_STORE_TYPES_H
#define _RIPPLE_STORE_TYPES_H

#include <linux/rbtree.h>

/*
 * The slots of the stage or the shelf.  One that the table has named is reused
 * only once the commit that freed it is durable and no read uses it.
 */

struct ripple_slots {
	u64 section;			/* the table's index of the first */
	u32 total;
	u32 first, end;			/* only these may be taken */
	unsigned long *taken;
	u32 hand;
	u32 strays;			/* others that are still taken */
	u32 free;			/* those that can be taken now */
	u32 freeing;			/* and those that await a commit */
};

/*
 * The index of chunks that are anywhere but in the log alone, and the stage.
 * A block's newest version is the first of: the open buffer, the flying buffer,
 * the stage, the map.  With block=512 that version may lack some sectors.  Those
 * are always the map's, since a part of a block takes in the layer that it covers.
 */

/* A part of a block is dirty data, and has its missing sectors in place of the flags. */
#define RIPPLE_B_WHOLE		BIT(31)
#define RIPPLE_B_ZERO		BIT(30)
#define RIPPLE_B_CLEAN		BIT(29)
#define RIPPLE_B_MISSING_SHIFT	23
#define RIPPLE_B_SLOT		(BIT(RIPPLE_B_MISSING_SHIFT) - 1)

/* Where the stage holds one block. */
struct ripple_block {
	u32 slot;		/* and the flags above; 0 if there is none */
	u32 crc;
};

struct ripple_chunk {
	struct hlist_node hash;
	struct list_head age;		/* in stage.dirty or stage.clean */
	struct list_head whole;		/* in stage.whole */
	u64 nr;
	struct ripple_buffer *open;	/* takes writes */
	struct ripple_buffer *flying;	/* on its way to the stage or the log */
	struct ripple_move *move;
	u64 seq;			/* stage.seq when it turned dirty */
	int dirty_at;
	u16 staged, dirty, zero, parts;	/* blocks */
	u8 laps;			/* of the cache, since it was last used */
	bool keep:1;			/* worth caching once it is logged */
	bool parked:1;			/* it cannot be merged: a part is lost */
	struct ripple_block block[];
};

struct ripple_index {
	void *chunks;			/* set aside, so that a write never allocates */
	size_t size;			/* of one */
	u32 total, for_stage, touched;
	struct hlist_head free;
	struct hlist_head *hash;
	u32 hash_bits;
};

struct ripple_stage {
	struct rw_semaphore reuse;	/* held to read slots; they are freed after a write lock */
	struct rw_semaphore joining;	/* held from a write to its entry in the table */
	struct ripple_slots slots;
	u32 max_chunks;

	struct list_head dirty;		/* oldest first, without the parked */
	struct list_head whole;		/* those that need no merge and are not kept */
	struct list_head clean;		/* the read cache, least recently used first */
	u32 chunks, dirty_chunks, parked_chunks;
	u32 blocks, dirty_blocks;
	u64 seq;
	bool full;			/* a write is waiting for room */
	bool stalled;			/* and that must come from a disk that is not ready */
};

static inline bool ripple_block_is(struct ripple_block b, u32 flag)
{
	return (b.slot & RIPPLE_B_WHOLE) && (b.slot & flag);
}

static inline bool ripple_block_dirty(struct ripple_block b)
{
	return b.slot && !ripple_block_is(b, RIPPLE_B_CLEAN);
}

static inline bool ripple_block_has_data(struct ripple_block b)
{
	return b.slot && !ripple_block_is(b, RIPPLE_B_ZERO);
}

static inline u8 ripple_block_missing(struct ripple_block b)
{
	return b.slot & RIPPLE_B_WHOLE ? 0 : b.slot >> RIPPLE_B_MISSING_SHIFT;
}

/* The slot of the whole dirty block @slot, if it lacks the sectors in @missing. */
static inline u32 ripple_slot_lacking(u32 slot, u8 missing)
{
	return missing ? (slot & RIPPLE_B_SLOT) | (u32)missing << RIPPLE_B_MISSING_SHIFT : slot;
}

static inline bool ripple_block_same(struct ripple_block a, struct ripple_block b)
{
	return a.slot == b.slot && a.crc == b.crc;
}

/* Writes, from the bio to the stage or the log's door. */

/* Part or all of a chunk, acknowledged but only in RAM. */
struct ripple_buffer {
	struct list_head age;		/* in writes.busy or writes.free */
	struct list_head queue;		/* in writes.whole, or the stager's batch */
	struct ripple_chunk *chunk;
	void *data;
	struct ripple_block *block;	/* where it is being staged */
	u64 seq;
	unsigned long born;
	bool keep;
	bool to_log;
	DECLARE_BITMAP(valid, RIPPLE_MAX_CHUNK);
	DECLARE_BITMAP(zero, RIPPLE_MAX_CHUNK);
	u8 missing[RIPPLE_MAX_CHUNK];	/* the sectors that each valid block lacks */
};

static inline bool ripple_buffer_has(const struct ripple_buffer *b, u32 i)
{
	return b && test_bit(i, b->valid);
}

/* Flushes that wait for the buffers up to @seq to leave RAM. */
struct ripple_flushes {
	struct bio_list bios;
	u64 seq;
};

struct ripple_writes {
	u32 total;
	struct list_head free;
	struct list_head busy;		/* oldest first */
	struct list_head whole;		/* open, and fit for the log */
	u32 nr_whole;
	u64 seq;
	u64 flush_seq;			/* buffers up to here must leave now */
	struct ripple_flushes first, later;
	struct bio_list discards;
	struct bio_list parts;		/* writes that begin or end within a block */
	void *scratch;			/* a block, for the discarder to write those */
};

/* Whole rows: parity arithmetic, and getting a chunk back from the rest. */

/* One chunk of a row. */
struct ripple_cell {
	void *data;
	u32 slot;
	u32 crc;
	u64 block;
	struct ripple_outcome outcome;
};

/*
 * The data bands come first, and P and Q follow the most that a bank can have.
 * Masks have a bit for each.
 */
struct ripple_row {
	struct list_head list;
	u32 bank, row;
	u64 seq;
	bool shadow;		/* its parity is in the table */
	bool lifted;		/* from the band, unchecked, so its crc proves less */
	u32 cells;		/* as allocated */
	u32 bands;		/* of its bank */
	u32 covered;		/* data bands under this row's parity */
	u64 present;		/* cells that exist, and have a place */
	u64 known;		/* cells whose crc is given */
	u64 bad;
	struct ripple_entry iparity[RIPPLE_MAX_PARITY];
	void *scratch[2];
	struct ripple_cell cell[];
};

struct ripple_rows {
	spinlock_t lock;	/* ->free */
	wait_queue_head_t wait;	/* for that */
	struct list_head free;
	atomic_t readers;	/* the log leaves its group only when there is none */
	bool switching;		/* nobody is to take a hold */
	atomic_t solving;
};

/* How often data is read.  None of it is stored. */

struct ripple_heat {
	struct mutex lock;		/* all here that changes */
	unsigned long *chosen;		/* the granules that ripple_heat_choose() found warm */
	u32 *granule;			/* sixteenths of blocks read from disks, decayed */
	u32 granules;
	u32 shift;			/* a granule is 2^shift chunks */
	u16 *ghost;			/* how often chunks were read lately */
	u32 ghosts;
	int cooled_at;
	u32 coolings;
};

/* Getting a chunk's contents, for a user or for a move. */

enum ripple_layers {
	RIPPLE_FROM_LOG,	/* only what the map gives */
	RIPPLE_FROM_STAGE,	/* with the stage over it */
	RIPPLE_FROM_BUFFERS,	/* with the buffers over that */
};

struct ripple_fetch {
	struct ripple *r;
	void *data;			/* the whole chunk, of which part is wanted */
	struct ripple_block *block;	/* the blocks taken from the stage */
	void *scratch;			/* a block, with block=512 */

	u64 nr;
	u32 first, count;
	u8 lead, trail;			/* sectors at the ends of those that are not wanted */
	enum ripple_layers layers;
	struct spindown_cause cause;
	/* If set, called with the lock held, at the instant whose contents are taken. */
	void (*taking)(struct ripple_fetch *f);
	/* Called from a worker.  -ENODATA means that the map could not be read. */
	void (*done)(struct ripple_fetch *f, int err);

	struct ripple_entry entry;	/* of the map, if it was needed */
	DECLARE_BITMAP(from_log, RIPPLE_MAX_CHUNK);
	DECLARE_BITMAP(mixed, RIPPLE_MAX_CHUNK);	/* from the log, under a newer part */
	struct ripple_entry read;	/* what was read into ->data */
	u32 copy;			/* the shelf's slot, if it was read from there */
	int read_error;
	bool skip_cache, skip_shelf;
	struct ripple_outcome outcome;
	struct ripple_io io;
	struct work_struct work;
};

static inline bool ripple_fetch_uses_map(const struct ripple_fetch *f)
{
	return !bitmap_empty(f->from_log, RIPPLE_MAX_CHUNK) ||
	       !bitmap_empty(f->mixed, RIPPLE_MAX_CHUNK);
}

/*
 * The shelf holds copies of whole chunks on every SSD, so that reading them
 * wakes no disk: the heads of pinned files, and what is read again and again.
 * A copy is always of the version that the map gives, and is never the only one.
 */

#define RIPPLE_NO_COPY		(~0U)
#define RIPPLE_MAX_EXTENTS	256

enum ripple_copy_state {
	RIPPLE_COPY_NONE,
	RIPPLE_COPY_HOT,
	RIPPLE_COPY_PINNED,
	RIPPLE_COPY_BAD,		/* on every SSD; it is about to be dropped */
	RIPPLE_NR_COPY_STATES
};

struct ripple_copy {
	u64 nr;
	u32 next;			/* in the hash chain, plus 1 */
	u8 state;
	u8 heat;
};

struct ripple_shelf {
	struct ripple_copy *copy;	/* by slot */
	u32 *bucket;
	u32 hash_bits;
	struct ripple_slots slots;
	u32 count[RIPPLE_NR_COPY_STATES];
	u32 writing;			/* slots that are taken for hot copies */
	u32 hand;			/* of eviction */
	bool sweep;			/* some copies are cold or bad */
};

/* Blocks of the array that follow one another in a file. */
struct ripple_extent {
	struct rb_node node;
	u64 first, last, subtree_last;
	u64 offset;			/* in the file, holes aside */
	struct ripple_pin *pin;
};

/* Sizes are in blocks. */
struct ripple_pin {
	struct list_head age;		/* in pins.all */
	struct list_head work;		/* in pins.filling or pins.waiting */
	u64 serial;
	u64 tag;			/* the user's */
	u64 blocks;
	u32 head;
	u32 cost;			/* chunks that the head touches */
	u32 entry;			/* its first in the table */
	u32 filled;			/* the head has been gone through up to here */
	bool lacking;			/* and a part was passed over */
	bool may_wake;
	u32 extents;
	struct ripple_extent extent[];
};

struct ripple_pins {
	struct rb_root_cached tree;	/* of all extents */
	struct list_head all;		/* oldest first */
	unsigned long *taken;		/* entries of the table */
	u64 serial;
	u32 count, cost;

	struct list_head filling;
	struct list_head waiting;	/* for a disk to start */
	struct ripple_fetch *fetch;
	unsigned long fetching;		/* a bit for each */
	u32 fetches;
};

/* Where in its pin is the first block of @x from @block on? */
static inline u64 ripple_extent_offset(const struct ripple_extent *x, u64 block)
{
	return x->offset + max(block, x->first) - x->first;
}

#define ripple_for_each_head(x, r, nr) \
	for (x = ripple_head_in(r, nr, NULL); x; x = ripple_head_in(r, nr, x))

#endif
