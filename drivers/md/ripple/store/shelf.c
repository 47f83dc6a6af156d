// SPDX-License-Identifier: GPL-2.0
/*
 * The copies on the shelf.  A copy is written, then entered in the table if the
 * map still gives its version; it leaves in the record that changes the map.
 * Hot copies have the room that pins leave, and the coolest go first.
 */
#include <linux/hash.h>

#include "store.h"

/* A new copy lasts two half-lives without a read. */
#define FIRST_HEAT	3

int ripple_shelf_init(struct ripple *r)
{
	struct ripple_shelf *s = &r->shelf;

	s->hash_bits = order_base_2(r->g.shelf_slots / 2 + 2);
	s->copy = kvcalloc(r->g.shelf_slots, sizeof(*s->copy), GFP_KERNEL);
	s->bucket = kvcalloc(1 << s->hash_bits, sizeof(*s->bucket), GFP_KERNEL);
	if (!s->copy || !s->bucket)
		return -ENOMEM;
	s->count[RIPPLE_COPY_NONE] = r->g.shelf_slots;
	return ripple_slots_init(&s->slots, r->g.section[RIPPLE_T_SHELF], r->g.shelf_slots);
}

void ripple_shelf_exit(struct ripple *r)
{
	kvfree(r->shelf.copy);
	kvfree(r->shelf.bucket);
	ripple_slots_exit(&r->shelf.slots);
}

/* The link to the copy of @nr, or the empty one at the end of its chain. */
static u32 *link_to(struct ripple_shelf *s, u64 nr)
{
	u32 *link = &s->bucket[hash_64(nr, s->hash_bits)];

	while (*link && s->copy[*link - 1].nr != nr)
		link = &s->copy[*link - 1].next;
	return link;
}

/* The slot with a usable copy of @nr, or RIPPLE_NO_COPY. */
u32 ripple_shelf_find(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	u32 link = *link_to(&r->shelf, nr);

	lockdep_assert_held(&r->lock);

	return link && r->shelf.copy[link - 1].state != RIPPLE_COPY_BAD ? link - 1 : RIPPLE_NO_COPY;
}

static void set_state(struct ripple_shelf *s, u32 slot, enum ripple_copy_state state)
{
	s->count[s->copy[slot].state]--;
	s->count[state]++;
	s->copy[slot].state = state;
}

static void sweep_soon(struct ripple *r) __must_hold(&r->lock)
{
	r->shelf.sweep = true;
	ripple_kick(r, RIPPLE_SHELVER);
}

/* Pins have come or gone around @nr.  Returns whether it has a copy, good or bad. */
bool ripple_shelf_review(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_shelf *s = &r->shelf;
	u32 link = *link_to(s, nr);

	lockdep_assert_held(&r->lock);

	if (!link || s->copy[link - 1].state == RIPPLE_COPY_BAD)
		return link;
	if (ripple_head_in(r, nr, NULL)) {
		set_state(s, link - 1, RIPPLE_COPY_PINNED);
	} else if (s->copy[link - 1].state == RIPPLE_COPY_PINNED) {
		set_state(s, link - 1, RIPPLE_COPY_HOT);
		s->copy[link - 1].heat = 0;
		sweep_soon(r);
	}
	return true;
}

/* Returns false if @nr has a copy already. */
static bool enter(struct ripple *r, u32 slot, u64 nr) __must_hold(&r->lock)
{
	struct ripple_shelf *s = &r->shelf;
	u32 *link = link_to(s, nr);

	if (*link)
		return false;
	*link = slot + 1;
	s->copy[slot] = (struct ripple_copy){ .nr = nr, .heat = FIRST_HEAT };
	set_state(s, slot, ripple_head_in(r, nr, NULL) ? RIPPLE_COPY_PINNED : RIPPLE_COPY_HOT);
	return true;
}

