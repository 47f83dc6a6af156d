// SPDX-License-Identifier: GPL-2.0
/* The map: each logical chunk's latest copy, unless a zero map says otherwise. */
#include <stdlib.h>
#include <time.h>

#include "salvage.h"

static const struct ripple_entry empty, lost = { .value = RIPPLE_LOST };

static bool is_later(const struct salvage *s, u64 place, struct ripple_entry known)
{
	return !known.value || position_of(s, place) > position_of(s, known.value);
}

static bool solved_has_crc(const struct row *r, u32 band, void *crc)
{
	return ripple_crc(r->solved, ripple_chunk_bytes(&r->array->g)) == *(u32 *)crc;
}

/* The result lasts until the next row is read. */
static const struct ripple_disk_zero_map *read_zero_map(struct salvage *s, u32 region)
{
	struct ripple_entry e = s->zero_map[region];
	u32 bank = ripple_place_bank(e.value), band = ripple_place_band(e.value);
	struct row *r = &s->row;
	const struct ripple_disk_zero_map *map = (void *)r->chunk[band];

	row_start(r, bank, ripple_place_row(e.value), ripple_bank_bands(&s->array.g, bank));
	row_read(r, BAND(band));
	if (r->unread & BAND(band) || ripple_crc(map, ripple_chunk_bytes(&s->array.g)) != e.crc) {
		row_read(r, ~BAND(band));
		if (!row_recover_old(r, s->bank[bank].old_bands, 0, band, solved_has_crc, &e.crc))
			return NULL;
		map = (void *)r->solved;
	}
	return le64_to_cpu(map->region) == region ? map : NULL;
}

static void note_zero_map(struct salvage *s, u64 place, struct ripple_entry e)
{
	u64 region = ripple_named_chunk(&s->array.g, e.value) - s->array.g.chunks;

	if (region < s->array.g.regions && is_later(s, place, s->zero_map[region]))
		s->zero_map[region] = (struct ripple_entry){ place, e.crc };
}

/* Reads all that rebuild_map() will, so that every doubt is raised before a write. */
void survey_log(struct salvage *s)
{
	const struct ripple_geometry *g = &s->array.g;
	u32 region;

	s->zero_map = must(calloc(g->regions, sizeof(*s->zero_map)));
	s->zero_map_lost = must(calloc(g->regions, sizeof(*s->zero_map_lost)));
	s->unknown_chunks = walk_log(s, "Reading the summaries", true, note_zero_map);
	for (region = 0; region < g->regions; region++) {
		if (!s->zero_map[region].value || read_zero_map(s, region))
			continue;
		doubt(s, "the zero map in bank %u, band %u, row %u is beyond recovery",
		      ripple_place_bank(s->zero_map[region].value),
		      ripple_place_band(s->zero_map[region].value),
		      ripple_place_row(s->zero_map[region].value));
		s->zero_map[region] = empty;
		s->zero_map_lost[region] = true;
	}
}

static void note_open_segment(struct salvage *s, u64 place, struct ripple_entry e)
{
	const struct ripple_frontier *at = &s->state.at;
	u32 band = ripple_place_band(place), row = ripple_place_row(place);

	if (ripple_place_bank(place) == at->bank && band >= at->first &&
	    row >= ripple_segment_start(at->row) && at->row < s->array.g.rows)
		store_set(s->store, ripple_summary_index(&s->array.g, band, row), e);
}

static void note_copy(struct salvage *s, u64 place, struct ripple_entry e)
{
	u64 chunk = ripple_named_chunk(&s->array.g, e.value), index;

	note_open_segment(s, place, e);
	if (chunk >= s->array.g.chunks)
		return;
	index = ripple_map_index(&s->array.g, chunk);
	if (is_later(s, place, store_get(s->store, index)))
		store_set(s->store, index, (struct ripple_entry){ place, e.crc });
}

