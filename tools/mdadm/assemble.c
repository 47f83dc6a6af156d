// SPDX-License-Identifier: GPL-2.0
/*
 * --assemble, --incremental and --run: the labels decide who is a member.
 *
 * The driver judges again, but by then --force would have rewritten a stale
 * member's superblock, and md might have taken everybody's role from it.
 */
#include "compat.h"
#include "member.h"

struct offer {
	struct member *members;
	int count;
	const struct ripple_label *newest;
	struct ripple_geometry g;	/* of the newest */
	bool later_format;
	char current[RIPPLE_MAX_SLOTS];
};

/* From ripple_check_incremental() to ripple_awaits_members(). */
static bool awaits_members;

bool ripple_enough(int slots, int layout, const char *present)
{
	u32 ssds = 0, missing = 0;
	struct ripple_params p;
	int slot;

	if (!ripple_layout_unpack(layout, &p))
		return false;
	for (slot = 0; slot < slots; slot++) {
		ssds += slot < (int)p.ssds && present[slot];
		missing += !present[slot];
	}
	return ssds && missing <= p.parity;
}

static void offer_add(struct offer *o, char *name)
{
	struct member *m = &o->members[o->count++];
	int err = member_read(m, name);

	if (!err)
		return;
	m->refused = true;
	pr_err("refusing %s: %s\n", name ?: "a device that has vanished",
	       err == -EMEDIUMTYPE ? "its superblock is damaged" : strerror(-err));
}

/* Starts with the devices that the inactive array @fd holds, and room for one more. */
static void offer_attached(struct offer *o, int fd)
{
	struct mdinfo *array = fd < 0 ? NULL : sysfs_read(fd, NULL, GET_DEVS | GET_DEVS_ALL);
	struct mdinfo *first = array ? array->devs : NULL, *d;
	int count = 1;

	for (d = first; d; d = d->next)
		count++;
	o->members = members_alloc(count);
	for (d = first; d; d = d->next)
		offer_add(o, xstrdup(map_dev(d->disk.major, d->disk.minor, 1)));
	sysfs_free(array);
}

static bool has_own_label(const struct member *m)
{
	return !m->refused && member_has_own_label(m);
}

static int votes_for_key(const struct offer *o, const u8 *key)
{
	const struct member *m;
	int votes = 0;

	for (m = o->members; m < o->members + o->count; m++)
		votes += has_own_label(m) && !memcmp(m->label.key, key, RIPPLE_KEY_BYTES);
	return votes;
}

/* Arrays that were created with the same --uuid differ in their keys. */
static void find_newest(struct offer *o)
{
	const struct member *m;
	int votes, most = 0;

	for (m = o->members; m < o->members + o->count; m++) {
		if (!has_own_label(m) || (m->slot == NO_SLOT && ripple_slot_was_added(&m->label)))
			continue;
		votes = votes_for_key(o, m->label.key);
		if (votes > most || (votes == most && ripple_label_newer(&m->label, o->newest))) {
			o->newest = &m->label;
			most = votes;
		}
	}
	if (o->newest)
		ripple_geometry_init(&o->g, &o->newest->p);
}

/* The labels make room for a smaller member only when it is rebuilt. */
static bool is_large_enough(const struct offer *o, const struct member *m, bool rebuilding)
{
	struct ripple_geometry scratch;
	u32 slot = m->label.slot;
	u64 needed = rebuilding ? ripple_least_blocks(&scratch, &o->g, slot) :
				  ripple_member_blocks(&o->g, slot);

	if (member_blocks(m) >= needed)
		return true;
	pr_err("refusing %s, which is too small: slot %u needs %s\n",
	       m->name, slot, member_size_text(m, needed).s);
	return false;
}

static enum ripple_standing standing_of(const struct offer *o, const struct member *m)
{
	if (!o->newest || !has_own_label(m))
		return RIPPLE_FOREIGN;
	return ripple_judge(o->newest, &m->label, m->slot == NO_SLOT ? m->label.slot : (u32)m->slot);
}

static bool seat(struct offer *o, struct member *m, enum ripple_standing standing)
{
	struct member *other;

	if (!is_large_enough(o, m, standing == RIPPLE_REBUILDING))
		return false;
	for (other = o->members; other < m; other++) {
		if (other->seated && other->label.slot == m->label.slot) {
			pr_err("refusing %s, which is a copy of %s\n", m->name, other->name);
			return false;
		}
	}
	m->seated = true;
	m->current = standing == RIPPLE_CURRENT;
	o->current[m->label.slot] = m->current;
	return true;
}

