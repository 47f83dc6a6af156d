// SPDX-License-Identifier: GPL-2.0
/* What is remembered of each bank: its age, its disks, its live counts, and doubt of its parity. */
#include "table.h"

static void set_defaults(struct ripple *r, u32 bank, u32 end)
{
	for (; bank < end; bank++)
		ripple_lineup_default(&r->g, bank, &r->g.lineup[bank]);
}

/* Lineups are read without the lock, so growth must not move them. */
int ripple_banks_init(struct ripple *r)
{
	r->map.bank = kvcalloc(r->g.banks, sizeof(*r->map.bank), GFP_KERNEL);
	r->g.lineup = kvmalloc_array(RIPPLE_MAX_BANKS, sizeof(*r->g.lineup), GFP_KERNEL);
	if (!r->map.bank || !r->g.lineup)
		return -ENOMEM;
	set_defaults(r, 0, r->g.banks);
	return 0;
}

int ripple_banks_grow(struct ripple *r, const struct ripple_geometry *to) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	set_defaults(r, r->g.banks, to->banks);
	return ripple_enlarge_list(r->map.bank, r->g.banks, to->banks) ? 0 : -ENOMEM;
}

void ripple_banks_exit(struct ripple *r)
{
	kvfree(r->map.bank);
	kvfree(r->g.lineup);
}

static bool is_parity_index(struct ripple *r, u32 n)
{
	return n >= RIPPLE_LINEUP_PARITY(r->g.p.parity - 1);
}

static void load_live(struct ripple *r, u32 bank, u32 n, u64 value)
{
	u32 count = value, disk = value >> RIPPLE_LIVE_DISK_SHIFT;
	struct ripple_lineup *l = &r->g.lineup[bank];
	struct ripple_bank *b = &r->map.bank[bank];

	b->band_live[n] = count;
	b->live += count;
	r->map.live += count;
	if (!disk)
		return;
	if (!b->recorded) {
		memset(l->disk, RIPPLE_MAX_DISKS, sizeof(l->disk));
		l->bands = 0;
	}
	b->recorded = true;
	l->disk[n] = disk - 1;
	l->bands += !is_parity_index(r, n);
}

static int load_entries(struct ripple *r, u64 index, u64 end) __must_hold(&r->lock)
{
	const struct ripple_frontier *at = &r->state.at;
	struct ripple_entry e;
	int err;
	u64 n;

	for (; !(err = ripple_table_next(r, &index, end, &e)); index++) {
		if (ripple_index_section(&r->g, index, &n) == RIPPLE_T_LIVE) {
			load_live(r, n / RIPPLE_MAX_DISKS, n % RIPPLE_MAX_DISKS, e.value);
			continue;
		}
		r->map.bank[n].seq = e.value;
		if (n == at->bank && !at->reopened && e.value != at->seq)
			continue;
		r->map.bank[n].in_doubt = e.crc & RIPPLE_BANK_IN_DOUBT;
		r->map.bank[n].scarred = e.crc & RIPPLE_BANK_SCARRED;
	}
	return err == -ENOENT ? 0 : err;
}

static bool banks_are_sound(struct ripple *r) __must_hold(&r->lock)
{
	const struct ripple_frontier *at = &r->state.at;
	u32 bank, band, end = at->first + at->width;

	for (bank = 0; bank < r->g.banks; bank++) {
		struct ripple_lineup *l = &r->g.lineup[bank];

		if (!ripple_lineup_valid(&r->g, l))
			return false;
		for (band = l->bands; !is_parity_index(r, band); band++) {
			if (r->map.bank[bank].band_live[band])
				return false;
			l->disk[band] = 0;
		}
	}
	if (r->state.source_empty && r->map.bank[r->state.source].live)
		return false;
	if (r->state.source != RIPPLE_NO_BANK && !ripple_full_bands(&r->g, r->state.source))
		return false;
	return at->reopened ? end == ripple_bank_bands(&r->g, at->bank) :
			      end <= ripple_bank_bands(&r->g, at->bank);
}

int ripple_banks_load(struct ripple *r) __must_hold(&r->lock)
{
	const struct ripple_geometry *g = &r->g;
	const struct ripple_frontier *at = &r->state.at;
	int err = load_entries(r, g->section[RIPPLE_T_BANK], g->section[RIPPLE_T_LIVE + 1]);
	u32 bank;

	lockdep_assert_held(&r->lock);

	for (bank = g->p.first.banks; !err && bank < g->banks; bank++)
		err = load_entries(r, ripple_bank_index(g, bank),
				   ripple_bank_index(g, bank) + RIPPLE_BANK_CHANGES);
	/* In format 1 a bank's entry is written when it is sealed. */
	if (!at->reopened)
		r->map.bank[at->bank].seq = at->seq;
	return err ?: banks_are_sound(r) ? 0 : -EUCLEAN;
}

