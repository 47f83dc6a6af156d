// SPDX-License-Identifier: GPL-2.0
/* md's version 1.2 superblock, as far as a stopped Ripple array needs it. */
#include "offline.h"

#define MAX_ROLES	((RIPPLE_BLOCK - sizeof(struct mdp_superblock_1)) / sizeof(__le16))

/* The sum of its 32-bit words, the checksum's own aside, with the carries folded in. */
static u32 super_checksum(const struct mdp_superblock_1 *super)
{
	size_t length = sizeof(*super) + le32_to_cpu(super->max_dev) * sizeof(__le16);
	const u8 *byte = (const u8 *)super;
	u64 sum = 0;
	size_t i;

	for (i = 0; i < length; i++)
		sum += (u64)byte[i] << i % 4 * 8;
	sum -= le32_to_cpu(super->sb_csum);
	return sum + (sum >> 32);
}

void super_seal(struct mdp_superblock_1 *super)
{
	super->sb_csum = cpu_to_le32(super_checksum(super));
}

const char *super_flaw(const struct mdp_superblock_1 *super)
{
	if (le32_to_cpu(super->magic) != MD_SB_MAGIC || le32_to_cpu(super->major_version) != 1)
		return "there is no md superblock of version 1.2";
	if (le32_to_cpu(super->max_dev) > MAX_ROLES ||
	    le32_to_cpu(super->sb_csum) != super_checksum(super))
		return "the md superblock has a wrong checksum";
	if ((int)le32_to_cpu(super->level) != RIPPLE_LEVEL)
		return "the md superblock is of another RAID level";
	if (le32_to_cpu(super->dev_number) >= le32_to_cpu(super->max_dev) ||
	    le64_to_cpu(super->data_offset) < (SUPER_AT + RIPPLE_BLOCK) / SECTOR ||
	    le64_to_cpu(super->data_offset) >> 48)
		return "the md superblock has impossible contents";
	return NULL;
}

/* Where a sound superblock and a sound label disagree. */
const char *super_conflict(const struct member *m)
{
	const struct mdp_superblock_1 *super = m->super;
	const struct ripple_params *p = &m->label.p;
	u32 role = le16_to_cpu(super->dev_roles[le32_to_cpu(super->dev_number)]);

	if (memcmp(super->set_uuid, m->label.uuid, sizeof(super->set_uuid)))
		return "the md superblock and the label name different arrays";
	if (le32_to_cpu(super->layout) != ripple_layout_word(p) ||
	    le32_to_cpu(super->raid_disks) != p->ssds + p->disks ||
	    le32_to_cpu(super->chunksize) != p->chunk_blocks * (RIPPLE_BLOCK / SECTOR))
		return "the md superblock and the label give different geometries";
	if (role < MD_DISK_ROLE_MAX && role != m->label.slot)
		return "the md superblock and the label give different slots";
	return NULL;
}
