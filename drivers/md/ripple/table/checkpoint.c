// SPDX-License-Identifier: GPL-2.0
/*
 * Checkpoints fold a frozen overlay into the tree while the array runs on.
 * Changed pages go to their other homes, leaves first; then a flush; then the
 * new root, to one copy after the other.  Until the second is written the old
 * tree and the old half of the journal stay whole, and afterwards neither copy
 * leads to them.
 */
#include <linux/sort.h>
#include <linux/vmalloc.h>

#include "table.h"

/* Pages read and written together. */
#define RUN_PAGES	32

int ripple_checkpoint_init(struct ripple *r)
{
	struct ripple_checkpointer *cp = &r->checkpoint;

	cp->changes = kvmalloc_array(r->table.capacity + 1, sizeof(*cp->changes), GFP_KERNEL);
	cp->pages = vmalloc(RUN_PAGES * RIPPLE_BLOCK);
	cp->outcomes = kcalloc(RUN_PAGES, sizeof(*cp->outcomes), GFP_KERNEL);
	cp->block = kmalloc(RIPPLE_BLOCK, GFP_KERNEL);
	return cp->changes && cp->pages && cp->outcomes && cp->block ? 0 : -ENOMEM;
}

void ripple_checkpoint_exit(struct ripple *r)
{
	kvfree(r->checkpoint.changes);
	vfree(r->checkpoint.pages);
	kfree(r->checkpoint.outcomes);
	kfree(r->checkpoint.block);
}

/* Copies are numbered across the SSDs. */
static struct ripple_outcome read_copy(struct ripple *r, u32 n, struct ripple_checkpoint *c,
				       bool *good)
{
	void *block = r->checkpoint.block;
	struct ripple_outcome outcome = ripple_read_now(r, NULL, n / 2,
							RIPPLE_CHECKPOINT_AT(n % 2), block, 1);

	*good = !outcome.error && !ripple_checkpoint_decode(&r->g, block, r->label.key, c);
	return outcome;
}

int ripple_checkpoint_load(struct ripple *r)
{
	struct ripple_checkpoint *last = &r->checkpoint.last, c;
	bool good;
	u32 n;

	for (n = 0; n < 2 * r->g.p.ssds; n++) {
		read_copy(r, n, &c, &good);
		if (good && c.number > last->number)
			*last = c;
	}
	if (last->number)
		return 0;
	ripple_msg(err, r, "no SSD has a good checkpoint; ripplectl salvage can rebuild the map from the disks");
	return -EIO;
}

/* What would be lost with copy @n: nothing, perhaps something, or a checkpoint. */
static u64 worth(struct ripple *r, u32 n)
{
	struct ripple_checkpoint c;
	bool good;

	if (read_copy(r, n, &c, &good).error && read_copy(r, n, &c, &good).error)
		return 1;
	return good ? 1 + c.number : 0;
}

/* Writes the last checkpoint to every copy, and to each SSD's better one last. */
void ripple_checkpoint_restate(struct ripple *r) __must_hold(&r->checkpoint.lock)
{
	struct ripple_checkpointer *cp = &r->checkpoint;
	u32 ssd, turn, first[RIPPLE_MAX_SSDS];
	struct ripple_io io;

	lockdep_assert_held(&r->checkpoint.lock);

	for (ssd = 0; ssd < r->g.p.ssds; ssd++)
		first[ssd] = worth(r, 2 * ssd) > worth(r, 2 * ssd + 1);
	ripple_checkpoint_encode(cp->block, r->label.key, &cp->last);
	for (turn = 0; turn < 2 && !ripple_failed(r); turn++) {
		ripple_io_begin(&io, r, NULL, NULL);
		for (ssd = 0; ssd < r->g.p.ssds; ssd++)
			ripple_io_write(&io, ssd, RIPPLE_CHECKPOINT_AT(first[ssd] ^ turn), cp->block,
					1, REQ_PREFLUSH | REQ_FUA);
		ripple_io_wait(&io);
	}
}

