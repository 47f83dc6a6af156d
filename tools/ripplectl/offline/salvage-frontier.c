// SPDX-License-Identifier: GPL-2.0
/*
 * Where does the log end?  The bank with the highest sequence number is the
 * shadow, and its last summary that is not abandoned names the open group.
 * That group is kept up to its last whole row of summaries, or up to the first
 * row that was never committed and did not reach the disks whole.
 */
#include <stdlib.h>

#include "salvage.h"

/* One segment would do, but the summary that closes it may be rotten. */
#define SEARCH_ROWS	(2 * RIPPLE_SEGMENT_ROWS)

struct tail {
	struct salvage *s;
	const struct ripple_geometry *g;
	u32 bank;
	struct ripple_summary *head;	/* the shadow's summaries, without their entries */
	size_t count, room;
	struct ripple_frontier group;	/* the open one */
	u64 bands;			/* the same as a mask */
	struct ripple_summary witness;	/* the one with the highest committed position */
};

static void add_head(struct tail *t, const struct ripple_summary *head)
{
	if (head->at.seq < t->s->bank[t->bank].seq)
		return;
	if (t->count == t->room) {
		t->room = 2 * t->room + 64;
		t->head = must(reallocarray(t->head, t->room, sizeof(*head)));
	}
	t->head[t->count++] = *head;
}

static int log_order(const void *left, const void *right)
{
	const struct ripple_summary *a = left, *b = right;

	if (a->at.first != b->at.first)
		return a->at.first < b->at.first ? -1 : 1;
	if (a->at.row != b->at.row)
		return a->at.row < b->at.row ? -1 : 1;
	return (a->epoch < b->epoch) - (a->epoch > b->epoch);
}

/* Epochs never fall along the log. */
static void drop_abandoned(struct tail *t)
{
	size_t kept = 0, i;

	if (t->count)
		qsort(t->head, t->count, sizeof(*t->head), log_order);
	for (i = 0; i < t->count; i++)
		if (!kept || t->head[i].epoch >= t->head[kept - 1].epoch)
			t->head[kept++] = t->head[i];
	t->count = kept;
}

static u64 row_position(const struct tail *t, struct ripple_frontier at, u32 row)
{
	at.row = row;
	return ripple_position(t->g, &at);
}

/* The first row of a group that is not wholly before @position. */
static u32 row_of(const struct tail *t, struct ripple_frontier at, u64 position)
{
	u64 start = row_position(t, at, 0);

	return position < start ? 0 : min_t(u64, (position - start) / at.width, t->g->rows);
}

/* Those that the bank's latest sequence number writes. */
static u64 new_bands(const struct tail *t)
{
	return data_bands(t->g, t->bank) & ~band_range(0, t->s->bank[t->bank].old_bands);
}

/* A reopening has summaries in row 0 too. */
static void gather_segment_ends(struct tail *t)
{
	struct summaries found;
	u32 row;

	if (t->s->bank[t->bank].old_bands) {
		load_summaries(t->s, t->bank, 0, new_bands(t), &found);
		for_each_band(band, found.valid)
			add_head(t, &found.of[band]);
	}
	for (row = 0; row < t->g->rows; row += RIPPLE_SEGMENT_ROWS) {
		find_summaries(t->s, t->bank, ripple_summary_row(t->g, row), &found);
		for_each_band(band, found.valid)
			add_head(t, &found.of[band]);
	}
	drop_abandoned(t);
}

static void search_rows(struct tail *t, u64 bands, u32 row, u32 end)
{
	struct ripple_summary found;

	for (; row < min_t(u32, end, t->g->rows); row++)
		for_each_band(band, row == ripple_summary_row(t->g, row) ? 0 : bands)
			if (peek_summary(t->s, t->bank, band, row, &found))
				add_head(t, &found);
}

/* Interim summaries matter from the last commit on, and in the group after. */
static void gather_interim(struct tail *t)
{
	u64 later = new_bands(t);

	if (t->count) {
		struct ripple_summary last = t->head[t->count - 1];

		search_rows(t, band_range(last.at.first, last.at.width),
			    ripple_segment_start(row_of(t, last.at, last.committed)),
			    last.at.row + SEARCH_ROWS);
		later &= ~band_range(0, last.at.first + last.at.width);
	}
	search_rows(t, later, 0, SEARCH_ROWS);
	drop_abandoned(t);
}

