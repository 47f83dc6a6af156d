// SPDX-License-Identifier: GPL-2.0
/* Short lives on a tiny array, for the search of every pair of fault points. */
#include "search.h"

#define CHUNK		RIPPLE_MIN_CHUNK
/* The first chunks of an array stay in the stage as cache, which would hide the log. */
#define PLAIN		9
/* The records after which the driver leaves a half of the least journal. */
#define HALF_RECORDS	96

static void open_array(void *unused)
{
	user_write(0, 1, REQ_OP_WRITE | REQ_FUA);
}

/* Something in the log, in the stage, on the shelf, and zeroed. */
static void put_some_data(void *unused)
{
	write_chunks(PLAIN, 3);
	admin_drain();
	admin_write("pin", "1 16 wake 144+16");
	user_write((PLAIN + 1) * CHUNK, CHUNK, REQ_OP_DISCARD);
	user_write((PLAIN + 2) * CHUNK + 3, 2, REQ_OP_WRITE | REQ_FUA);
	task_sleep(SECOND);
	user_flush();
}

static bool nears_end_of_group(void)
{
	u32 row = array_figure("frontier_row");

	return array_figure("group_first") == 1 && row >= 5 && row <= 6;
}

static void near_group_end(void *unused)
{
	while (!nears_end_of_group()) {
		write_chunks(PLAIN + below(8), between(1, 2));
		admin_drain();
	}
}

static bool cut_in_last_group(struct drive *d, struct bio *bio)
{
	struct place p = place_of(d, bio_block(bio));

	if (bio_op(bio) == REQ_OP_WRITE && bio_blocks(bio) && p.area == LOG &&
	    d->slot == ripple_band_slot(&geometry, p.bank, ripple_bank_bands(&geometry, p.bank) - 1))
		power_off(CUT_DROP, NULL);
	return false;
}

/* No bank is free.  A drain would go on into the next bank, so a cut ends it. */
static void near_bank_end(void *unused)
{
	u32 n;

	workload_fill(NULL);
	for (n = 0;; n++) {
		request_hook = n < 20 ? NULL : cut_in_last_group;
		write_chunks(below(geometry.chunks), 2);
		admin_drain();
	}
}

static void log_on(void *unused)
{
	write_chunks(PLAIN + 1, 2);
	user_write(PLAIN * CHUNK, CHUNK, REQ_OP_DISCARD);
	admin_drain();
}

static void zero_and_log_on(void *unused)
{
	user_write(0, model_blocks, REQ_OP_DISCARD);
	write_chunks(PLAIN, 14);
	admin_drain();
}

static void near_half_end(void *unused)
{
	open_array(NULL);
	while (array_figure("commits") < HALF_RECORDS)
		admin_set("heat_half_life", 1000 + below(1000));
}

static void write_twice(void *unused)
{
	user_write(PLAIN * CHUNK + 1, 1, REQ_OP_WRITE | REQ_FUA);
	user_write((PLAIN + 3) * CHUNK, 1, REQ_OP_WRITE | REQ_FUA);
	user_write(PLAIN * CHUNK + 1, 1, REQ_OP_WRITE | REQ_FUA);
	task_sleep(SECOND / 2);
}

static void lose_disk(void *unused)
{
	put_some_data(NULL);
	fail_slot(geometry.p.ssds);
}

static void lose_ssd(void *unused)
{
	put_some_data(NULL);
	fail_slot(0);
}

static void write_during_sync(void)
{
	task_sleep(20 * MS);
	user_write(PLAIN * CHUNK + 1, 1, REQ_OP_WRITE | REQ_FUA);
	array_await_sync();
}

static void rebuild(void *unused)
{
	admin_mend();
	write_during_sync();
}

static void replace(u32 slot)
{
	struct drive *new = &drives[2 * slot + 1];

	if (!md_rdev_of(new))
		array_add(new, true);
	write_during_sync();
}

static void replace_ssd(void *unused)
{
	replace(0);
}

static void replace_disk(void *unused)
{
	replace(geometry.p.ssds);
}

static void put_rotten_data(void *unused)
{
	put_some_data(NULL);
	fault_spoil(&drives[2 * ripple_band_slot(&geometry, 0, 0)], ripple_row_at(&geometry, 0, 2),
		    ROTTEN, 0);
}

static void scrub(void *unused)
{
	admin_scrub(true);
}

static void write_sectors(u32 chunk, u32 first, u32 count, blk_opf_t opf)
{
	user_write_sectors((PLAIN + chunk) * CHUNK * PAGE_SECTORS + first, count, opf);
}

static void put_some_parts(void *unused)
{
	put_some_data(NULL);
	write_sectors(0, 2, 1, REQ_OP_WRITE | REQ_FUA);
}

/* Over a part, the log, a whole staged block and nothing; and then over the cache. */
static void write_parts(void *unused)
{
	write_sectors(0, 5, 4, REQ_OP_WRITE);
	write_sectors(2, 3 * PAGE_SECTORS + 1, 2, REQ_OP_WRITE_ZEROES);
	write_sectors(1, 7, 1, REQ_OP_WRITE | REQ_FUA);
	admin_drain();
	write_sectors(0, 3, 1, REQ_OP_WRITE | REQ_FUA);
}

