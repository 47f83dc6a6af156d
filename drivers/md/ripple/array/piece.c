// SPDX-License-Identifier: GPL-2.0
/* Cutting a bio at chunks, and copying its data. */
#include <linux/bio.h>

#include "array.h"

/* The sectors of @iter that lie in its first chunk. */
u32 ripple_next_sectors(struct ripple *r, const struct bvec_iter *iter, u64 *nr, u32 *first)
{
	u32 sectors = r->g.p.chunk_blocks * PAGE_SECTORS;

	*nr = div_u64_rem(iter->bi_sector, sectors, first);
	return min(sectors - *first, iter->bi_size >> SECTOR_SHIFT);
}

/* Likewise the whole blocks, or 0 if @iter begins with a part of one. */
u32 ripple_next_piece(struct ripple *r, const struct bvec_iter *iter, u64 *nr, u32 *first)
{
	u32 sector, count = ripple_next_sectors(r, iter, nr, &sector);

	*first = sector / PAGE_SECTORS;
	return sector % PAGE_SECTORS ? 0 : count / PAGE_SECTORS;
}

/* Copies into @bio if it is a read, or else out of it, and advances @iter. */
void ripple_copy_bio(struct bio *bio, struct bvec_iter *iter, void *data, u32 bytes)
{
	while (bytes) {
		struct bio_vec vec = bio_iter_iovec(bio, *iter);

		vec.bv_len = min(vec.bv_len, bytes);
		if (bio_data_dir(bio) == READ)
			memcpy_to_bvec(&vec, data);
		else
			memcpy_from_bvec(data, &vec);
		bio_advance_iter_single(bio, iter, vec.bv_len);
		data += vec.bv_len;
		bytes -= vec.bv_len;
	}
}
