// SPDX-License-Identifier: GPL-2.0
/*
 * Do the faults so far exceed the redundancy?  This is judged from the drives
 * alone, and where in doubt in the driver's favour.  A power cut never counts.
 */
#include "check.h"

#define MAX_WOUNDS	256

struct wound {
	struct drive *drive;
	u64 block;
	struct place place;
	enum flaw flaw;
	u32 mark;
	bool lifted;		/* so it outlasts the block's next write */
};

static struct {
	struct wound wound[MAX_WOUNDS + 1];
	u32 count, marks;
	enum hazard level;
	/* Rows that the driver says lack their parity, and the slots that were out by then. */
	u64 bare_rows;
	u32 bare_out, bare_mark;
	bool ever_cut, ever_flawed;
} h __lasting;

#define for_each_wound(w)	for (w = h.wound; w < h.wound + h.count; w++)

/* A write that is not flushed may yet be undone. */
static void prune_up_to(enum flaw flaw)
{
	u32 n = h.count;

	while (n--) {
		struct wound *w = &h.wound[n];

		if (!w->lifted && !w->drive->nr_undo &&
		    medium_find(&w->drive->medium, w->block)->flaw <= flaw)
			*w = h.wound[--h.count];
	}
}

/* While the driver runs, it may still be acting on errors that have ended. */
static void prune(void)
{
	prune_up_to(SOUND);
}

/* The log cannot wait for old parity: once it has passed, that is gone for good. */
static bool is_parity(const struct wound *w)
{
	u32 bank = w->place.bank;

	return w->place.area == IPARITY ||
	       (w->place.area == LOG && bank < geometry.banks &&
		(w->drive->slot == ripple_parity_slot(&geometry, bank, 0) ||
		 w->drive->slot == ripple_parity_slot(&geometry, bank, geometry.p.parity - 1)));
}

static bool counts(const struct wound *w, bool passing)
{
	return w->drive->relied_on && (passing || w->flaw != FLAKY || is_parity(w));
}

/* After a cut, the other copy may be too old to be current. */
static bool labels_are_lost(const struct drive *d)
{
	u32 bad = 0, hurt = 0;
	struct wound *w;

	for_each_wound(w) {
		if (w->drive != d || w->place.area != LABEL)
			continue;
		bad |= BIT(w->place.copy);
		hurt += w->flaw != TORN;
	}
	return hurt && (bad == 3 || h.ever_cut);
}

static u32 slots_out(bool passing)
{
	u32 held = 0, lost = 0;
	struct drive *d;

	for_each_drive(d) {
		if (!d->relied_on)
			continue;
		held |= BIT(d->slot);
		if (labels_are_lost(d) || (d->gone && (passing || !d->needed)))
			lost |= BIT(d->slot);
	}
	return (~held | lost) & (BIT(geometry.slots) - 1);
}

static bool is_summary(struct place p)
{
	return p.area == LOG && p.row == ripple_summary_row(&geometry, p.row);
}

/* Would one read or one repair need both? */
static bool collide(const struct wound *a, const struct wound *b)
{
	struct place p = a->place, q = b->place;

	if (p.area == LOG && q.area == LOG)
		return p.bank == q.bank && (p.row == q.row || is_summary(q));
	if ((p.area == LOG || p.area == IPARITY) && (q.area == LOG || q.area == IPARITY))
		return p.row == q.row || is_summary(q);
	return p.area == q.area && (p.area <= JOURNAL || a->block == b->block);
}

static enum hazard weigh_wound(const struct wound *a, u32 out, bool passing)
{
	u32 slots = out, copies = 0, ssd, all = 0;
	enum flaw worst = SOUND;
	struct wound *b;

	for_each_wound(b) {
		if (!counts(b, passing) || !collide(a, b))
			continue;
		slots |= BIT(b->drive->slot);
		copies |= BIT(2 * b->drive->slot + b->place.copy);
		worst = max(worst, b->flaw);
	}
	if (a->place.area == LOG && (passing || a->flaw != FLAKY) &&
	    (h.bare_rows & BIT_ULL(a->place.row % 64)))
		return RUINED;
	if (a->place.area == LOG || a->place.area == IPARITY)
		return hweight64(slots) > geometry.p.parity ? RUINED : SAFE;
	for (ssd = 0; ssd < geometry.p.ssds; ssd++)
		if (!(out & BIT(ssd)))
			all |= (a->place.area == CHECKPOINT ||
				(a->place.area == JOURNAL && geometry.p.ssds == 1) ? 3 : 1) << 2 * ssd;
	if ((all & ~copies) || worst == TORN)
		return SAFE;
	return worst == ROTTEN && a->place.area <= JOURNAL ? FORGETFUL : RUINED;
}

static enum hazard weigh_with(bool passing)
{
	u32 out = slots_out(passing), ssds = BIT(geometry.p.ssds) - 1;
	enum hazard level = hweight64(out) > geometry.p.parity || !(~out & ssds) ? RUINED : SAFE;
	struct wound *w;

