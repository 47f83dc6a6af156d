// SPDX-License-Identifier: GPL-2.0
/*
 * The logger: the one thread that appends to the log.  It issues a row only when
 * its disks are ready, and moves batches through the pipeline in order.
 */
#include "log.h"

#define LIFT_BLOCKS	(64 * RIPPLE_MIB)

static struct ripple_batch *batch_at(struct ripple *r, u32 n)
{
	return &r->log.batch[(r->log.head + n) % RIPPLE_BATCHES];
}

bool ripple_log_idle(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return !r->log.in_flight && !r->mover.optional.busy && !r->mover.cleaning.busy;
}

/* Should an interim summary be written now? */
static bool summary_is_due(struct ripple *r) __must_hold(&r->lock)
{
	if (r->state.at.reopened && !r->log.row)
		return true;
	return ripple_drain_owes_summary(r) && r->pace.surplus >= r->state.at.width;
}

static bool flush_awaits_buffers(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_buffer *b = list_first_entry_or_null(&r->writes.whole, typeof(*b), queue);

	return b && b->seq <= r->writes.flush_seq;
}

/* Drops the lock, if it returns true. */
static bool write_parity(struct ripple *r) __must_hold(&r->lock)
{
	u32 n;

	for (n = 0; n < r->log.in_flight; n++) {
		/* Pairs with set_state(). */
		enum ripple_batch_state state = smp_load_acquire(&batch_at(r, n)->state);

		if (state == RIPPLE_BATCH_READING)
			break;
		if (state == RIPPLE_BATCH_COMPUTED) {
			mutex_unlock(&r->lock);
			ripple_batch_write_parity(batch_at(r, n));
			mutex_lock(&r->lock);
			return true;
		}
	}
	return false;
}

static bool retire(struct ripple *r) __must_hold(&r->lock)
{
	/* Pairs with set_state(). */
	if (!r->log.in_flight || smp_load_acquire(&batch_at(r, 0)->state) != RIPPLE_BATCH_DONE)
		return false;
	ripple_batch_apply(batch_at(r, 0));
	r->log.head++;
	r->log.in_flight--;
	r->log.applied++;
	ripple_width_retired(r);
	ripple_flush_advance(r);
	wake_up_all(&r->wait);
	if (!list_empty(&r->writes.busy))
		ripple_kick(r, RIPPLE_STAGER);
	if (r->drain.phase || r->pace.cleaning || !list_empty(&r->stage.whole))
		ripple_kick(r, RIPPLE_MOVER);
	return true;
}

static struct ripple_batch *new_batch(struct ripple *r, u32 row, u32 rows) __must_hold(&r->lock)
{
	struct ripple_batch *b = batch_at(r, r->log.in_flight++);

	b->at = r->state.at;
	b->at.row = row;
	b->rows = rows;
	b->summary = false;
	r->log.issued_at = jiffies;
	return b;
}

/* Drops the lock. */
static void fill_summary(struct ripple *r, const struct ripple_frontier *at, u32 band,
			 struct ripple_disk_summary *d) __must_hold(&r->lock)
{
	const struct ripple_summary s = {
		.at = *at,
		.band = band,
		.epoch = r->state.epoch,
		.committed = r->commit.position,
		.born = r->map.bank[at->bank].seq,
		.lineup = r->g.lineup[at->bank],
	};
	struct ripple_entry e;
	u32 row;

	memset(d, 0, ripple_chunk_bytes(&r->g));
	for (row = ripple_segment_start(at->row); row < at->row; row++) {
		if (ripple_table_get(r, ripple_summary_index(&r->g, band, row), &e) || !e.value)
			ripple_fail(r, "the table has lost part of a summary");
		ripple_entry_put(&d->entry[row % RIPPLE_SEGMENT_ROWS], e);
	}
	mutex_unlock(&r->lock);
	ripple_summary_encode(&r->g, d, r->label.key, &s);
	mutex_lock(&r->lock);
}

/* The rows before it are all in the table.  Drops the lock. */
static void issue_summary(struct ripple *r) __must_hold(&r->lock)
{
	u32 n, width = r->state.at.width;
	struct ripple_batch *b;
	u64 committed;

	/* A summary vouches only for what is committed. */
	if (r->drain.phase == RIPPLE_DRAIN_PROOF && r->commit.position < r->drain.position)
		ripple_commit_wait(r);
	committed = r->commit.position;
	for (n = 0; n < width; n++)
		fill_summary(r, &r->state.at, r->state.at.first + n, r->log.summary[n]);
	if (!ripple_writable(r))
		return;
	b = new_batch(r, r->log.row++, 1);
	b->summary = true;
	b->vouches = committed;
	for (n = 0; n < width; n++)
		b->item[n] = (struct ripple_item){ .data = r->log.summary[n] };
	ripple_batch_start(b);
}

static struct ripple_item *take_buffers(struct ripple *r, struct ripple_item *item, u32 count)
	__must_hold(&r->lock)
{
	while (count--) {
		struct ripple_buffer *b = list_first_entry(&r->writes.whole, typeof(*b), queue);

		ripple_buffer_launch(r, b, true);
		ripple_move_cancel(r, b->chunk);
		*item++ = (struct ripple_item){ .data = b->data, .buffer = b };
	}
	return item;
}

