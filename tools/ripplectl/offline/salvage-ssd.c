// SPDX-License-Identifier: GPL-2.0
/*
 * Turning new SSDs into members.  An SSD loses its old identity first and gets
 * its md superblock last, so one that is half made is nobody's member.
 */
#include <stdlib.h>
#include <time.h>

#include "plan.h"
#include "salvage.h"

#define MIB		(1ULL << 20)
#define COUNTER_STEP	(1ULL << 32)

static const u8 zeros[RIPPLE_BLOCK];

static u64 next_generation(const struct stopped *a)
{
	u64 generation = 0;
	u32 i;

	for (i = 0; i < a->nr_given; i++)
		generation = max_t(u64, generation, a->given[i].label.generation);
	return generation + 1;
}

/*
 * Where epochs, checkpoints and records go on counting.  They must outrank
 * what cannot be seen from here: an old SSD that is added again one day, or an
 * abandoned summary where nothing was searched.
 */
u64 counter_base(const struct stopped *a)
{
	return next_generation(a) * COUNTER_STEP;
}

/* An earlier salvage made it, or began to erase it, and the driver has not written to it. */
static bool is_unused_salvage(const struct salvage *s, const struct member *m)
{
	u8 block[RIPPLE_BLOCK] __attribute((aligned(8)));
	const struct ripple_geometry *g = &s->array.g;
	struct ripple_checkpoint c;
	int copy;

	for (copy = 0; copy < 2; copy++) {
		if (!member_read(m, RIPPLE_CHECKPOINT_AT(copy), 1, block))
			return false;
		if (m->super_flaw && !memcmp(block, zeros, sizeof(block)))
			continue;
		if (ripple_checkpoint_decode(g, block, s->array.newest.key, &c) ||
		    c.number % COUNTER_STEP)
			return false;
	}
	return member_read(m, g->journal_at, 1, block) && !memcmp(block, zeros, sizeof(block));
}

static void refuse_if_precious(const struct salvage *s, const struct member *m, bool force)
{
	enum ripple_standing standing = RIPPLE_FOREIGN;
	const char *contents;

	if (m->label_copy >= 0)
		standing = ripple_judge(&s->array.newest, &m->label, m->label.slot);
	if (standing == RIPPLE_CURRENT && m->label.slot >= s->array.g.p.ssds)
		die(RC_FAILED, "%s is one of the array's hard disks; name it without --ssd",
		    m->path);
	if (force || (standing != RIPPLE_FOREIGN && is_unused_salvage(s, m)))
		return;
	if (standing == RIPPLE_CURRENT && m->super_flaw)
		die(RC_FAILED, "%s is a current SSD of this array, which " RESTORE_ADVICE "%s",
		    m->path, ", or give --force to erase it and what it has staged");
	if (standing == RIPPLE_CURRENT)
		die(RC_FAILED, "%s is a current SSD of this array: %s", m->path,
		    "try mdadm --assemble first, or give --force to erase it and what it has staged");
	contents = find_contents(m);
	if (contents)
		die(RC_FAILED, "%s holds %s; give --force to erase it", m->path, contents);
}

static const struct member *freshest_disk(const struct stopped *a)
{
	const struct member *m, *best = a->given;

	for (m = a->given; m < a->given + a->nr_given; m++)
		if (le64_to_cpu(m->super->events) > le64_to_cpu(best->super->events))
			best = m;
	return best;
}

/* In format 2 a smaller one may do, at the cost of shelf and stage. */
static void fit_to_ssd(struct stopped *a, const struct member *ssd)
{
	u64 blocks = ssd->bytes > MIB ? (ssd->bytes - MIB) / RIPPLE_BLOCK : 0;
	struct ripple_geometry smaller;

	if (blocks >= ripple_member_blocks(&a->g, 0))
		return;
	if (ripple_geometry_shrink(&smaller, &a->g, 0, blocks))
		die(RC_FAILED, "%s is too small: this array needs an SSD of %s", ssd->path,
		    ripple_size_text(ripple_least_blocks(&smaller, &a->g, 0) + RIPPLE_MIB).s);
	a->g = smaller;
	a->newest.p = smaller.p;
}

/* Writes nothing. */
void admit_ssd(struct salvage *s, struct member *ssd, bool force)
{
	fit_to_ssd(&s->array, ssd);
	if (ssd->super_flaw)
		find_own_label(&s->array, ssd);
	refuse_if_precious(s, ssd, force);
	ssd->data_offset = MIB;
}