/* The pins have been loaded. */
int ripple_shelf_load(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_slots *slots = &r->shelf.slots;
	struct ripple_entry e;
	u64 index;
	int err;

	lockdep_assert_held(&r->lock);

	for (index = slots->section;
	     !(err = ripple_table_next(r, &index, slots->section + slots->total, &e)); index++) {
		if (!enter(r, index - slots->section, e.value - 1))
			return -EUCLEAN;
		ripple_slots_claim(slots, index - slots->section);
	}
	return err == -ENOENT ? 0 : err;
}

/* Notes a read of @nr. */
void ripple_shelf_touch(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	u32 slot = ripple_shelf_find(r, nr);

	lockdep_assert_held(&r->lock);

	if (slot != RIPPLE_NO_COPY && r->shelf.copy[slot].heat < U8_MAX)
		r->shelf.copy[slot].heat++;
}

/* Drops the copy of @nr, if any, and has a pin get a new one.  Changes one entry. */
void ripple_shelf_drop(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_shelf *s = &r->shelf;
	u32 *link = link_to(s, nr), slot = *link - 1;

	lockdep_assert_held(&r->lock);

	if (*link) {
		*link = s->copy[slot].next;
		set_state(s, slot, RIPPLE_COPY_NONE);
		ripple_slots_release(r, &s->slots, slot);
	}
	ripple_heads_refill(r, nr);
}

/* Gives chunk @nr other contents, or none.  Its copy goes in the same record. */
void ripple_remap(struct ripple *r, u64 nr, struct ripple_entry old, struct ripple_entry new)
	__must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (ripple_entry_same(old, new))
		return;
	ripple_map_set(r, nr, old, new);
	ripple_shelf_drop(r, nr);
}

static u32 hot_limit(struct ripple *r) __must_hold(&r->lock)
{
	return min(ripple_setting_chunks(r, RIPPLE_SET_HOT_BUDGET),
		   r->g.shelf_chunks - min(r->pins.cost, r->g.shelf_chunks));
}

/* Eviction begins before the limit is reached, since its slots await a commit. */
static bool is_crowded(struct ripple *r, u32 spare_share) __must_hold(&r->lock)
{
	u32 limit = hot_limit(r);

	return r->shelf.count[RIPPLE_COPY_HOT] > limit - DIV_ROUND_UP(limit, spare_share);
}

static bool has_room(struct ripple *r, bool pinned) __must_hold(&r->lock)
{
	struct ripple_shelf *s = &r->shelf;

	return s->slots.free && (pinned || s->count[RIPPLE_COPY_HOT] + s->writing < hot_limit(r));
}

/* Drops the lock. */
static bool store(struct ripple *r, u64 nr, struct ripple_entry from, void *data)
	__must_hold(&r->lock)
{
	u32 slot = ripple_slots_take(&r->shelf.slots);
	struct ripple_entry now;
	struct ripple_io io;

	mutex_unlock(&r->lock);
	ripple_io_begin(&io, r, NULL, NULL);
	ripple_mirror_write(&io, ripple_shelf_at(&r->g, slot), data, r->g.p.chunk_blocks, 0);
	ripple_io_wait(&io);
	ripple_count(r, RIPPLE_C_SHELF_WRITE_BYTES, ripple_chunk_bytes(&r->g));
	mutex_lock(&r->lock);

	if (ripple_map_get_to_change(r, nr, 0, &now) || !ripple_entry_same(now, from) ||
	    !enter(r, slot, nr)) {
		ripple_slots_give_back(&r->shelf.slots, slot);
		return false;
	}
	ripple_table_set(r, r->shelf.slots.section + slot,
			 (struct ripple_entry){ nr + 1, from.crc });
	return true;
}

