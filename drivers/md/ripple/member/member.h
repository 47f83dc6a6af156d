/* SPDX-License-Identifier: GPL-2.0 */
/* The devices: who is there, I/O to them, their labels and their sleep. */
#ifndef _RIPPLE_MEMBER_H
#define _RIPPLE_MEMBER_H

enum {
	RIPPLE_M_ATTACHED,
	RIPPLE_M_WORKING,	/* takes writes */
	RIPPLE_M_IN_SYNC,	/* gives reads */
	RIPPLE_M_NEWCOMER,	/* on the roster, but without a label yet */
};

/* Who keeps disks spinning. */
enum ripple_holder {
	RIPPLE_HOLD_LOG,
	RIPPLE_HOLD_SYNC,
	RIPPLE_HOLD_MD,
	RIPPLE_HOLD_QUIESCE,
};

/* Why a disk may not be stopped. */
enum ripple_need {
	RIPPLE_NEED_NONE,
	RIPPLE_NEED_UNFLUSHED,
	RIPPLE_NEED_SUMMARY,
	RIPPLE_NEED_LOG,
	RIPPLE_NEED_SYNC,
	RIPPLE_NEED_DEGRADED,
	RIPPLE_NEED_READER,
};

enum ripple_member_counter {
	RIPPLE_MC_READ_BYTES,
	RIPPLE_MC_WRITE_BYTES,
	RIPPLE_MC_READ_ERRORS,
	RIPPLE_MC_CHECKSUM_ERRORS,
	RIPPLE_MC_HEALED,
	RIPPLE_NR_MEMBER_COUNTERS
};

/* What became of one read. */
struct ripple_outcome {
	struct ripple_member *from;	/* NULL if the slot had nobody to ask */
	int error;
};

struct ripple_member {
	struct ripple *r;
	u32 slot;
	unsigned long flags;
	atomic_t users;			/* while nonzero, it stays attached */
	struct block_device *bdev;
	sector_t offset;
	struct spindown_disk *spin;	/* NULL for an SSD */
	unsigned long holders;
	struct ripple_seat seat;	/* .rebuilt lags until it is durable */
	u8 newer_label;			/* the copy; under commit.lock */
	struct ripple_outcome label_read;	/* likewise */

	atomic64_t written;		/* writes that have reached its cache */
	u64 flushing, flushed;		/* the same count, at the last flush */
	atomic64_t counter[RIPPLE_NR_MEMBER_COUNTERS];

	void *rdev;			/* the personality's */
	struct kobject *kobj;
};

struct ripple_members {
	spinlock_t lock;		/* see ripple.h */
	/* Two for each slot: a device, and its replacement. */
	struct ripple_member member[2 * RIPPLE_MAX_SLOTS];
	bool roster_changed;
	int disk_started;		/* or a member came into sync; set in any context */
	bool labels_differ;		/* as found at assembly */
	struct mutex flush_lock;	/* ->flushing and ->flushed; nests in anything */
	struct bio_set bios;
	struct spindown_domain *domain;
	void *label_blocks;		/* one for each member */
	struct ripple_label found_label;	/* scratch, under commit.lock */
};

#define ripple_for_each_member(m, r) \
	for (m = (r)->members.member; m < (r)->members.member + 2 * (r)->g.slots; m++)

enum {
	RIPPLE_IO_SYNC = BIT(0),	/* md is to count it as its own */
	RIPPLE_IO_ANY = BIT(1),		/* may read a member that is being rebuilt */
	RIPPLE_IO_REBUILD = BIT(2),	/* writes only to those */
};

/* A set of requests.  A write that fails takes its member out of the array. */
struct ripple_io {
	struct ripple *r;
	atomic_t pending;
	unsigned int flags;
	const struct spindown_cause *cause;
	void (*done)(struct ripple_io *io);	/* in any context */
	struct completion finished;		/* if there is no ->done */
};

