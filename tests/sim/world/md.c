// SPDX-License-Identifier: GPL-2.0
/* In place of md: running and stopping an array, its members and its thread. */
#include "check.h"

struct mddev md;

static struct md_personality *personality;
static struct md_rdev rdevs[MAX_DRIVES];
static struct queue_limits limits;
static struct gendisk gendisk = { "md0", &limits };

static struct {
	struct md_thread thread;
	struct task_struct *task;
	bool runs, woken, stopping;
} daemon;

/* What all superblocks have in common. */
static struct {
	int raid_disks;
	sector_t dev_sectors;
} stored __lasting;

int register_md_personality(struct md_personality *pers)
{
	personality = pers;
	return 0;
}

void unregister_md_personality(struct md_personality *pers)
{
	personality = NULL;
}

void md_create(void)
{
	stored.raid_disks = geometry.slots;
	stored.dev_sectors = max(geometry.p.disk_blocks,
				 ripple_row_at(&geometry, geometry.banks, 0)) * PAGE_SECTORS;
}

void md_reset(void)
{
	const struct ripple_params *p = &geometry.p;

	md = (struct mddev){
		.gendisk = &gendisk,
		.persistent = true,
		.raid_disks = stored.raid_disks,
		.layout = ripple_layout_word(p),
		.chunk_sectors = p->chunk_blocks * PAGE_SECTORS,
		.dev_sectors = stored.dev_sectors,
		.resync_max_sectors = stored.dev_sectors,
	};
	memcpy(md.uuid, array_uuid, sizeof(md.uuid));
	INIT_LIST_HEAD(&md.disks);
	mutex_init(&md.reconfig_mutex);
	memset(rdevs, 0, sizeof(rdevs));
	memset(&daemon, 0, sizeof(daemon));
	md_sync_reset();
}

static void daemon_main(void *unused)
{
	daemon.task = current;
	while (!daemon.stopping) {
		event_set(&current->alarm, daemon.thread.timeout * (SECOND / HZ));
		while (!daemon.woken && current->alarm.place)
			task_block("its loop");
		event_cancel(&current->alarm);
		daemon.woken = false;
		if (!daemon.stopping)
			daemon.thread.run(&daemon.thread);
	}
	daemon.task = NULL;
	daemon.runs = false;
	wake_up_var(&daemon);
}

struct md_thread *md_register_thread(void (*run)(struct md_thread *thread), struct mddev *mddev,
				     const char *name)
{
	daemon.thread = (struct md_thread){ run, mddev };
	daemon.runs = true;
	task_start("md", daemon_main, NULL);
	return &daemon.thread;
}

void md_wakeup_thread(struct md_thread *thread)
{
	daemon.woken = true;
	if (daemon.task)
		task_wake(daemon.task);
}

void mddev_unlock(struct mddev *mddev)
{
	mutex_unlock(&mddev->reconfig_mutex);
}

void md_need_recovery(void)
{
	set_bit(MD_RECOVERY_NEEDED, &md.recovery);
	md_wakeup_thread(md.thread);
}

struct md_rdev *md_rdev_of(struct drive *d)
{
	return rdevs[d - drives].bdev ? &rdevs[d - drives] : NULL;
}

void md_bind(struct drive *d, bool spare)
{
	struct md_rdev *rdev = &rdevs[d - drives];

	*rdev = (struct md_rdev){
		.bdev = &d->bdev,
		.data_offset = DATA_OFFSET,
		.raid_disk = spare ? -1 : (int)d->slot,
		.saved_raid_disk = d->slot,
		.flags = spare ? 0 : d->super.in_sync << In_sync | d->super.replacement << Replacement,
	};
	d->bdev.bd_disk->dead = false;
	list_add_tail(&rdev->same_set, &md.disks);
}

void md_unbind(struct drive *d)
{
	list_del(&rdevs[d - drives].same_set);
	rdevs[d - drives].bdev = NULL;
}

void md_write_superblocks(void)
{
	struct md_rdev *rdev;

	md.sb_flags = 0;
	stored.raid_disks = md.raid_disks;
	stored.dev_sectors = md.dev_sectors;
	rdev_for_each(rdev, &md) {
		struct drive *d = drive_of(rdev->bdev);

		clear_bit(Blocked, &rdev->flags);
		if (test_bit(Faulty, &rdev->flags) || d->gone)
			continue;
		d->super = (struct superblock){
			rdev->raid_disk >= 0, test_bit(In_sync, &rdev->flags),
			test_bit(Replacement, &rdev->flags), rdev->raid_disk < 0 && d->super.spare,
		};
	}
}

void md_update_sb(struct mddev *mddev, int force)
{
	task_sleep(10 * MS);
	md_write_superblocks();
}

void md_error(struct mddev *mddev, struct md_rdev *rdev)
{
	if (!rdev || test_bit(Faulty, &rdev->flags) || !md.pers)
		return;
	hazard_note_failed(drive_of(rdev->bdev));
	md.pers->error_handler(mddev, rdev);
	set_bit(MD_RECOVERY_INTR, &md.recovery);
	md_need_recovery();
}

int md_run(int ro)
{
	int err;

	mutex_lock(&md.reconfig_mutex);
	md.ro = ro;
	err = personality->run(&md);
	if (!err) {
		md.pers = personality;
		md_need_recovery();
		err = md.pers->start(&md);
	}
	mddev_unlock(&md);
	return err;
}

static void freeze_and_lock(void)
{
	set_bit(MD_RECOVERY_FROZEN, &md.recovery);
	for (;;) {
		if (test_bit(MD_RECOVERY_RUNNING, &md.recovery))
			set_bit(MD_RECOVERY_INTR, &md.recovery);
		wait_var_event(&md, !test_bit(MD_RECOVERY_RUNNING, &md.recovery));
		mutex_lock(&md.reconfig_mutex);
		if (!test_bit(MD_RECOVERY_RUNNING, &md.recovery))
			return;
		mddev_unlock(&md);
	}
}

static void stop_writes(void)
{
	md.pers->quiesce(&md, 1);
	md.pers->quiesce(&md, 0);
	if (md.ro == MD_RDWR && md.sb_flags)
		md_write_superblocks();
}

void md_stop(void)
{
	freeze_and_lock();
	stop_writes();
	stop_writes();
	daemon.stopping = true;
	md_wakeup_thread(md.thread);
	wait_var_event(&daemon, !daemon.runs);
	md.pers = NULL;
	personality->free(&md, md.private);
	mddev_unlock(&md);
}

void md_set_read_only(bool ro)
{
	if (ro) {
		freeze_and_lock();
		stop_writes();
	} else {
		mutex_lock(&md.reconfig_mutex);
	}
	md.ro = ro ? MD_RDONLY : MD_RDWR;
	clear_bit(MD_RECOVERY_FROZEN, &md.recovery);
	md_need_recovery();
	mddev_unlock(&md);
}

void md_submit(struct bio *bio)
{
	md.pers->make_request(&md, bio);
}
