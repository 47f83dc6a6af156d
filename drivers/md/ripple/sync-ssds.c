// SPDX-License-Identifier: GPL-2.0
/*
 * Rebuilding and scrubbing what the SSDs mirror, a leaf of the table at a time:
 * the page, those above it, and the stage blocks that it indexes.  Whatever is
 * written during the walk goes to a new SSD by itself.
 */
#include <linux/vmalloc.h>

#include "ripple.h"

/* Leaves in one step, from the first that is in use. */
#define STEP_LEAVES	8

int ripple_sync_ssds_init(struct ripple *r)
{
	struct ripple_sync *s = r->sync;

	s->entries = kcalloc(RIPPLE_PAGE_ENTRIES, sizeof(*s->entries), GFP_KERNEL);
	s->copy[0] = vmalloc(RIPPLE_PAGE_ENTRIES * RIPPLE_BLOCK);
	s->copy[1] = vmalloc(RIPPLE_PAGE_ENTRIES * RIPPLE_BLOCK);
	return s->entries && s->copy[0] && s->copy[1] ? 0 : -ENOMEM;
}

void ripple_sync_ssds_exit(struct ripple *r)
{
	kfree(r->sync->entries);
	vfree(r->sync->copy[0]);
	vfree(r->sync->copy[1]);
}

/* Checks block @i of a run on each SSD, and writes it where it is bad or missing. */
static void sync_block(struct ripple_io *io, u64 block, u32 i, const struct ripple_outcome *run)
{
	struct ripple_outcome bad[RIPPLE_MAX_SSDS] = {};
	struct ripple *r = io->r;
	struct ripple_sync *s = r->sync;
	void *good = NULL;
	u32 ssd;

	for (ssd = 0; ssd < r->g.p.ssds; ssd++) {
		void *data = s->copy[ssd] + i * RIPPLE_BLOCK;
		struct ripple_outcome outcome = run[ssd];

		if (outcome.from && outcome.error)
			outcome = ripple_read_now(r, NULL, ssd, block, data, 1);
		if (!outcome.error && ripple_crc(data, RIPPLE_BLOCK) == s->entries[i].crc)
			good = data;
		else
			bad[ssd] = outcome;
	}
	for (ssd = 0; ssd < r->g.p.ssds; ssd++) {
		if (!bad[ssd].from)
			continue;
		ripple_member_blame(&bad[ssd]);
		if (s->action != RIPPLE_SYNC_REBUILD)
			ripple_md_mismatch(r, 1);
		if (good && (s->action != RIPPLE_SYNC_CHECK || bad[ssd].error))
			ripple_io_heal(io, bad[ssd].from, block, good, 1);
	}
	if (!good)
		ripple_msg(err_ratelimited, r, "no SSD has a good copy of block %llu", block);
	else if (s->action == RIPPLE_SYNC_REBUILD)
		ripple_mirror_write(io, block, good, 1, 0);
}

/* Of @count blocks from @block on, those whose entry is not empty are in use. */
static void sync_run(struct ripple *r, u64 block, u32 count)
{
	struct ripple_outcome run[RIPPLE_MAX_SSDS];
	struct ripple_io io;
	u32 i;

	ripple_io_begin(&io, r, NULL, NULL);
	io.flags = RIPPLE_IO_SYNC;
	for (i = 0; i < r->g.p.ssds; i++)
		ripple_io_read(&io, i, block, r->sync->copy[i], count, &run[i]);
	ripple_io_wait(&io);

	ripple_io_begin(&io, r, NULL, NULL);
	io.flags = RIPPLE_IO_SYNC | RIPPLE_IO_REBUILD;
	for (i = 0; i < count; i++)
		if (r->sync->entries[i].value)
			sync_block(&io, block + i, i, run);
	ripple_io_wait(&io);
}

/* Finding a pointer reads the pages above it, and would heal them uncounted; so go down. */
static void sync_path(struct ripple *r, u64 leaf)
{
	struct ripple_entry *pointer = r->sync->entries;
	u64 path[RIPPLE_MAX_LEVELS] = { leaf };
	int level, err;

	for (level = 1; level < r->g.levels; level++)
		path[level] = div_u64(path[level - 1], RIPPLE_PAGE_ENTRIES);

	mutex_lock(&r->checkpoint.lock);
	while (--level >= 0) {
		if (r->sync->visited[level] == path[level] + 1)
			continue;
		r->sync->visited[level] = path[level] + 1;
		mutex_lock(&r->lock);
		err = ripple_tree_pointer(r, level, path[level], pointer);
		mutex_unlock(&r->lock);
		if (!err && pointer->value)
			sync_run(r, ripple_page_at(&r->g, level, path[level], pointer->value & 1),
				 1);
	}
	mutex_unlock(&r->checkpoint.lock);
}

static void sync_stage(struct ripple *r, u64 leaf)
{
	u64 first = leaf * RIPPLE_PAGE_ENTRIES - r->g.section[RIPPLE_T_STAGE];
	struct ripple_entry *e = r->sync->entries;
	u32 i, count = 0;

	if (first >= r->g.stage_blocks)
		return;
	down_read(&r->stage.reuse);
	mutex_lock(&r->lock);
	for (i = 0; i < RIPPLE_PAGE_ENTRIES; i++) {
		if (ripple_table_get(r, leaf * RIPPLE_PAGE_ENTRIES + i, &e[i]) ||
		    (e[i].value & RIPPLE_STAGE_ZERO))
			e[i] = RIPPLE_EMPTY;
		if (e[i].value)
			count = i + 1;
	}
	mutex_unlock(&r->lock);
	if (count)
		sync_run(r, r->g.stage_at + first, count);
	up_read(&r->stage.reuse);
}

/* The first leaf from @leaf on that may be in use, or @end.  Reads no leaf. */
static u64 next_leaf(struct ripple *r, u64 leaf, u64 end)
{
	mutex_lock(&r->lock);
	leaf = ripple_table_next_leaf(r, leaf, end);
	mutex_unlock(&r->lock);
	return leaf;
}

/* How far, towards @end, one step from @leaf should go. */
u64 ripple_sync_ssds_reach(struct ripple *r, u64 leaf, u64 end)
{
	return min(next_leaf(r, leaf, end) + STEP_LEAVES, end);
}

/* Returns whether any of the leaves before @end was in use. */
bool ripple_sync_ssds(struct ripple *r, u64 leaf, u64 end)
{
	bool worked = false;

	for (; (leaf = next_leaf(r, leaf, end)) < end; leaf++) {
		sync_path(r, leaf);
		sync_stage(r, leaf);
		worked = true;
	}
	return worked;
}
