// SPDX-License-Identifier: GPL-2.0
/*
 * Emptying the victim.  pace.c says when, and from which bands.  Their
 * summaries say what may lie there, and the map whether it still does.  Bands
 * are read side by side, a row at a time, so that files stay sequential.
 */
#include <linux/vmalloc.h>

#include "log.h"

int ripple_cleaner_init(struct ripple *r)
{
	struct ripple_cleaner *cl = &r->cleaner;

	cl->owner = vmalloc(RIPPLE_CLEAN_BANDS * RIPPLE_SEGMENT_ROWS * sizeof(*cl->owner));
	cl->summary = ripple_alloc_chunk(r);
	return cl->owner && cl->summary ? 0 : -ENOMEM;
}

/* Growth renumbers the zero maps, so the pass must begin anew. */
void ripple_cleaner_forget(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->cleaner.bands = 0;
}

void ripple_cleaner_exit(struct ripple *r)
{
	vfree(r->cleaner.owner);
	kvfree(r->cleaner.summary);
}

/* A move that would take surplus gives way: there may be none left. */
static bool claim(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_chunk *c = ripple_chunk_find(r, nr);

	if (c && c->move && c->move->queue != &r->mover.cleaning &&
	    c->move->state != RIPPLE_MOVE_ISSUED) {
		ripple_move_cancel(r, c);
		ripple_chunk_put(r, c);
	}
	return ripple_move_possible(r, nr);
}

static bool may_go_on(struct ripple *r) __must_hold(&r->lock)
{
	return ripple_writable(r) && r->pace.cleaning && ripple_queue_has_room(&r->mover.cleaning);
}

/* Starts one of the zero maps that are owed, if it can.  Drops the lock. */
static bool pay_zero_map(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_cleaner *cl = &r->cleaner;
	u32 n;

	for (n = 0; n < r->g.regions && r->map.owed_regions && may_go_on(r); n++) {
		cl->region = (cl->region + 1) % r->g.regions;
		if (ripple_region_owed(r, cl->region) && claim(r, r->g.chunks + cl->region)) {
			ripple_move_start(r, &r->mover.cleaning, r->g.chunks + cl->region,
					  RIPPLE_MOVE_ZERO_MAP, 0, &ripple_for_cleaning);
			return true;
		}
	}
	return false;
}

static bool pass_is_current(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_cleaner *cl = &r->cleaner;

	return cl->seq == r->state.at.seq && cl->bank == r->room.victim;
}

/* Has @band live chunks that are due, and that no copy has taken yet? */
static bool is_wanted(struct ripple *r, u32 band) __must_hold(&r->lock)
{
	return (r->pace.bands & BIT_ULL(band)) &&
	       r->map.bank[r->cleaner.bank].band_live[band] > r->cleaner.taken[band];
}

static bool begin_pass(struct ripple *r) __must_hold(&r->lock)
{
	u32 band, most = min_t(u32, r->state.at.width + 1, RIPPLE_CLEAN_BANDS);
	struct ripple_cleaner *cl = &r->cleaner;

	cl->from_map &= pass_is_current(r);
	cl->seq = r->state.at.seq;
	cl->bank = r->room.victim;
	cl->row = 0;
	cl->next = 0;
	cl->cursor = 0;
	cl->loaded = false;
	cl->blind = false;
	cl->found = false;
	cl->started = false;
	for (band = 0, cl->bands = 0; band < r->g.bands && cl->bands < most; band++)
		if (is_wanted(r, band))
			cl->band[cl->bands++] = band;
	return cl->bands;
}

static u64 *owners(struct ripple_cleaner *cl, u32 n)
{
	return cl->owner + n * RIPPLE_SEGMENT_ROWS;
}

/* Drops the lock. */
static void load_owners(struct ripple *r, u32 n) __must_hold(&r->lock)
{
	struct ripple_cleaner *cl = &r->cleaner;
	struct ripple_disk_summary *d = cl->summary;
	u32 i, count = ripple_summary_row(&r->g, cl->row) % RIPPLE_SEGMENT_ROWS;
	int err = -EIO;

	ripple_rows_hold(r);
	if (pass_is_current(r)) {
		mutex_unlock(&r->lock);
		err = ripple_summary_read(r, cl->bank, cl->band[n], cl->row, d, &ripple_for_cleaning);
		mutex_lock(&r->lock);
	}
	ripple_rows_release(r);

	for (i = 0; i < count; i++)
		owners(cl, n)[i] = err ? RIPPLE_NO_CHUNK :
				   ripple_named_chunk(&r->g, le64_to_cpu(d->entry[i].value));
	cl->blind |= err;
}