static bool judge_member(struct offer *o, struct member *m)
{
	enum ripple_standing standing = standing_of(o, m);
	const char *why = ripple_standing_text(standing);

	if (standing == RIPPLE_CURRENT || standing == RIPPLE_REBUILDING)
		return seat(o, m, standing);
	/* A spare, or the target of a rebuild, does not claim to hold data. */
	if (!m->in_sync)
		return true;
	if (m->label_error == -ENODATA)
		why = "blank: it has no label";
	else if (m->label_error)
		why = "damaged: neither copy of its label can be read";
	pr_err("refusing %s, which is %s\n", m->name, why);
	return false;
}

static void judge(struct offer *o)
{
	struct member *m;

	find_newest(o);
	for (m = o->members; m < o->members + o->count; m++) {
		if (m->refused)
			continue;
		if (m->label_error == -EPROTONOSUPPORT) {
			pr_err("%s has the format of a later release: upgrade ripple-raid\n", m->name);
			o->later_format = true;
		} else {
			m->refused = !judge_member(o, m);
		}
	}
}

/* Takes a refused member out of an inactive array, which writes nothing. */
static int detach(int fd, const struct member *m)
{
	struct mdinfo array = {}, dev = {};

	if (!sysfs_init(&array, fd, NULL) && m->dev) {
		sysfs_init_dev(&dev, m->dev);
		if (!sysfs_set_str(&array, &dev, "state", "remove"))
			return 0;
	}
	pr_err("cannot take %s out of the array: stop it, and assemble again\n", m->name);
	return 1;
}

static int detach_refused(int fd, const struct offer *o, int attached)
{
	int i;

	for (i = 0; i < attached; i++)
		if (o->members[i].refused && detach(fd, &o->members[i]))
			return 1;
	return 0;
}

static bool may_start(const struct offer *o, bool insist)
{
	const struct ripple_params *p;

	if (o->later_format)
		return false;
	if (!o->newest) {
		pr_err("no member has a label, so the array cannot start\n");
		return false;
	}
	p = &o->newest->p;
	if (!memchr(o->current, 1, p->ssds)) {
		pr_err("no current SSD is among the members, so the array cannot start.\n");
		cont_err("If every SSD is lost, 'ripplectl salvage' rebuilds them from the disks.\n");
		return false;
	}
	if (insist || ripple_enough(p->ssds + p->disks, ripple_layout_word(p), o->current))
		return true;
	pr_err("not enough current members: parity=%u allows only %u to be missing.\n",
	       p->parity, p->parity);
	cont_err("Reconnect them, or give --force --run to read what is left.\n");
	return false;
}

static int write_super(const struct member *m)
{
	const u64 sector = SUPER_SECTOR;

	return member_write(m, &m->super, &sector, 1);
}

/* After a cut in growth, md may take the array for smaller, and a new disk for a spare. */
static bool supers_miss_growth(const struct offer *o)
{
	const struct member *m;

	for (m = o->members; m < o->members + o->count; m++)
		if (m->seated && m->slots != o->g.slots)
			return true;
	return false;
}

static bool roster_is_present(const struct offer *o)
{
	u32 slot;

	for (slot = 0; slot < o->g.slots; slot++)
		if (o->newest->roster[slot].id && o->newest->roster[slot].rebuilt == RIPPLE_IN_SYNC &&
		    !o->current[slot])
			return false;
	return true;
}

/* --assemble counts on one number of slots, even in a spare that was away during growth. */
static int resize_spares(struct offer *o)
{
	struct member *m;

	for (m = o->members; m < o->members + o->count; m++) {
		if (m->refused || m->slots == o->g.slots)
			continue;
		super_resize(m, &o->g);
		if (write_super(m))
			return 1;
	}
	return 0;
}

/* A cut halfway leaves the labels as they were, so --force can be given again. */
static int rewrite_supers(struct offer *o, int verbose)
{
	struct member *m;

	if (verbose >= 0)
		pr_err("bringing md's superblocks into line with the labels\n");
	supers_reconcile(o->members, o->count);
	for (m = o->members; m < o->members + o->count; m++) {
		if (m->refused)
			continue;
		super_resize(m, &o->g);
		if (write_super(m))
			return 1;
	}
	return 0;
}

