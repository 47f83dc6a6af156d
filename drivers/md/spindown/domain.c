// SPDX-License-Identifier: GPL-2.0
/* An owner's disks and their common policy. */
#include <linux/export.h>
#include <linux/slab.h>

#include "internal.h"

struct spindown_domain *spindown_domain_create(const char *name,
					       const struct spindown_ops *ops,
					       const struct spindown_policy *policy)
{
	struct spindown_domain *domain = kzalloc(sizeof(*domain), GFP_KERNEL);

	if (!domain)
		return ERR_PTR(-ENOMEM);
	strscpy(domain->name, name, sizeof(domain->name));
	domain->ops = ops;
	domain->policy = *policy;
	spin_lock_init(&domain->lock);
	INIT_LIST_HEAD(&domain->disks);
	return domain;
}
EXPORT_SYMBOL_GPL(spindown_domain_create);

void spindown_domain_destroy(struct spindown_domain *domain)
{
	if (IS_ERR_OR_NULL(domain))
		return;
	if (WARN(!list_empty(&domain->disks), "%s still has disks\n",
		 domain->name))
		return;
	kfree(domain);
}
EXPORT_SYMBOL_GPL(spindown_domain_destroy);

static void apply_policy(struct spindown_disk *disk)
{
	struct spindle *sp = disk->spindle;

	lockdep_assert_held(&disk->domain->lock);
	spin_lock(&sp->lock);
	disk->policy = disk->domain->policy;
	spindle_merge_limits(sp);
	if (sp->hurry == HURRY_OWNER && !disk->policy.idle_timeout)
		sp->hurry = HURRY_NONE;
	spin_unlock(&sp->lock);
}

void spindown_set_policy(struct spindown_domain *domain,
			 const struct spindown_policy *policy)
{
	struct spindown_disk *disk;
	unsigned long flags;

	spin_lock_irqsave(&domain->lock, flags);
	domain->policy = *policy;
	list_for_each_entry(disk, &domain->disks, domain_node)
		apply_policy(disk);
	spin_unlock_irqrestore(&domain->lock, flags);
}
EXPORT_SYMBOL_GPL(spindown_set_policy);

/* The callbacks may run before this returns. */
struct spindown_disk *spindown_add(struct spindown_domain *domain,
				   struct block_device *bdev, void *owner)
{
	struct spindown_disk *disk = kzalloc(sizeof(*disk), GFP_KERNEL);
	int err;

	if (!disk)
		return ERR_PTR(-ENOMEM);
	disk->domain = domain;
	disk->bdev = bdev;
	disk->owner = owner;

	/* Until apply_policy(), the zeroed policy keeps the disk spinning. */
	err = registry_claim(disk);
	if (err) {
		kfree(disk);
		return ERR_PTR(err);
	}

	spin_lock_irq(&domain->lock);
	list_add_tail(&disk->domain_node, &domain->disks);
	apply_policy(disk);
	spin_unlock_irq(&domain->lock);
	return disk;
}
EXPORT_SYMBOL_GPL(spindown_add);

void spindown_remove(struct spindown_disk *disk)
{
	if (IS_ERR_OR_NULL(disk))
		return;

	spindown_sysfs_remove(disk);
	spindle_get_for_admin(disk->spindle);
	spindle_wait(disk->spindle);

	spin_lock_irq(&disk->domain->lock);
	list_del(&disk->domain_node);
	spin_unlock_irq(&disk->domain->lock);

	registry_release(disk);
	kfree(disk);
}
EXPORT_SYMBOL_GPL(spindown_remove);

/*
 * The slowest disk that has been timed speaks for those that have not, since
 * the disks of a domain tend to be alike.
 */
static unsigned int start_time_ms(struct spindown_domain *domain)
{
	struct spin_up slowest = {};
	struct spindown_disk *disk;

	lockdep_assert_held(&domain->lock);
	if (domain->policy.spin_up_time != SPINDOWN_AUTO)
		return min_t(u64, (u64)domain->policy.spin_up_time * MSEC_PER_SEC,
			     UINT_MAX);

	list_for_each_entry(disk, &domain->disks, domain_node) {
		struct spindle *sp = disk->spindle;

		spin_lock(&sp->lock);
		if (sp->spin_up.measured && sp->spin_up.ms >= slowest.ms)
			slowest = sp->spin_up;
		spin_unlock(&sp->lock);
	}
	return spin_up_with_margin(spin_up_expected(&slowest));
}

unsigned int spindown_lead_time(struct spindown_domain *domain, unsigned int nr)
{
	unsigned long flags;
	unsigned int ms;

	if (!nr)
		return 0;
	spin_lock_irqsave(&domain->lock, flags);
	ms = spin_up_queued(start_time_ms(domain), nr + stagger_backlog(),
			    domain->policy.max_spin_ups);
	spin_unlock_irqrestore(&domain->lock, flags);
	return ms;
}
EXPORT_SYMBOL_GPL(spindown_lead_time);
