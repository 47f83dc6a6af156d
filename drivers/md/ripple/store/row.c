// SPDX-License-Identifier: GPL-2.0
/*
 * Reconstruction.  A row's parity covers all bands of a sealed bank, and in the
 * shadow those behind the frontier.  Whoever reads a row takes a hold on the rows,
 * which keeps the log in its group: no bank and no IParity row is reused meanwhile.
 */
#include "store.h"

#define RECOMPUTE_TRIES	3

void ripple_row_free(struct ripple_row *row)
{
	u32 n;

	if (!row)
		return;
	for (n = 0; n < row->cells; n++)
		kvfree(row->cell[n].data);
	kvfree(row->scratch[0]);
	kvfree(row->scratch[1]);
	kfree(row);
}

struct ripple_row *ripple_row_alloc(struct ripple *r, u32 disks)
{
	struct ripple_row *row = kzalloc(struct_size(row, cell, disks), GFP_KERNEL);
	bool ok = row;
	u32 n;

	if (row)
		row->cells = disks;
	for (n = 0; ok && n < disks + 2; n++) {
		void **data = n < 2 ? &row->scratch[n] : &row->cell[n - 2].data;

		*data = ripple_alloc_chunk(r);
		ok = *data;
	}
	if (ok)
		return row;
	ripple_row_free(row);
	return NULL;
}

static void free_rows(struct list_head *list)
{
	struct ripple_row *row, *next;

	list_for_each_entry_safe(row, next, list, list)
		ripple_row_free(row);
	INIT_LIST_HEAD(list);
}

/* Replaces the pool, of which nobody has a row, by one for so many @disks. */
int ripple_rows_provide(struct ripple *r, u32 disks)
{
	u32 n = clamp(ripple_budget(r, 4, 1) / (disks + 2), 1U, 8U);
	struct ripple_row *row;
	LIST_HEAD(rows);

	while (n--) {
		row = ripple_row_alloc(r, disks);
		if (!row) {
			free_rows(&rows);
			return -ENOMEM;
		}
		list_add(&row->list, &rows);
	}
	free_rows(&r->rows.free);
	list_splice(&rows, &r->rows.free);
	return 0;
}

void ripple_rows_exit(struct ripple *r)
{
	free_rows(&r->rows.free);
}

/* May drop the lock. */
void ripple_rows_hold(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	ripple_wait(r, !r->rows.switching);
	atomic_inc(&r->rows.readers);
}

/* Any context. */
void ripple_rows_release(struct ripple *r)
{
	if (atomic_dec_and_test(&r->rows.readers))
		wake_up_all(&r->wait);
}

/* Waits until nobody holds the rows, and keeps it so.  May drop the lock. */
void ripple_rows_exclude(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->rows.switching = true;
	ripple_wait(r, !atomic_read(&r->rows.readers));
}

void ripple_rows_readmit(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->rows.switching = false;
	wake_up_all(&r->wait);
}

/* Turns the value of an IPARITY entry into a member and a block. */
void ripple_iparity_place(struct ripple *r, u32 bank, u32 row, u32 which, u64 where,
			  struct ripple_cell *cell)
{
	if (where == RIPPLE_IPARITY_BAND) {
		cell->slot = ripple_parity_slot(&r->g, bank, which);
		cell->block = ripple_row_at(&r->g, bank, row);
	} else {
		cell->slot = ripple_iparity_ssd(where);
		cell->block = ripple_iparity_at(&r->g, which, ripple_iparity_area(where), row);
	}
}

static u64 data_cells(const struct ripple_row *row)
{
	return BIT_ULL(row->covered) - 1;
}

/* The entries and the frontier change together; take them so. */
static void get_iparity(struct ripple *r, struct ripple_row *row) __must_hold(&r->lock)
{
	u32 which;

	do {
		row->covered = ripple_covered(&r->state.at, row->row);
		for (which = 0; which < r->g.p.parity; which++)
			if (ripple_table_get(r, ripple_iparity_index(&r->g, row->row, which),
					     &row->iparity[which]))
				row->iparity[which] = RIPPLE_EMPTY;
	} while (row->covered != ripple_covered(&r->state.at, row->row));
}

