// SPDX-License-Identifier: GPL-2.0
/* Changes to an array: what may join it, and what may not be done to it. */
#include "compat.h"
#include "running.h"

static const char * const kind_name[] = { [SSD] = "SSD", [DISK] = "hard disk" };

/* --grow has judged the newcomer, which need not be able to replace any member. */
static bool for_growth;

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

/* Among the slots of one kind, that which asks least of a newcomer. */
static int easiest_slot(const struct running *r, enum kind wanted, bool vacant)
{
	struct ripple_geometry scratch;
	u64 blocks, least = ~0ULL;
	int slot, best = NO_SLOT;

	for (slot = 0; slot < (int)r->g.slots; slot++) {
		if (kind_of(r, slot) != wanted || (vacant && running_slot(r, slot, true)))
			continue;
		blocks = ripple_least_blocks(&scratch, &r->g, slot);
		if (blocks < least) {
			least = blocks;
			best = slot;
		}
	}
	return best;
}

static bool can_take(const struct running *r, const struct member *m, int slot)
{
	struct ripple_geometry to;

	return slot != NO_SLOT && is_of_kind(r, m->rotational, kind_of(r, slot)) &&
	       !ripple_geometry_shrink(&to, &r->g, slot, member_blocks(m));
}

static bool refuse_size(const struct running *r, const struct member *m, int slot)
{
	struct ripple_geometry to;
	struct ripple_text why = {};

	ripple_plan_member(&to, &r->g, slot, member_blocks(m), r->overhead, &why);
	pr_err("%s is %s\n", m->name, why.s);
	return false;
}

static void suggest_growth(const struct running *r, const struct member *m)
{
	struct ripple_geometry to;
	struct ripple_sizes sizes;

	running_sizes(r, &sizes);
	if (sizes.disks == RIPPLE_MAX_DISKS || !is_of_kind(r, m->rotational, DISK))
		return;
	sizes.disk[sizes.disks++] = member_blocks(m);
	if (!ripple_geometry_grow(&to, &r->g, &sizes))
		cont_err("It can replace no member, but --grow --raid-devices=%u --add takes it as one more.\n",
			 r->g.slots + 1);
}

/* While a slot of its kind is vacant, a newcomer is meant for that, unless it is @only_spare. */
static bool check_add(const struct running *r, char *name, bool only_spare)
{
	struct member m = { .data_offset = r->data_offset };
	int vacant[KINDS] = { easiest_slot(r, SSD, true), easiest_slot(r, DISK, true) };
	enum kind kind;

	/* Words such as "missing", and devices that do not open, are mdadm's business. */
	if (member_probe(&m, name))
		return true;
	if (!member_is_suitable(&m))
		return false;
	if (can_take(r, &m, vacant[SSD]) || can_take(r, &m, vacant[DISK]))
		return true;
	kind = m.rotational ? DISK : SSD;
	if (vacant[kind] != NO_SLOT && !only_spare && !is_of_kind(r, m.rotational, !kind))
		return refuse_size(r, &m, vacant[kind]);
	if (!can_take(r, &m, easiest_slot(r, SSD, false)) &&
	    !can_take(r, &m, easiest_slot(r, DISK, false))) {
		refuse_size(r, &m, easiest_slot(r, kind, false));
		suggest_growth(r, &m);
		return false;
	}
	if (vacant[SSD] != NO_SLOT || vacant[DISK] != NO_SLOT)
		pr_err("%s cannot stand in for the missing %s, and will wait as a spare\n",
		       name, kind_name[vacant[SSD] != NO_SLOT ? SSD : DISK]);
	return true;
}

static int slot_of(const struct running *r, char *name)
{
	struct member m = {};
	const struct held *h = member_probe(&m, name) ? NULL : running_device(r, m.dev);

	return h && h->slot < (int)r->g.slots ? h->slot : NO_SLOT;
}

static bool check_replace(const struct running *r, char *old, char *new)
{
	struct member m = { .data_offset = r->data_offset };
	int slot = slot_of(r, old);
	enum kind kind = kind_of(r, slot);

	if (slot < 0 || member_probe(&m, new) || can_take(r, &m, slot))
		return true;
	if (is_of_kind(r, m.rotational, kind))
		return refuse_size(r, &m, slot);
	pr_err("%s cannot replace %s, whose slot needs %s\n", new, old,
	       kind == SSD ? "an SSD" : "a hard disk");
	return false;
}

bool joins(const struct mddev_dev *dv)
{
	return dv->disposition == 'a' || dv->disposition == 'A' || dv->disposition == 'S';
}

static bool check_newcomers(const struct running *r, struct mddev_dev *devices)
{
	struct mddev_dev *dv, *with = devices;

	for (dv = devices; dv; dv = dv->next) {
		if (joins(dv) && !check_add(r, dv->devname, dv->disposition == 'S'))
			return false;
		if (dv->disposition != 'R')
			continue;
		while (with && with->disposition != 'W')
			with = with->next;
		if (!with)
			continue;
		if (!check_replace(r, dv->devname, with->devname))
			return false;
		with = with->next;
	}
	return true;
}

/* Clears @least_sectors, mdadm's one size for all members. */
int ripple_check_manage(int fd, mdu_array_info_t *array, struct mddev_dev *devices,
			char *update, unsigned long long *least_sectors)
{
	bool newcomers = false;
	struct mddev_dev *dv;
	struct running r;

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
	if (!newcomers || for_growth)
		return 0;
	return !running_read(&r, fd, array) || !check_newcomers(&r, devices);
}

/* Makes @dv, without the rest of its list, a spare of the array @name. */
int manage_add_for_growth(char *name, int fd, struct mddev_dev *dv, struct context *c)
{
	struct mddev_dev one = *dv;

	one.next = NULL;
	one.disposition = 'S';
	for_growth = true;
	return Manage_subdevs(name, fd, &one, c->verbose, 0, 0, c->force);
}
