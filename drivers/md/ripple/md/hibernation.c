// SPDX-License-Identifier: GPL-2.0
/*
 * No hibernation while an array runs.  The image would hold the frontier and the
 * journal's end as they were when it was taken, but the array writes on, and so
 * does the kernel that boots to load it.  Resuming would overwrite newer data.
 */
#include <linux/suspend.h>

#include "glue.h"

/* Arrays that run, or -1 during a hibernation. */
static atomic_t running;

int ripple_hibernation_forbid(void)
{
	return atomic_inc_unless_negative(&running) ? 0 : -EBUSY;
}

void ripple_hibernation_allow(void)
{
	atomic_dec(&running);
}

static int on_pm_event(struct notifier_block *nb, unsigned long event, void *unused)
{
	if (event == PM_HIBERNATION_PREPARE && atomic_cmpxchg(&running, 0, -1) > 0) {
		pr_err("md/ripple: cannot hibernate while an array runs; stop it first, or suspend\n");
		return notifier_from_errno(-EBUSY);
	}
	if (event == PM_POST_HIBERNATION)
		atomic_cmpxchg(&running, -1, 0);
	return NOTIFY_DONE;
}

/* Ahead of spindown's, which starts every disk. */
static struct notifier_block pm_notifier = { .notifier_call = on_pm_event, .priority = 1 };

int ripple_hibernation_init(void)
{
	return register_pm_notifier(&pm_notifier);
}

void ripple_hibernation_exit(void)
{
	unregister_pm_notifier(&pm_notifier);
}
