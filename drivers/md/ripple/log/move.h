/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Moves put into the log what the array already holds: staged chunks, the
 * source's live chunks, warm chunks, chunks of damaged rows, zero maps.  They
 * change nothing that a user sees, so no read and no flush waits for one.  A write
 * that overtakes one cancels it.
 */
#ifndef _RIPPLE_MOVE_H
#define _RIPPLE_MOVE_H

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
	struct ripple_queue fresh;	/* takes surplus room */
	struct ripple_queue debt;	/* empties the source */
	u32 zero_maps;			/* under way */

	bool pressed;			/* the stage must make room */
	bool dry;			/* nothing more is coming for ->fresh */
	struct ripple_candidate *sorted;
	u32 nr_sorted, next_sorted;
	u32 hand, turns;		/* of the search for merges that cost nothing */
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
	bool want_settle;
	u64 stage_seq;			/* chunks dirty since before this must go */
	u32 region;
	u64 position;			/* summaries must reach this, and vouch for it */
	bool full;			/* it began with the stage */
	bool more;			/* another zero map follows at once */
	bool hurried;			/* a stop waits, so it logs only ->allowance more */
	u32 allowance;
	int began_at;
};

/* move.c */
int ripple_mover_init(struct ripple *r);
void ripple_mover_exit(struct ripple *r);
bool ripple_move_possible(struct ripple *r, u64 nr);
void ripple_move_start(struct ripple *r, struct ripple_queue *queue, u64 nr,
		       enum ripple_move_kind kind, u32 band, const struct spindown_cause *cause);
void ripple_move_cancel(struct ripple *r, struct ripple_chunk *c);
void ripple_move_cancel_queue(struct ripple *r, struct ripple_queue *queue);
void ripple_move_overwritten(struct ripple_move *m, const unsigned long *blocks);
void ripple_move_logged(struct ripple *r, struct ripple_move *m, u64 place);
void ripple_move_free(struct ripple *r, struct ripple_move *m);
u32 ripple_queue_ready(struct ripple_queue *queue, u32 most);
void ripple_mover_run(struct ripple *r);

static inline bool ripple_queue_has_room(const struct ripple_queue *queue)
{
	return !list_empty(&queue->free);
}

/* merge.c */
int ripple_merge_init(struct ripple *r);
void ripple_merge_exit(struct ripple *r);
void ripple_merge_step(struct ripple *r);
void ripple_merge_tick(struct ripple *r);

/* clean.c */
int ripple_cleaner_init(struct ripple *r);
void ripple_cleaner_exit(struct ripple *r);
bool ripple_clean_step(struct ripple *r);
void ripple_clean_choose_source(struct ripple *r);

/* drain.c */
int ripple_staged_age(struct ripple *r);
bool ripple_should_settle(struct ripple *r);
void ripple_settle_soon(struct ripple *r);
bool ripple_drain_owes_summary(struct ripple *r);
void ripple_drain_guard_room(struct ripple *r);
bool ripple_drain_step(struct ripple *r);
void ripple_drain_before_close(struct ripple *r);
void ripple_drain_abandon(struct ripple *r);
void ripple_drain_tick(struct ripple *r);
int ripple_drain(struct ripple *r);

#endif
