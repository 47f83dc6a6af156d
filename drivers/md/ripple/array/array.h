/* SPDX-License-Identifier: GPL-2.0 */
/* Requests, the workers' loops, set-up and teardown. */
#ifndef _RIPPLE_ARRAY_H
#define _RIPPLE_ARRAY_H

#include "log/log.h"

static inline bool ripple_bio_aligned(const struct bio *bio)
{
	return IS_ALIGNED(bio->bi_iter.bi_sector | bio_sectors(bio), PAGE_SECTORS);
}

/* admin.c */
int ripple_change_setting(struct ripple *r, enum ripple_setting which, u32 value);
u64 ripple_drain_ask(struct ripple *r);
bool ripple_drain_is_over(struct ripple *r, u64 ticket);
int ripple_drain(struct ripple *r);

/* array.c */
struct ripple *ripple_create(const char *name, void *md, const struct ripple_label *label);
int ripple_load(struct ripple *r);
void ripple_destroy(struct ripple *r);

/* discard.c */
void ripple_unmap_if_zero(struct ripple *r, u64 nr);
void ripple_discarder_run(struct ripple *r);

/* fit.c */
bool ripple_members_fit(struct ripple *r);
void ripple_fit_members(struct ripple *r);
bool ripple_fit_finish(struct ripple *r);

/* flush.c */
void ripple_flush_queue(struct ripple *r, struct bio *bio);
int ripple_flush_wait(struct ripple *r);

/* lifecycle.c */
bool ripple_wants_to_open(struct ripple *r);
void ripple_open(struct ripple *r);
void ripple_quiesce(struct ripple *r);
void ripple_hold_shut(struct ripple *r);
void ripple_resume(struct ripple *r);
void ripple_checkpoint_run(struct ripple *r);

/* part.c */
int ripple_write_part(struct ripple *r, struct bio *bio, struct bvec_iter *iter);
int ripple_write_unaligned(struct ripple *r, struct bio *bio);

/* piece.c */
u32 ripple_next_sectors(struct ripple *r, const struct bvec_iter *iter, u64 *nr, u32 *first);
u32 ripple_next_piece(struct ripple *r, const struct bvec_iter *iter, u64 *nr, u32 *first);
void ripple_copy_bio(struct bio *bio, struct bvec_iter *iter, void *data, u32 bytes);

/* prefetch.c */
int ripple_heads_init(struct ripple *r);
void ripple_heads_exit(struct ripple *r);
void ripple_shelver_run(struct ripple *r);

/* read.c */
void ripple_reads_await(struct ripple *r);
int ripple_reads_init(struct ripple *r);
void ripple_reads_exit(struct ripple *r);
void ripple_read(struct ripple *r, struct bio *bio);
void ripple_reader_run(struct ripple *r);

/* readers.c */
struct ripple_stream *ripple_stream_note(struct ripple *r, const struct bio *bio,
					 const struct spindown_cause *cause, bool *begins);
void ripple_stream_served(struct ripple *r, struct ripple_stream *s, u64 disk, bool new_chunk);
u64 ripple_stream_disks(struct ripple *r);
void ripple_scout_run(struct ripple *r);

/* rescue.c */
u64 ripple_rescue_verdict(struct ripple_member *m);
bool ripple_rescue(struct ripple *r);

/* reshape.c */
int ripple_upgrade(struct ripple *r);
void ripple_reoccupy(struct ripple *r, struct ripple_geometry *scratch);
int ripple_vacate(struct ripple *r, const struct ripple_geometry *to,
		  bool (*must_stop)(struct ripple *r));
void ripple_shrink(struct ripple *r, struct ripple_geometry *to);
int ripple_grow(struct ripple *r, struct ripple_geometry *to);

/* sleep.c */
extern const struct spindown_ops ripple_spindown_ops;
enum ripple_need ripple_disk_need(struct ripple_member *m);

/* stager.c */
void ripple_stager_run(struct ripple *r);

/* sync-rows.c */
bool ripple_sync_rows(struct ripple *r, u32 bank, u32 row, u32 rows, sector_t sectors);
void ripple_sync_rows_wait(struct ripple *r);
int ripple_sync_rows_init(struct ripple *r);
void ripple_sync_rows_exit(struct ripple *r);

/* sync-ssds.c */
int ripple_sync_ssds_init(struct ripple *r);
void ripple_sync_ssds_exit(struct ripple *r);
u64 ripple_sync_ssds_reach(struct ripple *r, u64 leaf, u64 end);
u64 ripple_sync_ssds(struct ripple *r, u64 leaf, u64 end);

/* sync.c */
int ripple_sync_begin(struct ripple *r, enum ripple_sync_action action);
void ripple_sync_end(struct ripple *r);
sector_t ripple_sync_step(struct ripple *r, sector_t from, sector_t limit, bool *skipped);
void ripple_sync_save(struct ripple *r, sector_t done);
void ripple_sync_progress(struct ripple *r, sector_t done);
int ripple_sync_seal(struct ripple *r);

/* workers.c */
void ripple_clock_tick(struct timer_list *timer);
int ripple_workers_start(struct ripple *r);
void ripple_workers_stop(struct ripple *r);

/* write.c */
void ripple_buffer_await(struct ripple *r, u64 nr);
struct ripple_buffer *ripple_buffer_open(struct ripple *r, u64 nr);
void ripple_buffer_fill(struct ripple *r, struct ripple_buffer *b, struct bio *bio,
			struct bvec_iter *iter, u32 first, u32 count);
void ripple_buffer_refile(struct ripple *r, struct ripple_buffer *b);
int ripple_write_piece(struct ripple *r, struct bio *bio, struct bvec_iter *iter);
void ripple_write_finish(struct ripple *r, struct bio *bio, int err);
void ripple_write(struct ripple *r, struct bio *bio);

#endif