/* Finds the cells of row @nr.  The caller holds the rows.  May drop the lock. */
void ripple_row_locate(struct ripple *r, struct ripple_row *row, u32 bank, u32 nr)
	__must_hold(&r->lock)
{
	const struct ripple_geometry *g = &r->g;
	u32 n;

	lockdep_assert_held(&r->lock);

	row->bank = bank;
	row->row = nr;
	row->seq = r->map.bank[bank].seq;
	row->bands = ripple_bank_bands(g, bank);
	row->covered = bank == r->state.at.bank ? r->state.at.first : row->bands;
	row->shadow = bank == r->state.at.bank && nr < g->rows - r->state.unlifted;
	row->lifted = row->shadow && r->state.at.reopened;
	row->iparity[0] = RIPPLE_VALUE(RIPPLE_IPARITY_BAND);
	row->iparity[1] = RIPPLE_VALUE(RIPPLE_IPARITY_BAND);
	if (row->shadow)
		get_iparity(r, row);

	row->present = data_cells(row);
	row->known = 0;
	row->bad = 0;
	for (n = 0; n < g->p.disks; n++)
		row->cell[n].outcome = (struct ripple_outcome){ .error = -ENODEV };
	for (n = 0; n < row->covered; n++) {
		row->cell[n].slot = ripple_band_slot(g, bank, n);
		row->cell[n].block = ripple_row_at(g, bank, nr);
	}
	for (n = 0; row->covered && n < g->p.parity; n++) {
		if (!row->iparity[n].value)
			continue;
		ripple_iparity_place(r, bank, nr, n, row->iparity[n].value,
				     &row->cell[g->bands + n]);
		row->cell[g->bands + n].crc = row->iparity[n].crc;
		row->present |= BIT_ULL(g->bands + n);
		row->known |= (u64)row->shadow << (g->bands + n);
	}
}

void ripple_row_read_cell(struct ripple_row *row, u32 n, struct ripple_io *io)
{
	struct ripple_cell *cell = &row->cell[n];

	if (!(row->present & BIT_ULL(n)))
		return;
	/* IParity goes to an SSD from the start of its rebuild, and has a crc. */
	if (cell->slot < io->r->g.p.ssds)
		io->flags |= RIPPLE_IO_ANY;
	ripple_io_read(io, cell->slot, cell->block, cell->data, io->r->g.p.chunk_blocks,
		       &cell->outcome);
	io->flags &= ~RIPPLE_IO_ANY;
}

static bool is_summary(struct ripple *r, const void *data, u64 place, u64 seq)
{
	struct ripple_summary s;

	return !ripple_summary_decode(&r->g, data, r->label.key, place, &s) && s.born == seq;
}

/* False only if cell @n can be checked, and is wrong. */
static bool cell_passes(struct ripple *r, struct ripple_row *row, u32 n)
{
	struct ripple_cell *cell = &row->cell[n];

	if (row->known & BIT_ULL(n))
		return ripple_crc(cell->data, ripple_chunk_bytes(&r->g)) == cell->crc;
	if (n < r->g.bands && row->row == ripple_summary_row(&r->g, row->row))
		return is_summary(r, cell->data, ripple_place(row->bank, n, row->row), row->seq);
	return true;
}

/* Computes the bad data cells, taking cell @suspect, if not negative, as bad too. */
static bool attempt(struct ripple *r, struct ripple_row *row, int suspect)
{
	u64 erased = row->bad | (suspect < 0 ? 0 : BIT_ULL(suspect));
	u64 data = erased & data_cells(row), rest = data & (data - 1);
	u32 n, p = r->g.bands;
	void *cell[RIPPLE_MAX_DISKS];
	int a = __ffs64(data), b = rest ? __ffs64(rest) : -1;

	if (hweight64(erased) > r->g.p.parity)
		return false;
	for (n = 0; n < row->covered; n++)
		cell[n] = n == suspect ? row->scratch[0] : row->cell[n].data;
	for (n = 0; n < r->g.p.parity; n++)
		cell[row->covered + n] = row->cell[p + n].data;
	if (erased & BIT_ULL(p)) {
		b = row->covered;
		cell[b] = row->scratch[0];
	}
	ripple_parity_recover(&r->g, cell, row->covered, a, b);

	for (n = 0; n < row->covered; n++)
		if ((row->bad & BIT_ULL(n)) && !cell_passes(r, row, n))
			return false;
	if (suspect >= 0 && suspect < p)
		swap(row->cell[suspect].data, row->scratch[0]);
	row->bad = erased;
	return true;
}

