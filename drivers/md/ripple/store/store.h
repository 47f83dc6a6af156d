/* SPDX-License-Identifier: GPL-2.0 */
/* Where a chunk lives, and how to get it. */
#ifndef _RIPPLE_STORE_H
#define _RIPPLE_STORE_H

#include "table/table.h"

/* Has the stage every sector of @c? */
static inline bool ripple_staged_whole(const struct ripple *r, const struct ripple_chunk *c)
{
	return c->staged == r->g.p.chunk_blocks && !c->parts;
}

/* buffer.c */
int ripple_writes_init(struct ripple *r);
void ripple_writes_exit(struct ripple *r);
void ripple_leave_whole(struct ripple *r, struct ripple_buffer *b);
void ripple_buffer_launch(struct ripple *r, struct ripple_buffer *b, bool to_log);
void ripple_buffer_release(struct ripple *r, struct ripple_buffer *b);
bool ripple_left_ram(struct ripple *r, u64 seq);
void ripple_flush_advance(struct ripple *r);

/* cache.c */
bool ripple_cache_wants(struct ripple *r, const struct bio *bio, u64 nr);
void ripple_cache_touch(struct ripple *r, struct ripple_chunk *c, bool keep);
bool ripple_cache_trim(struct ripple *r);
void ripple_cache_fill(struct ripple *r, u64 nr, struct ripple_entry from, void *data,
		       struct ripple_block *block, bool keep);
void ripple_cache_complete(struct ripple_fetch *f);

/* chunk.c */
int ripple_index_init(struct ripple *r, u32 others);
void ripple_index_exit(struct ripple *r);
struct ripple_chunk *ripple_chunk_at(struct ripple *r, u32 n);
struct ripple_chunk *ripple_chunk_find(struct ripple *r, u64 nr);
struct ripple_chunk *ripple_chunk_get(struct ripple *r, u64 nr);
void ripple_chunk_put(struct ripple *r, struct ripple_chunk *c);

/* confine.c */
void ripple_confine(struct ripple *r);
bool ripple_has_strays(struct ripple *r);
bool ripple_drop_strays(struct ripple *r);

/* extent.c */
void ripple_extents_link(struct ripple *r, struct ripple_pin *pin);
void ripple_extents_unlink(struct ripple *r, struct ripple_pin *pin);
struct ripple_extent *ripple_extent_in(struct ripple *r, u64 first, u64 last);
struct ripple_extent *ripple_extent_at(struct ripple *r, u64 block);
struct ripple_extent *ripple_head_in(struct ripple *r, u64 nr, struct ripple_extent *after);
u64 ripple_pin_chunk(struct ripple *r, const struct ripple_pin *pin, u64 *offset);
void ripple_heads_refill(struct ripple *r, u64 nr);

/* fetch.c */
int ripple_fetch_init(struct ripple_fetch *f, struct ripple *r);
void ripple_fetch_exit(struct ripple_fetch *f);
void ripple_fetch_start(struct ripple_fetch *f);

/* heat.c */
int ripple_heat_init(struct ripple *r);
u32 ripple_heat_granules(const struct ripple_geometry *g);
int ripple_heat_grow(struct ripple *r, const struct ripple_geometry *to);
void ripple_heat_exit(struct ripple *r);
bool ripple_heat_note(struct ripple *r, u64 nr, u32 sectors, bool new_chunk);
void ripple_heat_forget(struct ripple *r, u64 block, u64 blocks);
void ripple_heat_give_up(struct ripple *r, u64 nr);
bool ripple_heat_tick(struct ripple *r);
bool ripple_heat_choose(struct ripple *r, u64 most, u64 room);

/* parity.c */
bool ripple_parity_supported(const struct ripple_geometry *g);
void ripple_parity_add(const struct ripple_geometry *g, void **parity, void **data, u32 first,
		       u32 count);
void ripple_parity_recover(const struct ripple_geometry *g, void **cell, u32 covered, int a, int b);

/* pin.c */
int ripple_pins_init(struct ripple *r);
void ripple_pins_exit(struct ripple *r);
struct ripple_pin *ripple_pin_alloc(u32 extents);
bool ripple_pin_extend(struct ripple *r, struct ripple_pin *pin, u64 first, u64 blocks);
int ripple_pins_end(struct ripple *r, u64 first, u64 last);
u32 ripple_pin_budget(struct ripple *r);
int ripple_pins_trim(struct ripple *r);
int ripple_pin_add(struct ripple *r, struct ripple_pin *pin);
int ripple_unpin(struct ripple *r, u64 first, u64 last);
int ripple_pins_load(struct ripple *r);