/* What a missing disk held in the open segment stays padding, of zeros. */
static void pad_open_segment(struct salvage *s)
{
	struct ripple_entry padding = { .value = RIPPLE_NO_CHUNK };
	const struct ripple_frontier *at = &s->state.at;
	u32 bytes = ripple_chunk_bytes(&s->array.g), row;

	padding.crc = ripple_crc(memset(s->row.solved, 0, bytes), bytes);
	for_each_band(band, band_range(at->first, at->width))
		for (row = ripple_segment_start(at->row); row < at->row; row++)
			store_set(s->store, ripple_summary_index(&s->array.g, band, row), padding);
}

static bool bit_is_set(const u8 *bits, u32 n)
{
	return bits[n / 8] >> n % 8 & 1;
}

/* What becomes of chunk @n of a region, whose latest copy is @e. */
static struct ripple_entry apply_zero_map(const struct salvage *s,
					  const struct ripple_disk_zero_map *map, u32 n,
					  struct ripple_entry e)
{
	if (e.value && position_of(s, e.value) >= le64_to_cpu(map->position))
		return e;
	if (bit_is_set(map->lost, n))
		return lost;
	if (!bit_is_set(map->mapped, n))
		return empty;
	return e.value ? e : lost;
}

static void put_chunk(struct salvage *s, u64 chunk, struct ripple_entry e, u32 *live)
{
	store_set(s->store, ripple_map_index(&s->array.g, chunk), e);
	if (e.value & RIPPLE_PLACED)
		live[ripple_place_bank(e.value) * RIPPLE_MAX_DISKS + ripple_place_band(e.value)]++;
}

/* Does @map mark any chunk in the leaf that begins at @n, or next to it? */
static bool marks_leaf(const struct ripple_disk_zero_map *map, u32 n)
{
	u32 i;

	for (i = n / 8; i <= (n + RIPPLE_PAGE_ENTRIES - 1) / 8; i++)
		if (map->mapped[i] | map->lost[i])
			return true;
	return false;
}

static void settle_leaf(struct salvage *s, const struct ripple_disk_zero_map *map, u64 chunk,
			u32 *live)
{
	const struct ripple_geometry *g = &s->array.g;
	u64 end = min_t(u64, chunk + RIPPLE_PAGE_ENTRIES, g->chunks);

	for (; chunk < end; chunk++) {
		struct ripple_entry e = store_get(s->store, ripple_map_index(g, chunk));

		if (map)
			e = apply_zero_map(s, map, chunk % RIPPLE_REGION_CHUNKS, e);
		put_chunk(s, chunk, e, live);
		s->mapped_chunks += !!(e.value & RIPPLE_PLACED);
		s->lost_chunks += e.value == RIPPLE_LOST;
	}
}

/* Where the first map ends, the chunks of one leaf lie in two. */
static bool leaf_is_empty(const struct salvage *s, u64 chunk)
{
	const struct ripple_geometry *g = &s->array.g;
	u64 last = min_t(u64, chunk + RIPPLE_PAGE_ENTRIES, g->chunks) - 1;

	return store_leaf_is_empty(s->store, ripple_map_index(g, chunk)) &&
	       store_leaf_is_empty(s->store, ripple_map_index(g, last));
}

/* Returns whether the region needs a new zero map. */
static bool settle_region(struct salvage *s, u32 region, u32 *live)
{
	const struct ripple_geometry *g = &s->array.g;
	u64 first = (u64)region * RIPPLE_REGION_CHUNKS;
	const struct ripple_disk_zero_map *map = NULL;
	u32 n;

	if (s->zero_map[region].value) {
		map = read_zero_map(s, region);
		if (!map)
			die(RC_FAILED, "a zero map could be read once, but not again");
	}
	for (n = 0; n < RIPPLE_REGION_CHUNKS && first + n < g->chunks; n += RIPPLE_PAGE_ENTRIES)
		if (!leaf_is_empty(s, first + n) || (map && marks_leaf(map, n)))
			settle_leaf(s, map, first + n, live);
	put_chunk(s, g->chunks + region, s->zero_map[region], live);

	/* One that is lost, or speaks of dropped rows, would mislead another salvage. */
	if (!s->zero_map_lost[region] &&
	    (!map || le64_to_cpu(map->position) <= ripple_position(g, &s->state.at)))
		return false;
	store_set(s->store, ripple_region_index(g, region),
		  (struct ripple_entry){ .value = ripple_zero_epoch(&s->state) });
	s->state.staged_since = time(NULL);
	return true;
}

