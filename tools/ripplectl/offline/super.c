// SPDX-License-Identifier: GPL-2.0
/* md's version 1.2 superblock, as far as a stopped Ripple array needs it. */
#include <sys/random.h>

#include "offline.h"

#define MAX_ROLES	((RIPPLE_BLOCK - sizeof(struct mdp_superblock_1)) / sizeof(__le16))

void get_random(void *data, size_t length)
{
	if (getrandom(data, length, 0) != (ssize_t)length)
		die(RC_FAILED, "cannot get random numbers: %m");
}

/* As mdadm shows it. */
const char *uuid_text(const u8 *uuid)
{
	__be32 word[4];

	memcpy(word, uuid, sizeof(word));
	return text("%08x:%08x:%08x:%08x", be32toh(word[0]), be32toh(word[1]), be32toh(word[2]),
		    be32toh(word[3]));
}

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

bool super_is_sealed(const struct mdp_superblock_1 *super)
{
	return le32_to_cpu(super->max_dev) <= MAX_ROLES &&
	       le32_to_cpu(super->sb_csum) == super_checksum(super);
}

u32 super_role(const struct mdp_superblock_1 *super, u32 number)
{
	return number < le32_to_cpu(super->max_dev) ? le16_to_cpu(super->dev_roles[number]) :
						      MD_DISK_ROLE_SPARE;
}

/* Gives @m the array's part of @model, and its own as a member in sync.  It is not sealed. */
void super_adopt(struct member *m, const struct mdp_superblock_1 *model)
{
	struct mdp_superblock_1 *super = memcpy(m->super, model, RIPPLE_BLOCK);

	super->feature_map = 0;
	super->super_offset = cpu_to_le64(SUPER_AT / SECTOR);
	super->data_offset = cpu_to_le64(m->data_offset / SECTOR);
	super->data_size = cpu_to_le64((m->bytes - m->data_offset) / SECTOR);
	super->recovery_offset = 0;
	super->cnt_corrected_read = 0;
	super->devflags = 0;
	super->bblog_size = 0;
	super->bblog_offset = 0;
	get_random(super->device_uuid, sizeof(super->device_uuid));
}

const char *super_flaw(const struct mdp_superblock_1 *super)
{
	if (le32_to_cpu(super->magic) != MD_SB_MAGIC || le32_to_cpu(super->major_version) != 1)
		return "there is no md superblock of version 1.2";
	if (!super_is_sealed(super))
		return "the md superblock has a wrong checksum";
	if ((int)le32_to_cpu(super->level) != RIPPLE_LEVEL)
		return "the md superblock is of another RAID level";
	if (le32_to_cpu(super->dev_number) >= le32_to_cpu(super->max_dev) ||
	    le64_to_cpu(super->data_offset) < (SUPER_AT + RIPPLE_BLOCK) / SECTOR ||
	    le64_to_cpu(super->data_offset) >> 48)
		return "the md superblock has impossible contents";
	return NULL;
}

/* md's size of a member, in sectors. */
u64 super_size(const struct ripple_geometry *g)
{
	return max_t(u64, ripple_row_at(g, g->banks, 0), g->p.disk_blocks) * (RIPPLE_BLOCK / SECTOR);
}

/* md hears of growth after the labels, or after a cut not at all. */
void super_resize(struct mdp_superblock_1 *super, const struct ripple_geometry *g)
{
	super->raid_disks = cpu_to_le32(g->slots);
	if (g->p.format == 2)
		super->size = cpu_to_le64(super_size(g));
}

/* Where a sound superblock and a sound label disagree. */
const char *super_conflict(const struct stopped *a, const struct member *m)
{
	const struct ripple_params *p = same_array(&a->newest, &m->label) ? &a->newest.p : &m->label.p;
	const struct mdp_superblock_1 *super = m->super;
	u32 disks = le32_to_cpu(super->raid_disks) - p->ssds;
	u32 role = super_role(super, le32_to_cpu(super->dev_number));

	if (memcmp(super->set_uuid, m->label.uuid, sizeof(super->set_uuid)))
		return "the md superblock and the label name different arrays";
	if (le32_to_cpu(super->layout) != ripple_layout_word(p) ||
	    disks > p->disks || disks < (p->format == 2 ? p->first.disks : p->disks) ||
	    le32_to_cpu(super->chunksize) != p->chunk_blocks * (RIPPLE_BLOCK / SECTOR))
		return "the md superblock and the label give different geometries";
	if (role < MD_DISK_ROLE_MAX && role != m->label.slot)
		return "the md superblock and the label give different slots";
	return NULL;
}
