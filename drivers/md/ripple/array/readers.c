// SPDX-License-Identifier: GPL-2.0
/*
 * Readers in mid-stream.  Their disks are not stopped under them.  The scout
 * goes ahead of each: through a pinned file to start the disks that it is about
 * to need, and otherwise to have the map's next page ready.
 */
#include <linux/bio.h>

#include "array.h"

/* Outside a pin, it takes this many requests to make a stream. */
#define LEAST_REQUESTS	3
#define LONGEST_GAP	(300UL * HZ)

#define for_each_stream(s, r) \
	for (s = (r)->reads.stream; s < (r)->reads.stream + RIPPLE_STREAMS; s++)

static bool paused_less(const struct ripple_stream *s, unsigned long limit)
{
	return s->requests && jiffies - s->last < min(limit, LONGEST_GAP);
}

/* A reader has left once it has paused for twice as long as it used to. */
static bool is_live(const struct ripple_stream *s)
{
	return (s->pin || s->requests >= LEAST_REQUESTS) && paused_less(s, 2 * s->gap + HZ);
}

static bool gives_way_first(const struct ripple_stream *a, const struct ripple_stream *b)
{
	if (is_live(a) != is_live(b))
		return is_live(b);
	return b->requests && (!a->requests || time_before(a->last, b->last));
}

static struct ripple_stream *find_stream(struct ripple *r, u64 pin, u64 at) __must_hold(&r->lock)
{
	struct ripple_stream *s, *spare = r->reads.stream;

	for_each_stream(s, r)
		if (s->next == at && s->pin == pin && paused_less(s, LONGEST_GAP))
			return s;
	for_each_stream(s, r)
		if (gives_way_first(s, spare))
			spare = s;
	*spare = (struct ripple_stream){ .pin = pin, .last = jiffies };
	return spare;
}

/* One long pause may be another reader's chance beginning, so it takes two to count. */
static void note_pause(struct ripple_stream *s, unsigned long pause)
{
	s->gap = max(min(pause, s->longest), s->gap - s->gap / 16);
	s->longest = max(pause, s->longest - s->longest / 16);
}

/* Returns the stream that @bio goes on with, or begins. */
struct ripple_stream *ripple_stream_note(struct ripple *r, const struct bio *bio,
					 const struct spindown_cause *cause) __must_hold(&r->lock)
{
	u64 block = bio->bi_iter.bi_sector / PAGE_SECTORS;
	struct ripple_extent *x = ripple_extent_at(r, block);
	u64 at = x ? ripple_extent_offset(x, block) : block;
	struct ripple_stream *s = find_stream(r, x ? x->pin->serial : 0, at);

	note_pause(s, jiffies - s->last);
	s->last = jiffies;
	s->requests = min_t(u32, s->requests + 1, LEAST_REQUESTS);
	s->block = block;
	s->at = at;
	s->next = at + bio_sectors(bio) / PAGE_SECTORS;
	if (is_live(s) && s->next >= s->mark) {
		s->mark = s->next + (x ? x->pin->head / 16 :
					 RIPPLE_PAGE_ENTRIES / 2 * r->g.p.chunk_blocks);
		s->cause = *cause;
		s->cause.sector = bio->bi_iter.bi_sector;
		s->due = true;
		ripple_kick(r, RIPPLE_SCOUT);
	}
	return s;
}

/* A piece has been read, from @disk if that is not 0.  Waiting for it was no pause. */
void ripple_stream_served(struct ripple *r, struct ripple_stream *s, u64 disk, bool new_chunk)
	__must_hold(&r->lock)
{
	s->last = jiffies;
	if (new_chunk && !(++s->chunks % r->g.bands)) {
		s->disks[1] = s->disks[0];
		s->disks[0] = 0;
	}
	s->disks[0] |= disk;
}

/* The disks that readers are about to come back to. */
u64 ripple_stream_disks(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_stream *s;
	u64 disks = 0;

	for_each_stream(s, r)
		if (is_live(s))
			disks |= s->disks[0] | s->disks[1] | s->ahead;
	return disks;
}

/* The disks that a read of all of @nr would need.  May drop the lock. */
static u64 disks_for(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_chunk *c = ripple_chunk_find(r, nr);
	struct ripple_entry e;
	u32 slot;

	if ((c && c->staged == r->g.p.chunk_blocks) || ripple_shelf_find(r, nr) != RIPPLE_NO_COPY ||
	    ripple_map_get(r, nr, &e) || !(e.value & RIPPLE_PLACED))
		return 0;
	slot = ripple_place_slot(&r->g, e.value);
	return ripple_slot_member(r, slot, RIPPLE_M_IN_SYNC) ? ripple_disk_bit(r, slot) : ~0ULL;
}

/*
 * The head lasts as long as disks take to start, so that is how far to look,
 * and past the next mark, and across the widest row.  Drops the lock.
 */
static u64 start_disks_ahead(struct ripple *r, const struct ripple_stream *s) __must_hold(&r->lock)
{
	u64 offset = s->at, disks = 0, more;
	struct ripple_extent *x;

	/* The pin may end at any time. */
	while ((x = ripple_extent_at(r, s->block)) && x->pin->serial == s->pin &&
	       offset < min(x->pin->blocks,
			    s->mark + x->pin->head + r->g.bands * r->g.p.chunk_blocks)) {
		more = disks_for(r, ripple_pin_chunk(r, x->pin, &offset)) & ~disks;
		/* One by one, so that they queue for max_spin_ups in the order of need. */
		if (more)
			ripple_power_wake(r, more, &s->cause);
		disks |= more;
		ripple_yield(r);
	}
	return disks;
}

/* May drop the lock. */
static void scout(struct ripple *r, struct ripple_stream *s) __must_hold(&r->lock)
{
	const struct ripple_stream seen = *s;
	u64 disks, nr = div_u64(s->next, r->g.p.chunk_blocks) + RIPPLE_PAGE_ENTRIES;
	struct ripple_entry e;

	s->due = false;
	if (seen.pin) {
		disks = start_disks_ahead(r, &seen);
		if (s->pin == seen.pin)
			s->ahead = disks;
	} else if (nr < r->g.chunks) {
		ripple_map_get(r, nr, &e);
	}
}

void ripple_scout_run(struct ripple *r)
{
	struct ripple_stream *s;

	mutex_lock(&r->lock);
	for_each_stream(s, r)
		if (s->due)
			scout(r, s);
	mutex_unlock(&r->lock);
}
