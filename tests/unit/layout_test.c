// SPDX-License-Identifier: GPL-2.0
/* Properties of the geometry, from the smallest array to the largest. */
#define SUITE "layout"
#include "lives.h"

static void ssd_regions_follow_each_other_and_fit(void)
{
	struct ripple_geometry g = any_geometry();
	u64 end = RIPPLE_HEAD_BLOCKS, pages;
	u32 i, level;

	CHECK(RIPPLE_LABEL_AT(0) < RIPPLE_CHECKPOINT_AT(0));
	CHECK(RIPPLE_CHECKPOINT_AT(0) < RIPPLE_LABEL_AT(1));
	CHECK(RIPPLE_LABEL_AT(1) < RIPPLE_CHECKPOINT_AT(1) && RIPPLE_CHECKPOINT_AT(1) < end);
	CHECK(g.journal_copies * g.p.ssds >= 2);
	for (i = 0; i < 2 * g.journal_copies; i++) {
		CHECK(ripple_journal_at(&g, i / 2, i % 2) >= end);
		end = ripple_journal_at(&g, i / 2, i % 2) + g.journal_half;
	}
	for (i = 0; i < 2; i++) {
		for (level = 0; level < g.levels; level++) {
			pages = g.level_start[level + 1] - g.level_start[level];
			CHECK(ripple_page_at(&g, level, 0, i) >= end);
			end = ripple_page_at(&g, level, pages - 1, i) + 1;
		}
	}
	for (i = 0; i < 2 * g.p.parity; i++) {
		CHECK(ripple_iparity_at(&g, i / 2, i % 2, 0) >= end);
		end = ripple_iparity_at(&g, i / 2, i % 2, g.rows - 1) + g.p.chunk_blocks;
	}
	CHECK(g.stage_at >= end && g.stage_at + g.stage_blocks <= ripple_shelf_at(&g, 0));
	CHECK(ripple_shelf_at(&g, g.shelf_chunks) <= g.p.ssd_blocks);
	CHECK(g.stage_blocks >= 16 * MIB);
	CHECK(ripple_record_blocks(ripple_half_changes(&g)) <= g.journal_half);
}

static void bands_tile_the_disk(void)
{
	struct ripple_geometry g = any_geometry();
	u64 end = RIPPLE_HEAD_BLOCKS;
	u32 bank;

	CHECK(g.banks == g.p.k * g.p.disks + 1);
	for (bank = 0; bank < g.banks; bank++) {
		CHECK(ripple_row_at(&g, bank, 0) == end);
		end = ripple_row_at(&g, bank, g.rows - 1) + g.p.chunk_blocks;
	}
	CHECK(end <= g.p.disk_blocks);
	CHECK(g.p.disk_blocks - end < (u64)g.banks * g.p.chunk_blocks);
}

static void a_bank_takes_every_disk_once(void)
{
	struct ripple_geometry g = any_geometry();
	u32 bank = between(0, g.banks - 1), i, slot, last = 0;
	bool taken[RIPPLE_MAX_SLOTS] = {};

	CHECK(ripple_parity_slot(&g, bank, 0) == g.slots - 1 - (g.p.fixed_parity ? 0 : bank % g.p.disks));
	for (i = 0; i < g.p.disks; i++) {
		if (i < g.bands) {
			slot = ripple_band_slot(&g, bank, i);
			CHECK(slot > last && slot - g.p.ssds - i <= g.p.parity);
			last = slot;
		} else {
			slot = ripple_parity_slot(&g, bank, i - g.bands);
		}
		CHECK(slot >= g.p.ssds && slot < g.slots && !taken[slot]);
		taken[slot] = true;
	}
}

/* So that cleaning and concentration leave data on the disks that it was on. */
static void a_band_leaves_its_disk_only_for_parity(void)
{
	struct ripple_geometry g = any_geometry();
	u32 bank = between(0, g.banks - 2), first = between(0, g.bands - 1);
	u32 band, width = between(1, g.bands - first);
	u64 before = 0, after = 0;

	for (band = first; band < first + width; band++) {
		before |= 1ULL << (ripple_band_slot(&g, bank, band) - g.p.ssds);
		after |= 1ULL << (ripple_band_slot(&g, bank + 1, band) - g.p.ssds);
	}
	CHECK((u32)__builtin_popcountll(after & ~before) <= g.p.parity);
}

