/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where everything lies: pure arithmetic on the parameters in the label.
 * It is part of the disk format.  Sizes and offsets are in 4 KiB blocks,
 * counted from the start of a member's data area (md's data_offset).
 */
#ifndef _RIPPLE_LAYOUT_H
#define _RIPPLE_LAYOUT_H

#include "portable.h"

#define RIPPLE_LEVEL		(-77)

#define RIPPLE_BLOCK_SHIFT	12
#define RIPPLE_BLOCK		(1U << RIPPLE_BLOCK_SHIFT)
#define RIPPLE_MIB		256U

#define RIPPLE_MIN_DISKS	3
#define RIPPLE_MAX_DISKS	64
#define RIPPLE_MAX_SSDS		2
#define RIPPLE_MAX_SLOTS	(RIPPLE_MAX_SSDS + RIPPLE_MAX_DISKS)
#define RIPPLE_MAX_PARITY	2
#define RIPPLE_MAX_BANKS	4000
#define RIPPLE_MAX_RESERVE	50
#define RIPPLE_MIN_CHUNK	16U
#define RIPPLE_MAX_CHUNK	256U
#define RIPPLE_MIN_ROWS		8
#define RIPPLE_MAX_DISK_BLOCKS	(1ULL << 34)

/* Labels and checkpoints lie in the first MiB, two copies of each. */
#define RIPPLE_HEAD_BLOCKS	RIPPLE_MIB
#define RIPPLE_LABEL_AT(copy)		((copy) * 128)
#define RIPPLE_CHECKPOINT_AT(copy)	((copy) * 128 + 64)

#define RIPPLE_PAGE_ENTRIES	341U
#define RIPPLE_MAX_LEVELS	5
/* Each band's last row, and every this many rows, holds a summary. */
#define RIPPLE_SEGMENT_ROWS	4096U
/* One zero map describes this many logical chunks. */
#define RIPPLE_REGION_CHUNKS	(512 * RIPPLE_PAGE_ENTRIES)

enum ripple_pipeline {
	RIPPLE_PIPELINE_DISK,
	RIPPLE_PIPELINE_SINGLE,
	RIPPLE_PIPELINE_DUAL,
};

/* What is chosen at creation. */
struct ripple_params {
	u32 disks;
	u32 ssds;
	u32 parity;
	u32 pipeline;
	u32 width;
	u32 k;
	u32 reserve;
	u32 chunk_blocks;
	u64 disk_blocks;
	u64 ssd_blocks;
};

/* The table's sections, in order; format.h says what their entries mean. */
enum ripple_section {
	RIPPLE_T_BANK,
	RIPPLE_T_LIVE,
	RIPPLE_T_SUMMARY,
	RIPPLE_T_IPARITY,
	RIPPLE_T_STAGE,
	RIPPLE_T_SHELF,
	RIPPLE_T_PIN,
	RIPPLE_T_REGION,
	RIPPLE_T_MAP,
	RIPPLE_T_END
};

struct ripple_geometry {
	struct ripple_params p;

	u32 slots;		/* SSDs, then disks */
	u32 bands;		/* data bands in a bank */
	u32 banks;
	u32 rows;		/* in a band */
	u32 data_rows;		/* those that hold no summary */
	u64 chunks;		/* exported */
	u32 regions;		/* zero maps: logical chunks after the exported */

	/* The table.  Level 0 holds the leaves, the last level one page. */
	u64 section[RIPPLE_T_END + 1];
	u32 levels;
	u64 level_start[RIPPLE_MAX_LEVELS + 1];

	/* An SSD. */
	u64 journal_at;
	u32 journal_half;
	u32 journal_copies;	/* on each SSD: two if there is only one SSD */
	u64 table_at;
	u64 iparity_at;
	u64 stage_at;
	u32 stage_blocks;
	u32 shelf_chunks;	/* after the stage */
	u32 pin_entries;
};

enum ripple_misfit {
	RIPPLE_FITS,
	RIPPLE_BAD_DISKS,
	RIPPLE_BAD_SSDS,
	RIPPLE_BAD_PARITY,
	RIPPLE_BAD_PIPELINE,
	RIPPLE_BAD_WIDTH,
	RIPPLE_BAD_K,
	RIPPLE_BAD_RESERVE,
	RIPPLE_BAD_CHUNK,
	RIPPLE_DISK_TOO_LARGE,
	RIPPLE_DISK_TOO_SMALL,
	RIPPLE_SSD_TOO_SMALL,
};

enum ripple_misfit ripple_geometry_init(struct ripple_geometry *g,
					const struct ripple_params *p);
enum ripple_misfit ripple_geometry_choose(struct ripple_geometry *g,
					  const struct ripple_params *p);
const char *ripple_misfit_text(enum ripple_misfit misfit);

extern const char * const ripple_pipeline_names[RIPPLE_PIPELINE_DUAL + 1];
const char *ripple_pipeline_name(u32 pipeline);

u32 ripple_layout_word(const struct ripple_params *p);
bool ripple_layout_unpack(u32 word, struct ripple_params *p);

u32 ripple_parity_slot(const struct ripple_geometry *g, u32 bank, u32 which);
u32 ripple_band_slot(const struct ripple_geometry *g, u32 bank, u32 band);
u32 ripple_data_rows_from(const struct ripple_geometry *g, u32 row);

static inline u32 ripple_chunk_bytes(const struct ripple_geometry *g)
{
	return g->p.chunk_blocks << RIPPLE_BLOCK_SHIFT;
}

static inline u64 ripple_row_at(const struct ripple_geometry *g, u32 bank, u32 row)
{
	return RIPPLE_HEAD_BLOCKS + ((u64)bank * g->rows + row) * g->p.chunk_blocks;
}

static inline u64 ripple_iparity_at(const struct ripple_geometry *g, u32 which,
				    u32 area, u32 row)
{
	return g->iparity_at +
	       ((u64)(which * 2 + area) * g->rows + row) * g->p.chunk_blocks;
}

static inline u64 ripple_journal_at(const struct ripple_geometry *g, u32 copy, u32 half)
{
	return g->journal_at + (u64)(copy * 2 + half) * g->journal_half;
}

static inline u64 ripple_shelf_at(const struct ripple_geometry *g, u32 slot)
{
	return g->stage_at + g->stage_blocks + (u64)slot * g->p.chunk_blocks;
}

/* Each page of the table has two homes; its parent says which is current. */
static inline u64 ripple_page_at(const struct ripple_geometry *g, u32 level,
				 u64 page, u32 home)
{
	return g->table_at + home * g->level_start[g->levels] +
	       g->level_start[level] + page;
}

static inline u32 ripple_segment_start(u32 row)
{
	return row - row % RIPPLE_SEGMENT_ROWS;
}

/* The row whose summaries describe @row. */
static inline u32 ripple_summary_row(const struct ripple_geometry *g, u32 row)
{
	return min_t(u32, ripple_segment_start(row) + RIPPLE_SEGMENT_ROWS, g->rows) - 1;
}

#endif
