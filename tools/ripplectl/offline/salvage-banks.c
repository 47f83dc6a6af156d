// SPDX-License-Identifier: GPL-2.0
/*
 * Each bank's latest life.  Its first segments end in summaries, except in a young
 * shadow, which has only interim ones that may be in any row.  Searching for those
 * is dear, so it is done only where the log can have gone: nowhere until the bank
 * before is full, and to banks that were never written in order.  Those come before
 * all others, unless the array has changed its shape.
 */
#include <stdlib.h>

#include "salvage.h"

/* So many of a bank's last summaries must be absent, to show that it is not full. */
#define WITNESSES	3

static void date_by_segment(struct salvage *s, u32 bank, u32 row)
{
	struct summaries found;

	row = ripple_summary_row(&s->array.g, row);
	if (s->array.g.p.format == 2) {
		scan_segment_end(s, bank, row);
		return;
	}
	find_summaries(s, bank, row, &found);
	for_each_band(band, found.valid)
		learn_life(s, &found.of[band]);
}

/* Its disks are equal, it has not grown, and no smaller disk can have cost it a bank. */
static bool is_plain(const struct ripple_geometry *g)
{
	return g->p.format == 1 ||
	       (g->p.disks == g->p.first.disks && g->banks == g->p.first.banks &&
		g->chunks == g->p.first.chunks && g->bands > 1 &&
		ripple_full_bands(g, g->banks - 1) == g->bands);
}

static u64 present_bands(const struct salvage *s, u32 bank)
{
	return data_bands(&s->array.g, bank) & ~missing_bands(&s->array, bank);
}

static u64 lowest(u64 mask, u32 count)
{
	u64 rest = mask;

	while (count--)
		rest &= rest - 1;
	return mask ^ rest;
}

/* Where the first two bands of a new life can be: two, in case the first is rotten. */
static u64 opening_disks(const struct salvage *s, u32 bank)
{
	const struct ripple_geometry *g = &s->array.g;
	u64 disks = 0;

	if (g->p.format == 2)
		return lowest(present_disks(s, bank), is_plain(g) ? g->p.parity + 2 : g->p.disks);
	for_each_band(band, lowest(present_bands(s, bank), 2))
		disks |= BAND(band_disk(g, bank, band));
	return disks;
}

static void date_by_interim(struct salvage *s, u32 bank)
{
	u64 disks = opening_disks(s, bank), unread;
	u32 row;

	for (row = 0; row < ripple_summary_row(&s->array.g, 0); row++) {
		for_each_band(disk, disks)
			peek_ahead(s, disk_member(&s->array, bank, disk), bank, row);
		unread = scan_row(s, bank, row, disks);
		for_each_band(disk, unread)
			note_unread_disk(s, bank, row, disk);
	}
}

/* Two have one sequence number if a salvage could not see the first. */
static bool is_later(const struct salvage *s, const struct bank_life *a, const struct bank_life *b)
{
	return a->seq > b->seq || (s->array.g.p.format == 2 && a->seq == b->seq && a->epoch > b->epoch);
}

u32 latest_bank_but(const struct salvage *s, u32 other)
{
	u32 bank, latest = !other;

	for (bank = latest; bank < s->array.g.banks; bank++)
		if (bank != other && is_later(s, &s->bank[bank], &s->bank[latest]))
			latest = bank;
	return latest;
}

u32 latest_bank(const struct salvage *s)
{
	return latest_bank_but(s, RIPPLE_NO_BANK);
}

/* The first bank after all that are known to have been written. */
static u32 first_unwritten(const struct salvage *s)
{
	u32 bank = s->array.g.banks;

	if (is_plain(&s->array.g) && s->bank[latest_bank(s)].seq > bank)
		return bank;
	while (bank && !s->bank[bank - 1].seq)
		bank--;
	return bank;
}

/* After peek_summary() has found none in the row before @end. */
static bool errors_may_hide(const struct salvage *s, u32 bank, u32 band, u32 end)
{
	if (parity_shows(s, bank, band))
		return s->row.unread != missing_bands(&s->array, bank);
	return s->bank[bank].unread_end[band_disk(&s->array.g, bank, band)] >= end;
}

static bool may_be_full(struct salvage *s, u32 bank)
{
	const struct ripple_geometry *g = &s->array.g;
	u32 absent = 0, band = ripple_bank_bands(g, bank), end;
	struct ripple_summary found;

	if (s->bank[bank].unconfirmed || short_member(&s->array, bank))
		return true;
	while (band-- > s->bank[bank].old_bands) {
		if (!(present_bands(s, bank) & BAND(band)) && !parity_shows(s, bank, band))
			continue;
		for (end = g->rows; end; end = ripple_segment_start(end - 1)) {
			if (peek_summary(s, bank, band, end - 1, &found) ||
			    errors_may_hide(s, bank, band, end))
				return true;
			if (++absent == WITNESSES)
				return false;
		}
	}
	return true;
}

/* Format 2 has many banks, so it begins where a recorder's log goes next, and ends early. */
static void search_banks(struct salvage *s, struct progress *progress)
{
	u32 banks = first_unwritten(s), latest = latest_bank(s), n, bank;

	if (!may_be_full(s, latest))
		return;
	for (n = 1; n <= banks; n++) {
		bank = (latest + n) % banks;
		progress_note(progress, text("searching bank %u of %u", n, banks));
		date_by_interim(s, bank);
		if (s->array.g.p.format == 2 && bank != latest && bank == latest_bank(s) &&
		    !may_be_full(s, bank))
			return;
	}
}

static void find_young_shadow(struct salvage *s, struct progress *progress)
{
	u32 banks = s->array.g.banks, next = first_unwritten(s), blank = 0, bank;
	bool anywhere = next == banks || !is_plain(&s->array.g);

	/* One that seems blank may only have lost its summaries. */
	for (; next < banks && blank < 2; next++) {
		bank = latest_bank(s);
		if (s->bank[bank].seq && !may_be_full(s, bank))
			break;
		date_by_interim(s, next);
		blank += !s->bank[next].seq;
	}
	if (anywhere && s->bank[latest_bank(s)].seq)
		search_banks(s, progress);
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
		find_reopening(s, bank);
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
	bool excused = at->first + at->width == ripple_bank_bands(&s->array.g, at->bank) &&
		       at->row == s->array.g.rows;
	u32 bank, end = first_unwritten(s);

	for (bank = 0; bank < end; bank++) {
		if (s->bank[bank].seq || !ripple_full_bands(&s->array.g, bank))
			continue;
		if (!excused)
			doubt(s, "bank %u was written, but none of its summaries can be found", bank);
		excused = false;
	}
}
