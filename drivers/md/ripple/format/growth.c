// SPDX-License-Identifier: GPL-2.0
/*
 * Choosing a geometry: for a new array, and for one whose members change in number
 * or size.  Only the results are part of the disk format.
 */
#include "layout.h"

/* In format 2, small bands lose little to rounding, and leave room to grow tenfold. */
#define DEFAULT_BANKS(format)	((format) == 2 ? 100U : 32U)
#define DEFAULT_MIN_BAND	(16 * RIPPLE_MIB)

/* The banks that the disks could have between them. */
static u32 most_banks(const struct ripple_geometry *g)
{
	u32 banks = 0;

	while (ripple_full_bands(g, banks))
		banks = ripple_next_narrower(g, banks);
	return min_t(u32, banks, ripple_reach(g, RIPPLE_MAX_DISK_BLOCKS));
}

/*
 * Gives @g as many banks as pay, and no fewer than it has.  A few narrow ones may
 * cost more than they bring.  Returns the chunks that they would export.
 */
static u64 choose_banks(struct ripple_geometry *g)
{
	struct ripple_shape *now = &g->p.now;
	u32 most = max_t(u32, most_banks(g), now->banks);
	u32 few = clamp_t(u32, ripple_next_narrower(g, 0), now->banks, most);
	u64 with_most;

	now->banks = most;
	with_most = ripple_room(g, g->p.reserve);
	now->banks = few;
	if (with_most > ripple_room(g, g->p.reserve))
		now->banks = most;
	return ripple_room(g, g->p.reserve);
}

static enum ripple_misfit create_with(struct ripple_geometry *g, u32 k, const u64 *disk_blocks)
{
	struct ripple_params *p = &g->p;
	enum ripple_misfit misfit;
	u32 disk;

	p->k = k;
	if (p->format < 2)
		return ripple_geometry_init(g, p);
	p->first.disks = p->disks;
	misfit = ripple_lay_out_bands(g);
	if (misfit)
		return misfit;
	p->now = (struct ripple_shape){ .ssd_blocks = p->ssd_blocks };
	for (disk = 0; disk < p->disks; disk++)
		p->now.reach[disk] = ripple_reach(g, disk_blocks ? disk_blocks[disk] : p->disk_blocks);
	p->now.chunks = choose_banks(g);
	p->first.banks = p->now.banks;
	p->first.chunks = p->now.chunks;
	return ripple_geometry_init(g, p);
}

static bool iparity_fits_well(const struct ripple_geometry *g)
{
	return 2 * (g->stage_at - g->iparity_at) <= g->p.ssd_blocks - g->iparity_at;
}

/*
 * For a new array.  A k of 0 stands for the default.  @disk_blocks has each hard disk's
 * size, of which p->disk_blocks is the least; it may be NULL if they are equal.
 */
enum ripple_misfit ripple_geometry_create(struct ripple_geometry *g, const struct ripple_params *p,
					  const u64 *disk_blocks)
{
	enum ripple_misfit misfit;
	u32 k = p->k;

	memmove(&g->p, p, sizeof(*p));
	p = &g->p;
	misfit = create_with(g, k ?: 1, disk_blocks);
	if (k || (misfit && misfit != RIPPLE_SSD_TOO_SMALL))
		return misfit;
	for (k = 1; k * p->disks + 1 < DEFAULT_BANKS(p->format) &&
	     div_u64(p->disk_blocks - RIPPLE_HEAD_BLOCKS, (k + 1) * p->disks + 1) >= DEFAULT_MIN_BAND;)
		k++;
	for (;; k++) {
		misfit = create_with(g, k, disk_blocks);
		if (!misfit && iparity_fits_well(g))
			return RIPPLE_FITS;
		if (misfit && misfit != RIPPLE_SSD_TOO_SMALL)
			return RIPPLE_SSD_TOO_SMALL;
	}
}

enum ripple_misfit ripple_geometry_choose(struct ripple_geometry *g,
					  const struct ripple_params *p)
{
	return ripple_geometry_create(g, p, NULL);
}

/*
 * Returns the MiB that it took.  The last annex is kept for room @past_all else, where
 * it can be lengthened for ever: so larger SSDs always help.
 */
static u64 annex(struct ripple_shape *now, u64 at, u64 mib, bool past_all)
{
	struct ripple_annex *a = now->annex;

	if (!mib)
		return 0;
	while (a < now->annex + RIPPLE_MAX_ANNEXES && a->mib)
		a++;
	if (a > now->annex && a[-1].at + a[-1].mib == at)
		a[-1].mib += mib;
	else if (a < now->annex + RIPPLE_MAX_ANNEXES - !past_all)
		*a = (struct ripple_annex){ at, mib };
	else
		return 0;
	return mib;
}

/*
 * Finds room for the larger table of @to: what the SSDs have left over, then the shelf
 * from its start, so that a smaller SSD may still do, and then the end of the stage.
 */
