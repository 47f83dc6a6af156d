/* SPDX-License-Identifier: GPL-2.0 */
/* Making the table durable: commits, checkpoints and replay. */
#ifndef _RIPPLE_JOURNAL_H
#define _RIPPLE_JOURNAL_H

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

/* commit.c */
int ripple_commit_init(struct ripple *r);
void ripple_commit_exit(struct ripple *r);
void ripple_commit_run(struct ripple *r);
void ripple_commit_soon(struct ripple *r);
void ripple_commit_bios(struct ripple *r, struct bio_list *bios);
int ripple_commit_wait(struct ripple *r);
int ripple_commit_checkpoint(struct ripple *r);
void ripple_commit_tick(struct ripple *r);
void ripple_commit_freeze(struct ripple *r);

/* checkpoint.c */
int ripple_checkpoint_init(struct ripple *r);
void ripple_checkpoint_exit(struct ripple *r);
int ripple_checkpoint_load(struct ripple *r);
void ripple_checkpoint_restate(struct ripple *r);
void ripple_checkpoint_take(struct ripple *r);
void ripple_checkpoint_run(struct ripple *r);
u32 ripple_checkpoint_scrub(struct ripple *r, bool repair);

/* replay.c */
int ripple_replay(struct ripple *r);
u32 ripple_journal_scrub(struct ripple *r, bool repair);

#endif
