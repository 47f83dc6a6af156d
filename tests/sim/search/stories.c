// SPDX-License-Identifier: GPL-2.0
/* Set sequences that the searches would meet too seldom, or cannot judge. */
#include "search.h"

#define TIB	(1ULL << 28)
#define PLAIN	9

static void tell(const struct ripple_params *p, void (*fn)(void *unused))
{
	begin_script(p);
	perform("mdadm", array_assemble, NULL);
	perform("story", fn, NULL);
	power_off(CUT_DROP, NULL);
}

static void replace_around_flaky_block(void *unused)
{
	user_write(PLAIN * RIPPLE_MIN_CHUNK, 1, REQ_OP_WRITE | REQ_FUA);
	fault_spoil(&drives[0], geometry.stage_at, FLAKY, 0);
	array_add(&drives[1], true);
	array_await_sync();
}

/* The lone SSD must not be let go while it has the only copy of a block. */
static void flaky_stage_in_replacement(void)
{
	tell(&(struct ripple_params){ .disks = 3, .ssds = 1, .parity = 1, .width = 1 },
	     replace_around_flaky_block);
	end_script(MAX_SLOTS);
}

static void extend_around_flaky_chunk(void *unused)
{
	write_chunks(PLAIN, 6);
	admin_drain();
	task_sleep(SECOND);
	require(array_figure("group_first") == 1 && array_figure("frontier_row") < 3,
		"the log is not where the story needs it");
	fail_slot(0);
	fault_spoil(&drives[2 * ripple_band_slot(&geometry, 0, 0)], ripple_row_at(&geometry, 0, 3),
		    FLAKY, 0);
	write_chunks(PLAIN + 6, 6);
	admin_drain();
	hazard_end_flakiness();
	array_add(&drives[0], true);
	array_await_sync();
}

/* With IParity gone, parity must not be computed around a chunk that only seems lost. */
static void flaky_chunk_without_iparity(void)
{
	tell(&(struct ripple_params){ .disks = 3, .ssds = 2, .parity = 1, .width = 1, .k = 2,
				      .pipeline = RIPPLE_PIPELINE_SINGLE },
	     extend_around_flaky_chunk);
	end_script(ripple_band_slot(&geometry, 0, 1));
}

static void write_everywhere(void *unused)
{
	u32 block;

	for (block = 0; block < model_blocks; block += RUN_CHUNKS * RIPPLE_MIN_CHUNK) {
		user_write(block, 4 * RIPPLE_MIN_CHUNK, REQ_OP_WRITE);
		if (block == model_blocks / 2)
			admin_drain();
	}
	user_flush();
}

/* Returns the blocks that it takes to recover and to write again. */
static u64 cost_of_recovery(u64 disk_blocks)
{
	struct drive *d;
	u64 blocks = 0;

	tell(&(struct ripple_params){ .disks = 13, .ssds = 2, .parity = 2, .width = 3, .k = 30,
				      .disk_blocks = disk_blocks, .ssd_blocks = TIB },
	     write_everywhere);
	memory.total_pages = 8192 * RIPPLE_MIB;
	power_on();
	for_each_drive(d)
		d->blocks_read = 0;
	perform("mdadm", array_assemble, NULL);
	perform("story", write_everywhere, NULL);
	for_each_drive(d)
		blocks += d->blocks_read;
	/* The sum of design.md's table, and a half of the journal from each SSD. */
	require(memory.peak < (65 + 11 + 4 + 120 + 24 + 8) * SZ_1M, "promise 7: %llu MiB of RAM",
		memory.peak / SZ_1M);
	perform("verify", user_verify_suspects, NULL);
	return blocks;
}

static void capacity_costs_nothing(void)
{
	u64 small = cost_of_recovery(TIB / 4), large = cost_of_recovery(64 * TIB);

	require(large <= small + small / 8, "promise 7: recovery reads %llu blocks, not %llu", large,
		small);
}

static void write_and_stop(void *unused)
{
	write_chunks(PLAIN, 2);
	admin_drain();
	array_stop(NULL);
}

/* Of an older image of a disk, the labels are all that the driver looks at. */
static void older_image_is_refused(void)
{
	struct drive *disk = &drives[2];
	struct block label[2];
	int copy;

	begin_script(&(struct ripple_params){ .disks = 3, .ssds = 1, .parity = 1, .width = 1 });
	for (copy = 0; copy < 2; copy++)
		label[copy] = *medium_get(&disk->medium, RIPPLE_LABEL_AT(copy));
	perform("mdadm", array_assemble, NULL);
	perform("story", write_and_stop, NULL);
	array_unplug(disk);
	for (copy = 0; copy < 2; copy++)
		*medium_get(&disk->medium, RIPPLE_LABEL_AT(copy)) = label[copy];
	fault_bring_back(false);
	perform("mdadm", array_assemble, NULL);
	require(md.degraded == 1, "promise 5: an older image of %s is current", disk->bdev.name);
}

