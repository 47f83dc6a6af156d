// SPDX-License-Identifier: GPL-2.0
/*
 * --grow: more hard disks, or the room of larger ones.  All is checked before a
 * disk is touched.  It then joins as a spare, and the driver does the rest.
 */
#include "compat.h"
#include "running.h"

/* md is busy with a new spare until every disk has started and has its superblock. */
#define BUSY_SECONDS	180
#define TRIES_A_SECOND	20

struct newcomer {
	struct mddev_dev *listed;	/* NULL if it is a spare already */
	char *name;
	dev_t dev;
	bool added;
};

struct growth {
	struct running r;
	char *name;
	struct ripple_sizes sizes;
	struct ripple_geometry to;
	struct newcomer disk[RIPPLE_MAX_DISKS];
	int count;
	int wanted;
};

bool ripple_runs(int fd)
{
	mdu_array_info_t array;

	return !md_get_array_info(fd, &array) && array.level == LEVEL_RIPPLE;
}

static bool check_request(int fd, const struct shape *s, bool adds, bool other)
{
	if (other || s->level != UnSet || s->layout_str || s->chunk || names_bitmap(s) ||
	    s->consistency_policy != CONSISTENCY_POLICY_UNKNOWN || s->size > MAX_SIZE ||
	    (!s->size && !s->raiddisks && !adds)) {
		pr_err("--grow takes only --raid-devices=N --add DISK..., and --size=max, for a ripple array.\n");
		cont_err("The rest of its geometry is fixed at creation.\n");
		cont_err("The width and other settings are in /sys/block/%s/md/ripple/.\n", fd2devnm(fd));
		return false;
	}
	return true;
}

static bool check_state(const struct growth *gr)
{
	const struct running *r = &gr->r;
	const struct held *h;
	u32 slot;

	for_each_held(h, r) {
		if (h->slot != NO_SLOT && !h->in_sync && !h->faulty) {
			pr_err("%s cannot grow while %s is being rebuilt: wait for that, with 'mdadm --wait'\n",
			       gr->name, h->name);
			return false;
		}
	}
	for (slot = 0; slot < r->g.slots; slot++) {
		if (!running_slot(r, slot, false)) {
			pr_err("%s cannot grow while it is degraded: first fill slot %u, with 'mdadm %s --add'\n",
			       gr->name, slot, gr->name);
			return false;
		}
	}
	if (array_says(r->fd, "array_state", "readonly"))
		pr_err("%s cannot grow while it is read-only: run 'mdadm --readwrite' on it first\n",
		       gr->name);
	else if (array_says(r->fd, "sync_action", "check") || array_says(r->fd, "sync_action", "repair"))
		pr_err("%s cannot grow during a scrub: wait, or end it with 'mdadm --action=idle'\n",
		       gr->name);
	else
		return true;
	return false;
}

static bool plan_growth(struct growth *gr)
{
	struct ripple_text why;

	if (ripple_plan_growth(&gr->to, &gr->r.g, &gr->sizes, gr->r.overhead, &why))
		return true;
	pr_err("cannot grow %s", gr->name);
	if (gr->count == 1)
		fprintf(stderr, " with %s", gr->disk[0].name);
	fprintf(stderr, ": %s\n", why.s);
	return false;
}

/* These refusals depend on no disk, and would outlast any other. */
static bool check_number(struct growth *gr, int slots)
{
	const struct ripple_geometry *g = &gr->r.g;

	gr->wanted = slots ? slots - (int)g->slots : 0;
	if (g->p.format >= 2 && gr->wanted >= 0 && gr->wanted <= RIPPLE_MAX_DISKS - (int)g->p.disks)
		return true;
	gr->sizes.disks = gr->wanted < 0 ? 0 : g->p.disks + gr->wanted;
	plan_growth(gr);
	if (g->p.format >= 2)
		cont_err("--raid-devices counts the SSDs too, and is now %u.\n", g->slots);
	return false;
}