	if (h.bare_rows && (out & ~h.bare_out & ~ssds))
		level = RUINED;
	for_each_wound(w)
		if (counts(w, passing) && w->place.area != LABEL && w->place.area != SHELF)
			level = max(level, weigh_wound(w, out, passing));
	return level;
}

static enum hazard weigh(void)
{
	enum hazard with_passing = weigh_with(true);

	if (with_passing == SAFE || with_passing == FORGETFUL)
		return with_passing;
	return max_t(enum hazard, weigh_with(false), STRAINED);
}

static void raise_to(enum hazard level)
{
	static const char * const names[] = { "safe", "strained", "ruined", "forgetful" };

	if (level > h.level)
		trace("the array is %s", names[level]);
	h.level = max(h.level, level);
}

static void reweigh(void)
{
	prune();
	raise_to(weigh());
}

enum hazard hazard_now(void)
{
	return h.level;
}

/* Is the array whole? */
bool hazard_is_nil(void)
{
	struct wound *w;

	prune();
	for_each_wound(w)
		if (w->flaw != TORN)
			return false;
	return !h.level && !h.bare_rows && !slots_out(true);
}

/* With a member missing or being replaced, salvage promises less. */
bool hazard_allows_salvage(void)
{
	struct drive *d;

	for_each_drive(d)
		if (d->relied_on && partner_of(d)->relied_on)
			return false;
	return hazard_is_nil() && !h.ever_flawed;
}

/* Has no block ever been damaged but by a cut? */
bool hazard_only_cuts(void)
{
	return !h.ever_flawed && !h.level;
}

u32 hazard_torn_blocks(void)
{
	struct wound *w;
	u32 count = 0;

	prune();
	for_each_wound(w)
		count += w->flaw == TORN;
	return count;
}

/* Whoever takes the array past its limit stays current; the others turn stale. */
static bool would_be_needed(struct drive *d)
{
	u32 out = BIT(d->slot), ssds = BIT(geometry.p.ssds) - 1, slot;

	for (slot = 0; slot < geometry.slots; slot++) {
		struct drive *a = &drives[2 * slot], *b = a + 1;

		if (!(a->relied_on && !a->gone) && !(b->relied_on && !b->gone))
			out |= BIT(slot);
	}
	return d->relied_on && (hweight64(out) > geometry.p.parity || !(~out & ssds));
}

/* If the labels do know, a drive that seemed to be needed has turned stale. */
static bool may_have_taken_over(struct drive *d)
{
	struct drive *other;

	for_each_drive(other)
		if (d->unsettled && (other->needed || other->was_needed))
			return true;
	return false;
}

enum hazard hazard_if_gone(struct drive *d)
{
	enum hazard level;

	if (may_have_taken_over(d))
		return RUINED;
	prune();
	d->needed = would_be_needed(d);
	d->gone = true;
	level = weigh();
	d->gone = false;
	d->needed = false;
	return level;
}

static void add_wound(struct drive *d, u64 block, enum flaw flaw)
{
	h.wound[h.count++] = (struct wound){ d, block, place_of(d, block), flaw, ++h.marks };
}

enum hazard hazard_if_flawed(struct drive *d, u64 block, enum flaw flaw)
{
	bool relied_on = d->relied_on;
	enum hazard level;

	prune();
	add_wound(d, block, flaw);
	d->relied_on = true;
	level = weigh();
	d->relied_on = relied_on;
	h.count--;
	return level;
}

/* The caller has changed the contents, if the flaw calls for that. */
void hazard_flaw(struct drive *d, u64 block, enum flaw flaw)
{
	struct block *b = medium_get(&d->medium, block);

	b->flaw = max_t(u8, b->flaw, flaw);
	h.ever_flawed |= flaw != TORN;
	if (h.count < MAX_WOUNDS)
		add_wound(d, block, flaw);
	else
		raise_to(FORGETFUL);
	raise_to(weigh());
}

/* A repair rewrites a whole chunk in place, so a cut can spread the damage. */
void hazard_note_torn(struct drive *d, u64 block, bool was_healing)
{
	if (was_healing)
		hazard_flaw(d, block, ROTTEN);
	else if (block < RIPPLE_HEAD_BLOCKS)
		hazard_flaw(d, block, TORN);
}

/* Parity has no checksum on its band, so a reopening carries its rot along until a repair. */
void hazard_note_lifted(const struct drive *d, u64 block, u32 blocks)
{
	struct wound *w;

	for_each_wound(w) {
		if (w->drive == d && w->block - block < blocks && w->flaw == ROTTEN && is_parity(w)) {
			w->lifted = true;
			w->mark = ++h.marks;
		}
	}
}

static void cease_to_rely(struct drive *d)
{
	if (d->relied_on)
		partner_of(d)->relied_on = false;
	d->relied_on = false;
	d->needed = false;
}

