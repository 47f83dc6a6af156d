// SPDX-License-Identifier: GPL-2.0
/* Geometry: from the parameters in the label to the place of everything. */
#include "layout.h"

#define DEFAULT_BANKS		32
#define DEFAULT_MIN_BAND	(16 * RIPPLE_MIB)
#define MIN_STAGE		(16 * RIPPLE_MIB)
/* The stage's index is held in RAM, and the journal is replayed into it. */
#define MAX_STAGE		(32 * 1024 * RIPPLE_MIB)
/* The same holds for the shelf. */
#define MAX_SHELF_CHUNKS	(512 * 1024)
#define MIN_PIN_ENTRIES		(4 * RIPPLE_PAGE_ENTRIES)
#define MIN_JOURNAL_HALF	RIPPLE_MIB
#define MAX_JOURNAL_HALF	(4 * RIPPLE_MIB)

#define LAYOUT_MARK		(1U << 30)

static u64 div_up(u64 n, u32 d)
{
	return div_u64(n + d - 1, d);
}

static enum ripple_misfit check_params(const struct ripple_params *p)
{
	if (p->ssds < 1 || p->ssds > RIPPLE_MAX_SSDS)
		return RIPPLE_BAD_SSDS;
	if (p->disks < RIPPLE_MIN_DISKS || p->disks > RIPPLE_MAX_DISKS)
		return RIPPLE_BAD_DISKS;
	if (p->parity < 1 || p->parity > p->ssds)
		return RIPPLE_BAD_PARITY;
	if (p->pipeline > RIPPLE_PIPELINE_DUAL ||
	    (p->pipeline == RIPPLE_PIPELINE_DUAL && p->ssds < 2))
		return RIPPLE_BAD_PIPELINE;
	if (p->width < 1 || p->width > p->disks - p->parity)
		return RIPPLE_BAD_WIDTH;
	if (p->k < 1 || p->k > (RIPPLE_MAX_BANKS - 1) / p->disks)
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

/*
 * However the live chunks are spread, the emptiest bank must fit into the
 * shadow beside every zero map, a row of padding and a row of new data.
 */
static enum ripple_misfit lay_out_disks(struct ripple_geometry *g)
{
	const struct ripple_params *p = &g->p;
	u64 per_bank, overhead, usable;

	g->slots = p->ssds + p->disks;
	g->bands = p->disks - p->parity;
	g->banks = p->k * p->disks + 1;
	g->rows = div_u64(p->disk_blocks - RIPPLE_HEAD_BLOCKS, g->banks * p->chunk_blocks);
	if (g->rows < RIPPLE_MIN_ROWS)
		return RIPPLE_DISK_TOO_SMALL;
	g->data_rows = ripple_data_rows_from(g, 0);

	per_bank = (u64)g->bands * g->data_rows;
	overhead = div_up(per_bank * g->banks, RIPPLE_REGION_CHUNKS) + 2 * g->bands;
	usable = div_u64((per_bank - overhead) * (g->banks - 1) * (100 - p->reserve), 100);
	g->chunks = usable - div_up(usable, RIPPLE_REGION_CHUNKS);
	g->regions = div_up(g->chunks, RIPPLE_REGION_CHUNKS);
	return RIPPLE_FITS;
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
static void lay_out_table(struct ripple_geometry *g)
{
	const u64 entries[RIPPLE_T_END] = {
		[RIPPLE_T_BANK] = g->banks,
		[RIPPLE_T_LIVE] = g->banks * RIPPLE_MAX_DISKS,
		[RIPPLE_T_SUMMARY] = RIPPLE_MAX_DISKS * min_t(u32, g->rows, RIPPLE_SEGMENT_ROWS),
		[RIPPLE_T_IPARITY] = (u64)g->rows * g->p.parity,
		[RIPPLE_T_STAGE] = min_t(u64, g->p.ssd_blocks, MAX_STAGE),
		[RIPPLE_T_SHELF] = shelf_chunks_in(g, g->p.ssd_blocks),
		[RIPPLE_T_PIN] = pin_entries_for(shelf_chunks_in(g, g->p.ssd_blocks)),
		[RIPPLE_T_REGION] = g->regions,
		[RIPPLE_T_MAP] = g->chunks + g->regions,
	};
	u64 pages = 0;
	int i;

	for (i = 0; i < RIPPLE_T_END; i++) {
		pages += div_up(entries[i], RIPPLE_PAGE_ENTRIES);
		g->section[i + 1] = pages * RIPPLE_PAGE_ENTRIES;
	}
	for (;;) {
		g->level_start[g->levels + 1] = g->level_start[g->levels] + pages;
		g->levels++;
		if (pages == 1)
			break;
		pages = div_up(pages, RIPPLE_PAGE_ENTRIES);
	}
}

static u64 align_mib(u64 blocks)
{
	return div_up(blocks, RIPPLE_MIB) * RIPPLE_MIB;
}

static enum ripple_misfit lay_out_ssd(struct ripple_geometry *g)
{
	const struct ripple_params *p = &g->p;
	u64 rest;