/*
 * A disk that is only read would never fail, however dead.  Before a row is given
 * up, find out whether its members are still there: past the limit the array must
 * stop, with their data intact, rather than go on without it.
 */
static void fail_dead_members(struct ripple *r, struct ripple_row *row)
{
	u32 n;

	for (n = 0; n < r->g.p.disks; n++)
		if (row->cell[n].outcome.from && row->cell[n].outcome.error)
			ripple_member_probe(row->cell[n].outcome.from, row->scratch[0]);
}

static bool solve_by_parity(struct ripple *r, struct ripple_row *row)
{
	u64 proven = row->known & (row->lifted ? data_cells(row) : ~0ULL);
	u32 n;

	if (!(row->bad & data_cells(row)) || attempt(r, row, -1))
		return true;
	/* Parity to spare can make up for rot in a cell that has no crc at hand. */
	for (n = 0; n <= r->g.bands; n++)
		if ((row->present & ~row->bad & ~proven & BIT_ULL(n)) && attempt(r, row, n))
			return true;
	return false;
}

/*
 * A disk that is being rebuilt has the rows that were walked or written since it
 * joined.  Returns the bad cells that such disks gave, and that may be right.
 */
static u64 ask_rebuilding_disks(struct ripple *r, struct ripple_row *row)
{
	struct ripple_outcome outcome;
	struct ripple_io io;
	u64 given = 0;
	u32 n;

	for (n = 0; n < r->g.p.disks; n++) {
		struct ripple_cell *cell = &row->cell[n];

		if (!(row->bad & row->present & BIT_ULL(n)))
			continue;
		ripple_io_begin(&io, r, &ripple_for_admin, NULL);
		io.flags = RIPPLE_IO_REBUILD;
		ripple_io_read(&io, cell->slot, cell->block, cell->data, r->g.p.chunk_blocks,
			       &outcome);
		ripple_io_wait(&io);
		if (!outcome.error && cell_passes(r, row, n))
			given |= BIT_ULL(n);
	}
	return given;
}

/* A cell without a crc is believed only if one with a crc can be computed from it. */
static bool solve_with_rebuilding_disks(struct ripple *r, struct ripple_row *row)
{
	u64 bad, given = ask_rebuilding_disks(r, row);

	row->bad &= ~(given & row->known);
	bad = row->bad;
	if ((given & bad) && (bad & row->known & data_cells(row))) {
		row->bad &= ~given;
		if (solve_by_parity(r, row))
			return true;
		row->bad = bad;
	}
	return given && solve_by_parity(r, row);
}

/*
 * Marks the cells that were not read or fail their checks, and computes those
 * that hold data.  Returns whether the data is whole; otherwise the bad cells
 * may hold anything.
 */
bool ripple_row_solve(struct ripple *r, struct ripple_row *row)
{
	u32 n;

	for (n = 0; n < r->g.p.disks; n++) {
		struct ripple_cell *cell = &row->cell[n];

		if (n >= row->covered && n < r->g.bands)
			continue;
		if (cell->outcome.error)
			memset(cell->data, 0, ripple_chunk_bytes(&r->g));
		if (cell->outcome.error || !cell_passes(r, row, n))
			row->bad |= BIT_ULL(n);
	}
	if (solve_by_parity(r, row) || solve_with_rebuilding_disks(r, row))
		return true;
	fail_dead_members(r, row);
	return false;
}

