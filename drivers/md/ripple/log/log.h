/* SPDX-License-Identifier: GPL-2.0 */
/* What goes to the hard disks next, and where. */
#ifndef _RIPPLE_LOG_H
#define _RIPPLE_LOG_H

#include "store/store.h"

/* batch.c */
void ripple_batch_start(struct ripple_batch *b);
void ripple_batch_write_parity(struct ripple_batch *b);
void ripple_batch_apply(struct ripple_batch *b);
int ripple_batches_widen(struct ripple *r, u32 bands);
int ripple_batches_init(struct ripple *r);
void ripple_batches_exit(struct ripple *r);

/* clean.c */
int ripple_cleaner_init(struct ripple *r);
void ripple_cleaner_forget(struct ripple *r);
void ripple_cleaner_exit(struct ripple *r);
bool ripple_clean_step(struct ripple *r);

/* concentrate.c */
int ripple_concentrate_init(struct ripple *r);
int ripple_concentrate_grow(struct ripple *r, const struct ripple_geometry *to);
void ripple_concentrate_exit(struct ripple *r);
int ripple_concentrate_start(struct ripple *r);
void ripple_concentrate_stop(struct ripple *r);
u32 ripple_concentrate_percent(struct ripple *r);
bool ripple_concentrate_presses(struct ripple *r);
void ripple_concentrate_regroup(struct ripple *r);
void ripple_concentrate_tick(struct ripple *r);
bool ripple_concentrate_step(struct ripple *r);

/* drain.c */
bool ripple_should_summarize(struct ripple *r);
void ripple_summarize_soon(struct ripple *r);
bool ripple_drain_owes_summary(struct ripple *r);
bool ripple_drain_step(struct ripple *r);
void ripple_drain_before_close(struct ripple *r);
void ripple_drain_abandon(struct ripple *r);
void ripple_drain_guard_room(struct ripple *r);
void ripple_drain_tick(struct ripple *r);

/* group.c */
bool ripple_group_is_last(struct ripple *r, const struct ripple_frontier *at);
u64 ripple_group_disks(struct ripple *r, const struct ripple_frontier *at);
u64 ripple_iparity_target(struct ripple *r, u32 group, u32 which);
u64 ripple_group_parity_target(struct ripple *r, const struct ripple_frontier *at, u32 which,
			       u64 old);
u64 ripple_group_next_disks(struct ripple *r);
void ripple_group_begin(struct ripple *r);
void ripple_group_exclude_reads(struct ripple *r);
void ripple_group_switch(struct ripple *r);

/* logger.c */
bool ripple_log_idle(struct ripple *r);
void ripple_logger_run(struct ripple *r);

/* merge.c */
int ripple_merge_init(struct ripple *r);
void ripple_merge_exit(struct ripple *r);
void ripple_merge_tick(struct ripple *r);
void ripple_merge_step(struct ripple *r);

/* move.c */
void ripple_move_free(struct ripple *r, struct ripple_move *m);
void ripple_move_cancel(struct ripple *r, struct ripple_chunk *c);
void ripple_move_cancel_queue(struct ripple *r, struct ripple_queue *queue);
void ripple_move_overwritten(struct ripple_move *m, const unsigned long *blocks);
void ripple_unmap(struct ripple *r, struct ripple_chunk *c, u64 nr, struct ripple_entry old);
bool ripple_move_possible(struct ripple *r, u64 nr);
void ripple_move_start(struct ripple *r, struct ripple_queue *queue, u64 nr,
		       enum ripple_move_kind kind, u32 band, const struct spindown_cause *cause);
void ripple_move_logged(struct ripple *r, struct ripple_move *m, u64 place);
u32 ripple_queue_ready(struct ripple_queue *queue, u32 most);
int ripple_mover_init(struct ripple *r);
void ripple_mover_exit(struct ripple *r);

/* pace.c */
void ripple_pace_note_write(struct ripple *r);
void ripple_pace_group_stops(struct ripple *r);
void ripple_pace_offer(struct ripple *r);
void ripple_pace_end_burst(struct ripple *r);
void ripple_pace_tick(struct ripple *r);
bool ripple_pace_nears_end(struct ripple *r, u32 disks);
bool ripple_pace_demand(struct ripple *r);
void ripple_pace_assess(struct ripple *r);
u32 ripple_pace_mix(struct ripple *r, u32 most_rows, struct ripple_mix *mix);
void ripple_pace_spend(struct ripple *r, const struct ripple_mix *mix);

/* room.c */
u64 ripple_group_room(struct ripple *r);
s64 ripple_room_here(struct ripple *r);
s64 ripple_room_debt(struct ripple *r);
u64 ripple_room_at_stake(struct ripple *r);
void ripple_room_review(struct ripple *r);
u32 ripple_room_reopening(struct ripple *r);
void ripple_room_aim(struct ripple *r, const struct ripple_geometry *to);
bool ripple_room_meets_aim(struct ripple *r);

/* width.c */
void ripple_width_tick(struct ripple *r);
void ripple_width_retired(struct ripple *r);
u32 ripple_width_wanted(struct ripple *r);
bool ripple_width_overflows(struct ripple *r);
unsigned int ripple_lead_time(struct ripple *r);

#endif
