// SPDX-License-Identifier: GPL-2.0
/*
 * The pipeline.  A batch's data is written while its old parity is read; any CPU
 * then extends the parity; the logger writes that, and at last applies the batch
 * to the table.  Several batches overlap, and each disk gets them in order.
 * A lift is a batch without data, which takes parity from the band to the SSDs.
 */
#include "log.h"

static u32 items(const struct ripple_batch *b)
{
	return b->rows * b->at.width;
}

static bool is_lift(const struct ripple_batch *b)
{
	return !b->at.width;
}

static u64 place_of(const struct ripple_batch *b, u32 n)
{
	return ripple_place(b->at.bank, b->at.first + n % b->at.width,
			    b->at.row + n / b->at.width);
}

static struct ripple_parity *parity_of(const struct ripple_batch *b, u32 row, u32 which)
{
	return &b->parity[row * b->r->g.p.parity + which];
}

static void set_state(struct ripple_batch *b, enum ripple_batch_state state)
{
	struct ripple *r = b->r;

	/* Pairs with the logger's smp_load_acquire(). */
	smp_store_release(&b->state, state);
	ripple_kick(r, RIPPLE_LOGGER);
}

static void reads_done(struct ripple_io *io)
{
	queue_work(io->r->parity_wq, &container_of(io, struct ripple_batch, reads)->work);
}

static void writes_done(struct ripple_io *io)
{
	set_state(container_of(io, struct ripple_batch, writes), RIPPLE_BATCH_DONE);
}

/* May drop the lock. */
static void plan_parity(struct ripple_batch *b) __must_hold(&b->r->lock)
{
	struct ripple *r = b->r;
	u32 row, which;

	for (row = 0; row < b->rows; row++) {
		for (which = 0; which < r->g.p.parity; which++) {
			struct ripple_parity *p = parity_of(b, row, which);
			u64 index = ripple_iparity_index(&r->g, b->at.row + row, which);

			p->old = is_lift(b) ? RIPPLE_VALUE(RIPPLE_IPARITY_BAND) : RIPPLE_EMPTY;
			p->hidden = !is_lift(b) && b->at.group && ripple_table_get(r, index, &p->old);
			p->new.value = is_lift(b) ? ripple_iparity_target(r, 0, which) :
				       ripple_group_parity_target(r, &b->at, which, p->old.value);
			p->outcome = (struct ripple_outcome){ .error = -ENODEV };
		}
	}
}

/* Reads the old parity or writes the new, each device's in one run. */
static void transfer_parity(struct ripple_batch *b, bool write)
{
	struct ripple *r = b->r;
	struct ripple_cell at;
	u32 row, which;

	for (which = 0; which < r->g.p.parity; which++) {
		for (row = 0; row < b->rows; row++) {
			struct ripple_parity *p = parity_of(b, row, which);
			u64 where = write ? p->new.value : p->old.value;

			if (!where)
				continue;
			ripple_iparity_place(r, b->at.bank, b->at.row + row, which, where, &at);
			if (write)
				ripple_io_write(&b->writes, at.slot, at.block, p->data,
						r->g.p.chunk_blocks, 0);
			else
				ripple_io_read(&b->reads, at.slot, at.block, p->data,
					       r->g.p.chunk_blocks, &p->outcome);
		}
	}
}

static void write_data(struct ripple_batch *b)
{
	/* The summary that reopens a bank is durable before any of its parity changes. */
	bool reopens = b->at.reopened && !b->at.row;
	const struct ripple_geometry *g = &b->r->g;
	u32 row, n;

	for (n = 0; n < b->at.width; n++) {
		u32 slot = ripple_band_slot(g, b->at.bank, b->at.first + n);

		for (row = 0; row < b->rows; row++)
			ripple_io_write(reopens ? &b->reads : &b->writes, slot,
					ripple_row_at(g, b->at.bank, b->at.row + row),
					b->item[row * b->at.width + n].data, g->p.chunk_blocks,
					reopens ? REQ_FUA : 0);
	}
}

