// SPDX-License-Identifier: GPL-2.0
/* --detail and --examine. */
#include "compat.h"
#include "running.h"

/* The device that --examine has come to. */
static char *examined;

static bool unpack(const mdu_array_info_t *array, struct ripple_params *p)
{
	memset(p, 0, sizeof(*p));
	return array->level == LEVEL_RIPPLE && ripple_layout_unpack(array->layout, p);
}

static bool has_ssd(int fd, u32 ssds)
{
	struct mdinfo *info = sysfs_read(fd, NULL, GET_DEVS | GET_STATE), *d;
	bool found = false;

	for (d = info ? info->devs : NULL; d; d = d->next)
		found |= (u32)d->disk.raid_disk < ssds &&
			 (d->disk.state & (1 << MD_DISK_SYNC | 1 << MD_DISK_FAULTY)) ==
			 1 << MD_DISK_SYNC;
	sysfs_free(info);
	return found;
}

/* mdadm wants any one superblock.  Is there a better place to read it than @disk? */
bool ripple_leave_asleep(int fd, mdu_array_info_t *array, mdu_disk_info_t *disk)
{
	struct ripple_params p;

	return unpack(array, &p) && (u32)disk->raid_disk >= p.ssds && has_ssd(fd, p.ssds);
}

static void print_failure(int fd)
{
	struct mdinfo info = {};
	char why[256];

	if (!sysfs_init(&info, fd, NULL) &&
	    sysfs_get_str(&info, NULL, "ripple/failure", why, sizeof(why)) > 0 &&
	    strcmp(why, "none\n"))
		printf("           Failure : %s\n", why);
}

void ripple_detail(int fd, mdu_array_info_t *array)
{
	struct ripple_params p;

	if (!unpack(array, &p))
		return;
	if (array_says(fd, "ripple/format_version", "1"))
		p.format = 1;
	print_failure(fd);
	printf("            Layout : %s\n", ripple_keys_text(&p).s);
	printf("        Chunk Size : %dK\n\n", array->chunk_size / 1024);
}

void ripple_detail_member(mdu_array_info_t *array, mdu_disk_info_t *disk)
{
	struct ripple_params p;
	bool ssd;

	if (!unpack(array, &p))
		return;
	if (disk->raid_disk >= 0)
		ssd = (u32)disk->raid_disk < p.ssds;
	else
		ssd = !dev_is_rotational(makedev(disk->major, disk->minor));
	printf(ssd ? " ssd " : " disk");
}

void ripple_examine_device(char *name)
{
	examined = name;
}

static bool info_of(struct supertype *st, struct mdinfo *info, struct ripple_params *p)
{
	if (st->ss != &super1)
		return false;
	memset(info, 0, sizeof(*info));
	st->ss->getinfo_super(st, info, NULL);
	return unpack(&info->array, p);
}

/* Only a label gives the sizes and the format, and a spare has none.  This may be a file. */
static bool geometry_of(const struct mdinfo *info, struct member *m, struct ripple_geometry *g)
{
	*m = (struct member){ .data_offset = info->data_offset };
	memcpy(m->uuid, info->uuid, sizeof(m->uuid));
	member_probe(m, examined);
	member_read_label(m);
	return member_has_own_label(m) && !ripple_geometry_init(g, &m->label.p);
}

static long long array_bytes(const struct ripple_geometry *g)
{
	return g->chunks * ripple_chunk_bytes(g);
}

bool ripple_examine_size(struct supertype *st)
{
	struct ripple_geometry g;
	struct mdinfo info;
	struct member m;
	u64 used;

	if (!info_of(st, &info, &g.p))
		return false;
	if (!geometry_of(&info, &m, &g))
		return true;
	printf("     Array Size : %lld KiB%s\n", array_bytes(&g) >> 10, human_size(array_bytes(&g)));
	if (m.label.slot < g.p.ssds)
		return true;
	used = min_t(u64, used_blocks(&g, m.label.slot), member_blocks(&m) ?: ~0ULL) * BLOCK_SECTORS;
	printf("  Used Dev Size : %llu sectors%s\n", used, human_size(used << 9));
	return true;
}

/* The superblock's size is a hard disk's.  For others, 1 tells mdadm that it cannot know. */
void ripple_examine_space(struct mdinfo *info)
{
	struct ripple_params p;

	if (unpack(&info->array, &p) && info->disk.raid_disk < (int)p.ssds)
		info->space_after = 1;
}

void ripple_examine_layout(struct supertype *st)
{
	struct ripple_geometry g;
	struct ripple_params p;
	struct mdinfo info;
	struct member m;

	if (!info_of(st, &info, &p))
		return;
	if (geometry_of(&info, &m, &g))
		p.format = g.p.format;
	printf("         Layout : %s\n", ripple_keys_text(&p).s);
	printf("     Chunk Size : %uK\n", info.array.chunk_size / 1024);
}

static void print_label(const struct member *m)
{
	const struct ripple_label *l = &m->label;
	u32 slot;

	printf("slot %u, generation %llu, floor %llu%s\n", l->slot, l->generation, l->floor,
	       memcmp(l->uuid, m->uuid, sizeof(l->uuid)) ? ", of another array" : "");
	printf("         Roster : ");
	for (slot = 0; slot < l->p.ssds + l->p.disks; slot++)
		putchar(!l->roster[slot].id ? '.' :
			l->roster[slot].rebuilt == RIPPLE_IN_SYNC ? 'A' : 'r');
	printf(" ('A' == current, '.' == missing, 'r' == rebuilding)\n");
}

void ripple_examine_label(struct supertype *st)
{
	struct ripple_params p;
	struct member m = {};
	struct mdinfo info;

	if (!info_of(st, &info, &p) || member_read(&m, examined))
		return;
	if (m.slot != NO_SLOT)
		printf("    Device Kind : %s\n", m.slot < (int)p.ssds ? "ssd" : "disk");
	printf("          Label : ");
	if (!m.label_error)
		print_label(&m);
	else if (m.label_error == -ENODATA)
		printf("none\n");
	else
		printf("%s\n", m.label_error == -EPROTONOSUPPORT ? "of a later release" : "damaged");
}

void ripple_examine_export(struct supertype *st)
{
	struct ripple_geometry g;
	struct mdinfo info;
	struct member m;

	if (info_of(st, &info, &g.p) && geometry_of(&info, &m, &g))
		printf("MD_ARRAY_SIZE=%s\n", human_size_brief(array_bytes(&g), JEDEC));
}
