// SPDX-License-Identifier: GPL-2.0
/* Progress on stderr: one line redrawn on a terminal, a line now and then in a log. */
#include <stdio.h>
#include <unistd.h>

#include "ripplectl.h"

#define TERMINAL_PERIOD	0.25
#define LOG_PERIOD	10.0

void progress_begin(struct progress *p, const char *what)
{
	p->what = what;
	p->began = now();
	p->shown = p->began;
}

static bool is_due(const struct progress *p)
{
	static int terminal = -1;

	if (terminal < 0)
		terminal = isatty(STDERR_FILENO);
	return now() - p->shown >= (terminal ? TERMINAL_PERIOD : LOG_PERIOD);
}

void progress_note(struct progress *p, const char *note)
{
	if (!is_due(p))
		return;
	p->shown = now();
	fprintf(stderr, isatty(STDERR_FILENO) ? "\r%s: %s\033[K" : "%s: %s\n", p->what, note);
}

/* Cheap enough to call for every request. */
void progress_show(struct progress *p, uint64_t done_bytes, uint64_t total_bytes)
{
	const char *estimate = "";
	double rate;

	if (!is_due(p))
		return;
	if (total_bytes < done_bytes)
		total_bytes = done_bytes;
	rate = done_bytes / (now() - p->began);
	if (done_bytes)
		estimate = text(", %s/s, %s left", size_text(rate),
				time_text((total_bytes - done_bytes) / rate));
	progress_note(p, text("%.0f%% (%s of %s)%s",
			      total_bytes ? 100.0 * done_bytes / total_bytes : 100.0,
			      size_text(done_bytes), size_text(total_bytes), estimate));
}

void progress_end(struct progress *p)
{
	if (p->shown != p->began && isatty(STDERR_FILENO))
		fputs("\r\033[K", stderr);
}
