// SPDX-License-Identifier: GPL-2.0
/* Geometry: from the parameters in the label to the place of everything. */
#include "layout.h"

/* The stage's index is held in RAM, and the journal is replayed into it. */
#define MAX_STAGE		(32 * 1024 * RIPPLE_MIB)
/* The same holds for the shelf. */
#define MAX_SHELF_CHUNKS	(512 * 1024)
#define MIN_PIN_ENTRIES		(4 * RIPPLE_PAGE_ENTRIES)
#define MIN_JOURNAL_HALF	RIPPLE_MIB
#define MAX_JOURNAL_HALF	(4 * RIPPLE_MIB)

static_assert(!offsetof(struct ripple_geometry, p));

#define LAYOUT_FIXED_PARITY	(1U << 28)
#define LAYOUT_SMALL_SECTORS	(1U << 29)
#define LAYOUT_MARK		(1U << 30)

u32 ripple_least_disks(const struct ripple_params *p)
{
	return p->format == 2 ? p->parity + 1 : RIPPLE_MIN_DISKS;
}

static enum ripple_misfit check_params(const struct ripple_params *p)
{
	if (p->format > 2 || p->fixed_parity > 1 || p->small_sectors > 1)
		return RIPPLE_BAD_SHAPE;
	if (p->format < 2 && (p->fixed_parity || p->small_sectors))
		return RIPPLE_NEEDS_FORMAT_2;
	if (p->ssds < 1 || p->ssds > RIPPLE_MAX_SSDS)
		return RIPPLE_BAD_SSDS;
	if (p->parity < 1 || p->parity > p->ssds)
		return RIPPLE_BAD_PARITY;
	if (p->first.disks < ripple_least_disks(p) || p->first.disks > p->disks ||
	    p->disks > RIPPLE_MAX_DISKS)
		return RIPPLE_BAD_DISKS;
	if (p->pipeline > RIPPLE_PIPELINE_DUAL ||
	    (p->pipeline == RIPPLE_PIPELINE_DUAL && p->ssds < 2))
		return RIPPLE_BAD_PIPELINE;
	if (p->width < 1 || p->width > p->first.disks - p->parity)
		return RIPPLE_BAD_WIDTH;
	if (p->k < 1 || p->k > (RIPPLE_MAX_BANKS - 1) / p->first.disks)
		return RIPPLE_BAD_K;
	if (p->reserve > RIPPLE_MAX_RESERVE)
		return RIPPLE_BAD_RESERVE;
	if (p->chunk_blocks < RIPPLE_MIN_CHUNK || p->chunk_blocks > RIPPLE_MAX_CHUNK ||
	    (p->chunk_blocks & (p->chunk_blocks - 1)))
		return RIPPLE_BAD_CHUNK;
	if (p->disk_blocks > RIPPLE_MAX_DISK_BLOCKS)
		return RIPPLE_DISK_TOO_LARGE;
	if (p->disk_blocks < RIPPLE_HEAD_BLOCKS)
		return RIPPLE_DISK_TOO_SMALL;
	return RIPPLE_FITS;
}

/* The first step of a geometry, which needs no shape: the size of a band is for life. */
enum ripple_misfit ripple_lay_out_bands(struct ripple_geometry *g)
{
	const struct ripple_params *p = &g->p;
	enum ripple_misfit misfit = check_params(p);

	if (misfit)
		return misfit;
	g->slots = p->ssds + p->disks;
	g->bands = p->disks - p->parity;
	g->rows = div_u64(p->disk_blocks - RIPPLE_HEAD_BLOCKS,
			  (p->k * p->first.disks + 1) * p->chunk_blocks);
	g->data_rows = ripple_data_rows_from(g, 0);
	return g->rows < RIPPLE_MIN_ROWS ? RIPPLE_DISK_TOO_SMALL : RIPPLE_FITS;
}

static void shape_format_1(struct ripple_geometry *g)
{
	struct ripple_params *p = &g->p;
	u32 disk;

	p->format = 1;
	p->now = (struct ripple_shape){ .banks = p->k * p->disks + 1, .ssd_blocks = p->ssd_blocks };
	for (disk = 0; disk < p->disks; disk++)
		p->now.reach[disk] = p->now.banks;
	p->now.chunks = ripple_room(g, p->reserve);
	p->first.banks = p->now.banks;
	p->first.chunks = p->now.chunks;
}

static bool shape_is_sound(const struct ripple_geometry *g)
{
	const struct ripple_params *p = &g->p;
	u32 disk;

	for (disk = 0; disk < RIPPLE_MAX_DISKS; disk++)
		if (p->now.reach[disk] > RIPPLE_MAX_BANKS || !p->now.reach[disk] != (disk >= p->disks))
			return false;
	return p->now.banks <= RIPPLE_MAX_BANKS && p->first.banks <= p->now.banks &&
	       p->first.banks > p->k * p->first.disks &&
	       ripple_row_at(g, p->now.banks, 0) <= RIPPLE_MAX_DISK_BLOCKS &&
	       p->first.chunks && p->first.chunks <= p->now.chunks &&
	       p->now.chunks <= ripple_room(g, 0);
}

