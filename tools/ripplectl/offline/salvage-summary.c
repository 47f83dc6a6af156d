// SPDX-License-Identifier: GPL-2.0
/* Reading the log's description of itself. */
#include <stdlib.h>

#include "salvage.h"

#define PEEK_AHEAD	64

struct ripple_entry summary_entry(const u8 *summary, u32 row)
{
	const struct ripple_disk_summary *d = (const void *)summary;

	return ripple_entry_get(&d->entry[row % RIPPLE_SEGMENT_ROWS]);
}

u64 position_of(const struct salvage *s, u64 place)
{
	const struct bank_life *life = &s->bank[ripple_place_bank(place)];
	u32 band = ripple_place_band(place);
	struct ripple_frontier at = {
		.seq = life->band_seq[band] ?: life->born,
		.first = life->first[band],
		.width = life->width[band],
		.row = ripple_place_row(place),
	};

	return ripple_position(&s->array.g, &at) + band - at.first;
}

/* A summary may hide behind a read error. */
void note_unread_disk(struct salvage *s, u32 bank, u32 row, u32 disk)
{
	u32 *end = &s->bank[bank].unread_end[disk];

	if (disk_member(&s->array, bank, disk))
		*end = max_t(u32, *end, row + 1);
}

void note_unread(struct salvage *s, u32 bank, u32 row, u64 bands)
{
	for_each_band(band, bands)
		note_unread_disk(s, bank, row, band_disk(&s->array.g, bank, band));
}

/* Summaries of a bank's earlier lives and reopenings lie about until they are overwritten. */
bool decode_summary(struct salvage *s, const u8 *chunk, u64 place, struct ripple_summary *out)
{
	struct bank_life *life = &s->bank[ripple_place_bank(place)];

	if (ripple_summary_decode(&s->array.g, chunk, s->array.newest.key, place, out))
		return false;
	s->highest_epoch = max_t(u64, s->highest_epoch, out->epoch);
	if (out->at.seq == life->seq)
		life->epoch = max_t(u64, life->epoch, out->epoch);
	return out->born >= life->born && out->at.seq >= life->band_seq[out->band] &&
	       out->lineup.disk[out->band] == band_disk(&s->array.g, out->at.bank, out->band);
}

struct attempt {
	struct salvage *s;
	struct summaries *out;
};

static bool solved_is_summary(const struct row *r, u32 band, void *context)
{
	struct attempt *a = context;

	return decode_summary(a->s, r->solved, ripple_place(r->bank, band, r->row),
			      &a->out->of[band]);
}

/* A group's summaries are written together, so an older one is a leftover. */
static void drop_leftovers(struct summaries *out)
{
	u64 found = out->valid;

	for_each_band(a, found)
		for_each_band(b, found)
			if (out->of[b].born > out->of[a].born ||
			    (out->of[b].at.seq == out->of[a].at.seq &&
			     out->of[b].at.first == out->of[a].at.first &&
			     out->of[b].epoch > out->of[a].epoch))
				out->valid &= ~BAND(a);
}

/* Parity may be of another life or epoch; then what it gives is no summary. */
static void recover_summaries(struct salvage *s, u64 bad, struct summaries *out)
{
	struct attempt attempt = { s, out };
	struct row *r = &s->row;

	if (!bad || (u32)__builtin_popcountll(bad) > s->array.g.p.parity)
		return;
	row_read(r, ~bad);
	for_each_band(band, bad) {
		if (!row_recover_old(r, s->bank[r->bank].old_bands, bad, band, solved_is_summary,
				     &attempt))
			continue;
		memcpy(r->chunk[band], r->solved, ripple_chunk_bytes(&s->array.g));
		out->recovered |= BAND(band);
	}
	out->valid |= out->recovered;
	drop_leftovers(out);
}

