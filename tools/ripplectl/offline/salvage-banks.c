// SPDX-License-Identifier: GPL-2.0
/*
 * Each bank's latest life.  Its first segments end in summaries, except in a young
 * shadow, which has only interim ones that may be in any row.  Searching for those
 * is dear, so it is done only where the log can have gone: nowhere until the bank
 * before is full, and to banks that were never written first, in order.
 */
#include <stdlib.h>

#include "salvage.h"

/* So many of a bank's last summaries must be absent, to show that it is not full. */
#define WITNESSES	3

static void date_by_segment(struct salvage *s, u32 bank, u32 row)
{
	struct summaries found;

	find_summaries(s, bank, ripple_summary_row(&s->array.g, row), &found);
	for_each_band(band, found.valid)
		s->bank[bank].seq = found.of[band].at.seq;
}

static u64 present_bands(const struct salvage *s, u32 bank)
{
	return band_range(0, s->array.g.bands) & ~missing_bands(&s->array, bank);
}

/* On two bands, in case the first is rotten. */
static void date_by_interim(struct salvage *s, u32 bank)
{
	u64 bands = present_bands(s, bank), rest = bands & (bands - 1);
	struct ripple_summary found;
	u32 row;

	bands ^= rest & (rest - 1);
	for (row = 0; row < ripple_summary_row(&s->array.g, 0); row++)
		for_each_band(band, bands)
			if (peek_summary(s, bank, band, row, &found))
				s->bank[bank].seq = found.at.seq;
}

u32 latest_bank(const struct salvage *s)
{
	u32 bank, latest = 0;

	for (bank = 0; bank < s->array.g.banks; bank++)
		if (s->bank[bank].seq > s->bank[latest].seq)
			latest = bank;
	return latest;
}

/* The first bank after all that are known to have been written. */
static u32 first_unwritten(const struct salvage *s)
{
	u32 bank = s->array.g.banks;

	if (s->bank[latest_bank(s)].seq > bank)
		return bank;
	while (bank && !s->bank[bank - 1].seq)
		bank--;
	return bank;
}

static bool may_be_full(struct salvage *s, u32 bank)
{
	const struct ripple_geometry *g = &s->array.g;
	u32 absent = 0, band = g->bands, end;
	struct ripple_summary found;

	while (band--) {
		if (!(present_bands(s, bank) & BAND(band)))
			continue;
		for (end = g->rows; end; end = ripple_segment_start(end - 1)) {
			if (peek_summary(s, bank, band, end - 1, &found) ||
			    s->bank[bank].unread_end[band] >= end)
				return true;
			if (++absent == WITNESSES)
				return false;
		}
	}
	return true;
}

static void find_young_shadow(struct salvage *s, struct progress *progress)
{
	u32 banks = s->array.g.banks, next = first_unwritten(s), blank = 0, bank;

	if (next == banks && may_be_full(s, latest_bank(s))) {
		for (bank = 0; bank < banks; bank++) {
			progress_note(progress, text("searching bank %u of %u", bank + 1, banks));
			date_by_interim(s, bank);
		}
	}
	/* One that seems blank may only have lost its summaries. */
	for (; next < banks && blank < 2; next++) {
		bank = latest_bank(s);
		if (s->bank[bank].seq && !may_be_full(s, bank))
			break;
		date_by_interim(s, next);
		blank += !s->bank[next].seq;
	}
}

void date_banks(struct salvage *s)
{
	const struct ripple_geometry *g = &s->array.g;
	struct progress progress;
	u32 bank;

	s->bank = must(calloc(g->banks, sizeof(*s->bank)));
	progress_begin(&progress, "Finding the end of the log");
	for (bank = 0; bank < g->banks; bank++) {
		progress_note(&progress, text("bank %u of %u", bank + 1, g->banks));
		date_by_segment(s, bank, 0);
		if (g->rows > RIPPLE_SEGMENT_ROWS)
			date_by_segment(s, bank, RIPPLE_SEGMENT_ROWS);
	}
	for (bank = first_unwritten(s); bank--;)
		if (!s->bank[bank].seq)
			date_by_interim(s, bank);
	find_young_shadow(s, &progress);
	progress_end(&progress);
}

/* One may lack its summaries with good reason: a cut may tear all that the next shadow has. */
void doubt_undated(struct salvage *s)
{
	const struct ripple_frontier *at = &s->state.at;
	bool excused = at->first + at->width == s->array.g.bands && at->row == s->array.g.rows;
	u32 bank, end = first_unwritten(s);

	for (bank = 0; bank < end; bank++) {
		if (s->bank[bank].seq)
			continue;
		if (!excused)
			doubt(s, "bank %u was written, but none of its summaries can be found", bank);
		excused = false;
	}
}
