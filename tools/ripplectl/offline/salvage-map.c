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
	u32 band = ripple_place_band(e.value);
	struct row *r = &s->row;
	const struct ripple_disk_zero_map *map = (void *)r->chunk[band];

	row_start(r, ripple_place_bank(e.value), ripple_place_row(e.value), s->array.g.bands);
	row_read(r, BAND(band));
	if (r->unread & BAND(band) || ripple_crc(map, ripple_chunk_bytes(&s->array.g)) != e.crc) {
		row_read(r, ~BAND(band));
		if (!row_recover(r, 0, band, solved_has_crc, &e.crc))
			return NULL;
		map = (void *)r->solved;
	}
	return le64_to_cpu(map->region) == region ? map : NULL;
}

static void note_zero_map(struct salvage *s, u64 place, struct ripple_entry e)
{
	u64 region = e.value - 1 - s->array.g.chunks;

	if (e.value != RIPPLE_NO_CHUNK && e.value > s->array.g.chunks &&
	    is_later(s, place, s->zero_map[region]))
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
	u64 index = s->array.g.section[RIPPLE_T_MAP] + e.value - 1;

	note_open_segment(s, place, e);
	if (e.value <= s->array.g.chunks && is_later(s, place, store_get(s->store, index)))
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
	store_set(s->store, s->array.g.section[RIPPLE_T_MAP] + chunk, e);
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
		struct ripple_entry e = store_get(s->store, g->section[RIPPLE_T_MAP] + chunk);

		if (map)
			e = apply_zero_map(s, map, chunk % RIPPLE_REGION_CHUNKS, e);
		put_chunk(s, chunk, e, live);
		s->mapped_chunks += !!(e.value & RIPPLE_PLACED);
		s->lost_chunks += e.value == RIPPLE_LOST;
	}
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
		if (!store_leaf_is_empty(s->store, g->section[RIPPLE_T_MAP] + first + n) ||
		    (map && marks_leaf(map, n)))
			settle_leaf(s, map, first + n, live);
	put_chunk(s, g->chunks + region, s->zero_map[region], live);

	/* One that is lost, or speaks of dropped rows, would mislead another salvage. */
	if (!s->zero_map_lost[region] &&
	    (!map || le64_to_cpu(map->position) <= ripple_position(g, &s->state.at)))
		return false;
	store_set(s->store, g->section[RIPPLE_T_REGION] + region,
		  (struct ripple_entry){ .value = ripple_zero_epoch(&s->state) });
	s->state.staged_since = time(NULL);
	return true;
}

static void put_banks(struct salvage *s, const u32 *live)
{
	const struct ripple_geometry *g = &s->array.g;
	u32 bank, band;

	for (bank = 0; bank < g->banks; bank++) {
		store_set(s->store, g->section[RIPPLE_T_BANK] + bank,
			  (struct ripple_entry){ .value = s->bank[bank].seq });
		for (band = 0; band < g->bands; band++)
			store_set(s->store, ripple_live_index(g, bank, band),
				  (struct ripple_entry){ live[bank * RIPPLE_MAX_DISKS + band] });
	}
}

/* Chunks that come back can fill the bank that the driver was emptying. */
static bool can_clean(const struct salvage *s, const u32 *live, u32 dirty_regions)
{
	const struct ripple_geometry *g = &s->array.g;
	const struct ripple_frontier *at = &s->state.at;
	u64 room = (u64)at->width * ripple_data_rows_from(g, at->row) +
		   (u64)(g->bands - at->first - at->width) * g->data_rows;
	u32 bank, band;

	for (bank = 0; bank < g->banks; bank++) {
		u64 work = dirty_regions;

		for (band = 0; band < g->bands; band++)
			work += live[bank * RIPPLE_MAX_DISKS + band];
		if (bank != at->bank && work <= room)
			return true;
	}
	return false;
}

void rebuild_map(struct salvage *s)
{
	const struct ripple_geometry *g = &s->array.g;
	u32 *live = must(calloc(g->banks, RIPPLE_MAX_DISKS * sizeof(*live)));
	struct progress progress;
	u32 region, dirty_regions = 0;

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
	put_banks(s, live);
	s->no_room = !can_clean(s, live, dirty_regions);
	free(live);
}
