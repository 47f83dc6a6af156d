// SPDX-License-Identifier: GPL-2.0
/* drain: one write to sysfs does the work, while this process shows progress. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "array.h"

#define POLL_SECONDS 0.05

static const char help[] =
	"usage: ripplectl drain [/dev/mdX] [--json]\n\n"
	"Return once every write that the array has acknowledged is on the hard disks, so\n"
	"that it would survive the loss of all SSDs. Run sync first if a file system is\n"
	"mounted. This starts the disks it needs. Interrupting it does no harm.\n\n"
	"  -j, --json  print JSON\n";

static pid_t start_drain(const struct array *a)
{
	pid_t child = fork();

	if (child < 0)
		die(RC_FAILED, "cannot fork: %s", strerror(errno));
	if (!child) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		_exit(write_text(text("%s/ripple/drain", a->dir), "1"));
	}
	return child;
}

/* Returns 0 or an errno. */
static int await_drain(const struct array *a, pid_t child, int64_t total)
{
	struct progress p;
	int status;
	pid_t gone;

	progress_begin(&p, "Draining");
	while (!(gone = waitpid(child, &status, WNOHANG))) {
		int64_t left = ripple_int(a, "staged_bytes");

		if (interrupted)
			kill(child, SIGKILL);
		progress_show(&p, left < total ? total - left : 0, total);
		forget_texts();
		pause_for(POLL_SECONDS);
	}
	progress_end(&p);
	if (gone < 0)
		die(RC_FAILED, "cannot wait for the drain: %s", strerror(errno));
	return WIFEXITED(status) ? WEXITSTATUS(status) : EINTR;
}

int cmd_drain(int argc, char **argv)
{
	static const struct option options[] = { OPTION_JSON, OPTION_HELP, {} };
	struct array *a;
	int64_t total;
	int err;

	next_option(argc, argv, options, help);
	a = take_array(argc, argv);
	no_more_operands(argc, argv);

	total = ripple_int(a, "staged_bytes");
	signal(SIGCHLD, SIG_DFL);
	catch_interrupts();
	err = await_drain(a, start_drain(a), total);
	if (err == EINTR)
		die(RC_INTERRUPTED, "interrupted with %s still staged; nothing is lost",
		    size_text(ripple_int(a, "staged_bytes")));
	if (err)
		die(RC_FAILED, "cannot drain %s: %s", a->dev, write_error_text(a, err));

	if (want_json) {
		json_object *report = new_object();

		add_text(report, "array", a->dev);
		add_int(report, "drained_bytes", total);
		add_int(report, "staged_bytes", ripple_int(a, "staged_bytes"));
		print_json(report);
	} else {
		printf("%s: drained; %s went to the hard disks\n", a->dev, size_text(total));
	}
	free_arrays(a);
	return RC_OK;
}