/* Returns the number of bad copies. */
u32 ripple_checkpoint_scrub(struct ripple *r, bool repair)
{
	struct ripple_outcome outcome;
	struct ripple_checkpoint c;
	u32 n, bad = 0;
	bool good;

	mutex_lock(&r->checkpoint.lock);
	for (n = 0; n < 2 * r->g.p.ssds; n++) {
		outcome = read_copy(r, n, &c, &good);
		if (outcome.from && (!good || c.number != r->checkpoint.last.number)) {
			ripple_member_blame(&outcome);
			bad++;
		}
	}
	if (bad && repair)
		ripple_checkpoint_restate(r);
	mutex_unlock(&r->checkpoint.lock);
	return bad;
}

static int by_index(const void *a, const void *b)
{
	const struct ripple_change *x = a, *y = b;

	return x->index < y->index ? -1 : x->index > y->index;
}

/* Lists the last change to each entry, in order, and returns their number. */
static u32 collect(struct ripple *r, struct ripple_overlay *o)
{
	struct ripple_change *list = r->checkpoint.changes;
	u32 i, n = 0;

	for (i = 0; i < o->count; i++)
		if (ripple_overlay_find(&r->table, o, o->change[i].index) == &o->change[i])
			list[n++] = o->change[i];
	sort(list, n, sizeof(*list), by_index, NULL);
	return n;
}

static struct ripple_entry entry_of(const struct ripple_change *c)
{
	return (struct ripple_entry){ c->value, c->crc };
}

static u64 page_of(const struct ripple_change *c)
{
	return div_u64(c->index, RIPPLE_PAGE_ENTRIES);
}

/* Up to RUN_PAGES pages of one level that are being rewritten. */
struct run {
	u32 level, count;
	u64 page[RUN_PAGES];
	struct ripple_entry old[RUN_PAGES];
};

static u64 old_home(struct ripple *r, const struct run *run, u32 i)
{
	return ripple_page_at(&r->g, run->level, run->page[i], run->old[i].value & 1);
}

/* Gets a page from the cache if it can, or else starts to read it. */
static int start_page(struct ripple *r, struct run *run, u32 i, struct ripple_io *io)
{
	struct ripple_checkpointer *cp = &r->checkpoint;
	struct ripple_page *cached = NULL;
	int err;

	mutex_lock(&r->lock);
	err = ripple_tree_pointer(r, run->level, run->page[i], &run->old[i]);
	if (!err && run->old[i].value)
		cached = ripple_tree_cached(r, run->level, run->page[i], run->old[i]);
	if (cached)
		cp->pages[i] = *cached->data;
	mutex_unlock(&r->lock);

	cp->outcomes[i].error = 0;
	if (!run->old[i].value)
		memset(&cp->pages[i], 0, RIPPLE_BLOCK);
	else if (!err && !cached)
		ripple_io_read(io, ripple_mirror_pick(r, i), old_home(r, run, i), &cp->pages[i], 1,
			       &cp->outcomes[i]);
	return err;
}

static int read_run(struct ripple *r, struct run *run)
{
	struct ripple_checkpointer *cp = &r->checkpoint;
	struct ripple_io io;
	int err = 0;
	u32 i;

	ripple_io_begin(&io, r, NULL, NULL);
	for (i = 0; i < run->count && !err; i++)
		err = start_page(r, run, i, &io);
	ripple_io_wait(&io);
	for (i = 0; i < run->count && !err; i++)
		if (run->old[i].value &&
		    (cp->outcomes[i].error ||
		     ripple_crc(&cp->pages[i], RIPPLE_BLOCK) != run->old[i].crc))
			err = ripple_mirror_read(r, i, old_home(r, run, i), &cp->pages[i], 1,
						 run->old[i].crc);
	return err;
}

