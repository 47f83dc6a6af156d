// SPDX-License-Identifier: GPL-2.0
/*
 * Where the log goes next, and how much of its room writers may have.
 *
 * The source is the next shadow: a free bank, or else the victim.  There is a victim
 * while the free banks give less than the widest bank does.  Writers leave enough room,
 * in the shadow and the free banks together, to empty the victim and to have that much
 * again afterwards.  So the next victim fits too, though a wide one may take several
 * narrow shadows, and format/room.c sees to it that cleaning it gains something.  Where
 * all banks are alike, the victim is the source and fits into the shadow.
 *
 * Bands that a sealed bank could gain do not count, since cleaning would bring them too.
 * But the log reopens such a bank rather than clean.
 */
#include "log.h"

static const struct ripple_geometry *aim(struct ripple *r)
{
	return r->room.aim ?: &r->g;
}

/* Never negative: a bank that is too small to give anything can still be the shadow. */
static s64 gives(const struct ripple_geometry *g, u32 bank)
{
	return max_t(s64, ripple_bank_gives(g, ripple_full_bands(g, bank)), 0);
}

u64 ripple_group_room(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return (u64)r->state.at.width * ripple_data_rows_from(&r->g, r->log.row);
}

/* The shadow's room, without that for the zero maps which go before the source is reused. */
s64 ripple_room_here(struct ripple *r) __must_hold(&r->lock)
{
	const struct ripple_frontier *at = &r->state.at;
	u64 bands = ripple_bank_bands(&r->g, at->bank) - at->first - at->width;

	lockdep_assert_held(&r->lock);

	return ripple_group_room(r) + bands * r->g.data_rows -
	       (r->state.source_empty ? r->map.owed_regions : r->g.regions);
}

/* The room that copying @bank takes.  The last copy, and the last zero map, may need padding. */
static s64 cost_of(struct ripple *r, u32 bank) __must_hold(&r->lock)
{
	return r->map.bank[bank].live + r->g.bands + (r->map.owed_regions ? r->state.at.width : 0);
}

static s64 debt_with(struct ripple *r, u32 victim) __must_hold(&r->lock)
{
	s64 shortfall = r->room.widest - gives(aim(r), victim);

	return cost_of(r, victim) + (shortfall ? shortfall + r->g.bands : 0) - r->room.ahead;
}

/* What cleaning claims of the shadow's room.  It is negative if the free banks can pay more. */
s64 ripple_room_debt(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	return r->room.victim == RIPPLE_NO_BANK ? 0 : debt_with(r, r->room.victim);
}

/* Returns what the free banks give under @g, and the one of them that was written longest ago. */
static s64 count_free(struct ripple *r, const struct ripple_geometry *g, u32 *oldest)
	__must_hold(&r->lock)
{
	const struct ripple_bank *bank = r->map.bank;
	s64 sum = 0;
	u32 n;

	*oldest = RIPPLE_NO_BANK;
	for (n = 0; n < g->banks; n++) {
		if (n == r->state.at.bank || bank[n].live || !ripple_full_bands(g, n))
			continue;
		sum += gives(g, n);
		if (*oldest == RIPPLE_NO_BANK || bank[n].seq < bank[*oldest].seq)
			*oldest = n;
	}
	return sum;
}

/*
 * The lower the better.  The least share of live chunks nearly always has all the
 * virtues; but growth, or a cut in the middle of a victim, can leave less room.
 */
static u64 rank(struct ripple *r, u32 bank, s64 here, s64 ahead) __must_hold(&r->lock)
{
	u32 bands = ripple_full_bands(aim(r), bank);
	s64 live = r->map.bank[bank].live;
	u64 flaws = (debt_with(r, bank) > here) << 1 | (live > ripple_bank_holds(aim(r), bands));

	/* It may fit all the same, with less padding and fewer zero maps than is reckoned. */
	if (cost_of(r, bank) > here + ahead)
		return 4ULL << 56 | live;
	return flaws << 56 | div_u64(live * RIPPLE_MAX_DISKS, bands);
}

static u32 choose_victim(struct ripple *r, s64 ahead) __must_hold(&r->lock)
{
	const struct ripple_bank *bank = r->map.bank;
	s64 here = ripple_room_here(r);
	u32 n, best = RIPPLE_NO_BANK;
	u64 its, least = U64_MAX;

	for (n = 0; n < r->g.banks && ripple_full_bands(aim(r), n); n++) {
		if (n == r->state.at.bank || !bank[n].live)
			continue;
		its = rank(r, n, here, ahead);
		if (its < least || (its == least && bank[n].seq < bank[best].seq)) {
			least = its;
			best = n;
		}
	}
	return best;
}

/* Its parity is trusted unchecked, and a disk that is to leave it gains no reason to stay. */
static bool can_reopen(struct ripple *r, u32 bank) __must_hold(&r->lock)
{
	const struct ripple_lineup *l = &r->g.lineup[bank];
	u64 spare;

	if (bank == r->state.at.bank || bank == r->room.victim || !r->map.bank[bank].live ||
	    r->map.bank[bank].in_doubt || r->map.bank[bank].scarred)
		return false;
	spare = ripple_lineup_spare(&r->g, bank, l);
	return spare && l->bands + hweight64(spare) == ripple_full_bands(&r->g, bank);
}

