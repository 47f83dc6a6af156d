// SPDX-License-Identifier: GPL-2.0
/*
 * Who is current?  The newest label's roster decides, not md's event counts.
 *
 * A new roster goes to all its members twice: first under the old floor, then with
 * the floor raised to its generation.  Only then are writes committed without those
 * it drops.  So a roster that had writes behind it outranks any that was cut short,
 * a member below the floor is an old image of itself, and two SSDs that each run
 * alone cannot split the array.
 */
#include "format.h"

bool ripple_label_newer(const struct ripple_label *a, const struct ripple_label *b)
{
	if (a->floor != b->floor)
		return a->floor > b->floor;
	return a->generation > b->generation;
}

/*
 * Is this a slot that growth added?  While md calls such a disk a spare, its label does
 * not count as the newest: only when an old member knows of growth do all added disks.
 */
bool ripple_slot_was_added(const struct ripple_label *l)
{
	return l->p.format == 2 && l->slot >= l->p.ssds + l->p.first.disks;
}

/* An upgrade, growth and a smaller member change all else. */
static bool created_alike(const struct ripple_params *a, const struct ripple_params *b)
{
	return ripple_layout_word(a) == ripple_layout_word(b) && a->chunk_blocks == b->chunk_blocks &&
	       a->disk_blocks == b->disk_blocks && a->ssd_blocks == b->ssd_blocks &&
	       (a->format == 2 ? a->first.disks : a->disks) ==
	       (b->format == 2 ? b->first.disks : b->disks);
}

/* Judges the member that is offered for @slot and whose newer label is @l. */
enum ripple_standing ripple_judge(const struct ripple_label *newest,
				  const struct ripple_label *l, u32 slot)
{
	if (memcmp(l->uuid, newest->uuid, sizeof(l->uuid)) ||
	    memcmp(l->key, newest->key, sizeof(l->key)) || !created_alike(&l->p, &newest->p))
		return RIPPLE_FOREIGN;
	if (l->slot != slot)
		return RIPPLE_SWAPPED;
	if (l->id != newest->roster[slot].id || l->generation < newest->floor)
		return RIPPLE_STALE;
	return newest->roster[slot].rebuilt == RIPPLE_IN_SYNC ? RIPPLE_CURRENT : RIPPLE_REBUILDING;
}

const char *ripple_standing_text(enum ripple_standing standing)
{
	static const char * const text[] = {
		[RIPPLE_CURRENT] = "current",
		[RIPPLE_REBUILDING] = "partly rebuilt",
		[RIPPLE_FOREIGN] = "foreign: its label is another array's",
		[RIPPLE_SWAPPED] = "swapped: its label is for another slot",
		[RIPPLE_STALE] = "stale: the array was written without it",
	};

	return text[standing];
}