static struct ripple_item *take_moves(struct ripple_queue *queue, struct ripple_item *item,
				      u32 count)
{
	for (count = ripple_queue_ready(queue, count); count; count--) {
		struct ripple_move *m = list_first_entry(&queue->moves, typeof(*m), list);

		list_del_init(&m->list);
		m->state = RIPPLE_MOVE_ISSUED;
		*item++ = (struct ripple_item){ .data = m->fetch.data, .crc = m->crc, .move = m };
	}
	return item;
}

/* Drops the lock, if it returns true. */
static bool issue_data(struct ripple *r) __must_hold(&r->lock)
{
	u32 rows, most = min3(r->log.max_rows, r->log.max_items / r->state.at.width,
			      min(ripple_summary_row(&r->g, r->log.row), r->log.fence) - r->log.row);
	struct ripple_item *item;
	struct ripple_batch *b;
	struct ripple_mix mix;

	rows = ripple_pace_mix(r, most, &mix);
	/* While the disks have work, let the requests grow. */
	if (!rows || (rows < most && r->log.in_flight >= 2))
		return false;
	ripple_pace_spend(r, &mix);

	b = new_batch(r, r->log.row, rows);
	r->log.row += rows;
	item = take_buffers(r, b->item, mix.buffers);
	item = take_moves(&r->mover.optional, item, mix.optional);
	item = take_moves(&r->mover.cleaning, item, mix.cleaning);
	/* A move that a buffer has just cancelled leaves its room to padding. */
	while (item < b->item + rows * b->at.width)
		*item++ = (struct ripple_item){ .data = r->log.zeros, .crc = r->log.zeros_crc };
	if (flush_awaits_buffers(r))
		ripple_kick(r, RIPPLE_STAGER);
	ripple_batch_start(b);
	return true;
}

/*
 * A reopened bank's new parity overwrites the old on the band.  So that is first lifted
 * to the SSDs, a run of rows at a time, and committed.  The first run is the summary that
 * tells salvage of the reopening, which is thus committed before any other row is
 * written.  Drops the lock, if it returns true.
 */
static bool move_fence(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_log *log = &r->log;
	u32 run = log->fence ? min(LIFT_BLOCKS / r->g.p.chunk_blocks, r->g.rows / 2) : 1;
	u32 end = min(log->fence + run, r->g.rows);
	struct ripple_batch *b;

	if (log->lift_row < end) {
		b = new_batch(r, log->lift_row, min(end - log->lift_row, log->max_rows));
		b->at.width = 0;
		log->lift_row += b->rows;
		ripple_batch_start(b);
		return true;
	}
	if (log->in_flight || ripple_commit_wait(r))
		return false;
	ripple_group_exclude_reads(r);
	ripple_rows_readmit(r);
	log->fence = end;
	return true;
}

/* Keeps the group spinning while it has work, and starts the next ahead of need. */
static void hold_disks(struct ripple *r) __must_hold(&r->lock)
{
	u64 group = ripple_group_disks(r, &r->state.at), disks = 0, ahead;
	bool busy = r->log.in_flight || ripple_pace_demand(r);

	if (busy)
		disks = group;
	ahead = ripple_group_next_disks(r);
	if (ripple_pace_nears_end(r, hweight64(ahead & ~group)))
		disks |= ahead;
	ripple_power_hold(r, RIPPLE_HOLD_LOG, disks,
			  r->drain.phase ? r->drain.cause : &ripple_for_log);

	if (!r->pace.burst_over || busy || r->drain.phase || r->drain.want_summary)
		return;
	if (ripple_should_summarize(r)) {
		ripple_summarize_soon(r);
	} else {
		r->pace.burst_over = false;
		ripple_commit_soon(r);
		ripple_power_stop_soon(r, group);
	}
}

static bool issue(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_log *log = &r->log;
	bool took_buffers = log->takes_buffers;

	if (!ripple_writable(r)) {
		log->takes_buffers = false;
		ripple_power_hold(r, RIPPLE_HOLD_LOG, 0, NULL);
		return false;
	}
	ripple_room_review(r);
	if (r->state.at.row == r->g.rows) {
		ripple_group_switch(r);
		return true;
	}
	ripple_pace_assess(r);
	ripple_drain_guard_room(r);
	hold_disks(r);
	/* Only now that they are held can the disks be trusted to stay up. */
	if (log->disks_ready && !ripple_power_ready(r, ripple_group_disks(r, &r->state.at)))
		return true;
	if (took_buffers && !log->takes_buffers)
		ripple_kick(r, RIPPLE_STAGER);
	if (!log->disks_ready || log->in_flight == RIPPLE_BATCHES || log->row == r->g.rows)
		return false;

	if (log->row == log->fence)
		return move_fence(r);
	if (log->row != ripple_summary_row(&r->g, log->row) && !summary_is_due(r))
		return issue_data(r);
	if (log->in_flight)
		return false;
	issue_summary(r);
	return true;
}

void ripple_logger_run(struct ripple *r)
{
	mutex_lock(&r->lock);
	while (write_parity(r) || retire(r) || issue(r))
		ripple_yield(r);
	mutex_unlock(&r->lock);
}
