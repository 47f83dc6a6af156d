/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The shelf holds copies of whole chunks on every SSD, so that reading them
 * wakes no disk: the heads of pinned files, and what is read again and again.
 * A copy is always of the version that the map gives, and is never the only one.
 */
#ifndef _RIPPLE_SHELF_H
#define _RIPPLE_SHELF_H

#include <linux/rbtree.h>

#define RIPPLE_NO_COPY		(~0U)
#define RIPPLE_MAX_EXTENTS	256

enum ripple_copy_state {
	RIPPLE_COPY_NONE,
	RIPPLE_COPY_HOT,
	RIPPLE_COPY_PINNED,
	RIPPLE_COPY_BAD,		/* on every SSD; it is about to be dropped */
	RIPPLE_NR_COPY_STATES
};

struct ripple_copy {
	u64 nr;
	u32 next;			/* in the hash chain, plus 1 */
	u8 state;
	u8 heat;
};

struct ripple_shelf {
	struct ripple_copy *copy;	/* by slot */
	u32 *bucket;
	u32 hash_bits;
	struct ripple_slots slots;
	u32 count[RIPPLE_NR_COPY_STATES];
	u32 writing;			/* slots that are taken for hot copies */
	u32 hand;			/* of eviction */
	bool sweep;			/* some copies are cold or bad */
};

/* Blocks of the array that follow one another in a file. */
struct ripple_extent {
	struct rb_node node;
	u64 first, last, subtree_last;
	u64 offset;			/* in the file, holes aside */
	struct ripple_pin *pin;
};

/* Sizes are in blocks. */
struct ripple_pin {
	struct list_head age;		/* in pins.all */
	struct list_head work;		/* in pins.filling or pins.waiting */
	u64 serial;
	u64 tag;			/* the user's */
	u64 blocks;
	u32 head;
	u32 cost;			/* chunks that the head touches */
	u32 entry;			/* its first in the table */
	u32 filled;			/* the head has been gone through up to here */
	bool lacking;			/* and a part was passed over */
	bool may_wake;
	u32 extents;
	struct ripple_extent extent[];
};

struct ripple_pins {
	struct rb_root_cached tree;	/* of all extents */
	struct list_head all;		/* oldest first */
	unsigned long *taken;		/* entries of the table */
	u64 serial;
	u32 count, cost;

	struct list_head filling;
	struct list_head waiting;	/* for a disk to start */
	struct ripple_fetch *fetch;
	unsigned long fetching;		/* a bit for each */
	u32 fetches;
};

/* shelf.c */
int ripple_shelf_init(struct ripple *r);
void ripple_shelf_exit(struct ripple *r);
int ripple_shelf_load(struct ripple *r);
u32 ripple_shelf_find(struct ripple *r, u64 nr);
bool ripple_shelf_review(struct ripple *r, u64 nr);
void ripple_shelf_touch(struct ripple *r, u64 nr);
void ripple_shelf_drop(struct ripple *r, u64 nr);
bool ripple_shelf_put(struct ripple *r, u64 nr, struct ripple_entry from, void *data, bool pinned);
int ripple_shelf_recover(struct ripple *r, u32 slot, u64 nr, u32 crc, void *data);
u32 ripple_shelf_ssd(struct ripple *r, u32 slot);
void ripple_shelf_condemn(struct ripple *r, u32 slot);
void ripple_shelf_cool(struct ripple *r);
void ripple_shelf_tidy(struct ripple *r);
void ripple_remap(struct ripple *r, u64 nr, struct ripple_entry old, struct ripple_entry new);

/* pin.c */
int ripple_pins_init(struct ripple *r);
void ripple_pins_exit(struct ripple *r);
int ripple_pins_load(struct ripple *r);
struct ripple_pin *ripple_pin_alloc(u32 extents);
bool ripple_pin_extend(struct ripple *r, struct ripple_pin *pin, u64 first, u64 blocks);
int ripple_pin_add(struct ripple *r, struct ripple_pin *pin);
int ripple_pins_end(struct ripple *r, u64 first, u64 last);
int ripple_unpin(struct ripple *r, u64 first, u64 last);
int ripple_pins_trim(struct ripple *r);
u32 ripple_pin_budget(struct ripple *r);
struct ripple_extent *ripple_extent_at(struct ripple *r, u64 block);
struct ripple_extent *ripple_head_in(struct ripple *r, u64 nr, struct ripple_extent *after);
u64 ripple_pin_chunk(struct ripple *r, const struct ripple_pin *pin, u64 *offset);

/* Where in its pin is the first block of @x from @block on? */
static inline u64 ripple_extent_offset(const struct ripple_extent *x, u64 block)
{
	return x->offset + max(block, x->first) - x->first;
}

#define ripple_for_each_head(x, r, nr) \
	for (x = ripple_head_in(r, nr, NULL); x; x = ripple_head_in(r, nr, x))

/* pin-text.c */
struct ripple_pin *ripple_pin_parse(struct ripple *r, const char *text);
size_t ripple_pins_list(struct ripple *r, char *buf, loff_t at, size_t count);

/* head.c */
int ripple_heads_init(struct ripple *r);
void ripple_heads_exit(struct ripple *r);
void ripple_heads_refill(struct ripple *r, u64 nr);
void ripple_shelver_run(struct ripple *r);

#endif
