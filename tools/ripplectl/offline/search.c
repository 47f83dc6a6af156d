// SPDX-License-Identifier: GPL-2.0
/*
 * Where the data of a member begins, once its superblock is gone.  A label says
 * neither where it lies nor which copy it is, and a device may also hold labels
 * of an array that it was in before, or of one that is stored inside this one.
 */
#include <fcntl.h>
#include <stdlib.h>

#include "find-label.h"
#include "offline.h"

#define MIB		(1ULL << 20)
#define GIB		(1ULL << 30)
#define WINDOW		(4 * MIB)
/* Past any offset that mdadm chooses for other levels, which people may imitate. */
#define EVERY_BLOCK_TO	(260 * MIB)
#define EVERY_MIB_TO	(4 * GIB)
#define EVERY_GIB_TO	(2048 * GIB)

/* The newest label that a member has of one array. */
struct sighting {
	struct member *m;
	u64 at;
	struct ripple_label label;
};

struct search {
	struct stopped *a;
	u64 told;			/* by --data-offset, or 0 */
	struct sighting *seen;
	u32 count;
	bool known;
	struct ripple_label ours;	/* any label of the array, once that is known */
};

#define for_each_sighting(v, s) \
	for (struct sighting *v = (s)->seen; v < (s)->seen + (s)->count; v++)

static struct sighting *sighting_of(const struct search *s, const struct member *m,
				    const struct ripple_label *label)
{
	for_each_sighting(v, s)
		if (v->m == m && same_array(&v->label, label))
			return v;
	return NULL;
}

static bool is_sought(const struct search *s, const struct member *m)
{
	return m->super_flaw && !(s->known && sighting_of(s, m, &s->ours));
}

static void look(struct search *s, struct member *m, u64 from, u64 end)
{
	struct sighting new = { m }, *old;

	stop_if_interrupted();
	while ((new.at = ripple_find_label(m->fd, from, end, &new.label))) {
		from = new.at + RIPPLE_BLOCK;
		old = sighting_of(s, m, &new.label);
		if (!old) {
			s->seen = must(reallocarray(s->seen, s->count + 1, sizeof(new)));
			s->seen[s->count++] = new;
		} else if (ripple_label_newer(&new.label, &old->label)) {
			*old = new;
		}
	}
}

static void try_offset(struct search *s, struct member *m, u64 offset)
{
	look(s, m, offset, offset + RIPPLE_BLOCK);
	look(s, m, offset + RIPPLE_LABEL_GAP, offset + RIPPLE_LABEL_GAP + RIPPLE_BLOCK);
}

/* --create gives all members one offset, --add copies a member's, and salvage takes the usual. */
static void try_likely_offsets(struct search *s, struct member *m)
{
	try_offset(s, m, RIPPLE_USUAL_OFFSET);
	for_each_given(peer, s->a)
		if (peer->data_offset)
			try_offset(s, m, peer->data_offset);
}

/* Reads @length bytes of every @step, on all members side by side. */
static void sweep(struct search *s, u64 from, u64 end, u64 step, u64 length)
{
	struct progress progress;

	progress_begin(&progress, "Looking for labels");
	for (; from < end; from += step) {
		progress_note(&progress, size_text(from));
		for_each_given(m, s->a)
			if (is_sought(s, m))
				posix_fadvise(m->fd, from, length, POSIX_FADV_WILLNEED);
		for_each_given(m, s->a)
			if (is_sought(s, m))
				look(s, m, from, from + length);
	}
	progress_end(&progress);
}

static void sweep_near(struct search *s)
{
	sweep(s, RIPPLE_LEAST_OFFSET, EVERY_BLOCK_TO, WINDOW, WINDOW);
}

static void sweep_far(struct search *s)
{
	sweep(s, EVERY_BLOCK_TO, EVERY_MIB_TO, MIB, RIPPLE_BLOCK);
	if (!s->count)
		sweep(s, EVERY_MIB_TO, EVERY_GIB_TO, GIB, RIPPLE_BLOCK);
}

static u32 votes_for(const struct search *s, const struct ripple_label *label)
{
	u32 votes = 0;

	for_each_sighting(v, s)
		votes += same_array(&v->label, label);
	return votes;
}

/* Nothing says which of two arrays on the same devices is the later one. */
static void elect(struct search *s)
{
	const struct sighting *best = s->seen, *own;

	for_each_sighting(v, s)
		if (votes_for(s, &v->label) > votes_for(s, &best->label))
			best = v;
	for_each_sighting(v, s) {
		own = sighting_of(s, v->m, &best->label);
		if (own && own != v && 2 * votes_for(s, &v->label) > votes_for(s, &best->label))
			die(RC_FAILED, "%s has labels of two arrays, %s at %lluK and %s at %lluK; %s",
			    v->m->path, uuid_text(own->label.uuid), own->at >> 10,
			    uuid_text(v->label.uuid), v->at >> 10, "choose with --data-offset");
	}
	s->ours = best->label;
	s->known = true;
}

