/* SPDX-License-Identifier: GPL-2.0 */
/*
 * md's types, and all that differs between kernels.  md-types.h is generated
 * from the target kernel, and has no macros or inline helpers of md's.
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
	return mutex_trylock(&mddev->reconfig_mutex);
}

static inline void md_sync_acct(struct block_device *bdev, unsigned long sectors)
{
	if (blk_queue_io_stat(bdev_get_queue(bdev)))
		atomic_add(sectors, &bdev->bd_disk->sync_io);
}
#endif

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
static inline int compat_set_limits(struct mddev *mddev, unsigned int block, unsigned int io_min,
				    unsigned int io_opt, unsigned int max_zero_sectors)
{
#ifdef HAVE_MD_STACKING_LIMITS
	struct queue_limits lim;

	md_init_stacking_limits(&lim);
	lim.features &= ~BLK_FEAT_NOWAIT;
	lim.features |= BLK_FEAT_ROTATIONAL;
	lim.max_zone_append_sectors = 0;
	lim.logical_block_size = block;
	lim.physical_block_size = block;
	lim.io_min = io_min;
	lim.io_opt = io_opt;
	lim.discard_granularity = block;
	lim.max_hw_discard_sectors = max_zero_sectors;
	lim.max_write_zeroes_sectors = max_zero_sectors;
	return queue_limits_set(mddev->gendisk->queue, &lim);
#else
	struct request_queue *q = mddev->queue;

	blk_queue_logical_block_size(q, block);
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