static bool cut_in_second_bank(struct drive *d, struct bio *bio)
{
	if (bio_blocks(bio) && place_of(d, bio_block(bio)).bank == 1)
		power_off(CUT_DROP, NULL);
	return false;
}

static void discard_at_once(void *unused)
{
	user_verify_all(NULL);
	user_write(0, model_blocks, REQ_OP_DISCARD);
	admin_drain();
}

/* Salvage names no source, and a full shadow has no room for the zero map of a later discard. */
static void discard_after_salvage_at_bank_end(void)
{
	u32 schedule;

	require(ripplectl, "this story needs -r");
	for (schedule = 0; schedule < 16; schedule++) {
		begin_script(&(struct ripple_params){ .disks = 3, .ssds = 1, .parity = 1, .width = 2 });
		request_hook = cut_in_second_bank;
		perform("mdadm", array_assemble, NULL);
		perform("story", workload_fill, NULL);
		request_hook = NULL;
		power_on();
		offline_salvage();
		chance_state = schedule;
		perform("mdadm", array_assemble, (void *)MD_AUTO_READ);
		perform("story", discard_at_once, NULL);
	}
}

static void fill_first_group(void *unused)
{
	write_chunks(PLAIN, 6);
	admin_drain();
	fail_slot(ripple_band_slot(&geometry, 0, 0));
	drives[0].read_hiccup = MINUTE;
}

static void read_lost_chunk(void *unused)
{
	user_read((PLAIN + 2) * RIPPLE_MIN_CHUNK, RIPPLE_MIN_CHUNK, 0);
}

static void fill_next_groups(void *unused)
{
	task_sleep(SECOND);
	write_chunks(PLAIN + 6, 14);
	admin_drain();
}

/* The group after the next overwrites the IParity that the read is waiting for. */
static void slow_read_of_old_parity(void)
{
	begin_script(&(struct ripple_params){ .disks = 5, .ssds = 1, .parity = 1, .width = 1,
					      .pipeline = RIPPLE_PIPELINE_SINGLE });
	perform("mdadm", array_assemble, NULL);
	perform("story", fill_first_group, NULL);
	start_job("reader", read_lost_chunk, NULL);
	perform("writer", fill_next_groups, NULL);
}

static void lose_enclosure(void *unused)
{
	write_chunks(PLAIN, 2);
	user_flush();
	array_unplug(&drives[2]);
	array_unplug(&drives[4]);
	/* Nothing but a request shows that they are gone. */
	drives[2].disk.dead = false;
	drives[4].disk.dead = false;
	admin_drain();
	task_sleep(SECOND);
}

/* Only the first disk is being written, but neither may turn stale. */
static void enclosure_comes_back(void)
{
	tell(&(struct ripple_params){ .disks = 4, .ssds = 1, .parity = 1, .width = 1,
				      .pipeline = RIPPLE_PIPELINE_SINGLE }, lose_enclosure);
	power_on();
	fault_bring_back(false);
	hazard_all_clear();
	perform("mdadm", array_assemble, NULL);
	require(!md.degraded, "promise 3: a disk that failed with its enclosure is stale");
	perform("verify", user_verify_all, NULL);
}

static void rebuild_a_part(void *unused)
{
	workload_fill(NULL);
	fail_slot(2);
	array_add(&drives[4], true);
	while (md.curr_resync < ripple_row_at(&geometry, 1, 0) * PAGE_SECTORS)
		task_sleep(100);
	array_stop(NULL);
}

static bool garble_first_disk(struct drive *d, struct bio *bio)
{
	if (d == &drives[4] && bio_op(bio) == REQ_OP_WRITE && bio_block(bio) >= RIPPLE_HEAD_BLOCKS)
		power_off(CUT_GARBLE, NULL);
	return false;
}

static void add_second_disk(void *unused)
{
	array_add(&drives[6], true);
	array_await_sync();
}

static void rebuild_and_check(void *unused)
{
	admin_scrub(false);
	array_stop(NULL);
}