static void identify_array(struct search *s)
{
	for_each_given(m, s->a) {
		if (s->told && m->super_flaw)
			try_offset(s, m, s->told);
		if (m->label_copy >= 0) {
			s->ours = m->label;
			s->known = true;
		}
	}
	if (!s->known && !s->told)
		sweep_near(s);
	if (!s->known && !s->told && !s->count)
		sweep_far(s);
	if (!s->known && !s->count)
		die(RC_NO_ARRAY, "none of these has a label of a Ripple array%s",
		    s->told ? " at that offset" : "; if it had an unusual --data-offset, give that");
	if (!s->known)
		elect(s);
}

static bool is_ours_at(const struct search *s, const struct member *m, u64 at)
{
	struct ripple_label label;

	return ripple_find_label(m->fd, at, at + RIPPLE_BLOCK, &label) &&
	       same_array(&label, &s->ours);
}

static void settle(struct member *m, u64 offset)
{
	m->data_offset = offset;
	member_read_labels(m);
}

static void settle_pair(const struct search *s, const struct sighting *v)
{
	if (v->at < RIPPLE_LEAST_OFFSET + RIPPLE_LABEL_GAP ||
	    is_ours_at(s, v->m, v->at + RIPPLE_LABEL_GAP))
		settle(v->m, v->at);
	else if (is_ours_at(s, v->m, v->at - RIPPLE_LABEL_GAP))
		settle(v->m, v->at - RIPPLE_LABEL_GAP);
}

/* A member of the same kind has @offset, and none at all has @other. */
static bool peers_favour(const struct search *s, const struct sighting *v, u64 offset, u64 other)
{
	u32 ssds = s->ours.p.ssds;
	bool favour = false;

	for_each_given(m, s->a) {
		if (m->label_copy >= 0 && m->data_offset == other)
			return false;
		favour |= m->label_copy >= 0 && m->data_offset == offset &&
			  (m->label.slot < ssds) == (v->label.slot < ssds);
	}
	return favour;
}

/* To take one copy for the other would shift all of the member's data. */
static void settle_lone(const struct search *s, const struct sighting *v)
{
	u64 first = v->at, second = v->at - RIPPLE_LABEL_GAP;

	if (peers_favour(s, v, first, second))
		settle(v->m, first);
	else if (peers_favour(s, v, second, first))
		settle(v->m, second);
	else if (s->told == first || s->told == second)
		settle(v->m, s->told);
	else
		die(RC_FAILED, "%s has only one label, so its data begins at %lluK or at %lluK; %s",
		    v->m->path, first >> 10, second >> 10,
		    "give --data-offset, which is 1024K unless the array was created with another");
}

static void settle_pairs(const struct search *s)
{
	for_each_sighting(v, s)
		if (!v->m->data_offset && same_array(&v->label, &s->ours))
			settle_pair(s, v);
}

/* Gives the members that lack a superblock their data offset and label, where they have one. */
void find_lost_labels(struct stopped *a, u64 data_offset)
{
	struct search s = { .a = a, .told = data_offset };

	identify_array(&s);
	settle_pairs(&s);
	for_each_given(m, a)
		if (is_sought(&s, m))
			try_likely_offsets(&s, m);
	sweep_near(&s);
	settle_pairs(&s);
	for_each_sighting(v, &s) {
		if (!sighting_of(&s, v->m, &s.ours))
			die(RC_FAILED, "%s has a label of array %s, not of %s; %s", v->m->path,
			    uuid_text(v->label.uuid), uuid_text(s.ours.uuid),
			    "name the members of one array only");
		if (!v->m->data_offset && same_array(&v->label, &s.ours))
			settle_lone(&s, v);
	}
	free(s.seen);
}

/* Sets has_stray_label on the members that lack a superblock and that restore might help. */
void find_stray_labels(struct stopped *a)
{
	struct search s = { .a = a };

	for_each_given(m, a)
		if (m->super_flaw)
			try_likely_offsets(&s, m);
	if (!s.count)
		sweep_near(&s);
	for_each_sighting(v, &s)
		v->m->has_stray_label = true;
	free(s.seen);
}

/* As find_lost_labels(), for a device that is not given as a member, and may well be none. */
void find_own_label(struct stopped *a, struct member *m)
{
	struct search s = { .a = a, .known = true, .ours = a->newest };
	const struct sighting *v;

	try_likely_offsets(&s, m);
	v = sighting_of(&s, m, &s.ours);
	if (v)
		settle_pair(&s, v);
	if (v && !m->data_offset)
		settle(m, v->at);
	free(s.seen);
}
