// SPDX-License-Identifier: GPL-2.0
/* why: what last woke each disk. */
#include <stdio.h>

#include "array.h"

static const char help[] =
	"usage: ripplectl why [/dev/mdX] [--json]\n\n"
	"Show what last woke each disk:\n\n"
	"  read           a process read from it; SECTOR is on the array\n"
	"  log            writing reached it\n"
	"  cleaning       live data had to be moved to free a bank\n"
	"  age            staged writes reached stage_max_age\n"
	"  administrator  mdadm, ripplectl, a check or a rebuild\n"
	"  outside        something used the disk itself, not the array\n\n"
	"  -j, --json  print JSON\n";

static const struct column columns[] = {
	{ "SLOT", "slot", CELL_COUNT },
	{ "DEVICE", "device" },
	{ "POWER", "power" },
	{ "STARTS", "starts", CELL_COUNT },
	{ "TODAY", "starts_today", CELL_COUNT },
	{ "AGO", "age_seconds", CELL_TIME },
	{ "REASON", "reason" },
	{ "SECTOR", "sector", CELL_COUNT },
	{ "PID", "pid", CELL_COUNT },
	{ "PROCESS", "process" },
	{}
};

static void add_known(json_object *row, const char *key, int64_t value, int64_t least)
{
	if (value >= least)
		add_int(row, key, value);
	else
		add_text(row, key, NULL);
}

/* A process chooses its own name, and this one goes to root's terminal. */
static const char *printable(char *name)
{
	char *c;

	for (c = name; c && *c; c++)
		if (*c < ' ' || *c > '~')
			*c = '?';
	return name && *name ? name : NULL;
}

static void add_disk(json_object *list, const struct member *m)
{
	const char *reason = member_text(m, "spindown/wake_reason");
	json_object *row = add_member(list, m);

	add_text(row, "power", member_power(m));
	add_int(row, "starts", member_int(m, "spindown/starts"));
	add_int(row, "starts_today", member_int(m, "spindown/starts_today"));
	add_known(row, "age_seconds", member_int(m, "spindown/wake_age"), 0);
	add_text(row, "reason", same(reason, "none") ? NULL : reason);
	add_known(row, "sector", member_int(m, "spindown/wake_sector"), 0);
	add_known(row, "pid", member_int(m, "spindown/wake_pid"), 1);
	add_text(row, "process", printable(member_text(m, "spindown/wake_comm")));
}

int cmd_why(int argc, char **argv)
{
	static const struct option options[] = { OPTION_JSON, OPTION_HELP, {} };
	json_object *report, *list;
	struct array *a;
	int i;

	next_option(argc, argv, options, help);
	a = take_array(argc, argv);
	no_more_operands(argc, argv);

	report = new_object();
	add_text(report, "array", a->dev);
	list = add_list(report, "disks");
	for (i = 0; i < a->nr_members; i++)
		if (a->members[i].sleeps)
			add_disk(list, &a->members[i]);
	print_report(report, list, columns);
	free_arrays(a);
	return RC_OK;
}