/* Bands that are no longer wanted leave the pass.  Drops the lock. */
static void load_segment(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_cleaner *cl = &r->cleaner;
	u32 n, kept = 0;
	u64 disks = 0;

	for (n = 0; n < cl->bands; n++) {
		if (!is_wanted(r, cl->band[n]))
			continue;
		disks |= ripple_disk_bit(r, ripple_band_slot(&r->g, cl->bank, cl->band[n]));
		cl->band[kept++] = cl->band[n];
	}
	cl->bands = kept;
	ripple_power_wake(r, disks, &ripple_for_cleaning);
	for (n = 0; n < cl->bands; n++)
		load_owners(r, n);
	cl->loaded = true;
}

/* @nr lives in @band of the source.  Drops the lock. */
static void copy(struct ripple *r, u64 nr, u32 band) __must_hold(&r->lock)
{
	r->cleaner.found = true;
	if (!claim(r, nr))
		return;
	r->cleaner.started = true;
	ripple_move_start(r, &r->mover.cleaning, nr, RIPPLE_MOVE_COPY, band, &ripple_for_cleaning);
}

/* May drop the lock. */
static void visit(struct ripple *r, u32 n, u32 row) __must_hold(&r->lock)
{
	struct ripple_cleaner *cl = &r->cleaner;
	u64 nr = owners(cl, n)[row % RIPPLE_SEGMENT_ROWS];
	struct ripple_entry e;

	if (!is_wanted(r, cl->band[n])) {
		cl->found = true;
		return;
	}
	if (nr == RIPPLE_NO_CHUNK)
		return;
	if (ripple_map_get(r, nr, &e))
		ripple_map_unreadable(r);
	if (e.value == ripple_place(cl->bank, cl->band[n], row) && pass_is_current(r))
		copy(r, nr, cl->band[n]);
}

/* A pass that met no live chunk where the counts promise one was misinformed. */
static void end_pass(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_cleaner *cl = &r->cleaner;
	bool misled = !cl->found && is_wanted(r, cl->band[0]);

	if (misled && cl->from_map)
		ripple_fail(r, "the live counts disagree with the map");
	cl->from_map = misled || cl->blind;
	cl->bands = 0;
}

/*
 * Where summaries are beyond recovery, one search of the map finds all that is
 * left in the victim, whatever its band.  Drops the lock.
 */
static void search_map(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_cleaner *cl = &r->cleaner;
	u64 last = r->g.chunks + r->g.regions, nr = cl->cursor;
	u64 end = min(nr + RIPPLE_PAGE_ENTRIES, last);
	struct ripple_entry e;
	int err = ripple_map_next(r, &nr, end, &e);

	cl->cursor = err ? end : nr + 1;
	if (err && err != -ENOENT)
		ripple_map_unreadable(r);
	if (!err && (e.value & RIPPLE_PLACED) && ripple_place_bank(e.value) == cl->bank &&
	    pass_is_current(r))
		copy(r, nr, ripple_place_band(e.value));
	if (cl->cursor == last && pass_is_current(r))
		end_pass(r);
}

/* Returns the turns spent.  May drop the lock. */
static u32 advance(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_cleaner *cl = &r->cleaner;

	if (cl->from_map) {
		search_map(r);
	} else if (!cl->loaded) {
		load_segment(r);
		return RIPPLE_MOVER_TURNS;
	} else if (cl->row == ripple_summary_row(&r->g, cl->row)) {
		cl->loaded = false;
		if (++cl->row == r->g.rows)
			end_pass(r);
	} else {
		visit(r, cl->next, cl->row);
		cl->next = (cl->next + 1) % cl->bands;
		cl->row += !cl->next;
	}
	return 1;
}

/* Returns whether it has more to do at once.  Drops the lock. */
bool ripple_clean_step(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_cleaner *cl = &r->cleaner;
	u32 turns = 0;

	lockdep_assert_held(&r->lock);

	/* The zero maps must go into this shadow, and copies need not. */
	while (may_go_on(r) && r->room.victim != RIPPLE_NO_BANK && r->pace.copies &&
	       !r->pace.owing && !r->map.owed_regions) {
		if (turns >= RIPPLE_MOVER_TURNS)
			return true;
		if (cl->bands && pass_is_current(r)) {
			turns += advance(r);
			continue;
		}
		/* What a whole pass leaves behind is in flight; its end brings us back. */
		if ((cl->began && !cl->started && !cl->from_map) || !begin_pass(r))
			break;
		cl->began = true;
	}
	cl->began = false;
	return r->state.source_empty && pay_zero_map(r);
}
