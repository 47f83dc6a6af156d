// SPDX-License-Identifier: GPL-2.0
/*
 * Ripple, a RAID level that lets most of its disks sleep: md's callbacks.
 *
 * md writes its superblock to every member at once, so nothing here calls
 * md_write_start() or md_flush_request().  The superblocks always say clean,
 * and the array's own journal and labels keep the truth.
 */
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/uuid.h>

#include "glue.h"

#define MAX_ZERO_SECTORS	(SZ_2G >> SECTOR_SHIFT)

static char accept_journal_end[UUID_STRING_LEN + 2];
module_param_string(accept_journal_end, accept_journal_end, sizeof(accept_journal_end), 0600);
MODULE_PARM_DESC(accept_journal_end,
		 "UUID of an array that may start once although its journal's end is unreadable");

static bool is_valid(struct ripple *r, struct bio *bio)
{
	if (!bio_sectors(bio))
		return true;
	return IS_ALIGNED(bio->bi_iter.bi_size, SECTOR_SIZE) &&
	       (r->g.p.small_sectors || ripple_bio_aligned(bio)) &&
	       bio_end_sector(bio) <= r->g.chunks * r->g.p.chunk_blocks * PAGE_SECTORS &&
	       (bio_op(bio) == REQ_OP_READ || bio_op(bio) == REQ_OP_WRITE ||
		bio_op(bio) == REQ_OP_DISCARD || bio_op(bio) == REQ_OP_WRITE_ZEROES);
}

static bool ripple_make_request(struct mddev *mddev, struct bio *bio)
{
	struct ripple *r = mddev->private;
	bool write = bio_op(bio) != REQ_OP_READ;

	if (bio->bi_opf & REQ_NOWAIT) {
		bio_wouldblock_error(bio);
		return true;
	}
	if (!is_valid(r, bio) || (write && bio_sectors(bio) && ripple_md_allow_write(mddev))) {
		bio_io_error(bio);
		return true;
	}
	if (bio_sectors(bio))
		md_account_bio(mddev, &bio);
	if (write)
		ripple_write(r, bio);
	else
		ripple_read(r, bio);
	return true;
}

/* md's read-only path leaves a superblock update pending, to wake all disks days later. */
static bool has_idle_update(struct mddev *mddev, struct ripple *r)
{
	return mddev->ro != MD_RDWR && !READ_ONCE(r->md_must_update) &&
	       test_bit(MD_SB_CHANGE_DEVS, &mddev->sb_flags);
}

static bool should_open(struct ripple *r)
{
	return ripple_md_read_write(r) && system_state == SYSTEM_RUNNING && ripple_wants_to_open(r);
}

static void open_soon(struct ripple *r)
{
	mutex_lock(&r->lock);
	ripple_open_soon(r);
	mutex_unlock(&r->lock);
}

/* A setting that waited out md's quiesce has opened the array again. */
static bool should_close(struct mddev *mddev, struct ripple *r)
{
	return mddev->ro == MD_RDONLY && READ_ONCE(r->mode) == RIPPLE_WRITABLE && !ripple_failed(r);
}

/* md changes ->ro without telling us, but only under its lock. */
static void follow_md(struct mddev *mddev, struct ripple *r)
{
	if (!(has_idle_update(mddev, r) || should_open(r) || should_close(mddev, r)) ||
	    READ_ONCE(r->quiesced) || !mddev_trylock(mddev))
		return;
	if (has_idle_update(mddev, r))
		clear_bit(MD_SB_CHANGE_DEVS, &mddev->sb_flags);
	if (should_open(r)) {
		open_soon(r);
	} else if (should_close(mddev, r)) {
		ripple_quiesce(r);
		ripple_resume(r);
	}
	mddev_unlock(mddev);
}

/* A rebuild that holes hold up has md's one sync thread.  md restarts it with the spare. */
static void give_way_to_spares(struct mddev *mddev, struct ripple *r)
{
	if (!READ_ONCE(r->damage.holds) || !mddev_trylock(mddev))
		return;
	if (ripple_spare_waits(mddev))
		set_bit(MD_RECOVERY_INTR, &mddev->recovery);
	mddev_unlock(mddev);
}

/*
 * Kernels before 6.19 refuse a superblock that records a logical block size.
 * Ripple's never changes, so there is no need to.
 */
static void forget_block_size(struct mddev *mddev, struct ripple *r)
{
	if (!compat_forget_block_size(mddev))
		return;
	WRITE_ONCE(r->md_must_update, true);
	set_bit(MD_SB_CHANGE_DEVS, &mddev->sb_flags);
}