static void upgrade(void *unused)
{
	admin_upgrade();
	write_chunks(PLAIN + 1, 1);
	admin_drain();
}

/* After a cut it is asked for again only if it has not happened. */
static void add_disks(u32 count)
{
	const u64 size = geometry.p.disk_blocks, sizes[MAX_ADDED] = { size, size, size };

	if (geometry.p.disks == geometry.p.first.disks && !md.degraded)
		admin_grow(count, sizes);
}

static void grow_and_write(void *unused)
{
	add_disks(1);
	user_write(model_blocks - 1, 1, REQ_OP_WRITE | REQ_FUA);
}

static void grow_by_several(void *unused)
{
	add_disks(MAX_ADDED);
}

static bool cut_near_end(struct drive *d, struct bio *bio)
{
	return place_of(d, bio_block(bio)).row >= RIPPLE_MIN_ROWS - 3 && cut_in_last_group(d, bio);
}

/* The array is full but for its new disk, so the next shadow is a reopened bank. */
static void near_reopening(void *unused)
{
	u32 first = geometry.chunks;

	workload_fill(NULL);
	add_disks(1);
	for (;; first++) {
		request_hook = array_figure("free_banks") == 1 ? cut_near_end : NULL;
		write_chunks(first, 1);
		admin_drain();
	}
}

static void write_new_room(void *unused)
{
	write_chunks(geometry.p.first.chunks + 1, 3);
	admin_drain();
}

static void make_smallest(struct drive *d)
{
	struct ripple_geometry scratch;

	drive_resize(d, ripple_least_blocks(&scratch, &geometry, d->slot));
}

static void prepare_smaller_ssd(void *unused)
{
	fresh_drive_hook = make_smallest;
	put_some_data(NULL);
}

static void prepare_smaller_disk(void *unused)
{
	fresh_drive_hook = make_smallest;
	while (array_figure("shadow_bank") != geometry.banks - 1) {
		write_chunks(PLAIN, 4);
		admin_drain();
	}
	put_some_data(NULL);
}

#define PAIR(...)	{ .format = 2, .disks = 2, .ssds = 1, .parity = 1, .width = 1, __VA_ARGS__ }
#define GROWING(n)	{ .format = 2, .disks = n, .ssds = 1, .parity = 1, .width = 1 }
#define LONE(n)		{ .disks = n, .ssds = 1, .parity = 1, .width = 1, .pipeline = 1 }
#define WIDE(n)		{ .disks = n, .ssds = 1, .parity = 1, .width = (n) - 1 }
#define MIRRORED(n)	{ .disks = n, .ssds = 2, .parity = 1, .width = 1, .pipeline = 2 }
#define DOUBLE(n)	{ .disks = n, .ssds = 2, .parity = 2, .width = 1, .pipeline = 0 }
#define SMALL(n)	{ .disks = n, .ssds = 2, .parity = 1, .width = 2, .format = 2, .small_sectors = 1 }

const struct life lives[] = {
	{ "opening", LONE(3), put_some_data, NULL, open_array },
	{ "opening-mirrored", MIRRORED(3), put_some_data, NULL, open_array },
	{ "checkpoint", MIRRORED(3), put_some_data, near_half_end, write_twice, "checkpoints" },
	{ "group", MIRRORED(4), near_group_end, open_array, log_on, "group_first" },
	{ "bank", LONE(3), near_bank_end, open_array, log_on, "shadow_bank" },
	{ "bank-zeroed", WIDE(3), near_bank_end, open_array, zero_and_log_on, "shadow_bank" },
	{ "rebuild", DOUBLE(4), lose_disk, open_array, rebuild },
	{ "rebuild-ssd", MIRRORED(3), lose_ssd, open_array, rebuild },
	{ "replacement", LONE(3), put_some_data, open_array, replace_disk },
	{ "replacement-ssd", LONE(3), put_some_data, open_array, replace_ssd },
	{ "sectors", SMALL(3), put_some_parts, open_array, write_parts, "log_new_bytes" },
	{ "scrub", MIRRORED(3), put_rotten_data, open_array, scrub },
	{ "upgrade", MIRRORED(3), put_some_data, open_array, upgrade, "format_version" },
	{ "added-disk", PAIR(.k = 3), put_some_data, open_array, grow_and_write, "shelf_bytes" },
	{ "added-disks", PAIR(.k = 3), put_some_data, open_array, grow_by_several, "shelf_bytes" },
	{ "reopening", GROWING(3), near_reopening, open_array, write_new_room, "shadow_reopened" },
	{ "smaller-ssd", PAIR(.k = 3), prepare_smaller_ssd, open_array, replace_ssd, "stage_bytes" },
	{ "smaller-disk", PAIR(.k = 4, .reserve = 20), prepare_smaller_disk, open_array, replace_disk,
	  "shadow_bank" },
	{}
};
