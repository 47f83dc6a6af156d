// SPDX-License-Identifier: GPL-2.0
/*
 * A disk's "spindown" directory.  Every file is shown under the spindle's
 * spinlock, so none can send a command.
 */
#include <linux/slab.h>
#include <linux/sysfs.h>

#include "internal.h"

struct spindle_dir {
	struct kobject kobj;
	struct spindle *spindle;
};

struct spindle_attr {
	struct attribute attr;
	ssize_t (*show)(struct spindle *sp, char *buf);
	int (*store)(struct spindle *sp, const char *buf);
};

static const char * const state_names[SPINDOWN_NR_STATES] = {
	[SPINDOWN_SPINNING]	= "spinning",
	[SPINDOWN_STOPPING]	= "stopping",
	[SPINDOWN_STANDBY]	= "standby",
	[SPINDOWN_STARTING]	= "starting",
};

static const char * const reason_names[SPINDOWN_NR_REASONS] = {
	[SPINDOWN_WHY_NONE]	= "none",
	[SPINDOWN_WHY_READ]	= "read",
	[SPINDOWN_WHY_LOG]	= "log",
	[SPINDOWN_WHY_CLEANING]	= "cleaning",
	[SPINDOWN_WHY_AGE]	= "age",
	[SPINDOWN_WHY_ADMIN]	= "administrator",
	[SPINDOWN_WHY_OUTSIDE]	= "outside",
};

static const char * const hold_names[NR_HOLDS] = {
	[HOLD_NONE]		= "none",
	[HOLD_IN_USE]		= "in-use",
	[HOLD_OTHER_USER]	= "other-user",
	[HOLD_START_BUDGET]	= "start-budget",
	[HOLD_REFUSED]		= "refused",
	[HOLD_OWNER]		= "owner",
	[HOLD_ADMIN]		= "administrator",
	[HOLD_SELF_TEST]	= "self-test",
};

static const char * const link_names[NR_LINKS] = {
	[LINK_NONE]		= "none",
	[LINK_SCSI]		= "scsi",
	[LINK_SATA]		= "sata",
	[LINK_USB]		= "usb",
};

static const char * const last_stop_names[NR_LAST_STOPS] = {
	[STOP_NONE]		= "none",
	[STOP_CONFIRMED]	= "confirmed",
	[STOP_UNCONFIRMED]	= "unconfirmed",
	[STOP_REFUSED]		= "refused",
	[STOP_NOT_SENT]		= "not-sent",
};

static const char * const method_names[NR_METHODS] = {
	[METHOD_AUTO]		= "auto",
	[METHOD_STANDBY]	= "standby",
	[METHOD_STOP]		= "stop",
	[METHOD_ATA]		= "ata",
	[METHOD_NONE]		= "none",
};

static u64 motor_ms(struct spindle *sp, enum motor motor)
{
	u64 so_far = sp->motor == motor ? now_ms() - sp->motor_since : 0;

	return sp->motor_ms[motor] + so_far;
}

static u64 seconds_up(u64 ms)
{
	return DIV_ROUND_UP_ULL(ms, MSEC_PER_SEC);
}

#define SPINDLE_VALUE(name, format, value)				\
static ssize_t name##_show(struct spindle *sp, char *buf)		\
{									\
	return sysfs_emit(buf, format, value);				\
}									\
static struct spindle_attr name##_attr = __ATTR_RO(name)

SPINDLE_VALUE(state, "%s\n", state_names[sp->state]);
SPINDLE_VALUE(hold, "%s\n", hold_names[spindle_hold(sp)]);
SPINDLE_VALUE(spinning_ms, "%llu\n", motor_ms(sp, MOTOR_SPINNING));
SPINDLE_VALUE(standby_ms, "%llu\n",
	      motor_ms(sp, MOTOR_STILL) + motor_ms(sp, MOTOR_UNCONFIRMED));
