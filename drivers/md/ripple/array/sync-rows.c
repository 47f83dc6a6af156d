// SPDX-License-Identifier: GPL-2.0
/* Rebuilding and scrubbing rows: data, summaries, parity and IParity. */
#include <linux/vmalloc.h>

#include "array.h"

static void window_written(struct ripple_io *io)
{
	struct ripple_window *w = container_of(io, struct ripple_window, io);
	struct ripple *r = w->r;
	sector_t sectors = w->sectors;

	/* Pairs with next_window(). */
	smp_store_release(&w->busy, false);
	ripple_rows_release(r);
	wake_up_all(&r->wait);
	ripple_md_sync_done(r, sectors, !ripple_failed(r));
}

/* Where a shadow row's P or Q belongs, if it has no place or shares an SSD needlessly. */
static u64 better_place(struct ripple *r, struct ripple_row *row, u32 which)
{
	u64 where = row->iparity[which].value, other = row->iparity[!which].value;
	struct ripple_frontier at = r->state.at;
	u32 ssd = !ripple_iparity_ssd(where);

	if (!where && row->covered == row->bands)
		return RIPPLE_IPARITY_BAND;
	if (!where)
		return RIPPLE_IPARITY_SSD(which, (at.group - (row->covered == at.first)) % 2);
	/* The area stays, so this cannot be where the log puts the row's next parity. */
	if (which && ripple_iparity_on_ssd(where) && ripple_iparity_on_ssd(other) &&
	    ripple_iparity_ssd(other) != ssd && ripple_slot_member(r, ssd, RIPPLE_M_WORKING))
		return RIPPLE_IPARITY_SSD(ssd, ripple_iparity_area(where));
	return where;
}

/* Writes IParity whose place or crc is new, and then enters it, unless the log has. */
static void restate_iparity(struct ripple *r, struct ripple_row *row, u32 which)
{
	u64 index = ripple_iparity_index(&r->g, row->row, which);
	struct ripple_cell *cell = &row->cell[r->g.bands + which], to;
	struct ripple_entry now, new;
	struct ripple_io io;

	new.value = better_place(r, row, which);
	new.crc = ripple_crc(cell->data, ripple_chunk_bytes(&r->g));
	if (ripple_entry_same(new, row->iparity[which]))
		return;
	ripple_iparity_place(r, row->bank, row->row, which, new.value, &to);
	ripple_io_begin(&io, r, &ripple_for_admin, NULL);
	/* An entry that could not be read may name this very place.  A cut must not garble it. */
	mutex_lock(&r->lock);
	if (ripple_table_get(r, index, &now) || !ripple_entry_same(now, row->iparity[which]))
		io.flags = RIPPLE_IO_REBUILD;
	mutex_unlock(&r->lock);
	ripple_io_write(&io, to.slot, to.block, cell->data, r->g.p.chunk_blocks, 0);
	ripple_io_wait(&io);

	mutex_lock(&r->lock);
	while (!ripple_table_reserve(r, 1) && !ripple_table_get(r, index, &now) &&
	       ripple_entry_same(now, row->iparity[which]) &&
	       ripple_covered(&r->state.at, row->row) == row->covered)
		if (ripple_table_has_room(r, 1))
			ripple_table_set(r, index, new);
	mutex_unlock(&r->lock);
}

/* Leaves the row as it is, and its chunks to the rescue. */
static void note_damage(struct ripple *r, struct ripple_row *row)
{
	bool summary = row->row == ripple_summary_row(&r->g, row->row);

	ripple_msg(err_ratelimited, r, "row %u of bank %u is damaged beyond its parity", row->row,
		   row->bank);
	mutex_lock(&r->lock);
	/* Chunks that have lost their summary get a new one by moving. */
	ripple_damage_rows(r, row->bank, summary ? ripple_segment_start(row->row) : row->row,
			   row->row);
	if (!ripple_table_reserve(r, 1)) {
		ripple_bank_scar(r, row->bank);
		/* The log will put more chunks into it. */
		if (row->covered < row->bands)
			ripple_map_doubt(r, row->bank);
	}
	mutex_unlock(&r->lock);
}

/*
 * Returns false if the parity disagrees with data that has no crc at hand.  It may
 * then be the data that is wrong, and only the rescue, with the map's crcs, can tell.
 */
static bool redo_parity(struct ripple *r, struct ripple_row *row)
{
	u64 bad = row->bad, unchecked = (BIT_ULL(row->covered) - 1) & ~row->known;

	ripple_row_redo_parity(r, row);
	return row->bad == bad || !unchecked || row->row == ripple_summary_row(&r->g, row->row);
}