void hazard_note_gone(struct drive *d)
{
	if (may_have_taken_over(d))
		raise_to(RUINED);
	d->needed = would_be_needed(d);
	if (!d->needed)
		cease_to_rely(d);
	reweigh();
}

/* md is told that @d has failed. */
void hazard_note_failed(struct drive *d)
{
	if (d->gone)
		return;
	require(!d->relied_on || h.level || labels_are_lost(d), "%s is failed without a fault",
		d->bdev.name);
	cease_to_rely(d);
	reweigh();
}

void hazard_note_cut(void)
{
	h.ever_cut = true;
	prune_up_to(MENDED);
	reweigh();
}

/* Until md says which, a cut may leave either drive in the slot. */
void hazard_note_takeover(struct drive *d)
{
	if (partner_of(d)->relied_on && !d->gone)
		d->relied_on = true;
	d->unsettled = !d->relied_on;
	reweigh();
}

static bool md_has_in_sync(struct drive *d)
{
	struct md_rdev *rdev = md_rdev_of(d);

	return rdev && test_bit(In_sync, &rdev->flags) && !test_bit(Faulty, &rdev->flags);
}

void hazard_follow_md(void)
{
	struct drive *d;

	if (md_is_broken())
		return;
	for_each_drive(d) {
		d->relied_on = md_has_in_sync(d) && (!d->gone || d->relied_on);
		d->needed &= d->relied_on;
		d->was_needed = false;
		d->unsettled = false;
	}
	for_each_drive(d)
		if (d->needed && !would_be_needed(d))
			cease_to_rely(d);
	reweigh();
}

/* In a takeover either drive may have the slot, and may lose it with its labels. */
static bool partner_may_have_slot(struct drive *d)
{
	struct drive *other = partner_of(d);

	return other->relied_on && (md_has_in_sync(other) || other->gone || labels_are_lost(other));
}

void hazard_note_assembled(void)
{
	bool gained = false;
	struct drive *d;

	/* A rebuild that ended just before a cut lets the array do without one more. */
	for_each_drive(d)
		gained |= !d->relied_on && md_has_in_sync(d);
	for_each_drive(d)
		require(!d->relied_on || d->gone || md_has_in_sync(d) || labels_are_lost(d) ||
			(d->was_needed && gained) ||
			h.level || partner_may_have_slot(d),
			"promise 2: %s is refused, but should be current", d->bdev.name);
	hazard_follow_md();
}

void hazard_note_message(const char *text)
{
	const char *bare = strstr(text, "cannot compute the parity");
	u32 row;

	if (bare && sscanf(bare, "cannot compute the parity of row %u", &row) == 1) {
		require(h.level, "promise 3: %s", text);
		h.bare_rows |= BIT_ULL(row % 64);
		h.bare_out = slots_out(false);
		h.bare_mark = ++h.marks;
	}
	if (strstr(text, "turning read-only"))
		require(h.level, "promise 3: %s", text);
	/* Cleaning cannot wait for a fault to pass, and says what it gives up. */
	if (strstr(text, " is lost") && !strstr(text, "stays in the stage")) {
		require(h.level, "promise 3: %s", text);
		raise_to(RUINED);
	}
}

void hazard_forget_drive(struct drive *d)
{
	u32 n = h.count;

	while (n--)
		if (h.wound[n].drive == d)
			h.wound[n] = h.wound[--h.count];
}

u32 hazard_mark(void)
{
	return h.marks;
}

/* A whole repair began after @mark.  What it has left must be in blocks that hold nothing. */
void hazard_note_repaired(u32 mark)
{
	u32 n = h.count;

	while (!h.level && n--)
		if (h.wound[n].mark <= mark && h.wound[n].place.area > CHECKPOINT &&
		    h.wound[n].drive->relied_on && h.wound[n].flaw != FLAKY)
			h.wound[n] = h.wound[--h.count];
}

/* A walk has ended since @mark.  The driver is held to its word that all has parity again. */
void hazard_note_walked(u32 mark)
{
	if (h.bare_rows && h.bare_mark <= mark && !array_figure("banks_in_doubt"))
		h.bare_rows = 0;
}

void hazard_end_flakiness(void)
{
	struct wound *w;

	for_each_wound(w) {
		struct block *b = medium_get(&w->drive->medium, w->block);

		if (b->flaw == FLAKY)
			b->flaw = MENDED;
	}
}

/* The passing faults end.  The array is not running. */
void hazard_all_clear(void)
{
	struct drive *d;

	trace("the passing faults END");
	hazard_end_flakiness();
	prune_up_to(MENDED);
	for_each_drive(d) {
		d->gone &= !d->needed;
		d->was_needed |= d->needed;
		d->needed = false;
	}
	if (h.level == STRAINED)
		h.level = SAFE;
	reweigh();
}
