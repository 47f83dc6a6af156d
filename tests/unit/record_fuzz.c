// SPDX-License-Identifier: GPL-2.0
/* A journal record that decodes changes only the table, and points only into the array. */
#include "fuzz.h"

static void check_change(const struct ripple_geometry *g, const struct ripple_disk_change *change)
{
	u64 index = le64_to_cpu(change->index), value = le64_to_cpu(change->entry.value);

	CHECK(index < g->section[RIPPLE_T_END]);
	if (!value)
		return;
	if (index >= g->section[RIPPLE_T_MAP] && value != RIPPLE_LOST) {
		CHECK(ripple_place_band(value) < g->bands && ripple_place_bank(value) < g->banks);
		CHECK(ripple_place_row(value) < g->rows);
	} else if (index >= g->section[RIPPLE_T_STAGE] && index < g->section[RIPPLE_T_SHELF]) {
		CHECK(index - g->section[RIPPLE_T_STAGE] < g->stage_blocks);
		CHECK((value & RIPPLE_STAGE_BLOCK) / g->p.chunk_blocks < g->chunks);
	} else if (index >= g->section[RIPPLE_T_SHELF] && index < g->section[RIPPLE_T_PIN]) {
		CHECK(index - g->section[RIPPLE_T_SHELF] < g->shelf_chunks && value - 1 < g->chunks);
	} else if (index >= g->section[RIPPLE_T_PIN] && index < g->section[RIPPLE_T_REGION]) {
		CHECK(index - g->section[RIPPLE_T_PIN] < g->pin_entries);
		if ((value & RIPPLE_PIN_KIND) == RIPPLE_PIN_EXTENT)
			CHECK((value & ~RIPPLE_PIN_KIND) + le32_to_cpu(change->entry.crc) <=
			      g->chunks * g->p.chunk_blocks);
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const struct ripple_geometry *g = pick(data, size);
	struct ripple_disk_record *d;
	struct ripple_state s;
	u32 room, i;
	int blocks;

	d = any_record(g, seed < 240 ? seed % 8 : seed, &s, &room);
	mutate_sealed(d, room * RIPPLE_BLOCK, RIPPLE_RECORD_MAGIC, data, size);
	blocks = ripple_record_peek(g, d, key);
	if (blocks > 0 && (u32)blocks < room)
		ripple_seal(d, blocks * RIPPLE_BLOCK, RIPPLE_RECORD_MAGIC, key);
	blocks = ripple_record_decode(g, d, room, key, &s);
	if (blocks >= 0) {
		CHECK(blocks && (u32)blocks <= room);
		check_state(g, &s);
		for (i = 0; i < le32_to_cpu(d->count); i++)
			check_change(g, &d->change[i]);
	}
	free(d);
	return 0;
}
