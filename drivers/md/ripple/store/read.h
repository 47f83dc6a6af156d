/* SPDX-License-Identifier: GPL-2.0 */
/* Getting a chunk's contents, for a user or for a move. */
#ifndef _RIPPLE_READ_H
#define _RIPPLE_READ_H

enum ripple_layers {
	RIPPLE_FROM_LOG,	/* only what the map gives */
	RIPPLE_FROM_STAGE,	/* with the stage over it */
	RIPPLE_FROM_BUFFERS,	/* with the buffers over that */
};

struct ripple_fetch {
	struct ripple *r;
	void *data;			/* the whole chunk, of which part is wanted */
	struct ripple_block *block;	/* the blocks taken from the stage */

	u64 nr;
	u32 first, count;
	enum ripple_layers layers;
	struct spindown_cause cause;
	/* If set, called with the lock held, at the instant whose contents are taken. */
	void (*taking)(struct ripple_fetch *f);
	/* Called from a worker.  -ENODATA means that the map could not be read. */
	void (*done)(struct ripple_fetch *f, int err);

	struct ripple_entry entry;	/* of the map, if it was needed */
	DECLARE_BITMAP(from_log, RIPPLE_MAX_CHUNK);
	struct ripple_entry read;	/* what was read into ->data */
	u32 copy;			/* the shelf's slot, if it was read from there */
	int read_error;
	bool skip_cache, skip_shelf;
	struct ripple_outcome outcome;
	struct ripple_io io;
	struct work_struct work;
};

struct ripple_reads {
	struct list_head free;
	struct list_head waiting;
	unsigned int total, busy;
	unsigned int far;		/* of the busy pieces, those that may need a disk */
	struct ripple_stream stream[RIPPLE_STREAMS];
};

/* fetch.c */
int ripple_fetch_init(struct ripple_fetch *f, struct ripple *r);
void ripple_fetch_exit(struct ripple_fetch *f);
void ripple_fetch_start(struct ripple_fetch *f);

/* read.c */
int ripple_reads_init(struct ripple *r);
void ripple_reads_exit(struct ripple *r);
void ripple_read(struct ripple *r, struct bio *bio);
void ripple_reader_run(struct ripple *r);
void ripple_copy_bio(struct bio *bio, struct bvec_iter *iter, void *data, u32 bytes);
u32 ripple_next_piece(struct ripple *r, const struct bvec_iter *iter, u64 *nr, u32 *first);

#endif