void load_summaries(struct salvage *s, u32 bank, u32 row, u64 bands, struct summaries *out)
{
	struct row *r = &s->row;

	out->valid = 0;
	out->recovered = 0;
	row_start(r, bank, row, ripple_bank_bands(&s->array.g, bank));
	row_read(r, bands);
	for_each_band(band, bands & ~r->unread)
		if (decode_summary(s, r->chunk[band], ripple_place(bank, band, row), &out->of[band]))
			out->valid |= BAND(band);
	drop_leftovers(out);
	recover_summaries(s, bands & ~out->valid, out);
	note_unread(s, bank, row, bands & r->unread & ~out->valid);
}

/* As load_summaries() for all bands, but a row that has none costs a block of each. */
void find_summaries(struct salvage *s, u32 bank, u32 row, struct summaries *out)
{
	const struct ripple_geometry *g = &s->array.g;
	u64 bands = data_bands(g, bank), at = ripple_row_at(g, bank, row);
	u64 present = bands & ~missing_bands(&s->array, bank);
	struct ripple_disk_head *head = (void *)s->row.solved;
	bool worth = ripple_bank_bands(g, bank) <= g->p.parity;	/* parity alone may give them */

	for_each_band(band, present)
		member_read_ahead(band_member(&s->array, bank, band), at, 1);
	for_each_band(band, present)
		worth = worth || !member_read(band_member(&s->array, bank, band), at, 1, head) ||
			le32_to_cpu(head->magic) == RIPPLE_SUMMARY_MAGIC;
	out->valid = 0;
	if (worth)
		load_summaries(s, bank, row, bands, out);
}

static bool solved_may_be_summary(const struct row *r)
{
	return le32_to_cpu(((struct ripple_disk_head *)r->solved)->magic) == RIPPLE_SUMMARY_MAGIC;
}

/* Reads a chunk into row.solved; or only its first block, and -ENODATA, if it is no summary. */
int peek_chunk(struct salvage *s, const struct member *m, u32 bank, u32 row)
{
	const struct ripple_geometry *g = &s->array.g;
	u64 at = ripple_row_at(g, bank, row);

	if (!member_read(m, at, 1, s->row.solved))
		return -EIO;
	if (!solved_may_be_summary(&s->row))
		return -ENODATA;
	return member_read(m, at, g->p.chunk_blocks, s->row.solved) ? 0 : -EIO;
}

void peek_ahead(const struct salvage *s, const struct member *m, u32 bank, u32 row)
{
	if (row + PEEK_AHEAD < s->array.g.rows)
		member_read_ahead(m, ripple_row_at(&s->array.g, bank, row + PEEK_AHEAD), 1);
}

/* A last band has its parity on the disks, which matters to a mirror and to an added disk. */
bool parity_shows(const struct salvage *s, u32 bank, u32 band)
{
	const struct ripple_geometry *g = &s->array.g;

	return g->p.format == 2 && band + 1 == ripple_bank_bands(g, bank) &&
	       !band_member(&s->array, bank, band);
}

static bool peek_through_parity(struct salvage *s, u32 bank, u32 band, u32 row,
				struct ripple_summary *out)
{
	const struct ripple_geometry *g = &s->array.g;
	struct summaries found;
	struct row *r = &s->row;

	row_start(r, bank, row, band + 1);
	r->blocks = 1;
	for_each_band(other, r->unread)
		peek_ahead(s, band_member(&s->array, bank, other), bank, row);
	row_read(r, ~0ULL);
	if (!(row_solve(r, 0, band) && solved_may_be_summary(r)) &&
	    !(row_solve(r, BAND(g->bands), band) && solved_may_be_summary(r)))
		return false;
	load_summaries(s, bank, row, BAND(band), &found);
	if (found.valid)
		*out = found.of[band];
	return found.valid;
}

