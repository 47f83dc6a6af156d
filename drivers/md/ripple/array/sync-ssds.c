// SPDX-License-Identifier: GPL-2.0
/*
 * Rebuilding and scrubbing what the SSDs mirror, a leaf of the table at a time:
 * the page, those above it, and what it indexes on stage or shelf.  Whatever
 * is written during the walk goes to a new SSD by itself.
 */
#include <linux/vmalloc.h>

#include "array.h"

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

/* Equal parts that follow one another.  Those whose entry is not empty are in use. */
struct run {
	u64 block;
	u32 part_blocks;
	const struct ripple_entry *entry;
	struct ripple_outcome outcome[RIPPLE_MAX_SSDS];
};

/* Checks part @i on each SSD, and writes it where it is bad or missing, if any is good. */
static bool sync_part(struct ripple_io *io, const struct run *run, u32 i)
{
	struct ripple_outcome bad[RIPPLE_MAX_SSDS] = {};
	u32 ssd, blocks = run->part_blocks;
	u64 block = run->block + i * blocks;
	struct ripple *r = io->r;
	struct ripple_sync *s = r->sync;
	void *good = NULL;

	for (ssd = 0; ssd < r->g.p.ssds; ssd++) {
		void *data = s->copy[ssd] + i * blocks * RIPPLE_BLOCK;
		struct ripple_outcome outcome = run->outcome[ssd];

		if (outcome.from && outcome.error)
			outcome = ripple_read_now(r, NULL, ssd, block, data, blocks);
		if (!outcome.error && ripple_crc(data, blocks * RIPPLE_BLOCK) == run->entry[i].crc)
			good = data;
		else
			bad[ssd] = outcome;
	}
	for (ssd = 0; ssd < r->g.p.ssds; ssd++) {
		if (!bad[ssd].from)
			continue;
		ripple_member_blame(&bad[ssd]);
		if (s->action != RIPPLE_SYNC_REBUILD && !s->retrying)
			ripple_md_mismatch(r, blocks);
		if (good && (s->action != RIPPLE_SYNC_CHECK || bad[ssd].error))
			ripple_io_heal(io, bad[ssd].from, block, good, blocks);
	}
	if (!good) {
		ripple_msg(err_ratelimited, r, "no SSD has a good copy of block %llu", block);
		ripple_mirror_probe(r, s->copy[0] + i * blocks * RIPPLE_BLOCK);
	} else if (s->action == RIPPLE_SYNC_REBUILD) {
		ripple_mirror_write(io, block, good, blocks, 0);
	}
	return good;
}

/* Notes in sync->lost the parts that no SSD has right. */
static void sync_run(struct ripple *r, u64 block, u32 part_blocks, const struct ripple_entry *e,
		     u32 count)
{
	struct run run = { .block = block, .part_blocks = part_blocks, .entry = e };
	struct ripple_io io;
	u32 i;

	bitmap_zero(r->sync->lost, RIPPLE_PAGE_ENTRIES);
	while (count && !e[count - 1].value)
		count--;
	if (!count)
		return;
	r->sync->ssd_blocks += count * part_blocks;
	ripple_io_begin(&io, r, NULL, NULL);
	io.flags = RIPPLE_IO_SYNC;
	for (i = 0; i < r->g.p.ssds; i++)
		ripple_io_read(&io, i, block, r->sync->copy[i], count * part_blocks,
			       &run.outcome[i]);
	ripple_io_wait(&io);

	ripple_io_begin(&io, r, NULL, NULL);
	io.flags = RIPPLE_IO_SYNC | RIPPLE_IO_REBUILD;
	for (i = 0; i < count; i++)
		if (e[i].value && !sync_part(&io, &run, i))
			__set_bit(i, r->sync->lost);
	ripple_io_wait(&io);
}

