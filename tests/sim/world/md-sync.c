// SPDX-License-Identifier: GPL-2.0
/* In place of md's recovery: spares, and the thread that rebuilds and scrubs. */
#include "check.h"

#define is_set(flag)	test_bit(MD_RECOVERY_##flag, &md.recovery)
#define SYNC_FLAGS	(BIT(MD_RECOVERY_RUNNING) | BIT(MD_RECOVERY_DONE) | BIT(MD_RECOVERY_INTR) | \
			 BIT(MD_RECOVERY_SYNC) | BIT(MD_RECOVERY_RECOVER) | \
			 BIT(MD_RECOVERY_REQUESTED) | BIT(MD_RECOVERY_CHECK))

u32 scrubs_finished;

static s64 sectors_in_flight;

void md_sync_reset(void)
{
	sectors_in_flight = 0;
}

void md_done_sync(struct mddev *mddev, int sectors, int ok)
{
	sectors_in_flight -= sectors;
	if (!ok)
		set_bit(MD_RECOVERY_INTR, &md.recovery);
	wake_up_var(&md);
}

static bool is_rebuilding(struct md_rdev *rdev)
{
	return rdev->raid_disk >= 0 && !(rdev->flags & (BIT(Faulty) | BIT(In_sync)));
}

static void walk(sector_t at)
{
	sector_t sectors;
	int skipped;

	require(md.resync_max_sectors == md.dev_sectors, "a scrub would have another range");
	md.curr_resync = max_t(sector_t, at, MD_RESYNC_ACTIVE);
	md.curr_resync_completed = at;
	while (at < md.dev_sectors && !is_set(INTR)) {
		if (one_in(8)) {
			wait_var_event(&md, !sectors_in_flight);
			md.curr_resync_completed = at;
		}
		skipped = 0;
		sectors = md.pers->sync_request(&md, at, md.dev_sectors, &skipped);
		if (!sectors)
			set_bit(MD_RECOVERY_INTR, &md.recovery);
		sectors_in_flight += skipped ? 0 : sectors;
		if (is_set(INTR))
			break;
		at += sectors;
		md.curr_resync = max_t(sector_t, at, MD_RESYNC_ACTIVE);
		if (!skipped && one_in(8))
			task_sleep(below(500 * MS));
	}
	wait_var_event(&md, !sectors_in_flight);
	md.pers->sync_request(&md, md.dev_sectors, md.dev_sectors, &skipped);
}

static void sync_main(void *unused)
{
	sector_t from = is_set(SYNC) ? 0 : MaxSector;
	struct md_rdev *rdev;

	rdev_for_each(rdev, &md)
		if (is_rebuilding(rdev))
			from = min(from, rdev->recovery_offset);
	trace("%s from sector %lld", is_set(SYNC) ? "scrub" : "rebuild", from);
	md.resync_mismatches.counter = 0;
	walk(from);
	trace("the sync %s", is_set(INTR) ? "is interrupted" : "ends");
	if (!is_set(INTR))
		md.curr_resync = MaxSector;
	rdev_for_each(rdev, &md)
		if (!is_set(SYNC) && is_rebuilding(rdev) && md.curr_resync > MD_RESYNC_ACTIVE)
			rdev->recovery_offset = max(rdev->recovery_offset, md.curr_resync);
	md.curr_resync = MD_RESYNC_NONE;
	/* md would try again at once, for as long as it is refused. */
	if (is_set(INTR))
		task_sleep(100 * MS);
	set_bit(MD_RECOVERY_DONE, &md.recovery);
	md_wakeup_thread(md.thread);
}

void md_reap_sync(void)
{
	struct md_rdev *rdev;

	if (!is_set(INTR) && !is_set(REQUESTED) && md.ro == MD_RDWR) {
		rdev_for_each(rdev, &md)
			if (is_rebuilding(rdev) && rdev->recovery_offset == MaxSector)
				hazard_note_takeover(drive_of(rdev->bdev));
		md.pers->spare_active(&md);
		hazard_follow_md();
	}
	scrubs_finished += is_set(SYNC) && !is_set(INTR);
	if (md.ro == MD_RDWR)
		md_write_superblocks();
	md.recovery &= ~SYNC_FLAGS;
	md_need_recovery();
	wake_up_var(&md);
}

static void remove_if_faulty(struct md_rdev *rdev)
{
	if (rdev->raid_disk >= 0 && test_bit(Faulty, &rdev->flags) &&
	    !md.pers->hot_remove_disk(&md, rdev))
		rdev->raid_disk = -1;
}

/* Each drive is kept for one slot. */
static void add_if_spare(struct md_rdev *rdev)
{
	if (rdev->raid_disk >= 0 || test_bit(Faulty, &rdev->flags))
		return;
	rdev->raid_disk = rdev->saved_raid_disk;
	rdev->recovery_offset = 0;
	if (md.pers->hot_add_disk(&md, rdev)) {
		rdev->raid_disk = -1;
		return;
	}
	trace("%s joins", rdev->bdev->name);
	hazard_follow_md();
	md_write_superblocks();
}

static void choose_action(void)
{
	struct md_rdev *rdev;
	bool rebuild = false;

	rdev_for_each(rdev, &md)
		remove_if_faulty(rdev);
	rdev_for_each(rdev, &md) {
		add_if_spare(rdev);
		rebuild |= is_rebuilding(rdev);
	}
	if (rebuild && !md_is_broken())
		md.recovery = (md.recovery & ~SYNC_FLAGS) | BIT(MD_RECOVERY_RECOVER);
	if (md_is_broken() || is_set(FROZEN) || (!rebuild && !is_set(SYNC))) {
		md.recovery &= ~SYNC_FLAGS;
		return;
	}
	set_bit(MD_RECOVERY_RUNNING, &md.recovery);
	task_start("md_sync", sync_main, NULL);
}

void md_check_recovery(struct mddev *mddev)
{
	if (!md.pers || !(md.sb_flags || is_set(NEEDED) || is_set(DONE)) || !mddev_trylock(mddev))
		return;
	if (md.ro == MD_RDWR && md.sb_flags)
		md_write_superblocks();
	if (is_set(DONE)) {
		md_reap_sync();
	} else if (test_and_clear_bit(MD_RECOVERY_NEEDED, &md.recovery) && !is_set(RUNNING) &&
		   !is_set(FROZEN) && md.ro == MD_RDWR) {
		md.recovery = (md.recovery & ~BIT(MD_RECOVERY_INTR)) | BIT(MD_RECOVERY_RUNNING);
		choose_action();
	}
	wake_up_var(&md);
	mddev_unlock(mddev);
}

/* Returns false if md is busy. */
bool md_scrub(bool repair)
{
	if (is_set(RUNNING) || md.ro == MD_RDONLY)
		return false;
	md.ro = MD_RDWR;
	md.recovery |= BIT(MD_RECOVERY_SYNC) | BIT(MD_RECOVERY_REQUESTED);
	assign_bit(MD_RECOVERY_CHECK, &md.recovery, !repair);
	md_need_recovery();
	return true;
}
