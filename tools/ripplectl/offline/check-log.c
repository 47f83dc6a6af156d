// SPDX-License-Identifier: GPL-2.0
/*
 * The rows in use: those of segments with live data, and the shadow's behind the
 * frontier.  Checksums say which chunk is wrong; parity is judged by the rest.
 */
#include <stdlib.h>

#include "check.h"

struct scan {
	struct check *c;
	const struct ripple_geometry *g;
	struct row row;
	u32 bank;
	u32 bands;
	u64 born;			/* 0 if the table has lost it */
	u64 seq[RIPPLE_MAX_DISKS];	/* of each band, once a summary has given it */
	/* The segment's summary entries, by band and row.  An empty one is unknown. */
	struct ripple_entry (*entry)[RIPPLE_SEGMENT_ROWS];
	u32 found[RIPPLE_MAX_DISKS];	/* chunks that the map and the summaries agree on */
	u64 undescribed;		/* bands that lack a summary somewhere */
	/* Where the row's P and Q were read. */
	const struct member *parity_member[RIPPLE_MAX_PARITY];
	u64 parity_at[RIPPLE_MAX_PARITY];
	struct progress progress;
	u64 total_rows;
};

static u32 covered(const struct scan *s, u32 row)
{
	const struct ripple_frontier *at = &s->c->state.at;

	return s->bank == at->bank ? ripple_covered(at, row) : s->bands;
}

/* In a reopened bank, the last rows may still have their old parity on the band alone. */
static bool has_iparity(const struct scan *s)
{
	return s->bank == s->c->state.at.bank && s->row.row < s->g->rows - s->c->state.unlifted;
}

static void band_fault(struct scan *s, u32 band, const char *structure, const char *problem)
{
	const struct member *m = band_member(&s->c->array, s->bank, band);

	if (m)
		fault(s->c, m, ripple_row_at(s->g, s->bank, s->row.row), structure,
		      "bank %u, band %u, row %u: %s", s->bank, band, s->row.row, problem);
}

static void parity_fault(struct scan *s, u32 which, const char *problem)
{
	fault(s->c, s->parity_member[which], s->parity_at[which],
	      has_iparity(s) && s->row.covered < s->bands ? "IParity" : "parity",
	      "%c of bank %u, row %u: %s", "PQ"[which], s->bank, s->row.row, problem);
}

/* In the shadow the table says where a row's parity is, or that there is none. */
static bool locate_parity(struct scan *s, u32 which, struct ripple_entry *e)
{
	const struct row *r = &s->row;
	u64 index = ripple_iparity_index(s->g, r->row, which);

	s->parity_member[which] = band_member(&s->c->array, s->bank, s->g->bands + which);
	s->parity_at[which] = ripple_row_at(s->g, s->bank, r->row);
	*e = (struct ripple_entry){};
	if (!has_iparity(s))
		return s->parity_member[which];
	if (table_get(s->c, index, e) && !e->value)
		table_fault(s->c, index, "IParity", "%c of bank %u, row %u: there is none",
			    "PQ"[which], s->bank, r->row);
	if (e->value && e->value != RIPPLE_IPARITY_BAND) {
		s->parity_member[which] = s->c->array.slot[e->value >> 1 & 1];
		s->parity_at[which] = ripple_iparity_at(s->g, which, e->value & 1, r->row);
	}
	return e->value && s->parity_member[which];
}

static void read_parity(struct scan *s, u32 which)
{
	u8 *chunk = s->row.chunk[s->g->bands + which];
	struct ripple_entry e;

	if (!locate_parity(s, which, &e))
		return;
	if (!member_read(s->parity_member[which], s->parity_at[which], s->g->p.chunk_blocks, chunk))
		parity_fault(s, which, "cannot be read");
	else if (e.value && ripple_crc(chunk, ripple_chunk_bytes(s->g)) != e.crc)
		parity_fault(s, which, "wrong checksum");
	else
		s->row.unread &= ~BAND(s->g->bands + which);
}

static void read_row(struct scan *s, u32 row)
{
	u64 data = band_range(0, covered(s, row));
	u32 which;

	row_start(&s->row, s->bank, row, covered(s, row));
	rows_read_ahead(&s->c->array, s->bank, row,
			data | (s->row.covered == s->bands ? parity_bands(s->g) : 0));
	row_read(&s->row, data);
	for (which = 0; which < s->g->p.parity; which++)
		read_parity(s, which);
	progress_show(&s->progress, s->c->nr_rows++ * s->g->bands * ripple_chunk_bytes(s->g),
		      s->total_rows * s->g->bands * ripple_chunk_bytes(s->g));
}

static bool is_summary_row(const struct scan *s)
{
	return s->row.row == ripple_summary_row(s->g, s->row.row);
}