/* Computes parity from the data, and marks as bad what differs from it. */
void ripple_row_redo_parity(struct ripple *r, struct ripple_row *row)
{
	u32 n, bytes = ripple_chunk_bytes(&r->g);
	void *data[RIPPLE_MAX_DISKS];

	for (n = 0; n < row->covered; n++)
		data[n] = row->cell[n].data;
	for (n = 0; n < r->g.p.parity; n++)
		memset(row->scratch[n], 0, bytes);
	ripple_parity_add(&r->g, row->scratch, data, 0, row->covered);
	for (n = 0; n < r->g.p.parity; n++) {
		struct ripple_cell *cell = &row->cell[r->g.bands + n];

		if (memcmp(cell->data, row->scratch[n], bytes))
			row->bad |= BIT_ULL(r->g.bands + n);
		swap(cell->data, row->scratch[n]);
	}
}

/* Writes @cells back, those of them that pass their checks. */
void ripple_row_heal(struct ripple_row *row, u64 cells, struct ripple_io *io)
{
	struct ripple *r = io->r;
	u32 n;

	for (n = 0; n < r->g.p.disks; n++)
		if ((cells & BIT_ULL(n)) && row->cell[n].outcome.from && cell_passes(r, row, n))
			ripple_io_heal(io, row->cell[n].outcome.from, row->cell[n].block,
				       row->cell[n].data, r->g.p.chunk_blocks);
}

static struct ripple_row *try_take_row(struct ripple_rows *rows)
{
	struct ripple_row *row;

	spin_lock(&rows->lock);
	row = list_first_entry_or_null(&rows->free, struct ripple_row, list);
	if (row)
		list_del(&row->list);
	spin_unlock(&rows->lock);
	return row;
}

/* Those who have the rows may be waiting for disks to start, hence idle. */
static struct ripple_row *take_row(struct ripple *r, u32 bank, u32 nr)
{
	struct ripple_row *row;

	wait_event_idle(r->rows.wait, (row = try_take_row(&r->rows)));
	atomic_inc(&r->rows.solving);
	mutex_lock(&r->lock);
	ripple_row_locate(r, row, bank, nr);
	mutex_unlock(&r->lock);
	return row;
}

static void put_row(struct ripple *r, struct ripple_row *row)
{
	atomic_dec(&r->rows.solving);
	spin_lock(&r->rows.lock);
	list_add(&row->list, &r->rows.free);
	spin_unlock(&r->rows.lock);
	wake_up_all(&r->rows.wait);
}

/* Reads the cells that have not been read, or whose read failed. */
void ripple_row_read_rest(struct ripple *r, struct ripple_row *row,
			  const struct spindown_cause *cause)
{
	struct ripple_io io;
	u32 n;

	ripple_io_begin(&io, r, cause, NULL);
	for (n = 0; n < r->g.p.disks; n++)
		if (row->cell[n].outcome.error)
			ripple_row_read_cell(row, n, &io);
	ripple_io_wait(&io);
}

static void read_row(struct ripple *r, struct ripple_row *row, const struct spindown_cause *cause)
{
	ripple_row_read_rest(r, row, cause);
	ripple_row_read_rest(r, row, cause);
}

/* Reads and solves @row, and returns the data cells that then pass their checks. */
u64 ripple_row_read_checked(struct ripple *r, struct ripple_row *row,
			    const struct spindown_cause *cause)
{
	u64 good = 0;
	u32 n;

	read_row(r, row, cause);
	ripple_row_solve(r, row);
	for (n = 0; n < row->covered; n++)
		good |= (u64)cell_passes(r, row, n) << n;
	return good;
}

/* Blames and heals the bad cells that a member is there for. */
static void mend(struct ripple *r, struct ripple_row *row, bool solved,
		 const struct spindown_cause *cause)
{
	struct ripple_io io;
	u64 cells = 0;
	u32 n;

	for (n = 0; n < r->g.p.disks; n++) {
		if ((row->bad & BIT_ULL(n)) && row->cell[n].outcome.from) {
			ripple_member_blame(&row->cell[n].outcome);
			cells |= BIT_ULL(n);
		}
	}
	if (!solved || !cells)
		return;
	if (cells & ~data_cells(row))
		ripple_row_redo_parity(r, row);
	ripple_io_begin(&io, r, cause, NULL);
	ripple_row_heal(row, cells, &io);
	ripple_io_wait(&io);
}

