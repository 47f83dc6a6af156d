// SPDX-License-Identifier: GPL-2.0
/*
 * The array's geometry and lineups, learnt from what is sent to the drives.  While a
 * change may or may not outlast a cut, it counts as made.
 */
#include "check.h"

struct ripple_geometry geometry __lasting;

static struct ripple_lineup *lineups __lasting;

static void set_defaults(u32 bank)
{
	struct ripple_lineup *more = lasting_alloc(geometry.banks * sizeof(*more));

	if (bank)
		memcpy(more, lineups, bank * sizeof(*more));
	for (lineups = more; bank < geometry.banks; bank++)
		ripple_lineup_default(&geometry, bank, &lineups[bank]);
}

/* For a new array. */
void shape_init(void)
{
	set_defaults(0);
	ripple_lineup_choose(&geometry, 0, lineups);
	geometry.lineup = lineups;
}

static void adopt(const struct ripple_params *p)
{
	u32 slots = geometry.slots, banks = geometry.banks;
	struct drive *d;

	/* Labels of format 1 have no shape, and it does not change. */
	if (p->format == geometry.p.format && (p->format == 1 || !memcmp(p, &geometry.p, sizeof(*p))))
		return;
	ripple_geometry_init(&geometry, p);
	trace("the array has format %u, %u disks, %u banks, %llu chunks, a stage of %u, a shelf of %u",
	      p->format, p->disks, geometry.banks, geometry.chunks, geometry.stage_blocks,
	      geometry.shelf_chunks);
	if (geometry.banks > banks)
		set_defaults(banks);
	geometry.lineup = lineups;
	for_each_drive(d)
		if (d->slot >= min(slots, geometry.slots))
			d->relied_on = d->slot < geometry.slots && !d->gone;
}

static bool read_label(const struct drive *d, int copy, struct ripple_label *label)
{
	const struct block *b = medium_find(&d->medium, RIPPLE_LABEL_AT(copy));
	u8 page[RIPPLE_BLOCK] __aligned(8);

	if (!b || !b->blob)
		return false;
	block_load(b, page);
	return !ripple_label_decode(page, label);
}

/* Or the release before could open the array, and would not understand it. */
void shape_require_upgraded(void)
{
	struct ripple_label label;
	struct drive *d;
	int copy;

	for_each_drive(d)
		for (copy = 0; copy < 2 && d->relied_on && !d->gone && hazard_only_cuts(); copy++)
			require(!read_label(d, copy, &label) || label.p.format == 2,
				"write order: format 2 is in use while %s says format 1", d->bdev.name);
}

static void note_record(const struct bio *bio)
{
	static union {
		struct ripple_disk_record head;
		u8 bytes[4 * RIPPLE_MIB * RIPPLE_BLOCK];
	} record;
	u32 i, size = 0, bank = le32_to_cpu(((struct ripple_disk_record *)
					     bvec_virt(bio->bi_io_vec))->state.at.bank);
	struct ripple_lineup l = {};
	u64 n;

	for (i = 0; i < bio->bi_vcnt; size += bio->bi_io_vec[i++].bv_len)
		memcpy(record.bytes + size, bvec_virt(&bio->bi_io_vec[i]), bio->bi_io_vec[i].bv_len);
	/* Only the record that opens a bank has its parity's entries, and then it has all. */
	for (i = 0; i < record.head.count; i++) {
		const struct ripple_disk_change *c = &record.head.change[i];
		u32 disk = c->entry.value >> RIPPLE_LIVE_DISK_SHIFT;

		if (disk && ripple_index_section(&geometry, c->index, &n) == RIPPLE_T_LIVE &&
		    n / RIPPLE_MAX_DISKS == bank)
			l.disk[n % RIPPLE_MAX_DISKS] = disk;
	}
	if (!l.disk[RIPPLE_LINEUP_PARITY(0)])
		return;
	shape_require_upgraded();
	while (l.disk[l.bands])
		l.bands++;
	for (i = 0; i < RIPPLE_MAX_DISKS; i++)
		l.disk[i] -= !!l.disk[i];
	lineups[bank] = l;
}

/* A write is submitted. */
void shape_note_write(const struct drive *d, const struct bio *bio)
{
	const struct ripple_disk_head *head = bvec_virt(bio->bi_io_vec);
	enum area area = place_of(d, bio_block(bio)).area;
	struct ripple_label label;

	if (area == LABEL && !ripple_label_decode(head, &label))
		adopt(&label.p);
	if (area == JOURNAL && (bio->bi_opf & REQ_IDLE) && head->magic == RIPPLE_RECORD_MAGIC &&
	    geometry.p.format == 2)
		note_record(bio);
}

/* The power is off.  What only added disks know of does not count. */
void shape_follow_labels(void)
{
	struct ripple_label newest = {}, label;
	struct drive *d;
	int copy;

	for_each_drive(d)
		for (copy = 0; geometry.p.format == 2 && d->super.has_role && copy < 2; copy++)
			if (read_label(d, copy, &label) && ripple_label_newer(&label, &newest))
				newest = label;
	if (newest.id)
		adopt(&newest.p);
}

/* The array runs, and no change is under way.  Runs in a task. */
void shape_follow_driver(void)
{
	u8 page[RIPPLE_BLOCK] __aligned(8);
	struct ripple_label label;

	sysfs_read_binary(&md.kobj, "label", (char *)page);
	require(!ripple_label_decode(page, &label), "sysfs shows no label");
	adopt(&label.p);
	model_follow_size();
}

/* For a drive that is as large as the one before it. */
u64 shape_member_blocks(u32 slot)
{
	const struct ripple_params *p = &geometry.p;
	u32 first = p->k * p->first.disks + 1, reach;

	if (slot < p->ssds)
		return p->now.ssd_blocks;
	reach = p->now.reach[slot - p->ssds];
	if (reach < first)
		return ripple_row_at(&geometry, reach, 0);
	return p->disk_blocks + (u64)(reach - first) * geometry.rows * p->chunk_blocks;
}
