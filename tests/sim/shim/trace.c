// SPDX-License-Identifier: GPL-2.0
/* The trace of a run, the kernel's log, and failing. */
#include "kernel.h"

#define TAIL_LINES	50
#define LINE_BYTES	200

enum trace_mode trace_mode;
char failure[256];
void (*message_hook)(const char *text);

static char tail[TAIL_LINES][LINE_BYTES];
static u32 lines;

void trace_line(const char *fmt, ...)
{
	char *line = tail[lines++ % TAIL_LINES];
	int at = snprintf(line, LINE_BYTES, "%4llu.%06llu %-15s ", now / SECOND, now % SECOND,
			  current ? current->name : "");
	va_list args;

	va_start(args, fmt);
	vsnprintf(line + at, LINE_BYTES - at, fmt, args);
	va_end(args);
	if (trace_mode == TRACE_ALL)
		puts(line);
}

void trace_reset(void)
{
	lines = 0;
}

void trace_print_tail(void)
{
	u32 n;

	for (n = max_t(int, lines - TAIL_LINES, 0); trace_mode == TRACE_TAIL && n < lines; n++)
		printf("        | %s\n", tail[n % TAIL_LINES]);
}

/* A block device begins with its name, so "%pg" can be printed as "%s".  A UUID is left out. */
void kernel_log(const char *fmt, ...)
{
	char plain[LINE_BYTES], text[LINE_BYTES], *at;
	va_list args;

	snprintf(plain, sizeof(plain), "%s", fmt);
	while ((at = strstr(plain, "%pg")))
		memcpy(at, "%1s", 3);
	while ((at = strstr(plain, "%pU")))
		memcpy(at, "%.s", 3);
	va_start(args, fmt);
	vsnprintf(text, sizeof(text), plain, args);
	va_end(args);
	text[strcspn(text, "\n")] = '\0';
	trace("%s", text);
	message_hook(text);
}

void fail(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(failure, sizeof(failure), fmt, args);
	va_end(args);
	trace("FAILED: %s", failure);
	abandon_run();
}
