// SPDX-License-Identifier: GPL-2.0
/* The table of an array that grows and shrinks: nothing moves, and nothing overlaps. */
#define SUITE "index"
#include "lives.h"

#define STEPS		10
#define FEW_PAGES	3000

/* What the lives must have met between them, or the properties would prove little. */
static bool met_deeper_tree, met_new_region, met_new_bank, met_less_stage, met_less_shelf;

static u64 pages_in(const struct ripple_geometry *g, u32 level)
{
	return g->level_start[level + 1] - g->level_start[level];
}

/* Below @end, and often close to @edge. */
static u64 any_below(u64 end, u64 edge)
{
	u64 n = any() % 2 ? between(0, end - 1) : edge + between(0, 4) - 2;

	return n < end ? n : end - 1;
}

static u64 any_chunk(const struct ripple_geometry *g)
{
	u64 edge = any() % 2 ? g->p.first.chunks : between(0, g->regions) * RIPPLE_REGION_CHUNKS;

	return any_below(g->chunks, edge);
}

static bool stands_for(const struct ripple_geometry *g, u64 index, enum ripple_section section, u64 n)
{
	u64 back;

	return index < pages_in(g, 0) * RIPPLE_PAGE_ENTRIES &&
	       ripple_index_section(g, index, &back) == section && back == n;
}

static void check_same_entries(const struct ripple_geometry *g, const struct ripple_geometry *to)
{
	u32 bank = any_below(g->banks, g->p.first.banks), band = between(0, RIPPLE_MAX_DISKS - 1);
	u32 region = any_below(g->regions, g->first_regions), level = between(0, g->levels - 1);
	u64 chunk = any_chunk(g), page = any_below(pages_in(g, level), 0), home = any() % 2;

	CHECK(ripple_bank_index(to, bank) == ripple_bank_index(g, bank));
	CHECK(ripple_live_index(to, bank, band) == ripple_live_index(g, bank, band));
	CHECK(ripple_region_index(to, region) == ripple_region_index(g, region));
	CHECK(ripple_map_index(to, chunk) == ripple_map_index(g, chunk));
	CHECK(ripple_map_index(to, to->chunks + region) == ripple_map_index(g, g->chunks + region));
	CHECK(ripple_named_chunk(to, ripple_chunk_name(g, chunk)) == chunk);
	CHECK(ripple_named_chunk(to, ripple_chunk_name(g, g->chunks + region)) == to->chunks + region);
	CHECK(page < pages_in(to, level));
	CHECK(ripple_page_at(to, level, page, home) == ripple_page_at(g, level, page, home));
}

static void check_same_areas(const struct ripple_geometry *g, const struct ripple_geometry *to)
{
	CHECK(to->chunks >= g->chunks && to->banks >= g->banks && to->levels >= g->levels);
	CHECK(to->rows == g->rows && to->data_rows == g->data_rows);
	CHECK(!memcmp(to->section, g->section, sizeof(g->section)));
	CHECK(to->journal_half == g->journal_half && to->table_at == g->table_at);
	CHECK(to->iparity_at == g->iparity_at && to->stage_at == g->stage_at);
	CHECK(ripple_shelf_at(to, 0) == ripple_shelf_at(g, 0) && to->pin_entries == g->pin_entries);
	CHECK(ripple_layout_word(&to->p) == ripple_layout_word(&g->p));
}

static void what_is_there_keeps_its_meaning(void)
{
	u64 disk_blocks[RIPPLE_MAX_DISKS];
	struct ripple_geometry g = any_unequal(disk_blocks), to;
	u32 step, i;

	for (step = 0; step < STEPS; step++, g = to) {
		to = any_next(&g);
		check_geometry(&to);
		check_same_areas(&g, &to);
		for (i = 0; i < 20; i++)
			check_same_entries(&g, &to);
		met_deeper_tree |= to.levels > g.levels;
		met_new_region |= to.regions > g.regions;
		met_new_bank |= to.banks > g.banks;
		met_less_stage |= to.chunks > g.chunks && to.stage_blocks < g.stage_blocks;
		met_less_shelf |= to.chunks > g.chunks && to.shelf_first > g.shelf_first;
	}
}

static void the_lives_met_every_kind_of_change(void)
{
	CHECK(met_deeper_tree && met_new_region && met_new_bank);
	CHECK(met_less_stage && met_less_shelf);
}

static void an_index_gives_back_what_it_was_made_for(void)
{
	struct ripple_geometry g = any_aged();
	u32 i;

	for (i = 0; i < 50; i++) {
		u32 bank = any_below(g.banks, g.p.first.banks), band = between(0, RIPPLE_MAX_DISKS - 1);
		u32 region = any_below(g.regions, g.first_regions);
		u64 chunk = any() % 3 ? any_chunk(&g) : g.chunks + region;
		u64 run = ripple_map_run(&g, chunk);

		CHECK(stands_for(&g, ripple_bank_index(&g, bank), RIPPLE_T_BANK, bank));
		CHECK(stands_for(&g, ripple_live_index(&g, bank, band), RIPPLE_T_LIVE,
				 bank * RIPPLE_MAX_DISKS + band));
		CHECK(stands_for(&g, ripple_region_index(&g, region), RIPPLE_T_REGION, region));
		CHECK(stands_for(&g, ripple_map_index(&g, chunk), RIPPLE_T_MAP, chunk));
		CHECK(run && chunk + run <= g.chunks + g.regions);
		run = between(0, run - 1);
		CHECK(ripple_map_index(&g, chunk + run) == ripple_map_index(&g, chunk) + run);
	}
}