/*
 * Gets the chunk at @place from the rest of its row, and heals the row.  It
 * must have @crc, or be a summary if that is NULL.  The caller holds the rows.
 */
int ripple_row_recover(struct ripple *r, u64 place, const u32 *crc, void *data,
		       const struct spindown_cause *cause)
{
	struct ripple_row *row = take_row(r, ripple_place_bank(place), ripple_place_row(place));
	u32 band = ripple_place_band(place);
	bool ok = false;

	if (band < row->covered) {
		if (crc) {
			row->cell[band].crc = *crc;
			row->known |= BIT_ULL(band);
		}
		read_row(r, row, cause);
		ok = ripple_row_solve(r, row);
		/* If the target was read right this time, nothing vouches for the rest. */
		if (row->bad & BIT_ULL(band))
			mend(r, row, ok, cause);
		ok = ok || cell_passes(r, row, band);
	}
	if (ok)
		memcpy(data, row->cell[band].data, ripple_chunk_bytes(&r->g));
	put_row(r, row);
	ripple_count(r, RIPPLE_C_RECONSTRUCTED, ok);
	return ok ? 0 : -EIO;
}

static bool summary_at(struct ripple *r, u64 place, void *data, const struct spindown_cause *cause)
{
	const struct ripple_geometry *g = &r->g;

	return !ripple_read_now(r, cause, ripple_place_slot(g, place), ripple_place_at(g, place),
				data, g->p.chunk_blocks).error &&
	       is_summary(r, data, place, r->map.bank[ripple_place_bank(place)].seq);
}

/* Reads the summary that describes @row of a band.  The caller holds the rows. */
int ripple_summary_read(struct ripple *r, u32 bank, u32 band, u32 row, void *data,
			const struct spindown_cause *cause)
{
	u64 place = ripple_place(bank, band, ripple_summary_row(&r->g, row));

	if (summary_at(r, place, data, cause))
		return 0;
	return ripple_row_recover(r, place, NULL, data, cause);
}

/* Gives data cells their crcs, where the summaries can be read. */
static void learn_crcs(struct ripple *r, struct ripple_row *row)
{
	u32 n, at = ripple_summary_row(&r->g, row->row);
	struct ripple_disk_summary *d = row->scratch[0];

	for (n = 0; at != row->row && n < row->covered; n++) {
		if (!summary_at(r, ripple_place(row->bank, n, at), d, &ripple_for_log))
			continue;
		row->cell[n].crc = le32_to_cpu(d->entry[row->row % RIPPLE_SEGMENT_ROWS].crc);
		row->known |= BIT_ULL(n);
	}
}

/* Reads @row and computes its parity.  Returns whether the data is whole. */
static bool recompute(struct ripple *r, struct ripple_row *row, bool *agrees)
{
	bool solved;
	u64 bad;

	read_row(r, row, &ripple_for_log);
	solved = ripple_row_solve(r, row);
	bad = row->bad;
	ripple_row_redo_parity(r, row);
	*agrees = solved && row->bad == bad;
	return solved;
}

/*
 * Computes the parity of shadow row @nr from the disks, for the log to extend.
 * Returns false if a chunk is beyond recovery, and the result is of no use.
 */
bool ripple_iparity_recompute(struct ripple *r, u32 nr, void **parity)
{
	struct ripple_row *row = take_row(r, r->state.at.bank, nr);
	bool agrees, solved = recompute(r, row, &agrees);
	u32 which, tries;

	/* A second parity can show that a chunk is rotten, but only a crc says which. */
	for (tries = 0; !agrees && (!tries || (!solved && tries < RECOMPUTE_TRIES)); tries++) {
		put_row(r, row);
		row = take_row(r, r->state.at.bank, nr);
		learn_crcs(r, row);
		solved = recompute(r, row, &agrees);
		if (agrees) {
			row->bad &= data_cells(row);
			mend(r, row, true, &ripple_for_log);
		}
	}
	for (which = 0; which < r->g.p.parity; which++)
		if (parity[which])
			memcpy(parity[which], row->cell[r->g.bands + which].data,
			       ripple_chunk_bytes(&r->g));
	put_row(r, row);
	return solved;
}
