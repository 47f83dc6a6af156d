/* SPDX-License-Identifier: GPL-2.0 */
/* The devices: the only code that submits a bio. */
#ifndef _RIPPLE_MEMBER_H
#define _RIPPLE_MEMBER_H

#include "ripple.h"

/* io.c */
int ripple_io_init(struct ripple *r);
void ripple_io_begin(struct ripple_io *io, struct ripple *r, const struct spindown_cause *cause,
		     void (*done)(struct ripple_io *io));
void ripple_io_end(struct ripple_io *io);
void ripple_io_wait(struct ripple_io *io);
void ripple_io_read(struct ripple_io *io, u32 slot, u64 block, void *data, u32 blocks,
		    struct ripple_outcome *outcome);
struct ripple_outcome ripple_read_now(struct ripple *r, const struct spindown_cause *cause,
				      u32 slot, u64 block, void *data, u32 blocks);
void ripple_io_write_member(struct ripple_io *io, struct ripple_member *m, u64 block,
			    void *data, u32 blocks, blk_opf_t flags);
void ripple_io_write(struct ripple_io *io, u32 slot, u64 block, void *data, u32 blocks,
		     blk_opf_t flags);
void ripple_io_heal(struct ripple_io *io, struct ripple_member *m, u64 block, void *data,
		    u32 blocks);
bool ripple_member_unflushed(struct ripple_member *m);
void ripple_flush_members(struct ripple *r, u32 slots);

/* label.c */
int ripple_label_read(struct block_device *bdev, sector_t offset, struct ripple_label *label);
bool ripple_roster_matches(struct ripple *r);
void ripple_roster_changed(struct ripple *r);
void ripple_labels_update(struct ripple *r);
void ripple_labels_restate(struct ripple *r, const struct ripple_params *p);
void ripple_member_probe(struct ripple_member *m, void *block);
u32 ripple_labels_scrub(struct ripple *r, bool repair);

/* member.c */
int ripple_members_init(struct ripple *r);
int ripple_members_grow(struct ripple *r, const struct ripple_geometry *to);
void ripple_members_exit(struct ripple *r);
u64 ripple_device_blocks(struct block_device *bdev, sector_t offset);
struct ripple_member *ripple_member_attach(struct ripple *r, u32 slot, struct block_device *bdev,
					   sector_t offset, struct ripple_seat seat, void *rdev);
void ripple_member_admit(struct ripple_member *m);
void ripple_member_detach(struct ripple_member *m);
u32 ripple_missing(struct ripple *r);
void ripple_check_limit(struct ripple *r);
void ripple_member_fail(struct ripple_member *m);
bool ripple_member_promote(struct ripple_member *m);
bool ripple_member_rebuilding(const struct ripple_member *m);
bool ripple_member_reaches(const struct ripple_member *m, u32 bank);
void ripple_member_blame(const struct ripple_outcome *outcome);
bool ripple_member_get(struct ripple_member *m, int flag);
void ripple_member_put(struct ripple_member *m);
struct ripple_member *ripple_slot_member(struct ripple *r, u32 slot, int flag);
u32 ripple_mirror_pick(struct ripple *r, u32 hint);

/* mirror.c */
void ripple_mirror_write(struct ripple_io *io, u64 block, void *data, u32 blocks,
			 blk_opf_t flags);
void ripple_mirror_probe(struct ripple *r, void *block);
int ripple_mirror_read(struct ripple *r, u32 first, u64 block, void *data, u32 blocks, u32 crc);

/* power.c */
extern const struct spindown_cause ripple_for_log;
extern const struct spindown_cause ripple_for_cleaning;
extern const struct spindown_cause ripple_for_age;
extern const struct spindown_cause ripple_for_admin;
u64 ripple_disk_bit(const struct ripple *r, u32 slot);
bool ripple_among(struct ripple_member *m, u64 disks);
int ripple_power_init(struct ripple *r, const struct spindown_ops *ops);
void ripple_power_apply_settings(struct ripple *r);
void ripple_power_hold(struct ripple *r, enum ripple_holder who, u64 disks,
		       const struct spindown_cause *cause);
void ripple_power_wake(struct ripple *r, u64 disks, const struct spindown_cause *cause);
void ripple_power_wait(struct ripple *r);
void ripple_power_stop_soon(struct ripple *r, u64 disks);
bool ripple_power_ready(struct ripple *r, u64 disks);
bool ripple_power_at_hand(struct ripple *r, u64 place);

#endif