/* A page is lost.  Unless it is all map, any block may depend on it. */
static void note_lost_page(struct ripple *r, u32 level, u64 page) __must_hold(&r->lock)
{
	u64 leaves = 1, first, end, entries, run;

	while (level--)
		leaves *= RIPPLE_PAGE_ENTRIES;
	page *= leaves;
	leaves = min(leaves, r->g.level_start[1] - page);
	ripple_damage_leaves(r, page, page + leaves);
	entries = leaves * RIPPLE_PAGE_ENTRIES;
	if (ripple_index_section(&r->g, page * RIPPLE_PAGE_ENTRIES, &first) != RIPPLE_T_MAP)
		first = r->g.chunks;
	run = ripple_map_run(&r->g, first);
	end = first + min(entries, run);
	/* The first map is followed by its zero maps, and all else by other banks' entries. */
	if (first >= r->g.chunks ||
	    (page + leaves > r->g.first_start[1] && entries >= run + RIPPLE_PAGE_ENTRIES)) {
		first = 0;
		end = r->g.chunks;
	}
	ripple_hole_note(r, first * r->g.p.chunk_blocks, (end - first) * r->g.p.chunk_blocks);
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
		if (!err)
			sync_run(r, ripple_page_at(&r->g, level, path[level], pointer->value & 1),
				 1, pointer, 1);
		if (err || test_bit(0, r->sync->lost)) {
			mutex_lock(&r->lock);
			note_lost_page(r, level, path[level]);
			mutex_unlock(&r->lock);
		}
	}
	mutex_unlock(&r->checkpoint.lock);
}

/* Gets those of @count entries, all in one leaf, that stand for data. */
static void get_entries(struct ripple *r, u64 index, struct ripple_entry *e, u32 count)
	__must_hold(&r->stage.reuse)
{
	bool lost = false;

	mutex_lock(&r->lock);
	for (; count; count--, e++, index++) {
		/* A failing SSD may take long over each error, so ask only once. */
		if (!lost && ripple_table_get(r, index, e)) {
			note_lost_page(r, 0, div_u64(index, RIPPLE_PAGE_ENTRIES));
			lost = true;
		}
		if (lost)
			*e = ripple_table_get_changed(r, index);
		if (e->value & RIPPLE_STAGE_ZERO)
			*e = RIPPLE_EMPTY;
	}
	mutex_unlock(&r->lock);
}

/* A clean block is only a copy, and leaves no hole. */
static void sync_stage(struct ripple *r, u64 leaf)
{
	u64 index = leaf * RIPPLE_PAGE_ENTRIES, first = index - r->g.section[RIPPLE_T_STAGE];
	struct ripple_entry *e = r->sync->entries;
	unsigned int i;

	if (first >= r->g.stage_slots)
		return;
	down_read(&r->stage.reuse);
	get_entries(r, index, e, RIPPLE_PAGE_ENTRIES);
	sync_run(r, r->g.stage_at + first, 1, e, RIPPLE_PAGE_ENTRIES);
	up_read(&r->stage.reuse);

	mutex_lock(&r->lock);
	for_each_set_bit(i, r->sync->lost, RIPPLE_PAGE_ENTRIES) {
		if (e[i].value & RIPPLE_STAGE_CLEAN)
			continue;
		ripple_damage_leaves(r, leaf, leaf + 1);
		ripple_hole_note(r, e[i].value & RIPPLE_STAGE_BLOCK, 1);
	}
	mutex_unlock(&r->lock);
}

/* A copy that is bad on every SSD is no loss, and is dropped. */
static void sync_shelf(struct ripple *r, u64 leaf)
{
	u64 slot = leaf * RIPPLE_PAGE_ENTRIES - r->g.section[RIPPLE_T_SHELF];
	u64 end = min_t(u64, slot + RIPPLE_PAGE_ENTRIES, r->g.shelf_slots);
	struct ripple_entry *e = r->sync->entries;
	u32 i, count;

	for (; slot < end; slot += count) {
		count = min_t(u64, end - slot, RIPPLE_PAGE_ENTRIES / r->g.p.chunk_blocks);
		down_read(&r->stage.reuse);
		get_entries(r, r->g.section[RIPPLE_T_SHELF] + slot, e, count);
		sync_run(r, ripple_shelf_at(&r->g, slot), r->g.p.chunk_blocks, e, count);
		for_each_set_bit(i, r->sync->lost, count)
			if (r->sync->action != RIPPLE_SYNC_CHECK)
				ripple_shelf_condemn(r, slot + i);
		up_read(&r->stage.reuse);
	}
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

/* Walks the leaves before @end, and returns how many blocks that took. */
u64 ripple_sync_ssds(struct ripple *r, u64 leaf, u64 end)
{
	r->sync->ssd_blocks = 0;
	for (; (leaf = next_leaf(r, leaf, end)) < end; leaf++) {
		sync_path(r, leaf);
		sync_stage(r, leaf);
		sync_shelf(r, leaf);
	}
	return r->sync->ssd_blocks;
}
