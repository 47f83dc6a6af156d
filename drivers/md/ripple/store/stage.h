/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The index of chunks that are anywhere but in the log alone, and the stage.
 * A block's newest version is the first of: the open buffer, the flying buffer,
 * the stage, the map.
 */
#ifndef _RIPPLE_STAGE_H
#define _RIPPLE_STAGE_H

#define RIPPLE_B_USED	BIT(31)
#define RIPPLE_B_ZERO	BIT(30)
#define RIPPLE_B_CLEAN	BIT(29)
#define RIPPLE_B_SLOT	(BIT(29) - 1)

/* Where the stage holds one block. */
struct ripple_block {
	u32 slot;		/* and the flags above */
	u32 crc;
};

struct ripple_chunk {
	struct hlist_node hash;
	struct list_head age;		/* in stage.dirty or stage.clean */
	struct list_head whole;		/* in stage.whole */
	u64 nr;
	struct ripple_buffer *open;	/* takes writes */
	struct ripple_buffer *flying;	/* on its way to the stage or the log */
	struct ripple_move *move;
	u64 seq;			/* stage.seq when it turned dirty */
	int dirty_at;
	u16 staged, dirty, zero;	/* blocks */
	u8 laps;			/* of the cache, since it was last used */
	bool keep:1;			/* worth caching once it is logged */
	bool parked:1;			/* it cannot be merged: a part is lost */
	struct ripple_block block[];
};

struct ripple_index {
	void *chunks;			/* set aside, so that a write never allocates */
	size_t size;			/* of one */
	u32 total, for_stage, touched;
	struct hlist_head free;
	struct hlist_head *hash;
	u32 hash_bits;
};

struct ripple_stage {
	struct rw_semaphore reuse;	/* see ripple.h */
	struct rw_semaphore joining;	/* see ripple.h */
	struct ripple_slots slots;
	u32 max_chunks;

	struct list_head dirty;		/* oldest first, without the parked */
	struct list_head whole;		/* those that need no merge and are not kept */
	struct list_head clean;		/* the read cache, least recently used first */
	u32 chunks, dirty_chunks, parked_chunks;
	u32 blocks, dirty_blocks;
	u64 seq;
	bool full;			/* a write is waiting for room */
	bool stalled;			/* and that must come from a disk that is not ready */
};

/* index.c */
int ripple_index_init(struct ripple *r, u32 others);
void ripple_index_exit(struct ripple *r);
struct ripple_chunk *ripple_chunk_at(struct ripple *r, u32 n);
struct ripple_chunk *ripple_chunk_find(struct ripple *r, u64 nr);
struct ripple_chunk *ripple_chunk_get(struct ripple *r, u64 nr);
void ripple_chunk_put(struct ripple *r, struct ripple_chunk *c);

/* stage.c */
int ripple_stage_init(struct ripple *r);
void ripple_stage_exit(struct ripple *r);
int ripple_stage_load(struct ripple *r, int staged_at);
bool ripple_stage_has_room(struct ripple *r, u32 blocks);
bool ripple_stage_above(struct ripple *r, u32 sixteenths);
u32 ripple_stage_take(struct ripple *r);
void ripple_stage_store(struct ripple_io *io, void *data, struct ripple_block *block,
			blk_opf_t flags);
int ripple_stage_fetch(struct ripple *r, void *data, const struct ripple_block *block);
void ripple_stage_set(struct ripple *r, struct ripple_chunk *c, u32 i, struct ripple_block b);
void ripple_stage_drop(struct ripple *r, struct ripple_chunk *c);
void ripple_stage_refile(struct ripple *r, struct ripple_chunk *c);
void ripple_stage_park(struct ripple *r, struct ripple_chunk *c, bool parked);

/* cache.c */
bool ripple_cache_wants(struct ripple *r, const struct bio *bio, u64 nr);
void ripple_cache_touch(struct ripple *r, struct ripple_chunk *c, bool keep);
void ripple_cache_fill(struct ripple *r, u64 nr, struct ripple_entry from, void *data,
		       struct ripple_block *block, bool keep);
bool ripple_cache_trim(struct ripple *r);

static inline bool ripple_block_dirty(struct ripple_block b)
{
	return (b.slot & (RIPPLE_B_USED | RIPPLE_B_CLEAN)) == RIPPLE_B_USED;
}

#endif
