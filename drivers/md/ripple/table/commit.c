// SPDX-License-Identifier: GPL-2.0
/*
 * Commits.  The table is changed only after the writes that a change describes
 * have completed, so a commit is, in this order:
 *
 *  1. take the changes and the state as they are; later writes go on meanwhile
 *  2. flush the members that hold unflushed writes
 *  3. write new labels, if a member has come or gone
 *  4. write the record, with FUA, to every copy of the journal
 *  5. as 3, in case an SSD missed that
 *  6. complete the waiting flushes, and free the slots that it emptied
 */
#include <linux/bio.h>
#include <linux/vmalloc.h>

#include "table.h"
#include "trace.h"

#define COMMIT_SECONDS	5

/* What step 1 takes. */
struct snapshot {
	struct ripple_state state;
	struct bio_list bios;
	u64 ticket;
	u32 half, count;
	bool record, last_in_half;
};

int ripple_commit_init(struct ripple *r)
{
	r->commit.record = vmalloc(ripple_record_blocks(r->table.capacity) * RIPPLE_BLOCK);
	return r->commit.record ? 0 : -ENOMEM;
}

void ripple_commit_exit(struct ripple *r)
{
	vfree(r->commit.record);
}

static struct ripple_overlay *current_overlay(struct ripple *r)
{
	return &r->table.overlay[r->table.half];
}

static bool has_news(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_overlay *o = current_overlay(r);

	return o->count > o->recorded || r->commit.state_changed;
}

/* Could the half be too short for the record after the next? */
static bool half_is_full(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_overlay *o = current_overlay(r);

	return r->commit.offset + ripple_record_blocks(o->count - o->recorded) +
	       ripple_record_blocks(r->table.capacity - o->count) > r->g.journal_half;
}

/* A half is left early, so that writers rarely wait for a checkpoint. */
static bool should_leave_half(struct ripple *r) __must_hold(&r->lock)
{
	return !r->table.frozen &&
	       (r->commit.want_checkpoint || half_is_full(r) ||
		current_overlay(r)->count >= r->table.capacity / 2 ||
		r->commit.offset >= r->g.journal_half * 3 / 8);
}

static void stamp_state(struct ripple *r) __must_hold(&r->lock)
{
	int age = ripple_staged_age(r);

	r->state.staged_since = age < 0 ? 0 : max_t(s64, ktime_get_real_seconds() - age, 1);
}

/* Ends the current half with the records that it has. */
void ripple_commit_freeze(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_checkpoint *next = &r->checkpoint.next;

	lockdep_assert_held(&r->lock);

	ripple_table_freeze(r);
	next->seq = r->commit.seq;
	next->chain = r->commit.chain;
	next->half = r->table.half;
	next->state = r->state;
	r->commit.offset = 0;
}

static void take_snapshot(struct ripple *r, struct snapshot *s) __must_hold(&r->lock)
{
	struct ripple_commit *c = &r->commit;
	struct ripple_overlay *o = current_overlay(r);
	u32 i;

	s->ticket = c->asked;
	s->bios = c->bios;
	bio_list_init(&c->bios);
	s->last_in_half = should_leave_half(r);
	s->record = has_news(r) || s->last_in_half;
	s->half = r->table.half;
	s->count = o->count - o->recorded;
	for (i = 0; i < s->count; i++) {
		struct ripple_change *from = &o->change[o->recorded + i];

		c->record->change[i].index = cpu_to_le64(from->index);
		ripple_entry_put(&c->record->change[i].entry,
				 (struct ripple_entry){ from->value, from->crc });
	}
	o->recorded = o->count;
	stamp_state(r);
	s->state = r->state;
	c->state_changed = false;
	c->last = ripple_now();
	if (s->last_in_half) {
		ripple_commit_freeze(r);
		c->want_checkpoint = false;
		wake_up_all(&r->wait);
	}
}

static void write_record(struct ripple *r, const struct snapshot *s, u32 offset)
	__must_hold(&r->commit.lock)
{
	struct ripple_commit *c = &r->commit;
	struct ripple_io io;
	u32 blocks, copy;

	blocks = ripple_record_encode(c->record, r->label.key, c->seq, c->chain, s->count,
				      &s->state);
	ripple_io_begin(&io, r, NULL, NULL);
	for (copy = 0; copy < r->g.journal_copies; copy++)
		ripple_mirror_write(&io, ripple_journal_at(&r->g, copy, s->half) + offset,
				    c->record, blocks, REQ_FUA);
	ripple_io_wait(&io);

	c->seq++;
	c->chain = le32_to_cpu(c->record->head.crc);
	if (s->last_in_half) {
		r->checkpoint.next.seq = c->seq;
		r->checkpoint.next.chain = c->chain;
	} else {
		c->offset = offset + blocks;
	}
	ripple_count(r, RIPPLE_C_COMMITS, 1);
}

