// SPDX-License-Identifier: GPL-2.0
/*
 * Growth, as md sees it.  md's own reshape and resize need members of one size, so
 * this is asked for in sysfs, and md is told afterwards.
 */
#include <linux/delay.h>

#include "glue.h"

#define LOCK_TRIES	100
#define LOCK_PAUSE_MS	50

struct growth {
	struct ripple_sizes sizes;
	struct ripple_geometry to;
	struct md_rdev *added[RIPPLE_MAX_DISKS];
	u32 count;
};

sector_t ripple_sectors(struct ripple *r)
{
	return READ_ONCE(r->g.chunks) * r->g.p.chunk_blocks * PAGE_SECTORS;
}

/* Gives md the number of members, and a range for walks.  Returns whether it had others. */
bool ripple_tell_md(struct ripple *r)
{
	sector_t end = ripple_row_at(&r->g, r->g.banks, 0) * PAGE_SECTORS;
	struct mddev *mddev = r->md;
	bool lags;

	if (end <= r->g.p.disk_blocks * PAGE_SECTORS)
		end = mddev->dev_sectors;
	lags = mddev->raid_disks != r->g.slots || mddev->dev_sectors != end;
	mddev->raid_disks = r->g.slots;
	mddev->dev_sectors = end;
	mddev->resync_max_sectors = end;
	return lags;
}

/* A stop holds md's lock while it waits for this file, so the lock is not waited for long. */
static int lock_idle(struct mddev *mddev)
{
	int tries;

	for (tries = 0; tries < LOCK_TRIES; tries++) {
		if (mddev_trylock(mddev)) {
			if (mddev->pers && !test_bit(MD_RECOVERY_RUNNING, &mddev->recovery))
				return 0;
			mddev_unlock(mddev);
		}
		msleep(LOCK_PAUSE_MS);
	}
	return -EBUSY;
}

static int refuse(struct ripple *r, int err, const char *why)
{
	ripple_msg(warn, r, "cannot grow: %s", why);
	return err;
}

static struct md_rdev *find_spare(struct ripple *r, const struct growth *g, dev_t dev)
{
	struct mddev *mddev = r->md;
	struct md_rdev *rdev;
	u32 n;

	for (n = 0; n < g->count; n++)
		if (g->added[n]->bdev->bd_dev == dev)
			return NULL;
	rdev_for_each(rdev, mddev)
		if (rdev->bdev->bd_dev == dev && ripple_is_spare(rdev) &&
		    ripple_is_of_kind(r, rdev, r->g.p.ssds) &&
		    bdev_logical_block_size(rdev->bdev) <= RIPPLE_BLOCK)
			return rdev;
	return NULL;
}

/* Takes "max", or "add" and device numbers. */
static int parse(struct ripple *r, const char *text, struct growth *g)
{
	u32 major, minor;
	int length;

	if (sysfs_streq(text, "max"))
		return 0;
	if (strncmp(text, "add ", 4))
		return -EINVAL;
	for (text += 4; sscanf(text, " %u:%u%n", &major, &minor, &length) == 2; text += length) {
		if (r->g.p.disks + g->count == RIPPLE_MAX_DISKS)
			return refuse(r, -ENOSPC, "an array has at most 64 hard disks");
		g->added[g->count] = find_spare(r, g, MKDEV(major, minor));
		if (!g->added[g->count++])
			return refuse(r, -ENODEV, "a device that was named is no spare hard disk");
	}
	return g->count && sysfs_streq(text, "") ? 0 : -EINVAL;
}