static u32 find_narrow(struct ripple *r) __must_hold(&r->lock)
{
	u32 bank;

	/* A single band must hold its first summary, and the zero maps that the next shadow needs. */
	if (r->g.p.format < 2 || r->room.aim || r->g.data_rows <= r->g.regions + 2)
		return RIPPLE_NO_BANK;
	for (bank = 0; bank < r->g.banks; bank++)
		if (can_reopen(r, bank))
			return bank;
	return RIPPLE_NO_BANK;
}

static void set_source(struct ripple *r, u32 bank) __must_hold(&r->lock)
{
	r->state.source = bank;
	r->state.source_empty = !r->map.bank[bank].live;
	r->commit.state_changed = true;
	ripple_map_count_owed(r);
	ripple_move_cancel_queue(r, &r->mover.cleaning);
}

static u64 zeroed_in_free_banks(struct ripple *r) __must_hold(&r->lock)
{
	u64 sum = 0;
	u32 n;

	for (n = 0; n < r->g.banks; n++)
		if (n != r->state.at.bank && !r->map.bank[n].live)
			sum += r->map.bank[n].zeroed;
	return sum;
}

/* How many chunks that salvage would bring back lie in the banks that the log counts on. */
u64 ripple_room_at_stake(struct ripple *r) __must_hold(&r->lock)
{
	const struct ripple_room *room = &r->room;
	u64 victim = room->victim == RIPPLE_NO_BANK ? 0 : r->map.bank[room->victim].zeroed;

	lockdep_assert_held(&r->lock);

	if (!r->state.source_empty)
		return victim;
	return victim + (room->source_is_wide ? r->map.bank[r->state.source].zeroed : room->zeroed);
}

/* A victim stays one until it is empty, or no longer needed. */
static u32 next_victim(struct ripple *r, s64 ahead) __must_hold(&r->lock)
{
	const struct ripple_state *s = &r->state;
	u32 victim = s->source_empty || s->source == RIPPLE_NO_BANK ? r->room.victim : s->source;

	if (s->source_empty && r->room.ahead >= r->room.widest)
		return RIPPLE_NO_BANK;
	if (victim != RIPPLE_NO_BANK && r->map.bank[victim].live && ripple_full_bands(&r->g, victim))
		return victim;
	return choose_victim(r, ahead);
}

/* Chooses source and victim anew, if the log has changed its bank or a bank has emptied. */
void ripple_room_review(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_state *s = &r->state;
	struct ripple_room *room = &r->room;
	u32 free, any_free, victim;
	s64 ahead;

	lockdep_assert_held(&r->lock);

	if (s->source != RIPPLE_NO_BANK && !r->map.bank_emptied)
		return;
	r->map.bank_emptied = false;
	room->widest = gives(aim(r), 0);
	room->ahead = count_free(r, aim(r), &free);
	ahead = count_free(r, &r->g, &any_free);
	if (!s->source_empty && free != RIPPLE_NO_BANK)
		set_source(r, free);

	victim = next_victim(r, ahead);
	if (victim != room->victim)
		ripple_move_cancel_queue(r, &r->mover.cleaning);
	room->victim = victim;
	room->narrow = find_narrow(r);
	room->zeroed = zeroed_in_free_banks(r);
	room->source_is_wide = s->source_empty && gives(aim(r), s->source) == room->widest;
	if (s->source_empty)
		return;
	/* A bank that the aim does without is used only if nothing else will do. */
	if (any_free != RIPPLE_NO_BANK &&
	    (victim == RIPPLE_NO_BANK || cost_of(r, victim) > ripple_room_here(r)))
		set_source(r, any_free);
	else if (victim != s->source)
		set_source(r, victim);
}

/* The bank to reopen once the shadow is full, or RIPPLE_NO_BANK to go on with the source. */
u32 ripple_room_reopening(struct ripple *r) __must_hold(&r->lock)
{
	const struct ripple_room *room = &r->room;

	lockdep_assert_held(&r->lock);

	if (room->narrow == RIPPLE_NO_BANK || !r->state.source_empty || ripple_missing(r) ||
	    room->ahead - gives(&r->g, r->state.source) >= room->widest ||
	    ripple_room_debt(r) > 0 || !can_reopen(r, room->narrow))
		return RIPPLE_NO_BANK;
	/* A run would pad the new bands, on its way to the first ones of a free bank. */
	return r->concentration.state == RIPPLE_CONCENTRATE_RUNNING ? RIPPLE_NO_BANK : room->narrow;
}

/* From now on room is kept as if the geometry were @to, or NULL for what it is. */
void ripple_room_aim(struct ripple *r, const struct ripple_geometry *to) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->room.aim = to;
	r->map.bank_emptied = true;
	ripple_room_review(r);
	ripple_kick(r, RIPPLE_LOGGER);
}

/* Could the geometry become the aim, without any danger that the log gets stuck? */
bool ripple_room_meets_aim(struct ripple *r) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	ripple_room_review(r);
	return ripple_full_bands(aim(r), r->state.source) && ripple_room_debt(r) <= ripple_room_here(r);
}
