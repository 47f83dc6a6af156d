// SPDX-License-Identifier: GPL-2.0
/* The array's side of spin-down.  A set of disks is a mask, disk 0 lowest. */
#include "member.h"

#define CAUSE(why) { .reason = (why), .sector = SPINDOWN_NO_SECTOR }

const struct spindown_cause ripple_for_log = CAUSE(SPINDOWN_WHY_LOG);
const struct spindown_cause ripple_for_cleaning = CAUSE(SPINDOWN_WHY_CLEANING);
const struct spindown_cause ripple_for_age = CAUSE(SPINDOWN_WHY_AGE);
const struct spindown_cause ripple_for_admin = CAUSE(SPINDOWN_WHY_ADMIN);

u64 ripple_disk_bit(const struct ripple *r, u32 slot)
{
	return slot < r->g.p.ssds ? 0 : BIT_ULL(slot - r->g.p.ssds);
}

bool ripple_among(struct ripple_member *m, u64 disks)
{
	return disks & ripple_disk_bit(m->r, m->slot);
}

/* No disk is stopped before the settings are known. */
int ripple_power_init(struct ripple *r, const struct spindown_ops *ops)
{
	const struct spindown_policy policy = { .max_spin_ups = 1 };
	struct spindown_domain *domain;

	domain = spindown_domain_create(r->name, ops, &policy);
	if (IS_ERR(domain))
		return PTR_ERR(domain);
	r->members.domain = domain;
	return 0;
}

void ripple_power_apply_settings(struct ripple *r)
{
	const struct spindown_policy policy = {
		.idle_timeout = ripple_setting(r, RIPPLE_SET_IDLE_TIMEOUT),
		.spin_up_time = ripple_setting(r, RIPPLE_SET_SPIN_UP_TIME),
		.max_spin_ups = ripple_setting(r, RIPPLE_SET_MAX_SPIN_UPS),
		.max_starts_per_day = ripple_setting(r, RIPPLE_SET_MAX_STARTS),
	};

	BUILD_BUG_ON(RIPPLE_AUTO != SPINDOWN_AUTO);
	spindown_set_policy(r->members.domain, &policy);
}

/* From now on @who keeps just @disks spinning.  Does not wait for them. */
void ripple_power_hold(struct ripple *r, enum ripple_holder who, u64 disks,
		       const struct spindown_cause *cause)
{
	struct ripple_member *m;

	spin_lock_irq(&r->members.lock);
	ripple_for_each_member(m, r) {
		bool want = ripple_among(m, disks) && test_bit(RIPPLE_M_WORKING, &m->flags);

		if (want == test_bit(who, &m->holders))
			continue;
		change_bit(who, &m->holders);
		if (want)
			spindown_get(m->spin, cause);
		else
			spindown_put(m->spin);
	}
	spin_unlock_irq(&r->members.lock);
}

/* Calls @fn for the working members among @disks while it returns true. */
static bool all_of(struct ripple *r, u64 disks, const struct spindown_cause *cause,
		   bool (*fn)(struct spindown_disk *, const struct spindown_cause *))
{
	struct ripple_member *m;
	bool ok = true;

	ripple_for_each_member(m, r) {
		if (ok && ripple_among(m, disks) && ripple_member_get(m, RIPPLE_M_WORKING)) {
			ok = fn(m->spin, cause);
			ripple_member_put(m);
		}
	}
	return ok;
}

static bool wake_one(struct spindown_disk *disk, const struct spindown_cause *cause)
{
	spindown_get(disk, cause);
	spindown_put(disk);
	return true;
}

static bool wait_one(struct spindown_disk *disk, const struct spindown_cause *cause)
{
	spindown_get(disk, cause);
	spindown_wait(disk);
	spindown_put(disk);
	return true;
}

static bool stop_one(struct spindown_disk *disk, const struct spindown_cause *cause)
{
	spindown_stop_soon(disk);
	return true;
}

static bool is_ready(struct spindown_disk *disk, const struct spindown_cause *cause)
{
	return spindown_is_ready(disk);
}

/* Starts @disks, and their idle time anew. */
void ripple_power_wake(struct ripple *r, u64 disks, const struct spindown_cause *cause)
{
	all_of(r, disks, cause, wake_one);
}

/* Waits until all disks are ready. */
void ripple_power_wait(struct ripple *r)
{
	all_of(r, ~0ULL, &ripple_for_admin, wait_one);
}

void ripple_power_stop_soon(struct ripple *r, u64 disks)
{
	all_of(r, disks, NULL, stop_one);
}

bool ripple_power_ready(struct ripple *r, u64 disks)
{
	return all_of(r, disks, NULL, is_ready);
}

/* Can the chunk at @place be read without starting a disk? */
bool ripple_power_at_hand(struct ripple *r, u64 place)
{
	u32 slot = ripple_place_slot(&r->g, place);

	return ripple_slot_member(r, slot, RIPPLE_M_IN_SYNC) &&
	       ripple_power_ready(r, ripple_disk_bit(r, slot));
}
