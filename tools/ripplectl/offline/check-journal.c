// SPDX-License-Identifier: GPL-2.0
/* The checkpoints, and every copy of the journal from the newest of them on. */
#include <stdlib.h>

#include "check.h"

/* Two SSDs have a copy each, and a lone one has two. */
#define COPIES	2

struct journal_copy {
	const struct member *ssd;
	u32 number;
	u8 *half;
	bool *unread;	/* for each block of the half */
	int error;	/* of the record under examination */
};

struct replay {
	struct check *c;
	struct journal_copy copy[COPIES];
	u32 copies;
	u32 half;
	u32 at;		/* block in the half */
	u64 seq;	/* expected next */
	u32 chain;

	/* A cut may leave the last record on one copy only, so blame waits for the next. */
	const struct member *lacking;
	u64 lacking_at;
	int lacking_error;
};

static int read_checkpoint(struct check *c, u32 n, struct ripple_checkpoint *out)
{
	u8 block[RIPPLE_BLOCK] __attribute((aligned(8)));

	if (!member_read(c->array.slot[n / 2], RIPPLE_CHECKPOINT_AT(n % 2), 1, block))
		return -EIO;
	return ripple_checkpoint_decode(&c->array.g, block, c->array.newest.key, out);
}

/* A cut may leave copies one checkpoint behind. */
bool check_checkpoints(struct check *c)
{
	struct ripple_checkpoint found[2 * RIPPLE_MAX_SSDS];
	int error[2 * RIPPLE_MAX_SSDS];
	u32 count = 2 * c->array.g.p.ssds, n;

	for (n = 0; n < count; n++) {
		error[n] = read_checkpoint(c, n, &found[n]);
		if (!error[n] && found[n].number > c->checkpoint.number)
			c->checkpoint = found[n];
	}
	for (n = 0; n < count; n++) {
		const struct member *ssd = c->array.slot[n / 2];

		if (ssd && error[n])
			fault(c, ssd, RIPPLE_CHECKPOINT_AT(n % 2), "checkpoint", "%s",
			      decode_error_text(error[n]));
		else if (ssd && found[n].number + 1 < c->checkpoint.number)
			fault(c, ssd, RIPPLE_CHECKPOINT_AT(n % 2), "checkpoint",
			      "number %llu, but the newest is %llu", found[n].number,
			      c->checkpoint.number);
	}
	c->state = c->checkpoint.state;
	return c->checkpoint.number;
}

static u64 block_of(const struct replay *r, const struct journal_copy *copy, u32 at)
{
	return ripple_journal_at(&r->c->array.g, copy->number, r->half) + at;
}

/* A block that cannot be read holds no record, and is a fault only if one is missed. */
static void load_half(struct replay *r, u32 half)
{
	u32 blocks = r->c->array.g.journal_half, at;
	struct journal_copy *copy;

	r->half = half;
	r->at = 0;
	for (copy = r->copy; copy < r->copy + r->copies; copy++)
		member_read_ahead(copy->ssd, block_of(r, copy, 0), blocks);
	for (copy = r->copy; copy < r->copy + r->copies; copy++) {
		bool whole = member_read(copy->ssd, block_of(r, copy, 0), blocks, copy->half);

		for (at = 0; at < blocks; at++) {
			u8 *block = copy->half + at * RIPPLE_BLOCK;

			copy->unread[at] = !whole &&
					   !member_read(copy->ssd, block_of(r, copy, at), 1, block);
			if (copy->unread[at])
				memset(block, 0, RIPPLE_BLOCK);
		}
	}
}

static const struct ripple_disk_record *record_at(const struct journal_copy *copy, u32 at)
{
	return (const void *)(copy->half + at * RIPPLE_BLOCK);
}

static int decode_at(const struct replay *r, const struct journal_copy *copy, u32 at,
		     struct ripple_state *state)
{
	const struct stopped *a = &r->c->array;

	return ripple_record_decode(&a->g, record_at(copy, at), a->g.journal_half - at,
				    a->newest.key, state);
}

static void take_changes(struct check *c, const struct ripple_disk_record *d)
{
	u32 count = le32_to_cpu(d->count), i;

	c->change = must(reallocarray(c->change, c->nr_changes + count + 1, sizeof(*c->change)));
	for (i = 0; i < count; i++, c->nr_changes++)
		c->change[c->nr_changes] = (struct change){
			.index = le64_to_cpu(d->change[i].index),
			.order = c->nr_changes,
			.entry = ripple_entry_get(&d->change[i].entry),
		};
}

