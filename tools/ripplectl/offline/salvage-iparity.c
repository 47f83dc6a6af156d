// SPDX-License-Identifier: GPL-2.0
/* The shadow bank's parity, which was lost with the SSDs. */
#include "salvage.h"

#define READ_TRIES	5
#define HOLES_SHOWN	20

/* Returns those of @bands that are on a disk that is here, and still cannot be read. */
static u64 read_insisting(struct salvage *s, u64 bands)
{
	struct row *r = &s->row;
	u32 try;

	bands &= ~missing_bands(&s->array, r->bank);
	for (try = 0; try < READ_TRIES && bands & r->unread; try++)
		row_read(r, bands);
	return bands & r->unread;
}

static void note_holes(struct salvage *s, u64 holes)
{
	const struct row *r = &s->row;

	if (!holes || s->unprotected_rows++ >= HOLES_SHOWN)
		return;
	for_each_band(band, holes) {
		const struct member *m = band_member(&s->array, r->bank, band);

		complain("%s: the chunk at %llu cannot be read, so its row lacks parity", m->path,
			 member_offset(m, ripple_row_at(&s->array.g, r->bank, r->row)));
	}
}

static void put_parity(struct salvage *s, u32 which, u64 where, const u8 *parity)
{
	const struct ripple_geometry *g = &s->array.g;

	store_set(s->store, ripple_iparity_index(g, s->row.row, which),
		  (struct ripple_entry){ where, ripple_crc(parity, ripple_chunk_bytes(g)) });
}

/* Stored parity is preferred to a sum: it can still correct rotten data. */
static void note_finished_row(struct salvage *s)
{
	const struct ripple_geometry *g = &s->array.g;
	struct row *r = &s->row;
	bool summed = false;
	u32 which;
	u64 holes;

	rows_read_ahead(&s->array, r->bank, r->row, parity_bands(g));
	holes = read_insisting(s, parity_bands(g));
	if (r->unread & parity_bands(g)) {
		holes |= read_insisting(s, data_bands(g, r->bank));
		summed = row_fill(r, 0);
		if (summed)
			row_sum(r, 0);
	}
	note_holes(s, holes);
	for (which = 0; which < g->p.parity; which++)
		if (!(r->unread & BAND(g->bands + which)))
			put_parity(s, which, RIPPLE_IPARITY_BAND, r->chunk[g->bands + which]);
		else if (summed)
			put_parity(s, which, RIPPLE_IPARITY_BAND, r->sum[which]);
}

/* To the area of the group that would have written it. */
static void put_sums(struct salvage *s, u32 group)
{
	const struct ripple_geometry *g = &s->array.g;
	struct row *r = &s->row;
	u32 which;

	for (which = 0; which < g->p.parity; which++) {
		u32 ssd = (group + which) % s->nr_ssds, area = group % 2;

		member_write(&s->ssd[ssd], ripple_iparity_at(g, which, area, r->row),
			     g->p.chunk_blocks, r->sum[which]);
		put_parity(s, which, RIPPLE_IPARITY_SSD(ssd, area), r->sum[which]);
	}
}

/*
 * A missing disk's chunk counts as zeros, which is what a rebuild then writes.  One
 * that gives an error may come back, so its row gets no parity rather than a wrong one.
 */
static void recompute_row(struct salvage *s, u32 group)
{
	struct row *r = &s->row;
	u64 bands = band_range(0, r->covered), holes;

	rows_read_ahead(&s->array, r->bank, r->row, bands);
	holes = read_insisting(s, bands);
	note_holes(s, holes);
	if (holes)
		return;
	row_sum(r, r->unread);
	put_sums(s, group);
}

static void note_spoiled(struct salvage *s, u64 bands)
{
	for_each_band(band, bands)
		if (s->spoiled_chunks++ < HOLES_SHOWN)
			complain("the chunk in bank %u, band %u, row %u is beyond recovery",
				 s->row.bank, band, s->row.row);
}

/* A row that the reopened group has not reached: the band's parity first mends the old chunks. */
static void lift_row(struct salvage *s, u32 row)
{
	const struct ripple_frontier *at = &s->state.at;
	u64 old = band_range(0, at->first), holes, wrong;
	struct row *r = &s->row;

	if (row == at->row || row == ripple_segment_start(row))
		load_old_entries(s, at->bank, row);
	row_start(r, at->bank, row, at->first + at->width);
	rows_read_ahead(&s->array, at->bank, row,
			missing_bands(&s->array, at->bank) & old ? r->unread : old);
	holes = read_insisting(s, old);
	wrong = mend_old_chunks(s);
	note_holes(s, holes & wrong);
	if (holes & wrong)
		return;
	note_spoiled(s, wrong);
	r->covered = at->first;
	row_sum(r, r->unread & wrong);
	put_sums(s, 0);
}

void rebuild_iparity(struct salvage *s)
{
	const struct ripple_geometry *g = &s->array.g;
	const struct ripple_frontier *at = &s->state.at;
	u64 rows = at->first ? g->rows : at->row;
	struct progress progress;
	u32 row;

	progress_begin(&progress, "Computing IParity");
	for (row = 0; row < rows; row++) {
		progress_show(&progress, (u64)row * ripple_chunk_bytes(g),
			      rows * ripple_chunk_bytes(g));
		forget_texts();
		row_start(&s->row, at->bank, row, ripple_covered(at, row));
		if (s->row.covered == ripple_bank_bands(g, at->bank))
			note_finished_row(s);
		else if (at->reopened)
			lift_row(s, row);
		else
			recompute_row(s, row < at->row ? at->group : at->group - 1);
	}
	progress_end(&progress);
}