static void check_index(const struct ripple_geometry *g, u64 index)
{
	u64 n;
	enum ripple_section section = ripple_index_section(g, index, &n);
	u32 bank = n / RIPPLE_MAX_DISKS;

	if (section == RIPPLE_T_BANK)
		CHECK(n < g->banks && ripple_bank_index(g, n) == index);
	else if (section == RIPPLE_T_LIVE)
		CHECK(bank < g->banks && ripple_live_index(g, bank, n % RIPPLE_MAX_DISKS) == index);
	else if (section == RIPPLE_T_REGION)
		CHECK(n < g->regions && ripple_region_index(g, n) == index);
	else if (section == RIPPLE_T_MAP)
		CHECK(n < g->chunks + g->regions && ripple_map_index(g, n) == index);
	else if (section != RIPPLE_T_END)
		CHECK(g->section[section] + n == index && index < g->section[section + 1]);
}

static void nothing_has_two_indexes_or_two_names(void)
{
	struct ripple_geometry g = any_aged();
	u64 edges[] = {
		g.section[between(0, RIPPLE_T_END)], ripple_bank_index(&g, g.banks - 1),
		ripple_region_index(&g, between(0, g.regions - 1)), ripple_map_index(&g, any_chunk(&g)),
		ripple_map_index(&g, g.chunks + between(0, g.regions - 1)), any() >> between(0, 63),
	};
	u64 i, index, name, chunk;

	for (i = 0; i < ARRAY_SIZE(edges); i++)
		for (index = edges[i] - 3; index != edges[i] + 70; index++)
			check_index(&g, index);
	for (i = 0; i < 50; i++) {
		chunk = any() % 2 ? any_chunk(&g) : g.chunks + between(0, g.regions - 1);
		name = i ? ripple_chunk_name(&g, chunk) + between(0, 4) - 2 : any();
		chunk = ripple_named_chunk(&g, name);
		CHECK(chunk == RIPPLE_NO_CHUNK ||
		      (chunk < g.chunks + g.regions && ripple_chunk_name(&g, chunk) == name));
	}
	CHECK(ripple_named_chunk(&g, 0) == RIPPLE_NO_CHUNK);
	CHECK(ripple_named_chunk(&g, RIPPLE_NO_CHUNK) == RIPPLE_NO_CHUNK);
}

static bool belongs_to_the_table(const struct ripple_geometry *g, u64 block)
{
	const struct ripple_annex *a;

	for (a = g->p.now.annex; a < g->p.now.annex + RIPPLE_MAX_ANNEXES && a->mib; a++)
		if (block - a->at * MIB < a->mib * MIB)
			return true;
	return block >= g->table_at && block < g->iparity_at;
}

static int by_value(const void *a, const void *b)
{
	return (*(const u64 *)a > *(const u64 *)b) - (*(const u64 *)a < *(const u64 *)b);
}

/* Of a large level: the pages at its ends, where the first table ended, and over @leaf. */
static u64 next_page(const struct ripple_geometry *g, u32 level, u64 page, u64 leaf)
{
	u64 first = level < g->first_levels ? g->first_start[level + 1] - g->first_start[level] : 0;
	u64 marks[] = { 0, first, leaf, pages_in(g, level) }, next = pages_in(g, level);
	u32 i;

	if (pages_in(g, level) <= FEW_PAGES)
		return page + 1;
	for (i = 0; i < level; i++)
		marks[2] /= RIPPLE_PAGE_ENTRIES;
	for (i = 0; i < ARRAY_SIZE(marks); i++)
		if (page < marks[i] + 50)
			next = min_t(u64, next, max_t(s64, page + 1, marks[i] - 50));
	return next;
}

static void every_page_has_two_homes_of_its_own(void)
{
	static u64 homes[2 * FEW_PAGES * RIPPLE_MAX_LEVELS];
	struct ripple_geometry g = any_aged();
	u64 leaf = between(0, pages_in(&g, 0) - 1), span = 1, page;
	u32 level, n = 0, i;

	for (i = between(1, 3); i; i--)
		span *= RIPPLE_PAGE_ENTRIES;
	leaf -= leaf % span;
	for (level = 0; level < g.levels; level++)
		for (page = 0; page < pages_in(&g, level); page = next_page(&g, level, page, leaf))
			for (i = 0; i < 2; i++)
				homes[n++] = ripple_page_at(&g, level, page, i);
	qsort(homes, n, sizeof(*homes), by_value);
	for (i = 0; i < n; i++)
		CHECK(belongs_to_the_table(&g, homes[i]) && (!i || homes[i] != homes[i - 1]));
	CHECK(pages_in(&g, g.levels - 1) == 1);
}

int main(void)
{
	RUN(what_is_there_keeps_its_meaning, 1000);
	RUN(the_lives_met_every_kind_of_change, 1);
	RUN(an_index_gives_back_what_it_was_made_for, 1000);
	RUN(nothing_has_two_indexes_or_two_names, 1000);
	RUN(every_page_has_two_homes_of_its_own, 500);
	return 0;
}