static void end_bios(struct ripple *r, struct bio_list *bios)
{
	struct bio *bio;

	while ((bio = bio_list_pop(bios))) {
		if (ripple_failed(r))
			bio->bi_status = BLK_STS_IOERR;
		bio_endio(bio);
	}
}

static void finish(struct ripple *r, struct snapshot *s) __must_hold(&r->commit.lock)
{
	bool ok = !ripple_failed(r);

	if (ok)
		trace_ripple_commit_durable(r, s->count);
	end_bios(r, &s->bios);
	if (ok)
		ripple_slots_committed(r, r->commit.record, s->count);

	mutex_lock(&r->lock);
	r->commit.busy = false;
	if (ok) {
		r->commit.done = s->ticket;
		r->commit.position = ripple_position(&r->g, &s->state.at);
	}
	if (ok && s->last_in_half) {
		r->checkpoint.due = true;
		ripple_kick(r, RIPPLE_CHECKPOINTER);
	}
	wake_up_all(&r->wait);
	mutex_unlock(&r->lock);
}

static bool may_commit(struct ripple *r)
{
	return (r->mode == RIPPLE_WRITABLE || r->mode == RIPPLE_CLOSING) && !ripple_failed(r);
}

/* Takes commit.lock, at a time when the journal has room.  Drops the lock. */
static void lock_with_room(struct ripple *r) __must_hold(&r->lock)
{
	for (;;) {
		/* Not under commit.lock, which a scrub takes inside checkpoint.lock. */
		ripple_wait(r, !r->table.frozen || !may_commit(r) || !half_is_full(r));
		mutex_unlock(&r->lock);
		mutex_lock(&r->commit.lock);
		mutex_lock(&r->lock);
		if (!r->table.frozen || !may_commit(r) || !half_is_full(r))
			return;
		mutex_unlock(&r->commit.lock);
	}
}

void ripple_commit_run(struct ripple *r)
{
	struct ripple_commit *c = &r->commit;
	struct snapshot s = {};
	u32 offset;

	mutex_lock(&r->lock);
	lock_with_room(r);
	if (!may_commit(r)) {
		s.bios = c->bios;
		bio_list_init(&c->bios);
		mutex_unlock(&r->lock);
		end_bios(r, &s.bios);
		goto out;
	}
	offset = c->offset;
	take_snapshot(r, &s);
	c->busy = true;
	mutex_unlock(&r->lock);

	trace_ripple_commit_begin(r, s.count);
	ripple_flush_members(r, r->g.slots);
	trace_ripple_commit_flushed(r, s.count);
	ripple_labels_update(r);
	if (s.record && !ripple_failed(r)) {
		write_record(r, &s, offset);
		ripple_labels_update(r);
	}
	finish(r, &s);
out:
	mutex_unlock(&c->lock);
}

/* Takes @bios, and completes them once all that is in the table is durable. */
void ripple_commit_bios(struct ripple *r, struct bio_list *bios) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	bio_list_merge(&r->commit.bios, bios);
	bio_list_init(bios);
	ripple_commit_soon(r);
}

/* Waits until all that is in the table is durable.  May drop the lock. */
int ripple_commit_wait(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_commit *c = &r->commit;
	u64 ticket;

	lockdep_assert_held(&r->lock);

	if (has_news(r) || c->busy || READ_ONCE(r->members.roster_changed)) {
		ticket = ++c->asked;
		ripple_commit_soon(r);
		ripple_wait(r, c->done >= ticket || !may_commit(r));
	}
	return ripple_failed(r) ? -EIO : 0;
}

/* Waits until no record from before the call is needed.  May drop the lock. */
int ripple_commit_checkpoint(struct ripple *r) __must_hold(&r->lock)
{
	u64 before;

	lockdep_assert_held(&r->lock);

	r->commit.want_checkpoint = true;
	ripple_commit_soon(r);
	ripple_wait(r, !r->commit.want_checkpoint || !may_commit(r));
	before = atomic64_read(&r->counter[RIPPLE_C_CHECKPOINTS]);
	ripple_wait(r, !r->table.frozen || !may_commit(r) ||
		    atomic64_read(&r->counter[RIPPLE_C_CHECKPOINTS]) != before);
	return ripple_failed(r) ? -EIO : 0;
}

void ripple_commit_tick(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_member *m;
	bool dirty = has_news(r);

	lockdep_assert_held(&r->lock);

	ripple_for_each_member(m, r)
		dirty |= ripple_member_unflushed(m);
	if (!dirty)
		r->commit.last = ripple_now();
	else if (ripple_now() - r->commit.last >= COMMIT_SECONDS)
		ripple_commit_soon(r);
}
