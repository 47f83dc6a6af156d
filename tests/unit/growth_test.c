// SPDX-License-Identifier: GPL-2.0
/* Unequal disks, upgrade, growth and smaller members: lineups, room, and the advice on refusal. */
#define SUITE "growth"
#include "lives.h"

/* The data areas of drives, which are sold by powers of ten. */
#define GB(n)	((n) * 1000000000ULL / RIPPLE_BLOCK - MIB)
#define TB(n)	GB((n) * 1000)

static const struct ripple_overhead one_mib = { RIPPLE_MIB, RIPPLE_MIB };

static void an_upgrade_changes_only_the_format(void)
{
	struct ripple_geometry g, to;
	struct ripple_lineup before, after;
	struct ripple_sizes sizes = {};
	u32 bank;

	do {
		g = any_geometry();
	} while (g.p.format != 1);
	to = upgraded(&g);
	bank = between(0, g.banks - 1);
	ripple_lineup_default(&g, bank, &before);
	ripple_lineup_choose(&to, bank, &after);
	CHECK(!memcmp(&before, &after, sizeof(after)));

	/* Nor do the same members bring anything afterwards. */
	sizes.ssd = g.p.ssd_blocks;
	while (sizes.disks < g.p.disks)
		sizes.disk[sizes.disks++] = g.p.disk_blocks;
	CHECK(ripple_geometry_grow(&to, &g, &sizes) == RIPPLE_NEEDS_FORMAT_2);
	g.p.format = 2;
	to = upgraded(&g);
	CHECK(!memcmp(&g, &to, sizeof(g)));
	CHECK(!ripple_geometry_grow(&to, &g, &sizes) && !memcmp(&g, &to, sizeof(g)));
}

static void every_disk_holds_its_banks(void)
{
	u64 blocks[RIPPLE_MAX_DISKS];
	struct ripple_geometry g = any_unequal(blocks), to;
	struct ripple_sizes sizes = any_growth(&g);
	u32 disk;

	check_geometry(&g);
	for (disk = 0; disk < g.p.disks; disk++)
		CHECK(ripple_member_blocks(&g, g.p.ssds + disk) <= blocks[disk]);
	if (ripple_geometry_grow(&to, &g, &sizes))
		return;
	CHECK(to.chunks > g.chunks || to.p.disks == g.p.disks);
	for (disk = 0; disk < to.p.disks; disk++)
		CHECK(ripple_member_blocks(&to, g.p.ssds + disk) <=
		      max_t(u64, sizes.disk[disk], disk < g.p.disks ? blocks[disk] : 0));
}

static void a_lineup_takes_every_disk_that_reaches(void)
{
	struct ripple_geometry g = any_aged();
	u32 bank = between(0, g.banks - 1), disk, band, which;
	const u16 *reach = g.p.now.reach;
	struct ripple_lineup l;

	ripple_lineup_default(&g, bank, &l);
	CHECK(ripple_lineup_valid(&g, &l) && l.bands == g.p.first.disks - g.p.parity);
	ripple_lineup_choose(&g, bank, &l);
	CHECK(l.bands == ripple_full_bands(&g, bank) && ripple_lineup_valid(&g, &l) == !!l.bands);
	if (!l.bands)
		return;
	CHECK(!ripple_lineup_spare(&g, bank, &l));
	for (disk = 0; disk < RIPPLE_MAX_DISKS; disk++)
		CHECK((ripple_lineup_disks(&g, &l) >> disk & 1) == (reach[disk] > bank));
	for (band = 0; band < l.bands; band++) {
		CHECK(!band || l.disk[band] > l.disk[band - 1]);
		CHECK(ripple_row_at(&g, bank + 1, 0) <= ripple_member_blocks(&g, g.p.ssds + l.disk[band]));
		for (which = 0; which < g.p.parity && g.p.fixed_parity; which++)
			CHECK(reach[l.disk[RIPPLE_LINEUP_PARITY(which)]] >= reach[l.disk[band]]);
	}
	disk = l.disk[--l.bands];
	CHECK(ripple_lineup_spare(&g, bank, &l) == 1ULL << disk);
	l.disk[l.bands++] = any() % 2 ? l.disk[RIPPLE_LINEUP_PARITY(0)] : between(g.p.disks, 255);
	CHECK(!ripple_lineup_valid(&g, &l));
}

