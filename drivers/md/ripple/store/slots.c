// SPDX-License-Identifier: GPL-2.0
/* Taking and freeing slots.  All is under the array's lock. */
#include "store.h"

int ripple_slots_init(struct ripple_slots *s, u64 section, u32 total)
{
	s->section = section;
	s->total = total;
	s->end = total;
	s->free = total;
	s->taken = kvcalloc(BITS_TO_LONGS(total), sizeof(long), GFP_KERNEL);
	return s->taken ? 0 : -ENOMEM;
}

void ripple_slots_exit(struct ripple_slots *s)
{
	kvfree(s->taken);
}

bool ripple_slot_strays(const struct ripple_slots *s, u32 slot)
{
	return slot < s->first || slot >= s->end;
}

/* From now on, only @count slots from @first may be taken. */
void ripple_slots_confine(struct ripple_slots *s, u32 first, u32 count)
{
	u32 within = bitmap_weight(s->taken, first + count) - bitmap_weight(s->taken, first);

	s->first = first;
	s->end = first + count;
	s->hand = first;
	s->free = count - within;
	s->strays = bitmap_weight(s->taken, s->total) - within;
}

void ripple_slots_claim(struct ripple_slots *s, u32 slot)
{
	__set_bit(slot, s->taken);
	if (ripple_slot_strays(s, slot))
		s->strays++;
	else
		s->free--;
}

/* The caller has checked that one is free.  Slots go round, so streams lie in order. */
u32 ripple_slots_take(struct ripple_slots *s)
{
	u32 slot = find_next_zero_bit(s->taken, s->end, s->hand);

	if (slot == s->end)
		slot = find_next_zero_bit(s->taken, s->end, s->first);
	ripple_slots_claim(s, slot);
	s->hand = slot + 1;
	return slot;
}

/* For a slot that no durable record names. */
void ripple_slots_give_back(struct ripple_slots *s, u32 slot)
{
	__clear_bit(slot, s->taken);
	if (ripple_slot_strays(s, slot))
		s->strays--;
	else
		s->free++;
}

/* For a slot that the table names.  Changes one entry. */
void ripple_slots_release(struct ripple *r, struct ripple_slots *s, u32 slot) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	ripple_table_set(r, s->section + slot, RIPPLE_EMPTY);
	s->freeing++;
}

/* Whose slot does @change free, if any? */
static struct ripple_slots *frees(struct ripple *r, const struct ripple_disk_change *change)
{
	u64 index = le64_to_cpu(change->index);

	if (change->entry.value)
		return NULL;
	if (index - r->stage.slots.section < r->stage.slots.total)
		return &r->stage.slots;
	return index - r->shelf.slots.section < r->shelf.slots.total ? &r->shelf.slots : NULL;
}

/* The first @count changes in @d are durable. */
void ripple_slots_committed(struct ripple *r, const struct ripple_disk_record *d, u32 count)
{
	struct ripple_slots *s;
	u32 i;

	for (i = 0; i < count && !frees(r, &d->change[i]); i++)
		;
	if (i == count)
		return;

	down_write(&r->stage.reuse);
	up_write(&r->stage.reuse);

	mutex_lock(&r->lock);
	for (; i < count; i++) {
		s = frees(r, &d->change[i]);
		if (s) {
			ripple_slots_give_back(s, le64_to_cpu(d->change[i].index) - s->section);
			s->freeing--;
		}
	}
	if (r->stage.full)
		ripple_kick(r, RIPPLE_STAGER);
	if (!list_empty(&r->pins.filling))
		ripple_kick(r, RIPPLE_SHELVER);
	mutex_unlock(&r->lock);
}
