// SPDX-License-Identifier: GPL-2.0
/* Which disks a bank has, and which it could have.  A set of disks is a mask. */
#include "layout.h"

#define DISK(n)		(1ULL << (n))

/* How many banks a data area of this size has room for. */
u32 ripple_reach(const struct ripple_geometry *g, u64 disk_blocks)
{
	u64 blocks = min_t(u64, disk_blocks, RIPPLE_MAX_DISK_BLOCKS);
	u32 first = g->p.k * g->p.first.disks + 1;

	if (blocks < RIPPLE_HEAD_BLOCKS)
		return 0;
	/* What rounding left of the first disks is no bank, so a format gives no other size. */
	if (blocks >= g->p.disk_blocks)
		return min_t(u64, first + div_u64(div_u64(blocks - g->p.disk_blocks, g->rows),
						  g->p.chunk_blocks), RIPPLE_MAX_BANKS);
	return min_t(u64, div_u64(div_u64(blocks - RIPPLE_HEAD_BLOCKS, g->rows), g->p.chunk_blocks),
		     first);
}

/* How much of its data area the member in @slot must have: for a disk, to keep its reach. */
u64 ripple_member_blocks(const struct ripple_geometry *g, u32 slot)
{
	u32 first = g->p.k * g->p.first.disks + 1, banks;

	if (slot < g->p.ssds)
		return g->p.now.ssd_blocks;
	if (g->p.format < 2)
		return g->p.disk_blocks;
	banks = min_t(u32, g->p.now.reach[slot - g->p.ssds], g->banks);
	if (banks <= first)
		return ripple_row_at(g, banks, 0);
	return g->p.disk_blocks + (u64)(banks - first) * g->rows * g->p.chunk_blocks;
}

static u64 reaching(const struct ripple_geometry *g, u32 bank, u32 *count)
{
	u64 disks = 0;
	u32 disk;

	for (*count = 0, disk = 0; disk < g->p.disks; disk++) {
		if (g->p.now.reach[disk] > bank) {
			disks |= DISK(disk);
			++*count;
		}
	}
	return disks;
}

/* The data bands that @bank gets when it next becomes the shadow.  With none, it never does. */
u32 ripple_full_bands(const struct ripple_geometry *g, u32 bank)
{
	u32 count;

	reaching(g, bank, &count);
	return count > g->p.parity ? count - g->p.parity : 0;
}

/* The first bank after @bank that fewer disks reach, or RIPPLE_MAX_BANKS. */
u32 ripple_next_narrower(const struct ripple_geometry *g, u32 bank)
{
	u32 disk, next = RIPPLE_MAX_BANKS;

	for (disk = 0; disk < g->p.disks; disk++)
		if (g->p.now.reach[disk] > bank)
			next = min_t(u32, next, g->p.now.reach[disk]);
	return next;
}

static u32 nth_disk(u64 disks, u32 n)
{
	u32 disk;

	for (disk = 0; !(disks & DISK(disk)) || n--; disk++)
		;
	return disk;
}

/* The last of them, if several are. */
static u32 largest_disk(const struct ripple_geometry *g, u64 disks)
{
	u32 disk, best = nth_disk(disks, 0);

	for (disk = best; disk < g->p.disks; disk++)
		if ((disks & DISK(disk)) && g->p.now.reach[disk] >= g->p.now.reach[best])
			best = disk;
	return best;
}

/* Data bands take the other disks in order, so a group keeps its disks from bank to bank. */
static void line_up(const struct ripple_geometry *g, u32 bank, u64 disks, u32 count,
		    struct ripple_lineup *l)
{
	u64 rest = disks;
	u32 which, disk;

	memset(l, 0, sizeof(*l));
	if (count <= g->p.parity)
		return;
	for (which = 0; which < g->p.parity; which++) {
		disk = g->p.fixed_parity ? largest_disk(g, rest) :
		       nth_disk(disks, (count - 1 - bank % count + which) % count);
		l->disk[RIPPLE_LINEUP_PARITY(which)] = disk;
		rest &= ~DISK(disk);
	}
	for (disk = 0; disk < g->p.disks; disk++)
		if (rest & DISK(disk))
			l->disk[l->bands++] = disk;
}

/* For a bank that becomes the shadow now. */
void ripple_lineup_choose(const struct ripple_geometry *g, u32 bank, struct ripple_lineup *l)
{
	u32 count;
	u64 disks = reaching(g, bank, &count);

	line_up(g, bank, disks, count, l);
}

/* For a bank that has none on record: it was never written, or only in format 1. */
void ripple_lineup_default(const struct ripple_geometry *g, u32 bank, struct ripple_lineup *l)
{
	line_up(g, bank, ~0ULL >> (RIPPLE_MAX_DISKS - g->p.first.disks), g->p.first.disks, l);
}

u64 ripple_lineup_disks(const struct ripple_geometry *g, const struct ripple_lineup *l)
{
	u64 disks = 0;
	u32 n;

	for (n = 0; n < l->bands; n++)
		disks |= DISK(l->disk[n]);
	for (n = 0; n < g->p.parity; n++)
		disks |= DISK(l->disk[RIPPLE_LINEUP_PARITY(n)]);
	return disks;
}

/* The disks that reach @bank but are not in @l.  A reopening takes the first of them. */
u64 ripple_lineup_spare(const struct ripple_geometry *g, u32 bank, const struct ripple_lineup *l)
{
	u32 count;

	return reaching(g, bank, &count) & ~ripple_lineup_disks(g, l);
}

/* A disk that has shrunk since may not reach the bank, so that is not asked. */
bool ripple_lineup_valid(const struct ripple_geometry *g, const struct ripple_lineup *l)
{
	u64 seen = 0;
	u32 n, disk;

	if (!l->bands || l->bands > g->bands)
		return false;
	for (n = 0; n < l->bands + g->p.parity; n++) {
		disk = l->disk[n < l->bands ? n : RIPPLE_LINEUP_PARITY(n - l->bands)];
		if (disk >= g->p.disks || (seen & DISK(disk)))
			return false;
		seen |= DISK(disk);
	}
	return true;
}

static const struct ripple_lineup *lineup_of(const struct ripple_geometry *g, u32 bank,
					     struct ripple_lineup *scratch)
{
	if (g->lineup)
		return &g->lineup[bank];
	ripple_lineup_default(g, bank, scratch);
	return scratch;
}

u32 ripple_bank_bands(const struct ripple_geometry *g, u32 bank)
{
	struct ripple_lineup scratch;

	return lineup_of(g, bank, &scratch)->bands;
}

u32 ripple_band_slot(const struct ripple_geometry *g, u32 bank, u32 band)
{
	struct ripple_lineup scratch;

	return g->p.ssds + lineup_of(g, bank, &scratch)->disk[band];
}

/* The member that holds a bank's P band (@which is 0) or Q band (1). */
u32 ripple_parity_slot(const struct ripple_geometry *g, u32 bank, u32 which)
{
	return ripple_band_slot(g, bank, RIPPLE_LINEUP_PARITY(which));
}
