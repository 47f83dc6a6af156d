// SPDX-License-Identifier: GPL-2.0
/* The map, its live counts, and the zero maps that tell salvage what it lacks. */
#include "table.h"

int ripple_map_init(struct ripple *r)
{
	r->map.bank = kvcalloc(r->g.banks, sizeof(*r->map.bank), GFP_KERNEL);
	r->map.region = kvcalloc(r->g.regions, sizeof(*r->map.region), GFP_KERNEL);
	return r->map.bank && r->map.region ? 0 : -ENOMEM;
}

void ripple_map_exit(struct ripple *r)
{
	kvfree(r->map.bank);
	kvfree(r->map.region);
}

static void load_entry(struct ripple *r, enum ripple_section section, u32 n,
		       struct ripple_entry e)
{
	struct ripple_map *map = &r->map;
	u64 value = e.value;

	if (section == RIPPLE_T_BANK) {
		map->bank[n].seq = value;
		map->bank[n].in_doubt = e.crc && (n != r->state.at.bank || value == r->state.at.seq);
	} else if (section == RIPPLE_T_LIVE) {
		map->bank[n / RIPPLE_MAX_DISKS].band_live[n % RIPPLE_MAX_DISKS] = value;
		map->bank[n / RIPPLE_MAX_DISKS].live += value;
		map->live += value;
	} else {
		map->region[n].epoch = value;
		map->dirty_regions++;
	}
}

static int load_section(struct ripple *r, enum ripple_section section) __must_hold(&r->lock)
{
	u64 index, start = r->g.section[section];
	struct ripple_entry e;
	int err;

	for (index = start; !(err = ripple_table_next(r, &index, r->g.section[section + 1], &e));
	     index++)
		load_entry(r, section, index - start, e);
	return err == -ENOENT ? 0 : err;
}

/* Where the unlogged zeroing fell is not known, so assume the worst. */
void ripple_map_assume_zeroed(struct ripple *r) __must_hold(&r->lock)
{
	u32 bank;

	lockdep_assert_held(&r->lock);

	for (bank = 0; r->map.dirty_regions && bank < r->g.banks; bank++)
		r->map.bank[bank].zeroed = (u64)r->g.bands * r->g.data_rows;
}

int ripple_map_load(struct ripple *r, int staged_at) __must_hold(&r->lock)
{
	int err = load_section(r, RIPPLE_T_BANK) ?: load_section(r, RIPPLE_T_LIVE) ?:
		  load_section(r, RIPPLE_T_REGION);

	lockdep_assert_held(&r->lock);

	ripple_map_assume_zeroed(r);
	/* A bank's entry is written when it is sealed. */
	r->map.bank[r->state.at.bank].seq = r->state.at.seq;
	r->map.zeroed_at = staged_at;
	/* The source may have emptied just before the last record. */
	r->map.bank_emptied = true;
	ripple_map_count_owed(r);
	if (!err && r->state.source_empty && r->map.bank[r->state.source].live)
		err = -EUCLEAN;
	return err;
}

/* May drop the lock. */
int ripple_map_get(struct ripple *r, u64 chunk, struct ripple_entry *e) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return ripple_table_get(r, r->g.section[RIPPLE_T_MAP] + chunk, e);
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
	u64 start = r->g.section[RIPPLE_T_MAP], index = start + *chunk;
	int err = ripple_table_next(r, &index, start + end, e);

	lockdep_assert_held(&r->lock);

	*chunk = index - start;
	return err;
}

static void count_live(struct ripple *r, u64 place, int delta) __must_hold(&r->lock)
{
	u32 nr = ripple_place_bank(place), band = ripple_place_band(place);
	struct ripple_bank *bank = &r->map.bank[nr];

	if (!(place & RIPPLE_PLACED))
		return;
	if (bank->band_live[band] + delta > r->g.data_rows) {
		ripple_fail(r, "the live counts disagree with the map");
		return;
	}
	bank->band_live[band] += delta;
	bank->live += delta;
	r->map.live += delta;
	ripple_table_set(r, ripple_live_index(&r->g, nr, band),
			 RIPPLE_VALUE(bank->band_live[band]));
	if (!bank->live) {
		r->map.bank_emptied = true;
		ripple_kick(r, RIPPLE_LOGGER);
	}
}

u32 ripple_free_banks(struct ripple *r) __must_hold(&r->lock)
{
	u32 bank, n = 0;

	lockdep_assert_held(&r->lock);

	for (bank = 0; bank < r->g.banks; bank++)
		n += bank != r->state.at.bank && !r->map.bank[bank].live;
	return n;
}

/* Changes one entry. */
void ripple_bank_record(struct ripple *r, u32 bank) __must_hold(&r->lock)
{
	const struct ripple_bank *b = &r->map.bank[bank];

	lockdep_assert_held(&r->lock);

	ripple_table_set(r, r->g.section[RIPPLE_T_BANK] + bank,
			 (struct ripple_entry){ b->seq, b->in_doubt });
}

/* Every walk is to go over @bank and mend its parity.  Changes one entry. */
void ripple_map_doubt(struct ripple *r, u32 bank) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->map.bank[bank].in_doubt = true;
	r->map.bank[bank].walked = false;
	ripple_bank_record(r, bank);
}

/* A walk has ended, and has left nothing undone.  May drop the lock. */
void ripple_map_end_doubts(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_bank *b;

	lockdep_assert_held(&r->lock);

	for (b = r->map.bank; b < r->map.bank + r->g.banks; b++) {
		if (!b->in_doubt || ripple_table_reserve(r, 1) || !b->walked || !ripple_writable(r))
			continue;
		b->in_doubt = false;
		ripple_bank_record(r, b - r->map.bank);
	}
}

u32 ripple_doubted_banks(struct ripple *r) __must_hold(&r->lock)
{
	u32 bank, n = 0;

	lockdep_assert_held(&r->lock);

	for (bank = 0; bank < r->g.banks; bank++)
		n += r->map.bank[bank].in_doubt && r->map.bank[bank].live;
	return n;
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
	ripple_table_set(r, r->g.section[RIPPLE_T_REGION] + region, RIPPLE_VALUE(epoch));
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
	ripple_table_set(r, r->g.section[RIPPLE_T_MAP] + chunk, new);
	count_live(r, new.value, 1);
	count_live(r, old.value, -1);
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
