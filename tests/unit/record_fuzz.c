// SPDX-License-Identifier: GPL-2.0
/* A journal record that decodes changes only the table, and points only into the array. */
#include "fuzz.h"

static void check_change(const struct ripple_geometry *g, const struct ripple_disk_change *change)
{
	u64 index = le64_to_cpu(change->index), value = le64_to_cpu(change->entry.value);
	u64 n;
	enum ripple_section section = ripple_index_section(g, index, &n);

	CHECK(index < g->level_start[1] * RIPPLE_PAGE_ENTRIES);
	if (!value)
		return;
	CHECK(section != RIPPLE_T_END);
	if (section == RIPPLE_T_MAP && value != RIPPLE_LOST) {
		CHECK(ripple_place_band(value) < g->bands && ripple_place_bank(value) < g->banks);
		CHECK(ripple_place_row(value) < g->rows);
	} else if (section == RIPPLE_T_LIVE) {
		CHECK((u32)value <= g->data_rows && value >> RIPPLE_LIVE_DISK_SHIFT <= g->p.disks);
	} else if (section == RIPPLE_T_STAGE) {
		CHECK(n < g->stage_slots);
		CHECK((value & RIPPLE_STAGE_BLOCK) / g->p.chunk_blocks < g->chunks);
	} else if (section == RIPPLE_T_SHELF) {
		CHECK(n < g->shelf_slots && value - 1 < g->chunks);
	} else if (section == RIPPLE_T_PIN) {
		CHECK(n < g->pin_entries);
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
