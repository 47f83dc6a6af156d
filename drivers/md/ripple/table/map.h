/* SPDX-License-Identifier: GPL-2.0 */
/* The map, and what follows from it: live counts, and zeroing yet to be logged. */
#ifndef _RIPPLE_MAP_H
#define _RIPPLE_MAP_H

/* What ripple_remap() may add to the table. */
#define RIPPLE_MAP_CHANGES	5

struct ripple_bank {
	u64 seq;
	u64 live;
	u64 zeroed;		/* chunks, since the last zero maps were begun */
	bool in_doubt;		/* some of its rows may lack their parity */
	bool walked;		/* from its first row, since it fell into doubt */
	u32 band_live[RIPPLE_MAX_DISKS];
};

struct ripple_region {
	u64 epoch;		/* as in the table */
	u32 chunks;		/* in the index */
	bool zeroed_again;	/* since its zero map was last begun */
};

struct ripple_map {
	struct ripple_bank *bank;
	struct ripple_region *region;
	u64 live;
	u32 dirty_regions;
	u32 owed_regions;	/* those that hold up the source's reuse */
	int zeroed_at;		/* of the oldest zeroing not yet logged, or earlier */
	int unsummarized_at;	/* likewise, of the oldest row without a summary */
	bool bank_emptied;
};

int ripple_map_init(struct ripple *r);
void ripple_map_exit(struct ripple *r);
void ripple_map_assume_zeroed(struct ripple *r);
int ripple_map_load(struct ripple *r, int staged_at);
int ripple_map_get(struct ripple *r, u64 chunk, struct ripple_entry *e);
void ripple_map_unreadable(struct ripple *r);
int ripple_map_get_to_change(struct ripple *r, u64 chunk, u32 changes, struct ripple_entry *e);
int ripple_map_next(struct ripple *r, u64 *chunk, u64 end, struct ripple_entry *e);
void ripple_map_set(struct ripple *r, u64 chunk, struct ripple_entry old, struct ripple_entry new);
void ripple_map_move(struct ripple *r, u64 chunk, struct ripple_entry old, u64 place);
u32 ripple_free_banks(struct ripple *r);
void ripple_bank_record(struct ripple *r, u32 bank);
void ripple_map_doubt(struct ripple *r, u32 bank);
void ripple_map_end_doubts(struct ripple *r);
u32 ripple_doubted_banks(struct ripple *r);
bool ripple_region_owed(struct ripple *r, u32 region);
void ripple_map_count_owed(struct ripple *r);
int ripple_zero_map_fill(struct ripple *r, u32 region, struct ripple_disk_zero_map *z, u64 *epoch);
void ripple_zero_map_logged(struct ripple *r, u32 region, u64 epoch);

static inline u32 ripple_region_of(u64 chunk)
{
	return div_u64(chunk, RIPPLE_REGION_CHUNKS);
}

#endif
