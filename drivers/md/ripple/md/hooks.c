// SPDX-License-Identifier: GPL-2.0
/* What the layers below need of md.  This file calls none of them. */
#include "glue.h"

bool ripple_md_read_write(struct ripple *r)
{
	struct mddev *mddev = r->md;

	/* Until md has its personality, the array is only being read. */
	return READ_ONCE(mddev->pers) && READ_ONCE(mddev->ro) == MD_RDWR;
}

void ripple_md_array_failed(struct ripple *r)
{
	struct mddev *mddev = r->md;

	set_bit(MD_BROKEN, &mddev->flags);
	set_bit(MD_RECOVERY_INTR, &mddev->recovery);
}

void ripple_md_sync_done(struct ripple *r, sector_t sectors, bool ok)
{
	compat_done_sync(r->md, sectors, ok);
}

bool ripple_md_sync_interrupted(struct ripple *r)
{
	struct mddev *mddev = r->md;

	return test_bit(MD_RECOVERY_INTR, &mddev->recovery);
}

void ripple_md_mismatch(struct ripple *r, u32 blocks)
{
	struct mddev *mddev = r->md;

	atomic64_add(blocks * PAGE_SECTORS, &mddev->resync_mismatches);
}

void ripple_md_account_sync(struct block_device *bdev, unsigned int sectors)
{
	compat_sync_acct(bdev, sectors);
}

/* Has md write its superblocks, so that they too show who is missing. */
void ripple_md_record_absence(struct ripple *r)
{
	struct mddev *mddev = r->md;

	WRITE_ONCE(r->md_must_update, true);
	set_mask_bits(&mddev->sb_flags, 0, BIT(MD_SB_CHANGE_DEVS) | BIT(MD_SB_CHANGE_PENDING));
	md_wakeup_thread(mddev->thread);
}

void ripple_md_member_failed(struct ripple_member *m)
{
	md_error(m->r->md, m->rdev);
}

/* Leaves auto-read-only, as a write does. */
int ripple_md_allow_write(struct mddev *mddev)
{
	if (cmpxchg(&mddev->ro, MD_AUTO_READ, MD_RDWR) == MD_AUTO_READ) {
		set_bit(MD_RECOVERY_NEEDED, &mddev->recovery);
		md_wakeup_thread(mddev->thread);
		if (mddev->sysfs_state)
			sysfs_notify_dirent(mddev->sysfs_state);
	}
	return READ_ONCE(mddev->ro) == MD_RDWR ? 0 : -EROFS;
}