SPINDLE_VALUE(confirmed_ms, "%llu\n", motor_ms(sp, MOTOR_STILL));
SPINDLE_VALUE(unconfirmed_ms, "%llu\n", motor_ms(sp, MOTOR_UNCONFIRMED));
SPINDLE_VALUE(starting_ms, "%llu\n", motor_ms(sp, MOTOR_STARTING));
SPINDLE_VALUE(starts, "%llu\n", sp->starts);
SPINDLE_VALUE(confirmed_starts, "%llu\n", sp->confirmed_starts);
SPINDLE_VALUE(starts_today, "%u\n", budget_spent(&sp->budget, now_seconds()));
SPINDLE_VALUE(start_failures, "%llu\n", sp->start_failures);
SPINDLE_VALUE(stops, "%llu\n", sp->stops);
SPINDLE_VALUE(stop_failures, "%llu\n", sp->stop_failures);
SPINDLE_VALUE(idle_timeout, "%llu\n", seconds_up(spindle_timeout_ms(sp)));
SPINDLE_VALUE(spin_up_ms, "%u\n", spin_up_expected(&sp->spin_up));
SPINDLE_VALUE(wake_reason, "%s\n", reason_names[sp->wake.reason]);
SPINDLE_VALUE(wake_sector, "%lld\n", (s64)sp->wake.sector);
SPINDLE_VALUE(wake_pid, "%d\n", sp->wake.pid);
SPINDLE_VALUE(wake_comm, "%s\n", sp->wake.comm);
SPINDLE_VALUE(wake_age, "%lld\n",
	      sp->starts ? div_s64(now_ms() - sp->woke_at, MSEC_PER_SEC) : -1);
SPINDLE_VALUE(method_used, "%s\n",
	      method_names[READ_ONCE(sp->transport.stopped_by)]);
SPINDLE_VALUE(last_stop, "%s\n",
	      last_stop_names[READ_ONCE(sp->transport.last_stop)]);
SPINDLE_VALUE(transport, "%s\n", link_names[sp->transport.link]);

static ssize_t method_show(struct spindle *sp, char *buf)
{
	return sysfs_emit(buf, "%s\n", method_names[sp->transport.override]);
}

/* A new method deserves a try at once, whatever became of the old one. */
static int method_store(struct spindle *sp, const char *buf)
{
	int method = sysfs_match_string(method_names, buf);

	if (method < 0)
		return method;
	if (!sp->transport.sdev && method != METHOD_AUTO && method != METHOD_NONE)
		return -EOPNOTSUPP;

	spin_lock_irq(&sp->lock);
	WRITE_ONCE(sp->transport.override, method);
	sp->disk_refused_until = 0;
	sp->refusals = 0;
	spin_unlock_irq(&sp->lock);
	return 0;
}

static struct spindle_attr method_attr = __ATTR_RW(method);

static void request_wake(struct spindle *sp)
{
	spindle_get_for_admin(sp);
	spin_lock_irq(&sp->lock);
	sp->hurry = HURRY_NONE;
	spin_unlock_irq(&sp->lock);
	spindle_put(sp);
}

static ssize_t awake_for_show(struct spindle *sp, char *buf)
{
	u64 now = now_ms();

	return sysfs_emit(buf, "%llu\n", seconds_up(max(sp->awake_until, now) - now));
}

/* The use that follows cancels or undoes a stop that is under way. */
static int awake_for_store(struct spindle *sp, const char *buf)
{
	unsigned int seconds;
	int err = kstrtouint(buf, 10, &seconds);

	if (err)
		return err;
	spin_lock_irq(&sp->lock);
	sp->awake_until = now_ms() + (u64)seconds * MSEC_PER_SEC;
	spin_unlock_irq(&sp->lock);
	if (seconds)
		request_wake(sp);
	return 0;
}

static struct spindle_attr awake_for_attr = __ATTR_RW(awake_for);

/*
 * A use or an owner's objection soon passes, so the request waits for it.  It
 * ends the administrator's own hold, and has a disk under test asked anew.
 */
