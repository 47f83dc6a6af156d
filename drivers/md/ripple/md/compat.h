/* SPDX-License-Identifier: GPL-2.0 */
/*
 * md's types, and all that differs between kernels in what the md glue calls.
 * md-types.h is generated from the target kernel, and has no macros or inline
 * helpers of md's.  Its HAVE_ macros come from that kernel's own declarations.
 */
#ifndef _RIPPLE_COMPAT_H
#define _RIPPLE_COMPAT_H

#include <linux/blkdev.h>

#include "md-types.h"

#ifndef HAVE_MD_H
#define MaxSector	(~(sector_t)0)

#define rdev_for_each(rdev, mddev) list_for_each_entry(rdev, &(mddev)->disks, same_set)

#ifdef HAVE_RCU_WAKEUP_THREAD
#define md_wakeup_thread(thread) do {			\
	rcu_read_lock();				\
	__md_wakeup_thread(READ_ONCE(thread));		\
	rcu_read_unlock();				\
} while (0)
#endif

static inline char *mdname(struct mddev *mddev)
{
	return mddev->gendisk->disk_name;
}

static inline int mddev_trylock(struct mddev *mddev)
{
	if (!mutex_trylock(&mddev->reconfig_mutex))
		return 0;
#ifdef HAVE_MD_DELETED
	if (test_bit(MD_DELETED, &mddev->flags)) {
		mutex_unlock(&mddev->reconfig_mutex);
		return 0;
	}
#endif
	return 1;
}
#endif

#ifdef HAVE_MD_SUBMODULE
#define MD_PERSONALITY_HEAD(_name, _level) \
	.head = { .type = MD_PERSONALITY, .id = (_level), .name = (_name), .owner = THIS_MODULE }
#define register_md_personality(pers)	register_md_submodule(&(pers)->head)
#define unregister_md_personality(pers)	unregister_md_submodule(&(pers)->head)
#else
#define MD_PERSONALITY_HEAD(_name, _level) .name = (_name), .level = (_level), .owner = THIS_MODULE
#endif

#ifdef HAVE_CONST_BIN_ATTRIBUTE
#define BIN_ATTR_CONST const
#else
#define BIN_ATTR_CONST
#endif

#ifndef HAVE_BDEV_ROT
#define bdev_rot(bdev)	(!bdev_nonrot(bdev))
#endif

/* Earlier kernels call a host-aware disk zoned too, though it takes any write. */
static inline bool compat_is_host_managed(struct block_device *bdev)
{
#ifdef HAVE_ZONED_MODEL
	return bdev_zoned_model(bdev) == BLK_ZONED_HM;
#else
	return bdev_is_zoned(bdev);
#endif
}

/* Returns whether md had a logical block size to record in its superblocks. */
static inline bool compat_forget_block_size(struct mddev *mddev)
{
#ifdef HAVE_MD_LOGICAL_BLOCK_SIZE
	return xchg(&mddev->logical_block_size, 0);
#else
	return false;
#endif
}

/* Later kernels tell a sync from other I/O without the personality's help. */
static inline void compat_sync_acct(struct block_device *bdev, unsigned int sectors)
{
#ifdef HAVE_DISK_SYNC_IO
	if (blk_queue_io_stat(bdev_get_queue(bdev)))
		atomic_add(sectors, &bdev->bd_disk->sync_io);
#endif
}

/* md must see an error before it sees the sectors done, or it records them as synced. */
static inline void compat_done_sync(struct mddev *mddev, int sectors, bool ok)
{
#ifdef HAVE_MD_SYNC_ERROR
	if (!ok)
		md_sync_error(mddev);
	md_done_sync(mddev, sectors);
#else
	if (!ok)
		set_bit(MD_RECOVERY_INTR, &mddev->recovery);
	md_done_sync(mddev, sectors, ok);
#endif
}

#ifdef HAVE_RESYNC_OFFSET
#define mddev_resync_offset(mddev)	((mddev)->resync_offset)
#else
#define mddev_resync_offset(mddev)	((mddev)->recovery_cp)
#endif

#ifdef HAVE_SYNC_REQUEST_MAX_SECTOR
#define SYNC_REQUEST_ARGS(mddev, sector, skipped) \
	struct mddev *mddev, sector_t sector, sector_t max_sector, int *skipped
#else
#define SYNC_REQUEST_ARGS(mddev, sector, skipped) \
	struct mddev *mddev, sector_t sector, int *skipped
#endif

static inline int compat_init_writes_pending(struct mddev *mddev)
{
#ifdef HAVE_INIT_WRITES_PENDING
	return mddev_init_writes_pending(mddev);
#else
	return 0;
#endif
}

/* All data is copied, so no limit of a member shows through. */
static inline int compat_set_limits(struct mddev *mddev, unsigned int logical, unsigned int block,
				    unsigned int io_min, unsigned int io_opt,
				    unsigned int max_zero_sectors)
{
#ifdef HAVE_MD_STACKING_LIMITS
	struct queue_limits lim;

	md_init_stacking_limits(&lim);
	lim.features &= ~BLK_FEAT_NOWAIT;
	lim.features |= BLK_FEAT_ROTATIONAL;
	lim.max_zone_append_sectors = 0;
#ifdef HAVE_WZEROES_UNMAP
	lim.max_hw_wzeroes_unmap_sectors = max_zero_sectors;
#endif
	lim.logical_block_size = logical;
	lim.physical_block_size = block;
	lim.io_min = io_min;
	lim.io_opt = io_opt;
	lim.discard_granularity = block;
	lim.max_hw_discard_sectors = max_zero_sectors;
	lim.max_write_zeroes_sectors = max_zero_sectors;
	return queue_limits_set(mddev->gendisk->queue, &lim);
#else
	struct request_queue *q = mddev->gendisk->queue;

	blk_queue_logical_block_size(q, logical);
	blk_queue_physical_block_size(q, block);
	blk_queue_io_min(q, io_min);
	blk_queue_io_opt(q, io_opt);
	q->limits.discard_granularity = block;
	blk_queue_max_discard_sectors(q, max_zero_sectors);
	blk_queue_max_write_zeroes_sectors(q, max_zero_sectors);
	disk_update_readahead(mddev->gendisk);
	return 0;
#endif
}

#endif
