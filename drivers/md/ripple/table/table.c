// SPDX-License-Identifier: GPL-2.0
/* Looking up and changing entries of the table. */
#include <linux/hash.h>

#include "table.h"

/* An overlay notes which spans it touches, so that scans can skip the others. */
#define SPAN_LEAVES	32
#define SPAN_ENTRIES	(SPAN_LEAVES * RIPPLE_PAGE_ENTRIES)

static u32 spans_of(const struct ripple_geometry *g)
{
	return div_u64(g->level_start[1], SPAN_LEAVES) + 1;
}

int ripple_table_init(struct ripple *r)
{
	struct ripple_table *t = &r->table;
	int i;

	t->capacity = ripple_half_changes(&r->g);
	t->hash_bits = order_base_2(t->capacity);
	t->nr_spans = spans_of(&r->g);
	for (i = 0; i < 2; i++) {
		struct ripple_overlay *o = &t->overlay[i];

		o->change = kvmalloc_array(t->capacity, sizeof(*o->change), GFP_KERNEL);
		o->bucket = kvcalloc(1 << t->hash_bits, sizeof(*o->bucket), GFP_KERNEL);
		o->spans = kvcalloc(BITS_TO_LONGS(t->nr_spans), sizeof(long), GFP_KERNEL);
		if (!o->change || !o->bucket || !o->spans)
			return -ENOMEM;
	}
	return ripple_tree_init(r);
}

int ripple_table_grow(struct ripple *r, const struct ripple_geometry *to) __must_hold(&r->lock)
{
	struct ripple_table *t = &r->table;
	int i;

	lockdep_assert_held(&r->lock);

	for (i = 0; i < 2; i++)
		if (!ripple_enlarge_list(t->overlay[i].spans, BITS_TO_LONGS(t->nr_spans),
					 BITS_TO_LONGS(spans_of(to))))
			return -ENOMEM;
	t->nr_spans = max(t->nr_spans, spans_of(to));
	return 0;
}

void ripple_table_exit(struct ripple *r)
{
	int i;

	for (i = 0; i < 2; i++) {
		kvfree(r->table.overlay[i].change);
		kvfree(r->table.overlay[i].bucket);
		kvfree(r->table.overlay[i].spans);
	}
	ripple_tree_exit(r);
}

struct ripple_change *ripple_overlay_find(struct ripple_table *t, struct ripple_overlay *o,
					  u64 index)
{
	u32 n;

	for (n = o->bucket[hash_64(index, t->hash_bits)]; n; n = o->change[n - 1].next)
		if (o->change[n - 1].index == index)
			return &o->change[n - 1];
	return NULL;
}

/* The current overlay is complete; changes go to the other from here on. */
void ripple_table_freeze(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->table.half ^= 1;
	r->table.frozen = true;
}

/* The tree of @c has taken in the frozen overlay. */
void ripple_table_thaw(struct ripple *r, const struct ripple_checkpoint *c) __must_hold(&r->lock)
{
	struct ripple_table *t = &r->table;
	struct ripple_overlay *o = &t->overlay[!t->half];

	lockdep_assert_held(&r->lock);

	memset(o->bucket, 0, sizeof(*o->bucket) << t->hash_bits);
	bitmap_zero(o->spans, t->nr_spans);
	o->count = 0;
	o->recorded = 0;
	t->frozen = false;
	ripple_tree_set_root(r, c);
}

static bool span_changed(struct ripple_table *t, u64 index)
{
	u32 span = div_u64(index, SPAN_ENTRIES);

	return test_bit(span, t->overlay[0].spans) || test_bit(span, t->overlay[1].spans);
}

static bool get_changed(struct ripple_table *t, u64 index, struct ripple_entry *e)
{
	struct ripple_change *c = ripple_overlay_find(t, &t->overlay[t->half], index);

	if (!c && t->frozen)
		c = ripple_overlay_find(t, &t->overlay[!t->half], index);
	if (c)
		*e = (struct ripple_entry){ c->value, c->crc };
	return c;
}

/* For an entry whose page is lost: it is known only if it has changed since. */
struct ripple_entry ripple_table_get_changed(struct ripple *r, u64 index) __must_hold(&r->lock)
{
	struct ripple_entry e = RIPPLE_EMPTY;

	get_changed(&r->table, index, &e);
	return e;
}

