// SPDX-License-Identifier: GPL-2.0
/* Which disks a bank has.  Any of its summaries says so, but may be on any disk. */
#include "salvage.h"

/* The latest summary gives the lineup, and each gives its own group's sequence number. */
void learn_life(struct salvage *s, const struct ripple_summary *found)
{
	const struct ripple_frontier *at = &found->at;
	struct bank_life *life = &s->bank[at->bank];

	if (at->seq > life->seq || (at->seq == life->seq && found->epoch > life->epoch)) {
		if (found->born != life->born) {
			memset(life->band_seq, 0, sizeof(life->band_seq));
			life->in_doubt = false;
		}
		life->unconfirmed &= at->seq == life->seq;
		life->seq = at->seq;
		life->epoch = found->epoch;
		life->born = found->born;
		life->old_bands = at->reopened ? at->first : 0;
		s->array.g.lineup[at->bank] = found->lineup;
	}
	if (at->reopened && found->born == life->born)
		for_each_band(band, band_range(at->first, at->width))
			life->band_seq[band] = max_t(u64, life->band_seq[band], at->seq);
}

/* Is row.solved a summary of that row, for whichever band? */
bool decode_anywhere(struct salvage *s, u32 bank, u32 row, struct ripple_summary *out)
{
	if (ripple_summary_peek(&s->array.g, s->row.solved, s->array.newest.key, out) ||
	    out->at.bank != bank || out->at.row != row)
		return false;
	s->highest_epoch = max_t(u64, s->highest_epoch, out->epoch);
	return true;
}

/* The labels' reach is not asked: a disk may be in a bank beyond it until that is emptied. */
u64 present_disks(const struct salvage *s, u32 bank)
{
	u64 disks = 0;

	for_each_band(disk, band_range(0, s->array.g.p.disks))
		if (disk_member(&s->array, bank, disk))
			disks |= BAND(disk);
	return disks;
}

/*
 * The parity of a single band is a copy of it.  An interim summary that has reached
 * only that was never committed.
 */
static bool may_lie_on(const struct salvage *s, const struct ripple_summary *found, u32 disk)
{
	const struct ripple_geometry *g = &s->array.g;
	u32 home = found->lineup.disk[found->band];

	if (disk == home)
		return true;
	if (g->p.format < 2 || found->lineup.bands > 1 ||
	    !(ripple_lineup_disks(g, &found->lineup) & BAND(disk)))
		return false;
	return found->at.row == ripple_summary_row(g, found->at.row) ||
	       !disk_member(&s->array, found->at.bank, home);
}

/* Learns from the summaries that @disks have in a row.  Returns those that gave errors. */
u64 scan_row(struct salvage *s, u32 bank, u32 row, u64 disks)
{
	struct ripple_summary found;
	u64 unread = 0;
	int error;

	for_each_band(disk, disks) {
		error = peek_chunk(s, disk_member(&s->array, bank, disk), bank, row);
		if (error == -EIO)
			unread |= BAND(disk);
		if (!error && decode_anywhere(s, bank, row, &found) && may_lie_on(s, &found, disk))
			learn_life(s, &found);
	}
	return unread;
}

/* In the XOR of the summaries of bands 0 and 1, magic and key cancel. */
static bool may_be_p_of_two(struct salvage *s, u32 bank, u32 row, u32 disk)
{
	const struct ripple_disk_summary *d = (void *)s->row.solved;

	return peek_chunk(s, disk_member(&s->array, bank, disk), bank, row) == -ENODATA &&
	       !d->head.magic && le32_to_cpu(d->band) == 1;
}

static void try_parity_disks(struct salvage *s, u32 bank, u32 row, u32 p, u32 q)
{
	struct ripple_lineup *lineup = &s->array.g.lineup[bank], known = *lineup;
	struct ripple_summary found;
	struct row *r = &s->row;

	lineup->disk[RIPPLE_LINEUP_PARITY(0)] = p;
	lineup->disk[RIPPLE_LINEUP_PARITY(1)] = q;
	row_start(r, bank, row, 2);
	row_read(r, parity_bands(&s->array.g));
	*lineup = known;
	for_each_band(band, band_range(0, 2))
		if (row_solve(r, 0, band) && decode_anywhere(s, bank, row, &found) &&
		    found.band == band && found.lineup.bands == 2)
			learn_life(s, &found);
}

/* P and Q alone give back a bank of two bands. */
static void scan_parity(struct salvage *s, u32 bank, u32 row, u64 disks)
{
	for_each_band(p, disks)
		if (may_be_p_of_two(s, bank, row, p))
			for_each_band(q, disks & ~BAND(p))
				try_parity_disks(s, bank, row, p, q);
}

/* A read error hides nothing that parity gives back, nor on a disk that can only hold parity. */
static void weigh_errors(struct salvage *s, u32 bank, u32 row, u64 unread)
{
	const struct ripple_geometry *g = &s->array.g;
	struct ripple_lineup next;
	struct summaries found;
	u32 which;

	if (s->bank[bank].seq) {
		find_summaries(s, bank, row, &found);
		for_each_band(band, found.valid) {
			unread &= ~BAND(found.of[band].lineup.disk[band]);
			learn_life(s, &found.of[band]);
		}
	}
	ripple_lineup_choose(g, bank, &next);
	for (which = 0; next.bands && which < g->p.parity; which++)
		unread &= ~BAND(next.disk[RIPPLE_LINEUP_PARITY(which)]);
	for_each_band(disk, unread)
		note_unread_disk(s, bank, row, disk);
}

void scan_segment_end(struct salvage *s, u32 bank, u32 row)
{
	const struct stopped *a = &s->array;
	u64 disks = present_disks(s, bank), unread;

	for_each_band(disk, disks)
		member_read_ahead(disk_member(a, bank, disk), ripple_row_at(&a->g, bank, row), 1);
	unread = scan_row(s, bank, row, disks);
	if (a->g.p.parity == 2 && a->g.bands >= 2 &&
	    (!s->bank[bank].seq || a->nr_given + 2 == a->g.p.disks))
		scan_parity(s, bank, row, disks & ~unread);
	if (unread)
		weigh_errors(s, bank, row, unread);
}
