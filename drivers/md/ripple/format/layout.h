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

/* In format 2, one more than the parity is enough. */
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
#define RIPPLE_MAX_SSD_BLOCKS	(1ULL << 36)
#define RIPPLE_MIN_STAGE	(16 * RIPPLE_MIB)
#define RIPPLE_MAX_ANNEXES	24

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

/* SSD space that the table has taken as it grew, in MiB. */
struct ripple_annex {
	u32 at, mib;
};

/* What the array was created with.  The table's sections are sized for this. */
struct ripple_origin {
	u32 disks;
	u32 banks;
	u64 chunks;
};

/* What may change in format 2, beside the number of disks. */
struct ripple_shape {
	u32 banks;
	u64 chunks;
	u64 ssd_blocks;
	u16 reach[RIPPLE_MAX_DISKS];	/* how many banks each disk has room for */
	struct ripple_annex annex[RIPPLE_MAX_ANNEXES];	/* in order; then empty ones */
};

/* The array as its labels describe it. */
struct ripple_params {
	u32 disks;
	u32 ssds;
	u32 parity;
	u32 pipeline;
	u32 width;
	u32 k;
	u32 reserve;
	u32 chunk_blocks;
	u64 disk_blocks;		/* of the smallest disk, at creation */
	u64 ssd_blocks;			/* likewise */

	u32 format;			/* 0 is taken for 1 */
	u32 fixed_parity;		/* 0 or 1, as is the next */
	u32 small_sectors;		/* block=512 */
	/* In format 1 these follow from the rest, and only a geometry has them. */
	struct ripple_origin first;
	struct ripple_shape now;
};

/*
 * The disks of a bank, from disk 0: one for each data band, and from the far
 * end of ->disk, P and Q.
 */
struct ripple_lineup {
	u8 bands;
	u8 disk[RIPPLE_MAX_DISKS];
};

#define RIPPLE_LINEUP_PARITY(which)	(RIPPLE_MAX_DISKS - 1 - (which))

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
	u32 bands;		/* data bands in a bank that has every disk */
	u32 banks;
	u32 rows;		/* in a band */
	u32 data_rows;		/* those that hold no summary */
	u64 chunks;		/* exported */
	u32 regions;		/* zero maps: logical chunks after the exported */
	u32 first_regions;
	/* Each bank's, if whoever owns the geometry has read them; or else NULL. */
	struct ripple_lineup *lineup;

	/* The table.  Level 0 holds the leaves, the last level one page. */
	u64 section[RIPPLE_T_END + 1];	/* as created; index.c has the rest */
	u32 levels, first_levels;
	u64 level_start[RIPPLE_MAX_LEVELS + 1];
	u64 first_start[RIPPLE_MAX_LEVELS + 1];

	/* An SSD. */
	u64 journal_at;
	u32 journal_half;
	u32 journal_copies;	/* on each SSD: two if there is only one SSD */
	u64 table_at;
	u64 iparity_at;
	u64 stage_at;
	u32 stage_slots;	/* as created */
	u32 shelf_slots;	/* likewise, after the stage */
	u32 stage_blocks;	/* slots that annexes and smaller SSDs have left, from 0 */
	u32 shelf_chunks;	/* likewise, from ->shelf_first */
	u32 shelf_first;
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
	RIPPLE_NEEDS_FORMAT_2,
	RIPPLE_BAD_SHAPE,
	RIPPLE_BANDS_TOO_SMALL,
	RIPPLE_NO_GAIN,
};

/* layout.c */

enum ripple_misfit ripple_geometry_init(struct ripple_geometry *g,
					const struct ripple_params *p);
u32 ripple_least_disks(const struct ripple_params *p);
enum ripple_misfit ripple_lay_out_bands(struct ripple_geometry *g);
const char *ripple_misfit_text(enum ripple_misfit misfit);

extern const char * const ripple_pipeline_names[RIPPLE_PIPELINE_DUAL + 1];
const char *ripple_pipeline_name(u32 pipeline);