static u32 shelf_chunks_in(const struct ripple_geometry *g, u64 blocks)
{
	return min_t(u64, div_u64(blocks, g->p.chunk_blocks), MAX_SHELF_CHUNKS);
}

static u32 pin_entries_for(u32 shelf_chunks)
{
	return max_t(u32, shelf_chunks / 4, MIN_PIN_ENTRIES);
}

/* The room that is left on the SSD is not known yet, so its sections are sized for all of it. */
static void lay_out_sections(struct ripple_geometry *g)
{
	const u64 entries[RIPPLE_T_END] = {
		[RIPPLE_T_BANK] = g->p.first.banks,
		[RIPPLE_T_LIVE] = g->p.first.banks * RIPPLE_MAX_DISKS,
		[RIPPLE_T_SUMMARY] = RIPPLE_MAX_DISKS * min_t(u32, g->rows, RIPPLE_SEGMENT_ROWS),
		[RIPPLE_T_IPARITY] = (u64)g->rows * g->p.parity,
		[RIPPLE_T_STAGE] = min_t(u64, g->p.ssd_blocks, MAX_STAGE),
		[RIPPLE_T_SHELF] = shelf_chunks_in(g, g->p.ssd_blocks),
		[RIPPLE_T_PIN] = pin_entries_for(shelf_chunks_in(g, g->p.ssd_blocks)),
		[RIPPLE_T_REGION] = g->first_regions,
		[RIPPLE_T_MAP] = g->p.first.chunks + g->first_regions,
	};
	int i;

	for (i = 0; i < RIPPLE_T_END; i++)
		g->section[i + 1] = g->section[i] +
				    ripple_div_up(entries[i], RIPPLE_PAGE_ENTRIES) * RIPPLE_PAGE_ENTRIES;
}

static u64 align_mib(u64 blocks)
{
	return ripple_div_up(blocks, RIPPLE_MIB) * RIPPLE_MIB;
}

static enum ripple_misfit lay_out_ssd(struct ripple_geometry *g)
{
	const struct ripple_params *p = &g->p;
	u64 rest;

	g->journal_at = RIPPLE_HEAD_BLOCKS;
	g->journal_half = clamp_t(u64, p->ssd_blocks >> 8, MIN_JOURNAL_HALF, MAX_JOURNAL_HALF);
	g->journal_copies = p->ssds == 1 ? 2 : 1;
	g->table_at = ripple_journal_at(g, g->journal_copies, 0);
	g->iparity_at = align_mib(g->table_at + 2 * g->first_start[g->first_levels]);
	g->stage_at = align_mib(ripple_iparity_at(g, p->parity, 0, 0));
	if (p->ssd_blocks < g->stage_at + RIPPLE_MIN_STAGE)
		return RIPPLE_SSD_TOO_SMALL;

	/* The shelf has an eighth of the rest, and whatever the stage cannot use. */
	rest = p->ssd_blocks - g->stage_at;
	g->stage_slots = clamp_t(u64, (rest - rest / 8) & ~(RIPPLE_MIB - 1ULL), RIPPLE_MIN_STAGE,
				 MAX_STAGE);
	g->shelf_slots = shelf_chunks_in(g, rest - g->stage_slots);
	g->pin_entries = pin_entries_for(g->shelf_slots);
	return RIPPLE_FITS;
}

static bool overlaps_earlier(const struct ripple_shape *now, u32 n)
{
	const struct ripple_annex *a = &now->annex[n], *b;

	for (b = now->annex; b < a; b++)
		if (!b->mib || (a->at < (u64)b->at + b->mib && b->at < (u64)a->at + a->mib))
			return true;
	return false;
}

/* The stage ends at the lowest annex, and the shelf begins after the last one within it. */
static enum ripple_misfit leave_annexes(struct ripple_geometry *g)
{
	const struct ripple_shape *now = &g->p.now;
	u64 shelf = ripple_shelf_at(g, 0), shelf_end = ripple_shelf_at(g, g->shelf_slots);
	u64 stage_end = min_t(u64, shelf, now->ssd_blocks), from = shelf, blocks = 0;
	u32 n;

	for (n = 0; n < RIPPLE_MAX_ANNEXES; n++) {
		u64 at = (u64)now->annex[n].at * RIPPLE_MIB;
		u64 end = at + (u64)now->annex[n].mib * RIPPLE_MIB;

		if (at == end)
			continue;
		if (overlaps_earlier(now, n))
			return RIPPLE_BAD_SHAPE;
		if (end > now->ssd_blocks)
			return RIPPLE_SSD_TOO_SMALL;
		blocks += end - at;
		stage_end = min_t(u64, stage_end, at);
		if (at < shelf_end)
			from = max_t(u64, from, end);
	}
	if (stage_end < g->stage_at + RIPPLE_MIN_STAGE || blocks < ripple_annex_blocks(g))
		return RIPPLE_SSD_TOO_SMALL;
	g->stage_blocks = stage_end - g->stage_at;
	g->shelf_first = min_t(u64, div_u64(from - shelf, g->p.chunk_blocks), g->shelf_slots);
	shelf_end = min_t(u64, shelf_end, now->ssd_blocks);
	g->shelf_chunks = shelf_end > from ? div_u64(shelf_end - from, g->p.chunk_blocks) : 0;
	return RIPPLE_FITS;
}

