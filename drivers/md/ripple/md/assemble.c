// SPDX-License-Identifier: GPL-2.0
/* Judging by their labels the members that md offers.  Nothing is written. */
#include "glue.h"

struct offer {
	struct md_rdev *rdev;
	u32 slot;
	int error;
	int copy;
	struct ripple_label label;
};

struct offers {
	u32 count;
	struct offer offer[];
};

#define complain(mddev, fmt, ...) pr_err("md/ripple:%s: " fmt "\n", mdname(mddev), ##__VA_ARGS__)

static bool is_ours(struct mddev *mddev, const struct offer *o)
{
	return !o->error && !memcmp(o->label.uuid, mddev->uuid, sizeof(o->label.uuid));
}

/* md learns of growth last, so after a cut an added disk may still be a spare to it. */
static bool was_added(struct mddev *mddev, const struct offer *o)
{
	return is_ours(mddev, o) && ripple_slot_was_added(&o->label);
}

static struct offers *read_offers(struct mddev *mddev)
{
	struct md_rdev *rdev;
	struct offers *all;
	u32 count = 0;

	rdev_for_each(rdev, mddev)
		count++;
	all = kvzalloc(struct_size(all, offer, count), GFP_KERNEL);
	if (!all)
		return NULL;
	rdev_for_each(rdev, mddev) {
		struct offer *o = &all->offer[all->count];

		if (test_bit(Faulty, &rdev->flags) || test_bit(Journal, &rdev->flags))
			continue;
		o->rdev = rdev;
		o->copy = ripple_label_read(rdev->bdev, rdev->data_offset, &o->label);
		o->error = min(o->copy, 0);
		o->slot = rdev->raid_disk < 0 ? o->label.slot : rdev->raid_disk;
		all->count += rdev->raid_disk >= 0 || was_added(mddev, o);
	}
	return all;
}

/* Arrays that were created with the same UUID differ in their keys. */
static u32 votes_for_key(struct mddev *mddev, const struct offers *all, const u8 *key)
{
	const struct offer *o;
	u32 votes = 0;

	for (o = all->offer; o < all->offer + all->count; o++)
		votes += is_ours(mddev, o) && !memcmp(o->label.key, key, RIPPLE_KEY_BYTES);
	return votes;
}

static const struct ripple_label *find_newest(struct mddev *mddev, const struct offers *all)
{
	const struct ripple_label *newest = NULL;
	const struct offer *o;
	u32 votes, most = 0;

	for (o = all->offer; o < all->offer + all->count; o++) {
		if (o->error == -EPROTONOSUPPORT) {
			complain(mddev, "%pg has a format from a later release; upgrade ripple-raid",
				 o->rdev->bdev);
			return NULL;
		}
		if (!is_ours(mddev, o) || o->rdev->raid_disk < 0)
			continue;
		votes = votes_for_key(mddev, all, o->label.key);
		if (votes > most || (votes == most && ripple_label_newer(&o->label, newest))) {
			newest = &o->label;
			most = votes;
		}
	}
	if (!newest)
		complain(mddev, "no member has a label of this array; only ripple-raid's mdadm can create one");
	return newest;
}

static bool agrees_with_md(struct mddev *mddev, const struct ripple_params *p)
{
	if (mddev->persistent && !mddev->external &&
	    (p->format == 2 || mddev->raid_disks == p->ssds + p->disks) &&
	    mddev->layout == ripple_layout_word(p) &&
	    mddev->chunk_sectors == p->chunk_blocks * PAGE_SECTORS &&
	    mddev->dev_sectors >= p->disk_blocks * PAGE_SECTORS)
		return true;
	complain(mddev, "md's superblocks and the labels describe different arrays");
	return false;
}

static enum ripple_standing standing_of(struct ripple *r, const struct offer *o)
{
	return o->error ? RIPPLE_STALE : ripple_judge(&r->label, &o->label, o->slot);
}

