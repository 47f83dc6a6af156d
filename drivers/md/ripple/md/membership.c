// SPDX-License-Identifier: GPL-2.0
/* Members that fail, leave and join while the array runs. */
#include <linux/random.h>

#include "glue.h"

/* Disks that are being added lie past the last slot. */
static struct ripple_member *member_of(struct ripple *r, struct md_rdev *rdev)
{
	struct ripple_member *m;

	for (m = r->members.member; m < r->members.member + ARRAY_SIZE(r->members.member); m++)
		if (READ_ONCE(m->rdev) == rdev)
			return m;
	return NULL;
}

static void update_degraded(struct mddev *mddev, struct ripple *r)
{
	unsigned long flags;

	spin_lock_irqsave(&r->members.lock, flags);
	mddev->degraded = ripple_missing(r);
	spin_unlock_irqrestore(&r->members.lock, flags);
}

/* Any context. */
void ripple_error(struct mddev *mddev, struct md_rdev *rdev)
{
	struct ripple *r = mddev->private;
	struct ripple_member *m = member_of(r, rdev);

	if (m)
		ripple_member_fail(m);
	/* Only a superblock update unblocks it, and a second error brings none. */
	if (test_bit(Faulty, &rdev->flags))
		return;
	set_bit(Blocked, &rdev->flags);
	clear_bit(In_sync, &rdev->flags);
	if (test_and_set_bit(Faulty, &rdev->flags))
		return;
	update_degraded(mddev, r);
	set_bit(MD_RECOVERY_INTR, &mddev->recovery);
	ripple_md_record_absence(r);
	ripple_msg(crit, r, "%pg has failed; %d of %d members remain", rdev->bdev,
		   mddev->raid_disks - mddev->degraded, mddev->raid_disks);
}

/* A disk that sleeps gets no I/O which could show that it is gone. */
void ripple_fail_unplugged(struct ripple *r)
{
	struct ripple_member *m;

	ripple_for_each_member(m, r) {
		if (!ripple_member_get(m, RIPPLE_M_WORKING))
			continue;
		if (!disk_live(m->bdev->bd_disk))
			ripple_md_member_failed(m);
		ripple_member_put(m);
	}
}

struct ripple_seat ripple_new_seat(void)
{
	return (struct ripple_seat){ .id = get_random_u64() | 1 };
}

/* Can @rdev hold @slot as it is, or if @shrinking, once the array has been fitted to it? */
bool ripple_is_large_enough(struct ripple *r, struct md_rdev *rdev, u32 slot, bool shrinking)
{
	u64 blocks = ripple_device_blocks(rdev->bdev, rdev->data_offset);
	struct ripple_geometry smaller;
	bool fits;

	if (bdev_logical_block_size(rdev->bdev) > RIPPLE_BLOCK)
		return false;
	mutex_lock(&r->lock);
	fits = blocks >= ripple_member_blocks(&r->g, slot) ||
	       (shrinking && !ripple_geometry_shrink(&smaller, &r->g, slot, blocks));
	mutex_unlock(&r->lock);
	return fits;
}

/* Puts @rdev to work, and makes md's view of it that of @seat. */
struct ripple_member *ripple_join(struct ripple *r, struct md_rdev *rdev, u32 slot,
				  struct ripple_seat seat)
{
	struct ripple_member *m;
	int err;

	m = ripple_member_attach(r, slot, rdev->bdev, rdev->data_offset, seat, rdev);
	if (IS_ERR(m))
		return m;
	err = ripple_sysfs_add_member(m, &rdev->kobj);
	if (err) {
		ripple_member_detach(m);
		return ERR_PTR(err);
	}
	rdev->raid_disk = slot;
	rdev->recovery_offset = seat.rebuilt == RIPPLE_IN_SYNC ? MaxSector : seat.rebuilt;
	assign_bit(In_sync, &rdev->flags, seat.rebuilt == RIPPLE_IN_SYNC);
	ripple_member_admit(m);
	return m;
}

