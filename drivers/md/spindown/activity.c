// SPDX-License-Identifier: GPL-2.0
/*
 * What the block layer's counters say about a disk.  They include I/O that
 * takes no use, and leave out pass-through commands such as SMART polls.
 */
#include <linux/part_stat.h>

#include "internal.h"

static unsigned long sectors_moved(struct block_device *bdev)
{
	return part_stat_read_accum(bdev, sectors);
}

/*
 * Sectors moved outside the claimed partitions.  Those are read after the
 * whole disk, so I/O in progress can make the result too low, never too high.
 */
static unsigned long sectors_foreign(struct spindle *sp, unsigned long whole)
{
	struct spindown_disk *disk;

	list_for_each_entry(disk, &sp->claims, spindle_node) {
		if (!bdev_is_partition(disk->bdev))
			return 0;
		whole -= sectors_moved(disk->bdev);
	}
	return whole;
}

/* Call when the claims have changed. */
void activity_rebase(struct spindle *sp)
{
	unsigned long whole = sectors_moved(sp->gendisk->part0);

	lockdep_assert_held(&sp->lock);
	sp->activity.foreign = sectors_foreign(sp, whole);
}

/* False if the administrator has turned queue/iostats off. */
bool activity_is_counted(struct spindle *sp)
{
	struct request_queue *queue = sp->gendisk->queue;

	return !queue_is_mq(queue) || blk_queue_io_stat(queue);
}

/* Has the disk done I/O since the last call? */
bool activity_sample(struct spindle *sp)
{
	struct activity *seen = &sp->activity;
	unsigned long moved = sectors_moved(sp->gendisk->part0);
	unsigned long foreign;

	lockdep_assert_held(&sp->lock);
	if (moved == seen->moved)
		return false;
	seen->moved = moved;

	foreign = sectors_foreign(sp, moved);
	if ((long)(foreign - seen->foreign) > 0) {
		seen->foreign = foreign;
		sp->foreign_at = now_ms();
	}
	return true;
}

/*
 * Empty the disk's cache, unless nothing was written since we last did.  The
 * counters cannot tell which writes someone else's flush covered.
 */
int activity_flush(struct spindle *sp)
{
	struct block_device *whole = sp->gendisk->part0;
	unsigned long written = part_stat_read(whole, sectors[STAT_WRITE]);
	int err;

	if (written == sp->activity.flushed && activity_is_counted(sp))
		return 0;
	err = blkdev_issue_flush(whole);
	if (!err)
		sp->activity.flushed = written;
	return err;
}