/* A reopening since then may have added bands. */
static bool lineup_agrees(const struct scan *s, const struct ripple_lineup *then)
{
	const struct ripple_lineup *now = &s->g->lineup[s->bank];
	u32 parity = RIPPLE_LINEUP_PARITY(s->g->p.parity - 1);

	return then->bands <= now->bands && !memcmp(then->disk, now->disk, then->bands) &&
	       !memcmp(then->disk + parity, now->disk + parity, s->g->p.parity);
}

static bool seq_agrees(const struct scan *s, u32 band, u64 seq)
{
	const struct ripple_frontier *at = &s->c->state.at;

	if (s->bank == at->bank && (!at->reopened || band >= at->first))
		return seq == at->seq;
	return !s->born || (s->seq[band] ? seq == s->seq[band] : seq == s->born || seq < at->seq);
}

static const char *summary_problem(struct scan *s, u32 band, const u8 *chunk)
{
	struct ripple_summary summary;
	int error = ripple_summary_decode(s->g, chunk, s->c->array.newest.key,
					  ripple_place(s->bank, band, s->row.row), &summary);

	if (error)
		return decode_error_text(error);
	if ((s->born && summary.born != s->born) || !seq_agrees(s, band, summary.at.seq))
		return "from another life of the bank";
	if (!lineup_agrees(s, &summary.lineup))
		return "it gives the bank other disks than the table does";
	if (summary.epoch > s->c->state.epoch)
		return "from a later epoch than the journal's";
	s->seq[band] = summary.at.seq;
	return NULL;
}

static struct ripple_entry entry_of(const struct scan *s, u32 band)
{
	return s->entry[band][s->row.row % RIPPLE_SEGMENT_ROWS];
}

static bool holds_data(struct ripple_entry e)
{
	return e.value && e.value != RIPPLE_NO_CHUNK;
}

static const char *chunk_problem(struct scan *s, u32 band, const u8 *chunk)
{
	if (is_summary_row(s))
		return summary_problem(s, band, chunk);
	if (entry_of(s, band).value &&
	    ripple_crc(chunk, ripple_chunk_bytes(s->g)) != entry_of(s, band).crc)
		return "wrong checksum";
	return NULL;
}

static bool solved_is_right(const struct row *r, u32 band, void *scan)
{
	return !chunk_problem(scan, band, r->solved);
}

static const char *chunk_role(struct scan *s, u32 band)
{
	struct ripple_entry e = entry_of(s, band), mapped;
	u64 chunk = ripple_named_chunk(s->g, e.value);

	if (is_summary_row(s))
		return "summary";
	if (!holds_data(e))
		return e.value ? "padding" : "data";
	table_get(s->c, ripple_map_index(s->g, chunk), &mapped);
	if (mapped.value != ripple_place(s->bank, band, s->row.row))
		return "dead data";
	return chunk >= s->g->chunks ? "zero map" : "data";
}

/* Reports and replaces the wrong chunks, and returns those beyond recovery. */
static u64 check_chunks(struct scan *s)
{
	const char *problem[RIPPLE_MAX_DISKS];
	struct row *r = &s->row;
	u64 bad = 0, lost = 0;

	for_each_band(band, band_range(0, r->covered)) {
		problem[band] = r->unread & BAND(band) ? "cannot be read" :
				chunk_problem(s, band, r->chunk[band]);
		if (problem[band])
			bad |= BAND(band);
	}
	for_each_band(band, bad) {
		bool recovered = row_recover(r, bad, band, solved_is_right, s);

		if (recovered)
			memcpy(r->chunk[band], r->solved, ripple_chunk_bytes(s->g));
		else
			lost |= BAND(band);
		band_fault(s, band, chunk_role(s, band),
			   text("%s; parity %s", problem[band],
				recovered ? "restores it" : "cannot restore it"));
	}

	/* With all else in order, a missing disk's chunk that comes out wrong accuses parity. */
	if (lost && bad == (bad & missing_bands(&s->c->array, s->bank)) &&
	    (u32)__builtin_popcountll(r->unread) <= s->g->p.parity)
		parity_fault(s, !!(r->unread & BAND(s->g->bands)),
			     "does not give back the missing disk's chunk");
	return lost;
}

static void check_parity(struct scan *s)
{
	u64 wrong = row_mismatch(&s->row);

	for_each_band(band, wrong)
		parity_fault(s, band - s->g->bands, "does not match the data");
}

/* Returns the bands whose chunks are now known. */
static u64 check_row(struct scan *s, u32 row)
{
	u64 lost;

	if (!covered(s, row))
		return 0;
	forget_texts();
	read_row(s, row);
	lost = check_chunks(s);
	if (!lost)
		check_parity(s);
	return band_range(0, s->row.covered) & ~lost;
}