static int request_sleep(struct spindle *sp)
{
	enum hold hold;
	int err = -EBUSY;

	spin_lock_irq(&sp->lock);
	sp->awake_until = 0;
	sp->self_test_at = 0;
	hold = spindle_hold(sp);
	if (hold == HOLD_NONE || hold == HOLD_IN_USE || hold == HOLD_OWNER) {
		spindle_hurry(sp, HURRY_ADMIN);
		err = 0;
	}
	spin_unlock_irq(&sp->lock);
	return err;
}

static int control_store(struct spindle *sp, const char *buf)
{
	if (sysfs_streq(buf, "sleep"))
		return request_sleep(sp);
	if (!sysfs_streq(buf, "wake"))
		return -EINVAL;
	request_wake(sp);
	return 0;
}

static struct spindle_attr control_attr = __ATTR_WO(control);

static struct attribute *spindle_attrs[] = {
	&state_attr.attr,
	&hold_attr.attr,
	&spinning_ms_attr.attr,
	&standby_ms_attr.attr,
	&confirmed_ms_attr.attr,
	&unconfirmed_ms_attr.attr,
	&starting_ms_attr.attr,
	&starts_attr.attr,
	&confirmed_starts_attr.attr,
	&starts_today_attr.attr,
	&start_failures_attr.attr,
	&stops_attr.attr,
	&stop_failures_attr.attr,
	&idle_timeout_attr.attr,
	&spin_up_ms_attr.attr,
	&wake_reason_attr.attr,
	&wake_sector_attr.attr,
	&wake_pid_attr.attr,
	&wake_comm_attr.attr,
	&wake_age_attr.attr,
	&method_attr.attr,
	&method_used_attr.attr,
	&last_stop_attr.attr,
	&transport_attr.attr,
	&awake_for_attr.attr,
	&control_attr.attr,
	NULL
};
ATTRIBUTE_GROUPS(spindle);

static struct spindle_dir *to_dir(struct kobject *kobj)
{
	return container_of(kobj, struct spindle_dir, kobj);
}

static ssize_t dir_show(struct kobject *kobj, struct attribute *attr, char *buf)
{
	struct spindle_attr *file = container_of(attr, struct spindle_attr, attr);
	struct spindle *sp = to_dir(kobj)->spindle;
	ssize_t len;

	if (!file->show)
		return -EIO;
	spin_lock_irq(&sp->lock);
	len = file->show(sp, buf);
	spin_unlock_irq(&sp->lock);
	return len;
}

static ssize_t dir_store(struct kobject *kobj, struct attribute *attr,
			 const char *buf, size_t len)
{
	struct spindle_attr *file = container_of(attr, struct spindle_attr, attr);
	int err = file->store ? file->store(to_dir(kobj)->spindle, buf) : -EIO;

	return err ? (ssize_t)err : (ssize_t)len;
}

static void dir_release(struct kobject *kobj)
{
	kfree(to_dir(kobj));
}

static const struct sysfs_ops dir_ops = {
	.show = dir_show,
	.store = dir_store,
};

static const struct kobj_type dir_type = {
	.release = dir_release,
	.sysfs_ops = &dir_ops,
	.default_groups = spindle_groups,
};

int spindown_sysfs_add(struct spindown_disk *disk, struct kobject *parent)
{
	struct spindle_dir *dir;
	int err;

	if (disk->dir)
		return -EEXIST;
	dir = kzalloc(sizeof(*dir), GFP_KERNEL);
	if (!dir)
		return -ENOMEM;

	dir->spindle = disk->spindle;
	err = kobject_init_and_add(&dir->kobj, &dir_type, parent, "spindown");
	if (err)
		kobject_put(&dir->kobj);
	else
		disk->dir = &dir->kobj;
	return err;
}
EXPORT_SYMBOL_GPL(spindown_sysfs_add);

/* Waits for readers and writers of the files. */
void spindown_sysfs_remove(struct spindown_disk *disk)
{
	kobject_del(disk->dir);
	kobject_put(disk->dir);
}
