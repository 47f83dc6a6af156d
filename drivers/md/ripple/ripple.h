/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A running array.  Documentation/design.md is the guide to the parts.
 *
 * Lock order, outermost first:
 *
 *   md's reconfig_mutex
 *   stage.joining		writes to stage and shelf, against a new member
 *   checkpoint.lock		the table's tree stands still
 *   commit.lock		the journal's end
 *   members.label_lock		the labels
 *   stage.reuse		slots of stage and shelf are not reused
 *   heat.lock			the counts of reads
 *   lock			the table, the index, buffers, moves and the frontier,
 *				which change together; all else that names no lock
 *   table.reuse		the table's pages are not overwritten
 *   readers.lock		the streams
 *   reads.lock, rows.lock	their pools
 *   members.lock		member flags and holds; taken in interrupts
 *
 * A function that is offered to other files asserts what it must hold.
 *
 * @lock is never held over I/O or a checksum.  Functions that "may drop the
 * lock" return with it held and their own result current; all else that the
 * caller saw before may have changed.
 */
#ifndef _RIPPLE_H
#define _RIPPLE_H

#include <linux/blkdev.h>
#include <linux/mutex.h>
#include <linux/timer.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "format/format.h"
#include "spindown.h"

struct ripple;

/* One job, done by one thread at a time.  Workers may wait for one another. */
struct ripple_worker {
	struct workqueue_struct *wq;
	struct work_struct work;
	struct ripple *r;
	void (*run)(struct ripple *r);
};

#include "member/types.h"
#include "table/types.h"
#include "store/types.h"
#include "log/types.h"
#include "array/types.h"

enum ripple_mode {
	RIPPLE_UNWRITTEN,	/* nothing is written, the journal included */
	RIPPLE_OPENING,
	RIPPLE_WRITABLE,
	RIPPLE_CLOSING,		/* only commits go on */
};

enum ripple_counter {
	RIPPLE_C_READ_BYTES,
	RIPPLE_C_WRITE_BYTES,
	RIPPLE_C_LOG_NEW_BYTES,
	RIPPLE_C_LOG_COPY_BYTES,
	RIPPLE_C_LOG_GATHER_BYTES,
	RIPPLE_C_LOG_OVERHEAD_BYTES,
	RIPPLE_C_STAGE_WRITE_BYTES,
	RIPPLE_C_SHELF_WRITE_BYTES,
	RIPPLE_C_COMMITS,
	RIPPLE_C_CHECKPOINTS,
	RIPPLE_C_CACHE_HITS,
	RIPPLE_C_RECONSTRUCTED,
	RIPPLE_C_LOST_CHUNKS,
	RIPPLE_C_SPIN_UP_WAITS,
	RIPPLE_NR_COUNTERS
};

enum ripple_job {
	RIPPLE_READER,
	RIPPLE_SCOUT,
	RIPPLE_SHELVER,
	RIPPLE_DISCARDER,
	RIPPLE_STAGER,
	RIPPLE_MOVER,
	RIPPLE_LOGGER,
	RIPPLE_COMMITTER,
	RIPPLE_CHECKPOINTER,
	RIPPLE_CLOCK,
	RIPPLE_NR_JOBS
};

struct ripple {
	struct ripple_geometry g;	/* array/reshape.c says how it changes */
	struct ripple_label label;	/* the newest; under members.label_lock */
	const char *name;

	/* The personality's. */
	void *md;
	struct kobject *kobj;
	bool md_must_update;		/* its superblocks lack a real change */

	struct mutex lock;		/* what names no other lock; see above */
	wait_queue_head_t wait;		/* for any change under it */

	struct ripple_state state;	/* as applied; commits lag behind */
	enum ripple_mode mode;
	bool quiesced;
	bool ever_opened;
	bool accept_journal_end;	/* though it cannot be read */
	bool written;			/* by a user, since the last labels */
	unsigned int writers;
	const char *failure;		/* set once, in any context */

