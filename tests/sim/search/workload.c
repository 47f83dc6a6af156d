// SPDX-License-Identifier: GPL-2.0
/* What users and the administrator do in a random life. */
#include "search.h"

struct workload workload;

static u32 cursor __lasting;

static u32 any_block(void)
{
	u32 span = one_in(8) ? model_blocks : min(workload.span, model_blocks);

	return (cursor + model_blocks - below(span)) % model_blocks;
}

static blk_opf_t any_flags(void)
{
	return (one_in(10) ? REQ_FUA : 0) | (one_in(20) ? REQ_PREFLUSH : 0) |
	       (one_in(12) ? REQ_META : 0);
}

static void write_stream(void)
{
	u32 first = cursor % model_blocks, count = min(geometry.p.chunk_blocks * pick(1, 1, 2, 4),
					model_run_from(first));
	/* Its first chunk then has every block, but not every sector. */
	u32 skip = geometry.p.small_sectors && one_in(4) ? below(PAGE_SECTORS) : 0;

	cursor = (first + count) % model_blocks;
	if (!user_write_sectors(first * PAGE_SECTORS + skip, count * PAGE_SECTORS - skip,
				REQ_OP_WRITE | (one_in(8) ? any_flags() : 0)))
		user_flush();
}

static void zero_some(void)
{
	u32 chunk = geometry.p.chunk_blocks, first = any_block();

	user_write(one_in(2) ? first : round_down(first, chunk),
		   one_in(3) ? between(1, 2 * chunk) : chunk * pick(1, 1, 2, 3, 8),
		   pick(REQ_OP_DISCARD, REQ_OP_WRITE_ZEROES) | (one_in(10) ? REQ_FUA : 0));
}

/* A reader comes back to the same places, and often reads on. */
static void read_some(void)
{
	u32 chunk = geometry.p.chunk_blocks, count = pick(1, 3, chunk, chunk, 2 * chunk);
	u32 first = one_in(2) ? any_block() : (9 + below(4)) * chunk % model_blocks;
	u32 n = pick(1, 1, 1, 4);

	for (; n-- && first < model_blocks; first += count)
		user_read(first, count, one_in(12) ? REQ_META : 0);
}

/* Users meet in a few blocks, and in those that readers keep in the cache. */
static u32 any_sector(void)
{
	u32 chunk = geometry.p.chunk_blocks;
	u32 block = one_in(2) ? any_block() : (9 + below(3)) * chunk + below(2);

	return block % model_blocks * PAGE_SECTORS + below(PAGE_SECTORS);
}

/* A stream on a partition that begins within a block. */
static void write_askew(void)
{
	u32 n, count = geometry.p.chunk_blocks * PAGE_SECTORS, first = any_sector();

	for (n = between(1, 3); n && first < model_blocks * PAGE_SECTORS; n--, first += count)
		user_write_sectors(first, count, REQ_OP_WRITE);
}

static void use_sectors(void)
{
	u32 chunk = geometry.p.chunk_blocks * PAGE_SECTORS;
	u32 n = below(10), count = one_in(8) ? between(1, 3 * chunk) : pick(1, 1, 2, 3, 7, 8, 12);

	if (n < 5)
		user_write_sectors(any_sector(), count, REQ_OP_WRITE | any_flags());
	else if (n < 8)
		user_read_sectors(any_sector(), count, one_in(12) ? REQ_META : 0);
	else if (n < 9)
		user_write_sectors(any_sector(), count, pick(REQ_OP_DISCARD, REQ_OP_WRITE_ZEROES));
	else
		write_askew();
}

/* Is a draw of @n within this @weight, of those that are left? */
static bool falls_in(u32 *n, u32 weight)
{
	*n -= weight;
	return (int)*n < 0;
}

void workload_user(void *unused)
{
	const struct workload *w = &workload;
	u32 left, n;

	for (left = w->requests; left; left--) {
		while (geometry.p.small_sectors && one_in(2))
			use_sectors();
		n = below(w->stream + w->small + w->read + w->zero + w->flush + w->pause);
		if (falls_in(&n, w->stream))
			write_stream();
		else if (falls_in(&n, w->small))
			user_write(any_block(), pick(1, 1, 2, 5, 20), REQ_OP_WRITE | any_flags());
		else if (falls_in(&n, w->read))
			read_some();
		else if (falls_in(&n, w->zero))
			zero_some();
		else if (falls_in(&n, w->flush))
			user_flush();
		else
			task_sleep(mostly_small(16 * SECOND, 12));
	}
}

