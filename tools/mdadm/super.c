// SPDX-License-Identifier: GPL-2.0
/*
 * md's v1.2 superblock, and bringing it into line with the labels.
 *
 * mdadm keeps its own definition private, and its md_p.h clashes with the
 * kernel's, so this file knows nothing of mdadm.
 */
#include <linux/raid/md_p.h>

#include "member.h"

#define MAX_ROLES	((RIPPLE_BLOCK - sizeof(struct mdp_superblock_1)) / sizeof(__le16))
#define NOT_IN_SYNC	(MD_FEATURE_RECOVERY_OFFSET | MD_FEATURE_RECOVERY_BITMAP | \
			 MD_FEATURE_REPLACEMENT)

static struct mdp_superblock_1 *super_of(struct member *m)
{
	return (void *)&m->super;
}

u32 super_number(struct member *m)
{
	return le32_to_cpu(super_of(m)->dev_number);
}

/* What @m's superblock says of device @number. */
static int slot_in(struct member *m, u32 number)
{
	struct mdp_superblock_1 *sb = super_of(m);

	if (number >= le32_to_cpu(sb->max_dev) ||
	    le16_to_cpu(sb->dev_roles[number]) >= MD_DISK_ROLE_MAX)
		return NO_SLOT;
	return le16_to_cpu(sb->dev_roles[number]);
}

static __le32 checksum(const struct mdp_superblock_1 *sb)
{
	size_t i, bytes = sizeof(*sb) + le32_to_cpu(sb->max_dev) * sizeof(__le16);
	const u8 *p = (const u8 *)sb;
	u64 sum = 0;

	for (i = 0; i < bytes; i++)
		sum += (u64)p[i] << i % 4 * 8;
	sum -= le32_to_cpu(sb->sb_csum);
	return cpu_to_le32((u32)sum + (u32)(sum >> 32));
}

/* It may yet be damaged. */
bool super_is_ripple(struct member *m)
{
	struct mdp_superblock_1 *sb = super_of(m);

	return le32_to_cpu(sb->magic) == MD_SB_MAGIC && (int)le32_to_cpu(sb->level) == RIPPLE_LEVEL;
}

bool super_parse(struct member *m)
{
	struct mdp_superblock_1 *sb = super_of(m);

	if (!super_is_ripple(m) || le32_to_cpu(sb->max_dev) > MAX_ROLES || checksum(sb) != sb->sb_csum)
		return false;
	memcpy(m->uuid, sb->set_uuid, sizeof(m->uuid));
	m->data_offset = le64_to_cpu(sb->data_offset);
	m->events = le64_to_cpu(sb->events);
	m->slots = le32_to_cpu(sb->raid_disks);
	m->slot = slot_in(m, super_number(m));
	m->in_sync = m->slot != NO_SLOT && !(le32_to_cpu(sb->feature_map) & NOT_IN_SYNC);
	return true;
}

/* The member from which md would take everybody's role. */
static struct member *freshest(struct member *members, int count)
{
	struct member *m, *best = NULL;

	for (m = members; m < members + count; m++)
		if (!m->refused && (m->seated || m->slot != NO_SLOT) &&
		    (!best || m->events > best->events))
			best = m;
	return best;
}

/* Would the kernel give @m its slot?  It forgives one missed event. */
static bool keeps_slot(struct member *m, struct member *best)
{
	return m->events + 1 >= best->events && m->slot == (int)m->label.slot &&
	       slot_in(best, super_number(m)) == m->slot;
}

/* Has md given up on a member that the labels call current? */
bool supers_drop_current(struct member *members, int count)
{
	struct member *m, *best = freshest(members, count);

	for (m = members; m < members + count; m++)
		if (m->current && !keeps_slot(m, best))
			return true;
	return false;
}

/* A rebuild ends in the labels first, so a cut can leave md believing that it goes on. */
bool super_lags(const struct member *m)
{
	return m->current && m->slot != NO_SLOT && !m->in_sync;
}

void super_catch_up(struct member *m)
{
	struct mdp_superblock_1 *sb = super_of(m);

	sb->feature_map &= ~cpu_to_le32(NOT_IN_SYNC);
	sb->sb_csum = checksum(sb);
}

