// SPDX-License-Identifier: GPL-2.0
/*
 * Where an entry lies in the table, and a page of the table on the SSDs.
 *
 * The sections are sized at creation and never move.  What the array gains later
 * follows them in tiles.  Each continues the sections of regions and of zero maps by
 * a leaf, has the entries of some more banks, and then the map of one more region.
 * Their pages lie in the annexes, in an order that growth only appends to.
 */
#include "layout.h"

#define TILE_REGIONS	0
#define TILE_ZERO_MAPS	RIPPLE_PAGE_ENTRIES
#define TILE_FIRST_BANK	(2 * RIPPLE_PAGE_ENTRIES)
#define BANK_ENTRIES	(1 + RIPPLE_MAX_DISKS)
#define TILE_HEAD	(10 * RIPPLE_PAGE_ENTRIES)
#define TILE_BANKS	((TILE_HEAD - TILE_FIRST_BANK) / BANK_ENTRIES)
#define TILE_ENTRIES	(TILE_HEAD + RIPPLE_REGION_CHUNKS)

/* Marks the name of a zero map whose region came with growth. */
#define LATER_ZERO_MAP	(1ULL << 62)

static u64 tile_index(const struct ripple_geometry *g, u64 tile, u32 offset)
{
	return g->section[RIPPLE_T_END] + tile * TILE_ENTRIES + offset;
}

/* The first tile has the rest of the region in which the first map ends. */
static u32 first_tiled_region(const struct ripple_geometry *g)
{
	return div_u64(g->p.first.chunks, RIPPLE_REGION_CHUNKS);
}

static u64 later_region_index(const struct ripple_geometry *g, u32 region, u32 leaf_offset)
{
	u32 n = region - g->first_regions;

	return tile_index(g, n / RIPPLE_PAGE_ENTRIES, leaf_offset + n % RIPPLE_PAGE_ENTRIES);
}

u64 ripple_bank_index(const struct ripple_geometry *g, u32 bank)
{
	u32 n = bank - g->p.first.banks;

	if (bank < g->p.first.banks)
		return g->section[RIPPLE_T_BANK] + bank;
	return tile_index(g, n / TILE_BANKS, TILE_FIRST_BANK + n % TILE_BANKS * BANK_ENTRIES);
}

/* Given a product of 32 bits, GCC 14.2 for arm64 drops the mask of ripple_place_bank(). */
u64 ripple_live_index(const struct ripple_geometry *g, u32 bank, u32 band)
{
	if (bank < g->p.first.banks)
		return g->section[RIPPLE_T_LIVE] + (u64)bank * RIPPLE_MAX_DISKS + band;
	return ripple_bank_index(g, bank) + 1 + band;
}

u64 ripple_region_index(const struct ripple_geometry *g, u32 region)
{
	if (region < g->first_regions)
		return g->section[RIPPLE_T_REGION] + region;
	return later_region_index(g, region, TILE_REGIONS);
}

u64 ripple_map_index(const struct ripple_geometry *g, u64 chunk)
{
	u64 region = chunk < g->chunks ? div_u64(chunk, RIPPLE_REGION_CHUNKS) : chunk - g->chunks;

	if (chunk < g->p.first.chunks)
		return g->section[RIPPLE_T_MAP] + chunk;
	if (chunk < g->chunks)
		return tile_index(g, region - first_tiled_region(g),
				  TILE_HEAD + chunk - region * RIPPLE_REGION_CHUNKS);
	if (region < g->first_regions)
		return g->section[RIPPLE_T_MAP] + g->p.first.chunks + region;
	return later_region_index(g, region, TILE_ZERO_MAPS);
}

/* How many chunks, from @chunk on, have entries that follow one another. */
u64 ripple_map_run(const struct ripple_geometry *g, u64 chunk)
{
	u64 region_end = (div_u64(chunk, RIPPLE_REGION_CHUNKS) + 1) * RIPPLE_REGION_CHUNKS;

	if (chunk < g->p.first.chunks)
		return g->p.first.chunks - chunk;
	if (chunk < g->chunks)
		return min_t(u64, region_end, g->chunks) - chunk;
	return chunk - g->chunks < g->first_regions ? g->chunks + g->first_regions - chunk : 1;
}

static enum ripple_section tile_section(const struct ripple_geometry *g, u64 index, u64 *n)
{
	u64 tile = div_u64(index, TILE_ENTRIES), region = first_tiled_region(g) + tile, bank;
	u32 offset = index - tile * TILE_ENTRIES;

	if (offset >= TILE_HEAD) {
		*n = region * RIPPLE_REGION_CHUNKS + offset - TILE_HEAD;
		return *n >= g->p.first.chunks && *n < g->chunks ? RIPPLE_T_MAP : RIPPLE_T_END;
	}
	if (offset < TILE_FIRST_BANK) {
		region = g->first_regions + tile * RIPPLE_PAGE_ENTRIES + offset % RIPPLE_PAGE_ENTRIES;
		*n = offset < TILE_ZERO_MAPS ? region : g->chunks + region;
		if (region >= g->regions)
			return RIPPLE_T_END;
		return offset < TILE_ZERO_MAPS ? RIPPLE_T_REGION : RIPPLE_T_MAP;
	}
	offset -= TILE_FIRST_BANK;
	bank = g->p.first.banks + tile * TILE_BANKS + offset / BANK_ENTRIES;
	if (offset / BANK_ENTRIES >= TILE_BANKS || bank >= g->banks)
		return RIPPLE_T_END;
	offset %= BANK_ENTRIES;
	*n = offset ? bank * RIPPLE_MAX_DISKS + offset - 1 : bank;
	return offset ? RIPPLE_T_LIVE : RIPPLE_T_BANK;
}

