// SPDX-License-Identifier: GPL-2.0
/*
 * The table under construction.  Its leaves live in their first homes on the
 * first new SSD, behind a small cache, so the map need not fit in memory.
 */
#include <stdlib.h>

#include "salvage.h"

#define CACHED_PAGES	1024

struct cached {
	u64 number;
	bool valid;
	bool dirty;
	struct ripple_disk_page page;
};

struct store {
	const struct salvage *s;
	const struct ripple_geometry *g;
	u8 *used[RIPPLE_MAX_LEVELS];	/* a bit for each page; the others are empty */
	struct cached cache[CACHED_PAGES];
};

static u64 pages_in(const struct ripple_geometry *g, u32 level)
{
	return g->level_start[level + 1] - g->level_start[level];
}

struct store *store_create(const struct salvage *s)
{
	struct store *store = must(calloc(1, sizeof(*store)));
	u32 level;

	store->s = s;
	store->g = &s->array.g;
	for (level = 0; level < store->g->levels; level++)
		store->used[level] = must(calloc(1, pages_in(store->g, level) / 8 + 1));
	return store;
}

static void write_back(struct store *store, struct cached *c)
{
	if (!c->dirty)
		return;
	member_write(store->s->ssd, ripple_page_at(store->g, 0, c->number, 0), 1, &c->page);
	c->dirty = false;
}

static bool is_used(const struct store *store, u32 level, u64 number)
{
	return store->used[level][number / 8] & 1 << number % 8;
}

static void mark_used(struct store *store, u64 number)
{
	u32 level;

	for (level = 0; level < store->g->levels; level++, number /= RIPPLE_PAGE_ENTRIES)
		store->used[level][number / 8] |= 1 << number % 8;
}

/* If so, then so is the entry at @index. */
bool store_leaf_is_empty(const struct store *store, u64 index)
{
	return !is_used(store, 0, index / RIPPLE_PAGE_ENTRIES);
}

static struct cached *get_leaf(struct store *store, u64 number)
{
	struct cached *c = &store->cache[number % CACHED_PAGES];

	if (c->valid && c->number == number)
		return c;
	write_back(store, c);
	c->number = number;
	c->valid = true;
	if (!is_used(store, 0, number))
		memset(&c->page, 0, sizeof(c->page));
	else if (!member_read(store->s->ssd, ripple_page_at(store->g, 0, number, 0), 1, &c->page))
		die(RC_FAILED, "cannot read back from %s: %m", store->s->ssd->path);
	return c;
}

struct ripple_entry store_get(struct store *store, u64 index)
{
	struct cached *c = get_leaf(store, index / RIPPLE_PAGE_ENTRIES);

	return ripple_entry_get(&c->page.entry[index % RIPPLE_PAGE_ENTRIES]);
}

void store_set(struct store *store, u64 index, struct ripple_entry e)
{
	struct cached *c = get_leaf(store, index / RIPPLE_PAGE_ENTRIES);
	struct ripple_disk_entry *d = &c->page.entry[index % RIPPLE_PAGE_ENTRIES];

	if (ripple_entry_same(ripple_entry_get(d), e))
		return;
	c->dirty = true;
	mark_used(store, c->number);
	ripple_entry_put(d, e);
}

/* Puts a subtree on every SSD, and returns the pointer to it. */
static struct ripple_entry finish_page(struct store *store, u32 level, u64 number)
{
	static const struct ripple_disk_page blank;
	const struct ripple_geometry *g = store->g;
	struct ripple_disk_page page = {};
	u32 i;

	if (number >= pages_in(g, level) || !is_used(store, level, number))
		return (struct ripple_entry){};
	if (!level)
		page = get_leaf(store, number)->page;
	for (i = 0; level && i < RIPPLE_PAGE_ENTRIES; i++)
		ripple_entry_put(&page.entry[i],
				 finish_page(store, level - 1, number * RIPPLE_PAGE_ENTRIES + i));
	if (!memcmp(&page, &blank, sizeof(page)))
		return (struct ripple_entry){};

	/* The first SSD has the leaves already. */
	for (i = !level; i < store->s->nr_ssds; i++)
		member_write(&store->s->ssd[i], ripple_page_at(g, level, number, 0), 1, &page);
	return (struct ripple_entry){
		.value = counter_base(&store->s->array) << 1,
		.crc = ripple_crc(&page, sizeof(page)),
	};
}

/* Frees @store, and returns the root. */
struct ripple_entry store_finish(struct store *store)
{
	struct ripple_entry root;
	u32 i;

	for (i = 0; i < CACHED_PAGES; i++)
		write_back(store, &store->cache[i]);
	root = finish_page(store, store->g->levels - 1, 0);
	for (i = 0; i < store->g->levels; i++)
		free(store->used[i]);
	free(store);
	return root;
}
