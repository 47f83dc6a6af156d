// SPDX-License-Identifier: GPL-2.0
/* concentrate. */
#include <stdio.h>

#include "array.h"

#define POLL_SECONDS 0.1

static const char help[] =
	"usage: ripplectl concentrate [/dev/mdX] [--json]\n\n"
	"Gather the data that has been read most on a few disks, so that the others can\n"
	"stay asleep. It moves at most a fifth of the data, and uses up free banks until\n"
	"cleaning wins them back. This starts every disk in turn. Interrupting it does no\n"
	"harm. The exit status is 1 if the free banks ran out.\n\n"
	"  -j, --json  print JSON\n";

static void tell(const struct array *a, const char *what)
{
	int err = write_text(text("%s/ripple/concentrate", a->dir), what);

	if (err)
		die(RC_FAILED, "cannot concentrate %s: %s", a->dev, write_error_text(a, err));
}

static void await_end(const struct array *a)
{
	struct progress p;

	progress_begin(&p, "Concentrating");
	while (!interrupted && same(ripple_text(a, "concentrate"), "running")) {
		if (same(array_health(a), "failed"))
			die(RC_FAILED, "%s has failed; see 'ripplectl status'", a->dev);
		progress_note(&p, text("%s%%", ripple_text(a, "concentrate_percent")));
		forget_texts();
		pause_for(POLL_SECONDS);
	}
	progress_end(&p);
}

int cmd_concentrate(int argc, char **argv)
{
	static const struct option options[] = { OPTION_JSON, OPTION_HELP, {} };
	const char *result;
	struct array *a;
	int64_t moved;

	next_option(argc, argv, options, help);
	a = take_array(argc, argv);
	no_more_operands(argc, argv);

	moved = -ripple_int(a, "log_gather_bytes");
	catch_interrupts();
	tell(a, "start");
	await_end(a);
	if (interrupted)
		tell(a, "stop");
	moved += ripple_int(a, "log_gather_bytes");
	result = ripple_text(a, "concentrate");
	if (same(result, "stopped"))
		die(interrupted ? RC_INTERRUPTED : RC_FAILED, "stopped after %s; nothing is lost",
		    size_text(moved));

	if (want_json) {
		json_object *report = new_object();

		add_text(report, "array", a->dev);
		add_text(report, "result", result);
		add_int(report, "moved_bytes", moved);
		add_int(report, "mapped_bytes", ripple_int(a, "mapped_bytes"));
		print_json(report);
	} else {
		printf("%s: moved %s of %s%s\n", a->dev, size_text(moved),
		       size_text(ripple_int(a, "mapped_bytes")),
		       same(result, "done") ? "" : "; no free bank is left for more");
	}
	free_arrays(a);
	return same(result, "done") ? RC_OK : RC_ATTENTION;
}
