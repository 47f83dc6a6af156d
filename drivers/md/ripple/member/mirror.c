// SPDX-License-Identifier: GPL-2.0
/* Blocks that lie at the same place on every SSD. */
#include "member.h"

void ripple_mirror_write(struct ripple_io *io, u64 block, void *data, u32 blocks,
			 blk_opf_t flags)
{
	u32 ssd;

	for (ssd = 0; ssd < io->r->g.p.ssds; ssd++)
		ripple_io_write(io, ssd, block, data, blocks, flags);
}

/*
 * Before a block is given up: an SSD that is only read would never fail, and a
 * rebuild from it would copy nothing.  @block is scratch.
 */
void ripple_mirror_probe(struct ripple *r, void *block)
{
	struct ripple_member *m;

	ripple_for_each_member(m, r)
		if (m->slot < r->g.p.ssds)
			ripple_member_probe(m, block);
}

/* Reads from SSD @first, or from the other and then heals @first. */
int ripple_mirror_read(struct ripple *r, u32 first, u64 block, void *data, u32 blocks, u32 crc)
{
	struct ripple_member *bad = NULL;
	struct ripple_outcome outcome;
	struct ripple_io io;
	u32 n;

	for (n = 0; n < r->g.p.ssds; n++) {
		u32 ssd = (first + n) % r->g.p.ssds;

		outcome = ripple_read_now(r, NULL, ssd, block, data, blocks);
		if (outcome.error)
			outcome = ripple_read_now(r, NULL, ssd, block, data, blocks);
		if (!outcome.error && ripple_crc(data, blocks * RIPPLE_BLOCK) == crc)
			break;
		ripple_member_blame(&outcome);
		bad = outcome.from;
	}
	if (n == r->g.p.ssds) {
		ripple_mirror_probe(r, data);
		return -EIO;
	}
	ripple_io_begin(&io, r, NULL, NULL);
	ripple_io_heal(&io, bad, block, data, blocks);
	ripple_io_wait(&io);
	return 0;
}