	g->journal_at = RIPPLE_HEAD_BLOCKS;
	g->journal_half = clamp_t(u64, p->ssd_blocks >> 8, MIN_JOURNAL_HALF, MAX_JOURNAL_HALF);
	g->journal_copies = p->ssds == 1 ? 2 : 1;
	g->table_at = ripple_journal_at(g, g->journal_copies, 0);
	g->iparity_at = align_mib(g->table_at + 2 * g->level_start[g->levels]);
	g->stage_at = align_mib(ripple_iparity_at(g, p->parity, 0, 0));
	if (p->ssd_blocks < g->stage_at + MIN_STAGE)
		return RIPPLE_SSD_TOO_SMALL;

	/* The shelf has an eighth of the rest, and whatever the stage cannot use. */
	rest = p->ssd_blocks - g->stage_at;
	g->stage_blocks = clamp_t(u64, (rest - rest / 8) & ~(RIPPLE_MIB - 1ULL), MIN_STAGE,
				  MAX_STAGE);
	g->shelf_chunks = shelf_chunks_in(g, rest - g->stage_blocks);
	g->pin_entries = pin_entries_for(g->shelf_chunks);
	return RIPPLE_FITS;
}

/* @p may come from a disk, and hold anything. */
enum ripple_misfit ripple_geometry_init(struct ripple_geometry *g,
					const struct ripple_params *p)
{
	struct ripple_params copy = *p;
	enum ripple_misfit misfit;

	memset(g, 0, sizeof(*g));
	g->p = copy;
	misfit = check_params(&g->p);
	if (!misfit)
		misfit = lay_out_disks(g);
	if (misfit)
		return misfit;
	lay_out_table(g);
	return lay_out_ssd(g);
}

static bool iparity_fits_well(const struct ripple_geometry *g)
{
	return 2 * (g->stage_at - g->iparity_at) <= g->p.ssd_blocks - g->iparity_at;
}

/* As ripple_geometry_init(), but a k of 0 stands for the default. */
enum ripple_misfit ripple_geometry_choose(struct ripple_geometry *g,
					  const struct ripple_params *p)
{
	struct ripple_params try = *p;
	enum ripple_misfit misfit;

	if (try.k)
		return ripple_geometry_init(g, &try);

	try.k = 1;
	misfit = ripple_geometry_init(g, &try);
	if (misfit && misfit != RIPPLE_SSD_TOO_SMALL)
		return misfit;
	while (try.k * try.disks + 1 < DEFAULT_BANKS &&
	       div_u64(try.disk_blocks - RIPPLE_HEAD_BLOCKS,
		       (try.k + 1) * try.disks + 1) >= DEFAULT_MIN_BAND)
		try.k++;
	for (;; try.k++) {
		misfit = ripple_geometry_init(g, &try);
		if (!misfit && iparity_fits_well(g))
			return RIPPLE_FITS;
		if (misfit && misfit != RIPPLE_SSD_TOO_SMALL)
			return RIPPLE_SSD_TOO_SMALL;
	}
}

const char *ripple_misfit_text(enum ripple_misfit misfit)
{
	static const char * const text[] = {
		[RIPPLE_FITS] = "the geometry fits",
		[RIPPLE_BAD_DISKS] = "there must be 3 to 64 hard disks",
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
	       p->pipeline << 2 | (p->parity - 1) << 1 | (p->ssds - 1);
}

/* Fills in all but the number of disks and the sizes. */
bool ripple_layout_unpack(u32 word, struct ripple_params *p)
{
	p->ssds = (word & 1) + 1;
	p->parity = (word >> 1 & 1) + 1;
	p->pipeline = word >> 2 & 3;
	p->width = word >> 4 & 63;
	p->reserve = word >> 10 & 63;
	p->k = word >> 16 & 4095;
	return ripple_layout_word(p) == word && p->pipeline <= RIPPLE_PIPELINE_DUAL;
}

/* The member that holds a bank's P band (@which is 0) or Q band (1). */
u32 ripple_parity_slot(const struct ripple_geometry *g, u32 bank, u32 which)
{
	u32 n = g->p.disks;

	return g->p.ssds + (n - 1 - bank % n + which) % n;
}

/* Data bands take the other disks in order, so a group keeps its disks. */
u32 ripple_band_slot(const struct ripple_geometry *g, u32 bank, u32 band)
{
	u32 p = ripple_parity_slot(g, bank, 0);
	u32 q = ripple_parity_slot(g, bank, g->p.parity - 1);
	u32 slot = g->p.ssds + band;

	if (slot >= min_t(u32, p, q))
		slot++;
	if (p != q && slot >= max_t(u32, p, q))
		slot++;
	return slot;
}

/* How many of a band's rows, from @row on, can hold data. */
u32 ripple_data_rows_from(const struct ripple_geometry *g, u32 row)
{
	if (row >= g->rows)
		return 0;
	return g->rows - row -
	       ((g->rows - 1) / RIPPLE_SEGMENT_ROWS - row / RIPPLE_SEGMENT_ROWS + 1);
}
