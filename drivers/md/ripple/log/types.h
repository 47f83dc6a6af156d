/* SPDX-License-Identifier: GPL-2.0 */
/* This layer's part of struct ripple.  Its functions are in log.h. */
#ifndef _RIPPLE_LOG_TYPES_H
#define _RIPPLE_LOG_TYPES_H

/*
 * Moves put into the log what the array already holds: staged chunks, the
 * victim's live chunks, warm chunks, chunks of damaged rows, zero maps.  They
 * change nothing that a user sees, so no read and no flush waits for one.  A write
 * that overtakes one cancels it.
 */

/* Lookups that one of the mover's jobs may make before the others have their turn. */
#define RIPPLE_MOVER_TURNS	1024

enum ripple_move_kind {
	RIPPLE_MOVE_MERGE,
	RIPPLE_MOVE_COPY,
	RIPPLE_MOVE_GATHER,
	RIPPLE_MOVE_RESCUE,
	RIPPLE_MOVE_ZERO_MAP,
};

enum ripple_move_state {
	RIPPLE_MOVE_FETCHING,
	RIPPLE_MOVE_READY,
	RIPPLE_MOVE_ISSUED,
};

/* Moves in the order in which they are to be logged. */
struct ripple_queue {
	struct list_head moves;		/* neither issued nor cancelled */
	struct list_head free;
	u32 busy;
};

struct ripple_move {
	struct list_head list;
	struct ripple_queue *queue;
	struct ripple_chunk *chunk;	/* NULL once cancelled */
	enum ripple_move_kind kind;
	enum ripple_move_state state;
	struct ripple_fetch fetch;
	u32 crc;
	u32 band;			/* of a copy */
	u64 stamp;			/* stage.seq, or the zero epoch, of its contents */
	int taken_at;
	bool overwritten;
	DECLARE_BITMAP(carried, RIPPLE_MAX_CHUNK);	/* dirty blocks that it logs */
};

struct ripple_candidate {
	u64 place;
	u64 nr;
};

struct ripple_mover {
	u32 total;
	struct ripple_move *moves;
	struct ripple_queue optional;	/* takes surplus room */
	struct ripple_queue cleaning;	/* empties the victim */
	u32 zero_maps;			/* under way */

	bool pressed;			/* the stage must make room */
	bool dry;			/* nothing more is coming for ->optional */
	struct ripple_candidate *sorted;
	u32 nr_sorted, next_sorted;
	u32 hand, turns;		/* of the search for merges that cost nothing */
};

/* The banks that the log can go on to.  Chunks are as ripple_bank_gives() counts them. */
struct ripple_room {
	s64 ahead;			/* in the free banks */
	s64 widest;			/* in one bank, at most */
	u64 zeroed;			/* in the free banks, as in each of them */
	bool source_is_wide;		/* it is free, and enough by itself */
	u32 victim;			/* is being cleaned, or RIPPLE_NO_BANK */
	u32 narrow;			/* could be reopened, or RIPPLE_NO_BANK */
	const struct ripple_geometry *aim;	/* smaller, and to be made ready for; or NULL */
};

#define RIPPLE_CLEAN_BANDS	16

struct ripple_cleaner {
	u32 taken[RIPPLE_MAX_DISKS];	/* copies under way, by band */
	u64 seq;			/* of the shadow when the pass began */
	u32 bank;
	u32 band[RIPPLE_CLEAN_BANDS];
	u32 bands, row, next;		/* no pass is under way if ->bands is 0 */
	bool loaded;
	bool found;			/* it met a live chunk, or passed over a band */
	bool started;			/* it began a copy */
	bool blind;			/* it could not read a summary */
	bool began;			/* it did so since the cleaner last rested */
	bool from_map;			/* it searches the map instead, from ->cursor */
	u64 cursor;
	u64 *owner;			/* the logical chunks of their segment */
	void *summary;
	u32 region;
};

enum ripple_drain_phase {
	RIPPLE_DRAIN_NONE,
	RIPPLE_DRAIN_STAGE,
	RIPPLE_DRAIN_ZEROS,
	RIPPLE_DRAIN_SUMMARY,
	RIPPLE_DRAIN_PROOF,
};

struct ripple_drain {
	enum ripple_drain_phase phase;
	const struct spindown_cause *cause;
	u64 asked, serving, done;	/* tickets */
	bool want_summary;
	u64 stage_seq;			/* chunks dirty since before this must go */
	u32 region;
	u64 position;			/* summaries must reach this, and vouch for it */
	bool full;			/* it began with the stage */
	bool more;			/* another zero map follows at once */
	bool hurried;			/* a stop waits, so it logs only ->allowance more */
	u32 allowance;
	int began_at;
};

