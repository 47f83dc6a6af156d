// SPDX-License-Identifier: GPL-2.0
/* A label that decodes gives a geometry that fits, and encodes to the same again. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static u64 block[RIPPLE_BLOCK / sizeof(u64)];
	struct ripple_label l, again;
	struct ripple_geometry g;

	any_label(pick(data, size), &l);
	ripple_label_encode(block, &l);
	mutate_sealed(block, RIPPLE_BLOCK, RIPPLE_LABEL_MAGIC, data, size);
	if (ripple_label_decode(block, &l))
		return 0;
	CHECK(ripple_geometry_init(&g, &l.p) == RIPPLE_FITS);
	CHECK(l.slot < g.slots && g.slots <= RIPPLE_MAX_SLOTS && g.levels <= RIPPLE_MAX_LEVELS);
	CHECK(ripple_row_at(&g, g.banks, 0) <= l.p.disk_blocks);
	CHECK(ripple_shelf_at(&g, g.shelf_chunks) <= l.p.ssd_blocks);
	CHECK(*ripple_standing_text(ripple_judge(&l, &l, l.slot)));
	ripple_label_encode(block, &l);
	CHECK(!ripple_label_decode(block, &again) && !memcmp(&l, &again, sizeof(l)));
	return 0;
}
