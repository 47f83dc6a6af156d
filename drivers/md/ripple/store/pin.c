// SPDX-License-Identifier: GPL-2.0
/*
 * Pins.  A pin lists a file's extents in order, and says how much of it is the
 * head.  prefetch.c keeps the head on the shelf, and readers.c follows the extents
 * to start the disks of the rest in time.  A pin enters and leaves the table whole.
 */
#include <linux/list_sort.h>

#include "store.h"

#define MAX_PIN_CHANGES	(RIPPLE_PIN_HEADER + RIPPLE_MAX_EXTENTS)

int ripple_pins_init(struct ripple *r)
{
	r->pins.taken = kvcalloc(BITS_TO_LONGS(r->g.pin_entries), sizeof(long), GFP_KERNEL);
	return r->pins.taken ? 0 : -ENOMEM;
}

void ripple_pins_exit(struct ripple *r)
{
	struct ripple_pin *pin, *next;

	list_for_each_entry_safe(pin, next, &r->pins.all, age)
		kfree(pin);
	kvfree(r->pins.taken);
}

struct ripple_pin *ripple_pin_alloc(u32 extents)
{
	struct ripple_pin *pin;

	return kzalloc(struct_size(pin, extent, extents), GFP_NOIO);
}

/* Appends an extent, for which @pin has room, unless it is not inside the array. */
bool ripple_pin_extend(struct ripple *r, struct ripple_pin *pin, u64 first, u64 blocks)
{
	struct ripple_extent *x = &pin->extent[pin->extents];

	if (!ripple_extent_valid(&r->g, first, blocks))
		return false;
	x->first = first;
	x->last = first + blocks - 1;
	x->offset = pin->blocks;
	x->pin = pin;
	pin->extents++;
	pin->blocks += blocks;
	return true;
}

static u32 entries(const struct ripple_pin *pin)
{
	return RIPPLE_PIN_HEADER + pin->extents;
}

static u64 index_of(struct ripple *r, u32 entry)
{
	return r->g.section[RIPPLE_T_PIN] + entry;
}

static void measure(struct ripple *r, struct ripple_pin *pin)
{
	const struct ripple_extent *x;
	u32 shift = ilog2(r->g.p.chunk_blocks);

	pin->head = min_t(u64, pin->head, pin->blocks);
	for (x = pin->extent; x < pin->extent + pin->extents && x->offset < pin->head; x++)
		pin->cost += (min(x->last, x->first + pin->head - x->offset - 1) >> shift) -
			     (x->first >> shift) + 1;
}

static void link_pin(struct ripple *r, struct ripple_pin *pin) __must_hold(&r->lock)
{
	struct ripple_pins *p = &r->pins;

	ripple_extents_link(r, pin);
	list_add_tail(&pin->age, &p->all);
	list_add_tail(&pin->work, &p->filling);
	bitmap_set(p->taken, pin->entry, entries(pin));
	p->serial = max(p->serial, pin->serial);
	p->count++;
	p->cost += pin->cost;
}

/* The table has room. */
static void end_pin(struct ripple *r, struct ripple_pin *pin) __must_hold(&r->lock)
{
	struct ripple_pins *p = &r->pins;
	u64 offset = 0;
	u32 n;

	ripple_extents_unlink(r, pin);
	for (n = 0; n < entries(pin); n++)
		ripple_table_set(r, index_of(r, pin->entry + n), RIPPLE_EMPTY);
	while (offset < pin->head)
		ripple_shelf_review(r, ripple_pin_chunk(r, pin, &offset));
	list_del(&pin->age);
	list_del(&pin->work);
	bitmap_clear(p->taken, pin->entry, entries(pin));
	p->count--;
	p->cost -= pin->cost;
	kfree(pin);
}

/* Ends the pins that have a block from @first to @last.  May drop the lock. */
int ripple_pins_end(struct ripple *r, u64 first, u64 last) __must_hold(&r->lock)
{
	struct ripple_extent *x;

	lockdep_assert_held(&r->lock);

	while ((x = ripple_extent_in(r, first, last))) {
		if (ripple_table_has_room(r, entries(x->pin)))
			end_pin(r, x->pin);
		else if (ripple_table_reserve(r, MAX_PIN_CHANGES))
			return -EIO;
	}
	return 0;
}

/* In chunks.  Unless it is set, a quarter of the shelf is left to hot copies. */
u32 ripple_pin_budget(struct ripple *r)
{
	if (ripple_setting(r, RIPPLE_SET_PIN_BUDGET) == RIPPLE_AUTO)
		return r->g.shelf_chunks - r->g.shelf_chunks / 4;
	return min(ripple_setting_chunks(r, RIPPLE_SET_PIN_BUDGET), r->g.shelf_chunks);
}

static struct ripple_pin *oldest(struct ripple *r) __must_hold(&r->lock)
{
	return list_first_entry(&r->pins.all, struct ripple_pin, age);
}

/* Ends the oldest pins until the rest are within the budget.  May drop the lock. */
int ripple_pins_trim(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	while (r->pins.cost > ripple_pin_budget(r)) {
		if (ripple_table_has_room(r, MAX_PIN_CHANGES))
			end_pin(r, oldest(r));
		else if (ripple_table_reserve(r, MAX_PIN_CHANGES))
			return -EIO;
	}
	return 0;
}

/* A pin that must go before @pin can come, or NULL. */
static struct ripple_pin *in_the_way(struct ripple *r, struct ripple_pin *pin) __must_hold(&r->lock)
{
	struct ripple_pins *p = &r->pins;
	struct ripple_extent *x;
	u32 n;

