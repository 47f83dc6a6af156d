// SPDX-License-Identifier: GPL-2.0
/*
 * Rules of format.md's write order, as the drives see them.  These are the ones
 * that guard against chances too remote for a search to turn into lost data.
 */
#include "check.h"

/* The last record that reached any drive. */
static struct {
	u64 epoch;
	u32 crc;
} last __lasting;

/* Since the assembly. */
static struct ripple_frontier committed;
static u32 unlifted;
static u64 last_seq;

void order_reset(void)
{
	committed = (struct ripple_frontier){};
	last_seq = 0;
}

static struct ripple_frontier frontier_in(const struct ripple_disk_state *state)
{
	const struct ripple_disk_frontier *at = &state->at;

	return (struct ripple_frontier){
		at->seq, at->bank, at->group, at->first, at->width, at->row, at->reopened,
	};
}

static void note_record(const struct ripple_disk_record *record)
{
	struct ripple_frontier at = frontier_in(&record->state);

	if (record->seq <= last_seq)
		return;
	require(last_seq || (record->state.epoch > last.epoch && record->chain != last.crc),
		"write order: an opening begins no new epoch and chain");
	require((at.seq == committed.seq && at.group == committed.group) ||
		committed.row == geometry.rows, "write order: a group is left before it is committed");
	last.epoch = record->state.epoch;
	last.crc = record->head.crc;
	last_seq = record->seq;
	committed = at;
	unlifted = record->state.unlifted;
}

static void note_log(const struct drive *d, struct place p)
{
	u32 band;

	for (band = 0; band < ripple_bank_bands(&geometry, p.bank); band++)
		require(ripple_band_slot(&geometry, p.bank, band) != d->slot ||
			(p.bank == committed.bank && band - committed.first < committed.width &&
			 p.row >= committed.row),
			"write order: %s is written away from the committed frontier", d->bdev.name);
	if (p.bank != committed.bank || !committed.reopened)
		return;
	require(p.row < geometry.rows - unlifted, "write order: a row is written before it is lifted");
	require(!p.row || committed.row, "write order: a row is written before the reopening is known");
}

/* md may begin a rebuild before the assembly has returned, and told who is relied on. */
static bool is_in_sync(const struct drive *d)
{
	const struct md_rdev *rdev = md_rdev_of((struct drive *)d);

	return rdev && test_bit(In_sync, &rdev->flags);
}

/* A write completes.  Those that heal have FUA, and no REQ_IDLE. */
void order_note_write(const struct drive *d, const struct bio *bio)
{
	struct place p = place_of(d, bio_block(bio));
	void *data = bvec_virt(bio->bi_io_vec);

	if (hazard_now() || !(bio->bi_opf & REQ_IDLE)) {
		/* Past the redundancy the journal may go back. */
		last.epoch = hazard_now() ? 0 : last.epoch;
		return;
	}
	if (p.area == CHECKPOINT && !last_seq) {
		committed = frontier_in(&((struct ripple_disk_checkpoint *)data)->state);
		unlifted = ((struct ripple_disk_checkpoint *)data)->state.unlifted;
	} else if (p.area == JOURNAL) {
		note_record(data);
	} else if (p.area == LOG && d->relied_on && is_in_sync(d)) {
		note_log(d, p);
	}
}

/* A read completes.  Past the redundancy the frontier is not followed, so any may be a lift. */
void order_note_read(const struct drive *d, const struct bio *bio)
{
	struct place p;

	if (d->bdev.ssd || geometry.p.format < 2 || hazard_only_cuts())
		return;
	p = place_of(d, bio_block(bio));
	if (hazard_now() || (committed.reopened && p.bank == committed.bank))
		hazard_note_lifted(d, bio_block(bio), bio_blocks(bio));
}
