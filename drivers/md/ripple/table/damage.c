// SPDX-License-Identifier: GPL-2.0
/* The record of what could not be read.  rescue.c acts on it. */
#include "table.h"

#define MAX_ROW_BITS	SZ_8M
/* Lines are of one length, so that a list of many pages can be read from any offset. */
#define LINE_BYTES	32

static u64 row_bit(struct ripple *r, u32 bank, u32 row)
{
	return ((u64)bank * r->g.rows + row) >> r->damage.shift;
}

static u64 row_bits(struct ripple *r)
{
	return row_bit(r, r->g.banks, 0) + 1;
}

/* Before each walk, since an array may never need it. */
int ripple_damage_init(struct ripple *r)
{
	struct ripple_damage *d = &r->damage;
	struct ripple_holes *lists = d->accepted;
	unsigned long *rows;

	if (d->rows)
		return 0;
	while (row_bits(r) > MAX_ROW_BITS)
		d->shift++;
	rows = kvcalloc(BITS_TO_LONGS(row_bits(r)), sizeof(long), GFP_KERNEL);
	if (rows && !lists)
		lists = kvcalloc(3, sizeof(*lists), GFP_KERNEL);
	if (!rows || !lists) {
		kvfree(rows);
		return -ENOMEM;
	}
	mutex_lock(&r->lock);
	d->rows = rows;
	if (!d->accepted) {
		d->accepted = &lists[0];
		d->found = &lists[1];
		d->listed = &lists[2];
	}
	ripple_damage_forget(r);
	mutex_unlock(&r->lock);
	return 0;
}

/* Before growth.  No walk goes on from an earlier one, but the list of holes stays. */
void ripple_damage_drop(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (r->damage.rows)
		ripple_damage_forget(r);
	kvfree(r->damage.rows);
	r->damage.rows = NULL;
	r->damage.reached = 0;
}

void ripple_damage_exit(struct ripple *r)
{
	kvfree(r->damage.rows);
	kvfree(r->damage.accepted);
}

/* All has been dealt with.  Only the list of holes stays. */
void ripple_damage_forget(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_damage *d = &r->damage;

	lockdep_assert_held(&r->lock);

	bitmap_zero(d->rows, row_bits(r));
	d->chunks = (struct ripple_range){};
	d->leaves = (struct ripple_range){};
	d->resume = ~(sector_t)0;
	d->accepted->count = 0;
	d->only_ssds = false;
}

/* A walk starts @from there, which may go on with one that was interrupted. */
void ripple_damage_begin(struct ripple *r, sector_t from, bool scrub)
{
	struct ripple_damage *d = &r->damage;
	u32 bank;

	mutex_lock(&r->lock);
	if (!from || from > d->reached || scrub != d->scrub) {
		for (bank = 0; bank < r->g.banks; bank++)
			r->map.bank[bank].walked = false;
		d->from_start = !from;
	}
	/* What a scrub found on the disks is not to hold up an SSD. */
	if (d->scrub && !scrub)
		ripple_damage_forget(r);
	d->scrub = scrub;
	mutex_unlock(&r->lock);
}

void ripple_damage_rows(struct ripple *r, u32 bank, u32 first, u32 last) __must_hold(&r->lock)
{
	struct ripple_damage *d = &r->damage;
	u64 bit;

	lockdep_assert_held(&r->lock);

	/* Only the summaries of a free bank are walked. */
	if (!r->map.bank[bank].live && bank != r->state.at.bank)
		return;
	for (bit = row_bit(r, bank, first); bit <= row_bit(r, bank, last); bit++)
		__set_bit(bit, d->rows);
	d->chunks = (struct ripple_range){ 0, r->g.chunks + r->g.regions };
	d->resume = min_t(sector_t, d->resume, ripple_row_at(&r->g, bank, first) * PAGE_SECTORS);
}