	struct ripple_members members;
	struct ripple_table table;
	struct ripple_commit commit;
	struct ripple_checkpointer checkpoint;
	struct ripple_map map;
	struct ripple_damage damage;
	struct ripple_index index;
	struct ripple_stage stage;
	struct ripple_shelf shelf;
	struct ripple_pins pins;
	struct ripple_heat heat;
	struct ripple_rows rows;
	struct ripple_reads reads;
	struct ripple_readers readers;
	struct ripple_writes writes;
	struct ripple_mover mover;
	struct ripple_room room;
	struct ripple_cleaner cleaner;
	struct ripple_concentration concentration;
	struct ripple_drain drain;
	struct ripple_pace pace;
	struct ripple_load load;
	struct ripple_log log;
	struct ripple_sync *sync;	/* md's sync thread's */

	struct ripple_worker worker[RIPPLE_NR_JOBS];
	struct workqueue_struct *fetch_wq, *parity_wq;
	struct timer_list timer;
	bool stopped;			/* no more kicks */
	atomic64_t counter[RIPPLE_NR_COUNTERS];
};

#define ripple_msg(level, r, fmt, ...) \
	pr_##level("md/ripple:%s: " fmt "\n", (r)->name, ##__VA_ARGS__)

/* Sleeps, with the lock dropped, until @cond holds or the array has failed. */
#define ripple_wait(r, cond) \
	wait_event_cmd((r)->wait, (cond) || ripple_failed(r), \
		       mutex_unlock(&(r)->lock), mutex_lock(&(r)->lock))

static inline bool ripple_failed(const struct ripple *r)
{
	return READ_ONCE(r->failure);
}

/* May new work that changes the array be started? */
static inline bool ripple_writable(const struct ripple *r)
{
	return r->mode == RIPPLE_WRITABLE && !ripple_failed(r);
}

static inline void ripple_count(struct ripple *r, enum ripple_counter which, u64 n)
{
	atomic64_add(n, &r->counter[which]);
}

static inline u32 ripple_setting(const struct ripple *r, enum ripple_setting which)
{
	return READ_ONCE(r->state.setting[which]);
}

/* For a setting in KiB.  Auto is more than any shelf holds. */
static inline u32 ripple_setting_chunks(const struct ripple *r, enum ripple_setting which)
{
	return ripple_setting(r, which) / (ripple_chunk_bytes(&r->g) / SZ_1K);
}

/* Lets others in during long work. */
static inline void ripple_yield(struct ripple *r) __must_hold(&r->lock)
{
	mutex_unlock(&r->lock);
	cond_resched();
	mutex_lock(&r->lock);
}

/* Seconds on a clock that never jumps. */
static inline int ripple_now(void)
{
	return ktime_get_boottime_seconds();
}

/* Evaluates to false if @list is not long enough. */
#define ripple_enlarge_list(list, count, new_count) ({					\
	void *__larger = ripple_enlarge(list, count, new_count, sizeof(*(list)));	\
											\
	if (__larger)									\
		(list) = __larger;							\
	!!__larger;									\
})

/* core.c */
u32 ripple_budget(struct ripple *r, u32 mib, u32 least);
void *ripple_alloc_chunk(struct ripple *r);
void *ripple_enlarge(void *list, size_t count, size_t new_count, size_t size);
void ripple_kick(struct ripple *r, enum ripple_job job);
void ripple_fail(struct ripple *r, const char *why);
void ripple_open_soon(struct ripple *r);
int ripple_enter(struct ripple *r);
bool ripple_try_enter(struct ripple *r);
void ripple_leave(struct ripple *r);
void ripple_commit_soon(struct ripple *r);

/*
 * The calls that run upward; tests/lint knows no others.  A commit asks the stage
 * for its age, and frees its slots.
 */
int ripple_staged_age(struct ripple *r);
void ripple_slots_committed(struct ripple *r, const struct ripple_disk_record *d, u32 count);

/* md/hooks.c: what the layers need of md.  All may be called in any context. */
void ripple_md_member_failed(struct ripple_member *m);
void ripple_md_array_failed(struct ripple *r);
void ripple_md_record_absence(struct ripple *r);
bool ripple_md_read_write(struct ripple *r);
void ripple_md_sync_done(struct ripple *r, sector_t sectors, bool ok);
bool ripple_md_sync_interrupted(struct ripple *r);
void ripple_md_mismatch(struct ripple *r, u32 blocks);
void ripple_md_account_sync(struct block_device *bdev, unsigned int sectors);

#endif