/* Drops the lock. */
void ripple_batch_start(struct ripple_batch *b) __must_hold(&b->r->lock)
{
	struct ripple *r = b->r;
	struct blk_plug plug;

	lockdep_assert_held(&b->r->lock);

	b->state = RIPPLE_BATCH_READING;
	plan_parity(b);
	mutex_unlock(&r->lock);

	ripple_io_begin(&b->reads, r, &ripple_for_log, reads_done);
	ripple_io_begin(&b->writes, r, &ripple_for_log, writes_done);
	/* Only a crc can tell whether a member that is being rebuilt has the row. */
	b->reads.flags = is_lift(b) ? 0 : RIPPLE_IO_ANY;
	blk_start_plug(&plug);
	transfer_parity(b, false);
	write_data(b);
	blk_finish_plug(&plug);
	ripple_io_end(&b->reads);
	mutex_lock(&r->lock);
}

/*
 * Parity that was computed around a hole would be wrong once the disk reads again.
 * So the row has none, until the next group or a walk can compute it.  The array
 * stops instead if that would cost a missing disk's chunk: a new one, or one that
 * the old parity may yet give back.  A disk that is being rebuilt lacks the old
 * one too; but once the walk has found the row damaged, its rescue needs the log.
 */
static void go_without(struct ripple_batch *b, u32 row, void **lost)
{
	u32 n, first = b->at.first, unprotected = 0;
	struct ripple *r = b->r;
	bool tried;

	mutex_lock(&r->lock);
	tried = ripple_place_is_damaged(r, ripple_place(b->at.bank, 0, b->at.row + row));
	mutex_unlock(&r->lock);
	ripple_msg(err_ratelimited, r, "cannot compute the parity of row %u of bank %u",
		   b->at.row + row, b->at.bank);
	for (n = 0; n < r->g.p.parity; n++) {
		struct ripple_parity *p = parity_of(b, row, n);

		if (!lost[n])
			continue;
		if (p->hidden || (p->outcome.from && p->outcome.error))
			first = 0;
		p->new.value = 0;
		unprotected++;
	}
	for (n = first; n < b->at.first + b->at.width; n++) {
		u32 slot = ripple_band_slot(&r->g, b->at.bank, n);
		struct ripple_member *m = ripple_slot_member(r, slot, RIPPLE_M_IN_SYNC);

		if (!m && (tried || n >= b->at.first))
			m = ripple_slot_member(r, slot, RIPPLE_M_WORKING);
		unprotected += !ripple_member_reaches(m, b->at.bank);
	}
	if (unprotected > r->g.p.parity)
		ripple_fail(r, "a row that lacks a disk has lost its parity too");
}

/* Makes sure that a row's buffers hold its parity so far.  Returns the crc of P. */
static u32 check_old_parity(struct ripple_batch *b, u32 row)
{
	void *lost[RIPPLE_MAX_PARITY] = {};
	u32 which, bytes = ripple_chunk_bytes(&b->r->g);

	for (which = 0; which < b->r->g.p.parity; which++) {
		struct ripple_parity *p = parity_of(b, row, which);

		if (!b->at.group) {
			memset(p->data, 0, bytes);
		} else if (is_lift(b) && !p->outcome.error) {
			p->old.crc = ripple_crc(p->data, bytes);
		} else if (p->outcome.error || ripple_crc(p->data, bytes) != p->old.crc) {
			ripple_member_blame(&p->outcome);
			lost[which] = p->data;
		}
	}
	if ((lost[0] || lost[1]) && !ripple_iparity_recompute(b->r, b->at.row + row, lost))
		go_without(b, row, lost);
	if (lost[0])
		return ripple_crc(lost[0], bytes);
	return b->at.group ? parity_of(b, row, 0)->old.crc : b->r->log.zeros_crc;
}

static void compute_row(struct ripple_batch *b, u32 row)
{
	void *data[RIPPLE_MAX_DISKS], *parity[RIPPLE_MAX_PARITY];
	const struct ripple_geometry *g = &b->r->g;
	u32 n, crc = check_old_parity(b, row);

	for (n = 0; n < b->at.width; n++) {
		struct ripple_item *item = &b->item[row * b->at.width + n];

		data[n] = item->data;
		if (item->buffer || b->summary)
			item->crc = ripple_crc(item->data, ripple_chunk_bytes(g));
		/* A crc is linear but for a constant, so P's follows from those of its parts. */
		crc ^= item->crc ^ b->r->log.zeros_crc;
	}
	for (n = 0; n < g->p.parity; n++)
		parity[n] = parity_of(b, row, n)->data;
	if (!is_lift(b))
		ripple_parity_add(g, parity, data, b->at.first, b->at.width);
	for (n = 0; n < g->p.parity; n++)
		parity_of(b, row, n)->new.crc = n ? ripple_crc(parity[n], ripple_chunk_bytes(g)) : crc;
}