	for (n = 0; n < pin->extents; n++) {
		x = ripple_extent_in(r, pin->extent[n].first, pin->extent[n].last);
		if (x)
			return x->pin;
	}
	pin->entry = bitmap_find_next_zero_area(p->taken, r->g.pin_entries, 0, entries(pin), 0);
	if (p->count && (pin->entry >= r->g.pin_entries ||
			 p->cost + pin->cost > ripple_pin_budget(r)))
		return oldest(r);
	return NULL;
}

static void record(struct ripple *r, const struct ripple_pin *pin) __must_hold(&r->lock)
{
	u64 index = index_of(r, pin->entry);
	const struct ripple_extent *x;

	ripple_table_set(r, index++,
			 (struct ripple_entry){ RIPPLE_PIN_SERIAL | pin->serial, pin->head });
	ripple_table_set(r, index++, (struct ripple_entry){ RIPPLE_PIN_TAG | pin->tag >> 32,
							    lower_32_bits(pin->tag) });
	for (x = pin->extent; x < pin->extent + pin->extents; x++)
		ripple_table_set(r, index++, (struct ripple_entry){ RIPPLE_PIN_EXTENT | x->first,
								    x->last - x->first + 1 });
}

/* May drop the lock. */
static int insert(struct ripple *r, struct ripple_pin *pin) __must_hold(&r->lock)
{
	struct ripple_pin *other;
	u64 offset = 0;

	do {
		if (ripple_table_reserve(r, 2 * MAX_PIN_CHANGES))
			return -EIO;
		other = in_the_way(r, pin);
		if (other)
			end_pin(r, other);
	} while (other);

	pin->serial = r->pins.serial + 1;
	record(r, pin);
	link_pin(r, pin);
	/* Copies that the pin it replaces has left are taken over before they are swept. */
	while (offset < pin->head)
		ripple_shelf_review(r, ripple_pin_chunk(r, pin, &offset));
	ripple_kick(r, RIPPLE_SHELVER);
	return 0;
}

/* Takes @pin, and returns once it is durable.  Its head is copied after that. */
int ripple_pin_add(struct ripple *r, struct ripple_pin *pin)
{
	int err;

	measure(r, pin);
	mutex_lock(&r->lock);
	err = pin->cost > ripple_pin_budget(r) ? -EFBIG : ripple_enter(r);
	if (!err) {
		err = insert(r, pin);
		if (!err) {
			pin = NULL;
			err = ripple_commit_wait(r);
		}
		ripple_leave(r);
	}
	mutex_unlock(&r->lock);
	kfree(pin);
	return err;
}

/* As ripple_pins_end(), but returns once that is durable. */
int ripple_unpin(struct ripple *r, u64 first, u64 last)
{
	int err;

	mutex_lock(&r->lock);
	err = ripple_enter(r);
	if (!err) {
		err = ripple_pins_end(r, first, last) ?: ripple_commit_wait(r);
		ripple_leave(r);
	}
	mutex_unlock(&r->lock);
	return err;
}

/* Reads the entries of the pin at @entry into @e, and returns their number. */
static int read_pin(struct ripple *r, u32 entry, struct ripple_entry *e) __must_hold(&r->lock)
{
	u32 n;
	int err;

	for (n = 0; n < MAX_PIN_CHANGES && entry + n < r->g.pin_entries; n++) {
		u64 kind = n == 0 ? RIPPLE_PIN_SERIAL : n == 1 ? RIPPLE_PIN_TAG : RIPPLE_PIN_EXTENT;

		err = ripple_table_get(r, index_of(r, entry + n), &e[n]);
		if (err)
			return err;
		if ((e[n].value & RIPPLE_PIN_KIND) != kind)
			break;
	}
	return n > RIPPLE_PIN_HEADER ? n : -EUCLEAN;
}

/* Loads the pin at @index, and advances @index past it. */
static int load_pin(struct ripple *r, u64 *index, struct ripple_entry *e) __must_hold(&r->lock)
{
	u32 entry = *index - index_of(r, 0);
	int n, count = read_pin(r, entry, e);
	struct ripple_pin *pin;

	if (count < 0)
		return count;
	pin = ripple_pin_alloc(count - RIPPLE_PIN_HEADER);
	if (!pin)
		return -ENOMEM;
	pin->entry = entry;
	pin->serial = e[0].value & ~RIPPLE_PIN_KIND;
	pin->head = e[0].crc;
	pin->tag = e[1].value << 32 | e[1].crc;
	for (n = RIPPLE_PIN_HEADER; n < count; n++) {
		if (!ripple_pin_extend(r, pin, e[n].value & ~RIPPLE_PIN_KIND, e[n].crc)) {
			kfree(pin);
			return -EUCLEAN;
		}
	}
	measure(r, pin);
	link_pin(r, pin);
	*index += count;
	return pin->cost > r->g.shelf_slots ? -EUCLEAN : 0;
}

static int by_serial(void *unused, const struct list_head *a, const struct list_head *b)
{
	return list_entry(a, struct ripple_pin, age)->serial >
	       list_entry(b, struct ripple_pin, age)->serial;
}

int ripple_pins_load(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_entry *e = kcalloc(MAX_PIN_CHANGES, sizeof(*e), GFP_NOIO);
	u64 index = index_of(r, 0);
	int err = e ? 0 : -ENOMEM;

	lockdep_assert_held(&r->lock);

	while (!err)
		err = ripple_table_next(r, &index, index_of(r, r->g.pin_entries), e) ?:
		      load_pin(r, &index, e);
	kfree(e);
	list_sort(NULL, &r->pins.all, by_serial);
	return err == -ENOENT ? 0 : err;
}
