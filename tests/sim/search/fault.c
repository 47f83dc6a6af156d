// SPDX-License-Identifier: GPL-2.0
/* Faults, placed on the blocks that the driver is using. */
#include "search.h"

const char * const fault_names[NR_FAULTS] = {
	"cut", "garble", "kill", "back", "swap", "salvage",
	"gone", "lost", "unreadable", "flaky", "rot",
};

static struct drive *find_gone(bool ssd_only)
{
	struct drive *d;

	for_each_drive(d)
		if (d->gone && !d->needed && (d->bdev.ssd || !ssd_only))
			return d;
	return NULL;
}

/* The power is off.  Only the labels can tell whether they have missed anything. */
void fault_bring_back(bool swap)
{
	struct drive *d, *ssd = find_gone(true);

	for_each_drive(d)
		if (swap && ssd && d->bdev.ssd && d->relied_on && !d->gone)
			array_unplug(d);
	while ((d = find_gone(false))) {
		trace("%s is BACK", d->bdev.name);
		d->gone = false;
	}
}

bool fault_applies(enum fault fault, const struct bio *bio)
{
	bool read = bio_op(bio) == REQ_OP_READ;

	if (fault == F_GONE)
		return true;
	if (fault == F_CUT_DROP || fault == F_CUT_KILL)
		return !read;
	if (fault == F_CUT_SALVAGE)
		return !read && ripplectl && hazard_allows_salvage();
	if (fault == F_CUT_BACK || fault == F_CUT_SWAP)
		return !read && find_gone(fault == F_CUT_SWAP);
	return bio_blocks(bio) && read == (fault >= F_UNREADABLE);
}

/* A flaky block gives so many @errors, or if that is 0 until the passing faults end. */
void fault_spoil(struct drive *d, u64 block, enum flaw flaw, u8 errors)
{
	struct block *b = medium_get(&d->medium, block);

	trace("%s %s is %s", d->bdev.name, place_text(d, block, 1),
	      flaw == ROTTEN ? "ROTTEN" : flaw == FLAKY ? "FLAKY" : "UNREADABLE");
	/* One flaw must not mend or hide another. */
	if (b->flaw > MENDED && (b->flaw != TORN || flaw == FLAKY))
		return;
	if (flaw == ROTTEN)
		block_spoil(b);
	b->errors_left = errors;
	hazard_flaw(d, block, flaw);
	tally.flaws++;
}

static void lose_write(struct drive *d, struct bio *bio)
{
	u32 n;

	trace("%s LOSES a write", d->bdev.name);
	/* No older write may pass for this one and heal it. */
	drive_flush(d);
	for (n = 0; n < bio_blocks(bio); n++)
		hazard_flaw(d, bio_block(bio) + n, ROTTEN);
	tally.flaws++;
}

/* For one of two SSDs, that is the other. */
static void kill_neighbour(const struct drive *of)
{
	u32 slot = of->slot == 1 && of->bdev.ssd ? 0 : (of->slot + 1) % geometry.slots;
	struct drive *d;

	for_each_drive(d)
		if (d->slot == slot && !d->gone)
			array_unplug(d);
}

/* Returns true if the write is to be lost. */
bool fault_strike(enum fault fault, struct drive *d, struct bio *bio)
{
	static const enum flaw flaws[NR_FAULTS] = {
		[F_UNREADABLE] = UNREADABLE, [F_FLAKY] = FLAKY, [F_ROT] = ROTTEN,
	};

	if (fault < F_GONE) {
		power_off(fault == F_CUT_GARBLE ? CUT_GARBLE : CUT_DROP, bio);
		if (fault == F_CUT_BACK || fault == F_CUT_SWAP)
			fault_bring_back(fault == F_CUT_SWAP);
		if (fault == F_CUT_KILL)
			kill_neighbour(d);
	} else if (fault == F_GONE) {
		array_unplug(d);
		tally.members_lost++;
	} else if (fault == F_LOST_WRITE) {
		lose_write(d, bio);
	} else {
		fault_spoil(d, fault_target(bio), flaws[fault], 0);
	}
	return fault == F_LOST_WRITE;
}

/* The journal is read whole, but used from its start. */
u64 fault_target(const struct bio *bio)
{
	return bio_block(bio) + below(min(bio_blocks(bio), 16U) >> below(4) ?: 1);
}