static bool is_taken(const struct growth *gr, dev_t dev)
{
	int i;

	for (i = 0; i < gr->count; i++)
		if (gr->disk[i].dev == dev)
			return true;
	return false;
}

static void take(struct growth *gr, struct newcomer disk, u64 blocks)
{
	gr->disk[gr->count++] = disk;
	gr->sizes.disk[gr->sizes.disks++] = blocks;
}

static bool is_spare(const struct held *h)
{
	return h->slot == NO_SLOT && !h->faulty;
}

static bool is_busy(char *name)
{
	int fd = dev_open(name, O_RDONLY | O_EXCL);

	if (fd < 0)
		return true;
	close(fd);
	return false;
}

/* One that is a spare already may be named too, so a command that was cut short can be repeated. */
static bool take_listed(struct growth *gr, struct mddev_dev *dv, bool force)
{
	struct member m = { .data_offset = gr->r.data_offset };
	int err = member_probe(&m, dv->devname);
	const struct held *h = running_device(&gr->r, m.dev);

	if (err) {
		pr_err("cannot use %s: %s\n", dv->devname, strerror(-err));
	} else if (is_taken(gr, m.dev)) {
		pr_err("%s is listed twice\n", m.name);
	} else if (h && !is_spare(h)) {
		pr_err("%s is in %s already%s\n", m.name, gr->name,
		       h->faulty ? ", and has failed: --remove it first" : "");
	} else if (!is_of_kind(&gr->r, m.rotational, DISK)) {
		pr_err("%s is an SSD, and only hard disks can be added\n", m.name);
	} else if (!h && is_busy(m.name)) {
		pr_err("%s is busy\n", m.name);
	} else if (h || (member_is_suitable(&m) && newcomer_is_free(&gr->r, dv, force))) {
		take(gr, (struct newcomer){ .listed = h ? NULL : dv, .name = m.name, .dev = m.dev },
		     h ? h->blocks : member_blocks(&m));
		return true;
	}
	return false;
}

static bool take_largest_spare(struct growth *gr)
{
	const struct held *h, *best = NULL;

	for_each_held(h, &gr->r)
		if (is_spare(h) && is_of_kind(&gr->r, h->rotational, DISK) && !is_taken(gr, h->dev) &&
		    (!best || h->blocks > best->blocks))
			best = h;
	if (best)
		take(gr, (struct newcomer){ .name = best->name, .dev = best->dev }, best->blocks);
	return best;
}

static bool choose_disks(struct growth *gr, struct mddev_dev *devices, bool force)
{
	u32 slots = gr->r.g.slots;
	struct mddev_dev *dv;
	int listed = 0;

	for (dv = devices; dv; dv = dv->next)
		listed++;
	if (listed > gr->wanted) {
		pr_err("%s has %u devices, counting the SSDs: to add %d, give --raid-devices=%u\n",
		       gr->name, slots, listed, slots + listed);
		return false;
	}
	for (dv = devices; dv; dv = dv->next)
		if (!take_listed(gr, dv, force))
			return false;
	while (gr->count < gr->wanted) {
		if (!take_largest_spare(gr)) {
			pr_err("%s has %u devices, counting the SSDs, and lacks %d more for --raid-devices=%u: name hard disks with --add\n",
			       gr->name, slots, gr->wanted - gr->count, slots + gr->wanted);
			return false;
		}
	}
	return true;
}

static bool add_spares(struct growth *gr, struct context *c)
{
	struct newcomer *n;

	for (n = gr->disk; n < gr->disk + gr->count; n++) {
		if (!n->listed)
			continue;
		if (manage_add_for_growth(gr->name, gr->r.fd, n->listed, c))
			return false;
		n->added = true;
	}
	return true;
}

