// SPDX-License-Identifier: GPL-2.0
/* The spindles of the whole machine, and their part in suspend and reboot. */
#include <linux/module.h>
#include <linux/rculist.h>
#include <linux/reboot.h>
#include <linux/suspend.h>

#include "internal.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

static DEFINE_MUTEX(registry_mutex);
static LIST_HEAD(spindles);

/* 360 J for a start, over the 7.1 W that standby saves. */
static unsigned int break_even = 51;

static int set_break_even(const char *value, const struct kernel_param *kp)
{
	return param_set_uint_minmax(value, kp, 1,
				     BREAK_EVEN_MAX_MS / MSEC_PER_SEC);
}

static const struct kernel_param_ops break_even_ops = {
	.set = set_break_even,
	.get = param_get_uint,
};
module_param_cb(break_even, &break_even_ops, &break_even, 0644);
MODULE_PARM_DESC(break_even, "Seconds of standby that pay for a start (1-3600)");

unsigned int break_even_ms(void)
{
	return READ_ONCE(break_even) * MSEC_PER_SEC;
}

static struct spindle *find_or_create(struct gendisk *gendisk)
{
	struct spindle *sp;

	lockdep_assert_held(&registry_mutex);
	list_for_each_entry(sp, &spindles, registry_node)
		if (sp->gendisk == gendisk)
			return sp;

	sp = spindle_create(gendisk);
	if (sp)
		list_add_tail(&sp->registry_node, &spindles);
	return sp;
}

int registry_claim(struct spindown_disk *disk)
{
	struct spindle *sp;

	mutex_lock(&registry_mutex);
	sp = find_or_create(disk->bdev->bd_disk);
	if (sp) {
		disk->spindle = sp;
		spin_lock_irq(&sp->lock);
		list_add_tail_rcu(&disk->spindle_node, &sp->claims);
		spindle_merge_limits(sp);
		activity_rebase(sp);
		spin_unlock_irq(&sp->lock);
		spindle_kick(sp);
	}
	mutex_unlock(&registry_mutex);
	return sp ? 0 : -ENOMEM;
}

/* Takes over the caller's use, which keeps the disk spinning to the end. */
void registry_release(struct spindown_disk *disk)
{
	struct spindle *sp = disk->spindle;

	mutex_lock(&registry_mutex);
	spin_lock_irq(&sp->lock);
	list_del_rcu(&disk->spindle_node);
	spindle_merge_limits(sp);
	activity_rebase(sp);
	spin_unlock_irq(&sp->lock);

	if (list_empty(&sp->claims)) {
		list_del(&sp->registry_node);
		spindle_destroy(sp);
	} else {
		/* The worker is the only one to walk the claims unlocked. */
		flush_work(&sp->work.work);
		spindle_put(sp);
	}
	mutex_unlock(&registry_mutex);
}

/*
 * The disk driver flushes on its way down, and firmware may not start a disk
 * that it finds stopped.  So hand every disk over spinning.
 */
static void pin_all(void)
{
	struct spindle *sp;

	mutex_lock(&registry_mutex);
	list_for_each_entry(sp, &spindles, registry_node) {
		if (!sp->pinned)
			spindle_get_for_admin(sp);
		sp->pinned = true;
	}
	list_for_each_entry(sp, &spindles, registry_node)
		spindle_wait(sp);
	mutex_unlock(&registry_mutex);
}

static void unpin_all(void)
{
	struct spindle *sp;

	mutex_lock(&registry_mutex);
	list_for_each_entry(sp, &spindles, registry_node) {
		if (sp->pinned)
			spindle_put(sp);
		sp->pinned = false;
	}
	mutex_unlock(&registry_mutex);
}

static int on_pm_event(struct notifier_block *nb, unsigned long event, void *p)
{
	switch (event) {
	case PM_SUSPEND_PREPARE:
	case PM_HIBERNATION_PREPARE:
	case PM_RESTORE_PREPARE:
		pin_all();
		break;
	case PM_POST_SUSPEND:
	case PM_POST_HIBERNATION:
	case PM_POST_RESTORE:
		unpin_all();
		break;
	}
	return NOTIFY_DONE;
}

static int on_reboot(struct notifier_block *nb, unsigned long event, void *p)
{
	pin_all();
	return NOTIFY_DONE;
}

static struct notifier_block pm_notifier = { .notifier_call = on_pm_event };
static struct notifier_block reboot_notifier = { .notifier_call = on_reboot };

static int __init spindown_init(void)
{
	int err = register_reboot_notifier(&reboot_notifier);

	if (err)
		return err;
	err = register_pm_notifier(&pm_notifier);
	if (err)
		unregister_reboot_notifier(&reboot_notifier);
	return err;
}

/* Owners pin this module, so every disk has been removed and started. */
static void __exit spindown_exit(void)
{
	unregister_pm_notifier(&pm_notifier);
	unregister_reboot_notifier(&reboot_notifier);
	WARN_ON(!list_empty(&spindles));
}

module_init(spindown_init);
module_exit(spindown_exit);
MODULE_DESCRIPTION("Stop idle disks and start them when needed");
MODULE_LICENSE("GPL");