/* Changes one entry. */
static void record_live(struct ripple *r, u32 bank, u32 n) __must_hold(&r->lock)
{
	const struct ripple_lineup *l = &r->g.lineup[bank];
	const struct ripple_bank *b = &r->map.bank[bank];
	u64 disk = b->recorded && (n < l->bands || is_parity_index(r, n)) ? l->disk[n] + 1 : 0;

	ripple_table_set(r, ripple_live_index(&r->g, bank, n),
			 RIPPLE_VALUE(disk << RIPPLE_LIVE_DISK_SHIFT | b->band_live[n]));
}

/* Changes one entry. */
void ripple_bank_record(struct ripple *r, u32 bank) __must_hold(&r->lock)
{
	const struct ripple_bank *b = &r->map.bank[bank];
	u32 marks = (b->in_doubt ? RIPPLE_BANK_IN_DOUBT : 0) | (b->scarred ? RIPPLE_BANK_SCARRED : 0);

	lockdep_assert_held(&r->lock);

	ripple_table_set(r, ripple_bank_index(&r->g, bank), (struct ripple_entry){ b->seq, marks });
}

/* The bank of @at becomes the shadow, with the disks of @l. */
void ripple_bank_open(struct ripple *r, const struct ripple_frontier *at,
		      const struct ripple_lineup *l) __must_hold(&r->lock)
{
	u32 n, bands = max_t(u32, l->bands, ripple_bank_bands(&r->g, at->bank));
	struct ripple_bank *b = &r->map.bank[at->bank];

	lockdep_assert_held(&r->lock);

	if (!at->reopened) {
		b->seq = at->seq;
		b->zeroed = 0;
		b->in_doubt = false;
		b->scarred = false;
	}
	if (r->g.p.format < 2)
		return;
	r->g.lineup[at->bank] = *l;
	b->recorded = true;
	ripple_bank_record(r, at->bank);
	for (n = 0; n < RIPPLE_MAX_DISKS; n++)
		if (n < bands || is_parity_index(r, n))
			record_live(r, at->bank, n);
}

/* The map has gained or lost a chunk at @place, if that is one.  Changes one entry. */
void ripple_bank_count(struct ripple *r, u64 place, int delta) __must_hold(&r->lock)
{
	u32 nr = ripple_place_bank(place), band = ripple_place_band(place);
	struct ripple_bank *bank = &r->map.bank[nr];

	lockdep_assert_held(&r->lock);

	if (!(place & RIPPLE_PLACED))
		return;
	if (bank->band_live[band] + delta > r->g.data_rows) {
		ripple_fail(r, "the live counts disagree with the map");
		return;
	}
	bank->band_live[band] += delta;
	bank->live += delta;
	r->map.live += delta;
	record_live(r, nr, band);
	if (!bank->live) {
		r->map.bank_emptied = true;
		ripple_kick(r, RIPPLE_LOGGER);
	}
}

u32 ripple_free_banks(struct ripple *r) __must_hold(&r->lock)
{
	u32 bank, n = 0;

	lockdep_assert_held(&r->lock);

	for (bank = 0; bank < r->g.banks; bank++)
		n += bank != r->state.at.bank && !r->map.bank[bank].live &&
		     ripple_full_bands(&r->g, bank);
	return n;
}

/* Every walk is to go over @bank and mend its parity.  Changes one entry. */
void ripple_map_doubt(struct ripple *r, u32 bank) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	r->map.bank[bank].in_doubt = true;
	r->map.bank[bank].walked = false;
	ripple_bank_record(r, bank);
}

/* No new chunk is to rely on the parity of @bank until it is written anew.  Changes one entry. */
void ripple_bank_scar(struct ripple *r, u32 bank) __must_hold(&r->lock)
{
	lockdep_assert_held(&r->lock);

	if (r->map.bank[bank].scarred)
		return;
	r->map.bank[bank].scarred = true;
	r->map.bank_emptied = true;
	ripple_bank_record(r, bank);
}

/* A walk has ended, and has left nothing undone.  May drop the lock. */
void ripple_map_end_doubts(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_bank *b;

	lockdep_assert_held(&r->lock);

	for (b = r->map.bank; b < r->map.bank + r->g.banks; b++) {
		if (!b->in_doubt || ripple_table_reserve(r, 1) || !b->walked || !ripple_writable(r))
			continue;
		b->in_doubt = false;
		ripple_bank_record(r, b - r->map.bank);
	}
}

u32 ripple_doubted_banks(struct ripple *r) __must_hold(&r->lock)
{
	u32 bank, n = 0;

	lockdep_assert_held(&r->lock);

	for (bank = 0; bank < r->g.banks; bank++)
		n += r->map.bank[bank].in_doubt && r->map.bank[bank].live;
	return n;
}