/* With the journal blank, no record from before can pass for a new one. */
void clear_ssd(const struct salvage *s, const struct member *ssd)
{
	u8 *blank = must(calloc(1, MIB));
	u64 end = member_offset(ssd, s->array.g.table_at), at;

	wipe_contents(ssd);
	for (at = 0; at < end; at += MIB)
		member_write_bytes(ssd, at, min_t(u64, end - at, MIB), blank);
	member_flush(ssd);
	free(blank);
}

void write_checkpoints(struct salvage *s, struct ripple_entry root)
{
	struct ripple_checkpoint c = {
		.number = counter_base(&s->array),
		.seq = counter_base(&s->array),
		.root = root,
		.raised = s->array.g.levels - s->array.g.first_levels,
		.state = s->state,
	};
	u8 block[RIPPLE_BLOCK] __attribute((aligned(8)));
	u32 i;

	ripple_checkpoint_encode(block, s->array.newest.key, &c);
	for (i = 0; i < s->nr_ssds; i++) {
		member_write(&s->ssd[i], RIPPLE_CHECKPOINT_AT(0), 1, block);
		member_write(&s->ssd[i], RIPPLE_CHECKPOINT_AT(1), 1, block);
		member_flush(&s->ssd[i]);
	}
}

static struct member *new_holder(struct salvage *s, u32 slot)
{
	return slot < s->nr_ssds ? &s->ssd[slot] : s->array.slot[slot];
}

/* A member's newer copy is overwritten last, even after an interrupted round. */
static void write_round(struct salvage *s, struct ripple_label *label, bool second)
{
	u8 block[RIPPLE_BLOCK] __attribute((aligned(8)));

	for (label->slot = 0; label->slot < s->array.g.slots; label->slot++) {
		const struct member *m = new_holder(s, label->slot);

		if (!m)
			continue;
		label->id = label->roster[label->slot].id;
		ripple_label_encode(block, label);
		member_write(m, RIPPLE_LABEL_AT(second ^ !m->label_copy), 1, block);
		member_flush(m);
	}
}

void write_labels(struct salvage *s)
{
	struct ripple_label label = s->array.newest;
	u32 slot;

	for (slot = 0; slot < s->array.g.slots; slot++)
		if (!s->array.slot[slot])
			label.roster[slot] = (struct ripple_seat){};
	for (slot = 0; slot < s->nr_ssds; slot++) {
		while (!label.roster[slot].id)
			get_random(&label.roster[slot].id, sizeof(u64));
		label.roster[slot].rebuilt = RIPPLE_IN_SYNC;
	}
	label.generation = next_generation(&s->array);
	write_round(s, &label, false);
	label.floor = label.generation;
	write_round(s, &label, true);
}

/* Every member's device number becomes its slot, so no old one can clash. */
static void write_superblock(struct salvage *s, struct member *m, u32 slot, u64 events)
{
	struct mdp_superblock_1 *super = m->super;
	u32 roles = max_t(u32, le32_to_cpu(super->max_dev), s->array.g.slots), i;

	super_resize(super, &s->array.g);
	super->max_dev = cpu_to_le32(roles);
	for (i = 0; i < roles; i++)
		super->dev_roles[i] = cpu_to_le16(i < s->array.g.slots && new_holder(s, i) ?
						  i : MD_DISK_ROLE_SPARE);
	super->dev_number = cpu_to_le32(slot);
	super->feature_map &= ~cpu_to_le32(MD_FEATURE_RECOVERY_OFFSET | MD_FEATURE_REPLACEMENT |
					   MD_FEATURE_RECOVERY_BITMAP);
	super->recovery_offset = 0;
	super->resync_offset = cpu_to_le64(~0ULL);
	super->events = cpu_to_le64(events);
	super->utime = cpu_to_le64(time(NULL));
	super_seal(super);
	member_write_bytes(m, SUPER_AT, RIPPLE_BLOCK, super);
	member_flush(m);
}

void write_superblocks(struct salvage *s)
{
	const struct member *disk = freshest_disk(&s->array);
	/* md overlooks a gap of one event. */
	u64 events = le64_to_cpu(disk->super->events) + 2;
	u32 slot;

	for (slot = 0; slot < s->nr_ssds; slot++)
		super_adopt(&s->ssd[slot], disk->super);
	for (slot = s->array.g.slots; slot--;)
		if (new_holder(s, slot))
			write_superblock(s, new_holder(s, slot), slot, events);
}
