/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The slots of the stage or the shelf.  One that the table has named is reused
 * only once the commit that freed it is durable and no read uses it.
 */
#ifndef _RIPPLE_SLOTS_H
#define _RIPPLE_SLOTS_H

struct ripple_slots {
	u64 section;			/* the table's index of the first */
	u32 total;
	unsigned long *taken;
	u32 hand;
	u32 free;			/* those that can be taken now */
	u32 freeing;			/* and those that await a commit */
};

int ripple_slots_init(struct ripple_slots *s, u64 section, u32 total);
void ripple_slots_exit(struct ripple_slots *s);
u32 ripple_slots_take(struct ripple_slots *s);
void ripple_slots_claim(struct ripple_slots *s, u32 slot);
void ripple_slots_give_back(struct ripple_slots *s, u32 slot);
void ripple_slots_release(struct ripple *r, struct ripple_slots *s, u32 slot);
void ripple_slots_committed(struct ripple *r, const struct ripple_disk_record *d, u32 count);

#endif
