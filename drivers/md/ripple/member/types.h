/* SPDX-License-Identifier: GPL-2.0 */
/* This layer's part of struct ripple.  Its functions are in member.h. */
#ifndef _RIPPLE_MEMBER_TYPES_H
#define _RIPPLE_MEMBER_TYPES_H

/* The devices: who is there, I/O to them, their labels and their sleep. */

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
	RIPPLE_HOLD_GROWTH,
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
	u64 blocks;			/* from there on; too few only until it is rebuilt */
	struct spindown_disk *spin;	/* NULL for an SSD */
	unsigned long holders;
	struct ripple_seat seat;	/* .rebuilt lags until it is durable */
	u8 newer_label;			/* the copy; under label_lock */
	struct ripple_outcome label_read;	/* likewise */

	atomic64_t written;		/* writes that have reached its cache */
	u64 flushing, flushed;		/* the same count, at the last flush */
	atomic64_t counter[RIPPLE_NR_MEMBER_COUNTERS];

	void *rdev;			/* the personality's */
	struct kobject *kobj;
};

struct ripple_members {
	spinlock_t lock;		/* members' flags, seats and holds; ->roster_changed */
	/* Two for each slot: a device, and its replacement. */
	struct ripple_member member[2 * RIPPLE_MAX_SLOTS];
	bool roster_changed;
	int disk_started;		/* or a member came into sync; set in any context */
	bool labels_differ;		/* as found at assembly */
	struct mutex flush_lock;	/* ->flushing and ->flushed; nests in anything */
	struct bio_set bios;
	struct spindown_domain *domain;
	struct mutex label_lock;	/* r->label, and the labels on the members */
	void *label_blocks;		/* one for each member */
	struct ripple_label found_label;	/* scratch, under label_lock */
};

#define ripple_for_each_member(m, r) \
	for (m = (r)->members.member; m < (r)->members.member + 2 * (r)->g.slots; m++)

enum {
	RIPPLE_IO_SYNC = BIT(0),	/* md is to count it as its own */
	RIPPLE_IO_ANY = BIT(1),		/* may read a member that is being rebuilt */
	RIPPLE_IO_REBUILD = BIT(2),	/* reads and writes only those */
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

#endif