/* For a growth that the labels have undone, and for a spare that once was a member. */
static bool stays_spare(struct ripple *r, const struct offer *o)
{
	if (o->slot < r->g.slots && (o->rdev->raid_disk >= 0 || standing_of(r, o) == RIPPLE_CURRENT))
		return false;
	clear_bit(In_sync, &o->rdev->flags);
	o->rdev->raid_disk = -1;
	return true;
}

/* Gives the member's seat, or else the reason to refuse it. */
static const char *judge(struct ripple *r, const struct offer *o, struct ripple_seat *seat)
{
	enum ripple_standing standing = standing_of(r, o);

	if (!ripple_is_large_enough(r, o->rdev, o->slot, standing != RIPPLE_CURRENT))
		return "too small";
	if (standing == RIPPLE_CURRENT || standing == RIPPLE_REBUILDING) {
		*seat = r->label.roster[o->slot];
		return NULL;
	}
	/* One that was added for a rebuild, and has not been labelled yet. */
	if (!test_bit(In_sync, &o->rdev->flags)) {
		*seat = ripple_new_seat();
		return NULL;
	}
	if (o->error)
		return o->error == -ENODATA ? "blank: it has no label" : "its label is unreadable";
	return ripple_standing_text(standing);
}

/* md neither writes to a faulty device nor takes it for a spare. */
static void refuse(struct mddev *mddev, struct md_rdev *rdev, const char *why)
{
	complain(mddev, "refusing %pg for slot %d: %s", rdev->bdev, rdev->raid_disk, why);
	set_bit(Faulty, &rdev->flags);
	clear_bit(In_sync, &rdev->flags);
	rdev->raid_disk = -1;
}

static int admit_all(struct mddev *mddev, struct ripple *r, const struct offers *all)
{
	struct ripple_member *m;
	struct ripple_seat seat;
	const struct offer *o;
	bool lags = ripple_tell_md(r);
	const char *why;

	for (o = all->offer; o < all->offer + all->count; o++) {
		u32 slot = o->slot;

		if (stays_spare(r, o))
			continue;
		why = judge(r, o, &seat);
		m = ripple_slot_member(r, slot, RIPPLE_M_WORKING);
		if (!why && m && m->seat.id == seat.id)
			why = "a copy of another member";
		if (why) {
			refuse(mddev, o->rdev, why);
			continue;
		}
		r->members.labels_differ |= o->error || o->label.floor != r->label.generation;
		lags |= o->rdev->raid_disk < 0;
		m = ripple_join(r, o->rdev, slot, seat);
		if (IS_ERR(m))
			return PTR_ERR(m);
		m->newer_label = !!o->copy;
	}
	/* A replacement whose original is gone is simply the member. */
	ripple_for_each_member(m, r)
		if (m->rdev && !r->members.member[(m - r->members.member) ^ 1].rdev)
			clear_bit(Replacement, &((struct md_rdev *)m->rdev)->flags);
	mddev->degraded = ripple_missing(r);
	/* An update would drop those who are absent.  Their return, or a write, brings one. */
	if (lags && !mddev->degraded) {
		r->md_must_update = true;
		set_bit(MD_SB_CHANGE_DEVS, &mddev->sb_flags);
	}
	return 0;
}

/* Returns an array with the current members in it. */
struct ripple *ripple_assemble(struct mddev *mddev)
{
	struct offers *all = read_offers(mddev);
	const struct ripple_label *newest;
	struct ripple *r = ERR_PTR(-EINVAL);
	int err;

	if (!all)
		return ERR_PTR(-ENOMEM);
	newest = find_newest(mddev, all);
	if (newest && agrees_with_md(mddev, &newest->p))
		r = ripple_create(mdname(mddev), mddev, newest);
	if (!IS_ERR(r)) {
		err = admit_all(mddev, r, all);
		if (err) {
			ripple_dismantle(r);
			r = ERR_PTR(err);
		}
	}
	kvfree(all);
	return r;
}
