/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A spindle is a whole physical disk.  A spindown_disk is one owner's claim on
 * it, so owners of two partitions share one state and one count of uses.
 *
 *   SPINNING --idle--> STOPPING --> STANDBY --use--> STARTING --> SPINNING
 *                         |            `--outside wake----------> SPINNING
 *                         `--refused----------------------------> SPINNING
 *
 * Only the spindle's worker sends commands.  It makes every change of state
 * but STANDBY to STARTING, which a use makes.
 *
 * Lock order: registry_mutex, spindown_domain.lock, spindle.lock, stagger_lock.
 * The spinlocks are taken with interrupts off.
 */
#ifndef _SPINDOWN_INTERNAL_H
#define _SPINDOWN_INTERNAL_H

#include <linux/bio.h>
#include <linux/blkdev.h>
#include <linux/kobject.h>
#include <linux/timekeeping.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "policy.h"
#include "spindown.h"
#include "transport.h"

/*
 * The gate counts uses in its low bits.  Closing it is an exchange from zero,
 * which fails if a use is held or has ended since the worker last looked.
 */
#define GATE_CLOSED	INT_MIN		/* the state is not SPINNING */
#define GATE_USED	((int)BIT(30))
#define GATE_USES	(GATE_USED - 1)

/* How often the worker looks at the counters, and how often in a hurry. */
#define LOOK_MS			1000
#define HURRY_LOOK_MS		500

/* Why a spinning disk would not be stopped, however long it were idle. */
enum hold {
	HOLD_NONE,
	HOLD_IN_USE,
	HOLD_OTHER_USER,
	HOLD_START_BUDGET,
	HOLD_REFUSED,
	HOLD_OWNER,
	HOLD_ADMIN,
	HOLD_SELF_TEST,
	NR_HOLDS
};

/* Who wants the disk stopped before its timeout. */
enum hurry {
	HURRY_NONE,
	HURRY_OWNER,
	HURRY_ADMIN,
};

/* What the motor does.  A disk that waits for its turn to start is still. */
enum motor {
	MOTOR_SPINNING,
	MOTOR_STILL,
	MOTOR_UNCONFIRMED,	/* in standby, but not known to be still */
	MOTOR_STARTING,
	NR_MOTOR_STATES
};

/* The disk's own I/O counters, in sectors, when last read. */
struct activity {
	unsigned long moved;
	unsigned long foreign;	/* outside every claimed partition */
	unsigned long flushed;	/* written before our last flush */
};

struct spindle {
	atomic_t gate;

	struct gendisk *gendisk ____cacheline_aligned;
	struct workqueue_struct *wq;
	struct delayed_work work;
	wait_queue_head_t ready;
	struct transport transport;

	/* Under registry_mutex. */
	struct list_head registry_node;
	bool pinned;

	/* Under stagger_lock. */
	struct list_head stagger_node;
	unsigned int stagger_cap;
	bool has_turn;

	spinlock_t lock;		/* all below; times are now_ms() */
	struct list_head claims;	/* the worker also reads it unlocked */
	unsigned int max_spin_ups;	/* the strictest among the claims */
	unsigned int max_starts;	/* likewise */
	enum spindown_state state;
	struct bio_list held;
	struct activity activity;

	bool wanted;			/* a use came while STOPPING */
	struct spindown_cause wanted_for;
	enum hurry hurry;
	unsigned int hurry_busy_looks;

	u64 idle_since;
	u64 foreign_at;			/* 0 if never */
	u64 owner_refused_at;		/* 0 if the owners last agreed */
	u64 self_test_at;		/* 0 if the disk last ran none */
	u64 disk_refused_until;
	u64 awake_until;		/* by the administrator's wish */
	u64 stop_again_at;		/* 0 unless the standby is in doubt */
	unsigned int refusals;		/* in a row */

	struct gaps gaps;
	struct budget budget;
	struct spin_up spin_up;

	enum motor motor;
	u64 motor_since;
	u64 motor_ms[NR_MOTOR_STATES];
	u64 starts, stops, start_failures, stop_failures;
	u64 confirmed_starts;		/* from MOTOR_STILL */
	struct spindown_cause wake;
	u64 woke_at;
};

struct spindown_disk {
	struct spindle *spindle;
	struct spindown_domain *domain;
	struct block_device *bdev;
	void *owner;
	struct list_head domain_node;
	struct list_head spindle_node;
	struct spindown_policy policy;	/* under spindle.lock */
	struct kobject *dir;
};

struct spindown_domain {
	char name[DISK_NAME_LEN];
	const struct spindown_ops *ops;
	spinlock_t lock;		/* all below */
	struct spindown_policy policy;
	struct list_head disks;
};

static inline u64 now_ms(void)
{
	return ktime_to_ms(ktime_get_boottime());
}

static inline unsigned int now_seconds(void)
{
	return ktime_get_boottime_seconds();
}

/* activity.c */
void activity_rebase(struct spindle *sp);
bool activity_sample(struct spindle *sp);
bool activity_is_counted(struct spindle *sp);
int activity_flush(struct spindle *sp);

/* hold.c */
u64 spindle_timeout_ms(struct spindle *sp);
u64 spindle_grace_ms(struct spindle *sp);
void spindle_merge_limits(struct spindle *sp);
enum hold spindle_hold(struct spindle *sp);
void spindle_hurry(struct spindle *sp, enum hurry hurry);
bool spindle_stop_is_due(struct spindle *sp);

/* registry.c */
unsigned int break_even_ms(void);
int registry_claim(struct spindown_disk *disk);
void registry_release(struct spindown_disk *disk);

/* spindle.c */
struct spindle *spindle_create(struct gendisk *gendisk);
void spindle_destroy(struct spindle *sp);
void spindle_kick(struct spindle *sp);
void spindle_want(struct spindle *sp, const struct spindown_cause *cause);

/* stagger.c */
void stagger_join(struct spindle *sp);
bool stagger_has_turn(struct spindle *sp);
void stagger_leave(struct spindle *sp);
unsigned int stagger_backlog(void);

/* sysfs.c */
void spindown_sysfs_remove(struct spindown_disk *disk);

/* use.c */
void spindle_get(struct spindle *sp, const struct spindown_cause *cause);
void spindle_get_for_admin(struct spindle *sp);
void spindle_put(struct spindle *sp);
void spindle_wait(struct spindle *sp);

#endif
