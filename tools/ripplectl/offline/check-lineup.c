// SPDX-License-Identifier: GPL-2.0
/* Each bank's disks, as its LIVE entries give them. */
#include <stdlib.h>

#include "check.h"

/* Gives the entries that name a disk, and false if check_subtree() has found a fault. */
static bool read_lineup(struct check *c, u32 bank, struct ripple_lineup *l, u64 *named)
{
	const struct ripple_geometry *g = &c->array.g;
	struct ripple_entry e;
	u32 n, disk;

	for (n = 0; n < RIPPLE_MAX_DISKS; n++) {
		if (!table_get(c, ripple_live_index(g, bank, n), &e))
			return false;
		disk = e.value >> RIPPLE_LIVE_DISK_SHIFT;
		if (!disk)
			continue;
		*named |= BAND(n);
		l->disk[n] = disk - 1;
		l->bands += n < g->bands;
	}
	return true;
}

static const char *recorded_problem(const struct ripple_geometry *g, const struct ripple_lineup *l,
				    u64 named)
{
	u64 parity = band_range(RIPPLE_LINEUP_PARITY(g->p.parity - 1), g->p.parity);

	if (!l->bands || named != (band_range(0, l->bands) | parity))
		return "some of its bands have no disk";
	return ripple_lineup_valid(g, l) ? NULL : "two of its bands are on one disk";
}

static const char *shadow_problem(struct check *c, u32 bands)
{
	const struct ripple_frontier *at = &c->state.at;
	struct ripple_entry born;

	if (at->first + at->width > bands)
		return "it lacks bands of the open group";
	if (!at->reopened)
		return NULL;
	if (at->first + at->width < bands)
		return "it is reopened, but has bands after the open group";
	if (table_get(c, ripple_bank_index(&c->array.g, at->bank), &born) &&
	    (!born.value || born.value >= at->seq))
		return "it is reopened, but has no earlier sequence number";
	return NULL;
}

static bool check_lineup(struct check *c, u32 bank)
{
	struct ripple_geometry *g = &c->array.g;
	const char *problem = NULL;
	struct ripple_lineup l = {};
	u64 named = 0;

	if (!read_lineup(c, bank, &l, &named))
		return false;
	if (named)
		problem = recorded_problem(g, &l, named);
	if (named && !problem)
		g->lineup[bank] = l;
	if (!problem && bank == c->state.at.bank)
		problem = shadow_problem(c, ripple_bank_bands(g, bank));
	if (problem)
		table_fault(c, ripple_live_index(g, bank, 0), "lineup", "bank %u: %s", bank, problem);
	return !problem;
}

void check_lineups(struct check *c)
{
	const struct ripple_geometry *g = &c->array.g;
	u32 bank;

	stopped_default_lineups(&c->array);
	c->lineup_lost = must(calloc(g->banks, sizeof(*c->lineup_lost)));
	for (bank = 0; g->p.format == 2 && bank < g->banks; bank++)
		c->lineup_lost[bank] = !check_lineup(c, bank);
}
