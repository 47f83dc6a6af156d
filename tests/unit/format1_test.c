// SPDX-License-Identifier: GPL-2.0
/*
 * Format 1 is what it was.  The known values are from before format 2: this file
 * builds against commit 08bd1fa too, and passes there.  Never change them.
 */
#define SUITE "format1"
#include "property.h"

static const u8 key[RIPPLE_KEY_BYTES] = "0123456789abcde";
static u32 digest;

static void note(u64 value)
{
	__le64 le = cpu_to_le64(value);

	digest = crc32c(digest, &le, sizeof(le));
}

static void note_places(const struct ripple_geometry *g)
{
	const u64 facts[] = {
		g->p.k, g->slots, g->bands, g->banks, g->rows, g->data_rows, g->chunks, g->regions,
		g->levels, g->journal_at, g->journal_half, g->journal_copies, g->table_at,
		g->iparity_at, g->stage_at, g->stage_blocks, g->shelf_chunks, g->pin_entries,
		ripple_shelf_at(g, 1), ripple_live_index(g, g->banks - 1, 1),
		ripple_layout_word(&g->p),
	};
	u32 i, bank;

	for (i = 0; i < ARRAY_SIZE(facts); i++)
		note(facts[i]);
	for (i = 0; i <= RIPPLE_T_END; i++)
		note(g->section[i]);
	for (i = 0; i < g->levels; i++) {
		note(ripple_page_at(g, i, 0, 0));
		note(ripple_page_at(g, i, g->level_start[i + 1] - g->level_start[i] - 1, 1));
	}
	for (bank = 0; bank <= g->p.disks; bank += 1 + bank / 4) {
		for (i = 0; i < g->bands; i++)
			note(ripple_band_slot(g, bank, i));
		for (i = 0; i < g->p.parity; i++)
			note(ripple_parity_slot(g, bank, i));
	}
}

static void note_structures(const struct ripple_geometry *g)
{
	static u64 chunk[RIPPLE_MAX_CHUNK * RIPPLE_BLOCK / sizeof(u64)];
	struct ripple_label l = { .p = g->p, .slot = 2, .id = 7, .generation = 9, .floor = 8 };
	struct ripple_checkpoint c = { .number = 3, .seq = 5, .chain = 6, .root = { 6, 1 } };
	struct ripple_summary s = { .band = 0, .epoch = 4, .committed = 11 };

	ripple_label_encode(chunk, &l);
	note(ripple_crc(chunk + 1, RIPPLE_BLOCK - 8));
	ripple_state_init(g, &c.state);
	ripple_checkpoint_encode(chunk, key, &c);
	note(ripple_crc(chunk + 1, RIPPLE_BLOCK - 8));
	memset(chunk, 0, ripple_chunk_bytes(g));
	s.at = c.state.at;
	ripple_summary_encode(g, chunk, key, &s);
	note(le32_to_cpu(((struct ripple_disk_head *)chunk)->crc));
}

/* Takes the next digit of @n, in the base that @values gives. */
#define PICK(n, values)	({ u32 i = (n) % ARRAY_SIZE(values); (n) /= ARRAY_SIZE(values); values[i]; })

static void a_grid_of_arrays_has_the_same_places_and_bytes(void)
{
	static const u64 disk[] = { MIB, 63 * MIB, 5 * GIB + 17, 488378390, 64 * TIB };
	static const u64 ssd[] = { 20 * MIB, 127 * MIB, 62514518, 4 * TIB };
	static const u32 disks[] = { 2, 3, 4, 13, 64 }, k[] = { 0, 1, 7 };
	static const u32 chunk[] = { 16, 256 }, guard[] = { 0, 1, 2 };
	u32 fitted = 0, n, rest, kind;
	enum ripple_misfit misfit;
	struct ripple_geometry g;

	digest = 0;
	for (n = 0; ; n++) {
		struct ripple_params p = { .width = 1, .reserve = n % 51 };

		rest = n;
		p.disk_blocks = PICK(rest, disk);
		p.ssd_blocks = PICK(rest, ssd);
		p.disks = PICK(rest, disks);
		p.k = PICK(rest, k);
		p.chunk_blocks = PICK(rest, chunk);
		kind = PICK(rest, guard);
		if (rest)
			break;
		p.ssds = kind ? 2 : 1;
		p.parity = kind ?: 1;
		p.pipeline = kind;
		misfit = ripple_geometry_choose(&g, &p);
		note(misfit);
		if (misfit)
			continue;
		fitted++;
		note_places(&g);
		note_structures(&g);
	}
	CHECK(fitted == 487 && digest == 0x6ff8e76);
}

int main(void)
{
	RUN(a_grid_of_arrays_has_the_same_places_and_bytes, 1);
	return 0;
}
