/* SPDX-License-Identifier: GPL-2.0 */
/* Arbitrary valid structures, for the format's tests and as the fuzzers' starting points. */
#ifndef _SAMPLE_H
#define _SAMPLE_H

#include "lives.h"

static const u8 key[RIPPLE_KEY_BYTES] = "0123456789abcde";

static inline void any_frontier(const struct ripple_geometry *g, struct ripple_frontier *at)
{
	memset(at, 0, sizeof(*at));
	at->seq = any_size(1, 1 << 24);
	at->bank = between(0, g->banks - 1);
	at->first = between(0, g->bands - 1);
	at->group = at->first ? between(1, at->first) : 0;
	at->width = between(1, g->bands - at->first);
	at->row = between(0, g->rows);
	at->reopened = g->p.format == 2 && at->first && at->seq > 1 && any() % 2;
	if (at->reopened)
		at->group = 1;
}

static inline void any_state(const struct ripple_geometry *g, struct ripple_state *s)
{
	ripple_state_init(g, s);
	any_frontier(g, &s->at);
	if (any() % 2) {
		s->source = (s->at.bank + between(1, g->banks - 1)) % g->banks;
		s->source_empty = any() % 2;
	}
	if (s->at.reopened)
		s->unlifted = between(0, g->rows - s->at.row);
	s->epoch = any() >> 8;
	s->summarized = between(0, ripple_position(g, &s->at));
	s->staged_since = any() >> 30;
	s->setting[RIPPLE_SET_IDLE_TIMEOUT] = between(0, 7 * 86400);
	s->setting[RIPPLE_SET_WIDTH] = between(1, g->bands);
}

static inline void any_label(const struct ripple_geometry *g, struct ripple_label *l)
{
	memset(l, 0, sizeof(*l));
	memcpy(l->key, key, sizeof(key));
	any_bytes(l->uuid, sizeof(l->uuid));
	any_bytes(l->roster, g->slots * sizeof(l->roster[0]));
	l->p = g->p;
	if (l->p.format == 1) {
		memset(&l->p.first, 0, sizeof(l->p.first));
		memset(&l->p.now, 0, sizeof(l->p.now));
	}
	l->slot = between(0, g->slots - 1);
	l->id = l->roster[l->slot].id |= 1;
	l->generation = any_size(1, 1ULL << 60);
	l->floor = between(1, l->generation);
}

static inline void any_checkpoint(const struct ripple_geometry *g, struct ripple_checkpoint *c)
{
	memset(c, 0, sizeof(*c));
	c->number = any_size(1, 1ULL << 60);
	c->seq = any_size(1, 1ULL << 60);
	c->chain = any();
	c->half = any() % 2;
	c->root.value = c->number << 1 | any() % 2;
	c->root.crc = any();
	c->raised = between(0, g->levels - g->first_levels);
	any_state(g, &c->state);
}

static inline u64 any_place(const struct ripple_geometry *g)
{
	u32 row;

	do {
		row = between(0, g->rows - 1);
	} while (row == ripple_summary_row(g, row));
	return ripple_place(between(0, g->banks - 1), between(0, g->bands - 1), row);
}

static inline u64 any_logical_chunk(const struct ripple_geometry *g)
{
	return any() % 4 ? between(0, g->chunks - 1) : g->chunks + between(0, g->regions - 1);
}

static inline void any_change(const struct ripple_geometry *g, struct ripple_disk_change *change)
{
	struct ripple_entry e = { .crc = any() };
	u64 index;

	switch (any() % 5) {
	case 0:
		index = ripple_live_index(g, between(0, g->banks - 1), between(0, g->bands - 1));
		e.value = between(1, g->data_rows);
		if (g->p.format == 2)
			e.value |= between(0, g->p.disks) << RIPPLE_LIVE_DISK_SHIFT;
		break;
	case 1:
		index = ripple_iparity_index(g, between(0, g->rows - 1), g->p.parity - 1);
		e.value = RIPPLE_IPARITY_SSD(between(0, g->p.ssds - 1), any() % 2);
		break;
	case 2:
		index = g->section[RIPPLE_T_STAGE] + between(0, g->stage_blocks - 1);
		e.value = RIPPLE_STAGE_USED | between(0, g->chunks * g->p.chunk_blocks - 1);
		break;
	case 3:
		index = g->section[RIPPLE_T_PIN] + between(0, g->pin_entries - 1);
		e.value = RIPPLE_PIN_EXTENT | between(0, (g->chunks - 1) * g->p.chunk_blocks);
		e.crc = between(1, g->p.chunk_blocks);
		break;
	default:
		index = ripple_map_index(g, any_logical_chunk(g));
		e.value = any_place(g);
	}
	change->index = cpu_to_le64(index);
	ripple_entry_put(&change->entry, e);
}

/* Returns a record of exactly *@blocks blocks, to be freed. */
static inline struct ripple_disk_record *any_record(const struct ripple_geometry *g, u32 count,
						    struct ripple_state *s, u32 *blocks)
{
	struct ripple_disk_record *d = malloc(ripple_record_blocks(count) * RIPPLE_BLOCK);
	u32 i;

	for (i = 0; i < count; i++)
		any_change(g, &d->change[i]);
	any_state(g, s);
	*blocks = ripple_record_encode(d, key, any(), any(), count, s);
	return d;
}

static inline u64 place_of(const struct ripple_summary *s)
{
	return ripple_place(s->at.bank, s->band, s->at.row);
}

static inline void any_lineup(const struct ripple_geometry *g, struct ripple_summary *s)
{
	u32 end = s->at.first + s->at.width, disk = between(0, g->p.disks - 1), n;

	s->born = s->at.reopened ? between(1, s->at.seq - 1) : s->at.seq;
	if (g->p.format == 1) {
		ripple_lineup_default(g, s->at.bank, &s->lineup);
		return;
	}
	s->lineup.bands = s->at.reopened ? end : between(end, g->bands);
	for (n = 0; n < s->lineup.bands; n++)
		s->lineup.disk[n] = disk++ % g->p.disks;
	for (n = 0; n < g->p.parity; n++)
		s->lineup.disk[RIPPLE_LINEUP_PARITY(n)] = disk++ % g->p.disks;
}

/* Returns a chunk, to be freed. */
static inline struct ripple_disk_summary *any_summary(const struct ripple_geometry *g,
						      struct ripple_summary *s)
{
	struct ripple_disk_summary *d = calloc(1, ripple_chunk_bytes(g));
	struct ripple_entry e;
	u32 i;

	memset(s, 0, sizeof(*s));
	any_frontier(g, &s->at);
	s->at.row = between(0, g->rows - 1);
	any_lineup(g, s);
	s->band = s->at.first + between(0, s->at.width - 1);
	s->epoch = any() >> 8;
	s->committed = between(0, ripple_position(g, &s->at));
	for (i = 0; i < s->at.row % RIPPLE_SEGMENT_ROWS; i++) {
		e.value = any() % 8 ? ripple_chunk_name(g, any_logical_chunk(g)) : RIPPLE_NO_CHUNK;
		e.crc = any();
		ripple_entry_put(&d->entry[i], e);
	}
	ripple_summary_encode(g, d, key, s);
	return d;
}

#endif
