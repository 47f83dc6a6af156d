// SPDX-License-Identifier: GPL-2.0
/*
 * How much may be exported, so that a full array is never stuck.  However the live
 * chunks are spread, some bank must be so empty that cleaning it gains a row.
 * log/room.c keeps its side of this.
 */
#include "layout.h"

/* The chunks that a free bank can take from cleaning, beside zero maps and their padding. */
s64 ripple_bank_gives(const struct ripple_geometry *g, u32 bands)
{
	return (s64)bands * g->data_rows - g->regions - bands;
}

/* The live chunks up to which a bank is worth cleaning: two rows of padding, and one gained. */
s64 ripple_bank_holds(const struct ripple_geometry *g, u32 bands)
{
	return ripple_bank_gives(g, bands) - 3 * g->bands;
}

struct census {
	u32 banks, widest, narrowest;
	u64 bands;
};

static struct census count_banks(const struct ripple_geometry *g)
{
	struct census c = { .narrowest = RIPPLE_MAX_DISKS };
	u32 bands, end;

	for (; c.banks < g->p.now.banks && (bands = ripple_full_bands(g, c.banks)); c.banks = end) {
		end = min_t(u32, ripple_next_narrower(g, c.banks), g->p.now.banks);
		c.widest = max_t(u32, c.widest, bands);
		c.narrowest = min_t(u32, c.narrowest, bands);
		c.bands += bands * (end - c.banks);
	}
	return c;
}

/*
 * Where all banks are alike, the emptiest must fit into the shadow beside every zero
 * map, a row of padding and a row of new data.  Otherwise free banks that are not
 * yet as much as the widest may be held back beside the shadow.
 */
static s64 live_chunks(const struct ripple_geometry *g, struct census c)
{
	s64 zero_maps = ripple_div_up(c.bands * g->data_rows, RIPPLE_REGION_CHUNKS);
	s64 toll = zero_maps + 3 * g->bands, per_band = g->data_rows - 1;

	if (c.widest == c.narrowest && c.widest == g->bands)
		return ((s64)c.widest * g->data_rows - zero_maps - 2 * g->bands) * (c.banks - 1LL);
	if (c.narrowest * per_band <= toll)
		return 0;
	return c.bands * per_band - c.banks * toll - 2 * (c.widest * per_band - toll) - 3 * g->bands;
}

/* The chunks to export with @reserve percent held back, or 0 if the banks cannot work. */
u64 ripple_room(const struct ripple_geometry *g, u32 reserve)
{
	struct census c = count_banks(g);
	s64 live = c.banks < 2 ? 0 : live_chunks(g, c);
	u64 usable = live > 0 ? div_u64(live * (100 - reserve), 100) : 0;

	return usable - ripple_div_up(usable, RIPPLE_REGION_CHUNKS);
}
