// SPDX-License-Identifier: GPL-2.0
/*
 * Banks that were reopened for more disks.  Row 0 of the new bands holds summaries,
 * which are written before any parity changes.  From then on a row's parity covers
 * the old bands, or those and the new ones.
 */
#include <stdlib.h>

#include "salvage.h"

static bool has_all_data(const struct row *r)
{
	return !(r->unread & band_range(0, r->covered));
}

/* Reads a row, and asks if its parity shows that it covers other than @covered bands. */
static bool parity_disagrees(struct salvage *s, u32 bank, u32 row, u32 covered)
{
	struct row *r = &s->row;

	row_start(r, bank, row, covered);
	row_read(r, ~0ULL);
	return row_fill(r, 0) && row_mismatch(r);
}

struct attempt {
	struct salvage *s;
	struct ripple_summary found;
};

static bool solved_is_reopening(const struct row *r, u32 band, void *context)
{
	struct attempt *a = context;

	return decode_anywhere(a->s, r->bank, r->row, &a->found) && a->found.band == band &&
	       a->found.at.reopened && a->found.born == a->s->bank[r->bank].born;
}

/* Takes the row that was just read to have one or two more bands, on disks that are missing. */
static void solve_new_bands(struct salvage *s)
{
	const struct ripple_geometry *g = &s->array.g;
	struct attempt attempt = { s };
	struct row *r = &s->row;
	u32 old = r->covered;

	while (r->covered < min_t(u32, old + g->p.parity, g->bands)) {
		r->unread |= BAND(r->covered++);
		for_each_band(band, band_range(old, r->covered - old))
			if (row_recover(r, 0, band, solved_is_reopening, &attempt))
				learn_life(s, &attempt.found);
	}
}

static void search_parity(struct salvage *s, u32 bank)
{
	const struct ripple_geometry *g = &s->array.g;
	u32 bands = ripple_bank_bands(g, bank);

	s->bank[bank].in_doubt = false;
	if (bands == g->bands || !parity_disagrees(s, bank, 0, bands))
		return;
	solve_new_bands(s);
	/* Row 0 may be rotten as well. */
	if (bands == ripple_bank_bands(g, bank) &&
	    parity_disagrees(s, bank, ripple_summary_row(g, 0), bands))
		solve_new_bands(s);
	s->bank[bank].in_doubt = bands == ripple_bank_bands(g, bank) &&
				 ripple_lineup_spare(g, bank, &g->lineup[bank]);
}

/* For a bank whose first segments have been looked at. */
void find_reopening(struct salvage *s, u32 bank)
{
	const struct ripple_geometry *g = &s->array.g;
	struct bank_life *life = &s->bank[bank];
	u64 seq = life->seq, spare, unread;

	if (!seq || ripple_bank_bands(g, bank) == g->bands)
		return;
	spare = present_disks(s, bank) & ~ripple_lineup_disks(g, &g->lineup[bank]);
	for_each_band(disk, spare)
		member_read_ahead(disk_member(&s->array, bank, disk), ripple_row_at(g, bank, 0), 1);
	unread = scan_row(s, bank, 0, spare);
	search_parity(s, bank);
	for_each_band(disk, life->seq == seq ? unread : 0)
		note_unread_disk(s, bank, 0, disk);
	if (life->seq > seq && life->old_bands)
		life->unconfirmed = parity_disagrees(s, bank, 0, ripple_bank_bands(g, bank)) ||
				    !has_all_data(&s->row);
}

static void drop_reopening(struct salvage *s, u32 bank)
{
	struct ripple_lineup *lineup = &s->array.g.lineup[bank];
	struct bank_life *life = &s->bank[bank];
	u32 band;

	for (band = life->old_bands; band < lineup->bands; band++) {
		lineup->disk[band] = 0;
		life->band_seq[band] = 0;
	}
	lineup->bands = life->old_bands;
	life->seq = life->band_seq[lineup->bands - 1] ?: life->born;
	life->epoch = 0;
	life->unconfirmed = false;
	for (band = 0; life->seq > life->born && life->band_seq[band] != life->seq;)
		band++;
	life->old_bands = band;
	life->in_doubt = parity_disagrees(s, bank, 0, lineup->bands);
}

