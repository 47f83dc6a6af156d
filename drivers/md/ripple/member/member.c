// SPDX-License-Identifier: GPL-2.0
/* Who is in the array, and whether that is enough. */
#include <linux/wait_bit.h>

#include "member.h"

int ripple_members_init(struct ripple *r)
{
	struct ripple_members *ms = &r->members;
	struct ripple_member *m;

	for (m = ms->member; m < ms->member + ARRAY_SIZE(ms->member); m++) {
		m->r = r;
		m->slot = (m - ms->member) / 2;
	}
	ms->label_blocks = kvcalloc(2 * r->g.slots, RIPPLE_BLOCK, GFP_KERNEL);
	return ms->label_blocks ? 0 : -ENOMEM;
}

int ripple_members_grow(struct ripple *r, const struct ripple_geometry *to)
	__must_hold(&r->members.label_lock)
{
	void *blocks = ripple_enlarge(r->members.label_blocks, 2 * r->g.slots, 2 * to->slots,
				      RIPPLE_BLOCK);

	lockdep_assert_held(&r->members.label_lock);

	if (!blocks)
		return -ENOMEM;
	r->members.label_blocks = blocks;
	return 0;
}

void ripple_members_exit(struct ripple *r)
{
	struct ripple_member *m;

	/* Each disk is left spinning.  Start them together, not one by one. */
	ripple_power_wake(r, ~0ULL, &ripple_for_admin);
	ripple_for_each_member(m, r)
		if (test_bit(RIPPLE_M_ATTACHED, &m->flags))
			ripple_member_detach(m);
	spindown_domain_destroy(r->members.domain);
	bioset_exit(&r->members.bios);
	kvfree(r->members.label_blocks);
}

/* The size of a data area that begins at @offset. */
u64 ripple_device_blocks(struct block_device *bdev, sector_t offset)
{
	sector_t size = bdev_nr_sectors(bdev);

	return size > offset ? (size - offset) / PAGE_SECTORS : 0;
}

/* Prepares a member, which gets no I/O until ripple_member_admit(). */
struct ripple_member *ripple_member_attach(struct ripple *r, u32 slot, struct block_device *bdev,
					   sector_t offset, struct ripple_seat seat, void *rdev)
{
	struct ripple_member *m = &r->members.member[2 * slot];
	struct spindown_disk *spin = NULL;
	int i;

	if (test_bit(RIPPLE_M_ATTACHED, &m->flags))
		m++;
	if (test_bit(RIPPLE_M_ATTACHED, &m->flags))
		return ERR_PTR(-EEXIST);

	m->bdev = bdev;
	m->offset = offset;
	m->blocks = ripple_device_blocks(bdev, offset);
	m->seat = seat;
	m->newer_label = 1;
	m->rdev = rdev;
	m->flushed = atomic64_read(&m->written);
	for (i = 0; i < RIPPLE_NR_MEMBER_COUNTERS; i++)
		atomic64_set(&m->counter[i], 0);
	if (slot >= r->g.p.ssds)
		spin = spindown_add(r->members.domain, bdev, m);
	if (IS_ERR(spin))
		return ERR_CAST(spin);
	m->spin = spin;
	set_bit(RIPPLE_M_ATTACHED, &m->flags);
	return m;
}

void ripple_member_admit(struct ripple_member *m)
{
	struct ripple_members *ms = &m->r->members;

	spin_lock_irq(&ms->lock);
	/* Whoever sees the flags sees the fields. */
	smp_mb__before_atomic();
	set_bit(RIPPLE_M_WORKING, &m->flags);
	if (m->seat.rebuilt == RIPPLE_IN_SYNC)
		set_bit(RIPPLE_M_IN_SYNC, &m->flags);
	ms->roster_changed = true;
	spin_unlock_irq(&ms->lock);
}

/* Takes @m out of service.  Returns whether it was in. */
static bool retire(struct ripple_member *m) __must_hold(&m->r->members.lock)
{
	if (!test_and_clear_bit(RIPPLE_M_WORKING, &m->flags))
		return false;
	clear_bit(RIPPLE_M_IN_SYNC, &m->flags);
	m->r->members.roster_changed = true;
	for (; m->holders; m->holders &= m->holders - 1)
		spindown_put(m->spin);
	return true;
}