static void fixed_parity_stays_on_its_disks(void)
{
	struct ripple_geometry g = any_aged();
	struct ripple_lineup first, l;
	u32 which = between(0, g.p.parity - 1);

	ripple_lineup_choose(&g, 0, &first);
	ripple_lineup_choose(&g, g.p.fixed_parity ? between(1, g.banks - 1) : 1, &l);
	if (l.bands && (g.p.fixed_parity || l.bands == first.bands))
		CHECK((l.disk[RIPPLE_LINEUP_PARITY(which)] == first.disk[RIPPLE_LINEUP_PARITY(which)]) ==
		      g.p.fixed_parity);
}

/*
 * The array is stuck if every bank holds more than is worth cleaning, but for the shadow
 * and for free banks that give less than the widest.  No spread has that many chunks.
 */
static void a_full_array_of_any_disks_can_be_cleaned(void)
{
	struct ripple_geometry g = any_aged();
	u32 banks, bands, widest = ripple_full_bands(&g, 0), narrowest = widest;
	s64 live = g.chunks + g.regions, to_be_stuck = 0;

	for (banks = 0; banks < g.banks && (bands = ripple_full_bands(&g, banks)); banks++) {
		CHECK(bands <= narrowest && ripple_bank_holds(&g, bands) >= 0);
		narrowest = bands;
		to_be_stuck += ripple_bank_holds(&g, bands) + 1;
	}
	CHECK(widest == g.bands);
	if (narrowest == widest) {
		CHECK(live / (banks - 1) + g.regions + 2 * g.bands <= (s64)g.bands * g.data_rows);
		return;
	}
	/* The shadow is a widest bank at worst, and a free one could hold no more than it gives. */
	CHECK(ripple_bank_holds(&g, narrowest) < ripple_bank_gives(&g, narrowest));
	to_be_stuck -= ripple_bank_holds(&g, widest) + 1 + ripple_bank_gives(&g, widest) - 1;
	CHECK(live < to_be_stuck);
}

static void the_member_asked_for_is_taken(void)
{
	struct ripple_geometry g = any_aged(), to;
	u32 slot = any() % 3 ? between(0, g.slots - 1) : 0;
	u64 needed = ripple_member_blocks(&g, slot), blocks = any_smaller(&g, slot);
	struct ripple_text why;

	CHECK(ripple_plan_member(&to, &g, slot, needed, one_mib, &why));
	CHECK(ripple_member_blocks(&to, slot) == needed);
	CHECK(slot < g.p.ssds || to.p.now.reach[slot - g.p.ssds] <= ripple_reach(&g, needed));
	if (!ripple_plan_member(&to, &g, slot, blocks, one_mib, &why)) {
		CHECK(strstr(why.s, "too small") && !strstr(why.s, "upgrade") == (g.p.format == 2));
		CHECK(size_after(why.s, "at least ") - MIB > blocks);
		blocks = size_after(why.s, "at least ") - MIB;
		CHECK(ripple_plan_member(&to, &g, slot, blocks, one_mib, &why));
	}
	CHECK(ripple_member_blocks(&to, slot) <= blocks && to.chunks == g.chunks);
}

static void the_growth_asked_for_is_taken(void)
{
	struct ripple_geometry g = any_aged(), to;
	struct ripple_sizes sizes = any_growth(&g);
	struct ripple_text why;
	u32 disk;

	if (ripple_plan_growth(&to, &g, &sizes, one_mib, &why))
		return;
	CHECK(!strstr(why.s, "ripplectl upgrade") == (g.p.format == 2));
	if (strstr(why.s, "disk is too small")) {
		for (disk = g.p.disks; disk < sizes.disks; disk++)
			sizes.disk[disk] = max_t(u64, sizes.disk[disk], size_after(why.s, "at least ") - MIB);
		if (ripple_plan_growth(&to, &g, &sizes, one_mib, &why))
			return;
		CHECK(strstr(why.s, "SSDs are too small"));
	}
	if (strstr(why.s, "SSDs are too small")) {
		sizes.ssd = size_after(why.s, "ones of ") - MIB;
		CHECK(sizes.ssd > g.p.now.ssd_blocks && ripple_plan_growth(&to, &g, &sizes, one_mib, &why));
		CHECK(to.stage_blocks >= g.stage_blocks && to.shelf_chunks >= g.shelf_chunks);
	}
}

