// SPDX-License-Identifier: GPL-2.0
/*
 * Stories of long work on large arrays, which must hold up no user.  Their data
 * lies outside the model.  To fill such an array would take too long, so its
 * frontier is moved on instead, and leaves segments without summaries.
 */
#include "search.h"

#define CHUNK		RIPPLE_MIN_CHUNK
#define SEGMENTS	8
#define SEGMENT(n)	((n) * RIPPLE_SEGMENT_ROWS)

static u64 next_chunk, stride, table_reads, log_writes;
static u32 how_many;

static bool count_request(struct drive *d, struct bio *bio)
{
	enum area area = bio_blocks(bio) ? place_of(d, bio_block(bio)).area : LABEL;

	table_reads += area == TABLE && bio_op(bio) == REQ_OP_READ;
	log_writes += area == LOG && bio_op(bio) == REQ_OP_WRITE;
	return false;
}

static void write_strided(void *unused)
{
	u32 n;

	for (n = 0; n < how_many; n++, next_chunk += stride)
		user_unchecked(REQ_OP_WRITE, next_chunk * CHUNK, CHUNK);
}

static void log_and_stop(void *unused)
{
	write_strided(NULL);
	admin_drain();
	array_stop(NULL);
}

/* The array is stopped, so all is in its checkpoint. */
static void move_frontier(u32 bank, u32 row)
{
	struct block *b = medium_get(&drives[0].medium, RIPPLE_CHECKPOINT_AT(0));
	u8 page[RIPPLE_BLOCK] __aligned(8);
	struct ripple_disk_head *head = (void *)page;
	u8 key[RIPPLE_KEY_BYTES];
	struct ripple_checkpoint c;

	block_load(b, page);
	memcpy(key, head->key, sizeof(key));
	require(!ripple_checkpoint_decode(&geometry, page, key, &c), "no checkpoint");
	c.state.at = (struct ripple_frontier){ bank + 1, bank, .width = geometry.bands, .row = row };
	c.state.summarized = ripple_position(&geometry, &c.state.at);
	c.state.source = RIPPLE_NO_BANK;
	c.state.source_empty = false;
	ripple_checkpoint_encode(page, key, &c);
	block_store(b, page);
	*medium_get(&drives[0].medium, RIPPLE_CHECKPOINT_AT(1)) = *b;
}

static void log_at(u32 bank, u32 row, u32 chunks)
{
	move_frontier(bank, row);
	how_many = chunks;
	perform("mdadm", array_assemble, NULL);
	perform("story", log_and_stop, NULL);
}

/*
 * No bank is free, the map is larger than its cache, and the source has a few
 * chunks in each segment from @first on.  The shadow has @rows left.
 */
static void need_cleaning(u32 first, u32 rows)
{
	begin_script(&(struct ripple_params){
		.disks = 3, .ssds = 1, .parity = 1, .width = 2, .ssd_blocks = 16384 * RIPPLE_MIB,
		.disk_blocks = RIPPLE_HEAD_BLOCKS + 4 * (SEGMENT(SEGMENTS) + rows) * CHUNK,
	});
	next_chunk = 100;
	stride = RIPPLE_PAGE_ENTRIES;
	for (; first < SEGMENTS; first++)
		log_at(0, SEGMENT(first), 4);
	log_at(1, 0, 260);
	log_at(2, 0, 260);
	move_frontier(3, SEGMENT(SEGMENTS));
	perform("mdadm", array_assemble, NULL);
	request_hook = count_request;
	table_reads = 0;
	stride = 1;
}

static void write_and_sync(void *unused)
{
	u64 began = now;

	how_many = 100;
	write_strided(NULL);
	user_flush();
	require(now - began < 4 * SECOND, "stall: fsync waits %llu s for the cleaner's search",
		(now - began) / SECOND);
}

void fsync_during_search(void)
{
	struct drive *d;

	need_cleaning(SEGMENTS - 1, 1600);
	for_each_drive(d)
		d->latency = d->bdev.ssd ? 100 : 500 * MS;
	perform("story", write_and_sync, NULL);
}

static void empty_the_source(void *unused)
{
	how_many = 50;
	write_strided(NULL);
	admin_drain();
	require(array_figure("log_copy_bytes"), "nothing was cleaned");
}

void cleaning_without_summaries(void)
{
	u64 leaves;

	need_cleaning(0, 36);
	leaves = geometry.chunks / RIPPLE_PAGE_ENTRIES;
	perform("story", empty_the_source, NULL);
	require(table_reads < 2 * leaves, "stall: cleaning reads %llu pages of a map of %llu",
		table_reads, leaves);
}

static void trim_and_stop(void *unused)
{
	u32 region;

	write_strided(NULL);
	admin_drain();
	for (region = 0; region < how_many; region++)
		user_unchecked(REQ_OP_DISCARD, (100 + region * stride) * CHUNK, CHUNK);
	/* A stop settles only a log that has something to summarize. */
	how_many = 80;
	next_chunk = 200;
	stride = 1;
	write_strided(NULL);
	task_sleep(SECOND / 2);
	request_hook = count_request;
	log_writes = 0;
	array_stop(NULL);
}

void stop_after_wide_trim(void)
{
	begin_script(&(struct ripple_params){
		.disks = 5, .ssds = 1, .parity = 1, .width = 1, .k = 100,
		.disk_blocks = 1ULL << 29, .ssd_blocks = 65536 * RIPPLE_MIB,
	});
	how_many = 600;
	next_chunk = 100;
	stride = RIPPLE_REGION_CHUNKS;
	perform("mdadm", array_assemble, NULL);
	perform("story", trim_and_stop, NULL);
	require(log_writes < 100, "stall: a stop waits for %llu zero maps", log_writes);
}
