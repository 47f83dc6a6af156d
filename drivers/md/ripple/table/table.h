/* SPDX-License-Identifier: GPL-2.0 */
/* What is remembered, and its durability. */
#ifndef _RIPPLE_TABLE_H
#define _RIPPLE_TABLE_H

#include "member/member.h"

/* bank.c */
int ripple_banks_init(struct ripple *r);
int ripple_banks_grow(struct ripple *r, const struct ripple_geometry *to);
void ripple_banks_exit(struct ripple *r);
int ripple_banks_load(struct ripple *r);
void ripple_bank_record(struct ripple *r, u32 bank);
void ripple_bank_open(struct ripple *r, const struct ripple_frontier *at,
		      const struct ripple_lineup *l);
void ripple_bank_count(struct ripple *r, u64 place, int delta);
u32 ripple_free_banks(struct ripple *r);
void ripple_map_doubt(struct ripple *r, u32 bank);
void ripple_bank_scar(struct ripple *r, u32 bank);
void ripple_map_end_doubts(struct ripple *r);
u32 ripple_doubted_banks(struct ripple *r);

/* checkpoint.c */
int ripple_checkpoint_init(struct ripple *r);
void ripple_checkpoint_exit(struct ripple *r);
int ripple_checkpoint_load(struct ripple *r);
void ripple_checkpoint_restate(struct ripple *r);
u32 ripple_checkpoint_scrub(struct ripple *r, bool repair);
void ripple_checkpoint_take(struct ripple *r);

/* commit.c */
int ripple_commit_init(struct ripple *r);
void ripple_commit_exit(struct ripple *r);
void ripple_commit_freeze(struct ripple *r);
void ripple_commit_run(struct ripple *r);
void ripple_commit_bios(struct ripple *r, struct bio_list *bios);
int ripple_commit_wait(struct ripple *r);
int ripple_commit_checkpoint(struct ripple *r);
void ripple_commit_tick(struct ripple *r);

/* damage.c */
int ripple_damage_init(struct ripple *r);
void ripple_damage_drop(struct ripple *r);
void ripple_damage_exit(struct ripple *r);
void ripple_damage_forget(struct ripple *r);
void ripple_damage_begin(struct ripple *r, sector_t from, bool scrub);
void ripple_damage_rows(struct ripple *r, u32 bank, u32 first, u32 last);
void ripple_damage_leaves(struct ripple *r, u64 first, u64 end);
bool ripple_place_is_damaged(struct ripple *r, u64 place);
bool ripple_hole_note(struct ripple *r, u64 first, u64 blocks);
u64 ripple_hole_sectors(struct ripple *r);
size_t ripple_holes_list(struct ripple *r, char *buf, loff_t at, size_t count);
int ripple_holes_accept(struct ripple *r, u64 sectors);

/* map.c */
int ripple_map_init(struct ripple *r);
int ripple_map_grow(struct ripple *r, const struct ripple_geometry *to);
void ripple_map_exit(struct ripple *r);
void ripple_map_assume_zeroed(struct ripple *r);
int ripple_map_load(struct ripple *r, int staged_at);
int ripple_map_get(struct ripple *r, u64 chunk, struct ripple_entry *e);
void ripple_map_unreadable(struct ripple *r);
int ripple_map_get_to_change(struct ripple *r, u64 chunk, u32 changes, struct ripple_entry *e);
int ripple_map_next(struct ripple *r, u64 *chunk, u64 end, struct ripple_entry *e);
bool ripple_region_owed(struct ripple *r, u32 region);
void ripple_map_count_owed(struct ripple *r);
void ripple_map_move(struct ripple *r, u64 chunk, struct ripple_entry old, u64 place);
void ripple_map_set(struct ripple *r, u64 chunk, struct ripple_entry old, struct ripple_entry new);
int ripple_zero_map_fill(struct ripple *r, u32 region, struct ripple_disk_zero_map *z, u64 *epoch);
void ripple_zero_map_logged(struct ripple *r, u32 region, u64 epoch);

/* replay.c */
int ripple_replay(struct ripple *r);
u32 ripple_journal_scrub(struct ripple *r, bool repair);

/* table.c */
int ripple_table_init(struct ripple *r);
int ripple_table_grow(struct ripple *r, const struct ripple_geometry *to);
void ripple_table_exit(struct ripple *r);
struct ripple_change *ripple_overlay_find(struct ripple_table *t, struct ripple_overlay *o,
					  u64 index);
void ripple_table_freeze(struct ripple *r);
void ripple_table_thaw(struct ripple *r, const struct ripple_checkpoint *c);
struct ripple_entry ripple_table_get_changed(struct ripple *r, u64 index);
int ripple_table_get(struct ripple *r, u64 index, struct ripple_entry *e);
int ripple_table_next(struct ripple *r, u64 *index, u64 end, struct ripple_entry *e);
u64 ripple_table_next_leaf(struct ripple *r, u64 leaf, u64 end);
bool ripple_table_has_room(struct ripple *r, u32 changes);
int ripple_table_reserve(struct ripple *r, u32 changes);
void ripple_table_set(struct ripple *r, u64 index, struct ripple_entry e);

/* tree.c */
int ripple_tree_init(struct ripple *r);
void ripple_tree_exit(struct ripple *r);
void ripple_tree_set_root(struct ripple *r, const struct ripple_checkpoint *c);
struct ripple_page *ripple_tree_cached(struct ripple *r, u32 level, u64 page,
				       struct ripple_entry pointer);
int ripple_tree_descend(struct ripple *r, u32 level, u64 page, struct ripple_entry *pointer,
			u64 *empty_until);
int ripple_tree_pointer(struct ripple *r, u32 level, u64 page, struct ripple_entry *pointer);
int ripple_tree_leaf(struct ripple *r, u64 leaf, struct ripple_disk_page **data, u64 *empty_until);

#endif
