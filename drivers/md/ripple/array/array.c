// SPDX-License-Identifier: GPL-2.0
/*
 * Setting an array up and taking it down.  All the memory that reads and writes
 * need is taken here, so they make progress when none is free.
 */
#include "array.h"

/* What cannot fail, and what ripple_destroy() relies on. */
static void init_fields(struct ripple *r)
{
	struct list_head *lists[] = {
		&r->rows.free, &r->reads.free, &r->reads.waiting,
		&r->writes.free, &r->writes.busy, &r->writes.whole,
		&r->mover.optional.moves, &r->mover.optional.free,
		&r->mover.cleaning.moves, &r->mover.cleaning.free,
		&r->pins.all, &r->pins.filling, &r->pins.waiting,
	};
	int i;

	for (i = 0; i < ARRAY_SIZE(lists); i++)
		INIT_LIST_HEAD(lists[i]);
	mutex_init(&r->lock);
	mutex_init(&r->commit.lock);
	mutex_init(&r->checkpoint.lock);
	mutex_init(&r->members.flush_lock);
	mutex_init(&r->members.label_lock);
	mutex_init(&r->heat.lock);
	spin_lock_init(&r->readers.lock);
	spin_lock_init(&r->reads.lock);
	spin_lock_init(&r->rows.lock);
	init_waitqueue_head(&r->reads.wait);
	init_waitqueue_head(&r->rows.wait);
	init_rwsem(&r->stage.reuse);
	init_rwsem(&r->stage.joining);
	spin_lock_init(&r->members.lock);
	init_waitqueue_head(&r->wait);
	timer_setup(&r->timer, ripple_clock_tick, 0);
	r->stopped = true;
	r->room.victim = RIPPLE_NO_BANK;
	r->room.narrow = RIPPLE_NO_BANK;
	r->log.issued_at = jiffies - 60 * HZ;
	/* Until the journal is read, this is what others see. */
	ripple_state_init(&r->g, &r->state);
}

static int allocate_below_log(struct ripple *r)
{
	return ripple_members_init(r) ?: ripple_io_init(r) ?:
	       ripple_power_init(r, &ripple_spindown_ops) ?: ripple_table_init(r) ?:
	       ripple_commit_init(r) ?: ripple_checkpoint_init(r) ?: ripple_map_init(r) ?:
	       ripple_stage_init(r) ?: ripple_rows_provide(r, r->g.p.disks) ?:
	       ripple_writes_init(r) ?: ripple_shelf_init(r) ?: ripple_pins_init(r) ?:
	       ripple_heat_init(r);
}

static int allocate(struct ripple *r)
{
	return allocate_below_log(r) ?: ripple_mover_init(r) ?: ripple_merge_init(r) ?:
	       ripple_cleaner_init(r) ?: ripple_batches_init(r) ?: ripple_concentrate_init(r) ?:
	       ripple_index_init(r, r->writes.total + r->mover.total) ?: ripple_reads_init(r) ?:
	       ripple_heads_init(r) ?: ripple_workers_start(r);
}

/* Makes an array without members.  @label has been checked. */
struct ripple *ripple_create(const char *name, void *md, const struct ripple_label *label)
{
	struct ripple *r = kvzalloc(sizeof(*r), GFP_KERNEL);
	int err;

	if (!r)
		return ERR_PTR(-ENOMEM);
	r->name = name;
	r->md = md;
	r->label = *label;
	ripple_geometry_init(&r->g, &label->p);
	init_fields(r);
	if (ripple_parity_supported(&r->g)) {
		err = allocate(r);
	} else {
		ripple_msg(err, r, "this CPU's RAID6 routines cannot extend a syndrome");
		err = -EOPNOTSUPP;
	}
	if (!err)
		return r;
	ripple_destroy(r);
	return ERR_PTR(err);
}

/* Reads the state from the SSDs.  Writes nothing. */
int ripple_load(struct ripple *r)
{
	int staged_at = ripple_now(), err;
	s64 age;

	err = ripple_replay(r);
	if (err)
		return err;
	age = ktime_get_real_seconds() - r->state.staged_since;
	if (r->state.staged_since)
		staged_at -= clamp_t(s64, age, 0, INT_MAX / 2);

	mutex_lock(&r->lock);
	ripple_group_begin(r);
	ripple_confine(r);
	r->map.unsummarized_at = staged_at;
	r->commit.position = ripple_position(&r->g, &r->state.at);
	err = ripple_map_load(r, staged_at) ?: ripple_stage_load(r, staged_at) ?:
	      ripple_pins_load(r) ?: ripple_shelf_load(r);
	if (!err && ripple_has_strays(r))
		err = -EUCLEAN;
	mutex_unlock(&r->lock);
	if (err == -ENOMEM)
		return err;
	if (err) {
		ripple_msg(err, r, "the table is damaged on every SSD; ripplectl salvage can rebuild the map from the disks");
		return err;
	}
	ripple_power_apply_settings(r);
	mod_timer(&r->timer, jiffies + HZ);
	return 0;
}

/* After a failure, work that was under way has yet to run out. */
static void await_idle(struct ripple *r)
{
	ripple_reads_await(r);
	mutex_lock(&r->lock);
	ripple_move_cancel_queue(r, &r->mover.optional);
	ripple_move_cancel_queue(r, &r->mover.cleaning);
	wait_event_cmd(r->wait, ripple_log_idle(r) && !r->pins.fetching,
		       mutex_unlock(&r->lock), mutex_lock(&r->lock));
	mutex_unlock(&r->lock);
}

/* The array is quiesced, or has never run. */
void ripple_destroy(struct ripple *r)
{
	await_idle(r);
	ripple_workers_stop(r);
	/* Waits for the last completions. */
	ripple_members_exit(r);

	ripple_damage_exit(r);
	ripple_concentrate_exit(r);
	ripple_heat_exit(r);
	ripple_heads_exit(r);
	ripple_pins_exit(r);
	ripple_shelf_exit(r);
	ripple_batches_exit(r);
	ripple_index_exit(r);
	ripple_cleaner_exit(r);
	ripple_merge_exit(r);
	ripple_mover_exit(r);
	ripple_writes_exit(r);
	ripple_reads_exit(r);
	ripple_rows_exit(r);
	ripple_stage_exit(r);
	ripple_map_exit(r);
	ripple_checkpoint_exit(r);
	ripple_commit_exit(r);
	ripple_table_exit(r);
	kvfree(r);
}