static void ripple_daemon(struct md_thread *thread)
{
	struct mddev *mddev = thread->mddev;
	struct ripple *r = mddev->private;
	bool update;

	forget_block_size(mddev, r);
	update = ripple_md_read_write(r) && mddev->sb_flags;
	/* Start the disks in turn, before a superblock update hits them all. */
	if (update) {
		WRITE_ONCE(r->md_must_update, false);
		ripple_power_hold(r, RIPPLE_HOLD_MD, ~0ULL, &ripple_for_admin);
		ripple_power_wait(r);
	}
	ripple_fail_unplugged(r);
	md_check_recovery(mddev);
	if (update)
		ripple_power_hold(r, RIPPLE_HOLD_MD, 0, NULL);
	follow_md(mddev, r);
	give_way_to_spares(mddev, r);
}

static sector_t ripple_size(struct mddev *mddev, sector_t sectors, int raid_disks)
{
	return ripple_sectors(mddev->private);
}

void ripple_dismantle(struct ripple *r)
{
	struct ripple_member *m;

	ripple_sysfs_remove(&r->kobj);
	ripple_for_each_member(m, r)
		ripple_sysfs_remove(&m->kobj);
	/* A setting may have opened the array again since md quiesced it. */
	ripple_quiesce(r);
	ripple_destroy(r);
}

static void ripple_free(struct mddev *mddev, void *priv)
{
	ripple_dismantle(priv);
	ripple_hibernation_allow();
}

static int start(struct mddev *mddev, struct ripple *r)
{
	u32 chunk = ripple_chunk_bytes(&r->g);
	struct md_thread *thread;
	int err;

	err = compat_set_limits(mddev, r->g.p.small_sectors ? SECTOR_SIZE : RIPPLE_BLOCK,
				RIPPLE_BLOCK, chunk, chunk * r->g.p.width, MAX_ZERO_SECTORS) ?:
	      ripple_sysfs_add(r, &mddev->kobj);
	if (err)
		return err;
	mddev->private = r;
	thread = md_register_thread(ripple_daemon, mddev, "ripple");
	if (!thread)
		return -ENOMEM;
	thread->timeout = HZ;
	/* Publishes the thread; md reads the pointer under RCU in later kernels. */
	smp_store_release(&mddev->thread, (typeof(mddev->thread))thread);

	mddev_resync_offset(mddev) = MaxSector;
	md_set_array_sectors(mddev, ripple_size(mddev, 0, 0));
	return 0;
}

/* The administrator's word holds for one array, once. */
static bool take_journal_override(struct ripple *r)
{
	uuid_t uuid;
	bool given;

	kernel_param_lock(THIS_MODULE);
	given = !uuid_parse(accept_journal_end, &uuid) && !memcmp(&uuid, r->label.uuid, sizeof(uuid));
	if (given)
		memset(accept_journal_end, 0, sizeof(accept_journal_end));
	kernel_param_unlock(THIS_MODULE);
	return given;
}

static int load_and_start(struct mddev *mddev)
{
	struct ripple *r = ripple_assemble(mddev);
	int err;

	if (IS_ERR(r))
		return PTR_ERR(r);
	ripple_check_limit(r);
	err = ripple_slot_member(r, ripple_mirror_pick(r, 0), RIPPLE_M_IN_SYNC) ? 0 : -EIO;
	if (err)
		ripple_msg(err, r, "cannot start without a current SSD; if all are lost, run ripplectl salvage");
	r->accept_journal_end = take_journal_override(r);
	err = err ?: ripple_load(r) ?: start(mddev, r);
	if (err) {
		ripple_dismantle(r);
		mddev->private = NULL;
		clear_bit(MD_BROKEN, &mddev->flags);
		return err;
	}
	if (r->accept_journal_end)
		ripple_msg(warn, r, "starting without the journal's unreadable end, as accepted");
	ripple_msg(info, r, "running with %d of %d members", mddev->raid_disks - mddev->degraded,
		   mddev->raid_disks);
	return 0;
}

static int ripple_run(struct mddev *mddev)
{
	int err;

	if (!mddev->gendisk || md_check_no_bitmap(mddev))
		return -EINVAL;
	err = compat_init_writes_pending(mddev) ?: ripple_hibernation_forbid();
	if (err)
		return err;
	err = load_and_start(mddev);
	if (err)
		ripple_hibernation_allow();
	return err;
}

/* md's thread would open the array too, but maybe after the first read. */
static int ripple_start(struct mddev *mddev)
{
	if (should_open(mddev->private))
		open_soon(mddev->private);
	return 0;
}