void ripple_damage_leaves(struct ripple *r, u64 first, u64 end) __must_hold(&r->lock)
{
	struct ripple_range *leaves = &r->damage.leaves;

	lockdep_assert_held(&r->lock);

	leaves->first = ripple_range_empty(*leaves) ? first : min(leaves->first, first);
	leaves->end = max(leaves->end, end);
}

bool ripple_place_is_damaged(struct ripple *r, u64 place) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return r->damage.rows && (place & RIPPLE_PLACED) &&
	       test_bit(row_bit(r, ripple_place_bank(place), ripple_place_row(place)),
			r->damage.rows);
}

/* The first hole that reaches up to @block, or the end of the list. */
static u32 search(const struct ripple_holes *list, u64 block)
{
	u32 n;

	for (n = list->count; n && list->hole[n - 1].end >= block; n--)
		;
	return n;
}

static void insert(struct ripple_holes *list, struct ripple_range new)
{
	u32 at = search(list, new.first), end = at;

	while (end < list->count && list->hole[end].first <= new.end)
		end++;
	if (end == at && list->count == RIPPLE_MAX_HOLES) {
		at -= !!at;
		end = at + 1;
	}
	if (end > at) {
		new.first = min(new.first, list->hole[at].first);
		new.end = max(new.end, list->hole[end - 1].end);
	}
	memmove(&list->hole[at + 1], &list->hole[end], (list->count - end) * sizeof(new));
	list->count += 1 - (end - at);
	list->hole[at] = new;
}

/* These blocks cannot be read.  Returns true if their loss has been accepted. */
bool ripple_hole_note(struct ripple *r, u64 first, u64 blocks) __must_hold(&r->lock)
{
	const struct ripple_holes *accepted = r->damage.accepted;
	u32 n = search(accepted, first + blocks);

	lockdep_assert_held(&r->lock);

	if (n < accepted->count && accepted->hole[n].first <= first)
		return true;
	insert(r->damage.found, (struct ripple_range){ first, first + blocks });
	return false;
}

u64 ripple_hole_sectors(struct ripple *r) __must_hold(&r->lock)
{
	const struct ripple_holes *list = r->damage.listed;
	u64 blocks = 0;
	u32 n;

	lockdep_assert_held(&r->lock);

	for (n = 0; list && n < list->count; n++)
		blocks += list->hole[n].end - list->hole[n].first;
	return blocks * PAGE_SECTORS;
}

/* Copies up to @count bytes of the list from @at on, and returns how many. */
size_t ripple_holes_list(struct ripple *r, char *buf, loff_t at, size_t count)
	__must_hold(&r->lock)
{
	const struct ripple_holes *list = r->damage.listed;
	char line[LINE_BYTES + 1];
	size_t n, done;

	lockdep_assert_held(&r->lock);

	for (done = 0; list && done < count && at < list->count * LINE_BYTES; done += n, at += n) {
		const struct ripple_range *hole = &list->hole[(u32)at / LINE_BYTES];

		snprintf(line, sizeof(line), "%15llu %15llu\n", hole->first * PAGE_SECTORS,
			 (hole->end - hole->first) * PAGE_SECTORS);
		n = min_t(size_t, LINE_BYTES - (u32)at % LINE_BYTES, count - done);
		memcpy(buf + done, line + (u32)at % LINE_BYTES, n);
	}
	return done;
}

/*
 * Gives up the holes that are listed, which the administrator has seen to be
 * @sectors.  A rebuild that they hold up tries them once more, and then ends.
 */
int ripple_holes_accept(struct ripple *r, u64 sectors) __must_hold(&r->lock)
{
	struct ripple_damage *d = &r->damage;
	u32 n;

	lockdep_assert_held(&r->lock);

	if (!sectors || sectors != ripple_hole_sectors(r))
		return -ESTALE;
	ripple_msg(warn, r, "the loss of %llu sectors has been accepted", sectors);
	for (n = 0; d->holds && n < d->listed->count; n++)
		insert(d->accepted, d->listed->hole[n]);
	d->listed->count = 0;
	d->retry = true;
	wake_up_all(&r->wait);
	return 0;
}