/* For searching a band row by row: most rows cost one block. */
bool peek_summary(struct salvage *s, u32 bank, u32 band, u32 row, struct ripple_summary *out)
{
	const struct member *m = band_member(&s->array, bank, band);
	int error;

	if (parity_shows(s, bank, band))
		return peek_through_parity(s, bank, band, row, out);
	peek_ahead(s, m, bank, row);
	error = peek_chunk(s, m, bank, row);
	if (error == -EIO)
		note_unread(s, bank, row, BAND(band));
	return !error && decode_summary(s, s->row.solved, ripple_place(bank, band, row), out);
}

struct walk {
	void (*visit)(struct salvage *s, u64 place, struct ripple_entry e);
	bool report;
	u64 unknown_chunks;
};

/* An interim summary does not list itself; later ones list it as padding. */
static struct ripple_entry describe(const struct salvage *s, u32 band, u32 row, u32 by)
{
	const u8 *summary = s->row.chunk[band];

	if (row < by)
		return summary_entry(summary, row);
	return (struct ripple_entry){
		.value = RIPPLE_NO_CHUNK,
		.crc = ripple_crc(summary, ripple_chunk_bytes(&s->array.g)),
	};
}

/* Visits the rows before @end that the summaries in row @by describe. */
static void walk_segment(struct salvage *s, struct walk *w, u32 bank, u64 bands, u32 by, u32 end)
{
	u32 start = ripple_segment_start(by), row;
	struct summaries found;

	if (!bands || end == start)
		return;
	load_summaries(s, bank, by, bands, &found);
	for_each_band(band, found.valid) {
		if (found.of[band].at.reopened)
			s->bank[bank].band_seq[band] = found.of[band].at.seq;
		s->bank[bank].first[band] = found.of[band].at.first;
		s->bank[bank].width[band] = found.of[band].at.width;
	}
	for_each_band(band, bands & ~found.valid) {
		const struct member *m = band_member(&s->array, bank, band);

		w->unknown_chunks += end - start;
		/* No rebuild keeps up a bank that smaller disks have put out of use. */
		if (w->report && m && ripple_full_bands(&s->array.g, bank))
			doubt(s, "%s: the summary at %llu (bank %u, band %u) is beyond recovery",
			      m->path, member_offset(m, ripple_row_at(&s->array.g, bank, by)),
			      bank, band);
	}
	for (row = start; row < end; row++)
		for_each_band(band, found.valid)
			w->visit(s, ripple_place(bank, band, row), describe(s, band, row, by));
}

static void walk_bank_segment(struct salvage *s, struct walk *w, u32 bank, u32 start)
{
	const struct ripple_frontier *at = &s->state.at;
	u32 last = ripple_summary_row(&s->array.g, start);
	u32 covered = bank == at->bank ? ripple_covered(at, last) :
					 ripple_bank_bands(&s->array.g, bank);

	walk_segment(s, w, bank, band_range(0, covered), last, last);
	if (bank == at->bank && start < at->row && at->row <= last)
		walk_segment(s, w, bank, band_range(at->first, at->width), s->tail_row, at->row);
}

/*
 * Visits the summary entry of every chunk behind the frontier, in no useful
 * order.  Returns how many chunks no summary describes.
 */
u64 walk_log(struct salvage *s, const char *what, bool report,
	     void (*visit)(struct salvage *s, u64 place, struct ripple_entry e))
{
	const struct ripple_geometry *g = &s->array.g;
	u64 row_bytes = (u64)g->bands * ripple_chunk_bytes(g);
	struct walk walk = { visit, report };
	struct progress progress;
	u32 bank, row;

	progress_begin(&progress, what);
	for (bank = 0; bank < g->banks; bank++) {
		if (!s->bank[bank].seq || (bank != s->state.at.bank && short_member(&s->array, bank)))
			continue;
		for (row = 0; row < g->rows; row += RIPPLE_SEGMENT_ROWS) {
			progress_show(&progress, ((u64)bank * g->rows + row) * row_bytes,
				      (u64)g->banks * g->rows * row_bytes);
			walk_bank_segment(s, &walk, bank, row);
		}
	}
	progress_end(&progress);
	return walk.unknown_chunks;
}