static bool is_committed(const struct tail *t, u32 row)
{
	return row < row_of(t, t->group, t->witness.committed);
}

/* Loads the open group's summaries in @row; false if a disk that is here lacks its own. */
static bool load_whole(struct tail *t, u32 row, struct summaries *found)
{
	load_summaries(t->s, t->bank, row, t->bands, found);
	for_each_band(band, found->valid)
		if (found->of[band].at.first != t->group.first ||
		    found->of[band].at.width != t->group.width)
			return false;
	return found->valid &&
	       !(t->bands & ~found->valid & ~missing_bands(&t->s->array, t->bank));
}

/* The last whole row of summaries in the segment that ends at @last. */
static bool last_whole_row(struct tail *t, u32 last, u32 *row, struct summaries *found)
{
	size_t i = t->count;

	while (i-- && t->head[i].at.first == t->group.first) {
		*row = t->head[i].at.row;
		if (ripple_summary_row(t->g, *row) == last && load_whole(t, *row, found))
			return true;
	}
	return false;
}

/* The last group's rows must have their parity on the band, which is never rewritten. */
static bool parity_landed(struct tail *t, u64 from_parity)
{
	struct row *r = &t->s->row;

	row_read(r, ~0ULL);
	if (from_parity & ~r->unread)
		return false;
	if (!row_fill(r, 0))
		return true;
	/* Parity always agrees with a chunk that it has just given back. */
	for_each_band(band, r->unread & band_range(0, t->s->bank[t->bank].old_bands))
		if (!old_chunk_is_right(t->s, band, r->chunk[band]))
			return false;
	return !row_mismatch(r);
}

/* @summary holds a copy of the valid ones of @found, which lie in row @by. */
static bool row_landed(struct tail *t, u32 row, u32 by, const struct summaries *found,
		       u8 *const *summary)
{
	u32 covered = t->group.first + t->group.width;
	struct row *r = &t->s->row;

	row_start(r, t->bank, row, covered);
	rows_read_ahead(&t->s->array, t->bank, row, t->bands);
	row_read(r, t->bands);
	note_unread(t->s, t->bank, row, t->bands & r->unread);
	if (covered == ripple_bank_bands(t->g, t->bank) &&
	    !parity_landed(t, row == by ? found->recovered : 0))
		return false;
	for_each_band(band, row == by ? 0 : found->valid) {
		struct ripple_entry e = summary_entry(summary[band], row);

		if (ripple_crc(r->chunk[band], ripple_chunk_bytes(t->g)) != e.crc)
			return false;
	}
	return true;
}

/* The first row up to @by that did not land, or the one after @by. */
static u32 verify_rows(struct tail *t, u32 by, const struct summaries *found)
{
	const struct ripple_summary *own = &found->of[__builtin_ctzll(found->valid)];
	u32 bytes = ripple_chunk_bytes(t->g), row;
	u8 *summary[RIPPLE_MAX_DISKS] = {};

	/* What a later epoch committed may have replaced what these describe. */
	if (own->epoch == t->witness.epoch)
		own = &t->witness;
	row = clamp_t(u32, row_of(t, t->group, own->committed), ripple_segment_start(by), by + 1);

	for_each_band(band, found->valid)
		summary[band] = memcpy(must(malloc(bytes)), t->s->row.chunk[band], bytes);
	if (t->group.reopened)
		load_old_entries(t->s, t->bank, by);
	while (row <= by && row_landed(t, row, by, found, summary))
		row++;
	for_each_band(band, found->valid)
		free(summary[band]);
	return row;
}

/* Returns the frontier's row, and whether the row before it holds summaries. */
static u32 follow_group(struct tail *t, bool *summarized)
{
	struct summaries found;
	u32 row = 0, last, by;

	*summarized = true;
	while (row < t->g->rows) {
		last = ripple_summary_row(t->g, row);
		if (is_committed(t, last)) {
			row = last + 1;
			continue;
		}
		if (!last_whole_row(t, last, &by, &found))
			break;
		t->s->tail_row = by;
		row = verify_rows(t, by, &found);
		*summarized = row > by;
		if (row <= last)
			break;
	}
	return row;
}

