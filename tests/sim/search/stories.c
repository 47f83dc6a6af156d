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
	u32 n = PLAIN;

	while (!array_figure("group_first")) {
		write_chunks(n, 5);
		admin_drain();
		n += 5;
	}
	fail_slot(0);
	fault_spoil(&drives[2 * ripple_band_slot(&geometry, 0, 0)], ripple_row_at(&geometry, 0, 3),
		    FLAKY, 0);
	write_chunks(n, 6);
	admin_drain();
	hazard_end_flakiness();
	array_add(&drives[0], true);
	array_await_sync();
}

/* With IParity gone, parity must not be computed around a chunk that only seems lost. */
static void flaky_chunk_without_iparity(void)
{
	tell(&(struct ripple_params){ .disks = 3, .ssds = 2, .parity = 1, .width = 1, .pipeline = 1 },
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

const struct story stories[] = {
	{ "flaky-stage-in-replacement", flaky_stage_in_replacement },
	{ "flaky-chunk-without-iparity", flaky_chunk_without_iparity },
	{ "capacity-costs-nothing", capacity_costs_nothing },
	{}
};
