// SPDX-License-Identifier: GPL-2.0
/*
 * Reading the checkpointed tree.  Cached pages are never dirty: a page is
 * known by the pointer to it, so a checkpoint leaves the old one to age out.
 */
#include <linux/hash.h>

#include "table.h"

#define PAGE_HASH_BITS	12

int ripple_tree_init(struct ripple *r)
{
	struct ripple_table *t = &r->table;
	u32 i;

	init_rwsem(&t->reuse);
	INIT_LIST_HEAD(&t->lru);
	t->nr_pages = clamp_t(u64, r->g.level_start[r->g.levels], 256,
			      ripple_budget(r, 4, 1) * r->g.p.chunk_blocks);
	t->pages = kvcalloc(t->nr_pages, sizeof(*t->pages), GFP_KERNEL);
	t->page_hash = kvcalloc(1 << PAGE_HASH_BITS, sizeof(*t->page_hash), GFP_KERNEL);
	if (!t->pages || !t->page_hash)
		return -ENOMEM;
	for (i = 0; i < t->nr_pages; i++) {
		t->pages[i].data = (void *)__get_free_page(GFP_KERNEL);
		if (!t->pages[i].data)
			return -ENOMEM;
		list_add(&t->pages[i].lru, &t->lru);
	}
	return 0;
}

void ripple_tree_exit(struct ripple *r)
{
	struct ripple_table *t = &r->table;
	u32 i;

	for (i = 0; t->pages && i < t->nr_pages; i++)
		free_page((unsigned long)t->pages[i].data);
	kvfree(t->pages);
	kvfree(t->page_hash);
}

void ripple_tree_set_root(struct ripple *r, const struct ripple_checkpoint *c) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->table.root = c->root;
	r->table.levels = r->g.first_levels + c->raised;
	r->table.last_leaf = NULL;
}

static struct hlist_head *bucket(struct ripple_table *t, u64 block)
{
	return &t->page_hash[hash_64(block, PAGE_HASH_BITS)];
}

struct ripple_page *ripple_tree_cached(struct ripple *r, u32 level, u64 page,
				       struct ripple_entry pointer) __must_hold(&r->lock)
{
	u64 block = ripple_page_at(&r->g, level, page, pointer.value & 1);
	struct ripple_page *p;

	lockdep_assert_held(&r->lock);

	hlist_for_each_entry(p, bucket(&r->table, block), hash) {
		if (p->block == block && ripple_entry_same(p->pointer, pointer)) {
			list_move(&p->lru, &r->table.lru);
			return p;
		}
	}
	return NULL;
}

static int check_leaf(struct ripple *r, u64 leaf, const struct ripple_disk_page *data)
{
	u32 i;

	for (i = 0; i < RIPPLE_PAGE_ENTRIES; i++)
		if (!ripple_entry_valid(&r->g, leaf * RIPPLE_PAGE_ENTRIES + i,
					ripple_entry_get(&data->entry[i])))
			return -EIO;
	return 0;
}

/* Drops the lock, and so returns -EAGAIN for success. */
static int load(struct ripple *r, u32 level, u64 page, struct ripple_entry pointer)
	__must_hold(&r->lock)
{
	struct ripple_table *t = &r->table;
	struct ripple_page *p = list_last_entry(&t->lru, struct ripple_page, lru);
	int err;

	list_del(&p->lru);
	hlist_del_init(&p->hash);
	if (t->last_leaf == p)
		t->last_leaf = NULL;
	p->block = ripple_page_at(&r->g, level, page, pointer.value & 1);
	p->pointer = pointer;

	down_read(&t->reuse);
	mutex_unlock(&r->lock);
	err = ripple_mirror_read(r, 0, p->block, p->data, 1, pointer.crc);
	if (!err && !level)
		err = check_leaf(r, page, p->data);
	up_read(&t->reuse);
	mutex_lock(&r->lock);

	if (err) {
		ripple_msg(err_ratelimited, r, "no SSD has a good copy of table block %llu",
			   p->block);
		list_add_tail(&p->lru, &t->lru);
		return err;
	}
	list_add(&p->lru, &t->lru);
	hlist_add_head(&p->hash, bucket(t, p->block));
	return -EAGAIN;
}

/*
 * Finds the pointer to a page.  If it is empty, so are those to all pages of
 * that level before @empty_until.  -EAGAIN means that the lock was dropped.
 */
int ripple_tree_descend(struct ripple *r, u32 level, u64 page, struct ripple_entry *pointer,
			u64 *empty_until) __must_hold(&r->lock)
{
	u32 l, within[RIPPLE_MAX_LEVELS], levels = r->table.levels;
	u64 path[RIPPLE_MAX_LEVELS];
	struct ripple_page *p;

	lockdep_assert_held(&r->lock);

	path[level] = page;
	for (l = level + 1; l < levels; l++)
		path[l] = div_u64_rem(path[l - 1], RIPPLE_PAGE_ENTRIES, &within[l]);

	/* The table has grown, and no checkpoint has raised the tree yet. */
	if (level >= levels || path[levels - 1]) {
		*pointer = RIPPLE_EMPTY;
		*empty_until = r->g.level_start[1];
		return 0;
	}
	*pointer = r->table.root;
	for (l = levels - 1; l > level && pointer->value; l--) {
		p = ripple_tree_cached(r, l, path[l], *pointer);
		if (!p)
			return load(r, l, path[l], *pointer);
		*pointer = ripple_entry_get(&p->data->entry[within[l]]);
	}
	for (*empty_until = path[l] + 1; l > level; l--)
		*empty_until *= RIPPLE_PAGE_ENTRIES;
	return 0;
}

/* May drop the lock. */
int ripple_tree_pointer(struct ripple *r, u32 level, u64 page, struct ripple_entry *pointer)
	__must_hold(&r->lock)
{
	u64 unused;
	int err;

	lockdep_assert_held(&r->lock);

	do {
		err = ripple_tree_descend(r, level, page, pointer, &unused);
	} while (err == -EAGAIN);
	return err;
}

/*
 * Gives a leaf's contents for as long as the lock is held, or NULL if the
 * leaves up to @empty_until are empty.  -EAGAIN means that the lock was dropped.
 */
int ripple_tree_leaf(struct ripple *r, u64 leaf, struct ripple_disk_page **data, u64 *empty_until)
	__must_hold(&r->lock)
{
	struct ripple_table *t = &r->table;
	struct ripple_entry pointer;
	int err;

	lockdep_assert_held(&r->lock);

	*data = NULL;
	if (!t->last_leaf || t->last_leaf_nr != leaf) {
		err = ripple_tree_descend(r, 0, leaf, &pointer, empty_until);
		if (err || !pointer.value)
			return err;
		t->last_leaf = ripple_tree_cached(r, 0, leaf, pointer);
		t->last_leaf_nr = leaf;
		if (!t->last_leaf)
			return load(r, 0, leaf, pointer);
	}
	*data = t->last_leaf->data;
	return 0;
}