static const struct ripple_disk_record *find_next(struct replay *r)
{
	const struct ripple_disk_record *next = NULL;
	struct journal_copy *copy;
	struct ripple_state state;

	for (copy = r->copy; copy < r->copy + r->copies; copy++) {
		const struct ripple_disk_record *d = record_at(copy, r->at);

		copy->error = min_t(int, decode_at(r, copy, r->at, &state), 0);
		if (!copy->error &&
		    (le64_to_cpu(d->seq) != r->seq || le32_to_cpu(d->chain) != r->chain ||
		     (next && next->head.crc != d->head.crc)))
			copy->error = -ENODATA;
		if (copy->error == -EUCLEAN)
			fault(r->c, copy->ssd, block_of(r, copy, r->at), "journal",
			      "record %llu: impossible contents", r->seq);
		if (copy->error)
			continue;
		next = d;
		r->c->state = state;
	}
	return next;
}

static bool replay_record(struct replay *r)
{
	const struct ripple_disk_record *d = find_next(r);
	struct journal_copy *copy;

	if (!d)
		return false;
	if (r->lacking)
		fault(r->c, r->lacking, r->lacking_at, "journal", "record %llu: %s", r->seq - 1,
		      decode_error_text(r->lacking_error));
	r->lacking = NULL;
	for (copy = r->copy; copy < r->copy + r->copies; copy++) {
		if (!copy->error || copy->error == -EUCLEAN)
			continue;
		r->lacking = copy->ssd;
		r->lacking_at = block_of(r, copy, r->at);
		r->lacking_error = copy->error;
	}
	take_changes(r->c, d);
	r->c->nr_records++;
	r->seq++;
	r->chain = le32_to_cpu(d->head.crc);
	r->at += ripple_record_blocks(le32_to_cpu(d->count));
	return true;
}

/* A record is written only once the one before it is durable. */
static bool has_later_record(struct replay *r)
{
	const struct journal_copy *copy;
	struct ripple_state state;
	u32 at;

	for (copy = r->copy; copy < r->copy + r->copies; copy++)
		for (at = 0; at < r->c->array.g.journal_half; at++)
			if (decode_at(r, copy, at, &state) > 0 &&
			    le64_to_cpu(record_at(copy, at)->seq) > r->seq)
				return true;
	return false;
}

/* Where the chain ends, could read errors be hiding its next record in every copy? */
static bool end_is_hidden(const struct replay *r)
{
	const struct stopped *a = &r->c->array;
	const struct journal_copy *copy;

	if (r->at >= a->g.journal_half)
		return false;
	for (copy = r->copy; copy < r->copy + r->copies; copy++) {
		const struct ripple_disk_record *d = record_at(copy, r->at);
		int blocks = le64_to_cpu(d->seq) == r->seq ?
			     ripple_record_peek(&a->g, d, a->newest.key) : 1;

		if (!memchr(copy->unread + r->at, true,
			    clamp_t(int, blocks, 1, a->g.journal_half - r->at)))
			return false;
	}
	return true;
}

static void follow_chain(struct replay *r)
{
	u32 first = r->c->checkpoint.half, i;
	u64 end = 0, hidden_at = 0;

	for (i = 0; i < 2; i++) {
		load_half(r, first ^ i);
		while (replay_record(r))
			;
		if (!i || r->at) {
			end = block_of(r, r->copy, r->at);
			hidden_at = 0;
		}
		/* The other half is begun only after a record in the checkpoint's. */
		if (!hidden_at && (!i || r->c->nr_records) && end_is_hidden(r))
			hidden_at = block_of(r, r->copy, r->at);
	}
	for (i = 0; i < 2; i++) {
		load_half(r, i);
		if (has_later_record(r)) {
			fault(r->c, r->copy->ssd, end, "journal",
			      "record %llu has no good copy, but later ones exist", r->seq);
			return;
		}
	}
	if (hidden_at)
		fault(r->c, r->copy->ssd, hidden_at, "journal",
		      "the place of record %llu cannot be read in any copy", r->seq);
}

static int by_index(const void *left, const void *right)
{
	const struct change *a = left, *b = right;

	if (a->index != b->index)
		return a->index < b->index ? -1 : 1;
	return (a->order > b->order) - (a->order < b->order);
}

void check_journal(struct check *c)
{
	struct replay r = { .c = c, .seq = c->checkpoint.seq, .chain = c->checkpoint.chain };
	const struct ripple_geometry *g = &c->array.g;
	u32 slot, number;

	for (slot = 0; slot < g->p.ssds; slot++)
		for (number = 0; c->array.slot[slot] && number < g->journal_copies; number++)
			r.copy[r.copies++] = (struct journal_copy){
				.ssd = c->array.slot[slot],
				.number = number,
				.half = must(calloc(g->journal_half, RIPPLE_BLOCK)),
				.unread = must(calloc(g->journal_half, sizeof(bool))),
			};
	follow_chain(&r);
	while (r.copies--) {
		free(r.copy[r.copies].half);
		free(r.copy[r.copies].unread);
	}
	if (c->nr_changes)
		qsort(c->change, c->nr_changes, sizeof(*c->change), by_index);
}
