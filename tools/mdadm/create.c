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

static_assert(LEVEL_RIPPLE == RIPPLE_LEVEL && RIPPLE_DEVICES == RIPPLE_MAX_SLOTS);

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

static struct member *extreme(int first, int end, bool largest)
{
	struct member *m, *best = NULL;

	for (m = plan.members + first; m < plan.members + end; m++)
		if (m->name && (!best || (largest ? m->sectors > best->sectors :
						    m->sectors < best->sectors)))
			best = m;
	return best;
}

static struct member *smallest(int first, int end)
{
	return extreme(first, end, false);
}

/* --size caps each disk.  Format 1 makes all as large as that, and format 2 at least one. */
static bool choose_sizes(struct ripple_params *p, u64 *disk_blocks, const struct shape *s)
{
	struct member *ssd = smallest(0, p->ssds), *disk = smallest(p->ssds, s->raiddisks), *m;
	u64 cap = s->size > MAX_SIZE ? s->size / BLOCK_KIB : ~0ULL;
	u32 n;

	if (!ssd || !disk) {
		pr_err("every %s is missing: give at least one\n", ssd ? "hard disk" : "SSD");
		return false;
	}
	m = extreme(p->ssds, s->raiddisks, p->format >= 2);
	if (s->size > MAX_SIZE && cap > member_blocks(m)) {
		pr_err("%s is too small for this --size, which needs %s\n", m->name,
		       member_size_text(m, cap).s);
		return false;
	}
	p->chunk_blocks = s->chunk ? s->chunk / BLOCK_KIB : RIPPLE_MIN_CHUNK;
	p->ssd_blocks = member_blocks(ssd);
	p->disk_blocks = min_t(u64, member_blocks(disk), cap);
	p->disk_blocks -= p->disk_blocks % p->chunk_blocks;
	/* A missing disk counts as the smallest, which the most replacements will match. */
	for (n = 0; n < min_t(u32, p->disks, RIPPLE_MAX_DISKS); n++) {
		m = &plan.members[p->ssds + n];
		disk_blocks[n] = min_t(u64, member_blocks(m->name ? m : disk), cap);
	}
	return true;
}

static bool count_disks(struct ripple_params *p, int slots)
{
	u32 least;

	p->disks = slots > (int)p->ssds ? slots - p->ssds : 0;
	ripple_keys_default(p);
	least = ripple_least_disks(p);
	if (p->disks >= least)
		return true;
	if (p->format < 2)
		pr_err("format=1 needs %u hard disks beside the SSDs: --raid-devices must be at least %u\n",
		       least, p->ssds + least);
	else
		pr_err("parity=%u needs %u hard disks beside the SSDs: --raid-devices must be at least %u\n",
		       p->parity, least, p->ssds + least);
	return false;
}

static bool choose_geometry(struct ripple_params *p, const struct shape *s)
{
	u32 offset = plan.members->data_offset / BLOCK_SECTORS;
	u64 disk_blocks[RIPPLE_MAX_DISKS];
	enum ripple_misfit misfit;
	struct ripple_text why;
	struct member *disk;

	if (!count_disks(p, s->raiddisks) || !choose_sizes(p, disk_blocks, s))
		return false;
	if (ripple_plan(&plan.g, p, disk_blocks, (struct ripple_overhead){ offset, offset }, &why))
		return true;

	misfit = ripple_geometry_create(&plan.g, p, disk_blocks);
	disk = smallest(p->ssds, s->raiddisks);
	if (misfit == RIPPLE_SSD_TOO_SMALL)
		pr_err("%s: %s\n", smallest(0, p->ssds)->name, why.s);
	else if (misfit == RIPPLE_DISK_TOO_SMALL)
		pr_err("%s: %s\n", s->size > MAX_SIZE && s->size / BLOCK_KIB <= member_blocks(disk) ?
		       "--size" : disk->name, why.s);
	else
		pr_err("%s\n", why.s);
	level_explain(why.s);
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
	struct ripple_geometry scratch;
	u64 needed = ~0ULL;
	u32 slot;

	for (slot = 0; slot < plan.g.slots; slot++)
		if (plan.members[slot].name ? plan.members[slot].rotational == spare->rotational :
					      (slot >= plan.g.p.ssds) == spare->rotational)
			needed = min_t(u64, needed, ripple_least_blocks(&scratch, &plan.g, slot));
	if (needed == ~0ULL)
		needed = ripple_least_blocks(&scratch, &plan.g, spare->rotational ? plan.g.p.ssds : 0);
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
		if (m->name)
			report_unused(&plan.g, m - plan.members, m->name, member_blocks(m),
				      m->data_offset / BLOCK_SECTORS);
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
	if (!level_sets_keys(&p) || !check_options(st, s, *data_offset) ||
	    !probe_members(devices, *data_offset) ||
	    !order_devices(devices, s->raiddisks, &p, c->force) || !choose_geometry(&p, s) ||
	    !check_missing() || !check_spares() || (s->assume_clean && !check_not_a_rescue()) ||
	    !module_is_ready() || !module_knows_format(p.format))
		return 1;

	s->layout = ripple_layout_word(&plan.g.p);
	s->chunk = p.chunk_blocks * BLOCK_KIB;
	s->size = md_size_blocks(&plan.g) * BLOCK_KIB;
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