/*
 * The section that entry @index belongs to, and its number there as if the table
 * had been made at its present size.  RIPPLE_T_END if it stands for nothing.
 */
enum ripple_section ripple_index_section(const struct ripple_geometry *g, u64 index, u64 *n)
{
	const struct ripple_origin *first = &g->p.first;
	int section = RIPPLE_T_END;

	while (index < g->section[section])
		section--;
	*n = index - g->section[section];
	switch (section) {
	case RIPPLE_T_BANK:
		return *n < first->banks ? section : RIPPLE_T_END;
	case RIPPLE_T_LIVE:
		return *n < first->banks * RIPPLE_MAX_DISKS ? section : RIPPLE_T_END;
	case RIPPLE_T_REGION:
		return *n < g->first_regions ? section : RIPPLE_T_END;
	case RIPPLE_T_MAP:
		if (*n >= first->chunks + g->first_regions)
			return RIPPLE_T_END;
		*n += *n < first->chunks ? 0 : g->chunks - first->chunks;
		return section;
	case RIPPLE_T_END:
		return tile_section(g, *n, n);
	default:
		return section;
	}
}

/* What summaries call a logical chunk.  Growth changes no name. */
u64 ripple_chunk_name(const struct ripple_geometry *g, u64 chunk)
{
	u64 region = chunk - g->chunks;

	if (chunk < g->chunks)
		return 1 + chunk + (chunk < g->p.first.chunks ? 0 : g->first_regions);
	return region < g->first_regions ? 1 + g->p.first.chunks + region : LATER_ZERO_MAP + region;
}

u64 ripple_named_chunk(const struct ripple_geometry *g, u64 name)
{
	u64 n = name - 1, region = name - LATER_ZERO_MAP;

	if (n < g->p.first.chunks)
		return n;
	if (n < g->p.first.chunks + g->first_regions)
		return g->chunks + n - g->p.first.chunks;
	if (n < g->chunks + g->first_regions)
		return n - g->first_regions;
	return region >= g->first_regions && region < g->regions ? g->chunks + region :
								   RIPPLE_NO_CHUNK;
}

static u32 count_levels(u64 entries, u64 *start)
{
	u32 levels = 0;

	do {
		entries = ripple_div_up(entries, RIPPLE_PAGE_ENTRIES);
		start[levels + 1] = start[levels] + entries;
		levels++;
	} while (entries > 1);
	return levels;
}

/* @g has its sections. */
void ripple_lay_out_table(struct ripple_geometry *g)
{
	u64 end = g->section[RIPPLE_T_END];

	g->first_levels = count_levels(end, g->first_start);
	end = max_t(u64, end, ripple_map_index(g, g->chunks - 1) + 1);
	end = max_t(u64, end, ripple_live_index(g, g->banks - 1, RIPPLE_MAX_DISKS - 1) + 1);
	g->levels = count_levels(end, g->level_start);
}

/* The pages of @level that need no place among those that come with later leaves. */
static u64 early_pages(const struct ripple_geometry *g, u32 level)
{
	return level < g->first_levels ? g->first_start[level + 1] - g->first_start[level] : 1;
}

/*
 * The annexes hold a root for each level that the tree may gain, and then pages by
 * their first leaf and their level.  How many come before @level's page over @leaf?
 */
static u64 annex_pages(const struct ripple_geometry *g, u64 leaf, u32 level)
{
	u64 count = RIPPLE_MAX_LEVELS, before = leaf, through = leaf + 1;
	u32 l;

	for (l = 0; l < RIPPLE_MAX_LEVELS; l++) {
		count += max_t(u64, l < level ? through : before, early_pages(g, l)) -
			 early_pages(g, l);
		before = ripple_div_up(before, RIPPLE_PAGE_ENTRIES);
		through = ripple_div_up(through, RIPPLE_PAGE_ENTRIES);
	}
	return count;
}

/* What the annexes must hold. */
u64 ripple_annex_blocks(const struct ripple_geometry *g)
{
	return g->level_start[1] == g->first_start[1] ? 0 : 2 * annex_pages(g, g->level_start[1], 0);
}

/* Each page of the table has two homes; its parent says which is current. */
u64 ripple_page_at(const struct ripple_geometry *g, u32 level, u64 page, u32 home)
{
	const struct ripple_annex *annex = g->p.now.annex;
	u64 block, leaf = page;
	u32 l;

	if (level < g->first_levels && page < early_pages(g, level))
		return g->table_at + home * g->first_start[g->first_levels] +
		       g->first_start[level] + page;

	for (l = 0; l < level; l++)
		leaf *= RIPPLE_PAGE_ENTRIES;
	block = 2 * (page ? annex_pages(g, leaf, level) : level) + home;
	for (l = 1; l < RIPPLE_MAX_ANNEXES && block >= (u64)annex->mib * RIPPLE_MIB; l++)
		block -= (u64)annex++->mib * RIPPLE_MIB;
	return (u64)annex->at * RIPPLE_MIB + block;
}
