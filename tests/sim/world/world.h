/* SPDX-License-Identifier: GPL-2.0 */
/* What surrounds the driver: drives, md, the spindown module, and an administrator. */
#ifndef _SIM_WORLD_H
#define _SIM_WORLD_H

#include "format.h"
#include "md-types.h"

#define MAX_SLOTS	16U
#define MAX_ADDED	3U		/* disks, at one time */
#define MAX_DRIVES	(2 * MAX_SLOTS)
#define DATA_OFFSET	2048		/* sectors */
#define LEAF_BLOCKS	16

/* lasting.c: all that outlasts a power cut is in such variables, or their heap. */
#define __lasting	__attribute((section("lasting")))

extern char __start_lasting[], __stop_lasting[];

void *lasting_alloc(size_t size);
void lasting_reset(void);
void lasting_save(void);
void lasting_restore(void);

/* medium.c */
enum flaw {
	SOUND,
	MENDED,		/* it gave read errors, but no longer does */
	TORN,		/* by a power cut, while it was being written */
	FLAKY,		/* gives read errors for a while */
	UNREADABLE,	/* until it is written */
	ROTTEN,		/* reads as something else than was last written */
};

/* Test data repeats one word, and so does its parity.  Little else needs a blob. */
struct block {
	u64 word;		/* or the blob's length */
	const void *blob;	/* zeros follow it */
	u32 write;		/* the number of the one that put it there */
	u8 flaw, errors_left;
};

struct leaf {
	struct leaf *next;
	u64 first;
	struct block block[LEAF_BLOCKS];
};

struct medium {
	struct leaf **bucket;
	u32 bits, leaves;
	u64 garbage;		/* what was never written reads as this */
};

void medium_init(struct medium *m);
const struct block *medium_find(const struct medium *m, u64 block);
struct block *medium_get(struct medium *m, u64 block);
void block_load(const struct block *b, void *page);
void block_store(struct block *b, const void *page);
void block_spoil(struct block *b);

/* shape.c: the geometry and its lineups, as far as the drives have been told of them. */
extern struct ripple_geometry geometry;

struct drive;

void shape_init(void);
void shape_note_write(const struct drive *d, const struct bio *bio);
void shape_follow_labels(void);
void shape_follow_driver(void);
void shape_require_upgraded(void);
u64 shape_member_blocks(u32 slot);

/* drive.c */
struct superblock {
	bool has_role, in_sync, replacement;
	bool spare;		/* for growth; assembly offers no other spare */
};

struct drive {
	struct block_device bdev;
	struct gendisk disk;
	struct medium medium;
	u32 slot;
	bool exists, gone, asleep;
	u64 latency;			/* the usual limit */
	u64 read_hiccup;		/* is added to the next read */
	u64 start_time;
	u32 starts;
	u64 blocks_read;
	struct superblock super;
	/* The cache, as what each write that is not flushed has replaced. */
	struct undo *undo;
	u32 nr_undo, max_undo, writes;
	struct list_head in_flight;
	/* hazard.c's */
	bool relied_on;			/* it is in sync */
	bool needed, was_needed;	/* it is gone, but the array cannot go on without it */
	bool unsettled;			/* its rebuild has ended, and the labels may know */
};

/* What becomes of the writes that are not flushed. */
enum cut { CUT_KEEP, CUT_DROP, CUT_GARBLE, CUT_MIX, CUT_REORDER };

extern struct drive drives[MAX_DRIVES];		/* two for each slot */

/* Called before a request completes.  Returns true to lose a write without a word. */
extern bool (*request_hook)(struct drive *d, struct bio *bio);

static inline struct drive *drive_from(struct drive *d)
{
	struct drive *end = drives + 2 * min(geometry.slots + MAX_ADDED, MAX_SLOTS);

	while (d < end && !d->exists)
		d++;
	return d < end ? d : NULL;
}

#define for_each_drive(d)	for (d = drive_from(drives); d; d = drive_from(d + 1))
#define drive_of(bdev_)		container_of(bdev_, struct drive, bdev)
#define partner_of(d)		(&drives[((d) - drives) ^ 1])
#define drive_blocks(d)		(((d)->bdev.sectors - DATA_OFFSET) / PAGE_SECTORS)
#define bio_block(bio)		(((bio)->bi_iter.bi_sector - DATA_OFFSET) / PAGE_SECTORS)
#define bio_blocks(bio)		((bio)->bi_iter.bi_size / RIPPLE_BLOCK)

void drive_init(struct drive *d);
void drive_resize(struct drive *d, u64 blocks);
void drive_flush(struct drive *d);
void drive_lose_cache(struct drive *d, enum cut how, struct bio *spared);
void drive_power_on(struct drive *d);

/* md.c.  Where md's own functions end, these stand for its ioctls and sysfs files. */
extern struct mddev md;

#define md_is_broken()	test_bit(MD_BROKEN, &md.flags)
#define md_is_syncing()	(md.recovery & (BIT(MD_RECOVERY_NEEDED) | BIT(MD_RECOVERY_RUNNING)))

void md_create(void);
void md_reset(void);
struct md_rdev *md_rdev_of(struct drive *d);
void md_bind(struct drive *d, bool spare);
void md_unbind(struct drive *d);
int md_run(int ro);
void md_stop(void);
void md_set_read_only(bool ro);
void md_submit(struct bio *bio);
void md_need_recovery(void);
void md_write_superblocks(void);

/* md-sync.c */
extern u32 scrubs_finished;

void md_sync_reset(void);
void md_reap_sync(void);
bool md_scrub(bool repair);

/* array.c.  Those that take a pointer run as tasks. */
extern u8 array_uuid[16];

/* May give a fresh drive another size. */
extern void (*fresh_drive_hook)(struct drive *d);

void array_create(const struct ripple_params *p);
void array_create_unequal(const struct ripple_params *p, const u64 *disk_blocks);
void power_on(void);
void power_off(enum cut how, struct bio *spared);
bool perform(const char *name, void (*fn)(void *arg), void *arg);
void start_job(const char *name, void (*fn)(void *arg), void *arg);
bool await_jobs(void);
void array_assemble(void *ro);
void array_stop(void *unused);
void array_unplug(struct drive *d);
void array_add(struct drive *d, bool fresh);
struct drive *array_add_spare(u32 slot, u64 blocks);
u64 array_figure(const char *name);
void array_await_sync(void);

#define array_runs()	(md.pers != NULL)

#endif
