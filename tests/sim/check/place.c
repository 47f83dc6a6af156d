// SPDX-License-Identifier: GPL-2.0
/* What a block of a drive is for. */
#include "check.h"

static bool is_annex(u64 block)
{
	const struct ripple_annex *a = geometry.p.now.annex;

	for (; a < geometry.p.now.annex + RIPPLE_MAX_ANNEXES && a->mib; a++)
		if (block / RIPPLE_MIB - a->at < a->mib)
			return true;
	return false;
}

struct place place_of(const struct drive *d, u64 block)
{
	const struct ripple_geometry *g = &geometry;
	u64 chunk;

	if (block < RIPPLE_HEAD_BLOCKS)
		return (struct place){ block % RIPPLE_LABEL_AT(1) ? CHECKPOINT : LABEL,
				       block / RIPPLE_LABEL_AT(1) };
	if (!d->bdev.ssd) {
		chunk = (block - RIPPLE_HEAD_BLOCKS) / g->p.chunk_blocks;
		return (struct place){ LOG, .bank = chunk / g->rows, .row = chunk % g->rows };
	}
	if (block < g->table_at)
		return (struct place){ JOURNAL, (block - g->journal_at) / (2 * g->journal_half) };
	if (block < g->iparity_at)
		return (struct place){ TABLE };
	if (is_annex(block))
		return (struct place){ TABLE };
	if (block >= g->stage_at)
		return (struct place){ block < ripple_shelf_at(g, 0) ? STAGE : SHELF };
	return (struct place){ IPARITY, .row = (block - g->iparity_at) / g->p.chunk_blocks % g->rows };
}

const char *place_text(const struct drive *d, u64 block, u32 blocks)
{
	static const char * const names[] = {
		"label", "checkpoint", "journal", "table", "IParity", "stage", "shelf", "log",
	};
	struct place p = place_of(d, block);
	static char text[80];
	int at = sprintf(text, "%llu+%u %s", block, blocks, names[p.area]);

	if (p.area <= JOURNAL)
		sprintf(text + at, " %u", p.copy);
	if (p.area == LOG)
		at += sprintf(text + at, " bank %u", p.bank);
	if (p.area == LOG || p.area == IPARITY)
		sprintf(text + at, " row %u", p.row);
	return text;
}
