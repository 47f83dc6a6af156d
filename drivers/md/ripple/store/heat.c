// SPDX-License-Identifier: GPL-2.0
/*
 * How often and how lately data has been read from the disks, in tables of a
 * fixed size.  Granules cover the whole array coarsely, and say what to gather.
 * Ghosts count the reads of recent chunks, and say what to copy to the shelf.
 */
#include "store.h"

#define MAX_GRANULES	SZ_512K
#define MAX_GHOSTS	SZ_512K
#define BLOCK_HEAT	16

/* Heat falls in four steps each half-life, to 215/256 of itself. */
#define COOLINGS	4
#define COOLED		215

/* A ghost is a count, under a tag that tells apart the chunks which share it. */
#define GHOST_BITS	2
#define GHOST_COUNT	(BIT(GHOST_BITS) - 1)
#define HOT_READS	3U

/* Granules are ranked in quarters of a power of two. */
#define GRADES		128

static u32 shift_for(const struct ripple_geometry *g)
{
	u32 shift = 0;

	while ((g->chunks - 1) >> shift >= MAX_GRANULES)
		shift++;
	return shift;
}

u32 ripple_heat_granules(const struct ripple_geometry *g)
{
	return ((g->chunks - 1) >> shift_for(g)) + 1;
}

int ripple_heat_init(struct ripple *r)
{
	struct ripple_heat *h = &r->heat;

	h->shift = shift_for(&r->g);
	h->granules = ripple_heat_granules(&r->g);
	h->ghosts = min_t(u64, r->g.chunks, MAX_GHOSTS);
	h->cooled_at = ripple_now();
	h->granule = kvcalloc(h->granules, sizeof(*h->granule), GFP_KERNEL);
	h->ghost = kvcalloc(h->ghosts, sizeof(*h->ghost), GFP_KERNEL);
	h->chosen = kvcalloc(BITS_TO_LONGS(h->granules), sizeof(long), GFP_KERNEL);
	return h->granule && h->ghost && h->chosen ? 0 : -ENOMEM;
}

/* Granules that become one add their heat. */
int ripple_heat_grow(struct ripple *r, const struct ripple_geometry *to) __must_hold(&r->heat.lock)
{
	struct ripple_heat *h = &r->heat;
	u32 n, heat, shift = max(shift_for(to), h->shift), granules = ripple_heat_granules(to);

	lockdep_assert_held(&r->heat.lock);

	if (!ripple_enlarge_list(h->granule, h->granules, granules) ||
	    !ripple_enlarge_list(h->chosen, BITS_TO_LONGS(h->granules), BITS_TO_LONGS(granules)))
		return -ENOMEM;
	for (n = 1; n < h->granules; n++) {
		u32 *sum = &h->granule[n >> (shift - h->shift)];

		heat = h->granule[n];
		h->granule[n] = 0;
		*sum += min(heat, U32_MAX - *sum);
	}
	h->shift = shift;
	h->granules = ((to->chunks - 1) >> shift) + 1;
	return 0;
}

void ripple_heat_exit(struct ripple *r)
{
	kvfree(r->heat.granule);
	kvfree(r->heat.ghost);
	kvfree(r->heat.chosen);
}

/* Neighbours have neighbouring ghosts, so a file is remembered or forgotten whole. */
static u32 count_read(struct ripple_heat *h, u64 nr) __must_hold(&h->lock)
{
	u32 n;
	u16 tag = div_u64_rem(nr, h->ghosts, &n) << GHOST_BITS;
	u32 count = h->ghost[n] & GHOST_COUNT;
	bool known = (h->ghost[n] & ~GHOST_COUNT) == tag;

	/* Another chunk that is on its way to a copy gives way slowly. */
	if (!known && count > 1) {
		h->ghost[n]--;
		return 0;
	}
	count = known ? min(count + 1, HOT_READS) : 1;
	h->ghost[n] = tag | count;
	return count;
}

/*
 * @sectors of chunk @nr have been read from a disk, by a reader who had not just
 * read others of them if @new_chunk.  Returns whether it deserves a copy.
 */