static void the_table_holds_every_entry_under_one_root(void)
{
	struct ripple_geometry g = any_geometry();
	u64 below = g.section[RIPPLE_T_END], pages = 0;
	u32 level, last_row = min_t(u32, g.rows, RIPPLE_SEGMENT_ROWS) - 1;

	CHECK(g.section[RIPPLE_T_BANK] + g.banks <= g.section[RIPPLE_T_LIVE]);
	CHECK(ripple_live_index(&g, g.banks - 1, 63) < g.section[RIPPLE_T_SUMMARY]);
	CHECK(ripple_summary_index(&g, 63, last_row) < g.section[RIPPLE_T_IPARITY]);
	CHECK(ripple_iparity_index(&g, g.rows - 1, g.p.parity - 1) < g.section[RIPPLE_T_STAGE]);
	CHECK(g.section[RIPPLE_T_STAGE] + g.stage_blocks <= g.section[RIPPLE_T_SHELF]);
	CHECK(g.section[RIPPLE_T_SHELF] + g.shelf_chunks <= g.section[RIPPLE_T_PIN]);
	CHECK(g.section[RIPPLE_T_PIN] + g.pin_entries <= g.section[RIPPLE_T_REGION]);
	CHECK(g.section[RIPPLE_T_REGION] + g.regions <= g.section[RIPPLE_T_MAP]);
	CHECK(g.section[RIPPLE_T_MAP] + g.chunks + g.regions <= g.section[RIPPLE_T_END]);
	CHECK((u64)g.regions * RIPPLE_REGION_CHUNKS >= g.chunks);
	CHECK(g.chunks * g.p.chunk_blocks <= RIPPLE_STAGE_BLOCK);

	CHECK(g.levels <= RIPPLE_MAX_LEVELS);
	for (level = 0; level < g.levels; level++) {
		pages = g.level_start[level + 1] - g.level_start[level];
		CHECK(pages * RIPPLE_PAGE_ENTRIES >= below);
		below = pages;
	}
	CHECK(pages == 1);
}

/* With every chunk live, the emptiest bank holds no more than the average. */
static void a_full_array_can_still_be_cleaned(void)
{
	struct ripple_geometry g = any_geometry();
	u64 room = (u64)g.bands * g.data_rows, live = g.chunks + g.regions;

	CHECK(g.chunks > 0);
	CHECK(live / (g.banks - 1) + g.regions + 2 * g.bands <= room);
	CHECK(live * 100 <= room * (g.banks - 1) * (100 - g.p.reserve));
}

static void little_is_lost_beyond_parity_shadow_and_reserve(void)
{
	struct ripple_geometry g = any_geometry();
	u64 ideal = (u64)g.bands * g.rows * (g.banks - 1) * (100 - g.p.reserve) / 100;

	CHECK(g.chunks <= ideal);
	CHECK(g.rows < 1000 || g.chunks >= ideal - ideal / 30);
}

static void data_rows_are_those_without_a_summary(void)
{
	struct ripple_geometry g = any_geometry();
	u32 row = between(0, g.rows - 1), summary = ripple_summary_row(&g, row);

	if (any() % 2)
		row = summary;
	CHECK(summary >= row && summary < g.rows);
	CHECK(ripple_segment_start(summary) == ripple_segment_start(row));
	CHECK(ripple_data_rows_from(&g, row) - ripple_data_rows_from(&g, row + 1) ==
	      (row != summary));
	CHECK(!ripple_data_rows_from(&g, g.rows - 1) && !ripple_data_rows_from(&g, g.rows));
}

static bool iparity_takes_half_at_most(const struct ripple_params *p, u32 k)
{
	struct ripple_params try = *p;
	struct ripple_geometry g;

	try.k = k;
	return !ripple_geometry_choose(&g, &try) &&
	       g.stage_at - g.iparity_at <= (p->ssd_blocks - g.iparity_at) / 2;
}

