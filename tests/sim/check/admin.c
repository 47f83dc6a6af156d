// SPDX-License-Identifier: GPL-2.0
/* What an administrator does to a running array, and may expect of it. */
#include "check.h"

/* A setting is durable once its write returns. */
static struct {
	const char *name;
	u32 value;
	bool known;
} setting __lasting;

int admin_write(const char *name, const char *text)
{
	u32 failures = memory.failures;
	int err = sysfs_write(&md.kobj, name, text);

	require(!err || err == -EFBIG || hazard_now() ||
		(err == -ENOMEM && memory.failures != failures),
		"echo %s > %s fails within the redundancy (%d)", text, name, err);
	return err;
}

void admin_set(const char *name, u32 value)
{
	char text[16];

	snprintf(text, sizeof(text), value == RIPPLE_AUTO ? "auto" : "%u", value);
	setting.name = name;
	setting.value = value == RIPPLE_AUTO ? 0 : value;
	setting.known = false;
	setting.known = !admin_write(name, text);
}

void admin_verify_settings(void)
{
	require(!setting.known || hazard_now() || array_figure(setting.name) == setting.value,
		"promise 2: %s is no longer %u", setting.name, setting.value);
}

void admin_forget_settings(void)
{
	setting.known = false;
}

bool admin_drain(void)
{
	u32 mark = model_mark();

	if (ripplectl)
		model_drain_begin();
	if (admin_write("drain", "1"))
		return false;
	model_flushed(mark);
	if (ripplectl)
		model_drain_end();
	return true;
}

/* Waits for it.  A cut leaves nothing for a scrub to find, except in labels and checkpoints. */
void admin_scrub(bool repair)
{
	u32 mark = hazard_mark(), finished, torn, failures = memory.failures;

	array_await_sync();
	finished = scrubs_finished;
	torn = hazard_torn_blocks();
	trace("%s", repair ? "repair" : "check");
	if (!md_scrub(repair))
		return;
	array_await_sync();
	if (scrubs_finished == finished || memory.failures != failures)
		return;
	require(!hazard_only_cuts() || md.resync_mismatches.counter <= torn * PAGE_SECTORS,
		"promise 2: a scrub finds %lld bad sectors", md.resync_mismatches.counter);
	if (repair && !md.degraded && user_flush())
		hazard_note_repaired(mark);
}

/* Gives each slot that lacks one a member: the one that was there, or a new one. */
void admin_mend(void)
{
	u32 slot;

	for (slot = 0; slot < geometry.slots; slot++) {
		struct drive *d = &drives[2 * slot + below(2)];
		struct md_rdev *rdev;

		if (!d->exists)
			d = partner_of(d);
		rdev = md_rdev_of(partner_of(d));
		if (!partner_of(d)->relied_on && (!rdev || rdev->raid_disk < 0))
			array_add(d, one_in(2));
	}
}

void admin_look(void)
{
	struct seq_file line = {};
	struct drive *d;

	sysfs_read_all(&md.kobj);
	md.pers->status(&line, &md);
	trace("mdstat:%s", line.text);
	require(sysfs_write(&md.kobj, "width", "many") == -EINVAL &&
		sysfs_write(&md.kobj, "pin", "1 1 wait 0") < 0, "sysfs takes nonsense");
	mutex_lock(&md.reconfig_mutex);
	for_each_drive(d)
		if (md_rdev_of(d) && md_rdev_of(d)->kobj.child)
			sysfs_read_all(&md_rdev_of(d)->kobj);
	mddev_unlock(&md);
}

void admin_upgrade(void)
{
	trace("upgrade");
	if (admin_write("upgrade", "2"))
		return;
	require(array_figure("format_version") == 2, "the upgrade has not happened");
	shape_require_upgraded();
}

static bool is_whole(void)
{
	struct md_rdev *rdev;

	rdev_for_each(rdev, &md)
		if (rdev->raid_disk >= 0 && !test_bit(In_sync, &rdev->flags))
			return false;
	return !md.degraded && !md_is_syncing();
}

static bool any_is_gone(u32 slot, u32 count)
{
	while (count--)
		if (drives[2 * slot++].gone)
			return true;
	return false;
}

/* Adds @count disks, or with none takes up larger members.  A refusal must change nothing. */
int admin_grow(u32 count, const u64 *disk_blocks)
{
	u32 n, failures = memory.failures, slots = geometry.slots;
	char text[40] = "max";
	sector_t before = md.array_sectors;
	bool whole = is_whole();
	int err, at = 0;

	for (n = 0; n < count; n++)
		at += sprintf(text + at, "%s 8:%ld", n ? "" : "add",
			      array_add_spare(slots + n, disk_blocks[n]) - drives);
	err = sysfs_write(&md.kobj, "grow", text);
	trace("grow %s gives %d", text, err);
	if (md_is_broken())
		return err;
	shape_follow_driver();
	require(!err || err == -ENOSPC || hazard_now() ||
		(err == -EOPNOTSUPP && geometry.p.format == 1) ||
		(err == -EBUSY && (!whole || !is_whole())) ||
		((err == -ENODEV || err == -EBUSY) && any_is_gone(slots, count)) ||
		(err == -ENOMEM && memory.failures != failures), "growth fails without cause (%d)", err);
	require(md.raid_disks == slots + (err ? 0 : count) && md.raid_disks == geometry.slots &&
		md.array_sectors == geometry.chunks * geometry.p.chunk_blocks * PAGE_SECTORS &&
		(err ? md.array_sectors == before : md.array_sectors >= before + !!count) &&
		(md.array_sectors == before || md.gendisk->capacity == md.array_sectors),
		"growth gives %d, %d members and %llu sectors", err, md.raid_disks, md.array_sectors);
	return err;
}