/* Runs under a spinlock.  Scripts look for "active" and "check" on this line. */
static void ripple_status(struct seq_file *seq, struct mddev *mddev)
{
	struct ripple *r = mddev->private;
	u32 slot, spinning = 0;

	for (slot = r->g.p.ssds; slot < r->g.slots; slot++)
		spinning += ripple_slot_member(r, slot, RIPPLE_M_WORKING) &&
			    ripple_power_ready(r, ripple_disk_bit(r, slot));
	seq_printf(seq, " %uk chunk, parity %u, %s pipeline, width %u,",
		   ripple_chunk_bytes(&r->g) / SZ_1K, r->g.p.parity,
		   ripple_pipeline_name(r->g.p.pipeline), READ_ONCE(r->state.at.width));
	seq_printf(seq, " %u of %u disks spinning, %luM staged%s", spinning, r->g.p.disks,
		   DIV_ROUND_UP((unsigned long)READ_ONCE(r->stage.dirty_blocks), RIPPLE_MIB),
		   ripple_failed(r) ? ", failed" : "");
	seq_printf(seq, " [%d/%d] [", mddev->raid_disks, mddev->raid_disks - mddev->degraded);
	for (slot = 0; slot < r->g.slots; slot++)
		seq_putc(seq, ripple_slot_member(r, slot, RIPPLE_M_IN_SYNC) ? 'U' : '_');
	seq_putc(seq, ']');
}

static enum ripple_sync_action sync_action(struct mddev *mddev)
{
	if (!test_bit(MD_RECOVERY_SYNC, &mddev->recovery))
		return RIPPLE_SYNC_REBUILD;
	return test_bit(MD_RECOVERY_CHECK, &mddev->recovery) ? RIPPLE_SYNC_CHECK :
							       RIPPLE_SYNC_REPAIR;
}

/*
 * Later kernels take the position of an interrupted repair for the end of what
 * is in sync: they mark the array dirty, and resync it before any rebuild.
 */
static void forget_unfinished_scrub(struct mddev *mddev)
{
	if (test_bit(MD_RECOVERY_REQUESTED, &mddev->recovery) &&
	    test_bit(MD_RECOVERY_INTR, &mddev->recovery))
		mddev->curr_resync = MD_RESYNC_ACTIVE;
}

static sector_t ripple_sync_request(SYNC_REQUEST_ARGS(mddev, sector, skipped))
{
	struct ripple *r = mddev->private;
	bool skip = false;
	sector_t sectors;

	/* md's last call, with all I/O done, whether or not it got to the end. */
	if (sector >= mddev->dev_sectors) {
		if (r->sync && mddev->curr_resync > MD_RESYNC_ACTIVE)
			ripple_sync_save(r, mddev->curr_resync);
		ripple_sync_end(r);
		forget_unfinished_scrub(mddev);
		return 0;
	}
	if (!r->sync && ripple_sync_begin(r, sync_action(mddev)))
		return 0;
	ripple_sync_progress(r, mddev->curr_resync_completed);
	sectors = ripple_sync_step(r, sector, mddev->dev_sectors, &skip);
	*skipped = skip;
	return sectors;
}

/* Stop, reboot and read-only all come through here, and may end in a superblock update. */
static void ripple_md_quiesce(struct mddev *mddev, int quiesce)
{
	struct ripple *r = mddev->private;

	if (!quiesce) {
		ripple_power_hold(r, RIPPLE_HOLD_QUIESCE, 0, NULL);
		ripple_resume(r);
		return;
	}
	ripple_power_hold(r, RIPPLE_HOLD_QUIESCE, ~0ULL, &ripple_for_admin);
	ripple_power_wait(r);
	ripple_quiesce(r);
	forget_block_size(mddev, r);
}

static struct md_personality ripple_personality = {
	MD_PERSONALITY_HEAD("ripple", RIPPLE_LEVEL),
	.make_request	= ripple_make_request,
	.run		= ripple_run,
	.start		= ripple_start,
	.free		= ripple_free,
	.status		= ripple_status,
	.error_handler	= ripple_error,
	.hot_add_disk	= ripple_add_disk,
	.hot_remove_disk = ripple_remove_disk,
	.spare_active	= ripple_spare_active,
	.sync_request	= ripple_sync_request,
	.size		= ripple_size,
	.quiesce	= ripple_md_quiesce,
};

static int __init ripple_init(void)
{
	int err = ripple_hibernation_init();

	if (err)
		return err;
	err = register_md_personality(&ripple_personality);
	if (err)
		ripple_hibernation_exit();
	return err;
}

static void __exit ripple_exit(void)
{
	unregister_md_personality(&ripple_personality);
	ripple_hibernation_exit();
}

module_init(ripple_init);
module_exit(ripple_exit);

/* mdadm must know this before it erases a disk, when there is no array to ask. */
static unsigned int latest_format = RIPPLE_FORMAT_VERSION;
module_param(latest_format, uint, 0444);
MODULE_PARM_DESC(latest_format, "The latest disk format that this module runs; not to be set");

MODULE_DESCRIPTION("Ripple RAID personality for MD");
MODULE_LICENSE("GPL");
MODULE_VERSION(RIPPLE_VERSION);
MODULE_ALIAS("md-ripple");
MODULE_ALIAS("md-level--77");
