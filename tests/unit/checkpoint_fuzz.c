// SPDX-License-Identifier: GPL-2.0
/* A checkpoint that decodes points only into the array, and decodes again once rewritten. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const struct ripple_geometry *g = pick(data, size);
	static u64 block[RIPPLE_BLOCK / sizeof(u64)];
	struct ripple_checkpoint c;

	any_checkpoint(g, &c);
	ripple_checkpoint_encode(block, key, &c);
	mutate_sealed(block, RIPPLE_BLOCK, RIPPLE_CHECKPOINT_MAGIC, data, size);
	if (ripple_checkpoint_decode(g, block, key, &c))
		return 0;
	check_state(g, &c.state);
	CHECK((u64)g->first_levels + c.raised <= g->levels);
	CHECK(ripple_journal_at(g, g->journal_copies - 1, c.half) + g->journal_half <= g->table_at);
	ripple_checkpoint_encode(block, key, &c);
	CHECK(!ripple_checkpoint_decode(g, block, key, &c));
	return 0;
}