static inline bool ripple_queue_has_room(const struct ripple_queue *queue)
{
	return !list_empty(&queue->free);
}

enum ripple_concentration_state {
	RIPPLE_CONCENTRATE_IDLE,
	RIPPLE_CONCENTRATE_RUNNING,
	RIPPLE_CONCENTRATE_DONE,
	RIPPLE_CONCENTRATE_NO_ROOM,
	RIPPLE_CONCENTRATE_STOPPED,
};

struct ripple_concentration {
	enum ripple_concentration_state state;	/* of the administrator's run */
	unsigned long *warm;		/* granules */
	u64 cursor;			/* the next chunk to look at */
	u64 allowance;			/* chunks that this pass may still move */
	u32 pending;			/* moves */
	u32 turns;			/* chunks that cleaning may look at this second */
	int next_pass;
	bool cramped;			/* not all that is warm has room */
	bool padding;			/* the log is to skip to the warm bands */
};

/* The log: what goes into it, the batches that write it, and its frontier. */

#define RIPPLE_BATCHES	4
#define RIPPLE_ONE	256	/* in fixed point */

/* One chunk of a batch: a buffer, a move, or else a summary or padding. */
struct ripple_item {
	void *data;
	u32 crc;
	struct ripple_buffer *buffer;
	struct ripple_move *move;
	struct ripple_entry old;	/* in the map, for a buffer */
};

/* One parity chunk of a batch: the old is read into it, and extended in place. */
struct ripple_parity {
	void *data;
	struct ripple_entry old, new;
	bool hidden;			/* ->old could not be read from the table */
	struct ripple_outcome outcome;
};

enum ripple_batch_state {
	RIPPLE_BATCH_READING,		/* old parity; the data is being written */
	RIPPLE_BATCH_COMPUTED,
	RIPPLE_BATCH_WRITING,		/* new parity */
	RIPPLE_BATCH_DONE,
};

/* Consecutive rows of the group. */
struct ripple_batch {
	struct ripple *r;
	enum ripple_batch_state state;
	struct ripple_frontier at;	/* of its first row; a lift has no width */
	u32 rows;
	bool summary;
	u64 vouches;			/* for the log up to here, if it is a summary */
	struct ripple_item *item;	/* row by row */
	struct ripple_parity *parity;	/* row by row */
	struct ripple_io reads, writes;
	struct work_struct work;
};

struct ripple_log {
	struct ripple_batch batch[RIPPLE_BATCHES];
	u32 head, in_flight;
	u32 max_rows, max_items, max_width;
	u32 row;			/* the next to issue */
	u32 fence;			/* rows from here on must be lifted first */
	u32 lift_row;			/* the next to lift */
	void *zeros;
	u32 zeros_crc;
	void *summary[RIPPLE_MAX_DISKS];

	bool disks_ready;		/* the group's disks are spinning */
	bool streaming;			/* writes are sustained, and go straight here */
	bool takes_buffers;		/* whole rows of them, promptly */
	u64 vouched;			/* this epoch's summaries call the log durable up to here */
	bool unproven;			/* data has been logged since the last drain's proof */
	unsigned long issued_at;
	u64 applied;			/* batches, ever */
};

/* What a batch is to be made of. */
struct ripple_mix {
	u32 buffers, optional, cleaning, padding;
};

struct ripple_pace {
	u64 group_room;			/* for data */
	s64 overall;			/* the room that cleaning has no claim to */
	s64 surplus;			/* as much of that as the shadow has */
	bool copies;			/* the victim is to be worked on in this shadow */
	bool owing;			/* but zero maps come first */
	bool pacing;
	bool cleaning;			/* the cleaner is to run */
	u64 bands;			/* the victim's bands that it may read */
	u32 ratio;			/* new chunks for each copy, in fixed point */
	s64 credit;

	u32 recent_writes;		/* whole chunks written lately */
	u64 issued, rate;		/* chunks: this second; a second, in fixed point */
	bool burst_over;
};

/* For width=auto.  Rates are chunks a second, in fixed point. */
struct ripple_load {
	u32 offered;			/* whole chunks written this second */
	u64 rate;
	u64 disk_rate;			/* of one disk, when last it was the limit */
	u32 samples;			/* seconds in that mean */
	bool saturated;			/* all this second, so far */
};

#endif
