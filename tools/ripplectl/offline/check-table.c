// SPDX-License-Identifier: GPL-2.0
/* The table: its pages on every SSD, then its entries as the journal leaves them. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "check.h"

#define CACHED_PAGES	1024	/* of each level */

struct cached_page {
	u64 number;
	u64 block;
	bool valid;
	bool lost;
	struct ripple_disk_page page;
};

/* After growth the tree may lack levels, until the next checkpoint. */
static u32 tree_levels(const struct check *c)
{
	return c->array.g.first_levels + c->checkpoint.raised;
}

static void ssds_read_ahead(const struct check *c, u64 block, u32 blocks)
{
	u32 slot;

	for (slot = 0; slot < c->array.g.p.ssds; slot++)
		member_read_ahead(c->array.slot[slot], block, blocks);
}

/* Reads a good copy.  With @report it reads them all, and names the bad ones. */
static bool read_page(struct check *c, u64 block, u32 crc, bool report,
		      struct ripple_disk_page *page)
{
	struct ripple_disk_page copy;
	bool found = false;
	u32 slot;

	for (slot = 0; slot < c->array.g.p.ssds && (report || !found); slot++) {
		const struct member *ssd = c->array.slot[slot];
		bool read = member_read(ssd, block, 1, &copy);

		if (read && ripple_crc(&copy, sizeof(copy)) == crc) {
			*page = copy;
			found = true;
		} else if (ssd && report) {
			fault(c, ssd, block, "table", "%s",
			      decode_error_text(read ? -EBADMSG : -EIO));
		}
	}
	return found;
}

static void check_subtree(struct check *c, u32 level, u64 number, struct ripple_entry pointer)
{
	const struct ripple_geometry *g = &c->array.g;
	u64 block = ripple_page_at(g, level, number, pointer.value & 1);
	struct ripple_disk_page page;
	u32 i;

	if (!pointer.value)
		return;
	if (number >= g->level_start[level + 1] - g->level_start[level] ||
	    pointer.value >> 1 > c->checkpoint.number) {
		fault(c, c->ssd, block, "table", "an impossible pointer leads here");
		return;
	}
	if (!read_page(c, block, pointer.crc, true, &page)) {
		c->table_lost = true;
		return;
	}
	for (i = 0; level && i < RIPPLE_PAGE_ENTRIES; i++) {
		u64 value = le64_to_cpu(page.entry[i].value);

		if (value)
			ssds_read_ahead(c, ripple_page_at(g, level - 1,
							  number * RIPPLE_PAGE_ENTRIES + i,
							  value & 1), 1);
	}
	for (i = 0; i < RIPPLE_PAGE_ENTRIES; i++) {
		struct ripple_entry e = ripple_entry_get(&page.entry[i]);
		u64 child = number * RIPPLE_PAGE_ENTRIES + i;

		if (level)
			check_subtree(c, level - 1, child, e);
		else if (!ripple_entry_valid(g, child, e))
			fault(c, c->ssd, block, "table", "entry %u is impossible", i);
	}
}

