/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The table as it stands now: the last checkpoint's tree, read through a
 * bounded cache, under the changes made since.  Those are held in one overlay
 * for each half of the journal, so a change never waits for a page, and replay
 * writes nothing.
 */
#ifndef _RIPPLE_TABLE_H
#define _RIPPLE_TABLE_H

struct ripple_change {
	u64 index;
	u64 value;
	u32 crc;
	u32 next;		/* in the hash chain, plus 1 */
};

/* Changes in journal order, hashed by index, the newest first. */
struct ripple_overlay {
	struct ripple_change *change;
	u32 *bucket;
	unsigned long *spans;	/* which parts of the table it touches */
	u32 count;
	u32 recorded;		/* these are in records, and must not be altered */
};

struct ripple_page {
	struct hlist_node hash;
	struct list_head lru;
	u64 block;
	struct ripple_entry pointer;
	struct ripple_disk_page *data;
};

struct ripple_table {
	struct ripple_overlay overlay[2];
	u32 half;		/* the overlay that takes changes */
	bool frozen;		/* the other one awaits its checkpoint */
	u32 capacity;
	u32 hash_bits;
	u32 nr_spans;

	struct ripple_entry root;
	struct rw_semaphore reuse;
	struct ripple_page *pages;
	struct hlist_head *page_hash;
	struct list_head lru;
	u32 nr_pages;
	struct ripple_page *last_leaf;
	u64 last_leaf_nr;
};

/* tree.c */
int ripple_tree_init(struct ripple *r);
void ripple_tree_exit(struct ripple *r);
void ripple_tree_set_root(struct ripple *r, struct ripple_entry root);
struct ripple_page *ripple_tree_cached(struct ripple *r, u32 level, u64 page,
				       struct ripple_entry pointer);
int ripple_tree_pointer(struct ripple *r, u32 level, u64 page, struct ripple_entry *pointer);
int ripple_tree_descend(struct ripple *r, u32 level, u64 page, struct ripple_entry *pointer,
			u64 *empty_until);
int ripple_tree_leaf(struct ripple *r, u64 leaf, struct ripple_disk_page **data, u64 *empty_until);

/* table.c */
int ripple_table_init(struct ripple *r);
void ripple_table_exit(struct ripple *r);
struct ripple_change *ripple_overlay_find(struct ripple_table *t, struct ripple_overlay *o,
					  u64 index);
void ripple_table_freeze(struct ripple *r);
void ripple_table_thaw(struct ripple *r, struct ripple_entry root);
int ripple_table_get(struct ripple *r, u64 index, struct ripple_entry *e);
int ripple_table_next(struct ripple *r, u64 *index, u64 end, struct ripple_entry *e);
u64 ripple_table_next_leaf(struct ripple *r, u64 leaf, u64 end);
bool ripple_table_has_room(struct ripple *r, u32 changes);
int ripple_table_reserve(struct ripple *r, u32 changes);
void ripple_table_set(struct ripple *r, u64 index, struct ripple_entry e);

#define RIPPLE_EMPTY		((struct ripple_entry){})
#define RIPPLE_VALUE(v)		((struct ripple_entry){ .value = (v) })

#endif