static int catch_up_supers(struct offer *o)
{
	struct member *m;

	for (m = o->members; m < o->members + o->count; m++) {
		if (!super_lags(m))
			continue;
		super_catch_up(m);
		if (write_super(m))
			return 1;
	}
	return 0;
}

/* The caller has dropped the refused members. */
static int prepare_start(struct offer *o, struct context *c)
{
	if (!may_start(o, c->force && c->runstop > 0) || !module_is_ready())
		return 1;
	if (supers_miss_growth(o))
		return rewrite_supers(o, c->verbose);
	if (resize_spares(o))
		return 1;
	if (supers_agree(o->members, o->count))
		return 0;
	/* Otherwise a cut has torn the update that brought in a new member. */
	if (c->force || !supers_drop_current(o->members, o->count))
		return rewrite_supers(o, c->verbose);
	pr_err("md has marked as failed a member that is still current: --force brings it back\n");
	return 0;
}

static int drop_refused(const struct offer *o, struct mddev_dev *devices, int fd)
{
	const struct member *m = o->members;
	struct mddev_dev *dv;

	for (dv = devices; dv; dv = dv->next) {
		if (dv->used != 1)
			continue;
		if (m->refused) {
			dv->used = 2;
			if (dv->disposition == 'I' && detach(fd, m))
				return 1;
		}
		m++;
	}
	return 0;
}

int ripple_check_assemble(struct mdinfo *info, struct mddev_dev *devices, int fd,
			  struct context *c)
{
	struct mddev_dev *dv;
	struct offer o = {};
	int count = 0, err;

	if (info->array.level != LEVEL_RIPPLE)
		return 0;
	if (!update_is_allowed(update_word(c->update)))
		return 1;
	for (dv = devices; dv; dv = dv->next)
		count += dv->used == 1;
	o.members = members_alloc(count);
	for (dv = devices; dv; dv = dv->next)
		if (dv->used == 1)
			offer_add(&o, dv->devname);
	judge(&o);
	err = drop_refused(&o, devices, fd) || prepare_start(&o, c);
	if (!err)
		info->array.raid_disks = o.g.slots;
	free(o.members);
	return err;
}

/* Lagging superblocks do not say whom to wait for, so they are mended only once all are here. */
static int catch_up_growth(struct offer *o, struct context *c)
{
	if (o->later_format || !supers_miss_growth(o))
		return 0;
	awaits_members = !roster_is_present(o) &&
			 !(c->runstop > 0 &&
			   ripple_enough(o->g.slots, ripple_layout_word(&o->g.p), o->current));
	return awaits_members ? 0 : rewrite_supers(o, c->export ? -1 : c->verbose);
}

bool ripple_awaits_members(void)
{
	return awaits_members;
}

/*
 * Each newcomer may show that earlier ones are stale.  One of a later format
 * is let in: it keeps the array from starting without it.
 */
int ripple_check_incremental(struct mdinfo *info, char *name, struct context *c)
{
	struct map_ent *map = NULL, *entry;
	struct offer o = {};
	int fd, attached, err;

	if (info->array.level != LEVEL_RIPPLE)
		return 0;
	entry = map_by_uuid(&map, info->uuid);
	fd = entry ? open_dev(entry->devnm) : -1;
	map_free(map);
	if (fd >= 0 && md_array_active(fd)) {
		close(fd);
		return 0;
	}
	offer_attached(&o, fd);
	attached = o.count;
	offer_add(&o, name);
	judge(&o);
	err = detach_refused(fd, &o, attached) || o.members[attached].refused ||
	      !module_is_ready() || catch_up_supers(&o) || catch_up_growth(&o, c);
	free(o.members);
	close_fd(&fd);
	return err;
}

static bool holds_ripple(int fd)
{
	struct mdinfo *array = sysfs_read(fd, NULL, GET_DEVS);
	struct member m = {};
	bool found = false;
	struct mdinfo *d;

	for (d = array ? array->devs : NULL; d && !found; d = d->next)
		found = !member_read(&m, map_dev(d->disk.major, d->disk.minor, 1));
	sysfs_free(array);
	return found;
}

/* md learns the level of an inactive array only when it starts it. */
int ripple_check_run(int fd, struct context *c)
{
	struct offer o = {};
	int err;

	if (!holds_ripple(fd))
		return 0;
	offer_attached(&o, fd);
	judge(&o);
	err = detach_refused(fd, &o, o.count) || !may_start(&o, c->force) || !module_is_ready();
	free(o.members);
	return err;
}
