// SPDX-License-Identifier: GPL-2.0
/* In place of the spindown module: its states and its policy, without SCSI. */
#include "policy.h"
#include "spindown.h"
#include "world.h"

#define BREAK_EVEN_MS	60000
#define HURRY_LOOKS	20

struct spindown_domain {
	const struct spindown_ops *ops;
	struct spindown_policy policy;
	struct spin_up spin_up;
	u32 starting;
	wait_queue_head_t wait;
};

struct spindown_disk {
	struct spindown_domain *domain;
	struct drive *drive;
	void *owner;
	enum spindown_state state;
	u32 uses, hurry;
	u64 used_at;
	bool wanted, working;
	struct bio_list held;
	struct event look;
	struct gaps gaps;
	struct budget budget;
};

struct spindown_domain *spindown_domain_create(const char *name, const struct spindown_ops *ops,
					       const struct spindown_policy *policy)
{
	struct spindown_domain *domain = kzalloc(sizeof(*domain), GFP_KERNEL);

	if (!domain)
		return ERR_PTR(-ENOMEM);
	domain->ops = ops;
	domain->policy = *policy;
	init_waitqueue_head(&domain->wait);
	return domain;
}

void spindown_domain_destroy(struct spindown_domain *domain)
{
	kfree(domain);
}

void spindown_set_policy(struct spindown_domain *domain, const struct spindown_policy *policy)
{
	domain->policy = *policy;
}

static void start(struct spindown_disk *disk)
{
	struct spindown_domain *domain = disk->domain;
	u64 time = disk->drive->start_time * (one_in(20) ? 5 : 1);
	struct bio *bio;

	disk->state = SPINDOWN_STARTING;
	budget_charge(&disk->budget, now / SECOND);
	disk->drive->starts++;
	wait_event(domain->wait, domain->starting < domain->policy.max_spin_ups);
	domain->starting++;
	task_sleep(time);
	domain->starting--;
	spin_up_learn(&domain->spin_up, time / MS);
	trace("%s has started", disk->drive->bdev.name);
	disk->drive->asleep = false;
	while ((bio = bio_list_pop(&disk->held)))
		submit_bio(bio);
	disk->wanted = false;
	disk->used_at = now;
	disk->state = SPINDOWN_SPINNING;
	wake_up_all(&domain->wait);
	domain->ops->ready(disk->owner);
}

static bool stop_is_due(struct spindown_disk *disk)
{
	const struct spindown_policy *p = &disk->domain->policy;
	u64 timeout = p->idle_timeout * SECOND;

	if (p->idle_timeout == SPINDOWN_AUTO)
		timeout = gaps_best_timeout(&disk->gaps, BREAK_EVEN_MS) * MS;
	return disk->state == SPINDOWN_SPINNING && timeout && !disk->uses &&
	       now - disk->used_at >= (disk->hurry ? SECOND / 2 : timeout) &&
	       budget_allows_stop(&disk->budget, now / SECOND, p->max_starts_per_day);
}

/* A use meanwhile cancels it. */
static void stop(struct spindown_disk *disk)
{
	if (!disk->domain->ops->may_stop(disk->owner) || !stop_is_due(disk))
		return;
	trace("%s stops", disk->drive->bdev.name);
	disk->state = SPINDOWN_STOPPING;
	disk->hurry = 0;
	drive_flush(disk->drive);
	disk->drive->asleep = true;
	task_sleep(SECOND / 2);
	disk->state = SPINDOWN_STANDBY;
}

static void work(void *arg)
{
	struct spindown_disk *disk = arg;

	if (stop_is_due(disk))
		stop(disk);
	if (disk->wanted)
		start(disk);
	if (disk->state == SPINDOWN_SPINNING)
		event_set(&disk->look, SECOND);
	disk->working = false;
	wake_up_all(&disk->domain->wait);
}

static void kick(struct spindown_disk *disk)
{
	if (!disk->working)
		task_start("spindown", work, disk);
	disk->working = true;
}

static void look(struct event *e)
{
	struct spindown_disk *disk = container_of(e, struct spindown_disk, look);

	if (stop_is_due(disk))
		kick(disk);
	else
		event_set(e, SECOND);
	disk->hurry -= !!disk->hurry;
}

struct spindown_disk *spindown_add(struct spindown_domain *domain, struct block_device *bdev,
				   void *owner)
{
	struct spindown_disk *disk = kzalloc(sizeof(*disk), GFP_KERNEL);

	if (!disk)
		return ERR_PTR(-ENOMEM);
	*disk = (struct spindown_disk){
		domain, drive_of(bdev), owner, .used_at = now, .look.fire = look,
	};
	event_set(&disk->look, below(SECOND));
	return disk;
}

void spindown_remove(struct spindown_disk *disk)
{
	if (!disk)
		return;
	require(!disk->uses, "leak: %s is removed with uses held", disk->drive->bdev.name);
	spindown_get(disk, NULL);
	wait_event(disk->domain->wait, spindown_is_ready(disk) && !disk->working);
	event_cancel(&disk->look);
	kfree(disk);
}

int spindown_sysfs_add(struct spindown_disk *disk, struct kobject *parent)
{
	return 0;
}

void spindown_get(struct spindown_disk *disk, const struct spindown_cause *cause)
{
	int reason = cause ? cause->reason : SPINDOWN_WHY_NONE;

	disk->uses++;
	if (!spindown_is_ready(disk) && !disk->wanted) {
		trace("%s is wanted for reason %d", disk->drive->bdev.name, reason);
		gaps_record(&disk->gaps, (now - disk->used_at) / MS, reason == SPINDOWN_WHY_READ,
			    BREAK_EVEN_MS);
		disk->wanted = true;
		kick(disk);
	}
	disk->used_at = now;
}

void spindown_put(struct spindown_disk *disk)
{
	require(disk->uses--, "a use of %s is dropped twice", disk->drive->bdev.name);
	disk->used_at = now;
}

void spindown_wait(struct spindown_disk *disk)
{
	wait_event(disk->domain->wait, spindown_is_ready(disk));
}

void spindown_submit(struct spindown_disk *disk, struct bio *bio)
{
	if (spindown_is_ready(disk))
		submit_bio(bio);
	else
		bio_list_add(&disk->held, bio);
}

bool spindown_is_ready(struct spindown_disk *disk)
{
	return disk->state == SPINDOWN_SPINNING;
}

void spindown_stop_soon(struct spindown_disk *disk)
{
	if (spindown_is_ready(disk) && !gaps_read_too_often(&disk->gaps))
		disk->hurry = HURRY_LOOKS;
}

unsigned int spindown_lead_time(struct spindown_domain *domain, unsigned int nr)
{
	unsigned int each = spin_up_with_margin(spin_up_expected(&domain->spin_up));

	if (domain->policy.spin_up_time != SPINDOWN_AUTO)
		each = domain->policy.spin_up_time * MSEC_PER_SEC;
	return spin_up_queued(each, nr, domain->policy.max_spin_ups);
}
