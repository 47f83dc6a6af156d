// SPDX-License-Identifier: GPL-2.0
/* Stories of arrays that change their shape. */
#include "search.h"

#define GIB		(1024 * RIPPLE_MIB)
#define LATE_ROW	6

static u32 bank, next_chunk;
static bool reader_waits;

static void reopen_a_bank(void *unused)
{
	workload_fill(NULL);
	next_chunk = geometry.chunks;
	require(!admin_grow(1, &geometry.p.disk_blocks), "the array does not grow");
	while (!array_figure("shadow_reopened")) {
		write_chunks(next_chunk++, 1);
		admin_drain();
	}
	bank = array_figure("shadow_bank");
	require(array_figure("frontier_row") < LATE_ROW - 1, "the log is not where the story needs it");
	fault_spoil(&drives[2 * ripple_band_slot(&geometry, bank, 0)],
		    ripple_row_at(&geometry, bank, LATE_ROW), ROTTEN, 0);
}

static bool delay_parity(struct drive *d, struct bio *bio)
{
	if (!reader_waits && d->slot == ripple_band_slot(&geometry, bank, 0) &&
	    bio_block(bio) == ripple_row_at(&geometry, bank, LATE_ROW)) {
		drives[2 * ripple_parity_slot(&geometry, bank, 0)].read_hiccup = 20 * SECOND;
		reader_waits = true;
	}
	return false;
}

static void read_in_turn(void *unused)
{
	u32 block;

	for (block = 0; !reader_waits; block += RIPPLE_MIN_CHUNK) {
		require(block < model_blocks, "the rotten chunk is not in use");
		user_read(block, RIPPLE_MIN_CHUNK, 0);
	}
}

static void fill_the_group(void *unused)
{
	while (!reader_waits)
		task_sleep(10 * MS);
	task_sleep(SECOND);
	write_chunks(next_chunk, geometry.rows);
	admin_drain();
}

/* A reader that has found a row's parity on the band must get the parity that was there. */
void read_across_lift(void)
{
	begin_script(&(struct ripple_params){ .format = 2, .disks = 3, .ssds = 1, .parity = 1,
					      .width = 1, .k = 3 });
	reader_waits = false;
	perform("mdadm", array_assemble, NULL);
	perform("story", reopen_a_bank, NULL);
	request_hook = delay_parity;
	start_job("reader", read_in_turn, NULL);
	perform("writer", fill_the_group, NULL);
	request_hook = NULL;
}

static void grow_by_regions(void *unused)
{
	const u64 sizes[] = { 6 * GIB, 6 * GIB };
	u32 regions = geometry.regions;

	workload_fill(NULL);
	require(!admin_grow(2, sizes) && geometry.levels > geometry.first_levels &&
		geometry.regions > regions && geometry.banks > geometry.p.first.banks + 100,
		"the table does not grow as the story needs");
	user_verify_all(NULL);
	workload_fill(NULL);
	/* Each region gets a zero map. */
	for (regions = 0; regions < geometry.regions; regions++) {
		u64 block = ((u64)regions * RIPPLE_REGION_CHUNKS + 1000) * RIPPLE_MIN_CHUNK;

		user_unchecked(REQ_OP_WRITE, block, RIPPLE_MIN_CHUNK);
		admin_drain();
		user_unchecked(REQ_OP_DISCARD, block, RIPPLE_MIN_CHUNK);
	}
	admin_drain();
	array_add(&drives[1], true);
	array_await_sync();
	admin_scrub(false);
}

/* The table gains a level, regions and banks, and a new SSD gets all of it. */
void tree_is_raised(void)
{
	begin_script(&(struct ripple_params){ .format = 2, .disks = 3, .ssds = 1, .parity = 1,
					      .width = 2, .k = 40, .disk_blocks = 2 * GIB,
					      .ssd_blocks = 88 * RIPPLE_MIB });
	perform("mdadm", array_assemble, NULL);
	perform("story", grow_by_regions, NULL);
	power_off(CUT_DROP, NULL);
	if (ripplectl) {
		power_on();
		offline_check();
	}
	end_script(MAX_SLOTS);
}

static void write_spread(u32 count)
{
	while (count--)
		write_chunks(next_chunk++ * 7919, 1);
}

static void shrink_the_free_bank(void *unused)
{
	workload_fill(NULL);
	for (next_chunk = 0; array_figure("source_bank") != geometry.banks - 1 ||
	     array_figure("free_banks") != 1 || next_chunk < geometry.chunks ||
	     array_figure("frontier_row") < geometry.rows - 6;) {
		require(next_chunk < 20 * geometry.chunks, "the log is never where the story needs it");
		write_spread(2);
		admin_drain();
	}
	drive_init(&drives[3]);
	drive_resize(&drives[3], ripple_row_at(&geometry, geometry.banks - 1, 0));
	array_add(&drives[3], false);
	array_await_sync();
	require(drives[3].relied_on, "the smaller disk does not take over");
	write_spread(geometry.chunks / 4);
	admin_drain();
}

/* The one free bank is the one that becomes narrower, and no other would fit into that. */
void smaller_disk_when_full(void)
{
	begin_script(&(struct ripple_params){
		.format = 2, .disks = 3, .ssds = 1, .parity = 1, .width = 2, .k = 4, .reserve = 19,
		.disk_blocks = RIPPLE_HEAD_BLOCKS + 13 * 40 * RIPPLE_MIN_CHUNK,
		.ssd_blocks = 32 * RIPPLE_MIB,
	});
	perform("mdadm", array_assemble, NULL);
	perform("story", shrink_the_free_bank, NULL);
	power_off(CUT_DROP, NULL);
	end_script(2);
}
