// SPDX-License-Identifier: GPL-2.0
/* Changes to an array: what may join it, and what may not be done to it. */
#include "compat.h"
#include "member.h"

enum kind { SSD, DISK, KINDS };

/* What a running array asks of a newcomer. */
struct needs {
	int fd;
	struct ripple_params p;
	u64 data_offset;
	bool seen[KINDS][2];	/* by whether they are rotational */
	u32 in_sync[KINDS];
};

static const char * const kind_name[] = { [SSD] = "SSD", [DISK] = "hard disk" };

bool update_is_allowed(const char *update)
{
	static const char * const harmless[] = {
		"name", "homehost", "devicesize", "no-bitmap", "no-bbl", "force-no-bbl", "no-ppl",
	};
	size_t i;

	if (!update)
		return true;
	for (i = 0; i < ARRAY_SIZE(harmless); i++)
		if (!strcmp(update, harmless[i]))
			return true;
	pr_err("--update=%s would break a ripple array: name, homehost and devicesize are safe\n",
	       update);
	return false;
}

static enum kind kind_of(const struct needs *n, int slot)
{
	return slot < (int)n->p.ssds ? SSD : DISK;
}

static u64 blocks_for(const struct needs *n, enum kind kind)
{
	return kind == SSD ? n->p.ssd_blocks : n->p.disk_blocks;
}

static bool take_label(struct needs *n, const struct mdinfo *d)
{
	struct member m = {};

	if (member_read(&m, map_dev(d->disk.major, d->disk.minor, 1)) || m.label_error)
		return false;
	n->p = m.label.p;
	n->data_offset = m.data_offset;
	return true;
}

/* The sizes come from a label: an SSD's if possible, to wake no disk. */
static bool find_needs(struct needs *n, const mdu_array_info_t *array)
{
	struct mdinfo *info = sysfs_read(n->fd, NULL, GET_DEVS | GET_STATE), *d;
	bool found = false;
	enum kind kind;

	ripple_layout_unpack(array->layout, &n->p);
	for (kind = SSD; info && kind < KINDS; kind++) {
		for (d = info->devs; d; d = d->next) {
			if (!(d->disk.state & 1 << MD_DISK_SYNC) ||
			    kind_of(n, d->disk.raid_disk) != kind)
				continue;
			n->in_sync[kind]++;
			n->seen[kind][dev_is_rotational(makedev(d->disk.major, d->disk.minor))] = true;
			found = found || take_label(n, d);
		}
	}
	sysfs_free(info);
	return found;
}

/* Virtual disks misreport, so a newcomer may also be like the members that are there. */
static bool is_of_kind(const struct needs *n, const struct member *m, enum kind kind)
{
	return m->rotational == (kind == DISK) || n->seen[kind][m->rotational];
}

static bool can_serve(const struct needs *n, const struct member *m, enum kind kind)
{
	return is_of_kind(n, m, kind) && member_blocks(m) >= blocks_for(n, kind);
}

static bool refuse_size(const struct needs *n, const struct member *m, enum kind kind)
{
	pr_err("%s is too small: this array's %ss need %s\n", m->name, kind_name[kind],
	       member_size_text(m, blocks_for(n, kind)).s);
	return false;
}

static bool check_add(const struct needs *n, char *name)
{
	struct member m = { .data_offset = n->data_offset };
	bool lacks_ssd = n->in_sync[SSD] < n->p.ssds, lacks_disk = n->in_sync[DISK] < n->p.disks;

	/* Words such as "missing", and devices that do not open, are mdadm's business. */
	if (member_probe(&m, name))
		return true;
	if (!member_is_suitable(&m))
		return false;
	if (!can_serve(n, &m, SSD) && !can_serve(n, &m, DISK))
		return refuse_size(n, &m, m.rotational ? DISK : SSD);
	if (lacks_ssd != lacks_disk && !can_serve(n, &m, lacks_ssd ? SSD : DISK))
		pr_err("%s cannot stand in for the missing %s, and will wait as a spare\n",
		       name, kind_name[lacks_ssd ? SSD : DISK]);
	return true;
}

static int slot_of(const struct needs *n, char *name)
{
	struct mdinfo *info = sysfs_read(n->fd, NULL, GET_DEVS), *d;
	struct member m = {};
	int slot = NO_SLOT;

	if (info && !member_probe(&m, name))
		for (d = info->devs; d; d = d->next)
			if (makedev(d->disk.major, d->disk.minor) == m.dev)
				slot = d->disk.raid_disk;
	sysfs_free(info);
	return slot;
}

static bool check_replace(const struct needs *n, char *old, char *new)
{
	struct member m = { .data_offset = n->data_offset };
	int slot = slot_of(n, old);
	enum kind kind = kind_of(n, slot);

	if (slot < 0 || member_probe(&m, new) || can_serve(n, &m, kind))
		return true;
	if (is_of_kind(n, &m, kind))
		return refuse_size(n, &m, kind);
	pr_err("%s cannot replace %s, whose slot needs %s\n", new, old,
	       kind == SSD ? "an SSD" : "a hard disk");
	return false;
}

bool joins(const struct mddev_dev *dv)
{
	return dv->disposition == 'a' || dv->disposition == 'A' || dv->disposition == 'S';
}

static bool check_newcomers(const struct needs *n, struct mddev_dev *devices)
{
	struct mddev_dev *dv, *with = devices;

	for (dv = devices; dv; dv = dv->next) {
		if (joins(dv) && !check_add(n, dv->devname))
			return false;
		if (dv->disposition != 'R')
			continue;
		while (with && with->disposition != 'W')
			with = with->next;
		if (!with)
			continue;
		if (!check_replace(n, dv->devname, with->devname))
			return false;
		with = with->next;
	}
	return true;
}

/* Clears @least_sectors, mdadm's one size for all members. */
int ripple_check_manage(int fd, mdu_array_info_t *array, struct mddev_dev *devices,
			char *update, unsigned long long *least_sectors)
{
	struct needs n = { .fd = fd };
	bool newcomers = false;
	struct mddev_dev *dv;

	if (array->level != LEVEL_RIPPLE)
		return 0;
	if (!update_is_allowed(update))
		return 1;
	for (dv = devices; dv; dv = dv->next) {
		if (dv->disposition == 'j' || dv->writemostly == FlagSet || dv->failfast == FlagSet) {
			pr_err("--add-journal, --write-mostly and --failfast do not apply to ripple\n");
			return 1;
		}
		newcomers |= joins(dv) || dv->disposition == 'W';
	}
	*least_sectors = 0;
	if (!newcomers)
		return 0;
	if (!find_needs(&n, array)) {
		pr_err("no member's label can be read: stop the array, and assemble it again\n");
		return 1;
	}
	return !check_newcomers(&n, devices);
}

int ripple_check_grow(int fd)
{
	mdu_array_info_t array;

	if (md_get_array_info(fd, &array) || array.level != LEVEL_RIPPLE)
		return 0;
	pr_err("--grow cannot change a ripple array: its geometry is fixed at creation.\n");
	cont_err("The width and other settings are in /sys/block/%s/md/ripple/.\n", fd2devnm(fd));
	return 1;
}
