// SPDX-License-Identifier: GPL-2.0
/* Stories of block=512, for what the model would let pass. */
#include "search.h"

/* The first chunks of an array stay in the stage as cache. */
#define PLAIN		9
#define BLOCK		(PLAIN * RIPPLE_MIN_CHUNK)
#define SECTOR		(BLOCK * PAGE_SECTORS)

static void tell(void (*fn)(void *unused))
{
	begin_script(&(struct ripple_params){ .disks = 3, .ssds = 1, .parity = 1, .width = 2,
					      .format = 2, .small_sectors = 1 });
	perform("mdadm", array_assemble, NULL);
	perform("story", fn, NULL);
	power_off(CUT_DROP, NULL);
	end_script(MAX_SLOTS);
}

static void write_over_rot(void *unused)
{
	user_write(BLOCK, 1, REQ_OP_WRITE | REQ_FUA);
	fault_spoil(&drives[0], geometry.stage_at, ROTTEN, 0);
	require(!user_write_sectors(SECTOR + 3, 1, REQ_OP_WRITE),
		"promise 5: a part is written over a block that cannot be read");
	require(user_write(BLOCK, 1, REQ_OP_WRITE | REQ_FUA), "the block cannot be written whole");
}

/* The log's older sectors must not show beside the part, nor the array fail for it. */
void part_over_rotten_block(void)
{
	tell(write_over_rot);
}

static bool read_needs_disk(u32 first, u32 count)
{
	struct drive *d;
	u64 blocks = 0;

	for_each_drive(d)
		d->blocks_read = 0;
	user_read_sectors(first, count, 0);
	task_sleep(SECOND);
	for_each_drive(d)
		blocks += d->bdev.ssd ? 0 : d->blocks_read;
	return blocks;
}

static void read_beside_parts(void *unused)
{
	u32 other = SECTOR + RIPPLE_MIN_CHUNK * PAGE_SECTORS;

	write_chunks(PLAIN, 2);
	admin_drain();
	user_write_sectors(SECTOR + 3, 1, REQ_OP_WRITE | REQ_FUA);
	user_write_sectors(other + 3, 1, REQ_OP_WRITE | REQ_FUA);
	require(!read_needs_disk(SECTOR + 3, 1), "a staged part is read from a disk");
	require(read_needs_disk(SECTOR + 2, 2), "the log is not where the story needs it");
	require(!read_needs_disk(SECTOR, PAGE_SECTORS), "a part that was read is not cached");
	admin_drain();
	require(!read_needs_disk(other, PAGE_SECTORS), "a part that was merged is not cached");
}

void parts_become_cache(void)
{
	tell(read_beside_parts);
}

static void discard_around_pin(void *unused)
{
	char text[40];

	write_chunks(PLAIN, 1);
	sprintf(text, "1 1 wait %u+1", BLOCK + 1);
	admin_write("pin", text);
	user_write_sectors(SECTOR, 2 * PAGE_SECTORS - 1, REQ_OP_DISCARD);
	user_write_sectors(SECTOR + PAGE_SECTORS + 1, 2 * PAGE_SECTORS, REQ_OP_DISCARD);
	user_write_sectors(SECTOR + PAGE_SECTORS + 1, 2, REQ_OP_WRITE_ZEROES);
	require(array_figure("pin_count") == 1, "a part of a block ends a pin");
	user_write_sectors(SECTOR + PAGE_SECTORS - 1, PAGE_SECTORS + 2, REQ_OP_DISCARD);
	require(!array_figure("pin_count"), "a pin outlasts the discard of its block");
}

void part_spares_pin(void)
{
	tell(discard_around_pin);
}
