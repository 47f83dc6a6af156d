// SPDX-License-Identifier: GPL-2.0
/* Options, messages, signals and scratch strings. */
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "ripplectl.h"

static struct scratch {
	struct scratch *next;
	char text[];
} *scratch;

const char *command_name;
bool want_json;
atomic_bool interrupted;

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
	interrupted = true;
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

/* A scratch string, which lasts until forget_texts(). */
char *text(const char *fmt, ...)
{
	struct scratch *s;
	va_list args;
	int len;

	va_start(args, fmt);
	len = vsnprintf(NULL, 0, fmt, args);
	va_end(args);
	s = must(len < 0 ? NULL : malloc(sizeof(*s) + len + 1));
	va_start(args, fmt);
	vsnprintf(s->text, len + 1, fmt, args);
	va_end(args);
	s->next = scratch;
	scratch = s;
	return s->text;
}

/* For loops that run as long as the user likes. */
void forget_texts(void)
{
	while (scratch) {
		struct scratch *next = scratch->next;

		free(scratch);
		scratch = next;
	}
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
