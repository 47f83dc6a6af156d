// SPDX-License-Identifier: GPL-2.0
/* A random life: one array, from its creation through many power cuts. */
#include "search.h"

#define TIB	(1ULL << 28)
/* One in this many has block=512. */
#define SMALL_SECTOR_SEEDS	5

static struct {
	u32 fault_odds;		/* one request in so many is struck, if not 0 */
	u32 faults;		/* a bit for each kind */
	enum hazard dare;	/* how far faults may go */
	u32 cut_in;		/* requests, if not 0 */
	bool cut_pending;	/* one has yet to be recovered from */
	bool small;		/* enough for ripplectl and full scrubs */
	struct event alarm;
} life;

static void choose_array(struct ripple_params *p)
{
	u32 size = below(100), rows = between(RIPPLE_MIN_ROWS, 11);

	p->ssds = pick(1, 2, 2);
	p->parity = between(1, p->ssds);
	p->disks = p->parity + pick(2, 3, 3, 4);
	p->pipeline = below(p->ssds + 1);
	p->k = 1;
	p->reserve = pick(0, 0, 5, 30);
	p->chunk_blocks = RIPPLE_MIN_CHUNK;
	p->ssd_blocks = 32 * RIPPLE_MIB;
	if (size >= 90) {
		/* More than the stage holds. */
		p->disks += below(6);
		p->k = between(1, 2);
		p->chunk_blocks <<= one_in(4);
		p->ssd_blocks = 28 * RIPPLE_MIB + (p->chunk_blocks - 16) * RIPPLE_MIB / 2;
		rows += 4;
	}
	p->width = between(1, p->disks - p->parity);
	p->disk_blocks = RIPPLE_HEAD_BLOCKS + (p->k * p->disks + 1) * rows * p->chunk_blocks;
	life.small = size < 99;
	if (!life.small) {
		/* Several regions, and three levels of the table. */
		p->k = 40;
		p->disk_blocks = TIB / 128;
		p->ssd_blocks = 1024 * RIPPLE_MIB;
	}
}

static void cut_power(void)
{
	power_off(pick(CUT_KEEP, CUT_DROP, CUT_GARBLE, CUT_MIX, CUT_MIX, CUT_REORDER), NULL);
	life.cut_pending = true;
}

static void cut_by_alarm(struct event *e)
{
	cut_power();
}

static bool strike(struct drive *d, struct bio *bio)
{
	enum fault fault = between(F_GONE, NR_FAULTS - 1);
	enum flaw flaw = fault == F_FLAKY ? FLAKY : fault == F_UNREADABLE ? UNREADABLE : ROTTEN;
	u64 block;

	if (one_in(8))
		d->read_hiccup = mostly_small(20 * SECOND, 6);
	if (!(life.faults & BIT(fault)))
		return false;
	if (fault == F_GONE && one_in(3) && hazard_if_gone(d) <= life.dare) {
		/* What follows a failure is short, and worth a cut. */
		life.cut_in = life.cut_in && one_in(2) ? between(1, 30) : life.cut_in;
		return fault_strike(fault, d, bio);
	}
	/* After one error the journal is read block by block, and would draw all the others. */
	if (fault == F_GONE || !bio_blocks(bio) ||
	    (bio_op(bio) == REQ_OP_READ && bio_blocks(bio) == 1 &&
	     place_of(d, bio_block(bio)).area == JOURNAL && !one_in(100)))
		return false;
	if (fault == F_LOST_WRITE)
		return fault_applies(fault, bio) && bio_blocks(bio) <= geometry.p.chunk_blocks &&
		       hazard_if_flawed(d, bio_block(bio), flaw) <= life.dare &&
		       fault_strike(fault, d, bio);
	/* What a write is about to cover would be healed at once; take something near. */
	block = fault_target(bio);
	if (bio_op(bio) == REQ_OP_WRITE && block >= RIPPLE_HEAD_BLOCKS + bio_blocks(bio))
		block -= bio_blocks(bio);
	if (hazard_if_flawed(d, block, flaw) <= life.dare)
		fault_spoil(d, block, flaw, pick(0, 1, 2, 4, 9));
	return false;
}

static bool on_request(struct drive *d, struct bio *bio)
{
	tally.requests++;
	tally.digest = scramble(tally.digest + now + bio->bi_iter.bi_sector);
	if (life.cut_in && bio_op(bio) != REQ_OP_READ && !--life.cut_in) {
		if (one_in(4))
			event_set(&life.alarm, mostly_small(2 * MS, 8));
		else
			cut_power();
		return false;
	}
	return life.fault_odds && one_in(life.fault_odds) && strike(d, bio);
}

static void choose_workload(void)
{
	bool heavy = one_in(model_blocks > 4096 ? 12 : 60);

	workload = (struct workload){
		.requests = heavy ? between(50, 200) : between(1, 10),
		.stream = heavy ? pick(0, 40, 200) : pick(0, 2, 6),
		.small = pick(1, 4, 8),
		.read = pick(0, 1, 4),
		.zero = pick(0, 1, 3),
		.flush = pick(0, 1, 4),
		.pause = pick(0, 1),
		.span = pick(32, 256, model_blocks),
	};
	life.cut_in = one_in(12) ? 0 : 1 + mostly_small(heavy ? 2000 : 200, 4);
}