/* A walk from the start for a second disk rewrites the first, behind what its labels vouch for. */
static void second_rebuild_overtakes_first(void)
{
	begin_script(&(struct ripple_params){ .disks = 5, .ssds = 2, .parity = 2, .width = 3 });
	perform("mdadm", array_assemble, NULL);
	perform("story", rebuild_a_part, NULL);
	array_unplug(&drives[6]);
	perform("mdadm", array_assemble, (void *)MD_AUTO_READ);
	request_hook = garble_first_disk;
	require(!perform("story", add_second_disk, NULL), "the first disk is not written");
	request_hook = NULL;
	array_unplug(&drives[6]);
	power_on();
	perform("mdadm", array_assemble, NULL);
	perform("story", rebuild_and_check, NULL);
	end_script(4);
}

static bool garble_iparity(struct drive *d, struct bio *bio)
{
	if (d == drives && bio_op(bio) == REQ_OP_WRITE && bio_blocks(bio) &&
	    place_of(d, bio_block(bio)).area == IPARITY)
		power_off(CUT_GARBLE, NULL);
	return false;
}

static void make_leaf_flaky(enum ripple_section section)
{
	u64 leaf = geometry.section[section] / RIPPLE_PAGE_ENTRIES;
	u32 home;

	for (home = 0; home < 2; home++)
		fault_spoil(drives, ripple_page_at(&geometry, 0, leaf, home), FLAKY, 0);
}

static void scrub_without_iparity_leaf(void *unused)
{
	make_leaf_flaky(RIPPLE_T_IPARITY);
	request_hook = garble_iparity;
	admin_scrub(true);
}

/* Two chunks are in the shadow, and no page of the table is cached. */
static void restart_and(void (*fn)(void *unused))
{
	begin_script(&(struct ripple_params){ .disks = 3, .ssds = 1, .parity = 1, .width = 1,
					      .k = 2, .pipeline = RIPPLE_PIPELINE_SINGLE });
	perform("mdadm", array_assemble, NULL);
	perform("story", write_and_stop, NULL);
	perform("mdadm", array_assemble, NULL);
	if (perform("story", fn, NULL))
		power_off(CUT_DROP, NULL);
	request_hook = NULL;
}

/* IParity whose entry cannot be read just now is still there, and still committed. */
static void flaky_entry_of_iparity(void)
{
	restart_and(scrub_without_iparity_leaf);
	end_script(ripple_band_slot(&geometry, 0, 0));
}

static void scrub_rot_without_crc(void *unused)
{
	make_leaf_flaky(RIPPLE_T_SUMMARY);
	fault_spoil(&drives[2 * ripple_band_slot(&geometry, 0, 0)], ripple_row_at(&geometry, 0, 0),
		    ROTTEN, 0);
	admin_scrub(true);
}

/* Parity that disagrees with a chunk whose crc is not at hand may be the one that is right. */
static void flaky_crc_of_rotten_chunk(void)
{
	restart_and(scrub_rot_without_crc);
	end_script(MAX_SLOTS);
}

const struct story stories[] = {
	{ "flaky-stage-in-replacement", flaky_stage_in_replacement },
	{ "flaky-chunk-without-iparity", flaky_chunk_without_iparity },
	{ "capacity-costs-nothing", capacity_costs_nothing },
	{ "flaky-entry-of-iparity", flaky_entry_of_iparity },
	{ "flaky-crc-of-rotten-chunk", flaky_crc_of_rotten_chunk },
	{ "slow-read-of-old-parity", slow_read_of_old_parity },
	{ "enclosure-comes-back", enclosure_comes_back },
	{ "second-rebuild-overtakes-first", second_rebuild_overtakes_first },
	{ "older-image-is-refused", older_image_is_refused },
	{ "discard-after-salvage-at-bank-end", discard_after_salvage_at_bank_end },
	{ "salvage-of-reopened-bank", salvage_of_reopened_bank },
	{ "salvage-around-rot-in-old-band", salvage_around_rot_in_old_band },
	{ "salvage-with-parity-out-of-step", salvage_with_parity_out_of_step },
	{ "salvage-with-parity-behind", salvage_with_parity_behind },
	{ "abandoned-reopening", abandoned_reopening },
	{ "reopening-without-trace", reopening_without_trace },
	{ "tools-after-growth", tools_after_growth },
	{ "check-of-lineups", check_of_lineups },
	{ "fsync-during-search", fsync_during_search },
	{ "cleaning-without-summaries", cleaning_without_summaries },
	{ "stop-after-wide-trim", stop_after_wide_trim },
	{ "part-over-rotten-block", part_over_rotten_block },
	{ "parts-become-cache", parts_become_cache },
	{ "part-spares-pin", part_spares_pin },
	{ "read-across-lift", read_across_lift },
	{ "tree-is-raised", tree_is_raised },
	{ "smaller-disk-when-full", smaller_disk_when_full },
	{}
};