static bool has_banks_enough(const struct ripple_params *p, u32 k)
{
	u64 next_band = (p->disk_blocks - RIPPLE_HEAD_BLOCKS) / ((k + 1) * p->disks + 1);

	return k * p->disks + 1 >= (p->format == 1 ? 32 : 100) || next_band < 16 * MIB;
}

static void the_default_k_is_the_least_that_serves(void)
{
	struct ripple_params p = any_params();
	struct ripple_geometry g;
	u32 k, most = (RIPPLE_MAX_BANKS - 1) / p.disks;

	p.k = 0;
	for (k = 1; k <= most; k++)
		if (has_banks_enough(&p, k) && iparity_takes_half_at_most(&p, k))
			break;
	if (k > most)
		CHECK(ripple_geometry_choose(&g, &p) != RIPPLE_FITS);
	else
		CHECK(ripple_geometry_choose(&g, &p) == RIPPLE_FITS && g.p.k == k);
}

static void the_documented_extremes_work(void)
{
	struct ripple_geometry g;
	struct ripple_params p;
	struct ripple_text why;
	u32 disks;

	for (disks = seed % 2 ? 2 : 3; disks <= RIPPLE_MAX_DISKS; disks++) {
		CHECK(ripple_keys_parse(seed % 2 ? "ssds=1" : "ssds=2,parity=2", &p, &why));
		p.disks = disks;
		p.chunk_blocks = RIPPLE_MIN_CHUNK;
		ripple_keys_default(&p);
		p.disk_blocks = 63 * MIB;
		p.ssd_blocks = 127 * MIB;
		CHECK(ripple_geometry_choose(&g, &p) == RIPPLE_FITS);
		p.disk_blocks = 64 * TIB;
		p.ssd_blocks = 2 * TIB;
		CHECK(ripple_geometry_choose(&g, &p) == RIPPLE_FITS);
		p.disk_blocks++;
		CHECK(ripple_geometry_choose(&g, &p) == RIPPLE_DISK_TOO_LARGE);
	}
}

static void wild_parameters_are_refused_or_fit(void)
{
	struct ripple_params p = any_aged().p;
	struct ripple_geometry g;
	enum ripple_misfit misfit;
	u32 word = any() >> between(32, 63);

	memcpy((u8 *)&p + 4 * between(0, sizeof(p) / 4 - 1), &word, sizeof(word));
	misfit = ripple_geometry_init(&g, &p);
	CHECK(*ripple_misfit_text(misfit));
	if (misfit)
		return;
	check_geometry(&g);
	CHECK(g.p.format == 2 || ripple_row_at(&g, g.banks, 0) <= p.disk_blocks);
}

static void the_layout_word_gives_back_the_keys(void)
{
	struct ripple_params p = any_geometry().p, back = { .format = p.format };
	u32 word = ripple_layout_word(&p);

	CHECK((int)word > 0xffff && ripple_layout_unpack(word, &back));
	CHECK(!strcmp(ripple_keys_text(&p).s, ripple_keys_text(&back).s));
	CHECK(!ripple_layout_unpack(word ^ 1U << between(30, 31), &back));
}

int main(void)
{
	RUN(ssd_regions_follow_each_other_and_fit, 3000);
	RUN(bands_tile_the_disk, 1000);
	RUN(a_bank_takes_every_disk_once, 3000);
	RUN(a_band_leaves_its_disk_only_for_parity, 3000);
	RUN(the_table_holds_every_entry_under_one_root, 3000);
	RUN(a_full_array_can_still_be_cleaned, 5000);
	RUN(little_is_lost_beyond_parity_shadow_and_reserve, 3000);
	RUN(data_rows_are_those_without_a_summary, 3000);
	RUN(the_default_k_is_the_least_that_serves, 1000);
	RUN(the_documented_extremes_work, 2);
	RUN(wild_parameters_are_refused_or_fit, 5000);
	RUN(the_layout_word_gives_back_the_keys, 1000);
	return 0;
}
