// SPDX-License-Identifier: GPL-2.0
/* energy: the driver's times and starts, priced by the model. */
#include <math.h>
#include <stdio.h>

#include "array.h"
#include "watts.h"

static const char help[] =
	"usage: ripplectl energy [/dev/mdX] [OPTION...]\n\n"
	"Show each disk's time spinning and its starts since assembly, and the modelled\n"
	"energy against disks that never stop. The SSDs are not counted, and a disk that\n"
	"did not confirm a stop counts as spinning.\n\n"
	HELP_WATTS
	"  -j, --json              print JSON\n";

static const struct column columns[] = {
	{ "SLOT", "slot", CELL_COUNT },
	{ "DEVICE", "device" },
	{ "SPINNING", "spinning_seconds", CELL_TIME },
	{ "STANDBY", "standby_seconds", CELL_TIME },
	{ "%ASLEEP", "asleep_percent", CELL_REAL },
	{ "STARTS", "starts", CELL_COUNT },
	{ "KWH", "modelled_kwh", CELL_REAL },
	{ "ALWAYS-ON", "always_on_kwh", CELL_REAL },
	{}
};

struct use {
	double spinning, standby, starting;	/* seconds */
	double unconfirmed;			/* the part of spinning spent in standby */
	int64_t starts;
};

static double elapsed(const struct use *u)
{
	return u->spinning + u->standby + u->starting;
}

static struct use use_of(const struct member *m)
{
	int64_t all_starts = member_int(m, "spindown/starts");
	struct use u = {
		.spinning = member_int(m, "spindown/spinning_ms") / 1e3,
		.standby = member_confirmed(m, "spindown/confirmed_ms", "spindown/standby_ms") / 1e3,
		.starting = member_int(m, "spindown/starting_ms") / 1e3,
		.unconfirmed = member_int(m, "spindown/unconfirmed_ms") / 1e3,
		.starts = member_confirmed(m, "spindown/confirmed_starts", "spindown/starts"),
	};

	u.spinning += u.unconfirmed;
	/* A disk that had not stopped also spun while it was being started. */
	if (u.starts < all_starts) {
		double spun = u.starting * (all_starts - u.starts) / all_starts;

		u.spinning += spun;
		u.starting -= spun;
	}
	return u;
}

static void add_use(json_object *row, const struct use *u, const struct watts *w)
{
	add_real(row, "spinning_seconds", u->spinning);
	add_real(row, "standby_seconds", u->standby);
	add_real(row, "starting_seconds", u->starting);
	add_real(row, "unconfirmed_seconds", u->unconfirmed);
	add_real(row, "asleep_percent", elapsed(u) ? 100 * u->standby / elapsed(u) : 0);
	add_int(row, "starts", u->starts);
	add_real(row, "modelled_kwh", modelled_kwh(w, u->spinning, u->standby, u->starts));
	add_real(row, "always_on_kwh", modelled_kwh(w, elapsed(u), 0, 0));
}

static void add_disks(json_object *report, const struct array *a, const struct watts *w)
{
	json_object *list = add_list(report, "disks"), *total;
	const struct member *m;
	struct use sum = {};
	double longest = 0;

	for (m = a->members; m < a->members + a->nr_members; m++) {
		struct use u = use_of(m);

		if (!m->sleeps)
			continue;
		add_use(add_member(list, m), &u, w);
		sum.spinning += u.spinning;
		sum.standby += u.standby;
		sum.starting += u.starting;
		sum.unconfirmed += u.unconfirmed;
		sum.starts += u.starts;
		longest = fmax(longest, elapsed(&u));
	}
	total = add_object(report, "total");
	add_use(total, &sum, w);
	add_real(total, "elapsed_seconds", longest);
	add_real(total, "mean_disks_spinning", longest ? (sum.spinning + sum.starting) / longest : 0);
}

static void print_total(json_object *total, const struct watts *w)
{
	double used = real_of(total, "modelled_kwh"), always = real_of(total, "always_on_kwh");

	printf("\nIn %s: %.2f disks spinning on average, %s starts.\n",
	       time_text(real_of(total, "elapsed_seconds")), real_of(total, "mean_disks_spinning"),
	       text_of(total, "starts"));
	printf("Modelled: %.4g kWh against %.4g kWh always on", used, always);
	if (always)
		printf(", %.0f%% %s", fabs(100 - 100 * used / always), used > always ? "more" : "less");
	printf(",\nat %s.\n", watts_text(w));
	if (real_of(total, "unconfirmed_seconds") >= 1)
		printf("%s of idle time counts as spinning, because no stop was sent or confirmed.\n",
		       time_text(real_of(total, "unconfirmed_seconds")));
}

int cmd_energy(int argc, char **argv)
{
	static const struct option options[] = {
		{ "spinning-watts", required_argument, NULL, OPTION_SPINNING },
		{ "standby-watts", required_argument, NULL, OPTION_STANDBY },
		{ "start-joules", required_argument, NULL, OPTION_START },
		OPTION_JSON, OPTION_HELP, {}
	};
	struct watts w = DEFAULT_WATTS;
	json_object *report;
	struct array *a;
	int c;

	while ((c = next_option(argc, argv, options, help)) != -1)
		take_watts(&w, c, optarg);
	a = take_array(argc, argv);
	no_more_operands(argc, argv);

	report = new_object();
	add_text(report, "array", a->dev);
	add_watts(report, &w);
	add_disks(report, a, &w);
	free_arrays(a);
	if (want_json) {
		print_json(report);
		return RC_OK;
	}
	print_table(json_object_object_get(report, "disks"), columns);
	print_total(json_object_object_get(report, "total"), &w);
	json_object_put(report);
	return RC_OK;
}
