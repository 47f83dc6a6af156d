// SPDX-License-Identifier: GPL-2.0
/* wake and sleep. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "array.h"

#define POLL_SECONDS	0.1
#define SLEEP_SECONDS	30
/* 64 disks, started one at a time. */
#define WAKE_SECONDS	1800
#define MOST_HOLD_SECONDS (30 * 86400)

static const char wake_help[] =
	"usage: ripplectl wake [/dev/mdX] [DISK...] [OPTION...]\n\n"
	"Start these disks, or all, at most max_spin_ups at a time, and wait for them.\n\n"
	"  -f, --for TIME      hold them up this long, at most 30d; 0 or 'sleep' ends a hold\n"
	"  -t, --timeout TIME  wait no longer than this (30m); 0 does not wait\n"
	"  -j, --json          print JSON\n";

static const char sleep_help[] =
	"usage: ripplectl sleep [/dev/mdX] [DISK...] [OPTION...]\n\n"
	"Stop these disks, or all, as soon as nothing depends on them, and wait for that.\n"
	"The exit status is 1 if a disk stays up.\n\n"
	"  -n, --dry-run       only say whether each disk may sleep, and if not, why\n"
	"  -t, --timeout TIME  wait no longer than this (30s); 0 does not wait\n"
	"  -j, --json          print JSON\n";

/* The words of spindown/hold and ripple/needed_for. */
static const char * const reasons[][2] = {
	{ "in-use", "I/O is under way" },
	{ "other-user", "something besides this array is using the disk" },
	{ "start-budget", "it has used up max_starts_per_day" },
	{ "refused", "it refused the last stop command" },
	{ "administrator", "it is held up by 'ripplectl wake --for'" },
	{ "self-test", "it is running a SMART self-test" },
	{ "owner", "the array needs it" },
	{ "unflushed", "it holds writes that are not flushed yet" },
	{ "summary", "its newest rows are not in a summary yet" },
	{ "log", "the log is being written to it" },
	{ "reader", "a reader is in mid-stream" },
	{ "sync", "a rebuild or check is running" },
	{ "degraded", "it stands in for a missing member" },
};

struct request {
	struct array *array;
	bool wake;
	bool dry_run;
	bool holds;
	uint64_t hold_seconds;
	uint64_t timeout;
	struct disk {
		const struct member *m;
		int64_t start_failures;
		bool given_up;
	} *disks;
	int nr_disks;
};

/* NULL if nothing keeps the disk up. */
static const char *obstacle(const struct member *m)
{
	const char *hold = member_text(m, "spindown/hold") ?: "none";
	const char *need = member_text(m, "ripple/needed_for") ?: "none";

	if (same(member_text(m, "spindown/state"), "standby"))
		return NULL;
	/* The hold tells only of the last attempt; the array's need is current. */
	if (!same(need, "none") && has_word("none,in-use,owner", hold))
		return need;
	return same(hold, "none") ? NULL : hold;
}

static const char *explain(const char *word)
{
	size_t i;

	for (i = 0; i < COUNT_OF(reasons); i++)
		if (same(word, reasons[i][0]))
			return reasons[i][1];
	return word;
}

static bool is_named(const struct member *m, int argc, char **argv)
{
	int i;

	for (i = 0; i < argc; i++)
		if (same(device_name(argv[i]), m->name))
			return true;
	return false;
}

static void choose_disks(struct request *r, int argc, char **argv)
{
	const struct member *m, *first = r->array->members, *end = first + r->array->nr_members;
	int i;

	for (i = 0; i < argc; i++) {
		for (m = first; m < end && !(m->sleeps && is_named(m, 1, argv + i)); m++)
			;
		if (m == end)
			die(RC_USAGE, "%s is not a working hard disk of %s", argv[i], r->array->dev);
	}
	r->disks = must(calloc(end - first + 1, sizeof(*r->disks)));
	for (m = first; m < end; m++)
		if (m->sleeps && (argc ? is_named(m, argc, argv) : !m->faulty))
			r->disks[r->nr_disks++].m = m;
}

/* Ending a hold is no reason to start a disk. */
static bool only_releases(const struct request *r)
{
	return r->holds && !r->hold_seconds;
}

static bool has_arrived(const struct request *r, const struct disk *d)
{
	return only_releases(r) ||
	       same(member_text(d->m, "spindown/state"), r->wake ? "spinning" : "standby");
}

static void keep_awake(const struct request *r, const struct member *m)
{
	int err = write_text(text("%s/spindown/awake_for", m->dir),
			     text("%" PRIu64, r->hold_seconds));

	if (err == ENOENT && member_text(m, "spindown/state"))
		die(RC_FAILED, "the driver that is loaded is too old for --for");
	if (err)
		die(RC_FAILED, "cannot hold /dev/%s up: %s", m->name, write_error_text(r->array, err));
}