u32 ripple_layout_word(const struct ripple_params *p);
bool ripple_layout_unpack(u32 word, struct ripple_params *p);

u32 ripple_data_rows_from(const struct ripple_geometry *g, u32 row);

/* lineup.c */
u32 ripple_reach(const struct ripple_geometry *g, u64 disk_blocks);
u64 ripple_member_blocks(const struct ripple_geometry *g, u32 slot);
u32 ripple_full_bands(const struct ripple_geometry *g, u32 bank);
u32 ripple_next_narrower(const struct ripple_geometry *g, u32 bank);
void ripple_lineup_choose(const struct ripple_geometry *g, u32 bank, struct ripple_lineup *l);
void ripple_lineup_default(const struct ripple_geometry *g, u32 bank, struct ripple_lineup *l);
u64 ripple_lineup_disks(const struct ripple_geometry *g, const struct ripple_lineup *l);
u64 ripple_lineup_spare(const struct ripple_geometry *g, u32 bank, const struct ripple_lineup *l);
bool ripple_lineup_valid(const struct ripple_geometry *g, const struct ripple_lineup *l);
u32 ripple_bank_bands(const struct ripple_geometry *g, u32 bank);
u32 ripple_parity_slot(const struct ripple_geometry *g, u32 bank, u32 which);
u32 ripple_band_slot(const struct ripple_geometry *g, u32 bank, u32 band);

/* room.c */
s64 ripple_bank_gives(const struct ripple_geometry *g, u32 bands);
s64 ripple_bank_holds(const struct ripple_geometry *g, u32 bands);
u64 ripple_room(const struct ripple_geometry *g, u32 reserve);

/* index.c.  In memory, a region's zero map is the logical chunk g->chunks + region. */
void ripple_lay_out_table(struct ripple_geometry *g);
u64 ripple_annex_blocks(const struct ripple_geometry *g);
u64 ripple_page_at(const struct ripple_geometry *g, u32 level, u64 page, u32 home);
u64 ripple_bank_index(const struct ripple_geometry *g, u32 bank);
u64 ripple_live_index(const struct ripple_geometry *g, u32 bank, u32 band);
u64 ripple_region_index(const struct ripple_geometry *g, u32 region);
u64 ripple_map_index(const struct ripple_geometry *g, u64 chunk);
u64 ripple_map_run(const struct ripple_geometry *g, u64 chunk);
enum ripple_section ripple_index_section(const struct ripple_geometry *g, u64 index, u64 *n);
u64 ripple_chunk_name(const struct ripple_geometry *g, u64 chunk);
u64 ripple_named_chunk(const struct ripple_geometry *g, u64 name);

/* growth.c */

/* The data areas of the members as they are, or are to be.  0 leaves a size as it was. */
struct ripple_sizes {
	u32 disks;
	u64 disk[RIPPLE_MAX_DISKS];
	u64 ssd;			/* of the smaller */
};

enum ripple_misfit ripple_geometry_create(struct ripple_geometry *g, const struct ripple_params *p,
					  const u64 *disk_blocks);
enum ripple_misfit ripple_geometry_choose(struct ripple_geometry *g,
					  const struct ripple_params *p);
enum ripple_misfit ripple_geometry_grow(struct ripple_geometry *to, const struct ripple_geometry *g,
					const struct ripple_sizes *sizes);
u64 ripple_ssd_to_grow(struct ripple_geometry *scratch, const struct ripple_geometry *g,
		       const struct ripple_sizes *sizes);
enum ripple_misfit ripple_geometry_shrink(struct ripple_geometry *to,
					  const struct ripple_geometry *g, u32 slot, u64 blocks);
u64 ripple_least_blocks(struct ripple_geometry *scratch, const struct ripple_geometry *g, u32 slot);

/* A summary's name for padding; and the chunk of that name, or of an impossible one. */
#define RIPPLE_NO_CHUNK		(~0ULL)

static inline u64 ripple_div_up(u64 n, u32 d)
{
	return div_u64(n + d - 1, d);
}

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
	return g->stage_at + g->stage_slots + (u64)slot * g->p.chunk_blocks;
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
