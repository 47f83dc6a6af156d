// SPDX-License-Identifier: GPL-2.0
/* Reading the journal: into the overlays at assembly, and to scrub it. */
#include <linux/vmalloc.h>

#include "table.h"

/* Two SSDs with a journal each, or one with two. */
#define COPIES	2

/* One half of the journal, as each copy has it. */
struct half {
	void *copy[COPIES];
	unsigned long *unread[COPIES];	/* blocks that could not be read */
	struct ripple_outcome outcome[COPIES];
	u32 blocks;
};

static void free_half(struct half *h)
{
	u32 n;

	for (n = 0; n < COPIES; n++) {
		vfree(h->copy[n]);
		bitmap_free(h->unread[n]);
	}
}

static int alloc_half(struct ripple *r, struct half *h)
{
	bool ok = true;
	u32 n;

	for (n = 0; n < COPIES; n++) {
		h->copy[n] = vmalloc(r->g.journal_half * RIPPLE_BLOCK);
		h->unread[n] = bitmap_alloc(r->g.journal_half, GFP_KERNEL);
		ok &= h->copy[n] && h->unread[n];
	}
	if (ok)
		return 0;
	free_half(h);
	return -ENOMEM;
}

/* Blocks that cannot be read become zeros. */
static void read_copy(struct ripple *r, struct half *h, u32 half, u32 n)
{
	u32 i, ssd = n % r->g.p.ssds;
	u64 at = ripple_journal_at(&r->g, n / r->g.p.ssds, half);

	bitmap_zero(h->unread[n], h->blocks);
	h->outcome[n] = ripple_read_now(r, NULL, ssd, at, h->copy[n], h->blocks);
	for (i = 0; h->outcome[n].error && i < h->blocks; i++) {
		void *block = h->copy[n] + i * RIPPLE_BLOCK;

		if (!ripple_read_now(r, NULL, ssd, at + i, block, 1).error)
			continue;
		memset(block, 0, RIPPLE_BLOCK);
		__set_bit(i, h->unread[n]);
	}
}

static void read_half(struct ripple *r, struct half *h, u32 half, u32 blocks)
{
	u32 n;

	h->blocks = blocks;
	for (n = 0; n < COPIES; n++)
		read_copy(r, h, half, n);
}

static struct ripple_disk_record *record_at(struct half *h, u32 n, u32 offset)
{
	return h->copy[n] + offset * RIPPLE_BLOCK;
}

/* Returns the blocks of the record at @offset in copy @n, if it is the one expected. */
static int follows(struct ripple *r, struct half *h, u32 n, u32 offset, u64 seq, u32 chain,
		   struct ripple_state *state)
{
	struct ripple_disk_record *d = record_at(h, n, offset);

	if (offset >= h->blocks || le64_to_cpu(d->seq) != seq || le32_to_cpu(d->chain) != chain)
		return -ENODATA;
	return ripple_record_decode(&r->g, d, h->blocks - offset, r->label.key, state);
}

/* The record that continues the chain, from any copy, or NULL at its end. */
static struct ripple_disk_record *next_record(struct ripple *r, struct half *h, u32 offset,
					      struct ripple_state *state)
{
	u32 n;

	for (n = 0; n < COPIES; n++) {
		int blocks = follows(r, h, n, offset, r->commit.seq, r->commit.chain, state);

		if (blocks == -EUCLEAN)
			return ERR_PTR(blocks);
		if (blocks > 0)
			return record_at(h, n, offset);
	}
	return NULL;
}

/* The chain ends at @offset.  Could read errors be hiding its next record? */
static bool end_is_in_doubt(struct ripple *r, struct half *h, u32 offset)
{
	u32 n;

	for (n = 0; offset < h->blocks && n < COPIES; n++) {
		struct ripple_disk_record *d = record_at(h, n, offset);
		u32 end = offset + 1;

		if (le64_to_cpu(d->seq) == r->commit.seq)
			end = offset + max(ripple_record_peek(&r->g, d, r->label.key), 1);
		end = min(end, h->blocks);
		if (find_next_bit(h->unread[n], end, offset) == end)
			return false;
	}
	return offset < h->blocks;
}

static int apply(struct ripple *r, const struct ripple_disk_record *d) __must_hold(&r->lock)
{
	struct ripple_overlay *o = &r->table.overlay[r->table.half];
	u32 i, count = le32_to_cpu(d->count);

	if (!ripple_table_has_room(r, count))
		return -EUCLEAN;
	for (i = 0; i < count; i++)
		ripple_table_set(r, le64_to_cpu(d->change[i].index),
				 ripple_entry_get(&d->change[i].entry));
	o->recorded = o->count;
	r->commit.seq++;
	r->commit.chain = le32_to_cpu(d->head.crc);
	r->commit.offset += ripple_record_blocks(count);
	return 0;
}

static int replay_half(struct ripple *r, struct half *h, u32 half, bool *doubt)
{
	struct ripple_disk_record *d;
	struct ripple_state state;
	u32 offset = 0;
	int err = 0;

	while (!err && (d = next_record(r, h, offset, &state))) {
		if (IS_ERR(d))
			return PTR_ERR(d);
		mutex_lock(&r->lock);
		if (half != r->table.half)
			ripple_commit_freeze(r);
		err = apply(r, d);
		r->state = state;
		offset = r->commit.offset;
		mutex_unlock(&r->lock);
	}
	/* A record in this half shows that the one before ended where it seemed to. */
	*doubt &= !offset;
	/* The checkpoint's half is never left without one. */
	if (half == r->checkpoint.last.half || r->commit.seq != r->checkpoint.last.seq)
		*doubt |= end_is_in_doubt(r, h, offset);
	return err;
}