/* A device is of a slot's kind if it says so, or is like a member of that kind. */
bool ripple_is_of_kind(struct ripple *r, struct md_rdev *rdev, u32 slot)
{
	bool ssd = slot < r->g.p.ssds, rot = bdev_rot(rdev->bdev);
	struct ripple_member *m;

	ripple_for_each_member(m, r)
		if (m->rdev && (m->slot < r->g.p.ssds) == ssd && bdev_rot(m->bdev) == rot)
			return true;
	return rot != ssd;
}

bool ripple_is_spare(struct md_rdev *rdev)
{
	return rdev->raid_disk < 0 && !test_bit(Faulty, &rdev->flags) &&
	       !test_bit(Journal, &rdev->flags) && !compat_is_host_managed(rdev->bdev);
}

static bool larger_spare_waits(struct ripple *r, u32 slot)
{
	struct mddev *mddev = r->md;
	struct md_rdev *rdev;

	rdev_for_each(rdev, mddev)
		if (ripple_is_spare(rdev) && ripple_is_of_kind(r, rdev, slot) &&
		    ripple_is_large_enough(r, rdev, slot, false))
			return true;
	return false;
}

/* With @replacing, the slot must hold one member that wants to go; otherwise none. */
static bool can_take(struct ripple *r, struct md_rdev *rdev, int slot, bool replacing,
		     bool shrinking)
{
	struct md_rdev *a, *b;

	if (slot < 0 || slot >= r->g.slots || (rdev->raid_disk >= 0 && rdev->raid_disk != slot))
		return false;
	a = r->members.member[2 * slot].rdev;
	b = r->members.member[2 * slot + 1].rdev;
	if (replacing ? !a == !b || !test_bit(WantReplacement, &(a ?: b)->flags) : a || b)
		return false;
	if (!ripple_is_of_kind(r, rdev, slot))
		return false;
	return ripple_is_large_enough(r, rdev, slot, shrinking && !larger_spare_waits(r, slot));
}

static int find_slot(struct ripple *r, struct md_rdev *rdev, bool replacing)
{
	int slot, shrinking;

	for (shrinking = 0; shrinking < 2; shrinking++) {
		if (can_take(r, rdev, rdev->saved_raid_disk, replacing, shrinking))
			return rdev->saved_raid_disk;
		for (slot = 0; slot < r->g.slots; slot++)
			if (can_take(r, rdev, slot, replacing, shrinking))
				return slot;
	}
	return -1;
}

/* Would md put a spare to work, if its sync thread were free? */
bool ripple_spare_waits(struct mddev *mddev) __must_hold(&mddev->reconfig_mutex)
{
	struct ripple *r = mddev->private;
	struct md_rdev *rdev;

	rdev_for_each(rdev, mddev)
		if (ripple_is_spare(rdev) &&
		    (find_slot(r, rdev, false) >= 0 || find_slot(r, rdev, true) >= 0))
			return true;
	return false;
}

/* One that was only late for assembly needs no rebuild, if nothing has been written. */
static struct ripple_member *fill_slot(struct ripple *r, struct md_rdev *rdev, u32 slot)
{
	struct ripple_label *label = kmalloc(sizeof(*label), GFP_NOIO | __GFP_NOFAIL);
	struct ripple_member *m;
	int copy = -ENODATA;
	bool late;

	if (!r->ever_opened && ripple_is_large_enough(r, rdev, slot, false))
		copy = ripple_label_read(rdev->bdev, rdev->data_offset, label);
	late = copy >= 0 && ripple_judge(&r->label, label, slot) == RIPPLE_CURRENT;
	kfree(label);
	m = ripple_join(r, rdev, slot, late ? r->label.roster[slot] : ripple_new_seat());
	if (late && !IS_ERR(m))
		m->newer_label = copy;
	return m;
}

