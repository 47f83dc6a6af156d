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
	for (s = (r)->readers.stream; s < (r)->readers.stream + RIPPLE_STREAMS; s++)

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

static struct ripple_stream *find_stream(struct ripple *r, u64 pin, u64 at, u32 sector)
	__must_hold(&r->readers.lock)
{
	struct ripple_stream *s, *spare = r->readers.stream;

	lockdep_assert_held(&r->readers.lock);

	for_each_stream(s, r)
		if (s->next == at && s->sector == sector && s->pin == pin &&
		    paused_less(s, LONGEST_GAP))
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

/* Where in a pin, or else in the array, a read begins, and how far to look ahead of it. */
struct spot {
	u64 pin, at, stride;
};

static struct spot spot_of(struct ripple *r, u64 block)
{
	struct spot spot = { 0, block, RIPPLE_PAGE_ENTRIES / 2 * r->g.p.chunk_blocks };
	struct ripple_extent *x;

	mutex_lock(&r->lock);
	x = ripple_extent_at(r, block);
	if (x)
		spot = (struct spot){ x->pin->serial, ripple_extent_offset(x, block),
				      x->pin->head / 16 };
	mutex_unlock(&r->lock);
	return spot;
}

/* Returns the stream that @bio goes on with, or that it @begins. */
struct ripple_stream *ripple_stream_note(struct ripple *r, const struct bio *bio,
					 const struct spindown_cause *cause, bool *begins)
{
	u64 block = bio->bi_iter.bi_sector / PAGE_SECTORS;
	struct spot spot = spot_of(r, block);
	struct ripple_stream *s;

	spin_lock(&r->readers.lock);
	s = find_stream(r, spot.pin, spot.at, bio->bi_iter.bi_sector % PAGE_SECTORS);
	note_pause(s, jiffies - s->last);
	*begins = !s->requests;
	s->last = jiffies;
	s->requests = min_t(u32, s->requests + 1, LEAST_REQUESTS);
	s->block = block;
	s->at = spot.at;
	s->next = spot.at + bio_end_sector(bio) / PAGE_SECTORS - block;
	s->sector = bio_end_sector(bio) % PAGE_SECTORS;
	if (is_live(s) && s->next >= s->mark) {
		s->mark = s->next + spot.stride;
		s->cause = *cause;
		s->cause.sector = bio->bi_iter.bi_sector;
		s->due = true;
		ripple_kick(r, RIPPLE_SCOUT);
	}
	spin_unlock(&r->readers.lock);
	return s;
}

/* A piece has been read, from @disk if that is not 0.  Waiting for it was no pause. */
void ripple_stream_served(struct ripple *r, struct ripple_stream *s, u64 disk, bool new_chunk)
{
	spin_lock(&r->readers.lock);
	s->last = jiffies;
	if (new_chunk && !(++s->chunks % r->g.bands)) {
		s->disks[1] = s->disks[0];
		s->disks[0] = 0;
	}
	s->disks[0] |= disk;
	spin_unlock(&r->readers.lock);
}

/* The disks that readers are about to come back to. */
u64 ripple_stream_disks(struct ripple *r)
{
	struct ripple_stream *s;
	u64 disks = 0;

	spin_lock(&r->readers.lock);
	for_each_stream(s, r)
		if (is_live(s))
			disks |= s->disks[0] | s->disks[1] | s->ahead;
	spin_unlock(&r->readers.lock);
	return disks;
}

/* The disks that a read of all of @nr would need.  May drop the lock. */
static u64 disks_for(struct ripple *r, u64 nr) __must_hold(&r->lock)
{
	struct ripple_chunk *c = ripple_chunk_find(r, nr);
	struct ripple_entry e;
	u32 slot;

	if ((c && ripple_staged_whole(r, c)) || ripple_shelf_find(r, nr) != RIPPLE_NO_COPY ||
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

/* Returns the disks that lie ahead of @s in its pin, if it has one. */
static u64 scout(struct ripple *r, const struct ripple_stream *s)
{
	u64 disks = 0, nr = div_u64(s->next, r->g.p.chunk_blocks) + RIPPLE_PAGE_ENTRIES;
	struct ripple_entry e;

	mutex_lock(&r->lock);
	if (s->pin)
		disks = start_disks_ahead(r, s);
	else if (nr < r->g.chunks)
		ripple_map_get(r, nr, &e);
	mutex_unlock(&r->lock);
	return disks;
}

void ripple_scout_run(struct ripple *r)
{
	struct ripple_stream *s, seen;
	u64 disks;

	spin_lock(&r->readers.lock);
	for_each_stream(s, r) {
		if (!s->due)
			continue;
		s->due = false;
		seen = *s;
		spin_unlock(&r->readers.lock);
		disks = scout(r, &seen);
		spin_lock(&r->readers.lock);
		if (s->pin == seen.pin)
			s->ahead = disks;
	}
	spin_unlock(&r->readers.lock);
}
