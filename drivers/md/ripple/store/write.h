/* SPDX-License-Identifier: GPL-2.0 */
/* Writes, from the bio to the stage or the log's door. */
#ifndef _RIPPLE_WRITE_H
#define _RIPPLE_WRITE_H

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
};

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
};

/* write.c */
int ripple_writes_init(struct ripple *r);
void ripple_writes_exit(struct ripple *r);
int ripple_write_piece(struct ripple *r, struct bio *bio, struct bvec_iter *iter);
void ripple_buffer_launch(struct ripple *r, struct ripple_buffer *b, bool to_log);
void ripple_buffer_release(struct ripple *r, struct ripple_buffer *b);
void ripple_write_finish(struct ripple *r, struct bio *bio, int err);
void ripple_write(struct ripple *r, struct bio *bio);

/* flush.c */
void ripple_flush_queue(struct ripple *r, struct bio *bio);
void ripple_flush_advance(struct ripple *r);
int ripple_flush_wait(struct ripple *r);

/* discard.c */
void ripple_unmap(struct ripple *r, struct ripple_chunk *c, u64 nr, struct ripple_entry old);
void ripple_unmap_if_zero(struct ripple *r, u64 nr);
void ripple_discarder_run(struct ripple *r);

/* stager.c */
void ripple_stager_run(struct ripple *r);

#endif
