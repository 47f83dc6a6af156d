/* SPDX-License-Identifier: GPL-2.0 */
/* What is known about readers, and what is done about it.  None of it is stored. */
#ifndef _RIPPLE_HEAT_H
#define _RIPPLE_HEAT_H

#define RIPPLE_STREAMS		64

/* Reads that follow one another.  Places are blocks of the pin, or else of the array. */
struct ripple_stream {
	u64 pin;			/* its serial, or 0 */
	u64 at, next;			/* of the last request, and after it */
	u64 mark;			/* from here on, look ahead again */
	u64 block;			/* of the array, of the last request */
	unsigned long last;		/* jiffies: since when it pauses */
	unsigned long longest, gap;	/* of its recent pauses, and the second longest */
	u32 requests, chunks;
	u64 disks[2];			/* those that it read in this lap and the last */
	u64 ahead;			/* those that its pin says it will */
	bool due;			/* for the scout */
	struct spindown_cause cause;
};

struct ripple_heat {
	u32 *granule;			/* sixteenths of blocks read from disks, decayed */
	u32 granules;
	u32 shift;			/* a granule is 2^shift chunks */
	u16 *ghost;			/* how often chunks were read lately */
	u32 ghosts;
	int cooled_at;
	u32 coolings;
};

enum ripple_gather_state {
	RIPPLE_GATHER_IDLE,
	RIPPLE_GATHER_RUNNING,
	RIPPLE_GATHER_DONE,
	RIPPLE_GATHER_NO_ROOM,
	RIPPLE_GATHER_STOPPED,
};

struct ripple_gather {
	enum ripple_gather_state state;	/* of the administrator's run */
	unsigned long *warm;		/* granules */
	u64 cursor;			/* the next chunk to look at */
	u64 allowance;			/* chunks that this pass may still move */
	u32 pending;			/* moves */
	u32 turns;			/* chunks that cleaning may look at this second */
	int next_pass;
	bool cramped;			/* not all that is warm has room */
	bool padding;			/* the log is to skip to the warm bands */
};

/* stream.c */
struct ripple_stream *ripple_stream_note(struct ripple *r, const struct bio *bio,
					 const struct spindown_cause *cause);
void ripple_stream_served(struct ripple *r, struct ripple_stream *s, u64 disk, bool new_chunk);
u64 ripple_stream_disks(struct ripple *r);
void ripple_scout_run(struct ripple *r);

/* heat.c */
int ripple_heat_init(struct ripple *r);
void ripple_heat_exit(struct ripple *r);
bool ripple_heat_note(struct ripple *r, u64 nr, u32 blocks, bool new_chunk);
void ripple_heat_forget(struct ripple *r, u64 start, u64 end);
void ripple_heat_tick(struct ripple *r);
void ripple_heat_give_up(struct ripple *r, u64 nr);
bool ripple_heat_choose(struct ripple *r, u64 most, u64 room, unsigned long *warm);

/* gather.c */
int ripple_gather_init(struct ripple *r);
void ripple_gather_exit(struct ripple *r);
int ripple_gather_start(struct ripple *r);
void ripple_gather_stop(struct ripple *r);
u32 ripple_gather_percent(struct ripple *r);
bool ripple_gather_presses(struct ripple *r);
void ripple_gather_regroup(struct ripple *r);
void ripple_gather_tick(struct ripple *r);
bool ripple_gather_step(struct ripple *r);

#endif
