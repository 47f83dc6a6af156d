// SPDX-License-Identifier: GPL-2.0
/* A summary that decodes lies in the log, and names only chunks that exist. */
#include "fuzz.h"

static void check_summary(const struct ripple_geometry *g, const struct ripple_disk_summary *d,
			  const struct ripple_summary *s)
{
	u64 value;
	u32 i;

	check_frontier(g, &s->at);
	CHECK(s->band < g->bands && s->at.row < g->rows);
	CHECK(s->band < s->lineup.bands && s->born && s->born <= s->at.seq);
	CHECK((u32)__builtin_popcountll(ripple_lineup_disks(g, &s->lineup)) == s->lineup.bands + g->p.parity);
	CHECK(!(ripple_lineup_disks(g, &s->lineup) >> 1 >> (g->p.disks - 1)));
	for (i = 0; i < s->at.row - ripple_segment_start(s->at.row); i++) {
		value = le64_to_cpu(d->entry[i].value);
		CHECK(value == RIPPLE_NO_CHUNK || ripple_named_chunk(g, value) < g->chunks + g->regions);
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const struct ripple_geometry *g = pick(data, size);
	struct ripple_summary s, back;
	struct ripple_disk_summary *d = any_summary(g, &s);

	/* The encoder checks nothing, so it seals any header and entries. */
	mutate(&s, sizeof(s), data, size);
	memset(&s.at.reopened, *(u8 *)&s.at.reopened & 1, 1);
	if (size > sizeof(s))
		mutate(d->entry, ripple_chunk_bytes(g) - sizeof(*d), data + sizeof(s),
		       size - sizeof(s));
	ripple_summary_encode(g, d, key, &s);
	if (!ripple_summary_decode(g, d, key, place_of(&s), &back))
		check_summary(g, d, &back);
	free(d);
	return 0;
}