/*
 * @p may come from a disk, and hold anything; it may also be @g's own.  If only the
 * SSD is too small, the rest of @g is complete.
 */
enum ripple_misfit ripple_geometry_init(struct ripple_geometry *g,
					const struct ripple_params *p)
{
	enum ripple_misfit misfit;

	memmove(&g->p, p, sizeof(*p));
	memset((u8 *)g + sizeof(*p), 0, sizeof(*g) - sizeof(*p));
	if (g->p.format < 2)
		g->p.first.disks = g->p.disks;
	misfit = ripple_lay_out_bands(g);
	if (misfit)
		return misfit;
	if (g->p.format < 2)
		shape_format_1(g);
	else if (!shape_is_sound(g))
		return RIPPLE_BAD_SHAPE;

	g->banks = g->p.now.banks;
	g->chunks = g->p.now.chunks;
	g->regions = ripple_div_up(g->chunks, RIPPLE_REGION_CHUNKS);
	g->first_regions = ripple_div_up(g->p.first.chunks, RIPPLE_REGION_CHUNKS);
	lay_out_sections(g);
	ripple_lay_out_table(g);
	return lay_out_ssd(g) ?: leave_annexes(g);
}

const char *ripple_misfit_text(enum ripple_misfit misfit)
{
	static const char * const text[] = {
		[RIPPLE_FITS] = "the geometry fits",
		[RIPPLE_BAD_DISKS] = "there must be up to 64 hard disks, and more than parity; 3 in format 1",
		[RIPPLE_BAD_SSDS] = "ssds must be 1 or 2",
		[RIPPLE_BAD_PARITY] = "parity must be 1, or 2 with two SSDs",
		[RIPPLE_BAD_PIPELINE] = "pipeline must be disk, single, or dual with two SSDs",
		[RIPPLE_BAD_WIDTH] = "width must be from 1 to the number of hard disks less parity",
		[RIPPLE_BAD_K] = "k must be at least 1 and give at most 4000 banks",
		[RIPPLE_BAD_RESERVE] = "reserve must be from 0 to 50 percent",
		[RIPPLE_BAD_CHUNK] = "the chunk must be a power of two from 64 KiB to 1 MiB",
		[RIPPLE_DISK_TOO_LARGE] = "at most 64 TiB of a hard disk can be used",
		[RIPPLE_DISK_TOO_SMALL] = "the hard disks are too small",
		[RIPPLE_SSD_TOO_SMALL] = "the SSD is too small",
		[RIPPLE_NEEDS_FORMAT_2] = "that needs format 2: see ripplectl upgrade",
		[RIPPLE_BAD_SHAPE] = "the sizes of the array contradict one another",
		[RIPPLE_BANDS_TOO_SMALL] = "the bands are too small for so many unequal disks",
		[RIPPLE_NO_GAIN] = "the array would be no larger",
	};

	return text[misfit];
}

const char * const ripple_pipeline_names[RIPPLE_PIPELINE_DUAL + 1] = {
	[RIPPLE_PIPELINE_DISK] = "disk",
	[RIPPLE_PIPELINE_SINGLE] = "single",
	[RIPPLE_PIPELINE_DUAL] = "dual",
};

const char *ripple_pipeline_name(u32 pipeline)
{
	return pipeline <= RIPPLE_PIPELINE_DUAL ? ripple_pipeline_names[pipeline] : "unknown";
}

/* The layout field of md's superblock, from which mdadm describes the array. */
u32 ripple_layout_word(const struct ripple_params *p)
{
	return LAYOUT_MARK | p->k << 16 | p->reserve << 10 | p->width << 4 |
	       p->pipeline << 2 | (p->parity - 1) << 1 | (p->ssds - 1) |
	       (p->fixed_parity ? LAYOUT_FIXED_PARITY : 0) |
	       (p->small_sectors ? LAYOUT_SMALL_SECTORS : 0);
}

/* Fills in all but the format, the number of disks and the sizes. */
bool ripple_layout_unpack(u32 word, struct ripple_params *p)
{
	p->ssds = (word & 1) + 1;
	p->parity = (word >> 1 & 1) + 1;
	p->pipeline = word >> 2 & 3;
	p->width = word >> 4 & 63;
	p->reserve = word >> 10 & 63;
	p->k = word >> 16 & 4095;
	p->fixed_parity = !!(word & LAYOUT_FIXED_PARITY);
	p->small_sectors = !!(word & LAYOUT_SMALL_SECTORS);
	return ripple_layout_word(p) == word && p->pipeline <= RIPPLE_PIPELINE_DUAL;
}

/* How many of a band's rows, from @row on, can hold data. */
u32 ripple_data_rows_from(const struct ripple_geometry *g, u32 row)
{
	if (row >= g->rows)
		return 0;
	return g->rows - row -
	       ((g->rows - 1) / RIPPLE_SEGMENT_ROWS - row / RIPPLE_SEGMENT_ROWS + 1);
}