void workload_fill(void *unused)
{
	u32 first, step = 4 * geometry.p.chunk_blocks;

	for (first = 0; first < model_blocks; first += step)
		user_write(first, step, REQ_OP_WRITE);
	admin_drain();
}

static void change_setting(void)
{
	switch (below(10)) {
	case 0:
	case 1:
		return admin_set("idle_timeout", pick(0, 1, 2, 5, 20, RIPPLE_AUTO));
	case 2:
		return admin_set("spin_up_time", pick(0, 5, RIPPLE_AUTO));
	case 3:
		return admin_set("max_spin_ups", pick(1, 2, 4));
	case 4:
		return (void)admin_write("write_policy", one_in(3) ? "burst" : "stream");
	case 5:
		return admin_set("stage_max_age", pick(1, 4, 60, 86400));
	case 6:
		return admin_set("width", one_in(4) ? RIPPLE_AUTO : between(1, geometry.bands));
	case 7:
		return admin_set("pin_budget_kb", pick(0, 256, RIPPLE_AUTO, RIPPLE_AUTO));
	case 8:
		return admin_set("hot_budget_kb", pick(0, 128, RIPPLE_AUTO));
	default:
		return admin_set("heat_half_life", pick(0, 4, 3600));
	}
}

static void pin_file(void)
{
	char text[160];
	int at = sprintf(text, "%u %u %s", get_random_u32(), between(1, 64),
			 one_in(2) ? "wake" : "wait");
	u32 n, first;

	for (n = between(1, 3); n; n--) {
		first = one_in(2) ? any_block() : 9 * geometry.p.chunk_blocks % model_blocks;
		at += sprintf(text + at, " %llu+%u", model_sector(first) / PAGE_SECTORS,
			      min(between(1U, 100), model_run_from(first)));
	}
	admin_write("pin", text);
}

static void unpin_file(void)
{
	char text[24];

	sprintf(text, "%llu", model_sector(any_block()) / PAGE_SECTORS);
	admin_write("unpin", one_in(3) ? "all" : text);
}

static void replace_member(void)
{
	struct drive *d = &drives[2 * below(geometry.slots)];

	if (d->relied_on != partner_of(d)->relied_on)
		array_add(d->relied_on ? partner_of(d) : d, one_in(2));
}

/* As mdadm --fail does. */
static void fail_member(void)
{
	struct drive *d = &drives[below(2 * geometry.slots)];

	if (!d->exists || d->gone || !md_rdev_of(d) || hazard_now() || hazard_if_gone(d))
		return;
	array_unplug(d);
	md_error(&md, md_rdev_of(d));
	tally.members_lost++;
}

static void starve(void)
{
	trace("memory runs out");
	memory.exhausted = true;
	task_sleep(below(3 * SECOND));
	memory.exhausted = false;
}

static void act(void)
{
	u32 n = below(100);

	if (falls_in(&n, model_grows ? 3 : 0))
		grow_at_random();
	else if (falls_in(&n, model_grows ? 42 : 45))
		admin_drain();
	else if (falls_in(&n, 15))
		change_setting();
	else if (falls_in(&n, 8))
		pin_file();
	else if (falls_in(&n, 2))
		unpin_file();
	else if (falls_in(&n, 3))
		admin_write("concentrate", one_in(4) ? "stop" : "start");
	else if (falls_in(&n, 2))
		admin_scrub(!one_in(3));
	else if (falls_in(&n, 2))
		replace_member();
	else if (falls_in(&n, 1))
		fail_member();
	else if (falls_in(&n, 2))
		starve();
	else if (falls_in(&n, 3))
		memory.fail_in = between(1, 1 << below(8));
	else if (falls_in(&n, 2))
		admin_look();
	else if (falls_in(&n, 1))
		user_misbehave();
	else if (falls_in(&n, 2))
		hazard_end_flakiness();
	else if (falls_in(&n, 4))
		array_await_sync();
	else
		task_sleep(mostly_small(30 * SECOND, 4));
}

void workload_admin(void *unused)
{
	u32 n;

	if (one_in(3))
		admin_mend();
	for (n = below(4); n; n--) {
		task_sleep(mostly_small(SECOND, 10));
		act();
	}
}
