// SPDX-License-Identifier: GPL-2.0
/* The map, and the zero maps that tell salvage what it lacks. */
#include "table.h"

int ripple_map_init(struct ripple *r)
{
	r->map.region = kvcalloc(r->g.regions, sizeof(*r->map.region), GFP_KERNEL);
	return r->map.region ? ripple_banks_init(r) : -ENOMEM;
}

int ripple_map_grow(struct ripple *r, const struct ripple_geometry *to) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (!ripple_enlarge_list(r->map.region, r->g.regions, to->regions))
		return -ENOMEM;
	return ripple_banks_grow(r, to);
}

void ripple_map_exit(struct ripple *r)
{
	ripple_banks_exit(r);
	kvfree(r->map.region);
}

static int load_regions(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_entry e;
	u32 region;
	int err;

	for (region = 0; region < r->g.regions; region++) {
		err = ripple_table_get(r, ripple_region_index(&r->g, region), &e);
		if (err)
			return err;
		r->map.region[region].epoch = e.value;
		r->map.dirty_regions += !!e.value;
	}
	return 0;
}

/* Where the unlogged zeroing fell is not known, so assume the worst. */
void ripple_map_assume_zeroed(struct ripple *r) __must_hold(&r->lock)
{
	u32 bank;

	lockdep_assert_held(&r->lock);

	for (bank = 0; r->map.dirty_regions && bank < r->g.banks; bank++)
		r->map.bank[bank].zeroed = (u64)r->g.bands * r->g.data_rows;
	r->map.bank_emptied = true;
}

int ripple_map_load(struct ripple *r, int staged_at) __must_hold(&r->lock)
{
	int err = ripple_banks_load(r) ?: load_regions(r);

	lockdep_assert_held(&r->lock);

	ripple_map_assume_zeroed(r);
	r->map.zeroed_at = staged_at;
	ripple_map_count_owed(r);
	return err;
}

/* May drop the lock. */
int ripple_map_get(struct ripple *r, u64 chunk, struct ripple_entry *e) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return ripple_table_get(r, ripple_map_index(&r->g, chunk), e);
}

/* For a lookup that failed, and that the log cannot do without. */
void ripple_map_unreadable(struct ripple *r)
{
	ripple_fail(r, "a page of the map is bad on every SSD");
}

/* Gets an entry, with room in the table to change it.  May drop the lock. */
int ripple_map_get_to_change(struct ripple *r, u64 chunk, u32 changes, struct ripple_entry *e)
	__must_hold(&r->lock)
{
	int err;

	lockdep_assert_held(&r->lock);

	changes += RIPPLE_MAP_CHANGES;
	do {
		err = ripple_table_reserve(r, changes) ?: ripple_map_get(r, chunk, e);
	} while (!err && !ripple_table_has_room(r, changes));
	return err;
}

/* As ripple_table_next(). */
int ripple_map_next(struct ripple *r, u64 *chunk, u64 end, struct ripple_entry *e)
	__must_hold(&r->lock)
{
	int err = -ENOENT;

	lockdep_assert_held(&r->lock);

	while (err == -ENOENT && *chunk < end) {
		u64 run = min(ripple_map_run(&r->g, *chunk), end - *chunk);
		u64 start = ripple_map_index(&r->g, *chunk), index = start;

		err = ripple_table_next(r, &index, start + run, e);
		*chunk += min(index - start, run);
	}
	return err;
}

bool ripple_region_owed(struct ripple *r, u32 region) __must_hold(&r->lock)
{
	u64 epoch = r->map.region[region].epoch;

	lockdep_assert_held(&r->lock);

	return r->state.source_empty && epoch && epoch < ripple_zero_epoch(&r->state);
}

void ripple_map_count_owed(struct ripple *r) __must_hold(&r->lock)
{
	u32 region;

	lockdep_assert_held(&r->lock);

	r->map.owed_regions = 0;
	for (region = 0; r->map.dirty_regions && region < r->g.regions; region++)
		r->map.owed_regions += ripple_region_owed(r, region);
}

static void set_region(struct ripple *r, u32 region, u64 epoch) __must_hold(&r->lock)
{
	struct ripple_map *map = &r->map;

	if (!map->dirty_regions)
		map->zeroed_at = ripple_now();
	map->owed_regions -= ripple_region_owed(r, region);
	map->dirty_regions += !!epoch - !!map->region[region].epoch;
	map->region[region].epoch = epoch;
	map->owed_regions += ripple_region_owed(r, region);
	ripple_table_set(r, ripple_region_index(&r->g, region), RIPPLE_VALUE(epoch));
}

/* The log has a copy of @chunk that salvage must not bring back. */
static void note_zeroing(struct ripple *r, u64 chunk) __must_hold(&r->lock)
{
	u32 region = chunk < r->g.chunks ? ripple_region_of(chunk) : chunk - r->g.chunks;

	r->map.region[region].zeroed_again = true;
	if (!r->map.region[region].epoch)
		set_region(r, region, ripple_zero_epoch(&r->state));
}

static void change(struct ripple *r, u64 chunk, struct ripple_entry old, struct ripple_entry new)
	__must_hold(&r->lock)
{
	ripple_table_set(r, ripple_map_index(&r->g, chunk), new);
	ripple_bank_count(r, new.value, 1);
	ripple_bank_count(r, old.value, -1);
}

/* The same contents are now at @place, so a copy on the shelf stays. */
void ripple_map_move(struct ripple *r, u64 chunk, struct ripple_entry old, u64 place)
	__must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	change(r, chunk, old, (struct ripple_entry){ place, old.crc });
}

/* The chunk has other contents, or none. */
void ripple_map_set(struct ripple *r, u64 chunk, struct ripple_entry old, struct ripple_entry new)
	__must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	change(r, chunk, old, new);
	if (new.value & RIPPLE_PLACED)
		return;
	note_zeroing(r, chunk);
	if (old.value & RIPPLE_PLACED)
		r->map.bank[ripple_place_bank(old.value)].zeroed++;
}

/*
 * Fills in a zero map that the caller has cleared.  The map may change during
 * the scan: whatever is logged meanwhile lies after the position taken first,
 * and whatever is zeroed leaves the region dirty.  May drop the lock.
 */
int ripple_zero_map_fill(struct ripple *r, u32 region, struct ripple_disk_zero_map *z, u64 *epoch)
	__must_hold(&r->lock)
{
	u64 chunk, start = (u64)region * RIPPLE_REGION_CHUNKS;
	u64 end = min(start + RIPPLE_REGION_CHUNKS, r->g.chunks);
	struct ripple_entry e;
	int err;

	lockdep_assert_held(&r->lock);

	z->position = cpu_to_le64(ripple_position(&r->g, &r->state.at));
	z->region = cpu_to_le64(region);
	*epoch = ripple_zero_epoch(&r->state);
	r->map.region[region].zeroed_again = false;
	for (chunk = start; !(err = ripple_map_next(r, &chunk, end, &e)); chunk++) {
		u8 *bits = e.value == RIPPLE_LOST ? z->lost : z->mapped;

		bits[(chunk - start) / 8] |= BIT((chunk - start) % 8);
	}
	return err == -ENOENT ? 0 : err;
}

/* The zero map that was begun in @epoch is in the log.  Changes one entry. */
void ripple_zero_map_logged(struct ripple *r, u32 region, u64 epoch) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	set_region(r, region, r->map.region[region].zeroed_again ? epoch : 0);
}