/* Returns the cells that are to be written back. */
static u64 judge_row(struct ripple *r, struct ripple_row *row)
{
	enum ripple_sync_action action = r->sync->action;
	bool mends = action != RIPPLE_SYNC_CHECK || READ_ONCE(r->map.bank[row->bank].in_doubt);
	bool solved;
	u64 heal = 0;
	u32 n;

	ripple_row_read_rest(r, row, &ripple_for_admin);
	solved = ripple_row_solve(r, row) && redo_parity(r, row);
	if (!solved) {
		note_damage(r, row);
		/* A new member may have the only good copy of what is bad here. */
		row->present &= ~row->bad;
	}
	for (n = 0; n < r->g.p.disks; n++) {
		struct ripple_outcome *outcome = &row->cell[n].outcome;

		if (!(row->bad & BIT_ULL(n)) || !outcome->from ||
		    !test_bit(RIPPLE_M_IN_SYNC, &outcome->from->flags))
			continue;
		ripple_member_blame(outcome);
		if (action != RIPPLE_SYNC_REBUILD)
			ripple_md_mismatch(r, r->g.p.chunk_blocks);
		/* As elsewhere in md, a check rewrites what cannot be read. */
		if (solved && (mends || outcome->error))
			heal |= BIT_ULL(n);
	}
	if (solved && row->shadow && mends && !ripple_failed(r))
		for (n = 0; n < r->g.p.parity; n++)
			restate_iparity(r, row, n);
	return heal;
}

static void window_work(struct work_struct *work)
{
	struct ripple_window *w = container_of(work, struct ripple_window, work);
	u64 heal[RIPPLE_WINDOW_ROWS];
	struct ripple *r = w->r;
	struct blk_plug plug;
	u32 i, n;

	for (i = 0; i < w->rows; i++)
		heal[i] = judge_row(r, w->row[i]);

	ripple_io_begin(&w->io, r, &ripple_for_admin, window_written);
	w->io.flags = RIPPLE_IO_SYNC | RIPPLE_IO_REBUILD;
	blk_start_plug(&plug);
	for (i = 0; i < w->rows && !ripple_failed(r); i++) {
		struct ripple_row *row = w->row[i];

		ripple_row_heal(row, heal[i], &w->io);
		for (n = 0; r->sync->action == RIPPLE_SYNC_REBUILD && n < r->g.p.disks; n++)
			if (row->present & BIT_ULL(n))
				ripple_io_write(&w->io, row->cell[n].slot, row->cell[n].block,
						row->cell[n].data, r->g.p.chunk_blocks, 0);
	}
	blk_finish_plug(&plug);
	ripple_io_end(&w->io);
}

static void window_read(struct ripple_io *io)
{
	queue_work(io->r->sync->wq, &container_of(io, struct ripple_window, io)->work);
}

/*
 * Gets the crcs of @row's segment for all bands together, so that the disks seek
 * at the same time.  A bad summary is counted, and healed, when the walk reaches
 * its row.  Drops the lock.
 */
static void load_sums(struct ripple *r, struct ripple_row *row) __must_hold(&r->lock)
{
	struct ripple_row *summaries = r->sync->summaries;
	u32 band, i;
	u64 good;

	ripple_row_locate(r, summaries, row->bank, ripple_summary_row(&r->g, row->row));
	mutex_unlock(&r->lock);
	good = ripple_row_read_checked(r, summaries, &ripple_for_admin);
	for (band = 0; band < summaries->covered; band++) {
		struct ripple_disk_summary *d = summaries->cell[band].data;
		struct ripple_sums *sums = &r->sync->sums[band];

		sums->seq = row->seq;
		sums->segment = ripple_segment_start(row->row);
		sums->valid = good & BIT_ULL(band);
		for (i = 0; i < RIPPLE_SEGMENT_ROWS; i++)
			sums->crc[i] = le32_to_cpu(d->entry[i].crc);
	}
	if (hweight64(good) < summaries->covered)
		note_damage(r, summaries);
	mutex_lock(&r->lock);
}

/* Is the summary that will describe this chunk still in the table? */
static bool summary_is_open(struct ripple *r, struct ripple_row *row, u32 band)
	__must_hold(&r->lock)
{
	return row->shadow && band >= ripple_covered(&r->state.at,
						     ripple_summary_row(&r->g, row->row));
}