/* Nothing else changes the map for a chunk while its buffer flies to the log. */
static void find_replaced(struct ripple_batch *b)
{
	struct ripple *r = b->r;
	u32 n;

	mutex_lock(&r->lock);
	for (n = 0; n < items(b); n++)
		if (b->item[n].buffer &&
		    ripple_map_get(r, b->item[n].buffer->chunk->nr, &b->item[n].old))
			ripple_map_unreadable(r);
	mutex_unlock(&r->lock);
}

static void compute_work(struct work_struct *work)
{
	struct ripple_batch *b = container_of(work, struct ripple_batch, work);
	u32 row;

	for (row = 0; row < b->rows; row++)
		compute_row(b, row);
	find_replaced(b);
	set_state(b, RIPPLE_BATCH_COMPUTED);
}

void ripple_batch_write_parity(struct ripple_batch *b)
{
	struct blk_plug plug;

	b->state = RIPPLE_BATCH_WRITING;
	blk_start_plug(&plug);
	if (!ripple_failed(b->r))
		transfer_parity(b, true);
	blk_finish_plug(&plug);
	ripple_io_end(&b->writes);
}

static void apply_buffer(struct ripple *r, struct ripple_item *item, u64 place)
	__must_hold(&r->lock)
{
	struct ripple_chunk *c = item->buffer->chunk;

	ripple_remap(r, c->nr, item->old, (struct ripple_entry){ place, item->crc });
	ripple_stage_drop(r, c);
	ripple_buffer_release(r, item->buffer);
	ripple_chunk_put(r, c);
}

static void apply_item(struct ripple_batch *b, u32 n) __must_hold(&b->r->lock)
{
	static const enum ripple_counter counters[] = {
		[RIPPLE_MOVE_MERGE] = RIPPLE_C_LOG_NEW_BYTES,
		[RIPPLE_MOVE_COPY] = RIPPLE_C_LOG_COPY_BYTES,
		[RIPPLE_MOVE_GATHER] = RIPPLE_C_LOG_GATHER_BYTES,
		[RIPPLE_MOVE_RESCUE] = RIPPLE_C_LOG_COPY_BYTES,
		[RIPPLE_MOVE_ZERO_MAP] = RIPPLE_C_LOG_OVERHEAD_BYTES,
	};
	struct ripple_item *item = &b->item[n];
	struct ripple_entry entry = { RIPPLE_NO_CHUNK, item->crc };
	enum ripple_counter counter = RIPPLE_C_LOG_OVERHEAD_BYTES;
	u64 place = place_of(b, n);
	struct ripple *r = b->r;

	if (item->buffer) {
		entry.value = ripple_chunk_name(&r->g, item->buffer->chunk->nr);
		counter = RIPPLE_C_LOG_NEW_BYTES;
		apply_buffer(r, item, place);
	} else if (item->move && item->move->chunk) {
		entry.value = ripple_chunk_name(&r->g, item->move->fetch.nr);
		counter = counters[item->move->kind];
		ripple_move_logged(r, item->move, place);
	}
	ripple_table_set(r, ripple_summary_index(&r->g, ripple_place_band(place),
						 ripple_place_row(place)), entry);
	ripple_count(r, counter, ripple_chunk_bytes(&r->g));
}

static void enter_parity(struct ripple_batch *b) __must_hold(&b->r->lock)
{
	struct ripple *r = b->r;
	u32 row, which;

	for (row = 0; row < b->rows; row++) {
		for (which = 0; which < r->g.p.parity; which++) {
			struct ripple_entry e = parity_of(b, row, which)->new;

			if (!e.value)
				ripple_map_doubt(r, b->at.bank);
			ripple_table_set(r, ripple_iparity_index(&r->g, b->at.row + row, which),
					 e.value ? e : RIPPLE_EMPTY);
		}
	}
}

