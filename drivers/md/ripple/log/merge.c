// SPDX-License-Identifier: GPL-2.0
/*
 * Which staged chunks go to the log, and when.  While the log streams, those
 * that cost no wake go with it.  The others wait until room or a drain forces
 * them, and then go in disk order.
 */
#include <linux/sort.h>

#include "log.h"

/* Watermarks, in sixteenths of the stage.  What is above the high one covers a spin-up. */
#define HIGH_WATER	11
#define LOW_WATER	8

#define MAX_SORTED	1024
/* Chunks looked at each second for merges that cost nothing. */
#define TURNS_A_TICK	4096

int ripple_merge_init(struct ripple *r)
{
	r->mover.sorted = kcalloc(MAX_SORTED, sizeof(*r->mover.sorted), GFP_KERNEL);
	return r->mover.sorted ? 0 : -ENOMEM;
}

void ripple_merge_exit(struct ripple *r)
{
	kfree(r->mover.sorted);
}

static bool can_merge(struct ripple *r, struct ripple_chunk *c) __must_hold(&r->lock)
{
	return c && c->dirty && !c->parked && ripple_move_possible(r, c->nr);
}

static bool drain_needs(struct ripple *r, struct ripple_chunk *c) __must_hold(&r->lock)
{
	return r->drain.phase == RIPPLE_DRAIN_STAGE && c->seq < r->drain.stage_seq;
}

static bool is_forced(struct ripple *r, struct ripple_chunk *c) __must_hold(&r->lock)
{
	return drain_needs(r, c) || r->stage.full ||
	       (r->mover.pressed && ripple_stage_above(r, LOW_WATER));
}

static void merge(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	ripple_move_start(r, &r->mover.optional, nr, RIPPLE_MOVE_MERGE, 0,
			  r->drain.phase ? r->drain.cause : &ripple_for_log);
}

static bool merge_whole(struct ripple *r) __must_hold(&r->lock)
{
	bool all = r->mover.pressed || (r->log.streaming && r->log.disks_ready);
	struct ripple_chunk *c;

	list_for_each_entry(c, &r->stage.whole, whole) {
		if (!all && !drain_needs(r, c))
			break;
		if (can_merge(r, c)) {
			merge(r, c->nr);
			return true;
		}
	}
	return false;
}

static int by_place(const void *a, const void *b)
{
	const struct ripple_candidate *x = a, *y = b;

	if (x->place != y->place)
		return x->place < y->place ? -1 : 1;
	return x->nr < y->nr ? -1 : x->nr > y->nr;
}

/* Bank, row, band: every disk is read in order, and a group's disks together. */
static u64 sort_key(struct ripple_entry e)
{
	if (!(e.value & RIPPLE_PLACED))
		return 0;
	return (u64)ripple_place_bank(e.value) << 40 | (u64)ripple_place_row(e.value) << 8 |
	       ripple_place_band(e.value);
}

/* Drops the lock. */
static void sort_oldest(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_mover *mv = &r->mover;
	struct ripple_entry e;
	struct ripple_chunk *c;
	u32 i, n = 0;

	list_for_each_entry(c, &r->stage.dirty, age) {
		if (n == MAX_SORTED || !is_forced(r, c))
			break;
		if (can_merge(r, c))
			mv->sorted[n++].nr = c->nr;
	}
	for (i = 0; i < n; i++)
		mv->sorted[i].place = ripple_map_get(r, mv->sorted[i].nr, &e) ? 0 : sort_key(e);
	sort(mv->sorted, n, sizeof(*mv->sorted), by_place, NULL);
	mv->nr_sorted = n;
	mv->next_sorted = 0;
}

static bool merge_forced(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_mover *mv = &r->mover;
	struct ripple_chunk *c;

	if (mv->next_sorted == mv->nr_sorted)
		sort_oldest(r);
	if (!mv->nr_sorted)
		return false;
	c = ripple_chunk_find(r, mv->sorted[mv->next_sorted++].nr);
	if (can_merge(r, c) && is_forced(r, c))
		merge(r, c->nr);
	return true;
}

/* May drop the lock. */
static bool rest_is_free(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_entry e;
	u32 slot;

	if (ripple_map_get(r, nr, &e) || e.value == RIPPLE_LOST)
		return false;
	if (!e.value)
		return true;
	slot = ripple_place_slot(&r->g, e.value);
	/* Reads would keep restarting the idle time of a disk that the log has left. */
	if (ripple_setting(r, RIPPLE_SET_IDLE_TIMEOUT) &&
	    !(ripple_group_disks(r, &r->state.at) & ripple_disk_bit(r, slot)))
		return false;
	return ripple_power_at_hand(r, e.value);
}

/*
 * As the log comes round to each disk, it takes along the small writes that
 * belong there, so stage_max_age never has to wake it.  Young ones are left,
 * since more of their chunk may follow.
 */
static bool merge_free(struct ripple *r) __must_hold(&r->lock)
{
	int ripe = max(ripple_setting(r, RIPPLE_SET_STAGE_MAX_AGE) / 64, 1U);
	struct ripple_mover *mv = &r->mover;
	struct ripple_chunk *c;
	u64 nr;

	while (mv->turns && r->log.disks_ready && (r->log.streaming || mv->pressed)) {
		mv->turns--;
		mv->hand = (mv->hand + 1) % r->index.touched;
		c = ripple_chunk_at(r, mv->hand);
		nr = c->nr;
		if (!can_merge(r, c) || ripple_now() - c->dirty_at < ripe)
			continue;
		if ((ripple_staged_whole(r, c) || rest_is_free(r, nr)) &&
		    can_merge(r, ripple_chunk_find(r, nr)))
			merge(r, nr);
		return true;
	}
	return false;
}

void ripple_merge_tick(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->mover.turns = max(r->mover.turns, min_t(u32, r->index.touched, TURNS_A_TICK));
}

/* The stage has been emptied as far as it need be. */
static void relieved(struct ripple *r) __must_hold(&r->lock)
{
	r->mover.pressed = false;
	if (!r->log.streaming)
		ripple_pace_end_burst(r);
}

void ripple_merge_step(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_mover *mv = &r->mover;
	bool was_dry = mv->dry, was_pressed = mv->pressed;

	lockdep_assert_held(&r->lock);

	mv->pressed |= r->stage.full || ripple_stage_above(r, HIGH_WATER);
	/* A burst is too short for the ticks to get round the index. */
	if (mv->pressed && !was_pressed)
		mv->turns = r->index.touched;
	mv->dry = false;
	while (ripple_writable(r) && !mv->dry && ripple_queue_has_room(&mv->optional))
		mv->dry = !merge_whole(r) && !merge_forced(r) && !merge_free(r);
	if (mv->pressed && mv->dry && !r->stage.full && !ripple_stage_above(r, LOW_WATER))
		relieved(r);
	if ((mv->dry && !was_dry) || mv->pressed != was_pressed)
		ripple_kick(r, RIPPLE_LOGGER);
}
