// SPDX-License-Identifier: GPL-2.0
/* A label that decodes gives a geometry that fits, and encodes to the same again. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	static u64 block[RIPPLE_BLOCK / sizeof(u64)];
	struct ripple_label l, again;
	const size_t shape = offsetof(struct ripple_disk_label, options);
	struct ripple_geometry g, to;

	any_label(pick(data, size), &l);
	ripple_label_encode(block, &l);
	/* No input is long enough to reach past the roster. */
	if (seed & 2) {
		mutate((u8 *)block + shape, RIPPLE_BLOCK - shape, data, size);
		size = 0;
	}
	mutate_sealed(block, RIPPLE_BLOCK, RIPPLE_LABEL_MAGIC, data, size);
	if (ripple_label_decode(block, &l))
		return 0;
	CHECK(ripple_geometry_init(&g, &l.p) == RIPPLE_FITS);
	check_geometry(&g);
	CHECK(l.slot < g.slots && ripple_member_blocks(&g, l.slot) > RIPPLE_HEAD_BLOCKS);
	CHECK(ripple_page_at(&g, 0, g.level_start[1] - 1, 1) < ripple_member_blocks(&g, 0));
	CHECK(ripple_band_slot(&g, g.banks - 1, 0) < g.slots);
	to = any_next(&g);
	check_geometry(&to);
	CHECK(*ripple_standing_text(ripple_judge(&l, &l, l.slot)));
	ripple_label_encode(block, &l);
	CHECK(!ripple_label_decode(block, &again) && !memcmp(&l, &again, sizeof(l)));
	return 0;
}