/* Starts to write a page, and returns the change that this makes in its parent. */
static struct ripple_change write_page(struct ripple *r, const struct run *run, u32 i,
				       struct ripple_io *io)
{
	struct ripple_disk_page *data = &r->checkpoint.pages[i];
	struct ripple_change up = { .index = run->page[i] };
	u32 home = run->old[i].value && !(run->old[i].value & 1);

	if (!memchr_inv(data, 0, RIPPLE_BLOCK))
		return up;
	up.value = r->checkpoint.next.number << 1 | home;
	up.crc = ripple_crc(data, RIPPLE_BLOCK);
	ripple_mirror_write(io, ripple_page_at(&r->g, run->level, run->page[i], home), data, 1, 0);
	return up;
}

/* Applies @count changes to one level, and leaves those for the next in their place. */
static int fold_level(struct ripple *r, u32 level, u32 *count)
{
	struct ripple_change *list = r->checkpoint.changes;
	struct run run = { .level = level };
	u32 i, in = 0, out = 0, end;
	struct blk_plug plug;
	struct ripple_io io;
	int err;

	while (in < *count) {
		for (run.count = 0, end = in; end < *count && run.count < RUN_PAGES; end++)
			if (!run.count || page_of(&list[end]) != run.page[run.count - 1])
				run.page[run.count++] = page_of(&list[end]);
		err = read_run(r, &run);
		if (err)
			return err;

		ripple_io_begin(&io, r, NULL, NULL);
		blk_start_plug(&plug);
		for (i = 0; i < run.count; i++) {
			struct ripple_disk_entry *entry = r->checkpoint.pages[i].entry;

			for (; in < *count && page_of(&list[in]) == run.page[i]; in++)
				ripple_entry_put(&entry[list[in].index % RIPPLE_PAGE_ENTRIES],
						 entry_of(&list[in]));
			list[out++] = write_page(r, &run, i, &io);
		}
		blk_finish_plug(&plug);
		ripple_io_wait(&io);
	}
	*count = out;
	return 0;
}

/* The first level above the old root must point to it, changed or not. */
static void keep_old_root(struct ripple *r, u32 *count)
{
	struct ripple_change *list = r->checkpoint.changes;
	struct ripple_entry root = r->checkpoint.last.root;

	if (*count && !list->index)
		return;
	memmove(list + 1, list, (*count)++ * sizeof(*list));
	*list = (struct ripple_change){ .value = root.value, .crc = root.crc };
}

/* Folds in the frozen overlay, whose records are durable. */
void ripple_checkpoint_take(struct ripple *r) __must_hold(&r->checkpoint.lock)
{
	struct ripple_checkpointer *cp = &r->checkpoint;
	u32 level, count = collect(r, &r->table.overlay[!cp->next.half]);

	lockdep_assert_held(&r->checkpoint.lock);

	cp->next.number = cp->last.number + 1;
	cp->next.raised = r->g.levels - r->g.first_levels;
	for (level = 0; level < r->g.levels; level++) {
		if (level == r->table.levels)
			keep_old_root(r, &count);
		if (ripple_failed(r) || fold_level(r, level, &count))
			ripple_fail(r, "a page of the table is bad on every SSD");
	}
	ripple_flush_members(r, r->g.p.ssds);
	/* An SSD that has missed a page must not come back as current. */
	ripple_labels_update(r);
	if (ripple_failed(r))
		return;

	cp->next.root = cp->last.root;
	if (count)
		cp->next.root = entry_of(cp->changes);
	cp->last = cp->next;
	ripple_checkpoint_restate(r);

	mutex_lock(&r->lock);
	ripple_table_thaw(r, &cp->last);
	ripple_count(r, RIPPLE_C_CHECKPOINTS, 1);
	wake_up_all(&r->wait);
	mutex_unlock(&r->lock);

	/* The next checkpoint overwrites pages that a reader may still be healing. */
	down_write(&r->table.reuse);
	up_write(&r->table.reuse);
}