/* Gives a data cell its crc, if that can be had.  May drop the lock. */
static void find_crc(struct ripple *r, struct ripple_row *row, u32 band) __must_hold(&r->lock)
{
	struct ripple_sums *sums = &r->sync->sums[band];
	struct ripple_entry e;

	if (summary_is_open(r, row, band)) {
		if (ripple_table_get(r, ripple_summary_index(&r->g, band, row->row), &e))
			return;
		if (summary_is_open(r, row, band)) {
			row->cell[band].crc = e.crc;
			row->known |= BIT_ULL(band);
			return;
		}
	}
	if (sums->seq != row->seq || sums->segment != ripple_segment_start(row->row))
		load_sums(r, row);
	row->cell[band].crc = sums->crc[row->row % RIPPLE_SEGMENT_ROWS];
	row->known |= (u64)sums->valid << band;
}

/* Rows of a bank that the log has just taken back need nothing. */
static bool locate_window(struct ripple_window *w, u32 bank, u32 first) __must_hold(&w->r->lock)
{
	struct ripple *r = w->r;
	u32 i, band;

	for (i = 0; i < w->rows; i++) {
		struct ripple_row *row = w->row[i];

		ripple_row_locate(r, row, bank, first + i);
		if (!row->covered)
			break;
		if (row->row == ripple_summary_row(&r->g, row->row))
			continue;
		for (band = 0; band < row->covered; band++)
			find_crc(r, row, band);
	}
	w->rows = i;
	return w->rows;
}

static struct ripple_window *next_window(struct ripple *r)
{
	struct ripple_window *w = &r->sync->window[r->sync->next++ % r->sync->windows];

	/* Pairs with window_written(). */
	wait_event(r->wait, !smp_load_acquire(&w->busy));
	return w;
}

/* Starts on @rows rows, which stand for @sectors.  Returns false if they need nothing. */
bool ripple_sync_rows(struct ripple *r, u32 bank, u32 row, u32 rows, sector_t sectors)
{
	struct ripple_window *w = next_window(r);
	u32 i, n;

	w->rows = rows;
	w->sectors = sectors;
	mutex_lock(&r->lock);
	ripple_rows_hold(r);
	w->busy = locate_window(w, bank, row);
	mutex_unlock(&r->lock);
	if (!w->busy) {
		ripple_rows_release(r);
		return false;
	}

	ripple_io_begin(&w->io, r, &ripple_for_admin, window_read);
	w->io.flags = RIPPLE_IO_SYNC;
	for (n = 0; n < r->g.p.disks; n++)
		for (i = 0; i < w->rows; i++)
			ripple_row_read_cell(w->row[i], n, &w->io);
	ripple_io_end(&w->io);
	return true;
}

/* Waits until the windows' rows are written. */
void ripple_sync_rows_wait(struct ripple *r)
{
	u32 n;

	for (n = 0; n < r->sync->windows; n++)
		next_window(r);
}

int ripple_sync_rows_init(struct ripple *r)
{
	u32 i, rows = ripple_budget(r, 24, 1) / (r->g.p.disks + 2);
	struct ripple_sync *s = r->sync;
	struct ripple_window *w;

	/* With few windows, requests that end together leave the disks idle. */
	s->windows = clamp_t(u32, rows, RIPPLE_MIN_WINDOWS, RIPPLE_MAX_WINDOWS);
	s->max_rows = clamp_t(u32, rows / s->windows, 1,
			      min(RIPPLE_WINDOW_ROWS, RIPPLE_MIB / r->g.p.chunk_blocks));
	s->wq = alloc_ordered_workqueue("%s_sync", WQ_MEM_RECLAIM, r->name);
	s->sums = vzalloc(array_size(r->g.bands, sizeof(*s->sums)));
	s->summaries = ripple_row_alloc(r, r->g.p.disks);
	if (!s->wq || !s->sums || !s->summaries)
		return -ENOMEM;
	for (w = s->window; w < s->window + s->windows; w++) {
		w->r = r;
		INIT_WORK(&w->work, window_work);
		for (i = 0; i < s->max_rows; i++) {
			w->row[i] = ripple_row_alloc(r, r->g.p.disks);
			if (!w->row[i])
				return -ENOMEM;
		}
	}
	return 0;
}

void ripple_sync_rows_exit(struct ripple *r)
{
	struct ripple_sync *s = r->sync;
	u32 n, i;

	ripple_sync_rows_wait(r);
	for (n = 0; n < s->windows; n++)
		for (i = 0; i < RIPPLE_WINDOW_ROWS; i++)
			ripple_row_free(s->window[n].row[i]);
	if (s->wq)
		destroy_workqueue(s->wq);
	vfree(s->sums);
	ripple_row_free(s->summaries);
}
