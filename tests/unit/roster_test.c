// SPDX-License-Identifier: GPL-2.0
/* Who is current, over histories of absent members and cut label writes. */
#define SUITE "roster"
#include "sample.h"

#define MAX_SLOTS	7
#define SESSIONS	30

struct device {
	struct ripple_label copy[2];
	u32 commits;	/* the last one it took part in */
	bool current;
};

struct world {
	struct ripple_params p;
	u32 slots, commits;
	struct device device[MAX_SLOTS];
};

static const struct ripple_label *label_of(const struct device *d)
{
	return &d->copy[ripple_label_newer(&d->copy[1], &d->copy[0])];
}

static void create(struct world *w)
{
	struct ripple_label l = { .generation = 1, .floor = 1 };
	u32 slot;

	*w = (struct world){ .p = { .ssds = 2, .parity = between(1, 2), .disks = between(3, 5) } };
	w->slots = w->p.ssds + w->p.disks;
	for (slot = 0; slot < w->slots; slot++)
		l.roster[slot] = (struct ripple_seat){ any() | 1, RIPPLE_IN_SYNC };
	for (l.slot = 0; l.slot < w->slots; l.slot++) {
		l.id = l.roster[l.slot].id;
		w->device[l.slot].copy[0] = l;
		w->device[l.slot].copy[1] = l;
	}
}

/* Offers some of the devices.  Returns the newest label if the array may be written. */
static const struct ripple_label *assemble(struct world *w)
{
	const struct ripple_label *newest = NULL;
	u32 slot, missing = 0;
	struct device *d;

	for (d = w->device; d < w->device + w->slots; d++) {
		d->current = any() % 5;
		if (d->current && (!newest || ripple_label_newer(label_of(d), newest)))
			newest = label_of(d);
	}
	for (slot = 0; slot < w->slots; slot++) {
		d = &w->device[slot];
		d->current = d->current && ripple_judge(newest, label_of(d), slot) == RIPPLE_CURRENT;
		missing += !d->current;
	}
	return missing <= w->p.parity && (w->device[0].current || w->device[1].current) ?
	       newest : NULL;
}

/* One copy to all members at once, so a cut leaves any subset written. */
static bool write_copy(struct world *w, struct ripple_label *l, int copy)
{
	bool cut = any() % 4 == 0;

	for (l->slot = 0; l->slot < w->slots; l->slot++) {
		l->id = l->roster[l->slot].id;
		if (l->id && (!cut || any() % 2))
			w->device[l->slot].copy[copy] = *l;
	}
	return !cut;
}

/* Drops the absent, or rebuilds them under a new id; then commits. */
static void write_array(struct world *w, struct ripple_label l)
{
	struct device *d;
	u32 slot;

	for (slot = 0; slot < w->slots; slot++) {
		d = &w->device[slot];
		if (d->current)
			continue;
		l.roster[slot].id = any() % 2 ? any() | 1 : 0;
		if (l.roster[slot].id) {
			memset(d->copy, 0, sizeof(d->copy));
			d->commits = w->commits;
		}
	}
	l.generation++;
	if (!write_copy(w, &l, 0))
		return;
	l.floor = l.generation;
	if (!write_copy(w, &l, 1))
		return;
	w->commits++;
	for (slot = 0; slot < w->slots; slot++)
		if (l.roster[slot].id)
			w->device[slot].commits = w->commits;
}

static void no_member_that_missed_a_commit_is_current(void)
{
	const struct ripple_label *newest;
	static struct world w;
	u32 session, slot;

	create(&w);
	for (session = 0; session < SESSIONS; session++) {
		newest = assemble(&w);
		if (!newest)
			continue;
		for (slot = 0; slot < w.slots; slot++)
			CHECK(!w.device[slot].current || w.device[slot].commits == w.commits);
		write_array(&w, *newest);
	}
}

