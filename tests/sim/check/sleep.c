// SPDX-License-Identifier: GPL-2.0
/* Promise 6, judged by the drives: idle disks stop, and small writes leave them stopped. */
#include "check.h"

#define IDLE_SECONDS	3
#define PATIENCE	(20 * MINUTE)

static bool is_calm(u32 mark)
{
	struct drive *d;

	for_each_drive(d)
		if (md_rdev_of(d) && (d->gone || !d->relied_on))
			return false;
	return hazard_is_nil() && hazard_mark() == mark && !md_is_syncing();
}

/* Returns whether all sleep. */
static bool count_starts(u32 *starts)
{
	bool asleep = true;
	struct drive *d;

	*starts = 0;
	for_each_drive(d) {
		*starts += d->starts;
		asleep &= d->asleep || d->bdev.ssd || !md_rdev_of(d);
	}
	return asleep;
}

static bool await_sleep(u32 mark, u32 *starts)
{
	u64 deadline = now + PATIENCE;
	u32 before, quiet = 0;

	/* For longer than any start takes, since one may be under way. */
	while (quiet < 70 && is_calm(mark)) {
		require(now < deadline, "promise 6: the disks of an idle array do not stop");
		before = *starts;
		task_sleep(SECOND);
		quiet = count_starts(starts) && *starts == before ? quiet + 1 : 0;
	}
	return is_calm(mark);
}

/* With block=512 these are parts of a block, of which only a disk may have the rest. */
static void write_with_fsync(u32 block)
{
	u32 first = block * PAGE_SECTORS, count = PAGE_SECTORS, times = 1;

	if (geometry.p.small_sectors)
		times = between(1, 3);
	while (times--) {
		if (geometry.p.small_sectors) {
			first = block * PAGE_SECTORS + below(PAGE_SECTORS);
			count = pick(1, 1, 2, 9);
		}
		if (user_write_sectors(first, count, REQ_OP_WRITE) && user_flush())
			user_read_sectors(first, count, 0);
	}
}

/* The array has no other user meanwhile. */
void check_sleep(void *unused)
{
	u32 n, before = 0, after, mark = hazard_mark();

	if (!is_calm(mark))
		return;
	admin_write("concentrate", "stop");
	admin_write("unpin", "all");
	admin_set("max_starts_per_day", 0);
	admin_set("stage_max_age", 86400);
	admin_set("idle_timeout", IDLE_SECONDS);
	if (!admin_drain() || !await_sleep(mark, &before))
		return;
	for (n = 0; n < 4; n++) {
		write_with_fsync(below(model_blocks));
		admin_look();
		task_sleep(below(20 * SECOND));
	}
	count_starts(&after);
	require(after == before || !is_calm(mark), "promise 6: small writes wake a disk");
	user_read(below(model_blocks), 1, 0);
	task_sleep(10 * SECOND);
	count_starts(&after);
	require(after <= before + 1 || !is_calm(mark), "promise 6: one block wakes several disks");
}