/* The first change to an entry from @index on. */
static u32 find_change(const struct check *c, u64 index)
{
	u32 low = 0, high = c->nr_changes;

	while (low < high) {
		u32 middle = (low + high) / 2;

		if (c->change[middle].index < index)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static void apply_journal(const struct check *c, struct cached_page *leaf)
{
	u64 first = leaf->number * RIPPLE_PAGE_ENTRIES;
	u32 i;

	for (i = find_change(c, first);
	     i < c->nr_changes && c->change[i].index < first + RIPPLE_PAGE_ENTRIES; i++)
		ripple_entry_put(&leaf->page.entry[c->change[i].index - first], c->change[i].entry);
}

static const struct cached_page *get_page(struct check *c, u32 level, u64 number)
{
	struct cached_page *p = &c->cache[level * CACHED_PAGES + number % CACHED_PAGES];
	struct ripple_entry pointer = c->checkpoint.root;

	if (p->valid && p->number == number)
		return p;
	*p = (struct cached_page){ .number = number, .valid = true };
	if (level >= tree_levels(c)) {
		if (!number)
			ripple_entry_put(p->page.entry, pointer);
		return p;
	}
	if (level + 1 < c->array.g.levels) {
		const struct cached_page *up = get_page(c, level + 1, number / RIPPLE_PAGE_ENTRIES);

		pointer = ripple_entry_get(&up->page.entry[number % RIPPLE_PAGE_ENTRIES]);
		p->lost = up->lost;
	}
	p->block = ripple_page_at(&c->array.g, level, number, pointer.value & 1);
	if (pointer.value)
		p->lost = !read_page(c, p->block, pointer.crc, false, &p->page);
	if (!level)
		apply_journal(c, p);
	return p;
}

/* Gives an empty entry, and false, where check_subtree() has found a fault. */
bool table_get(struct check *c, u64 index, struct ripple_entry *e)
{
	const struct cached_page *leaf = get_page(c, 0, index / RIPPLE_PAGE_ENTRIES);

	*e = ripple_entry_get(&leaf->page.entry[index % RIPPLE_PAGE_ENTRIES]);
	if (!leaf->lost && ripple_entry_valid(&c->array.g, index, *e))
		return true;
	*e = (struct ripple_entry){};
	return false;
}

/* How many leaves the highest empty pointer above @leaf stands for, or 0 if it is in the tree. */
static u64 empty_span(struct check *c, u64 leaf)
{
	u64 span = 1, empty = 0;
	u32 level;

	for (level = 1; level < c->array.g.levels; level++, span *= RIPPLE_PAGE_ENTRIES) {
		const struct cached_page *p = get_page(c, level, leaf / span / RIPPLE_PAGE_ENTRIES);

		if (p->page.entry[leaf / span % RIPPLE_PAGE_ENTRIES].value)
			break;
		empty = span;
	}
	return empty;
}

/* The first entry from @base + @n on whose leaf is in the tree or the journal, or @count. */
static u64 skip_empty(struct check *c, u64 base, u64 n, u64 count)
{
	u64 end = base + count, leaf, span;
	u32 change;

	if ((base + n) % RIPPLE_PAGE_ENTRIES)
		return n;
	stop_if_interrupted();
	change = find_change(c, base + n);
	if (change < c->nr_changes && c->change[change].index < end)
		end = c->change[change].index - c->change[change].index % RIPPLE_PAGE_ENTRIES;
	leaf = (base + n) / RIPPLE_PAGE_ENTRIES;
	while (leaf * RIPPLE_PAGE_ENTRIES < end && (span = empty_span(c, leaf)))
		leaf += span - leaf % span;
	return min_t(u64, leaf * RIPPLE_PAGE_ENTRIES, end) - base;
}

#define for_each_entry(n, c, base, count) \
	for (u64 n = 0; (n = skip_empty(c, base, n, count)) < (count); n++)

/* A fault in what an entry says is placed at the entry's page. */
void table_fault(struct check *c, u64 index, const char *structure, const char *fmt, ...)
{
	char problem[256];
	va_list args;

	va_start(args, fmt);
	vsnprintf(problem, sizeof(problem), fmt, args);
	va_end(args);
	fault(c, c->ssd, get_page(c, 0, index / RIPPLE_PAGE_ENTRIES)->block, structure, "%s",
	      problem);
}

static void count_chunk(struct check *c, u64 chunk)
{
	const struct ripple_frontier *at = &c->state.at;
	u64 index = ripple_map_index(&c->array.g, chunk);
	struct ripple_entry e;
	u32 bank, band;

	table_get(c, index, &e);
	c->lost_chunks += e.value == RIPPLE_LOST && chunk < c->array.g.chunks;
	if (!(e.value & RIPPLE_PLACED))
		return;
	bank = ripple_place_bank(e.value);
	band = ripple_place_band(e.value);
	c->live[bank * RIPPLE_MAX_DISKS + band]++;
	c->mapped_chunks += chunk < c->array.g.chunks;
	if (bank == at->bank && band >= ripple_covered(at, ripple_place_row(e.value)))
		table_fault(c, index, "map", "chunk %llu lies past the frontier", chunk);
	else if (band >= ripple_bank_bands(&c->array.g, bank) && !c->lineup_lost[bank])
		table_fault(c, index, "map", "chunk %llu lies in band %u, which bank %u lacks",
			    chunk, band, bank);
}

static void check_live_counts(struct check *c, u32 bank)
{
	const struct member *small = c->lineup_lost[bank] ? NULL : short_member(&c->array, bank);
	const struct ripple_geometry *g = &c->array.g;
	struct ripple_entry e;
	u32 band;

	for (band = 0; band < g->bands; band++) {
		u64 index = ripple_live_index(g, bank, band);
		u32 counted = c->live[bank * RIPPLE_MAX_DISKS + band];

		if (table_get(c, index, &e) && (u32)e.value != counted)
			table_fault(c, index, "live count",
				    "bank %u, band %u: %u, but the map has %u chunks there",
				    bank, band, (u32)e.value, counted);
		if (counted && bank == c->state.source && c->state.source_empty)
			table_fault(c, index, "live count",
				    "bank %u is recorded as emptied, but band %u has live chunks",
				    bank, band);
		if (counted && small)
			table_fault(c, index, "lineup",
				    "bank %u, band %u has live chunks, but %s ends before it",
				    bank, band, small->path);
	}
}

static void check_map(struct check *c)
{
	const struct ripple_geometry *g = &c->array.g;
	struct progress progress;
	u64 first, base, run;
	u32 bank;

	progress_begin(&progress, "Checking the map");
	for (first = 0; first < g->chunks + g->regions; first += run) {
		base = ripple_map_index(g, first);
		run = ripple_map_run(g, first);
		for_each_entry(n, c, base, run) {
			if (!((base + n) % RIPPLE_PAGE_ENTRIES)) {
				c->nr_map_pages++;
				progress_show(&progress, (first + n) * ripple_chunk_bytes(g),
					      g->chunks * ripple_chunk_bytes(g));
			}
			count_chunk(c, first + n);
		}
	}
	progress_end(&progress);
	for (bank = 0; bank < g->banks && !c->table_lost; bank++)
		check_live_counts(c, bank);
}

/* Both SSDs must have, at @at, what @crc says.  @block is where it belongs in the array. */
static void check_mirrored(struct check *c, const char *what, u64 at, u32 blocks, u32 crc, u64 block)
{
	static u8 data[RIPPLE_MAX_CHUNK * RIPPLE_BLOCK];
	u32 i;

	ssds_read_ahead(c, at, blocks);
	for (i = 0; i < c->array.g.p.ssds; i++) {
		const struct member *ssd = c->array.slot[i];
		bool read = member_read(ssd, at, blocks, data);

		if (ssd && (!read || ripple_crc(data, blocks * RIPPLE_BLOCK) != crc))
			fault(c, ssd, at, what, "block %llu of the array: %s", block,
			      decode_error_text(read ? -EBADMSG : -EIO));
	}
}

/* For the slots that one leaf describes. */
static void stage_read_ahead(struct check *c, u64 first)
{
	const struct ripple_geometry *g = &c->array.g;
	struct ripple_entry e;
	u64 slot;

	for (slot = first; slot < min_t(u64, first + RIPPLE_PAGE_ENTRIES, g->stage_slots); slot++) {
		table_get(c, g->section[RIPPLE_T_STAGE] + slot, &e);
		if (e.value && !(e.value & RIPPLE_STAGE_ZERO))
			ssds_read_ahead(c, g->stage_at + slot, 1);
	}
}

static void check_stage(struct check *c)
{
	const struct ripple_geometry *g = &c->array.g;
	struct progress progress;
	struct ripple_entry e;

	progress_begin(&progress, "Checking the stage");
	for_each_entry(slot, c, g->section[RIPPLE_T_STAGE], g->stage_slots) {
		if (!(slot % RIPPLE_PAGE_ENTRIES))
			stage_read_ahead(c, slot);
		table_get(c, g->section[RIPPLE_T_STAGE] + slot, &e);
		if (!e.value)
			continue;
		progress_show(&progress, slot * RIPPLE_BLOCK,
			      (u64)g->stage_slots * RIPPLE_BLOCK);
		c->staged_blocks += !(e.value & RIPPLE_STAGE_CLEAN);
		if (!(e.value & RIPPLE_STAGE_ZERO))
			check_mirrored(c, "stage", g->stage_at + slot, 1, e.crc,
				       e.value & RIPPLE_STAGE_BLOCK);
	}
	progress_end(&progress);
}

static void check_shelf(struct check *c)
{
	const struct ripple_geometry *g = &c->array.g;
	struct ripple_entry e, mapped;
	struct progress progress;

	progress_begin(&progress, "Checking the shelf");
	for_each_entry(slot, c, g->section[RIPPLE_T_SHELF], g->shelf_slots) {
		table_get(c, g->section[RIPPLE_T_SHELF] + slot, &e);
		if (!e.value)
			continue;
		progress_show(&progress, slot * ripple_chunk_bytes(g),
			      (u64)g->shelf_slots * ripple_chunk_bytes(g));
		check_mirrored(c, "shelf", ripple_shelf_at(g, slot), g->p.chunk_blocks, e.crc,
			       (e.value - 1) * g->p.chunk_blocks);
		table_get(c, ripple_map_index(g, e.value - 1), &mapped);
		if (!c->table_lost && (!(mapped.value & RIPPLE_PLACED) || mapped.crc != e.crc))
			table_fault(c, g->section[RIPPLE_T_SHELF] + slot, "shelf",
				    "the copy of chunk %llu is not what the map gives", e.value - 1);
	}
	progress_end(&progress);
}

void check_table(struct check *c)
{
	const struct ripple_geometry *g = &c->array.g;

	c->cache = must(calloc(g->levels * CACHED_PAGES, sizeof(*c->cache)));
	c->live = must(calloc(g->banks, RIPPLE_MAX_DISKS * sizeof(*c->live)));
	check_subtree(c, tree_levels(c) - 1, 0, c->checkpoint.root);
	check_lineups(c);
	check_map(c);
	check_stage(c);
	check_shelf(c);
}
