// SPDX-License-Identifier: GPL-2.0
/*
 * Concentration.  Warm data is gathered in the first bands of each bank, which
 * lie on the same few disks, so that the others hold cold data and stay asleep.
 * It is moved in logical order, while the log is in those bands.
 *
 * Cleaning takes along what is warm in the victim, from disks that spin anyway.
 * An administrator's run takes it from anywhere, and pads the other bands to get
 * to the next bank, as long as that bank is free.
 */
#include "log.h"

/* At most one part in this many of the data is warm, and of the bands. */
#define WARM_SHARE	5
#define TURNS_A_TICK	4096
/* Cleaning looks again this often, since other disks may have started. */
#define PASS_SECONDS	10

int ripple_concentrate_init(struct ripple *r)
{
	r->concentration.cursor = r->g.chunks;
	r->concentration.warm = kvcalloc(BITS_TO_LONGS(r->heat.granules), sizeof(long), GFP_KERNEL);
	return r->concentration.warm ? 0 : -ENOMEM;
}

/* Before the heat grows.  No run is under way. */
int ripple_concentrate_grow(struct ripple *r, const struct ripple_geometry *to)
	__must_hold(&r->lock)
{
	struct ripple_concentration *g = &r->concentration;

	lockdep_assert_held(&r->lock);

	g->allowance = 0;
	return ripple_enlarge_list(g->warm, BITS_TO_LONGS(r->heat.granules),
				   BITS_TO_LONGS(ripple_heat_granules(to))) ? 0 : -ENOMEM;
}

void ripple_concentrate_exit(struct ripple *r)
{
	kvfree(r->concentration.warm);
}

/* Whole groups, if their width is fixed. */
static u32 warm_bands(struct ripple *r)
{
	u32 width = ripple_setting(r, RIPPLE_SET_WIDTH);
	u32 bands = DIV_ROUND_UP(r->g.bands, WARM_SHARE);

	return width == RIPPLE_AUTO ? bands : min(roundup(bands, width), r->g.bands);
}

static bool group_is_warm(struct ripple *r) __must_hold(&r->lock)
{
	return r->state.at.first < warm_bands(r);
}

static bool is_running(struct ripple *r) __must_hold(&r->lock)
{
	return r->concentration.state == RIPPLE_CONCENTRATE_RUNNING;
}

/* Moves that have not been issued are taken back, and will be met again. */
static void withdraw(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_concentration *g = &r->concentration;
	struct ripple_move *m, *next;

	list_for_each_entry_safe(m, next, &r->mover.optional.moves, list) {
		struct ripple_chunk *c = m->chunk;

		if (m->kind != RIPPLE_MOVE_GATHER)
			continue;
		g->cursor = min(g->cursor, c->nr);
		g->allowance++;
		ripple_move_cancel(r, c);
		ripple_chunk_put(r, c);
	}
}

/*
 * Begins a pass, or a @run, unless a run has begun meanwhile.  @room is for chunks
 * that are to move; others are in the warm bands by chance.  Drops the lock.
 */
static void plan(struct ripple *r, u64 room, bool run) __must_hold(&r->lock)
{
	u64 warm = div_u64(room * r->g.bands, max(r->g.bands - warm_bands(r), 1U));
	u64 allowance = div_u64(r->map.live, WARM_SHARE);
	struct ripple_concentration *g = &r->concentration;
	bool all;

	mutex_unlock(&r->lock);
	mutex_lock(&r->heat.lock);
	all = ripple_heat_choose(r, allowance, warm);
	mutex_lock(&r->lock);
	if (!is_running(r)) {
		if (run) {
			withdraw(r);
			g->state = RIPPLE_CONCENTRATE_RUNNING;
		}
		swap(g->warm, r->heat.chosen);
		g->allowance = allowance;
		g->cramped = !all;
		g->cursor = 0;
		g->next_pass = ripple_now() + PASS_SECONDS;
	}
	mutex_unlock(&r->heat.lock);
}

static void finish(struct ripple *r, enum ripple_concentration_state state) __must_hold(&r->lock)
{
	withdraw(r);
	r->concentration.state = state;
	r->concentration.cursor = r->g.chunks;
	r->concentration.padding = false;
	ripple_kick(r, RIPPLE_LOGGER);
}

int ripple_concentrate_start(struct ripple *r)
{
	const struct ripple_frontier *at = &r->state.at;
	u64 room;
	int err;

	mutex_lock(&r->lock);
	err = ripple_enter(r);
	if (err)
		goto out;
	if (!is_running(r)) {
		room = (u64)ripple_free_banks(r) * warm_bands(r) * r->g.data_rows;
		if (group_is_warm(r))
			room += (u64)at->width * ripple_data_rows_from(&r->g, at->row);
		plan(r, room, true);
		r->written = true;
		ripple_kick(r, RIPPLE_MOVER);
	}
	ripple_leave(r);
out:
	mutex_unlock(&r->lock);
	return err;
}

