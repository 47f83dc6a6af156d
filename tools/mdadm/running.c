// SPDX-License-Identifier: GPL-2.0
/* What a running array consists of.  Finding out wakes no disk while an SSD works. */
#include "compat.h"
#include "running.h"

enum kind kind_of(const struct running *r, int slot)
{
	return slot < (int)r->g.p.ssds ? SSD : DISK;
}

static void take_device(struct held *h, const struct mdinfo *d)
{
	struct member m = { .data_offset = d->data_offset };

	h->dev = makedev(d->disk.major, d->disk.minor);
	h->name = xstrdup(map_dev(d->disk.major, d->disk.minor, 1));
	h->slot = d->disk.raid_disk;
	h->faulty = d->disk.state & 1 << MD_DISK_FAULTY;
	h->in_sync = d->disk.state & 1 << MD_DISK_SYNC && h->slot != NO_SLOT && !h->faulty;
	h->rotational = member_probe(&m, h->name) || m.rotational;
	h->blocks = member_blocks(&m);
}

static bool take_label(struct running *r, const struct held *h)
{
	struct member m = {};

	if (member_read(&m, h->name) || m.label_error || ripple_geometry_init(&r->g, &m.label.p))
		return false;
	memcpy(r->uuid, m.uuid, sizeof(r->uuid));
	r->data_offset = m.data_offset;
	r->overhead.disk = m.data_offset / BLOCK_SECTORS;
	r->overhead.ssd = r->overhead.disk;
	return true;
}

static bool find_geometry(struct running *r, const mdu_array_info_t *array)
{
	struct ripple_params p = {};
	const struct held *h;
	enum kind kind;

	ripple_layout_unpack(array->layout, &p);
	for (kind = SSD; kind < KINDS; kind++)
		for_each_held(h, r)
			if (h->in_sync && (h->slot < (int)p.ssds) == (kind == SSD) && take_label(r, h))
				return true;
	return false;
}

/* Has printed the reason if it fails. */
bool running_read(struct running *r, int fd, const mdu_array_info_t *array)
{
	struct mdinfo *info = sysfs_read(fd, NULL, GET_DEVS | GET_STATE | GET_OFFSET);
	struct mdinfo *first = info ? info->devs : NULL, *d;
	int count = 1;

	for (d = first; d; d = d->next)
		count++;
	*r = (struct running){ .fd = fd, .held = xcalloc(count, sizeof(*r->held)) };
	for (d = first; d; d = d->next)
		take_device(&r->held[r->count++], d);
	sysfs_free(info);
	if (find_geometry(r, array))
		return true;
	pr_err("no member's label can be read: stop the array, and assemble it again\n");
	return false;
}

const struct held *running_device(const struct running *r, dev_t dev)
{
	const struct held *h;

	for_each_held(h, r)
		if (h->dev == dev)
			return h;
	return NULL;
}

/* The member that is in sync in @slot; or with @rebuilding, any that works there. */
const struct held *running_slot(const struct running *r, int slot, bool rebuilding)
{
	const struct held *h;

	for_each_held(h, r)
		if (h->slot == slot && (h->in_sync || (rebuilding && !h->faulty)))
			return h;
	return NULL;
}

/* Virtual disks misreport, so a newcomer may also be like the members that are there. */
bool is_of_kind(const struct running *r, bool rotational, enum kind kind)
{
	const struct held *h;

	for_each_held(h, r)
		if (h->in_sync && kind_of(r, h->slot) == kind && h->rotational == rotational)
			return true;
	return rotational == (kind == DISK);
}

/* As the driver takes them when it grows. */
void running_sizes(const struct running *r, struct ripple_sizes *sizes)
{
	const struct held *h;

	*sizes = (struct ripple_sizes){ .disks = r->g.p.disks };
	for_each_held(h, r) {
		if (!h->in_sync || h->slot >= (int)r->g.slots)
			continue;
		if (kind_of(r, h->slot) == DISK)
			sizes->disk[h->slot - r->g.p.ssds] = h->blocks;
		else if (!sizes->ssd || h->blocks < sizes->ssd)
			sizes->ssd = h->blocks;
	}
}

/* Is md's attribute @name, in sysfs, this word? */
bool array_says(int fd, char *name, const char *word)
{
	struct mdinfo info = {};
	char text[64];

	if (sysfs_init(&info, fd, NULL) || sysfs_get_str(&info, NULL, name, text, sizeof(text)) <= 0)
		return false;
	text[strcspn(text, "\n")] = 0;
	return !strcmp(text, word);
}