/* For the latest bank.  Epochs never fall along the log. */
bool drop_if_overtaken(struct salvage *s, u32 bank)
{
	u32 other;

	for (other = 0; other < s->array.g.banks; other++) {
		if (s->bank[other].epoch > s->bank[bank].epoch) {
			drop_reopening(s, bank);
			return true;
		}
	}
	return false;
}

static bool solved_is_old_summary(const struct row *r, u32 band, void *context)
{
	struct attempt *a = context;

	return decode_summary(a->s, r->solved, ripple_place(r->bank, band, r->row), &a->found);
}

/* Does the parity of a row of summaries show that it covers the old bands alone? */
static bool covers_only_old(struct salvage *s, u32 bank, u32 row)
{
	struct attempt attempt = { s };
	struct row *r = &s->row;

	if (parity_disagrees(s, bank, row, s->bank[bank].old_bands) ||
	    !(parity_bands(&s->array.g) & ~r->unread))
		return false;
	return has_all_data(r) ||
	       row_recover(r, 0, __builtin_ctzll(r->unread), solved_is_old_summary, &attempt);
}

/* For any other bank: the log leaves none before its last row. */
void drop_if_unfinished(struct salvage *s, u32 bank)
{
	const struct ripple_geometry *g = &s->array.g;
	u32 old = s->bank[bank].old_bands;
	struct summaries found;

	if (!old)
		return;
	load_summaries(s, bank, g->rows - 1, data_bands(g, bank) & ~band_range(0, old), &found);
	if (!found.valid && covers_only_old(s, bank, g->rows - 1))
		drop_reopening(s, bank);
}

/* For the segment of @row.  It uses salvage.row. */
void load_old_entries(struct salvage *s, u32 bank, u32 row)
{
	u32 last = ripple_summary_row(&s->array.g, row), old = s->bank[bank].old_bands;
	struct summaries found;

	free(s->old_entry);
	s->old_entry = must(calloc(old, sizeof(*s->old_entry)));
	load_summaries(s, bank, last, band_range(0, old), &found);
	for_each_band(band, found.valid) {
		const u8 *summary = s->row.chunk[band];

		for (row = ripple_segment_start(last); row < last; row++)
			s->old_entry[band][row % RIPPLE_SEGMENT_ROWS] = summary_entry(summary, row);
		s->old_entry[band][last % RIPPLE_SEGMENT_ROWS] = (struct ripple_entry){
			RIPPLE_NO_CHUNK, ripple_crc(summary, ripple_chunk_bytes(&s->array.g))
		};
	}
}

/* For salvage.row.  A chunk that no summary describes is in no map, so anything will do. */
bool old_chunk_is_right(struct salvage *s, u32 band, const u8 *chunk)
{
	struct ripple_entry e = s->old_entry[band][s->row.row % RIPPLE_SEGMENT_ROWS];

	return !e.value || ripple_crc(chunk, ripple_chunk_bytes(&s->array.g)) == e.crc;
}

static bool solved_is_old_chunk(const struct row *r, u32 band, void *s)
{
	return old_chunk_is_right(s, band, r->solved);
}

/* The old bands of salvage.row have been read.  Returns those that stay unread or wrong. */
u64 mend_old_chunks(struct salvage *s)
{
	struct row *r = &s->row;
	u32 old = s->bank[r->bank].old_bands;
	u64 bad = 0, wrong = 0;

	for_each_band(band, band_range(0, old))
		if (r->unread & BAND(band) || !old_chunk_is_right(s, band, r->chunk[band]))
			bad |= BAND(band);
	if (bad)
		row_read(r, ~bad);
	for_each_band(band, bad) {
		if (row_recover_old(r, old, bad, band, solved_is_old_chunk, s))
			memcpy(r->chunk[band], r->solved, ripple_chunk_bytes(&s->array.g));
		else
			wrong |= BAND(band);
	}
	return wrong;
}
