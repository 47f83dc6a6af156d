// SPDX-License-Identifier: GPL-2.0
/*
 * --create: settle the geometry before mdadm writes anything.  After its last
 * check and question, erase each member and give it its labels, just ahead of
 * its superblock.  The driver never formats.
 */
#include <sys/random.h>

#include "compat.h"
#include "member.h"

#define DEFAULT_DATA_OFFSET	2048
#define BLOCK_KIB		(RIPPLE_BLOCK / 1024)

static_assert(LEVEL_RIPPLE == RIPPLE_LEVEL);

/* From ripple_check_create() to ripple_format().  A missing member has no name. */
static struct {
	struct member *members;
	int count;
	struct ripple_geometry g;
} plan;

static bool check_options(struct supertype **st, struct shape *s, u64 data_offset)
{
	if (!*st)
		*st = super1.match_metadata_desc("1.2");
	if ((*st)->ss == &super1 && (*st)->minor_version < 0)
		(*st)->minor_version = 2;

	if ((*st)->ss != &super1 || (*st)->minor_version != 2)
		pr_err("ripple needs version 1.2 metadata: leave out --metadata\n");
	else if (wants_bitmap(s))
		pr_err("ripple never resyncs, and a bitmap would wake its disks: leave out --bitmap\n");
	else if (wants_zeroes(s))
		pr_err("a new ripple array reads as zeros at once: leave out --write-zeroes\n");
	else if (s->chunk % BLOCK_KIB)
		pr_err("%s\n", ripple_misfit_text(RIPPLE_BAD_CHUNK));
	else if (data_offset % BLOCK_SECTORS || data_offset < SUPER_SECTOR + BLOCK_SECTORS ||
		 data_offset > UINT32_MAX)
		pr_err("--data-offset must be one multiple of 4K, from 8K to under 2T\n");
	else
		return true;
	return false;
}

static bool probe_member(struct member *m, struct mddev_dev *dv)
{
	struct member *other;
	int err = member_probe(m, dv->devname);

	if (err) {
		pr_err("cannot use %s: %s\n", dv->devname, strerror(-err));
		return false;
	}
	if (dv->writemostly == FlagSet || dv->failfast == FlagSet) {
		pr_err("--write-mostly and --failfast do not apply to ripple: leave them out\n");
		return false;
	}
	for (other = plan.members; other < m; other++) {
		if (other->name && other->dev == m->dev) {
			pr_err("%s is listed twice\n", m->name);
			return false;
		}
	}
	return member_is_suitable(m);
}

static bool probe_members(struct mddev_dev *devices, u64 data_offset)
{
	struct mddev_dev *dv;
	struct member *m;

	for (dv = devices; dv; dv = dv->next)
		plan.count++;
	plan.members = members_alloc(plan.count);
	for (dv = devices, m = plan.members; dv; dv = dv->next, m++) {
		m->data_offset = data_offset;
		if (strcasecmp(dv->devname, "missing") && !probe_member(m, dv))
			return false;
	}
	return true;
}

/* mdadm gives out the slots in the order of its list. */
static bool order_devices(struct mddev_dev *devices, int slots, struct ripple_params *p, bool force)
{
	const struct member *m = plan.members;

	if (!members_order(plan.members, slots, p, force))
		return false;
	for (; devices; devices = devices->next, m++)
		devices->devname = m->name ?: "missing";
	return true;
}

static struct member *smallest(int first, int end)
{
	struct member *m, *least = NULL;

	for (m = plan.members + first; m < plan.members + end; m++)
		if (m->name && (!least || m->sectors < least->sectors))
			least = m;
	return least;
}

static bool choose_sizes(struct ripple_params *p, const struct shape *s)
{
	struct member *ssd = smallest(0, p->ssds), *disk = smallest(p->ssds, s->raiddisks);

	if (!ssd || !disk) {
		pr_err("every %s is missing: give at least one\n", ssd ? "hard disk" : "SSD");
		return false;
	}
	p->chunk_blocks = s->chunk ? s->chunk / BLOCK_KIB : RIPPLE_MIN_CHUNK;
	p->ssd_blocks = member_blocks(ssd);
	p->disk_blocks = member_blocks(disk);
	if (s->size && s->size != MAX_SIZE) {
		if (s->size / BLOCK_KIB > p->disk_blocks) {
			pr_err("%s is too small for this --size, which needs %s\n", disk->name,
			       member_size_text(disk, s->size / BLOCK_KIB).s);
			return false;
		}
		p->disk_blocks = s->size / BLOCK_KIB;
	}
	p->disk_blocks -= p->disk_blocks % p->chunk_blocks;
	return true;
}

