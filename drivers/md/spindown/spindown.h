/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Stop idle disks, and start them when they are needed.
 *
 * An owner puts its disks in a domain, which holds their common policy, and
 * brackets every access with a use.  A disk that has had no use for the idle
 * timeout is stopped, if its owner agrees.  Nothing here knows about RAID.
 */
#ifndef _SPINDOWN_H
#define _SPINDOWN_H

#include <linux/blk_types.h>
#include <linux/sched.h>
#include <linux/types.h>

struct kobject;
struct spindown_domain;
struct spindown_disk;

enum spindown_state {
	SPINDOWN_SPINNING,
	SPINDOWN_STOPPING,
	SPINDOWN_STANDBY,
	SPINDOWN_STARTING,	/* includes waiting behind max_spin_ups */
	SPINDOWN_NR_STATES
};

enum spindown_reason {
	SPINDOWN_WHY_NONE,
	SPINDOWN_WHY_READ,
	SPINDOWN_WHY_LOG,
	SPINDOWN_WHY_CLEANING,
	SPINDOWN_WHY_AGE,
	SPINDOWN_WHY_ADMIN,
	SPINDOWN_WHY_OUTSIDE,
	SPINDOWN_NR_REASONS
};

#define SPINDOWN_NO_SECTOR	((sector_t)-1)

/* Why a disk is needed.  It is recorded only if it starts the disk. */
struct spindown_cause {
	enum spindown_reason reason;
	sector_t sector;		/* in the owner's terms */
	pid_t pid;			/* 0 if no process asked */
	char comm[TASK_COMM_LEN];
};

/* Both are called from the disk's worker, with no spindown lock held. */
struct spindown_ops {
	/*
	 * May this idle disk be stopped?  May sleep.  A refusal is asked again
	 * within a few seconds.  A use taken meanwhile cancels the stop.
	 */
	bool (*may_stop)(void *owner);
	/* The disk has become ready for I/O.  Must not sleep. */
	void (*ready)(void *owner);
};

#define SPINDOWN_AUTO		UINT_MAX

struct spindown_policy {
	unsigned int idle_timeout;	/* seconds, 0 for never, or AUTO */
	unsigned int spin_up_time;	/* seconds, or AUTO */
	unsigned int max_spin_ups;
	unsigned int max_starts_per_day; /* 0 for no limit */
};

struct spindown_domain *spindown_domain_create(const char *name,
					       const struct spindown_ops *ops,
					       const struct spindown_policy *policy);
void spindown_domain_destroy(struct spindown_domain *domain);
void spindown_set_policy(struct spindown_domain *domain,
			 const struct spindown_policy *policy);

/*
 * The caller keeps @bdev open until spindown_remove(), which starts it and
 * waits.  To remove many disks, take and drop a use on each first, so that
 * they start together.  Both wait for callbacks in progress, so do not hold a
 * lock that may_stop() takes.  Creation and addition fail with an ERR_PTR().
 */
struct spindown_disk *spindown_add(struct spindown_domain *domain,
				   struct block_device *bdev, void *owner);
void spindown_remove(struct spindown_disk *disk);
/* Create "spindown/" under @parent.  spindown_remove() deletes it. */
int spindown_sysfs_add(struct spindown_disk *disk, struct kobject *parent);

/*
 * Uses.  None of these sleeps or allocates, except that spindown_wait() and
 * spindown_submit() may sleep.  spindown_put() is safe in interrupt context.
 * @cause may be NULL.  A start goes ahead even if its use is dropped.
 */
void spindown_get(struct spindown_disk *disk, const struct spindown_cause *cause);
bool spindown_get_if_ready(struct spindown_disk *disk);
void spindown_put(struct spindown_disk *disk);
/* With a use held: wait until the disk is ready, or has failed to start. */
void spindown_wait(struct spindown_disk *disk);
/* With a use held: submit @bio now, or in order once the disk is ready. */
void spindown_submit(struct spindown_disk *disk, struct bio *bio);
bool spindown_is_ready(struct spindown_disk *disk);
enum spindown_state spindown_state_of(struct spindown_disk *disk);

/*
 * Stop without waiting for the timeout, once unused and the owner agrees.
 * This is a hint: it lapses if the disk stays busy, and is ignored where the
 * disk is shared, is read too often to gain, or has no timeout.
 */
void spindown_stop_soon(struct spindown_disk *disk);

/* Milliseconds that @nr sleeping disks need to start, queueing included. */
unsigned int spindown_lead_time(struct spindown_domain *domain, unsigned int nr);

#endif