static void annex_room(struct ripple_geometry *to, const struct ripple_geometry *g)
{
	struct ripple_shape *now = &to->p.now;
	u64 need = ripple_div_up(ripple_annex_blocks(to), RIPPLE_MIB);
	u64 ssd_end = div_u64(now->ssd_blocks, RIPPLE_MIB), at, end;
	u64 past = ripple_div_up(ripple_shelf_at(g, g->shelf_slots), RIPPLE_MIB);
	u32 n;

	end = min_t(u64, past, ssd_end);
	for (n = 0; n < RIPPLE_MAX_ANNEXES; n++) {
		need -= min_t(u64, need, now->annex[n].mib);
		past = max_t(u64, past, now->annex[n].at + now->annex[n].mib);
	}
	if (past < ssd_end)
		need -= annex(now, past, min_t(u64, need, ssd_end - past), true);
	at = ripple_div_up(ripple_shelf_at(g, g->shelf_first), RIPPLE_MIB);
	if (at < end)
		need -= annex(now, at, min_t(u64, need, end - at), false);
	end = div_u64(g->stage_at + g->stage_blocks, RIPPLE_MIB);
	if (need < end)
		annex(now, end - need, need, false);
}

/*
 * For more disks, or larger members.  Nothing becomes smaller, but for stage and shelf.
 * Added disks must bring room.
 */
enum ripple_misfit ripple_geometry_grow(struct ripple_geometry *to, const struct ripple_geometry *g,
					const struct ripple_sizes *sizes)
{
	struct ripple_shape *now = &to->p.now;
	enum ripple_misfit misfit;
	u64 chunks;
	u32 disk;

	if (g->p.format < 2)
		return RIPPLE_NEEDS_FORMAT_2;
	if (sizes->disks < g->p.disks || sizes->disks > RIPPLE_MAX_DISKS)
		return RIPPLE_BAD_DISKS;
	*to = *g;
	to->p.disks = sizes->disks;
	to->bands = sizes->disks - g->p.parity;
	now->ssd_blocks = max_t(u64, now->ssd_blocks, min_t(u64, sizes->ssd, RIPPLE_MAX_SSD_BLOCKS));
	for (disk = 0; disk < sizes->disks; disk++) {
		now->reach[disk] = max_t(u32, now->reach[disk], ripple_reach(g, sizes->disk[disk]));
		if (!now->reach[disk])
			return RIPPLE_DISK_TOO_SMALL;
	}
	chunks = choose_banks(to);
	if (!chunks)
		return RIPPLE_BANDS_TOO_SMALL;
	if (ripple_room(to, 0) < g->chunks || (chunks <= g->chunks && sizes->disks > g->p.disks))
		return RIPPLE_NO_GAIN;
	now->chunks = max_t(u64, chunks, g->chunks);
	misfit = ripple_geometry_init(to, &to->p);
	if (misfit != RIPPLE_SSD_TOO_SMALL)
		return misfit;
	annex_room(to, g);
	return ripple_geometry_init(to, &to->p);
}

/* After RIPPLE_SSD_TOO_SMALL: a size of SSD on which that growth leaves stage and shelf be. */
u64 ripple_ssd_to_grow(struct ripple_geometry *scratch, const struct ripple_geometry *g,
		       const struct ripple_sizes *sizes)
{
	u64 more, end = ripple_shelf_at(g, g->shelf_slots);
	const struct ripple_annex *a;

	ripple_geometry_grow(scratch, g, sizes);
	more = ripple_div_up(ripple_annex_blocks(scratch), RIPPLE_MIB);
	for (a = g->p.now.annex; a < g->p.now.annex + RIPPLE_MAX_ANNEXES; a++) {
		more -= min_t(u64, more, a->mib);
		end = max_t(u64, end, ((u64)a->at + a->mib) * RIPPLE_MIB);
	}
	return (ripple_div_up(end, RIPPLE_MIB) + more) * RIPPLE_MIB;
}

/* For a member of only @blocks in @slot.  The size stays, so the reserve pays. */
enum ripple_misfit ripple_geometry_shrink(struct ripple_geometry *to,
					  const struct ripple_geometry *g, u32 slot, u64 blocks)
{
	struct ripple_shape *now = &to->p.now;
	u16 *reach;

	if (g->p.format < 2 && blocks < ripple_member_blocks(g, slot))
		return RIPPLE_NEEDS_FORMAT_2;
	*to = *g;
	if (slot < g->p.ssds) {
		now->ssd_blocks = min_t(u64, now->ssd_blocks, blocks);
		return ripple_geometry_init(to, &to->p);
	}
	reach = &now->reach[slot - g->p.ssds];
	*reach = min_t(u32, *reach, ripple_reach(g, blocks));
	return ripple_geometry_init(to, &to->p) ? RIPPLE_DISK_TOO_SMALL : RIPPLE_FITS;
}

/*
 * The smallest data area that @slot takes, as far as every larger one is taken too.  A
 * disk goes down band by band, since one that is smaller still may leave fewer narrow banks.
 */
u64 ripple_least_blocks(struct ripple_geometry *scratch, const struct ripple_geometry *g, u32 slot)
{
	u64 low = 0, high = ripple_member_blocks(g, slot), band = (u64)g->rows * g->p.chunk_blocks;

	while (slot >= g->p.ssds && high > band && !low) {
		if (ripple_geometry_shrink(scratch, g, slot, high - band))
			low = high - band;
		else
			high -= band;
	}
	while (high - low > 1) {
		u64 middle = low + (high - low) / 2;

		if (ripple_geometry_shrink(scratch, g, slot, middle))
			low = middle;
		else
			high = middle;
	}
	return high;
}