static bool choose_geometry(struct ripple_params *p, const struct shape *s)
{
	u32 offset = plan.members->data_offset / BLOCK_SECTORS;
	enum ripple_misfit misfit;
	struct ripple_text why;

	if (s->raiddisks < (int)p->ssds + RIPPLE_MIN_DISKS) {
		pr_err("%s beside the SSDs: --raid-devices must be at least %u\n",
		       ripple_misfit_text(RIPPLE_BAD_DISKS), p->ssds + RIPPLE_MIN_DISKS);
		return false;
	}
	p->disks = s->raiddisks - p->ssds;
	ripple_keys_default(p);
	if (!choose_sizes(p, s))
		return false;
	if (ripple_plan(&plan.g, p, NULL, (struct ripple_overhead){ offset, offset }, &why))
		return true;

	misfit = ripple_geometry_choose(&plan.g, p);
	if (misfit == RIPPLE_SSD_TOO_SMALL)
		pr_err("%s: %s\n", smallest(0, p->ssds)->name, why.s);
	else if (misfit == RIPPLE_DISK_TOO_SMALL)
		pr_err("%s: %s\n", s->size > MAX_SIZE ? "--size" :
		       smallest(p->ssds, s->raiddisks)->name, why.s);
	else
		pr_err("%s\n", why.s);
	if (strstr(why.s, "parity"))
		level_explain_parity();
	return false;
}

static bool check_missing(void)
{
	u32 missing = 0;
	int i;

	for (i = 0; i < plan.count; i++)
		missing += !plan.members[i].name;
	if (missing <= plan.g.p.parity)
		return true;
	pr_err("%u members are missing, but parity=%u allows only %u\n",
	       missing, plan.g.p.parity, plan.g.p.parity);
	return false;
}

/* A spare must be able to stand in for some member that is of its kind. */
static bool check_spare(const struct member *spare)
{
	const struct ripple_params *p = &plan.g.p;
	u64 needed = ~0ULL;
	u32 slot;

	for (slot = 0; slot < plan.g.slots; slot++)
		if (plan.members[slot].name && plan.members[slot].rotational == spare->rotational)
			needed = min_t(u64, needed, slot < p->ssds ? p->ssd_blocks : p->disk_blocks);
	if (needed == ~0ULL)
		needed = spare->rotational ? p->disk_blocks : p->ssd_blocks;
	if (member_blocks(spare) >= needed)
		return true;
	pr_err("%s is too small for a spare %s, which needs %s\n", spare->name,
	       spare->rotational ? "hard disk" : "SSD", member_size_text(spare, needed).s);
	return false;
}

static bool check_spares(void)
{
	int i;

	for (i = plan.g.slots; i < plan.count; i++)
		if (plan.members[i].name && !check_spare(&plan.members[i]))
			return false;
	return true;
}

/* With other levels, creating again with --assume-clean is a way to rescue an array. */
static bool check_not_a_rescue(void)
{
	struct member *m;

	for (m = plan.members; m < plan.members + plan.count; m++) {
		if (m->name && member_read_label(m) != -ENODATA) {
			pr_err("%s holds a ripple array, which --create destroys even with --assume-clean.\n",
			       m->name);
			cont_err("To keep its data, use --assemble --force or 'ripplectl salvage'.\n");
			cont_err("To start afresh, leave out --assume-clean.\n");
			return false;
		}
	}
	return true;
}

static void report(void)
{
	const struct ripple_params *p = &plan.g.p;
	const struct member *m;

	pr_err("ripple layout %s, size %s\n", ripple_keys_text(p).s,
	       human_size_brief(plan.g.chunks * ripple_chunk_bytes(&plan.g), IEC));
	for (m = plan.members + p->ssds; m < plan.members + plan.g.slots; m++)
		if (m->name && member_blocks(m) > p->disk_blocks + p->disk_blocks / 100 + RIPPLE_MIB)
			pr_err("only %s of %s will be used\n",
			       member_size_text(m, p->disk_blocks).s, m->name);
}

