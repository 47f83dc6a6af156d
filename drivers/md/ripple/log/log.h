/* SPDX-License-Identifier: GPL-2.0 */
/* The log: what goes into it, the batches that write it, and its frontier. */
#ifndef _RIPPLE_LOG_H
#define _RIPPLE_LOG_H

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
	struct ripple_frontier at;	/* of its first row */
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
	u32 max_rows, max_items;
	u32 row;			/* the next to issue */
	void *zeros;
	u32 zeros_crc;
	void *summary[RIPPLE_MAX_DISKS];

	bool ready;			/* the group's disks are spinning */
	bool streaming;			/* writes are sustained, and go straight here */
	bool open;			/* whole rows of buffers will be taken promptly */
	u64 vouched;			/* this epoch's summaries call the log durable up to here */
	bool unproven;			/* data has been logged since the last drain's proof */
	unsigned long issued_at;
	u64 applied;			/* batches, ever */
};

/* What a batch is to be made of. */
struct ripple_mix {
	u32 buffers, fresh, debt, padding;
};

struct ripple_pace {
	u64 group_room;			/* for data */
	s64 surplus;			/* the room that the source has no claim to */
	bool pacing;
	bool cleaning;			/* the cleaner is to run */
	u64 bands;			/* the source's bands that it may read */
	u32 ratio;			/* new chunks for each copy, in fixed point */
	s64 credit;

	u32 heat;			/* whole chunks written lately */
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

/* width.c */
void ripple_width_tick(struct ripple *r);
void ripple_width_retired(struct ripple *r);
u32 ripple_width_wanted(struct ripple *r);
bool ripple_width_overflows(struct ripple *r);

/* pace.c */
void ripple_pace_assess(struct ripple *r);
u32 ripple_pace_mix(struct ripple *r, u32 most_rows, struct ripple_mix *mix);
void ripple_pace_spend(struct ripple *r, const struct ripple_mix *mix);
bool ripple_pace_demand(struct ripple *r);
void ripple_pace_warm(struct ripple *r);
void ripple_pace_cool(struct ripple *r);
void ripple_pace_offer(struct ripple *r);
void ripple_pace_end_burst(struct ripple *r);
bool ripple_pace_nears_end(struct ripple *r, u32 disks);
void ripple_pace_tick(struct ripple *r);

/* group.c */
u64 ripple_group_disks(struct ripple *r, const struct ripple_frontier *at);
u64 ripple_group_parity_target(struct ripple *r, const struct ripple_frontier *at, u32 which,
			       u64 old);
struct ripple_frontier ripple_group_next(struct ripple *r);
void ripple_group_switch(struct ripple *r);

/* batch.c */
int ripple_batches_init(struct ripple *r);
void ripple_batches_exit(struct ripple *r);
void ripple_batch_start(struct ripple_batch *b);
void ripple_batch_write_parity(struct ripple_batch *b);
void ripple_batch_apply(struct ripple_batch *b);

/* log.c */
bool ripple_log_idle(struct ripple *r);
void ripple_logger_run(struct ripple *r);

#endif