/* May drop the lock. */
int ripple_table_get(struct ripple *r, u64 index, struct ripple_entry *e) __must_hold(&r->lock)
{
	struct ripple_disk_page *data;
	u64 leaf, unused;
	u32 within;
	int err;

	lockdep_assert_held(&r->lock);

	leaf = div_u64_rem(index, RIPPLE_PAGE_ENTRIES, &within);
	do {
		if (get_changed(&r->table, index, e))
			return 0;
		err = ripple_tree_leaf(r, leaf, &data, &unused);
	} while (err == -EAGAIN);
	*e = data ? ripple_entry_get(&data->entry[within]) : RIPPLE_EMPTY;
	return err;
}

/* As ripple_table_next(), but gives -EAGAIN after one leaf or empty stretch. */
static int next_in_leaf(struct ripple *r, u64 *index, u64 end, struct ripple_entry *e)
	__must_hold(&r->lock)
{
	struct ripple_disk_page *data;
	u64 leaf, empty_until;
	bool changed;
	u32 within;
	int err;

	leaf = div_u64_rem(*index, RIPPLE_PAGE_ENTRIES, &within);
	err = ripple_tree_leaf(r, leaf, &data, &empty_until);
	if (err)
		return err;
	changed = span_changed(&r->table, *index);
	if (!data && !changed) {
		*index = min(empty_until, round_up(leaf + 1, SPAN_LEAVES)) * RIPPLE_PAGE_ENTRIES;
		return -EAGAIN;
	}
	for (; within < RIPPLE_PAGE_ENTRIES && *index < end; within++, ++*index) {
		if (!changed || !get_changed(&r->table, *index, e))
			*e = data ? ripple_entry_get(&data->entry[within]) : RIPPLE_EMPTY;
		if (e->value)
			return 0;
	}
	return -EAGAIN;
}

/*
 * Advances @index to the first entry that is not empty, or gives -ENOENT if
 * there is none before @end.  May drop the lock.
 */
int ripple_table_next(struct ripple *r, u64 *index, u64 end, struct ripple_entry *e)
	__must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	while (*index < end) {
		int err;

		if (!(*index % RIPPLE_PAGE_ENTRIES))
			ripple_yield(r);
		err = next_in_leaf(r, index, end, e);
		if (err != -EAGAIN)
			return err;
	}
	return -ENOENT;
}

/* The first leaf from @leaf on that may hold something, or @end.  May drop the lock. */
u64 ripple_table_next_leaf(struct ripple *r, u64 leaf, u64 end) __must_hold(&r->lock)
{
	struct ripple_entry pointer;
	u64 empty_until;
	int err;

	lockdep_assert_held(&r->lock);

	while (leaf < end) {
		err = ripple_tree_descend(r, 0, leaf, &pointer, &empty_until);
		if (err == -EAGAIN)
			continue;
		if (err || pointer.value || span_changed(&r->table, leaf * RIPPLE_PAGE_ENTRIES))
			return leaf;
		leaf = min(empty_until, round_up(leaf + 1, SPAN_LEAVES));
		if (!(leaf % (SPAN_LEAVES * SZ_1K)))
			ripple_yield(r);
	}
	return end;
}

bool ripple_table_has_room(struct ripple *r, u32 changes) __must_hold(&r->lock)
{
	struct ripple_table *t = &r->table;

	lockdep_assert_held(&r->lock);

	return t->overlay[t->half].count + changes <= t->capacity;
}

/*
 * Makes room for changes that are made before the lock is next dropped.  They
 * reach the journal in one record.  May drop the lock.
 */
int ripple_table_reserve(struct ripple *r, u32 changes) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	while (!ripple_failed(r) && !ripple_table_has_room(r, changes)) {
		r->commit.want_checkpoint = true;
		ripple_commit_soon(r);
		ripple_wait(r, !r->commit.want_checkpoint);
	}
	return ripple_failed(r) ? -EIO : 0;
}

void ripple_table_set(struct ripple *r, u64 index, struct ripple_entry e) __must_hold(&r->lock)
{
	struct ripple_table *t = &r->table;
	struct ripple_overlay *o = &t->overlay[t->half];
	struct ripple_change *c = ripple_overlay_find(t, o, index);
	u32 *bucket;

	lockdep_assert_held(&r->lock);

	if (!c || c < o->change + o->recorded) {
		if (WARN_ON_ONCE(o->count == t->capacity)) {
			ripple_fail(r, "the journal overflowed");
			return;
		}
		bucket = &o->bucket[hash_64(index, t->hash_bits)];
		c = &o->change[o->count++];
		c->index = index;
		c->next = *bucket;
		*bucket = o->count;
		__set_bit(div_u64(index, SPAN_ENTRIES), o->spans);
		if (o->count == t->capacity / 2)
			ripple_commit_soon(r);
	}
	c->value = e.value;
	c->crc = e.crc;
}