/* Raises @highest to the number of any good record ahead of the chain. */
static void find_later(struct ripple *r, struct half *h, u64 *highest)
{
	struct ripple_state state;
	u32 n, offset;

	for (n = 0; n < COPIES; n++) {
		for (offset = 0; offset < h->blocks; offset++) {
			struct ripple_disk_record *d = record_at(h, n, offset);
			u64 seq = le64_to_cpu(d->seq);

			if (seq > max(*highest, r->commit.seq) &&
			    ripple_record_decode(&r->g, d, h->blocks - offset, r->label.key,
						 &state) > 0)
				*highest = seq;
		}
	}
}

int ripple_replay(struct ripple *r)
{
	const struct ripple_checkpoint *from = &r->checkpoint.last;
	bool doubt = false;
	u64 highest = 0;
	struct half h;
	int i, err;

	err = ripple_checkpoint_load(r) ?: alloc_half(r, &h);
	if (err)
		return err;
	r->state = from->state;
	mutex_lock(&r->lock);
	ripple_tree_set_root(r, from);
	mutex_unlock(&r->lock);
	r->table.half = from->half;
	r->commit.seq = from->seq;
	r->commit.chain = from->chain;
	for (i = 0; i < 2 && !err; i++) {
		read_half(r, &h, from->half ^ i, r->g.journal_half);
		err = replay_half(r, &h, from->half ^ i, &doubt);
		find_later(r, &h, &highest);
	}
	free_half(&h);

	r->accept_journal_end &= doubt;
	doubt &= !r->accept_journal_end;

	/* Only the last record can be torn.  To stop at a rotten one would revive old data. */
	if (err || highest > r->commit.seq) {
		ripple_msg(err, r, "journal record %llu is %s on every SSD; ripplectl salvage can rebuild the map from the disks",
			   r->commit.seq, doubt ? "unreadable" : "bad");
		return -EIO;
	}
	if (!doubt)
		return 0;
	ripple_msg(err, r, "the journal's end is unreadable on every SSD; to start without the writes that may lie there, run ripplectl accept-loss --journal=%pU",
		   r->label.uuid);
	return -EIO;
}

static bool copy_is_whole(struct ripple *r, struct half *h, u32 n)
{
	u32 offset = 0, chain = r->checkpoint.last.chain;
	u64 seq = r->checkpoint.last.seq;
	struct ripple_state state;

	while (offset < h->blocks) {
		int blocks = follows(r, h, n, offset, seq++, chain, &state);

		if (blocks < 0)
			return false;
		chain = le32_to_cpu(record_at(h, n, offset)->head.crc);
		offset += blocks;
	}
	return true;
}

/*
 * Rewrites from the other copy what cannot be read, in use or not: if the next
 * record's place were unreadable on the last SSD, the array would not start.
 */
static void rewrite_unread(struct ripple *r, struct half *h, u32 half)
	__must_hold(&r->commit.lock)
{
	u32 n, i, used = half == r->table.half ? r->commit.offset : 0;
	struct ripple_io io;

	read_half(r, h, half, r->g.journal_half);
	ripple_io_begin(&io, r, NULL, NULL);
	for (n = 0; n < COPIES && !ripple_failed(r); n++) {
		u64 at = ripple_journal_at(&r->g, n / r->g.p.ssds, half);

		for_each_set_bit(i, h->unread[n], h->blocks)
			if (h->outcome[n].from && (i >= used || !test_bit(i, h->unread[!n])))
				ripple_io_heal(&io, h->outcome[n].from, at + i, record_at(h, !n, i), 1);
	}
	ripple_io_wait(&io);
}

/* Returns -EAGAIN while the other half is waiting for its checkpoint. */
static int count_bad_copies(struct ripple *r, struct half *h)
{
	int n, bad = 0;

	mutex_lock(&r->checkpoint.lock);
	mutex_lock(&r->commit.lock);
	if (r->table.frozen) {
		bad = -EAGAIN;
	} else if (r->commit.offset) {
		read_half(r, h, r->table.half, r->commit.offset);
		for (n = 0; n < COPIES; n++) {
			if (h->outcome[n].from && !copy_is_whole(r, h, n)) {
				ripple_member_blame(&h->outcome[n]);
				bad++;
			}
		}
	}
	for (n = 0; bad >= 0 && n < 2; n++)
		rewrite_unread(r, h, n);
	mutex_unlock(&r->commit.lock);
	mutex_unlock(&r->checkpoint.lock);
	return bad;
}

/* Returns the number of bad copies.  A checkpoint repairs them, by ending their use. */
u32 ripple_journal_scrub(struct ripple *r, bool repair)
{
	struct half h;
	int bad;

	if (alloc_half(r, &h)) {
		ripple_msg(warn, r, "no memory to scrub the journal");
		return 0;
	}
	do {
		mutex_lock(&r->lock);
		ripple_wait(r, !r->table.frozen);
		mutex_unlock(&r->lock);
		bad = count_bad_copies(r, &h);
	} while (bad < 0 && !ripple_failed(r));
	free_half(&h);
	if (bad > 0 && repair) {
		mutex_lock(&r->lock);
		ripple_commit_checkpoint(r);
		mutex_unlock(&r->lock);
	}
	return max(bad, 0);
}