static int measure(struct ripple *r, struct growth *g)
{
	struct ripple_sizes *sizes = &g->sizes;
	struct ripple_member *m;
	u32 n;

	if (ripple_missing(r))
		return refuse(r, -EBUSY, "the array is degraded");
	sizes->ssd = U64_MAX;
	ripple_for_each_member(m, r) {
		if (ripple_member_rebuilding(m))
			return refuse(r, -EBUSY, "a member is being replaced");
		if (!test_bit(RIPPLE_M_IN_SYNC, &m->flags))
			continue;
		/* A partition may have grown. */
		WRITE_ONCE(m->blocks, max(m->blocks, ripple_device_blocks(m->bdev, m->offset)));
		if (m->slot < r->g.p.ssds)
			sizes->ssd = min(sizes->ssd, m->blocks);
		else
			sizes->disk[m->slot - r->g.p.ssds] = m->blocks;
	}
	for (sizes->disks = r->g.p.disks, n = 0; n < g->count; n++)
		sizes->disk[sizes->disks++] = ripple_device_blocks(g->added[n]->bdev,
								   g->added[n]->data_offset);
	return 0;
}

/* Beyond the last slot they get no I/O.  They hold nothing, and so are in sync. */
static int seat_added(struct ripple *r, const struct growth *g)
{
	struct ripple_seat seat;
	struct ripple_member *m;
	u32 n;

	for (n = 0; n < g->count; n++) {
		seat = ripple_new_seat();
		seat.rebuilt = RIPPLE_IN_SYNC;
		m = ripple_join(r, g->added[n], r->g.slots + n, seat);
		if (IS_ERR(m))
			return PTR_ERR(m);
	}
	return 0;
}

static void unseat_added(struct ripple *r, const struct growth *g)
{
	u32 n;

	for (n = 0; n < g->count && g->added[n]->raid_disk >= 0; n++) {
		struct ripple_member *m = &r->members.member[2 * (r->g.slots + n)];

		ripple_sysfs_remove(&m->kobj);
		ripple_member_detach(m);
		clear_bit(In_sync, &g->added[n]->flags);
		g->added[n]->raid_disk = -1;
	}
}

static void announce(struct ripple *r, const struct growth *g)
{
	struct mddev *mddev = r->md;
	char name[16];
	u32 n;

	ripple_tell_md(r);
	for (n = 0; n < g->count; n++) {
		snprintf(name, sizeof(name), "rd%d", g->added[n]->raid_disk);
		if (sysfs_create_link(&mddev->kobj, &g->added[n]->kobj, name))
			ripple_msg(warn, r, "cannot create the link %s", name);
		sysfs_notify_dirent(g->added[n]->sysfs_state);
	}
	/* The labels of a failed array may still be the old ones. */
	if (ripple_failed(r))
		return;
	md_set_array_sectors(mddev, ripple_sectors(r));
	md_update_sb(mddev, 1);
	set_capacity_and_notify(mddev->gendisk, mddev->array_sectors);
	ripple_msg(info, r, "has %u hard disks and %llu sectors", r->g.p.disks,
		   (u64)ripple_sectors(r));
}

static int grow(struct ripple *r, const char *text, struct growth *g)
{
	enum ripple_misfit misfit;
	int err;

	if (ripple_failed(r) || !ripple_md_read_write(r))
		return -EROFS;
	err = parse(r, text, g) ?: measure(r, g);
	if (err)
		return err;
	misfit = ripple_geometry_grow(&g->to, &r->g, &g->sizes);
	if (misfit)
		return refuse(r, misfit == RIPPLE_NEEDS_FORMAT_2 ? -EOPNOTSUPP : -ENOSPC,
			      ripple_misfit_text(misfit));
	if (!memcmp(&g->to.p, &r->g.p, sizeof(r->g.p)))
		return 0;

	err = seat_added(r, g) ?: ripple_grow(r, &g->to);
	if (err) {
		unseat_added(r, g);
		return err;
	}
	announce(r, g);
	return ripple_failed(r) ? -EIO : 0;
}

int ripple_md_grow(struct ripple *r, const char *text)
{
	struct growth *g = kzalloc(sizeof(*g), GFP_KERNEL);
	int err;

	if (!g)
		return -ENOMEM;
	if (READ_ONCE(r->sync) || lock_idle(r->md)) {
		err = refuse(r, -EBUSY, "a rebuild or scrub is running");
	} else {
		err = grow(r, text, g);
		mddev_unlock(r->md);
	}
	kfree(g);
	return err;
}
