// SPDX-License-Identifier: GPL-2.0
/* The steps that scripted lives and stories have in common. */
#include "search.h"

/* Sizes that @p leaves out are the least there can be. */
void begin_script(const struct ripple_params *p)
{
	struct ripple_params full = *p;

	full.k = p->k ?: 1;
	full.chunk_blocks = RIPPLE_MIN_CHUNK;
	full.ssd_blocks = p->ssd_blocks ?: 28 * RIPPLE_MIB;
	full.disk_blocks = p->disk_blocks ?: RIPPLE_HEAD_BLOCKS +
			   (full.k * p->disks + 1) * RIPPLE_MIN_ROWS * RIPPLE_MIN_CHUNK;
	chance_state = 0;
	now = 0;
	preempt_odds = 20;
	memory.total_pages = 256 * RIPPLE_MIB;
	request_hook = NULL;
	model_grows = p->format == 2;
	array_create(&full);
}

static void use_once_more(void *unused)
{
	user_verify_all(NULL);
	user_write(0, 1, REQ_OP_WRITE | REQ_FUA);
	array_stop(NULL);
}

/* The passing faults end, and all must be there, even without @slot if it can be spared. */
void end_script(u32 slot)
{
	struct drive *d;

	power_on();
	hazard_all_clear();
	for_each_drive(d)
		if (d->slot == slot && !d->gone && !hazard_now() && !hazard_if_gone(d))
			array_unplug(d);
	perform("mdadm", array_assemble, NULL);
	if (array_runs())
		perform("verify", use_once_more, NULL);
}

void write_chunks(u32 first, u32 count)
{
	while (count--)
		if (!user_write(first++ % geometry.chunks * RIPPLE_MIN_CHUNK, RIPPLE_MIN_CHUNK,
				REQ_OP_WRITE))
			user_flush();
}

void fail_slot(u32 slot)
{
	array_unplug(&drives[2 * slot]);
	md_error(&md, md_rdev_of(&drives[2 * slot]));
	array_await_sync();
}
