// SPDX-License-Identifier: GPL-2.0
/* Members of random sizes, and arrays that are kept full while they change. */
#include "search.h"

static u64 band_blocks(void)
{
	return (u64)geometry.rows * geometry.p.chunk_blocks;
}

/* Often just as large as all banks, which keeps them alike. */
static u64 any_disk_size(void)
{
	u32 banks = geometry.banks, step = banks / 8 + 1;

	if (one_in(2))
		banks = one_in(3) ? between(1, banks) : banks + between(0, 4 * step) - step;
	return max(ripple_row_at(&geometry, banks, 0),
		   banks > geometry.p.k * geometry.p.first.disks ?
		   geometry.p.disk_blocks + (banks - geometry.p.k * geometry.p.first.disks - 1) *
		   band_blocks() : 0);
}

/* Any size that the array should take. */
void resize_fresh_drive(struct drive *d)
{
	u64 blocks = drive_blocks(d), least;
	struct ripple_geometry scratch;

	if (one_in(2))
		return;
	least = ripple_least_blocks(&scratch, &geometry, d->slot);
	if (one_in(3))
		blocks += d->bdev.ssd ? below(8 * RIPPLE_MIB) : band_blocks() * between(1, 3);
	else
		blocks = one_in(3) ? least : least + below(max(blocks, least) - least + 1);
	drive_resize(d, blocks);
}

/* Gives @p, which is complete but for format 2, a random shape.  Returns its disks' sizes. */
const u64 *choose_format_2(struct ripple_params *p)
{
	static u64 sizes[RIPPLE_MAX_DISKS];
	u64 band = (p->disk_blocks - RIPPLE_HEAD_BLOCKS) / (p->k * p->disks + 1);
	u32 n, more = p->k * pick(0, 0, 2, 5);

	p->format = 2;
	p->fixed_parity = one_in(4);
	if (p->k < 3 && one_in(2)) {
		/* Unequal banks need more rows than that. */
		p->disks -= one_in(3);
		p->width = min(p->width, p->disks - p->parity);
		band += p->disks < 6 ? p->chunk_blocks * between(4, 16) : 0;
		p->disk_blocks = RIPPLE_HEAD_BLOCKS + (p->k * p->disks + 1) * band;
		p->ssd_blocks += 4 * RIPPLE_MIB;
	}
	for (n = 0; n < p->disks; n++)
		sizes[n] = p->disk_blocks + (one_in(3) ? 0 : below(more + 1) * band);
	sizes[below(p->disks)] = p->disk_blocks;
	return sizes;
}

void grow_at_random(void)
{
	u32 count = one_in(3) ? 0 : pick(1, 1, 2, MAX_ADDED);
	u64 sizes[MAX_ADDED] = { any_disk_size(), any_disk_size(), any_disk_size() };

	if (geometry.p.format == 1 && !one_in(4))
		admin_upgrade();
	else if (geometry.slots + count <= min(geometry.p.ssds + geometry.p.first.disks + 3, MAX_SLOTS))
		admin_grow(count, sizes);
}

/* The model follows only some runs of a large array. */
static void put_chunk(u32 chunk, blk_opf_t opf)
{
	u64 block = (u64)chunk * RIPPLE_MIN_CHUNK, within;
	u32 first;

	for (first = 0; first < model_blocks; first += model_run_from(first)) {
		within = block - model_sector(first) / PAGE_SECTORS;
		if (within >= model_run_from(first))
			continue;
		if (!user_write(first + within, RIPPLE_MIN_CHUNK, opf))
			user_flush();
		return;
	}
	user_unchecked(opf, block, RIPPLE_MIN_CHUNK);
}

static void fill(u32 from)
{
	while (from < geometry.chunks)
		put_chunk(from++, REQ_OP_WRITE);
	admin_drain();
}

/* In turn from all over, which leaves every bank as full as the others; or a few; or any. */
static u32 any_chunk(u32 way, u32 turn)
{
	return way == 0 ? turn * 7919 % geometry.chunks : below(way == 1 ? 8 : geometry.chunks);
}

static void overwrite(void)
{
	u32 turn, way = below(3);

	for (turn = between(50, 200); turn; turn--) {
		put_chunk(any_chunk(way, turn), REQ_OP_WRITE);
		if (one_in(40))
			put_chunk(any_chunk(2, 0), REQ_OP_DISCARD);
		if (one_in(way == 1 ? 4 : 30))
			admin_drain();
	}
}

static void change_members(void)
{
	struct drive *d = &drives[2 * between(geometry.p.ssds, geometry.slots - 1)];

	if (one_in(2))
		return grow_at_random();
	if (d->relied_on)
		d = partner_of(d);
	array_add(d, true);
	array_await_sync();
	require(d->relied_on, "%s does not take over", d->bdev.name);
}

static void churn(void *unused)
{
	u32 round, before;

	fill(0);
	for (round = 0; round < 4; round++) {
		overwrite();
		overwrite();
		before = geometry.chunks;
		change_members();
		fill(before);
	}
	admin_scrub(false);
	note_spareable_disks();
	array_stop(NULL);
}

/* In a few short banks, what is held back hides what is wrong with the rest. */
static const u64 *choose_many_banks(struct ripple_params *p)
{
	static u64 sizes[RIPPLE_MAX_DISKS];
	u64 band = between(30, 50) * RIPPLE_MIN_CHUNK;
	u32 n;

	p->format = 2;
	p->k = 4;
	p->reserve = pick(0, 0, 8);
	p->ssd_blocks = 40 * RIPPLE_MIB;
	p->disk_blocks = RIPPLE_HEAD_BLOCKS + (p->k * p->disks + 1) * band;
	for (n = 0; n < p->disks; n++)
		sizes[n] = p->disk_blocks + (n && !p->reserve ? between(6, 12) * band : 0);
	return sizes;
}

/* Promise 1, for one mix of sizes with little or no reserve, all of it in use. */
void full_life(u64 seed)
{
	struct ripple_params p = { .ssds = 2, .k = 1, .chunk_blocks = RIPPLE_MIN_CHUNK };
	const u64 *sizes;

	chance_state = scramble(~seed);
	now = 0;
	preempt_odds = 50;
	memory.total_pages = 256 * RIPPLE_MIB;
	request_hook = NULL;
	p.parity = pick(1, 1, 2);
	p.disks = p.parity + between(2, 3);
	p.pipeline = below(3);
	p.width = between(1, p.disks - p.parity);
	p.reserve = pick(0, 0, 10, 25);
	p.ssd_blocks = 32 * RIPPLE_MIB;
	p.disk_blocks = RIPPLE_HEAD_BLOCKS + (p.disks + 1) * between(14, 18) * RIPPLE_MIN_CHUNK;
	sizes = seed % 2 ? choose_format_2(&p) : choose_many_banks(&p);
	model_grows = true;
	array_create_unequal(&p, sizes);
	fresh_drive_hook = resize_fresh_drive;
	perform("mdadm", array_assemble, NULL);
	perform("user", churn, NULL);
	if (ripplectl && one_in(2)) {
		power_on();
		offline_check();
		lose_spareable_disks();
		offline_salvage();
		offline_check();
	}
	end_script(below(geometry.slots));
}
