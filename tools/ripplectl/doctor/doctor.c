// SPDX-License-Identifier: GPL-2.0
/* doctor: run the checks, and report. */
#include <stdio.h>

#include "doctor.h"

static const char help[] =
	"usage: ripplectl doctor [/dev/mdX] [--json]\n\n"
	"Check the modules, mdadm and the boot set-up, and look for what keeps disks awake.\n"
	"It changes nothing. The exit status is 1 if there is a warning or an error.\n\n"
	"  -j, --json  print JSON\n";

static json_object *findings;
static int rc;

static void found(const char *verdict, const char *check, const char *finding, const char *fix)
{
	json_object *row = add_object(findings, NULL);

	add_text(row, "check", check);
	add_text(row, "verdict", verdict);
	add_text(row, "finding", finding);
	add_text(row, "fix", fix);
	if (want_json)
		return;
	printf("%-9s%-13s%s\n", verdict, check, finding);
	if (fix)
		printf("%22sfix: %s\n", "", fix);
}

void found_ok(const char *check, const char *finding)
{
	found("ok", check, finding, NULL);
}

void found_warning(const char *check, const char *finding, const char *fix)
{
	found("warning", check, finding, fix);
	rc = RC_ATTENTION;
}

void found_error(const char *check, const char *finding, const char *fix)
{
	found("error", check, finding, fix);
	rc = RC_ATTENTION;
}

int cmd_doctor(int argc, char **argv)
{
	static const struct option options[] = { OPTION_JSON, OPTION_HELP, {} };
	struct array *arrays, *a;
	json_object *report;

	next_option(argc, argv, options, help);
	arrays = load_arrays(take_array_name(argc, argv));
	no_more_operands(argc, argv);

	report = new_object();
	findings = add_list(report, "checks");
	check_kernels();
	check_boot(arrays);
	check_smartd(arrays);
	for (a = arrays; a; a = a->next)
		check_sleep(a);
	free_arrays(arrays);
	if (want_json)
		print_json(report);
	else
		json_object_put(report);
	return rc;
}