/* A committed summary cannot be torn, so only rot keeps the frontier before it. */
static void doubt_committed(struct tail *t)
{
	size_t i = t->count;

	while (i-- && t->head[i].at.first == t->group.first) {
		u32 row = t->head[i].at.row;

		if (row >= t->s->state.at.row && is_committed(t, row)) {
			doubt(t->s, "the summaries in bank %u, row %u were committed, %s",
			      t->bank, row, "but some are beyond recovery");
			return;
		}
	}
}

static void follow_shadow(struct tail *t)
{
	struct ripple_state *state = &t->s->state;
	bool summarized;
	size_t i;

	gather_segment_ends(t);
	gather_interim(t);
	if (!t->count)
		die(RC_FAILED, "the summaries of bank %u could be read once, but not again",
		    t->bank);
	for (i = 0; i < t->count; i++)
		if (t->head[i].committed >= t->witness.committed)
			t->witness = t->head[i];
	t->group = t->head[t->count - 1].at;
	t->bands = band_range(t->group.first, t->group.width);

	state->at = t->group;
	state->at.row = follow_group(t, &summarized);
	state->summarized = row_position(t, t->group, summarized ? state->at.row :
					 ripple_segment_start(state->at.row));
	if (state->at.row < t->group.row)
		t->s->dropped_rows = t->group.row - state->at.row;
	doubt_committed(t);
}

/* Could the log have gone on from the frontier into the rows of a disk before @end? */
static bool may_follow(const struct salvage *s, u32 bank, u32 disk, u32 end)
{
	const struct ripple_frontier *at = &s->state.at;
	const struct ripple_geometry *g = &s->array.g;

	if (bank != at->bank)
		return at->first + at->width == ripple_bank_bands(g, at->bank) &&
		       (at->row == g->rows || s->dropped_rows);
	for_each_band(band, data_bands(g, bank))
		if (band_disk(g, bank, band) == disk)
			return band >= ripple_covered(at, end - 1);
	return false;
}

static void doubt_unread(struct salvage *s, u32 bank)
{
	for_each_band(disk, band_range(0, s->array.g.p.disks)) {
		const struct member *m = disk_member(&s->array, bank, disk);
		u32 end = s->bank[bank].unread_end[disk];

		if (end && may_follow(s, bank, disk, end))
			doubt(s, "%s: the chunk at %llu cannot be read, and may be a later summary",
			      m->path, member_offset(m, ripple_row_at(&s->array.g, bank, end - 1)));
	}
}

/* Learns the epoch in which @bank was last written. */
static void visit_tail(struct salvage *s, u32 bank)
{
	struct tail tail = { .s = s, .g = &s->array.g, .bank = bank };

	gather_segment_ends(&tail);
	gather_interim(&tail);
	free(tail.head);
}

/* A disk that an earlier salvage lacked may be back, with a reopening that the log never had. */
static u32 find_shadow(struct salvage *s)
{
	u32 shadow, bank;

	do {
		shadow = latest_bank(s);
		if (!s->bank[shadow].unconfirmed)
			break;
		visit_tail(s, latest_bank_but(s, shadow));
	} while (drop_if_overtaken(s, shadow));
	for (bank = 0; bank < s->array.g.banks; bank++)
		if (bank != shadow)
			drop_if_unfinished(s, bank);
	return shadow;
}

void find_frontier(struct salvage *s)
{
	struct tail tail = { .s = s, .g = &s->array.g, .bank = find_shadow(s) };
	u32 bank;

	ripple_state_init(tail.g, &s->state);
	if (s->bank[tail.bank].seq)
		follow_shadow(&tail);
	else if (tail.g->p.format == 2)
		ripple_lineup_choose(tail.g, 0, &tail.g->lineup[0]);
	free(tail.head);
	for (bank = 0; bank < tail.g->banks; bank++)
		doubt_unread(s, bank);
	doubt_undated(s);
}