/* md lets go of no disk that has become a member meanwhile. */
static void take_spares_out(struct growth *gr)
{
	struct newcomer *n;

	for (n = gr->disk; n < gr->disk + gr->count; n++) {
		if (!n->added)
			continue;
		if (hot_remove_disk(gr->r.fd, n->dev, 1))
			pr_err("%s stays in %s: %s\n", n->name, gr->name, strerror(errno));
		else
			Kill(n->name, NULL, 0, -1, 1);
	}
}

static int ask_driver(const struct growth *gr)
{
	char text[sizeof("add") + RIPPLE_MAX_DISKS * sizeof(" 4095:1048575")], *end;
	struct mdinfo info = {};
	int i;

	end = stpcpy(text, gr->count ? "add" : "max");
	for (i = 0; i < gr->count; i++)
		end += sprintf(end, " %u:%u", major(gr->disk[i].dev), minor(gr->disk[i].dev));
	if (sysfs_init(&info, gr->r.fd, NULL))
		return -ENODEV;
	return sysfs_set_str(&info, NULL, "ripple/grow", text) ? -errno : 0;
}

static bool carry_out(struct growth *gr, const mdu_array_info_t *array)
{
	time_t deadline = time(NULL) + BUSY_SECONDS;
	int err;

	/* Such an array waits for its first write, and this is one. */
	if (array_says(gr->r.fd, "array_state", "read-auto"))
		ioctl(gr->r.fd, RESTART_ARRAY_RW, NULL);
	while ((err = ask_driver(gr)) == -EBUSY && time(NULL) < deadline) {
		usleep(1000000 / TRIES_A_SECOND);
		free(gr->r.held);
		if (!running_read(&gr->r, gr->r.fd, array) || !check_state(gr))
			return false;
	}
	if (err)
		pr_err("the driver does not grow %s: %s; 'dmesg' has the cause\n", gr->name,
		       strerror(-err));
	return !err;
}

static void report(const struct growth *gr, u64 before)
{
	const struct ripple_geometry *to = &gr->to;
	unsigned long long after = before;
	const struct held *h;
	int i;

	get_dev_size(gr->r.fd, NULL, &after);
	if (after > before) {
		pr_err("%s has grown from %s", gr->name, human_size_brief(before, IEC));
		fprintf(stderr, " to %s: now grow what is on it\n", human_size_brief(after, IEC));
	} else {
		pr_err("%s stays at %s: its hard disks have no more room that it can use\n", gr->name,
		       human_size_brief(before, IEC));
	}
	for_each_held(h, &gr->r)
		if (h->in_sync && kind_of(&gr->r, h->slot) == DISK)
			report_unused(to, h->slot, h->name, h->blocks, gr->r.overhead.disk);
	for (i = 0; i < gr->count; i++)
		report_unused(to, gr->r.g.slots + i, gr->disk[i].name,
			      gr->sizes.disk[gr->r.g.p.disks + i], gr->r.overhead.disk);
}

/* @devices starts with the array.  @other: an option was given that @s does not show. */
int ripple_grow(int fd, struct mddev_dev *devices, struct shape *s, struct context *c, bool other)
{
	struct growth gr = { .name = devices->devname };
	mdu_array_info_t array;
	u64 before;

	if (!check_request(fd, s, devices->next, other) || md_get_array_info(fd, &array) ||
	    !running_read(&gr.r, fd, &array))
		return 1;
	running_sizes(&gr.r, &gr.sizes);
	if (!check_number(&gr, s->raiddisks) || !check_state(&gr) ||
	    !choose_disks(&gr, devices->next, c->force))
		return 1;
	if (!gr.count && !s->size) {
		if (c->verbose >= 0)
			pr_err("%s has %u devices already\n", gr.name, gr.r.g.slots);
		return 0;
	}
	if (!plan_growth(&gr))
		return 1;

	before = gr.r.g.chunks * ripple_chunk_bytes(&gr.r.g);
	if (!add_spares(&gr, c) || !carry_out(&gr, &array)) {
		take_spares_out(&gr);
		return 1;
	}
	if (c->verbose >= 0)
		report(&gr, before);
	return 0;
}
