// SPDX-License-Identifier: GPL-2.0
/* How much of each hard disk an array uses. */
#include "compat.h"
#include "member.h"

/* md has one size for all members, over which a rebuild runs. */
u64 md_size_blocks(const struct ripple_geometry *g)
{
	return max_t(u64, ripple_row_at(g, g->banks, 0), g->p.disk_blocks);
}

/* What rounding to banks left of the first disks counts as used. */
u64 used_blocks(const struct ripple_geometry *g, u32 slot)
{
	u64 blocks = ripple_member_blocks(g, slot);

	if (g->p.now.reach[slot - g->p.ssds] < ripple_reach(g, g->p.disk_blocks))
		return blocks;
	return max_t(u64, blocks, g->p.disk_blocks);
}

/* For the hard disk in @slot, whose data area has @blocks.  A hundredth is not worth a line. */
void report_unused(const struct ripple_geometry *g, u32 slot, const char *name, u64 blocks,
		   u32 overhead)
{
	u64 used = used_blocks(g, slot);

	if (blocks <= used + used / 100 + RIPPLE_MIB)
		return;
	pr_err("only %s of %s will be used; %s cannot be%s\n", ripple_size_text(used + overhead).s,
	       name, ripple_size_text(blocks - used).s,
	       g->p.now.reach[slot - g->p.ssds] > g->banks ? ", until more disks are as large" : "");
}
