// SPDX-License-Identifier: GPL-2.0
/* accept-loss: list what cannot be read, and let the array go on without it. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#include "array.h"

#define JOURNAL_PARAMETER "/sys/module/ripple_raid/parameters/accept_journal_end"

static const char help[] =
	"usage: ripplectl accept-loss [/dev/mdX] [--yes] [--json]\n"
	"       ripplectl accept-loss --journal=UUID --yes\n\n"
	"List the sectors that the last rebuild or scrub could not read. A rebuild does not\n"
	"end while there are any, and keeps trying them. With --yes they are given up, and\n"
	"give I/O errors until they are overwritten. The exit status is 1 while a loss waits\n"
	"to be accepted.\n\n"
	"  -y, --yes           accept the loss\n"
	"      --journal=UUID  let that array start once, although no SSD can read the end\n"
	"                      of its journal\n"
	"  -j, --json          print JSON\n";

/* Takes a UUID as the kernel or as mdadm writes it. */
static char *kernel_uuid(const char *given)
{
	char hex[33] = "";
	const char *c;
	size_t n = 0;

	for (c = given; *c && (*c == '-' || *c == ':' || (isxdigit(*c) && n < 32)); c++)
		if (isxdigit(*c))
			hex[n++] = *c;
	if (*c || n != 32)
		die(RC_USAGE, "'%s' is not a UUID; mdadm --examine gives the array's", given);
	return text("%.8s-%.4s-%.4s-%.4s-%s", hex, hex + 8, hex + 12, hex + 16, hex + 20);
}

static int accept_journal(const char *uuid, bool yes)
{
	int err = yes ? write_text(JOURNAL_PARAMETER, uuid) : 0;

	if (err == ENOENT)
		die(RC_FAILED, "ripple-raid is not loaded, or is older than this ripplectl");
	if (err)
		die(RC_FAILED, "cannot write %s: %s", JOURNAL_PARAMETER, strerror(err));
	if (want_json) {
		json_object *report = new_object();

		add_text(report, "uuid", uuid);
		add_bool(report, "accepted", yes);
		print_json(report);
	} else {
		puts("Any sector that the last flush before the array went down covered may go back to\n"
		     "what it held before. Only the unreadable record could say which.");
		puts(yes ? "Assemble the array now, and check its file system." :
			   "Add --yes to accept that.");
	}
	return yes ? RC_OK : RC_ATTENTION;
}

/* Returns their sectors. */
static uint64_t add_holes(json_object *list, const struct array *a)
{
	FILE *file = fopen(rooted(text("%s/ripple/holes", a->dir)), "r");
	uint64_t first, sectors, total = 0;

	if (!file)
		die(RC_FAILED, "cannot list the holes of %s: %s", a->dev,
		    errno == ENOENT ? "the loaded module is older than this ripplectl" :
				      strerror(errno));
	while (fscanf(file, "%" SCNu64 " %" SCNu64, &first, &sectors) == 2) {
		json_object *row = add_object(list, NULL);

		add_int(row, "first_sector", first);
		add_int(row, "sectors", sectors);
		total += sectors;
	}
	fclose(file);
	return total;
}

static int accept_holes(const struct array *a, bool yes)
{
	static const struct column columns[] = {
		{ "FIRST SECTOR", "first_sector", CELL_COUNT },
		{ "SECTORS", "sectors", CELL_COUNT },
		{}
	};
	json_object *report = new_object(), *holes;
	uint64_t sectors;
	int err = 0;

	add_text(report, "array", a->dev);
	holes = add_list(report, "holes");
	sectors = add_holes(holes, a);
	if (yes && sectors)
		err = write_text(text("%s/ripple/accept_loss", a->dir), text("%" PRIu64, sectors));
	if (err)
		die(RC_FAILED, "nothing was accepted on %s: %s", a->dev,
		    err == ESTALE ? "the list has just changed" : write_error_text(a, err));
	add_int(report, "sectors", sectors);
	add_bool(report, "accepted", yes && sectors);

	if (!want_json && !sectors) {
		printf("%s: nothing is known to be unreadable\n", a->dev);
		json_object_put(report);
		return RC_OK;
	}
	print_report(report, holes, columns);
	if (!want_json)
		printf("%s: %s %s\n", a->dev, size_text(sectors * 512),
		       yes ? "given up; restore the files that lay there" :
			     "cannot be read; add --yes to give it up");
	return sectors && !yes ? RC_ATTENTION : RC_OK;
}

int cmd_accept_loss(int argc, char **argv)
{
	static const struct option options[] = {
		{ "yes", no_argument, NULL, 'y' },
		{ "journal", required_argument, NULL, 256 },
		OPTION_JSON, OPTION_HELP, {}
	};
	const char *uuid = NULL;
	struct array *a;
	bool yes = false;
	int c;

	while ((c = next_option(argc, argv, options, help)) != -1) {
		if (c == 'y')
			yes = true;
		else
			uuid = kernel_uuid(optarg);
	}
	a = uuid ? NULL : take_array(argc, argv);
	no_more_operands(argc, argv);
	c = uuid ? accept_journal(uuid, yes) : accept_holes(a, yes);
	free_arrays(a);
	return c;
}