int ripple_check_create(struct supertype **st, struct mddev_dev *devices, struct shape *s,
			struct context *c, unsigned long long *data_offset)
{
	struct ripple_params p;
	struct ripple_text why;

	if (s->level != LEVEL_RIPPLE)
		return 0;
	if (*data_offset == INVALID_SECTORS)
		*data_offset = DEFAULT_DATA_OFFSET;
	if (!ripple_keys_parse(s->layout_str, &p, &why)) {
		pr_err("%s\n", why.s);
		return 1;
	}
	if (!level_sets_parity(&p) || !check_options(st, s, *data_offset) ||
	    !probe_members(devices, *data_offset) ||
	    !order_devices(devices, s->raiddisks, &p, c->force) || !choose_geometry(&p, s) ||
	    !check_missing() || !check_spares() || (s->assume_clean && !check_not_a_rescue()) ||
	    !module_is_ready())
		return 1;

	s->layout = ripple_layout_word(&plan.g.p);
	s->chunk = p.chunk_blocks * BLOCK_KIB;
	s->size = p.disk_blocks * BLOCK_KIB;
	conf_get_create_info()->bblist = 0;
	if (c->verbose >= 0)
		report();
	return 0;
}

/* mdadm asks before it overwrites a superblock, a table or ext2.  All else deserves the same. */
bool ripple_warn_create(char *name)
{
	struct member m = { .name = name };
	struct ripple_text type;

	if (ripple_report_lost(name))
		return true;
	if (!plan.members)
		return false;
	type = member_signature(&m);
	if (*type.s && strcmp(type.s, "linux_raid_member"))
		pr_err("%s holds %s, which will be erased\n", name, type.s);
	return *type.s || report_lost_super(name, plan.members->data_offset);
}

static bool randomize(void *data, size_t len)
{
	if (getrandom(data, len, 0) == (ssize_t)len)
		return true;
	pr_err("cannot get random numbers: %s\n", strerror(errno));
	return false;
}

static bool first_label(struct ripple_label *l, const void *uuid)
{
	u32 slot;

	memset(l, 0, sizeof(*l));
	memcpy(l->uuid, uuid, sizeof(l->uuid));
	l->p = plan.g.p;
	l->generation = 1;
	l->floor = 1;
	for (slot = 0; slot < plan.g.slots; slot++) {
		if (!plan.members[slot].name)
			continue;
		l->roster[slot].rebuilt = RIPPLE_IN_SYNC;
		while (!l->roster[slot].id)
			if (!randomize(&l->roster[slot].id, sizeof(l->id)))
				return false;
	}
	return randomize(l->key, sizeof(l->key));
}

static int format_member(const struct member *m, struct ripple_label *l, u32 slot)
{
	struct ripple_checkpoint checkpoint = { .number = 1, .seq = 1 };
	struct block block;

	if (slot < plan.g.p.ssds) {
		ripple_state_init(&plan.g, &checkpoint.state);
		ripple_checkpoint_encode(&block, l->key, &checkpoint);
		if (member_write_head(m, &block, RIPPLE_CHECKPOINT_AT(0), RIPPLE_CHECKPOINT_AT(1)))
			return 1;
	}
	l->slot = slot;
	l->id = l->roster[slot].id;
	ripple_label_encode(&block, l);
	return member_write_head(m, &block, RIPPLE_LABEL_AT(0), RIPPLE_LABEL_AT(1));
}

int ripple_format(struct mdinfo *info)
{
	struct ripple_label label;
	struct member *m;
	u32 slot;

	if (info->array.level != LEVEL_RIPPLE)
		return 0;
	if (!first_label(&label, info->uuid))
		return 1;
	for (slot = 0; slot < (u32)plan.count; slot++) {
		m = &plan.members[slot];
		if (!m->name)
			continue;
		/* A spare has no label until it takes a slot. */
		if (member_erase(m, true) || (slot < plan.g.slots && format_member(m, &label, slot)))
			return 1;
	}
	return 0;
}