void ripple_member_detach(struct ripple_member *m)
{
	spin_lock_irq(&m->r->members.lock);
	retire(m);
	spin_unlock_irq(&m->r->members.lock);
	/* Pairs with ripple_member_get(): it sees the flags, or we see it. */
	smp_mb();
	wait_var_event(&m->users, !atomic_read(&m->users));
	spindown_remove(m->spin);
	m->spin = NULL;
	m->rdev = NULL;
	clear_bit(RIPPLE_M_ATTACHED, &m->flags);
}

/* Slots with no member in sync. */
u32 ripple_missing(struct ripple *r)
{
	u32 slot, missing = 0;

	for (slot = 0; slot < r->g.slots; slot++)
		missing += !ripple_slot_member(r, slot, RIPPLE_M_IN_SYNC);
	return missing;
}

void ripple_check_limit(struct ripple *r)
{
	if (!ripple_slot_member(r, ripple_mirror_pick(r, 0), RIPPLE_M_IN_SYNC))
		ripple_fail(r, "no SSD is left");
	else if (ripple_missing(r) > r->g.p.parity)
		ripple_fail(r, "more members are missing than parity covers");
}

/*
 * Any context.  When this returns, even on a second call, the next commit
 * will drop @m from the roster first, or else will not happen.
 */
void ripple_member_fail(struct ripple_member *m)
{
	struct ripple *r = m->r;
	unsigned long flags;

	spin_lock_irqsave(&r->members.lock, flags);
	retire(m);
	spin_unlock_irqrestore(&r->members.lock, flags);
	ripple_check_limit(r);
	ripple_kick(r, RIPPLE_LOGGER);
	ripple_kick(r, RIPPLE_COMMITTER);
}

/* @m is rebuilt, and what was written to it is flushed.  Fails if @m just has. */
bool ripple_member_promote(struct ripple_member *m)
{
	struct ripple_members *ms = &m->r->members;
	bool working;

	spin_lock_irq(&ms->lock);
	working = test_bit(RIPPLE_M_WORKING, &m->flags);
	if (working) {
		set_bit(RIPPLE_M_IN_SYNC, &m->flags);
		m->seat.rebuilt = RIPPLE_IN_SYNC;
		ms->roster_changed = true;
		WRITE_ONCE(m->r->members.disk_started, 1);
	}
	spin_unlock_irq(&ms->lock);
	return working;
}

bool ripple_member_rebuilding(const struct ripple_member *m)
{
	return test_bit(RIPPLE_M_WORKING, &m->flags) && !test_bit(RIPPLE_M_IN_SYNC, &m->flags);
}

/* Is @m a hard disk with room for @bank? */
bool ripple_member_reaches(const struct ripple_member *m, u32 bank)
{
	return m && m->blocks >= ripple_row_at(&m->r->g, bank + 1, 0);
}

/* Counts a read that failed, or else gave wrong data. */
void ripple_member_blame(const struct ripple_outcome *outcome)
{
	struct ripple_member *m = outcome->from;

	if (!m || !test_bit(RIPPLE_M_IN_SYNC, &m->flags))
		return;
	atomic64_inc(&m->counter[outcome->error ? RIPPLE_MC_READ_ERRORS :
						  RIPPLE_MC_CHECKSUM_ERRORS]);
	ripple_msg(warn_ratelimited, m->r, "%s in slot %u",
		   outcome->error ? "read error" : "bad checksum", m->slot);
}

/* Keeps @m attached, if it has @flag. */
bool ripple_member_get(struct ripple_member *m, int flag)
{
	if (!test_bit(flag, &m->flags))
		return false;
	atomic_inc(&m->users);
	/* Pairs with ripple_member_detach(). */
	smp_mb__after_atomic();
	if (test_bit_acquire(flag, &m->flags))
		return true;
	ripple_member_put(m);
	return false;
}

void ripple_member_put(struct ripple_member *m)
{
	if (atomic_dec_and_test(&m->users))
		wake_up_var(&m->users);
}

struct ripple_member *ripple_slot_member(struct ripple *r, u32 slot, int flag)
{
	struct ripple_member *m = &r->members.member[2 * slot];

	if (test_bit(flag, &m[0].flags))
		return &m[0];
	return test_bit(flag, &m[1].flags) ? &m[1] : NULL;
}

/* An SSD to read from, if there is one.  @hint spreads the load. */
u32 ripple_mirror_pick(struct ripple *r, u32 hint)
{
	u32 ssd = hint % r->g.p.ssds;

	return ripple_slot_member(r, ssd, RIPPLE_M_IN_SYNC) ? ssd : (ssd + 1) % r->g.p.ssds;
}