/* Growth, too, ends in the labels first. */
void super_resize(struct member *m, const struct ripple_geometry *g)
{
	struct mdp_superblock_1 *sb = super_of(m);

	m->slots = g->slots;
	sb->raid_disks = cpu_to_le32(g->slots);
	sb->size = cpu_to_le64(max_t(u64, le64_to_cpu(sb->size), md_size_blocks(g) * BLOCK_SECTORS));
	sb->sb_csum = checksum(sb);
}

/* Would every seated member be used?  --assemble ignores any that lacks the freshest. */
bool supers_agree(struct member *members, int count)
{
	struct member *m, *best = freshest(members, count);

	for (m = members; m < members + count; m++)
		if (m->seated && (!keeps_slot(m, best) || super_lags(m) ||
				  (best->slot != NO_SLOT && slot_in(m, super_number(best)) != best->slot)))
			return false;
	return true;
}

struct roles {
	__le16 role[MAX_ROLES];
	bool taken[MAX_ROLES];
	u32 count;
};

static void roles_vacate(struct roles *roles, u32 slot)
{
	u32 i;

	for (i = 0; i < roles->count; i++)
		if (le16_to_cpu(roles->role[i]) == slot)
			roles->role[i] = cpu_to_le16(MD_DISK_ROLE_SPARE);
}

/* A device that joined later may have been given the number of one that is now back. */
static void roles_enter(struct roles *roles, struct member *m, int slot)
{
	u32 number = super_number(m);

	if (number >= MAX_ROLES || roles->taken[number])
		for (number = RIPPLE_MAX_SLOTS; number < MAX_ROLES - 1; number++)
			if (!roles->taken[number])
				break;
	roles->taken[number] = true;
	roles->role[number] = cpu_to_le16(slot == NO_SLOT ? MD_DISK_ROLE_SPARE : slot);
	roles->count = max_t(u32, roles->count, number + 1);
	super_of(m)->dev_number = cpu_to_le32(number);
}

static bool slot_is_seated(struct member *members, int count, int slot)
{
	struct member *m;

	for (m = members; m < members + count; m++)
		if (m->seated && (int)m->label.slot == slot)
			return true;
	return false;
}

static void roles_build(struct roles *roles, struct member *members, int count)
{
	struct mdp_superblock_1 *best = super_of(freshest(members, count));
	struct member *m;

	memset(roles->role, 0xff, sizeof(roles->role));
	roles->count = le32_to_cpu(best->max_dev);
	memcpy(roles->role, best->dev_roles, roles->count * sizeof(__le16));
	for (m = members; m < members + count; m++)
		if (m->seated)
			roles_vacate(roles, m->label.slot);
	for (m = members; m < members + count; m++)
		if (m->seated)
			roles_enter(roles, m, m->label.slot);
	for (m = members; m < members + count; m++)
		if (!m->seated && !m->refused)
			roles_enter(roles, m,
				    slot_is_seated(members, count, m->slot) ? NO_SLOT : m->slot);
}

static void set_progress(struct member *m, const struct roles *roles)
{
	struct mdp_superblock_1 *sb = super_of(m);

	if (m->current || le16_to_cpu(roles->role[super_number(m)]) == MD_DISK_ROLE_SPARE) {
		sb->feature_map &= ~cpu_to_le32(NOT_IN_SYNC);
	} else if (m->seated && m->slot == NO_SLOT) {
		/* The driver knows from the roster how far it really is. */
		sb->feature_map &= ~cpu_to_le32(NOT_IN_SYNC);
		sb->feature_map |= cpu_to_le32(MD_FEATURE_RECOVERY_OFFSET);
		sb->recovery_offset = 0;
	} else if (m->seated) {
		sb->feature_map &= ~cpu_to_le32(MD_FEATURE_REPLACEMENT);
	}
}

/* Gives all members that are not refused one table of roles and one event count, in memory. */
void supers_reconcile(struct member *members, int count)
{
	u64 events = freshest(members, count)->events;
	struct roles roles = {};
	struct mdp_superblock_1 *sb;
	int i;

	roles_build(&roles, members, count);
	for (i = 0; i < count; i++) {
		if (members[i].refused)
			continue;
		sb = super_of(&members[i]);
		set_progress(&members[i], &roles);
		sb->events = cpu_to_le64(events);
		sb->max_dev = cpu_to_le32(roles.count);
		memcpy(sb->dev_roles, roles.role, roles.count * sizeof(__le16));
		sb->sb_csum = checksum(sb);
	}
}
