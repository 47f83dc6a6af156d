// SPDX-License-Identifier: GPL-2.0
/* Bios and their lists. */
#include "kernel.h"

int bioset_init(struct bio_set *set, unsigned int size, unsigned int front_pad, int flags)
{
	set->front_pad = front_pad;
	set->reserve = kmalloc(size, GFP_KERNEL);
	return set->reserve ? 0 : -ENOMEM;
}

void bioset_exit(struct bio_set *set)
{
	kfree(set->reserve);
}

void bio_init(struct bio *bio, struct block_device *bdev, struct bio_vec *vecs, u32 max_vecs,
	      blk_opf_t opf)
{
	*bio = (struct bio){
		.bi_bdev = bdev, .bi_opf = opf, .bi_io_vec = vecs, .max_vecs = max_vecs,
		.remaining = 1,
	};
}

struct bio *bio_alloc_bioset(struct block_device *bdev, u32 vecs, blk_opf_t opf, unsigned int gfp,
			     struct bio_set *set)
{
	size_t size = set->front_pad + sizeof(struct bio) + vecs * sizeof(struct bio_vec);
	struct bio *bio = kmalloc(size, __GFP_NOFAIL) + set->front_pad;

	bio_init(bio, bdev, (void *)(bio + 1), vecs, opf);
	bio->pool = set;
	return bio;
}

void bio_put(struct bio *bio)
{
	kfree((void *)bio - bio->pool->front_pad);
}

void __bio_add_page(struct bio *bio, struct page *page, unsigned int bytes, unsigned int offset)
{
	require(bio->bi_vcnt < bio->max_vecs, "a bio has no room for a page");
	bio->bi_io_vec[bio->bi_vcnt++] = (struct bio_vec){ page, bytes, offset };
	bio->bi_iter.bi_size += bytes;
}

struct bio_vec bio_iter_iovec(const struct bio *bio, struct bvec_iter iter)
{
	struct bio_vec vec = bio->bi_io_vec[iter.bi_idx];

	vec.bv_offset += iter.bi_bvec_done;
	vec.bv_len = min(vec.bv_len - iter.bi_bvec_done, iter.bi_size);
	return vec;
}

void bio_advance_iter(const struct bio *bio, struct bvec_iter *iter, unsigned int bytes)
{
	require(bytes <= iter->bi_size, "a bio is advanced past its end");
	iter->bi_sector += bytes >> SECTOR_SHIFT;
	iter->bi_size -= bytes;
	iter->bi_bvec_done += bytes;
	while (iter->bi_idx < bio->bi_vcnt &&
	       iter->bi_bvec_done >= bio->bi_io_vec[iter->bi_idx].bv_len)
		iter->bi_bvec_done -= bio->bi_io_vec[iter->bi_idx++].bv_len;
}

void bio_endio(struct bio *bio)
{
	require(bio->remaining, "a bio is ended twice");
	if (!--bio->remaining)
		bio->bi_end_io(bio);
}

static void wake_submitter(struct bio *bio)
{
	complete(bio->bi_private);
}

int bio_submit_and_wait(struct bio *bio, void (*submit)(struct bio *bio))
{
	struct completion done;

	init_completion(&done);
	bio->bi_private = &done;
	bio->bi_end_io = wake_submitter;
	submit(bio);
	wait_event(done.wait, done.done);
	return bio->bi_status ? -EIO : 0;
}

void bio_list_merge(struct bio_list *list, struct bio_list *more)
{
	if (!more->head)
		return;
	if (list->head)
		list->tail->bi_next = more->head;
	else
		list->head = more->head;
	list->tail = more->tail;
}

void bio_list_add(struct bio_list *list, struct bio *bio)
{
	bio->bi_next = NULL;
	bio_list_merge(list, &(struct bio_list){ bio, bio });
}

struct bio *bio_list_pop(struct bio_list *list)
{
	struct bio *bio = list->head;

	if (bio)
		list->head = bio->bi_next;
	return bio;
}
