/* SPDX-License-Identifier: GPL-2.0 */
/* In place of the header that is generated from the kernel: md as world/md.c plays it. */
#ifndef _SIM_MD_TYPES_H
#define _SIM_MD_TYPES_H

#define HAVE_MD_H
#define HAVE_RESYNC_OFFSET
#define HAVE_SYNC_REQUEST_MAX_SECTOR
#define HAVE_MD_STACKING_LIMITS

#define MaxSector	(~(sector_t)0)

enum { Faulty, In_sync, Blocked, WantReplacement, Replacement, Journal };
enum { MD_RDWR, MD_RDONLY, MD_AUTO_READ };
enum { MD_BROKEN };
enum { MD_SB_CHANGE_DEVS, MD_SB_CHANGE_PENDING };
enum { MD_RESYNC_NONE, MD_RESYNC_ACTIVE = 3 };
enum {
	MD_RECOVERY_NEEDED,
	MD_RECOVERY_RUNNING,
	MD_RECOVERY_INTR,
	MD_RECOVERY_DONE,
	MD_RECOVERY_FROZEN,
	MD_RECOVERY_SYNC,
	MD_RECOVERY_RECOVER,
	MD_RECOVERY_REQUESTED,
	MD_RECOVERY_CHECK,
};

struct md_rdev {
	struct list_head same_set;
	struct block_device *bdev;
	sector_t data_offset, recovery_offset;
	int raid_disk, saved_raid_disk;
	unsigned long flags;
	struct kobject kobj;
	void *sysfs_state;
};

struct md_thread {
	void (*run)(struct md_thread *thread);
	struct mddev *mddev;
	unsigned long timeout;
};

struct mddev {
	void *private;
	struct md_personality *pers;
	struct gendisk *gendisk;
	struct list_head disks;
	struct kobject kobj;
	void *sysfs_state;
	struct mutex reconfig_mutex;
	struct md_thread *thread;
	unsigned long flags, sb_flags, recovery;
	int ro, persistent, external, raid_disks, degraded, layout, chunk_sectors;
	int recovery_disabled;
	char uuid[16];
	sector_t dev_sectors, array_sectors, resync_offset, curr_resync, curr_resync_completed;
	sector_t resync_max_sectors;
	atomic64_t resync_mismatches;
};

struct md_personality {
	const char *name;
	int level;
	void *owner;
	bool (*make_request)(struct mddev *mddev, struct bio *bio);
	int (*run)(struct mddev *mddev);
	int (*start)(struct mddev *mddev);
	void (*free)(struct mddev *mddev, void *priv);
	void (*status)(struct seq_file *seq, struct mddev *mddev);
	void (*error_handler)(struct mddev *mddev, struct md_rdev *rdev);
	int (*hot_add_disk)(struct mddev *mddev, struct md_rdev *rdev);
	int (*hot_remove_disk)(struct mddev *mddev, struct md_rdev *rdev);
	int (*spare_active)(struct mddev *mddev);
	sector_t (*sync_request)(struct mddev *mddev, sector_t sector, sector_t max_sector,
				 int *skipped);
	sector_t (*size)(struct mddev *mddev, sector_t sectors, int raid_disks);
	void (*quiesce)(struct mddev *mddev, int quiesce);
};

#define rdev_for_each(rdev, mddev)	list_for_each_entry(rdev, &(mddev)->disks, same_set)
#define mdname(mddev)			((mddev)->gendisk->disk_name)
#define mddev_trylock(mddev)		mutex_trylock(&(mddev)->reconfig_mutex)
#define md_check_no_bitmap(...)	0
#define md_account_bio(...)		((void)0)
#define md_sync_acct(...)		((void)0)
#define md_init_stacking_limits(limits)	(*(limits) = (struct queue_limits){})
#define md_set_array_sectors(mddev, n)	((mddev)->array_sectors = (n))

int register_md_personality(struct md_personality *pers);
void unregister_md_personality(struct md_personality *pers);
struct md_thread *md_register_thread(void (*run)(struct md_thread *thread), struct mddev *mddev,
				     const char *name);
void md_wakeup_thread(struct md_thread *thread);
void mddev_unlock(struct mddev *mddev);
void md_check_recovery(struct mddev *mddev);
void md_update_sb(struct mddev *mddev, int force);
void md_error(struct mddev *mddev, struct md_rdev *rdev);
void md_done_sync(struct mddev *mddev, int sectors, int ok);

#endif
