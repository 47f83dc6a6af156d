/* SPDX-License-Identifier: GPL-2.0 */
/* Bios and block devices. */
#ifndef _SIM_BLOCK_H
#define _SIM_BLOCK_H

#define SECTOR_SHIFT	9
#define SECTOR_SIZE	512
#define PAGE_SECTORS	8
#define BIO_MAX_VECS	256U

typedef u32 blk_opf_t;

enum { READ, WRITE };
enum { BLK_STS_OK, BLK_STS_IOERR, BLK_STS_AGAIN };
enum { BIOSET_NEED_BVECS = 1 };
enum { BLK_FEAT_NOWAIT = 1, BLK_FEAT_ROTATIONAL = 2 };
enum {
	REQ_OP_READ = 0,
	REQ_OP_WRITE = 1,
	REQ_OP_DISCARD = 3,
	REQ_OP_WRITE_ZEROES = 9,
	REQ_OP_MASK = 0xff,
	REQ_SYNC = BIT(8),
	REQ_META = BIT(9),
	REQ_IDLE = BIT(10),
	REQ_FUA = BIT(11),
	REQ_PREFLUSH = BIT(12),
	REQ_NOWAIT = BIT(13),
};

struct queue_limits {
	u32 features, logical_block_size, physical_block_size, io_min, io_opt;
	u32 discard_granularity, max_hw_discard_sectors, max_write_zeroes_sectors;
	u32 max_zone_append_sectors;
};

struct gendisk {
	char disk_name[16];
	struct queue_limits *queue;
	bool dead;
	sector_t capacity;
};

struct block_device {
	char name[16];
	sector_t sectors;
	bool ssd;
	dev_t bd_dev;
	struct gendisk *bd_disk;
};

struct bio_vec {
	struct page *bv_page;
	unsigned int bv_len, bv_offset;
};

struct bvec_iter {
	sector_t bi_sector;
	unsigned int bi_size, bi_idx, bi_bvec_done;
};

struct bio {
	struct bio *bi_next;
	struct block_device *bi_bdev;
	blk_opf_t bi_opf;
	u8 bi_status;
	struct bvec_iter bi_iter;
	void (*bi_end_io)(struct bio *bio);
	void *bi_private;
	struct bio_vec *bi_io_vec;
	u32 bi_vcnt, max_vecs, remaining;
	struct bio_set *pool;
	/* The drive's. */
	struct list_head in_flight;
	struct event done;
	u32 flushes;
};

struct bio_list {
	struct bio *head, *tail;
};

struct bio_set {
	unsigned int front_pad;
	void *reserve;
};

struct blk_plug {
};

#define blk_start_plug(plug)		((void)(plug))
#define blk_finish_plug(plug)		((void)(plug))
#define bdev_nr_sectors(bdev)		((bdev)->sectors)
#define bdev_nonrot(bdev)		((bdev)->ssd)
#define set_capacity_and_notify(disk, n) ((disk)->capacity = (n))
#define MKDEV(major, minor)		((major) << 20 | (minor))
#define disk_live(disk)			(!(disk)->dead)
#define bdev_is_zoned(...)		false
#define bdev_logical_block_size(...)	512
#define queue_limits_set(queue, limits)	(*(queue) = *(limits), 0)

#define bio_op(bio)		((bio)->bi_opf & REQ_OP_MASK)
#define bio_data_dir(bio)	((bio)->bi_opf & 1)
#define bio_sectors(bio)	((bio)->bi_iter.bi_size >> SECTOR_SHIFT)
#define bio_end_sector(bio)	((bio)->bi_iter.bi_sector + bio_sectors(bio))
#define bio_inc_remaining(bio)	((bio)->remaining++)
#define bio_uninit(bio)		((void)(bio))
#define bio_io_error(bio)	((bio)->bi_status = BLK_STS_IOERR, bio_endio(bio))
#define bio_wouldblock_error(bio) ((bio)->bi_status = BLK_STS_AGAIN, bio_endio(bio))
#define bvec_virt(vec)		(page_address((vec)->bv_page) + (vec)->bv_offset)
#define memcpy_to_bvec(vec, from)	memcpy(bvec_virt(vec), from, (vec)->bv_len)
#define memcpy_from_bvec(to, vec)	memcpy(to, bvec_virt(vec), (vec)->bv_len)
#define bio_advance_iter_single	bio_advance_iter
#define bio_list_init(list)	(*(list) = (struct bio_list){})
#define bio_list_empty(list)	(!(list)->head)

/* bio.c */
int bioset_init(struct bio_set *set, unsigned int size, unsigned int front_pad, int flags);
void bioset_exit(struct bio_set *set);
void bio_init(struct bio *bio, struct block_device *bdev, struct bio_vec *vecs, u32 max_vecs,
	      blk_opf_t opf);
struct bio *bio_alloc_bioset(struct block_device *bdev, u32 vecs, blk_opf_t opf, unsigned int gfp,
			     struct bio_set *set);
void bio_put(struct bio *bio);
void __bio_add_page(struct bio *bio, struct page *page, unsigned int bytes, unsigned int offset);
struct bio_vec bio_iter_iovec(const struct bio *bio, struct bvec_iter iter);
void bio_advance_iter(const struct bio *bio, struct bvec_iter *iter, unsigned int bytes);
void bio_endio(struct bio *bio);
int bio_submit_and_wait(struct bio *bio, void (*submit)(struct bio *bio));
void bio_list_add(struct bio_list *list, struct bio *bio);
void bio_list_merge(struct bio_list *list, struct bio_list *more);
struct bio *bio_list_pop(struct bio_list *list);

/* world/drive.c */
void submit_bio(struct bio *bio);
#define submit_bio_wait(bio)	bio_submit_and_wait(bio, submit_bio)

#endif