/* Between two boots, drives go and come back. */
static void change_drives(void)
{
	struct drive *d = &drives[below(2 * geometry.slots)];

	if (hazard_now() == STRAINED && one_in(2))
		hazard_all_clear();
	if (!d->exists || !(life.faults & BIT(F_GONE)))
		return;
	if (one_in(2)) {
		fault_bring_back(life.dare && !hazard_now() && one_in(3));
	} else if (!d->gone && one_in(3) && hazard_if_gone(d) <= life.dare) {
		array_unplug(d);
		tally.members_lost++;
	}
}

/* Returns true if the SSDs are new. */
static bool use_ripplectl(void)
{
	if (!ripplectl || !life.small || !hazard_only_cuts() || !one_in(8))
		return false;
	tally.offline++;
	offline_check();
	if (!hazard_allows_salvage() || one_in(2))
		return false;
	offline_salvage();
	return true;
}

static void verify(void *everything)
{
	admin_verify_settings();
	user_verify_suspects(NULL);
	if (everything)
		user_verify_all(NULL);
	else
		user_verify(round_down(below(model_blocks), RIPPLE_MIN_CHUNK), RIPPLE_MIN_CHUNK);
	tally.cycles += life.cut_pending;
	life.cut_pending = false;
}

static void rest_read_only(void *unused)
{
	md_set_read_only(true);
	user_read(below(model_blocks), RIPPLE_MIN_CHUNK, 0);
	task_sleep(below(3 * SECOND));
	md_set_read_only(false);
}

static bool use_array(void)
{
	u32 n;

	for (n = pick(1, 1, 2, 3); n; n--)
		start_job("user", workload_user, NULL);
	start_job("admin", workload_admin, NULL);
	return await_jobs() && (!one_in(40) || perform("admin", rest_read_only, NULL)) &&
	       (!one_in(60) || perform("admin", check_sleep, NULL));
}

static void boot(void)
{
	bool salvaged;

	power_on();
	change_drives();
	salvaged = use_ripplectl();
	choose_workload();
	if (salvaged)
		life.cut_in = 0;
	life.alarm = (struct event){ .fire = cut_by_alarm };
	memory.fragmented = one_in(8);
	memory.fail_in = !salvaged && one_in(40) ? 1 + mostly_small(1200, 6) : 0;
	if (!perform("mdadm", array_assemble, (void *)(long)pick(MD_RDWR, MD_RDWR, MD_AUTO_READ)) ||
	    !array_runs())
		return;
	memory.fail_in = 0;
	if (!perform("verify", verify, (void *)(long)(salvaged || one_in(100))) || !use_array())
		return;
	if (one_in(4))
		perform("mdadm", array_stop, NULL);
	else
		cut_power();
}

/* With no more faults, all must be there, also without one more member. */
static void last_boot(void)
{
	struct drive *d = &drives[below(2 * geometry.slots)];

	life.fault_odds = 0;
	life.cut_in = 0;
	power_on();
	hazard_all_clear();
	if (d->exists && !d->gone && !hazard_now() && !hazard_if_gone(d))
		array_unplug(d);
	perform("mdadm", array_assemble, NULL);
	if (!array_runs())
		return;
	perform("verify", verify, &life);
	perform("mdadm", array_stop, NULL);
}

void random_life(u64 seed)
{
	struct ripple_params p = {};
	u32 boots;

	chance_state = scramble(seed);
	now = 0;
	memset(&life, 0, sizeof(life));
	preempt_odds = pick(3, 10, 50, 1000);
	memory.total_pages = (one_in(20) ? 4096 : 256) * RIPPLE_MIB;
	request_hook = on_request;
	choose_array(&p);
	p.small_sectors = !(seed % SMALL_SECTOR_SEEDS);
	model_grows = one_in(2);
	array_create_unequal(&p, one_in(3) && !p.small_sectors ? NULL : choose_format_2(&p));
	fresh_drive_hook = model_grows ? resize_fresh_drive : NULL;
	model_writes_zeros = true;
	if (one_in(2) && model_blocks <= 4096) {
		perform("mdadm", array_assemble, NULL);
		perform("user", workload_fill, NULL);
		perform("mdadm", array_stop, NULL);
	}
	life.faults = one_in(4) ? 0 : one_in(4) ? BIT(F_GONE) : get_random_u32();
	life.fault_odds = pick(50, 200, 800);
	life.dare = pick(SAFE, SAFE, SAFE, SAFE, STRAINED, STRAINED, STRAINED, FORGETFUL);
	for (boots = pick(20, 60, 120); boots; boots--) {
		boot();
		if (hazard_now() >= RUINED)
			boots = min(boots, 3U);
	}
	last_boot();
	tally.ruined += hazard_now() >= RUINED;
}
