// SPDX-License-Identifier: GPL-2.0
/*
 * Whether the array may be written.  It is assembled unwritten, opens for the
 * first write or as soon as md allows, closes when md quiesces it, and fails
 * for good through ripple_fail() alone.  core.c admits writers.
 */
#include <linux/random.h>

#include "array.h"

/*
 * Opening an array that lacks a member drops that member for good, so it waits
 * for a write, or until staged ones are too old.
 */
bool ripple_wants_to_open(struct ripple *r)
{
	bool wants;

	if (READ_ONCE(r->mode) != RIPPLE_UNWRITTEN || ripple_failed(r))
		return false;
	mutex_lock(&r->lock);
	wants = r->ever_opened || ripple_roster_matches(r) ||
		ripple_staged_age(r) >= (int)ripple_setting(r, RIPPLE_SET_STAGE_MAX_AGE);
	mutex_unlock(&r->lock);
	return wants;
}

/* Before the first write the labels drop whoever is absent, and an update cut short is redone. */
static void record_roster(struct ripple *r)
{
	bool matches, redo = !r->ever_opened && r->members.labels_differ;

	mutex_lock(&r->members.label_lock);
	spin_lock_irq(&r->members.lock);
	matches = ripple_roster_matches(r);
	if (!r->ever_opened)
		r->members.roster_changed = !matches || redo;
	spin_unlock_irq(&r->members.lock);
	mutex_unlock(&r->members.label_lock);
	if (!matches || redo)
		ripple_md_record_absence(r);
	ripple_labels_update(r);
}

/* mdadm leaves the table empty. */
static void open_first_bank(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_lineup l;

	ripple_lineup_choose(&r->g, r->state.at.bank, &l);
	if (l.bands == r->g.bands && ripple_table_has_room(r, RIPPLE_BANK_CHANGES))
		ripple_bank_open(r, &r->state.at, &l);
}

/*
 * A cut may have left one SSD a checkpoint or a record ahead.  Both get the
 * checkpoint that was replayed, and then one that takes in the whole journal and
 * begins a new epoch.  No record is written before that.
 */
static void level_ssds(struct ripple *r)
{
	mutex_lock(&r->checkpoint.lock);
	ripple_checkpoint_restate(r);
	if (r->table.frozen)
		ripple_checkpoint_take(r);

	mutex_lock(&r->commit.lock);
	mutex_lock(&r->lock);
	if (!r->state.epoch)
		open_first_bank(r);
	r->state.epoch++;
	/* No record that an earlier epoch abandoned can follow this checkpoint. */
	r->commit.chain = get_random_u32();
	if (!ripple_failed(r))
		ripple_commit_freeze(r);
	mutex_unlock(&r->lock);
	mutex_unlock(&r->commit.lock);

	if (!ripple_failed(r))
		ripple_checkpoint_take(r);
	mutex_unlock(&r->checkpoint.lock);
}

void ripple_open(struct ripple *r)
{
	record_roster(r);
	level_ssds(r);
	/* Makes the journal's end readable again. */
	if (r->accept_journal_end && !r->ever_opened)
		ripple_journal_scrub(r, false);

	mutex_lock(&r->lock);
	r->mode = ripple_failed(r) ? RIPPLE_UNWRITTEN : RIPPLE_WRITABLE;
	r->ever_opened = true;
	/* A crash may have left summaries beyond the frontier; one of this epoch disowns them. */
	r->log.unproven = true;
	r->log.vouched = 0;
	/* Before any discard, or a shadow that salvage left full would owe its zero map. */
	ripple_room_review(r);
	wake_up_all(&r->wait);
	mutex_unlock(&r->lock);
	ripple_kick(r, RIPPLE_LOGGER);
	ripple_commit_soon(r);
}

static void flush_worker(struct ripple *r, enum ripple_job job) __must_hold(&r->lock)
{
	mutex_unlock(&r->lock);
	flush_work(&r->worker[job].work);
	mutex_lock(&r->lock);
}

/* Leaves everything in the checkpoint, and nothing to replay.  Drops the lock. */
static void close(struct ripple *r) __must_hold(&r->lock)
{
	ripple_concentrate_stop(r);
	ripple_flush_wait(r);
	/* The logger's view of the room and the disks decides whether to summarize. */
	ripple_kick(r, RIPPLE_LOGGER);
	flush_worker(r, RIPPLE_LOGGER);
	ripple_drain_before_close(r);

	r->mode = RIPPLE_CLOSING;
	flush_worker(r, RIPPLE_STAGER);
	flush_worker(r, RIPPLE_SHELVER);
	flush_worker(r, RIPPLE_MOVER);
	ripple_kick(r, RIPPLE_LOGGER);
	flush_worker(r, RIPPLE_LOGGER);
	ripple_move_cancel_queue(r, &r->mover.optional);
	ripple_move_cancel_queue(r, &r->mover.cleaning);
	ripple_wait(r, ripple_log_idle(r));
	mutex_unlock(&r->lock);
	flush_workqueue(r->fetch_wq);
	mutex_lock(&r->lock);
	ripple_drain_abandon(r);

	/* A new generation exposes any older image of a member. */
	if (r->written)
		ripple_roster_changed(r);
	r->written = false;
	ripple_commit_checkpoint(r);
	r->mode = RIPPLE_UNWRITTEN;
	flush_worker(r, RIPPLE_COMMITTER);
	flush_worker(r, RIPPLE_CHECKPOINTER);
}

/* Returns with all writes durable, and none to come until ripple_resume(). */
void ripple_quiesce(struct ripple *r)
{
	mutex_lock(&r->lock);
	r->quiesced = true;
	wake_up_all(&r->wait);
	ripple_wait(r, !r->writers && r->mode != RIPPLE_OPENING);
	if (ripple_writable(r))
		close(r);
	mutex_unlock(&r->lock);
}

/* If the array has never been opened, keeps it so until ripple_resume(). */
void ripple_hold_shut(struct ripple *r)
{
	mutex_lock(&r->lock);
	ripple_wait(r, r->mode != RIPPLE_OPENING);
	r->quiesced |= !r->ever_opened;
	mutex_unlock(&r->lock);
}

void ripple_resume(struct ripple *r)
{
	mutex_lock(&r->lock);
	r->quiesced = false;
	wake_up_all(&r->wait);
	mutex_unlock(&r->lock);
}

void ripple_checkpoint_run(struct ripple *r)
{
	bool due, opening;

	mutex_lock(&r->lock);
	opening = r->mode == RIPPLE_OPENING;
	due = r->checkpoint.due;
	r->checkpoint.due = false;
	mutex_unlock(&r->lock);

	if (opening) {
		ripple_open(r);
	} else if (due) {
		mutex_lock(&r->checkpoint.lock);
		ripple_checkpoint_take(r);
		mutex_unlock(&r->checkpoint.lock);
		ripple_commit_soon(r);
	}
}