/* Makes a copy of @data, which is all of chunk @nr as it was read at @from. */
bool ripple_shelf_put(struct ripple *r, u64 nr, struct ripple_entry from, void *data, bool pinned)
{
	bool stored = false;

	down_read(&r->stage.joining);
	mutex_lock(&r->lock);
	if (ripple_try_enter(r)) {
		if (has_room(r, pinned) && !*link_to(&r->shelf, nr)) {
			r->shelf.writing += !pinned;
			stored = store(r, nr, from, data);
			r->shelf.writing -= !pinned;
		}
		ripple_leave(r);
	}
	if (is_crowded(r, 32))
		ripple_kick(r, RIPPLE_SHELVER);
	mutex_unlock(&r->lock);
	up_read(&r->stage.joining);
	return stored;
}

/* The SSD to read @slot from.  Neighbours have the same, so that requests merge. */
u32 ripple_shelf_ssd(struct ripple *r, u32 slot)
{
	return ripple_mirror_pick(r, slot / (RIPPLE_MIB / r->g.p.chunk_blocks));
}

/* For a read of @slot that failed its check: tries each SSD, and heals the bad one. */
int ripple_shelf_recover(struct ripple *r, u32 slot, u64 nr, u32 crc, void *data)
{
	struct ripple_entry e;
	int err;

	down_read(&r->stage.reuse);
	mutex_lock(&r->lock);
	err = ripple_table_get(r, r->shelf.slots.section + slot, &e);
	mutex_unlock(&r->lock);
	/* The slot may have changed hands since; only if it has not is this a fault. */
	if (err || !ripple_entry_same(e, (struct ripple_entry){ nr + 1, crc })) {
		err = -ESTALE;
		goto out;
	}
	err = ripple_mirror_read(r, ripple_shelf_ssd(r, slot), ripple_shelf_at(&r->g, slot), data,
				 r->g.p.chunk_blocks, crc);
	if (err)
		ripple_shelf_condemn(r, slot);
out:
	up_read(&r->stage.reuse);
	return err;
}

/* No SSD has @slot right.  The caller keeps it from reuse. */
void ripple_shelf_condemn(struct ripple *r, u32 slot) __must_hold(&r->stage.reuse)
{
	lockdep_assert_held(&r->stage.reuse);

	mutex_lock(&r->lock);
	if (r->shelf.copy[slot].state != RIPPLE_COPY_NONE) {
		set_state(&r->shelf, slot, RIPPLE_COPY_BAD);
		sweep_soon(r);
	}
	mutex_unlock(&r->lock);
}

/* A half-life has passed. */
void ripple_shelf_cool(struct ripple *r) __must_hold(&r->lock)
{
	u32 slot;

	lockdep_assert_held(&r->lock);

	for (slot = 0; slot < r->g.shelf_slots; slot++)
		r->shelf.copy[slot].heat /= 2;
	sweep_soon(r);
}

/* Drops the copy in @slot if it is cold or bad.  May drop the lock. */
static void sift(struct ripple *r, u32 slot) __must_hold(&r->lock)
{
	struct ripple_copy *c = &r->shelf.copy[slot];

	if (!(slot % 4096))
		ripple_yield(r);
	if (ripple_table_reserve(r, 1) || !ripple_writable(r))
		return;
	if (c->state == RIPPLE_COPY_BAD || (c->state == RIPPLE_COPY_HOT && !c->heat))
		ripple_shelf_drop(r, c->nr);
}

static void sweep(struct ripple *r) __must_hold(&r->lock)
{
	u32 slot;

	r->shelf.sweep = false;
	for (slot = 0; slot < r->g.shelf_slots; slot++)
		sift(r, slot);
	r->shelf.sweep |= !ripple_writable(r);
}

static void evict(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_shelf *s = &r->shelf;

	while (ripple_writable(r) && is_crowded(r, 16)) {
		s->hand = (s->hand + 1) % r->g.shelf_slots;
		s->copy[s->hand].heat /= 2;
		sift(r, s->hand);
	}
	ripple_commit_soon(r);
}

/* Drops the copies that are cold, bad or in the way.  May drop the lock. */
void ripple_shelf_tidy(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (r->shelf.sweep)
		sweep(r);
	if (is_crowded(r, 32))
		evict(r);
}