static struct ripple_geometry with_defaults(u32 disks, const u64 *blocks, u64 ssd_blocks)
{
	struct ripple_geometry g;
	struct ripple_params p;
	struct ripple_text why;

	CHECK(ripple_keys_parse("ssds=2", &p, &why));
	p.disks = disks;
	p.chunk_blocks = RIPPLE_MIN_CHUNK;
	p.disk_blocks = blocks[0];
	p.ssd_blocks = ssd_blocks;
	ripple_keys_default(&p);
	CHECK(ripple_plan(&g, &p, blocks, one_mib, &why));
	return g;
}

static void unequal_disks_give_most_of_their_room(void)
{
	static const u64 blocks[] = { TB(8), TB(8), TB(12), TB(12), TB(18) };
	struct ripple_geometry g = with_defaults(5, blocks, GB(256));
	u64 bytes = g.chunks * ripple_chunk_bytes(&g);

	CHECK(bytes >= 0.93 * 40e12 && bytes < 40e12);
}

static void three_small_disks_grow_to_24_large_ones(void)
{
	struct ripple_sizes sizes = { .disks = 3, .disk = { TB(4), TB(4), TB(4) } };
	struct ripple_geometry g = with_defaults(3, sizes.disk, GB(500)), to;
	u32 disk;

	for (disk = 0; disk < 24; disk++, g = to) {
		sizes.disk[disk] = TB(30);
		sizes.disks = max_t(u32, sizes.disks, disk + 1);
		CHECK(ripple_geometry_grow(&to, &g, &sizes) == RIPPLE_FITS);
		check_geometry(&to);
	}
	CHECK(g.chunks * ripple_chunk_bytes(&g) >= 0.95 * 23 * 30e12);
	CHECK(g.stage_blocks == g.stage_slots && g.shelf_chunks == g.shelf_slots);
}

/* Each disk takes another piece of the stage, until no annex is left for one. */
static void larger_ssds_always_let_an_array_grow(void)
{
	struct ripple_sizes sizes = { .disks = 3, .disk = { 16 * GIB, 16 * GIB, 16 * GIB } };
	struct ripple_geometry g = with_defaults(3, sizes.disk, GIB), to;
	struct ripple_text why;

	for (; sizes.disks < RIPPLE_MAX_DISKS; g = to) {
		sizes.disk[sizes.disks++] = 16 * GIB;
		if (ripple_plan_growth(&to, &g, &sizes, one_mib, &why))
			continue;
		sizes.ssd = size_after(why.s, "ones of ") - MIB;
		CHECK(ripple_plan_growth(&to, &g, &sizes, one_mib, &why));
	}
	check_geometry(&g);
	CHECK(g.p.now.annex[RIPPLE_MAX_ANNEXES - 1].mib);
	sizes.disks++;
	CHECK(!ripple_plan_growth(&to, &g, &sizes, one_mib, &why) && strstr(why.s, "at most 64"));
	sizes.disks -= 2;
	CHECK(!ripple_plan_growth(&to, &g, &sizes, one_mib, &why) && strstr(why.s, "cannot give up"));
}

int main(void)
{
	RUN(an_upgrade_changes_only_the_format, 1000);
	RUN(every_disk_holds_its_banks, 1000);
	RUN(a_lineup_takes_every_disk_that_reaches, 1000);
	RUN(fixed_parity_stays_on_its_disks, 500);
	RUN(a_full_array_of_any_disks_can_be_cleaned, 2000);
	RUN(unequal_disks_give_most_of_their_room, 1);
	RUN(three_small_disks_grow_to_24_large_ones, 1);
	RUN(the_member_asked_for_is_taken, 2000);
	RUN(the_growth_asked_for_is_taken, 1000);
	RUN(larger_ssds_always_let_an_array_grow, 1);
	return 0;
}
