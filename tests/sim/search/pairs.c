// SPDX-License-Identifier: GPL-2.0
/*
 * Every fault point of a scripted life, and every pair.  A point is a request,
 * by its number, and a fault.  The second points are those of the life as it goes
 * on after the first, recovery included.
 */
#include "search.h"

#define MAX_REQUESTS	8192

struct point {
	u32 request;
	enum fault fault;
};

/* For each request of a run, a bit for each fault that applies. */
struct course {
	u32 requests;
	u16 faults[MAX_REQUESTS];
};

static const struct life *life;
static struct point plan[2];
static u32 wanted[2];		/* a bit for each fault that the points may be */
static u32 depth, planned, cuts;
static bool ssds_lost;
static struct course course;

static bool on_request(struct drive *d, struct bio *bio)
{
	u32 n, request = course.requests++;

	require(request < MAX_REQUESTS, "stall: the life does not end");
	tally.requests++;
	course.faults[request] = 0;
	for (n = 0; planned < depth && n < NR_FAULTS; n++)
		course.faults[request] |= fault_applies(n, bio) << n;
	for (n = 0; n < planned; n++) {
		if (plan[n].request == request && fault_applies(plan[n].fault, bio)) {
			ssds_lost = plan[n].fault == F_CUT_SALVAGE;
			return fault_strike(plan[n].fault, d, bio);
		}
	}
	return false;
}

static void prepare(void)
{
	begin_script(&life->p);
	perform("mdadm", array_assemble, NULL);
	if (perform("prepare", life->prepare, NULL))
		power_off(CUT_DROP, NULL);
	lasting_save();
}

static void live(void *unused)
{
	u64 before = life->changes ? array_figure(life->changes) : 0;

	life->live(NULL);
	require(planned || !life->changes || array_figure(life->changes) != before,
		"the life does not change %s", life->changes);
	require(planned || !md.degraded, "the life leaves the array degraded");
}

/* Returns false if the power goes. */
static bool live_once(bool first)
{
	bool salvaged = xchg(&ssds_lost, false);

	power_on();
	if (salvaged)
		offline_salvage();
	request_hook = first && life->warm_up ? NULL : on_request;
	/* Nothing is written until the life begins, so the reads before it hide no point. */
	if (!perform("mdadm", array_assemble, (void *)MD_AUTO_READ))
		return false;
	if (!array_runs())
		return true;
	request_hook = NULL;
	if (!first)
		perform("verify", salvaged ? user_verify_all : user_verify_suspects, NULL);
	else if (life->warm_up)
		perform("warm-up", life->warm_up, NULL);
	request_hook = on_request;
	return perform("life", live, NULL);
}

static void run_plan(void)
{
	u32 n, spared = 0;

	lasting_restore();
	locks_forget_order();
	chance_state = 0;
	now = 0;
	course.requests = 0;
	for (cuts = 0; !live_once(!cuts);)
		cuts++;
	request_hook = NULL;
	power_off(CUT_DROP, NULL);
	/* Without one more member, which shows the parity too. */
	for (n = 0; n < planned; n++)
		spared += plan[n].request + plan[n].fault;
	end_script(spared % (geometry.slots + 1));
	tally.cycles += cuts + 1;
	tally.ruined += hazard_now() >= RUINED;
}

static void run_named_plan(void)
{
	static char name[80];
	int at = sprintf(name, "%s:", life->name);
	u32 n;

	for (n = 0; n < planned; n++)
		at += sprintf(name + at, "%s%s@%u", n ? "," : "", fault_names[plan[n].fault],
			      plan[n].request);
	run_case(name, run_plan);
}

/* Runs the plan so far, and each that goes on from it. */
static void explore(u32 share, u32 shares)
{
	u64 failures = tally.failures;
	struct point *p = &plan[planned];
	struct course before;
	u32 n = 0;

	run_named_plan();
	if (planned == depth || tally.failures != failures)
		return;
	before = course;
	p->request = planned++ ? p[-1].request + 1 : 0;
	for (; p->request < before.requests; p->request++)
		for (p->fault = 0; p->fault < NR_FAULTS; p->fault++)
			if ((before.faults[p->request] & wanted[planned - 1] & BIT(p->fault)) &&
			    n++ % shares == share)
				explore(0, 1);
	planned--;
}

/* Takes FAULT, FAULT@REQUEST or `any', once or twice.  All or none have a request. */
static bool parse(const char *text)
{
	char name[16];
	int fault, length;

	for (depth = 0, planned = 0; *text; depth++, text += *text == ',') {
		if (depth == ARRAY_SIZE(plan) || sscanf(text, "%15[a-z]%n", name, &length) != 1)
			return false;
		text += length;
		fault = match_string(fault_names, NR_FAULTS, name);
		if (fault < 0 && strcmp(name, "any"))
			return false;
		wanted[depth] = fault < 0 ? ~BIT(F_CUT_SALVAGE) : BIT(fault);
		if (fault >= 0 && sscanf(text, "@%u%n", &plan[depth].request, &length) == 1) {
			plan[planned++].fault = fault;
			text += length;
		}
	}
	return !planned || planned == depth;
}

/* Returns false if @points makes no sense. */
bool search_points(const struct life *l, const char *points, u32 share, u32 shares)
{
	life = l;
	if (!parse(points))
		return false;
	if (run_case(life->name, prepare))
		explore(share, shares);
	return true;
}