static u64 live_in(const u32 *live, u32 bank)
{
	u64 sum = 0;
	u32 band;

	for (band = 0; band < RIPPLE_MAX_DISKS; band++)
		sum += live[bank * RIPPLE_MAX_DISKS + band];
	return sum;
}

static void put_bank(struct salvage *s, u32 bank, const u32 *live)
{
	const struct ripple_geometry *g = &s->array.g;
	struct ripple_entry e = { .value = s->bank[bank].born };
	u64 lined_up = data_bands(g, bank) |
		       band_range(RIPPLE_LINEUP_PARITY(g->p.parity - 1), g->p.parity);

	if (!e.value && g->p.format == 2 && bank == s->state.at.bank)
		e.value = s->state.at.seq;
	if (!e.value)
		return;
	if (s->bank[bank].in_doubt && bank != s->state.at.bank && live_in(live, bank)) {
		complain("the parity of bank %u does not match in row 0", bank);
		s->unprotected_rows++;
		e.crc = RIPPLE_BANK_IN_DOUBT;
	}
	store_set(s->store, ripple_bank_index(g, bank), e);
	for_each_band(n, lined_up) {
		u64 disk = g->p.format == 2 ? g->lineup[bank].disk[n] + 1 : 0;

		e = (struct ripple_entry){ disk << RIPPLE_LIVE_DISK_SHIFT |
					   live[bank * RIPPLE_MAX_DISKS + n] };
		store_set(s->store, ripple_live_index(g, bank, n), e);
	}
}

/*
 * Chunks that come back can fill the bank that the driver was emptying.  Free banks
 * take copies too, but zero maps must go into the shadow.
 */
static bool can_clean(const struct salvage *s, const u32 *live, u32 dirty_regions)
{
	const struct ripple_geometry *g = &s->array.g;
	const struct ripple_frontier *at = &s->state.at;
	u64 later = ripple_bank_bands(g, at->bank) - at->first - at->width;
	u64 room = (u64)at->width * ripple_data_rows_from(g, at->row) + later * g->data_rows;
	u64 ahead = 0, least = ~0ULL;
	u32 bank, bands;

	for (bank = 0; bank < g->banks && (bands = ripple_full_bands(g, bank)); bank++) {
		if (bank == at->bank)
			continue;
		if (live_in(live, bank))
			least = min_t(u64, least, live_in(live, bank));
		else if (bands == ripple_full_bands(g, 0))
			least = 0;
		else
			ahead += max_t(s64, ripple_bank_gives(g, bands), 0);
	}
	return dirty_regions <= room && (least == ~0ULL || dirty_regions + least <= room + ahead);
}

void rebuild_map(struct salvage *s)
{
	const struct ripple_geometry *g = &s->array.g;
	u32 *live = must(calloc(g->banks, RIPPLE_MAX_DISKS * sizeof(*live)));
	struct progress progress;
	u32 region, bank, dirty_regions = 0;

	if (s->state.at.row < g->rows)
		pad_open_segment(s);
	if (walk_log(s, "Building the map", false, note_copy) != s->unknown_chunks)
		die(RC_FAILED, "the summaries read differently the second time; check the disks");

	progress_begin(&progress, "Applying the zero maps");
	for (region = 0; region < g->regions; region++) {
		progress_note(&progress, text("region %u of %u", region + 1, g->regions));
		dirty_regions += settle_region(s, region, live);
	}
	progress_end(&progress);
	for (bank = 0; bank < g->banks; bank++)
		put_bank(s, bank, live);
	s->no_room = !can_clean(s, live, dirty_regions);
	free(live);
}
