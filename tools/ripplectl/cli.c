// SPDX-License-Identifier: GPL-2.0
/* Options, messages, signals and scratch strings. */
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "ripplectl.h"

#define SCRATCH_STRINGS 4096

const char *command_name;
bool want_json;
volatile sig_atomic_t interrupted;

static __printf(1, 0) void say(const char *fmt, va_list args)
{
	fflush(stdout);
	fputs("ripplectl: ", stderr);
	vfprintf(stderr, fmt, args);
	fputc('\n', stderr);
}

void complain(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	say(fmt, args);
	va_end(args);
}

void die(int rc, const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	say(fmt, args);
	va_end(args);
	if (rc == RC_USAGE)
		fprintf(stderr, "Try 'ripplectl %s%s--help'.\n",
			command_name ?: "", command_name ? " " : "");
	exit(rc);
}

/*
 * As getopt_long(), but --help, --json and mistakes are dealt with here.
 * An option whose value is a letter has that letter as its short form.
 */
int next_option(int argc, char **argv, const struct option *options, const char *help)
{
	char letters[128] = ":", *end = letters + 1;
	const struct option *o;
	int c;

	for (o = options; o->name; o++) {
		if (o->val > 127 || !isalpha(o->val))
			continue;
		*end++ = o->val;
		if (o->has_arg == required_argument)
			*end++ = ':';
	}
	while ((c = getopt_long(argc, argv, letters, options, NULL)) == 'j')
		want_json = true;
	if (c == 'h') {
		fputs(help, stdout);
		exit(RC_OK);
	}
	if (c == ':')
		die(RC_USAGE, "%s needs a value", argv[optind - 1]);
	if (c == '?' && optopt > ' ' && optopt < 127 && !strchr(letters, optopt))
		die(RC_USAGE, "unknown option -%c", optopt);
	if (c == '?')
		die(RC_USAGE, "unknown option %s", argv[optind - 1]);
	return c;
}

static void note_interrupt(int signal)
{
	interrupted = 1;
}

/* The first signal sets @interrupted and ends system calls; a second one kills. */
void catch_interrupts(void)
{
	struct sigaction action = { .sa_handler = note_interrupt, .sa_flags = SA_RESETHAND };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
}

void *must(void *allocated)
{
	if (!allocated)
		die(RC_FAILED, "out of memory");
	return allocated;
}

/* A string for passing on, not for keeping: it outlives SCRATCH_STRINGS more. */
char *text(const char *fmt, ...)
{
	static char *ring[SCRATCH_STRINGS];
	static unsigned int next;
	va_list args;
	char *s;

	va_start(args, fmt);
	if (vasprintf(&s, fmt, args) < 0)
		s = NULL;
	va_end(args);
	next = (next + 1) % SCRATCH_STRINGS;
	free(ring[next]);
	ring[next] = must(s);
	return s;
}

double now(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec + t.tv_nsec / 1e9;
}

/* A signal cuts it short. */
void pause_for(double seconds)
{
	struct timespec t = { .tv_sec = seconds };

	t.tv_nsec = (seconds - t.tv_sec) * 1e9;
	nanosleep(&t, NULL);
}