static void compare_with_map(struct scan *s, u32 band, u32 row, struct ripple_entry e)
{
	u64 chunk = ripple_named_chunk(s->g, e.value), index;
	struct ripple_entry mapped;

	if (!holds_data(e))
		return;
	index = ripple_map_index(s->g, chunk);
	if (!table_get(s->c, index, &mapped) || mapped.value != ripple_place(s->bank, band, row))
		return;
	s->found[band]++;
	if (mapped.crc != e.crc)
		table_fault(s->c, index, "map", "chunk %llu has another checksum in its summary",
			    chunk);
}

/* The open segment has its summary entries in the table. */
static struct ripple_entry open_entry(struct scan *s, u32 band, u32 row)
{
	u64 index = ripple_summary_index(s->g, band, row);
	struct ripple_entry e;

	if (table_get(s->c, index, &e) && !e.value)
		table_fault(s->c, index, "table", "band %u, row %u has no summary entry", band, row);
	return e;
}

static u64 chunks_found(const struct scan *s)
{
	u64 sum = 0;
	u32 band;

	for (band = 0; band < s->g->bands; band++)
		sum += s->found[band];
	return sum;
}

static void check_segment(struct scan *s, u32 start)
{
	u32 last = ripple_summary_row(s->g, start), row;
	u64 closed = band_range(0, covered(s, last)), known = check_row(s, last);
	u64 before = chunks_found(s);

	s->undescribed |= closed & ~known;
	for (row = start; row < last; row++) {
		for_each_band(band, band_range(0, covered(s, row))) {
			const struct ripple_disk_summary *d = (void *)s->row.chunk[band];
			struct ripple_entry e = {};

			if (known & BAND(band))
				e = ripple_entry_get(&d->entry[row - start]);
			else if (!(closed & BAND(band)))
				e = open_entry(s, band, row);
			s->entry[band][row - start] = e;
			compare_with_map(s, band, row, e);
		}
	}
	/* Dead rows matter only in the shadow, where later groups will share their parity. */
	if (s->bank != s->c->state.at.bank && known == closed && !s->c->table_lost &&
	    chunks_found(s) == before) {
		s->total_rows -= last - start;
		return;
	}
	for (row = start; row < last; row++)
		check_row(s, row);
}

static void check_bank(struct scan *s, u32 bank)
{
	const struct ripple_frontier *at = &s->c->state.at;
	u64 index = ripple_bank_index(s->g, bank);
	const u32 *live = s->c->live + bank * RIPPLE_MAX_DISKS;
	struct ripple_entry e;
	u32 row;

	if (table_get(s->c, index, &e) && bank != at->bank && (!e.value || e.value >= at->seq))
		table_fault(s->c, index, "table", "bank %u has live data and sequence number %llu",
			    bank, e.value);
	s->bank = bank;
	s->bands = ripple_bank_bands(s->g, bank);
	s->born = bank == at->bank && !at->reopened ? at->seq : e.value;
	memset(s->seq, 0, sizeof(s->seq));
	s->undescribed = 0;
	memset(s->found, 0, sizeof(s->found));
	for (row = 0; row < s->g->rows && covered(s, row); row += RIPPLE_SEGMENT_ROWS)
		check_segment(s, row);

	for_each_band(band, s->c->table_lost ? 0 : band_range(0, s->bands) & ~s->undescribed)
		if (s->found[band] != live[band])
			table_fault(s->c, ripple_live_index(s->g, bank, band), "map",
				    "%u chunks in bank %u, band %u are not in its summaries",
				    live[band] - s->found[band], bank, band);
}

static bool is_in_use(const struct check *c, u32 bank)
{
	u32 band;

	if (c->lineup_lost[bank] || short_member(&c->array, bank))
		return false;
	for (band = 0; band < c->array.g.bands; band++)
		if (c->live[bank * RIPPLE_MAX_DISKS + band])
			return true;
	return bank == c->state.at.bank;
}

void check_log(struct check *c)
{
	struct scan s = { .c = c, .g = &c->array.g };
	u32 bank;

	row_init(&s.row, &c->array);
	s.entry = must(calloc(s.g->bands, sizeof(*s.entry)));
	for (bank = 0; bank < s.g->banks; bank++)
		s.total_rows += is_in_use(c, bank) ? s.g->rows : 0;
	if (!c->state.at.first && is_in_use(c, c->state.at.bank))
		s.total_rows -= s.g->rows - c->state.at.row;
	progress_begin(&s.progress, "Checking the log");
	for (bank = 0; bank < s.g->banks; bank++)
		if (is_in_use(c, bank))
			check_bank(&s, bank);
	progress_end(&s.progress);
	row_free(&s.row);
	free(s.entry);
}