/* member.c */
int ripple_members_init(struct ripple *r);
void ripple_members_exit(struct ripple *r);
struct ripple_member *ripple_member_attach(struct ripple *r, u32 slot, struct block_device *bdev,
					   sector_t offset, struct ripple_seat seat, void *rdev);
void ripple_member_admit(struct ripple_member *m);
void ripple_member_detach(struct ripple_member *m);
void ripple_member_fail(struct ripple_member *m);
bool ripple_member_promote(struct ripple_member *m);
void ripple_member_blame(const struct ripple_outcome *outcome);
bool ripple_member_get(struct ripple_member *m, int flag);
void ripple_member_put(struct ripple_member *m);
struct ripple_member *ripple_slot_member(struct ripple *r, u32 slot, int flag);
bool ripple_member_rebuilding(const struct ripple_member *m);
u32 ripple_missing(struct ripple *r);
void ripple_check_limit(struct ripple *r);

/* io.c */
int ripple_io_init(struct ripple *r);
void ripple_io_begin(struct ripple_io *io, struct ripple *r, const struct spindown_cause *cause,
		     void (*done)(struct ripple_io *io));
void ripple_io_read(struct ripple_io *io, u32 slot, u64 block, void *data, u32 blocks,
		    struct ripple_outcome *outcome);
void ripple_io_write_member(struct ripple_io *io, struct ripple_member *m, u64 block,
			    void *data, u32 blocks, blk_opf_t flags);
void ripple_io_write(struct ripple_io *io, u32 slot, u64 block, void *data, u32 blocks,
		     blk_opf_t flags);
void ripple_io_heal(struct ripple_io *io, struct ripple_member *m, u64 block, void *data,
		    u32 blocks);
void ripple_io_end(struct ripple_io *io);
void ripple_io_wait(struct ripple_io *io);
struct ripple_outcome ripple_read_now(struct ripple *r, const struct spindown_cause *cause,
				      u32 slot, u64 block, void *data, u32 blocks);
bool ripple_member_unflushed(struct ripple_member *m);
void ripple_flush_members(struct ripple *r, u32 slots);

/* mirror.c */
void ripple_mirror_write(struct ripple_io *io, u64 block, void *data, u32 blocks,
			 blk_opf_t flags);
u32 ripple_mirror_pick(struct ripple *r, u32 hint);
void ripple_mirror_probe(struct ripple *r, void *block);
int ripple_mirror_read(struct ripple *r, u32 first, u64 block, void *data, u32 blocks, u32 crc);

/* label.c */
int ripple_label_read(struct block_device *bdev, sector_t offset, struct ripple_label *label);
bool ripple_roster_matches(struct ripple *r);
void ripple_roster_changed(struct ripple *r);
void ripple_labels_update(struct ripple *r);
void ripple_member_probe(struct ripple_member *m, void *block);
u32 ripple_labels_scrub(struct ripple *r, bool repair);

/* power.c */
extern const struct spindown_cause ripple_for_log, ripple_for_cleaning;
extern const struct spindown_cause ripple_for_age, ripple_for_admin;

extern const struct spindown_ops ripple_spindown_ops;

int ripple_power_init(struct ripple *r, const struct spindown_ops *ops);
void ripple_power_apply_settings(struct ripple *r);
u64 ripple_disk_bit(const struct ripple *r, u32 slot);
void ripple_power_hold(struct ripple *r, enum ripple_holder who, u64 disks,
		       const struct spindown_cause *cause);
void ripple_power_wake(struct ripple *r, u64 disks, const struct spindown_cause *cause);
void ripple_power_wait(struct ripple *r);
void ripple_power_stop_soon(struct ripple *r, u64 disks);
bool ripple_power_ready(struct ripple *r, u64 disks);
unsigned int ripple_power_lead_time(struct ripple *r);
bool ripple_power_at_hand(struct ripple *r, u64 place);
enum ripple_need ripple_power_need(struct ripple_member *m);

#endif
