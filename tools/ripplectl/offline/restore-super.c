// SPDX-License-Identifier: GPL-2.0
/*
 * Making superblocks, in memory, that tell md what the labels say.  md takes the
 * roles of all from the one with the most events, and forgives one missed event.
 */
#include <time.h>

#include "restore.h"

#define LEAST_ROLES	128

static u64 events_of(const struct member *m)
{
	return le64_to_cpu(m->super->events);
}

static u32 number_of(const struct member *m)
{
	return le32_to_cpu(m->super->dev_number);
}

static const struct member *freshest(const struct stopped *a)
{
	const struct member *best = NULL;

	for_each_given(m, a)
		if (!m->super_flaw && (!best || events_of(m) > events_of(best) ||
				       (events_of(m) == events_of(best) && !is_seated(best))))
			best = m;
	return best;
}

/* Would md give @m the slot that is in its label? */
static bool md_seats(const struct stopped *a, const struct member *m, const struct member *best)
{
	return m->super->ctime == best->super->ctime &&
	       (a->g.p.format == 2 || m->super->size == best->super->size) &&
	       events_of(m) + 1 >= events_of(best) && !super_conflict(a, m) &&
	       super_role(m->super, number_of(m)) == m->label.slot &&
	       super_role(best->super, number_of(m)) == m->label.slot;
}

/*
 * Counts the numbers that have @slot and no superblock, and gives the lowest.
 * A slot has two numbers while its member is being replaced.
 */
static u32 free_numbers(const struct stopped *a, const struct member *best, u32 slot, u32 *lowest)
{
	u32 number = le32_to_cpu(best->super->max_dev), count = 0;

	while (number--) {
		bool free = super_role(best->super, number) == slot;

		for_each_given(m, a)
			free &= m->super_flaw || number_of(m) != number ||
				events_of(m) + 1 < events_of(best);
		if (free)
			*lowest = number;
		count += free;
	}
	return count;
}

/* A cut during growth leaves superblocks like this. */
static bool lags(const struct stopped *a, const struct member *m)
{
	return a->g.p.format == 2 && !m->super_flaw &&
	       (le32_to_cpu(m->super->raid_disks) < a->g.slots ||
		le64_to_cpu(m->super->size) < super_size(&a->g));
}

/* Can the lost superblocks be fitted in, so that md seats just whom the labels do? */
static bool survivors_will_do(const struct stopped *a, const struct member *best)
{
	bool lost = false, misled = false, vouched = false, unlabelled = false, awaited = false;
	bool lagging = lags(a, best);
	u32 needed, free, number;

	for_each_given(m, a) {
		if (!is_seated(m)) {
			unlabelled |= m->super_flaw && m->label_copy < 0;
			misled |= !m->super_flaw && m->label_copy >= 0 && md_seats(a, m, best) &&
				  !(le32_to_cpu(m->super->feature_map) & MD_FEATURE_RECOVERY_OFFSET);
			continue;
		}
		needed = !!m->super_flaw;
		free = free_numbers(a, best, m->label.slot, &number);
		if (free < needed || (!needed && !md_seats(a, m, best)))
			return false;
		lost |= needed;
		lagging |= lags(a, m);
		vouched |= !needed;
		awaited |= free > needed;
	}
	/* mdadm would wait for a replacement that has lost its superblock. */
	return vouched && !(lost && (misled || lagging)) && !(awaited && unlabelled);
}

/* The name and the time of creation are in no label. */
static void invent(struct mdp_superblock_1 *super, const struct ripple_label *label)
{
	const struct ripple_params *p = &label->p;

	super->magic = cpu_to_le32(MD_SB_MAGIC);
	super->major_version = cpu_to_le32(1);
	super->level = cpu_to_le32(RIPPLE_LEVEL);
	super->ctime = cpu_to_le64(time(NULL));
	super->size = cpu_to_le64(p->disk_blocks * (RIPPLE_BLOCK / SECTOR));
	super->max_dev = cpu_to_le32(LEAST_ROLES);
	memcpy(super->set_uuid, label->uuid, sizeof(super->set_uuid));
}

/* Each slot's holder gets that for its number, whether it was named or not. */
static void renew(struct mdp_superblock_1 *super, const struct stopped *a)
{
	const struct ripple_params *p = &a->g.p;
	u32 roles = max_t(u32, le32_to_cpu(super->max_dev), a->g.slots), i;

	super->layout = cpu_to_le32(ripple_layout_word(p));
	super->chunksize = cpu_to_le32(p->chunk_blocks * (RIPPLE_BLOCK / SECTOR));
	super_resize(super, &a->g);
	super->max_dev = cpu_to_le32(roles);
	for (i = 0; i < roles; i++)
		super->dev_roles[i] = cpu_to_le16(i < a->g.slots && a->newest.roster[i].id ?
						  i : MD_DISK_ROLE_SPARE);
	super->events = cpu_to_le64(le64_to_cpu(super->events) + 2);
	super->utime = cpu_to_le64(time(NULL));
	super->resync_offset = cpu_to_le64(~0ULL);
}

static void make_super(const struct stopped *a, struct member *m,
		       const struct mdp_superblock_1 *model, u32 number)
{
	super_adopt(m, model);
	m->super->dev_number = cpu_to_le32(number);
	if (m->rebuilding) {
		m->super->feature_map = cpu_to_le32(MD_FEATURE_RECOVERY_OFFSET);
		m->super->recovery_offset = cpu_to_le64(a->newest.roster[m->label.slot].rebuilt);
	}
	super_seal(m->super);
}

enum restore_scope plan_superblocks(struct stopped *a)
{
	u8 block[RIPPLE_BLOCK] __attribute((aligned(8))) = {};
	struct mdp_superblock_1 *model = (void *)block;
	const struct member *best = freshest(a);
	u32 number;

	if (best && survivors_will_do(a, best)) {
		for_each_given(m, a)
			if (is_seated(m) && m->super_flaw &&
			    free_numbers(a, best, m->label.slot, &number))
				make_super(a, m, best->super, number);
		return RESTORE_LOST;
	}
	if (best)
		memcpy(model, best->super, RIPPLE_BLOCK);
	else
		invent(model, &a->newest);
	renew(model, a);
	for_each_given(m, a)
		if (is_seated(m))
			make_super(a, m, model, m->label.slot);
	return best ? RESTORE_ALL : RESTORE_FROM_LABELS;
}