/* row.c */
void ripple_row_free(struct ripple_row *row);
struct ripple_row *ripple_row_alloc(struct ripple *r, u32 disks);
int ripple_rows_provide(struct ripple *r, u32 disks);
void ripple_rows_exit(struct ripple *r);
void ripple_rows_hold(struct ripple *r);
void ripple_rows_release(struct ripple *r);
void ripple_rows_exclude(struct ripple *r);
void ripple_rows_readmit(struct ripple *r);
void ripple_iparity_place(struct ripple *r, u32 bank, u32 row, u32 which, u64 where,
			  struct ripple_cell *cell);
void ripple_row_locate(struct ripple *r, struct ripple_row *row, u32 bank, u32 nr);
void ripple_row_read_cell(struct ripple_row *row, u32 n, struct ripple_io *io);
bool ripple_row_solve(struct ripple *r, struct ripple_row *row);
void ripple_row_redo_parity(struct ripple *r, struct ripple_row *row);
void ripple_row_heal(struct ripple_row *row, u64 cells, struct ripple_io *io);
void ripple_row_read_rest(struct ripple *r, struct ripple_row *row,
			  const struct spindown_cause *cause);
u64 ripple_row_read_checked(struct ripple *r, struct ripple_row *row,
			    const struct spindown_cause *cause);
int ripple_row_recover(struct ripple *r, u64 place, const u32 *crc, void *data,
		       const struct spindown_cause *cause);
int ripple_summary_read(struct ripple *r, u32 bank, u32 band, u32 row, void *data,
			const struct spindown_cause *cause);
bool ripple_iparity_recompute(struct ripple *r, u32 nr, void **parity);

/* shelf.c */
int ripple_shelf_init(struct ripple *r);
void ripple_shelf_exit(struct ripple *r);
u32 ripple_shelf_find(struct ripple *r, u64 nr);
bool ripple_shelf_review(struct ripple *r, u64 nr);
int ripple_shelf_load(struct ripple *r);
void ripple_shelf_touch(struct ripple *r, u64 nr);
void ripple_shelf_drop(struct ripple *r, u64 nr);
void ripple_remap(struct ripple *r, u64 nr, struct ripple_entry old, struct ripple_entry new);
bool ripple_shelf_put(struct ripple *r, u64 nr, struct ripple_entry from, void *data, bool pinned);
u32 ripple_shelf_ssd(struct ripple *r, u32 slot);
int ripple_shelf_recover(struct ripple *r, u32 slot, u64 nr, u32 crc, void *data);
void ripple_shelf_condemn(struct ripple *r, u32 slot);
void ripple_shelf_cool(struct ripple *r);
void ripple_shelf_tidy(struct ripple *r);

/* slots.c */
int ripple_slots_init(struct ripple_slots *s, u64 section, u32 total);
void ripple_slots_exit(struct ripple_slots *s);
bool ripple_slot_strays(const struct ripple_slots *s, u32 slot);
void ripple_slots_confine(struct ripple_slots *s, u32 first, u32 count);
void ripple_slots_claim(struct ripple_slots *s, u32 slot);
u32 ripple_slots_take(struct ripple_slots *s);
void ripple_slots_give_back(struct ripple_slots *s, u32 slot);
void ripple_slots_release(struct ripple *r, struct ripple_slots *s, u32 slot);

/* stage.c */
int ripple_stage_init(struct ripple *r);
void ripple_stage_exit(struct ripple *r);
bool ripple_stage_has_room(struct ripple *r, u32 blocks);
bool ripple_stage_above(struct ripple *r, u32 sixteenths);
u32 ripple_stage_take(struct ripple *r);
void ripple_stage_store(struct ripple_io *io, void *data, struct ripple_block *block,
			blk_opf_t flags);
void ripple_stage_write(struct ripple *r, struct ripple_block *b, void *data);
int ripple_stage_read(struct ripple *r, struct ripple_block b, void *data);
int ripple_stage_fetch(struct ripple *r, void *data, const struct ripple_block *block);
void ripple_stage_set(struct ripple *r, struct ripple_chunk *c, u32 i, struct ripple_block b);
void ripple_stage_refile(struct ripple *r, struct ripple_chunk *c);
void ripple_stage_park(struct ripple *r, struct ripple_chunk *c, bool parked);
void ripple_stage_drop(struct ripple *r, struct ripple_chunk *c);
int ripple_stage_load(struct ripple *r, int staged_at);
bool ripple_unsummarized(struct ripple *r);

#endif