static void ask(const struct request *r, struct disk *d)
{
	int err;

	d->start_failures = member_int(d->m, "spindown/start_failures");
	if (r->holds)
		keep_awake(r, d->m);
	if ((!r->wake || only_releases(r)) && has_arrived(r, d))
		return;
	err = write_text(text("%s/spindown/control", d->m->dir), r->wake ? "wake" : "sleep");
	if (err && err != EBUSY)
		die(RC_FAILED, "cannot %s /dev/%s: %s", r->wake ? "start" : "stop", d->m->name,
		    write_error_text(r->array, err));
	d->given_up = err;
}

static bool is_hopeless(const struct request *r, const struct disk *d)
{
	if (d->given_up || !member_text(d->m, "spindown/state"))
		return true;
	if (r->wake)
		return member_int(d->m, "spindown/start_failures") != d->start_failures;
	return has_word("refused,self-test", obstacle(d->m) ?: "none");
}

/* A disk that has arrived may be off again before the last one is there. */
static void await(const struct request *r, bool *arrived)
{
	struct progress p;
	int i, waiting;

	progress_begin(&p, r->wake ? "Starting" : "Stopping");
	for (;;) {
		for (i = 0, waiting = 0; i < r->nr_disks; i++) {
			arrived[i] |= has_arrived(r, &r->disks[i]);
			waiting += !arrived[i] && !is_hopeless(r, &r->disks[i]);
		}
		if (!waiting || now() - p.began >= r->timeout)
			break;
		progress_note(&p, text("%d of %d disks to go", waiting, r->nr_disks));
		forget_texts();
		pause_for(POLL_SECONDS);
	}
	progress_end(&p);
}

static void report_disks(const struct request *r)
{
	static const struct column wake_columns[] = {
		{ "SLOT", "slot", CELL_COUNT }, { "DEVICE", "device" }, { "POWER", "power" },
		{ "HELD FOR", "held_seconds", CELL_TIME }, {}
	};
	static const struct column sleep_columns[] = {
		{ "SLOT", "slot", CELL_COUNT }, { "DEVICE", "device" }, { "POWER", "power" },
		{ "MAY SLEEP", "may_sleep" }, { "WHY NOT", "explanation" }, {}
	};
	json_object *report = new_object(), *list;
	int i;

	add_text(report, "array", r->array->dev);
	list = add_list(report, "disks");
	for (i = 0; i < r->nr_disks; i++) {
		json_object *row = add_member(list, r->disks[i].m);
		const char *word = obstacle(r->disks[i].m);

		add_text(row, "power", member_power(r->disks[i].m));
		if (r->wake) {
			add_int(row, "held_seconds", member_int(r->disks[i].m, "spindown/awake_for"));
			continue;
		}
		add_bool(row, "may_sleep", !word);
		add_text(row, "reason", word);
		add_text(row, "explanation", explain(word));
	}
	print_report(report, list, r->wake ? wake_columns : sleep_columns);
}

/* Returns how many disks did not do as asked. */
static int carry_out(struct request *r)
{
	bool *arrived = must(calloc(r->nr_disks + 1, sizeof(*arrived)));
	int i, behind = 0;

	for (i = 0; i < r->nr_disks; i++)
		ask(r, &r->disks[i]);
	await(r, arrived);
	for (i = 0; i < r->nr_disks; i++)
		behind += r->timeout ? !arrived[i] : r->disks[i].given_up;
	free(arrived);
	return behind;
}

static void take_hold(struct request *r, const char *value)
{
	r->holds = true;
	if (!parse_time(value, &r->hold_seconds) || r->hold_seconds > MOST_HOLD_SECONDS)
		die(RC_USAGE, "--for takes a time of at most 30d, such as 26h, not '%s'", value);
}

static int run(struct request *r, int argc, char **argv, const struct option *options)
{
	int c, behind;

	while ((c = next_option(argc, argv, options, r->wake ? wake_help : sleep_help)) != -1) {
		if (c == 'n')
			r->dry_run = true;
		else if (c == 'f')
			take_hold(r, optarg);
		else if (!parse_time(optarg, &r->timeout))
			die(RC_USAGE, "--timeout takes a time such as 90s, not '%s'", optarg);
	}
	r->array = take_array(argc, argv);
	choose_disks(r, argc - optind, argv + optind);
	behind = r->dry_run ? 0 : carry_out(r);
	report_disks(r);
	if (behind)
		complain("%d of %d disks did not %s", behind, r->nr_disks, r->wake ? "start" : "stop");
	free(r->disks);
	free_arrays(r->array);
	return behind ? RC_ATTENTION : RC_OK;
}

int cmd_wake(int argc, char **argv)
{
	static const struct option options[] = {
		{ "for", required_argument, NULL, 'f' },
		{ "timeout", required_argument, NULL, 't' },
		OPTION_JSON, OPTION_HELP, {}
	};
	struct request r = { .wake = true, .timeout = WAKE_SECONDS };

	return run(&r, argc, argv, options);
}

int cmd_sleep(int argc, char **argv)
{
	static const struct option options[] = {
		{ "dry-run", no_argument, NULL, 'n' },
		{ "timeout", required_argument, NULL, 't' },
		OPTION_JSON, OPTION_HELP, {}
	};
	struct request r = { .timeout = SLEEP_SECONDS };

	return run(&r, argc, argv, options);
}