void ripple_concentrate_stop(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (is_running(r))
		finish(r, RIPPLE_CONCENTRATE_STOPPED);
}

u32 ripple_concentrate_percent(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_concentration *g = &r->concentration;

	lockdep_assert_held(&r->lock);

	if (!is_running(r))
		return 0;
	return bitmap_weight(g->warm, g->cursor >> r->heat.shift) * 100 /
	       max(bitmap_weight(g->warm, r->heat.granules), 1U);
}

/* Is a run waiting for the log? */
bool ripple_concentrate_presses(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return is_running(r) && (r->concentration.padding || r->concentration.pending);
}

/* The log has entered a group. */
void ripple_concentrate_regroup(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (!group_is_warm(r)) {
		withdraw(r);
	} else if (is_running(r)) {
		r->concentration.padding = false;
	} else {
		r->concentration.cursor = r->g.chunks;
		r->concentration.next_pass = ripple_now();
	}
	ripple_kick(r, RIPPLE_MOVER);
}

void ripple_concentrate_tick(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->concentration.turns = TURNS_A_TICK;
}

static bool is_misplaced(struct ripple *r, u64 place) __must_hold(&r->lock)
{
	if (!(place & RIPPLE_PLACED))
		return false;
	if (is_running(r))
		return ripple_place_band(place) >= warm_bands(r);
	return ripple_place_bank(place) == r->room.victim && ripple_power_at_hand(r, place);
}

static bool cleaning_may_gather(struct ripple *r) __must_hold(&r->lock)
{
	return r->room.victim != RIPPLE_NO_BANK && group_is_warm(r) &&
	       r->log.disks_ready && (r->log.streaming || r->mover.pressed) &&
	       r->concentration.turns;
}

/* Looks at the next warm chunk.  Returns false if that must wait.  Drops the lock. */
static bool advance(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_concentration *g = &r->concentration;
	u32 shift = r->heat.shift;
	struct ripple_entry e;
	u64 nr;

	nr = find_next_bit(g->warm, r->heat.granules, g->cursor >> shift);
	nr = clamp(nr << shift, g->cursor, r->g.chunks);
	g->cursor = nr;
	if (nr == r->g.chunks)
		return true;
	if (ripple_map_get(r, nr, &e)) {
		ripple_concentrate_stop(r);
		g->cursor = r->g.chunks;
		return false;
	}
	if (g->cursor != nr || !g->allowance)
		return true;

	if (is_misplaced(r, e.value) && ripple_move_possible(r, nr)) {
		if (!group_is_warm(r)) {
			g->padding = is_running(r);
			ripple_kick(r, RIPPLE_LOGGER);
			return false;
		}
		if (!ripple_queue_has_room(&r->mover.optional))
			return false;
		g->cursor++;
		g->allowance--;
		/* It spares the cleaner a copy, so writers are not to pay for it. */
		r->pace.credit += is_running(r) ? 0 : RIPPLE_ONE;
		ripple_move_start(r, &r->mover.optional, nr, RIPPLE_MOVE_GATHER, 0,
				  is_running(r) ? &ripple_for_admin : &ripple_for_cleaning);
	} else {
		g->cursor++;
	}
	g->turns -= !!g->turns;
	ripple_yield(r);
	return true;
}

static bool pass_is_over(struct ripple *r) __must_hold(&r->lock)
{
	return r->concentration.cursor == r->g.chunks || !r->concentration.allowance;
}

/* Returns whether it has more to do at once.  Drops the lock. */
bool ripple_concentrate_step(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_concentration *g = &r->concentration;
	u32 turns = 0;

	lockdep_assert_held(&r->lock);

	if (!is_running(r) && pass_is_over(r) && cleaning_may_gather(r) &&
	    ripple_now() >= g->next_pass)
		plan(r, r->map.live, false);
	while (ripple_writable(r) && (is_running(r) || cleaning_may_gather(r)) &&
	       !pass_is_over(r) && advance(r))
		if (++turns == RIPPLE_MOVER_TURNS)
			return true;
	if (!is_running(r))
		return false;
	if (pass_is_over(r) && !g->pending)
		finish(r, g->cramped ? RIPPLE_CONCENTRATE_NO_ROOM : RIPPLE_CONCENTRATE_DONE);
	/* To go on, the log would have to clean, which moves cold data. */
	else if (r->room.victim != RIPPLE_NO_BANK && (g->padding || r->pace.pacing))
		finish(r, RIPPLE_CONCENTRATE_NO_ROOM);
	return false;
}
