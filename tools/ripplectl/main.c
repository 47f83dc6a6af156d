// SPDX-License-Identifier: GPL-2.0
/* ripplectl: the table of commands. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ripplectl.h"

static const struct command {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *summary;
} commands[] = {
	{ "status", cmd_status, "Health, space, the stage, the banks and the sleeping disks" },
	{ "why", cmd_why, "What last woke each disk" },
	{ "energy", cmd_energy, "Time spinning, starts and modelled energy" },
	{ "metrics", cmd_metrics, "Counters for Prometheus" },
	{ "get", cmd_get, "Show the settings" },
	{ "set", cmd_set, "Change settings" },
	{ "wake", cmd_wake, "Start disks now" },
	{ "sleep", cmd_sleep, "Stop disks now, or say why they may not stop" },
	{ "drain", cmd_drain, "Put everything staged on the hard disks" },
	{ "trim", cmd_trim, "Tell the arrays what their file systems have deleted" },
	{ "pin", cmd_pin, "Keep the heads of files on the SSDs, so that playback starts at once" },
	{ "unpin", cmd_unpin, "End pins" },
	{ "pins", cmd_pins, "List the pins" },
	{ "concentrate", cmd_concentrate, "Gather what is read most on a few disks" },
	{ "accept-loss", cmd_accept_loss, "List what cannot be read, and let the array go on without it" },
	{ "upgrade", cmd_upgrade, "Turn an array of format 1 into format 2, which can grow" },
	{ "plan", cmd_plan, "Capacity, SSD size, energy and the mdadm line, before creation or growth" },
	{ "doctor", cmd_doctor, "Check the set-up, and look for enemies of sleep" },
	{ "check", cmd_check, "Check a stopped array, without writing to it" },
	{ "salvage", cmd_salvage, "Rebuild the map onto new SSDs from the hard disks alone" },
	{ "restore", cmd_restore, "Write md's superblocks again, where they were overwritten" },
	{}
};

static void print_help(FILE *to)
{
	const struct command *c;

	fputs("usage: ripplectl COMMAND [/dev/mdX] [OPTION...]\n\n"
	      "Watch and control Ripple arrays. The array may be left out where there is only one.\n\n",
	      to);
	for (c = commands; c->name; c++)
		fprintf(to, "  %-13s%s\n", c->name, c->summary);
	fputs("\nEvery command takes --help, and every report --json. See ripplectl(8).\n", to);
}

static int run(int argc, char **argv)
{
	const struct command *c;

	if (!strcmp(argv[0], "--help") || !strcmp(argv[0], "-h") || !strcmp(argv[0], "help")) {
		if (argc > 1)
			return run(2, (char *[]){ argv[1], "--help", NULL });
		print_help(stdout);
		return RC_OK;
	}
	if (!strcmp(argv[0], "--version") || !strcmp(argv[0], "-V")) {
		puts("ripplectl " RIPPLE_VERSION);
		return RC_OK;
	}
	for (c = commands; c->name; c++) {
		if (!strcmp(argv[0], c->name)) {
			command_name = c->name;
			return c->run(argc, argv);
		}
	}
	die(RC_USAGE, "unknown command '%s'", argv[0]);
}

int main(int argc, char **argv)
{
	int rc;

	if (argc < 2) {
		print_help(stderr);
		return RC_USAGE;
	}
	rc = run(argc - 1, argv + 1);
	if (fflush(stdout) || ferror(stdout))
		die(RC_FAILED, "cannot write the output: %s", strerror(errno));
	return rc;
}