static void advance_frontier(struct ripple_batch *b) __must_hold(&b->r->lock)
{
	struct ripple *r = b->r;

	r->commit.state_changed = true;
	if (is_lift(b)) {
		r->state.unlifted -= b->rows;
		return;
	}
	if (r->state.summarized == ripple_position(&r->g, &r->state.at))
		r->map.unsummarized_at = ripple_now();
	r->state.at.row += b->rows;
	if (b->summary) {
		r->state.summarized = ripple_position(&r->g, &r->state.at);
		r->log.vouched = b->vouches;
	} else {
		r->log.unproven = true;
	}
}

/*
 * Enters a written batch in the table, all of it in one record.  If the array
 * has failed its buffers stay, so that reads still find them.  May drop the lock.
 */
void ripple_batch_apply(struct ripple_batch *b) __must_hold(&b->r->lock)
{
	struct ripple *r = b->r;
	u32 n;

	lockdep_assert_held(&b->r->lock);

	if (!ripple_table_reserve(r, items(b) * (RIPPLE_MAP_CHANGES + 2 + r->g.p.chunk_blocks) +
				     b->rows * r->g.p.parity + 1)) {
		for (n = 0; n < items(b); n++)
			apply_item(b, n);
		enter_parity(b);
		advance_frontier(b);
	}
	for (n = 0; n < items(b); n++)
		if (b->item[n].move)
			ripple_move_free(r, b->item[n].move);
}

static int init_batch(struct ripple *r, struct ripple_batch *b)
{
	u32 n, parities = r->log.max_rows * r->g.p.parity;

	b->r = r;
	INIT_WORK(&b->work, compute_work);
	b->item = kcalloc(r->log.max_items, sizeof(*b->item), GFP_KERNEL);
	b->parity = kcalloc(parities, sizeof(*b->parity), GFP_KERNEL);
	if (!b->item || !b->parity)
		return -ENOMEM;
	for (n = 0; n < parities; n++) {
		b->parity[n].data = ripple_alloc_chunk(r);
		if (!b->parity[n].data)
			return -ENOMEM;
	}
	return 0;
}

/* Allows groups of up to @bands, or as many as the buffers and moves can fill. */
int ripple_batches_widen(struct ripple *r, u32 bands)
{
	struct ripple_log *log = &r->log;

	bands = min(bands, min3(log->max_items, (r->writes.total - 16) / 2, r->mover.total / 2 - 4));
	for (; log->max_width < bands; log->max_width++) {
		log->summary[log->max_width] = ripple_alloc_chunk(r);
		if (!log->summary[log->max_width])
			return -ENOMEM;
	}
	return 0;
}

int ripple_batches_init(struct ripple *r)
{
	struct ripple_log *log = &r->log;
	u32 n;

	/* Requests of up to 1 MiB to each disk. */
	log->max_rows = RIPPLE_MIB / r->g.p.chunk_blocks;
	log->max_items = ripple_budget(r, 4, r->g.bands);
	for (n = 0; n < RIPPLE_BATCHES; n++)
		if (init_batch(r, &log->batch[n]))
			return -ENOMEM;
	log->zeros = ripple_alloc_chunk(r);
	if (!log->zeros)
		return -ENOMEM;
	memset(log->zeros, 0, ripple_chunk_bytes(&r->g));
	log->zeros_crc = ripple_crc(log->zeros, ripple_chunk_bytes(&r->g));
	return ripple_batches_widen(r, r->g.bands);
}

void ripple_batches_exit(struct ripple *r)
{
	struct ripple_batch *b;
	u32 n;

	for (b = r->log.batch; b < r->log.batch + RIPPLE_BATCHES; b++) {
		for (n = 0; b->parity && n < r->log.max_rows * r->g.p.parity; n++)
			kvfree(b->parity[n].data);
		kfree(b->parity);
		kfree(b->item);
	}
	for (n = 0; n < r->log.max_width; n++)
		kvfree(r->log.summary[n]);
	kvfree(r->log.zeros);
}