bool ripple_heat_note(struct ripple *r, u64 nr, u32 sectors, bool new_chunk)
{
	struct ripple_heat *h = &r->heat;
	u32 *heat;
	bool hot;

	if (!ripple_setting(r, RIPPLE_SET_HALF_LIFE))
		return false;
	mutex_lock(&h->lock);
	heat = &h->granule[nr >> h->shift];
	*heat += min_t(u32, sectors * BLOCK_HEAT / PAGE_SECTORS, U32_MAX - *heat);
	hot = new_chunk && count_read(h, nr) == HOT_READS;
	mutex_unlock(&h->lock);
	return hot;
}

/* What is written to discarded blocks does not inherit their heat. */
void ripple_heat_forget(struct ripple *r, u64 block, u64 blocks)
{
	struct ripple_heat *h = &r->heat;
	u32 shift = h->shift + ilog2(r->g.p.chunk_blocks);
	u64 first = (block + BIT_ULL(shift) - 1) >> shift, last = (block + blocks) >> shift;

	mutex_lock(&h->lock);
	if (first < last)
		memset32(h->granule + first, 0, last - first);
	mutex_unlock(&h->lock);
}

/* @nr cannot be read, so trying to gather it would only wake disks. */
void ripple_heat_give_up(struct ripple *r, u64 nr)
{
	mutex_lock(&r->heat.lock);
	r->heat.granule[nr >> r->heat.shift] = 0;
	mutex_unlock(&r->heat.lock);
}

/* Returns whether another half-life has passed. */
static bool cool(struct ripple_heat *h) __must_hold(&h->lock)
{
	u32 n;

	h->cooled_at = ripple_now();
	for (n = 0; n < h->granules; n++)
		h->granule[n] = (u64)h->granule[n] * COOLED >> 8;
	if (++h->coolings % COOLINGS)
		return false;
	for (n = 0; n < h->ghosts; n++)
		h->ghost[n] -= DIV_ROUND_UP(h->ghost[n] & GHOST_COUNT, 2);
	return true;
}

/* Returns true once in each half-life. */
bool ripple_heat_tick(struct ripple *r)
{
	int step = DIV_ROUND_UP(ripple_setting(r, RIPPLE_SET_HALF_LIFE), COOLINGS);
	struct ripple_heat *h = &r->heat;
	bool halved;

	mutex_lock(&h->lock);
	halved = step && ripple_now() - h->cooled_at >= step && cool(h);
	mutex_unlock(&h->lock);
	return halved;
}

/* 0 for what has been read no more than once. */
static u32 grade(struct ripple *r, u32 heat)
{
	u64 once = (u64)BLOCK_HEAT * r->g.p.chunk_blocks << r->heat.shift;
	u32 power = ilog2(heat | 4);

	return heat < once + once / 4 ? 0 : power * 4 + (heat >> (power - 2) & 3);
}

/*
 * Marks as chosen the granules that stand out, which are no more than @most chunks.
 * If only @room of those can be placed it marks the hottest, and returns false.
 */
bool ripple_heat_choose(struct ripple *r, u64 most, u64 room) __must_hold(&r->heat.lock)
{
	u32 count[GRADES] = {}, least, n, chosen = 0, part = 0;
	struct ripple_heat *h = &r->heat;
	bool all = true;

	lockdep_assert_held(&r->heat.lock);

	most >>= h->shift;
	room >>= h->shift;
	for (n = 0; n < h->granules; n++)
		count[grade(r, h->granule[n])]++;
	for (least = GRADES; least > 1 && chosen + count[least - 1] <= most; least--) {
		all = chosen + count[least - 1] <= room;
		if (!all) {
			part = room - chosen;
			break;
		}
		chosen += count[least - 1];
	}
	for (n = 0; n < h->granules; n++) {
		u32 its = grade(r, h->granule[n]);
		bool extra = part && its == least - 1;

		__assign_bit(n, h->chosen, its >= least || extra);
		part -= extra;
	}
	return all;
}