static void a_cut_in_the_labels_makes_nobody_stale(void)
{
	const struct ripple_label *newest;
	struct ripple_label l;
	static struct world w;
	u32 session, slot;

	create(&w);
	for (session = 0; session < SESSIONS; session++) {
		newest = label_of(&w.device[0]);
		for (slot = 1; slot < w.slots; slot++)
			if (ripple_label_newer(label_of(&w.device[slot]), newest))
				newest = label_of(&w.device[slot]);
		for (slot = 0; slot < w.slots; slot++) {
			CHECK(ripple_judge(newest, label_of(&w.device[slot]), slot) == RIPPLE_CURRENT);
			w.device[slot].current = true;
		}
		l = *newest;
		write_array(&w, l);
	}
}

static void each_difference_gets_its_verdict(void)
{
	struct ripple_geometry g = any_geometry();
	struct ripple_label newest, l;
	u32 slot;

	any_label(&g, &newest);
	slot = newest.slot;
	newest.roster[slot].rebuilt = between(0, g.p.disk_blocks * 8);
	CHECK(ripple_judge(&newest, &newest, slot) == RIPPLE_REBUILDING);
	newest.roster[slot].rebuilt = RIPPLE_IN_SYNC;
	l = newest;
	l.generation = between(newest.floor, newest.generation);
	CHECK(ripple_judge(&newest, &l, slot) == RIPPLE_CURRENT);
	CHECK(ripple_judge(&newest, &l, (slot + 1) % g.slots) == RIPPLE_SWAPPED);
	l.generation = between(0, newest.floor - 1);
	CHECK(ripple_judge(&newest, &l, slot) == RIPPLE_STALE);
	l = newest;
	l.id ^= 2ULL << between(0, 62);
	CHECK(ripple_judge(&newest, &l, slot) == RIPPLE_STALE);
	l = newest;
	((u8 *)&l)[between(0, offsetof(struct ripple_label, p) - 1)] ^= between(1, 255);
	CHECK(ripple_judge(&newest, &l, slot) == RIPPLE_FOREIGN);
}

static void a_member_is_foreign_only_if_it_was_created_otherwise(void)
{
	struct ripple_geometry g = any_aged();
	struct ripple_label newest, l;
	u32 *fields[] = {
		&l.p.ssds, &l.p.parity, &l.p.pipeline, &l.p.width, &l.p.k, &l.p.reserve,
		&l.p.chunk_blocks, &l.p.fixed_parity, &l.p.small_sectors,
		g.p.format == 2 ? &l.p.first.disks : &l.p.disks,
	};
	u32 steps;

	any_label(&g, &l);
	l.roster[l.slot].rebuilt = RIPPLE_IN_SYNC;
	for (steps = between(1, 6); steps; steps--)
		g = any_next(&g);
	newest = l;
	newest.p = g.p;
	CHECK(ripple_judge(&newest, &l, l.slot) == RIPPLE_CURRENT);
	if (any() % 4)
		*fields[any() % ARRAY_SIZE(fields)] ^= 1;
	else
		*(any() % 2 ? &l.p.disk_blocks : &l.p.ssd_blocks) ^= 1ULL << between(0, 63);
	CHECK(ripple_judge(&newest, &l, l.slot) == RIPPLE_FOREIGN);
}

static void newer_is_a_strict_order(void)
{
	struct ripple_label l[3];
	int i;

	for (i = 0; i < 3; i++) {
		l[i].generation = between(1, 4);
		l[i].floor = between(1, l[i].generation);
	}
	CHECK(ripple_label_newer(&l[0], &l[1]) + ripple_label_newer(&l[1], &l[0]) ==
	      (l[0].floor != l[1].floor || l[0].generation != l[1].generation));
	if (ripple_label_newer(&l[0], &l[1]) && ripple_label_newer(&l[1], &l[2]))
		CHECK(ripple_label_newer(&l[0], &l[2]));
}

int main(void)
{
	RUN(no_member_that_missed_a_commit_is_current, 5000);
	RUN(a_cut_in_the_labels_makes_nobody_stale, 500);
	RUN(each_difference_gets_its_verdict, 1000);
	RUN(a_member_is_foreign_only_if_it_was_created_otherwise, 1000);
	RUN(newer_is_a_strict_order, 1000);
	return 0;
}
