// SPDX-License-Identifier: GPL-2.0
/* upgrade: from disk format 1 to 2. */
#include <errno.h>
#include <stdio.h>

#include "room.h"

static const char help[] =
	"usage: ripplectl upgrade [/dev/mdX] [--json]\n\n"
	"Turn a running array of disk format 1 into format 2, which can grow and take\n"
	"unequal disks. This starts the disks and rewrites their labels; no data moves.\n"
	"There is no way back: release 0.1.0 cannot open the array afterwards.\n\n"
	"  -j, --json  print JSON\n";

static void ask_driver(const struct array *a)
{
	const char *path = text("%s/ripple/upgrade", a->dir);
	int err;

	if (!exists(path))
		die_of_older_module("format 2");
	err = write_text(path, "2");
	if (err == EINTR)
		die(RC_INTERRUPTED, "interrupted; nothing is lost, and it is safe to run this again");
	if (err == EBUSY)
		die(RC_FAILED, "cannot upgrade %s: it is busy, and the kernel log says with what", a->dev);
	if (err)
		die(RC_FAILED, "cannot upgrade %s: %s", a->dev, write_error_text(a, err));
}

static void print_upgraded(const struct array *a, int64_t format, u64 growable)
{
	printf("%s: upgraded to format %d; release 0.1.0 can no longer open it\n", a->dev, (int)format);
	if (growable)
		printf("Its disks could hold %s more: mdadm --grow %s --size=max\n",
		       size_text(growable), a->dev);
}

int cmd_upgrade(int argc, char **argv)
{
	static const struct option options[] = { OPTION_JSON, OPTION_HELP, {} };
	int64_t before, after;
	struct room room;
	struct array *a;
	u64 growable;

	next_option(argc, argv, options, help);
	a = take_array(argc, argv);
	no_more_operands(argc, argv);

	before = ripple_int(a, "format_version");
	if (before < 2)
		ask_driver(a);
	after = ripple_int(a, "format_version");
	if (after < 2)
		die(RC_FAILED, "%s is still in format 1; see the kernel log", a->dev);
	growable = load_room(a, &room) ? growable_bytes(&room) : 0;

	if (want_json) {
		json_object *report = new_object();

		add_text(report, "array", a->dev);
		add_int(report, "format", after);
		add_bool(report, "upgraded", after != before);
		add_int(report, "growable_bytes", growable);
		print_json(report);
	} else if (after != before) {
		print_upgraded(a, after, growable);
	} else {
		printf("%s: already in format %d\n", a->dev, (int)after);
	}
	free_arrays(a);
	return RC_OK;
}