int ripple_add_disk(struct mddev *mddev, struct md_rdev *rdev)
{
	struct ripple *r = mddev->private;
	int slot = find_slot(r, rdev, false);
	bool replacing = slot < 0;
	struct ripple_member *m;

	if (compat_is_host_managed(rdev->bdev)) {
		pr_warn_ratelimited("md/ripple:%s: cannot use %pg: it is host-managed zoned\n",
				    mdname(mddev), rdev->bdev);
		return -EINVAL;
	}
	if (replacing)
		slot = find_slot(r, rdev, true);
	if (slot < 0 || ripple_failed(r) || test_bit(Journal, &rdev->flags))
		return -EINVAL;

	ripple_hold_shut(r);
	m = replacing ? ripple_join(r, rdev, slot, ripple_new_seat()) : fill_slot(r, rdev, slot);
	ripple_resume(r);
	if (IS_ERR(m))
		return PTR_ERR(m);
	assign_bit(Replacement, &rdev->flags, replacing);
	WRITE_ONCE(r->md_must_update, true);
	update_degraded(mddev, r);
	return 0;
}

int ripple_remove_disk(struct mddev *mddev, struct md_rdev *rdev)
{
	struct ripple *r = mddev->private;
	struct ripple_member *m = member_of(r, rdev);
	struct md_rdev *other;

	if (!m)
		return 0;
	if (test_bit(RIPPLE_M_IN_SYNC, &m->flags) ||
	    (test_bit(RIPPLE_M_WORKING, &m->flags) && !ripple_failed(r)))
		return -EBUSY;

	ripple_sysfs_remove(&m->kobj);
	ripple_member_detach(m);
	other = r->members.member[(m - r->members.member) ^ 1].rdev;
	if (other)
		clear_bit(Replacement, &other->flags);
	clear_bit(WantReplacement, &rdev->flags);
	WRITE_ONCE(r->md_must_update, true);
	return 0;
}

static bool is_rebuilt(struct ripple_member *m)
{
	struct md_rdev *rdev = m->rdev;

	return ripple_member_rebuilding(m) && rdev->recovery_offset == MaxSector;
}

/* md starts another walk for a member that the last one has left with holes. */
static void send_back_if_holed(struct mddev *mddev, struct ripple_member *m)
{
	struct md_rdev *rdev = m->rdev;
	u64 from = is_rebuilt(m) ? ripple_rescue_verdict(m) : RIPPLE_IN_SYNC;

	if (from == RIPPLE_IN_SYNC)
		return;
	rdev->recovery_offset = from;
	/* md's next superblock update would raise the offset to this. */
	mddev->curr_resync_completed = 0;
}

/* Returns whether the slot had no member in sync before. */
static bool activate(struct ripple_member *m)
{
	struct ripple_member *old = ripple_slot_member(m->r, m->slot, RIPPLE_M_IN_SYNC);
	struct md_rdev *rdev = m->rdev;

	if (!ripple_member_promote(m))
		return false;
	set_bit(In_sync, &rdev->flags);
	sysfs_notify_dirent(rdev->sysfs_state);
	if (!old)
		return true;

	ripple_member_fail(old);
	rdev = old->rdev;
	clear_bit(In_sync, &rdev->flags);
	set_bit(Faulty, &rdev->flags);
	sysfs_notify_dirent(rdev->sysfs_state);
	return false;
}

int ripple_spare_active(struct mddev *mddev)
{
	struct ripple *r = mddev->private;
	struct ripple_member *m;
	bool any = false;
	int count = 0;

	ripple_for_each_member(m, r) {
		send_back_if_holed(mddev, m);
		any |= is_rebuilt(m);
	}
	if (!any || ripple_sync_seal(r))
		return 0;
	ripple_for_each_member(m, r)
		if (is_rebuilt(m))
			count += activate(m);

	mutex_lock(&r->lock);
	ripple_commit_wait(r);
	mutex_unlock(&r->lock);
	update_degraded(mddev, r);
	return count;
}
