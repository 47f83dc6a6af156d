// SPDX-License-Identifier: GPL-2.0
/* The simulator's command line, and its reports.  README.md is the manual. */
#include <getopt.h>
#include <signal.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "search.h"

#define HANG_SECONDS	60
#define OFFLINE_SEEDS	16	/* one in this many runs ripplectl */

static const char usage[] =
	"usage: sim [-v] [-k COUNT] [-r RIPPLECTL] [-s SHARE/SHARES] CASE...\n"
	"A case is [full:]SEED, [full:]FIRST-LAST, STORY, stories, or LIFE:POINT[,POINT].\n"
	"LIFE may be `lives'.  A POINT is FAULT@REQUEST, or every FAULT, or `any'.\n"
	"  -v  print the whole trace\n"
	"  -k  go on until so many runs have failed\n"
	"  -r  run this ripplectl on the drives' images\n"
	"  -s  search only this share of the first points, from 0\n";

struct tally tally;

static const char *running, *given_ripplectl;
static u32 failures_left = 1, share, shares = 1;
static enum trace_mode first_mode;
static u64 seed;

static void report_failure(const char *why)
{
	printf("not ok  sim %s: %s\n", running, why);
	trace_print_tail();
	printf("        | make sim SEED=%s\n", running);
}

static void on_signal(int signal)
{
	report_failure(signal == SIGVTALRM ? "stall: a task never yields" : strsignal(signal));
	_exit(1);
}

static void catch_signals(void)
{
	static char stack[64 * 1024];
	const struct sigaction action = { .sa_handler = on_signal, .sa_flags = SA_ONSTACK };

	sigaltstack(&(stack_t){ .ss_sp = stack, .ss_size = sizeof(stack) }, NULL);
	sigaction(SIGABRT, &action, NULL);
	sigaction(SIGVTALRM, &action, NULL);
	sigaction(SIGFPE, &action, NULL);
#ifndef __SANITIZE_ADDRESS__
	sigaction(SIGSEGV, &action, NULL);
#endif
}

const char *__asan_default_options(void)
{
	return "abort_on_error=1:detect_leaks=0:detect_stack_use_after_return=0";
}

const char *__ubsan_default_options(void)
{
	return "abort_on_error=1:print_stacktrace=1";
}

static bool attempt(void (*fn)(void), enum trace_mode mode)
{
	setitimer(ITIMER_VIRTUAL, &(struct itimerval){ .it_value.tv_sec = HANG_SECONDS }, NULL);
	trace_mode = mode;
	trace_reset();
	return attempt_run(fn);
}

/* Tracing is slow, so a run that fails is made again with it. */
bool run_case(const char *name, void (*fn)(void))
{
	running = name;
	tally.runs++;
	if (attempt(fn, first_mode))
		return true;
	if (!first_mode && attempt(fn, TRACE_TAIL))
		strcat(failure, " (but it does not replay)");
	report_failure(failure);
	tally.failures++;
	if (!--failures_left)
		exit(1);
	return false;
}

static void run_seed(void)
{
	ripplectl = seed % OFFLINE_SEEDS ? NULL : given_ripplectl;
	random_life(seed);
}

static void run_full_seed(void)
{
	ripplectl = given_ripplectl;
	full_life(seed);
}

static double cpu_seconds(void)
{
	return (double)clock() / CLOCKS_PER_SEC;
}

static void run_seeds(u64 first, u64 last)
{
	double began = cpu_seconds();
	char name[24];

	if (first == last && !first_mode)
		first_mode = TRACE_TAIL;
	for (seed = first; seed <= last; seed++) {
		sprintf(name, "%llu", seed);
		run_case(name, run_seed);
	}
	printf("%s sim seeds %llu to %llu: %llu cycles, %.0f a second\n",
	       tally.failures ? "not ok " : "ok     ", first, last, tally.cycles,
	       tally.cycles / (cpu_seconds() - began));
	printf("        %llu requests, %llu members lost, %llu flaws, %llu runs of ripplectl, %llu lives past the redundancy; digest %016llx\n",
	       tally.requests, tally.members_lost, tally.flaws, tally.offline, tally.ruined,
	       tally.digest);
}

/* Returns whether it has failed, or -1 if @text is neither SEED nor FIRST-LAST. */
static int run_full_seeds(const char *text)
{
	u64 first, last;
	char name[32];
	int count = sscanf(text, "%llu-%llu", &first, &last);

	if (count < 1)
		return -1;
	tally = (struct tally){};
	for (seed = first; seed <= (count == 1 ? first : last); seed++) {
		sprintf(name, "full:%llu", seed);
		run_case(name, run_full_seed);
	}
	printf("%s sim full arrays %s\n", tally.failures ? "not ok " : "ok     ", text);
	return !!tally.failures;
}

static bool run_life(const struct life *life, const char *what)
{
	ripplectl = given_ripplectl;
	if (!search_points(life, what, share, shares))
		return false;
	printf("%s sim %s:%s: %llu runs, %llu past the redundancy, %llu cycles\n",
	       tally.failures ? "not ok " : "ok     ", life->name, what, tally.runs, tally.ruined,
	       tally.cycles);
	return true;
}

static bool is_named(const char *text, size_t length, const char *name)
{
	return strlen(name) == length && !strncmp(text, name, length);
}

/* Returns whether it has failed, or -1 if there is no such case. */
static int run_named(const char *text)
{
	size_t length = strcspn(text, ":");
	const struct story *story;
	const struct life *life;
	int failed = -1;

	for (life = lives; text[length] && life->name; life++) {
		if (!is_named(text, length, "lives") && !is_named(text, length, life->name))
			continue;
		tally = (struct tally){};
		if (!run_life(life, text + length + 1))
			return -1;
		failed = failed > 0 || tally.failures;
	}
	for (story = stories; story->name; story++) {
		if (strcmp(text, "stories") && strcmp(text, story->name))
			continue;
		ripplectl = given_ripplectl;
		tally = (struct tally){};
		if (run_case(story->name, story->tell))
			printf("ok      sim %s\n", story->name);
		failed = failed > 0 || tally.failures;
	}
	return failed;
}

static int run_argument(const char *text)
{
	char *end;
	u64 first = strtoull(text, &end, 10), last = first;

	if (!strncmp(text, "full:", 5))
		return run_full_seeds(text + 5);
	if (end == text)
		return run_named(text);
	if (*end == '-')
		last = strtoull(end + 1, &end, 10);
	if (*end || last < first)
		return -1;
	tally = (struct tally){};
	run_seeds(first, last);
	return !!tally.failures;
}

int main(int argc, char **argv)
{
	int option, result, failed = 0;

	while ((option = getopt(argc, argv, "vk:r:s:")) != -1) {
		if (option == 'v')
			first_mode = TRACE_ALL;
		else if (option == 'k')
			failures_left = atoi(optarg);
		else if (option == 'r')
			given_ripplectl = optarg;
		else if (option != 's' || sscanf(optarg, "%u/%u", &share, &shares) != 2 ||
			 share >= shares)
			optind = argc;
	}
	if (optind == argc) {
		fputs(usage, stderr);
		return 2;
	}
	setlinebuf(stdout);
	catch_signals();
	message_hook = hazard_note_message;
	sim_module_init();
	for (; optind < argc; optind++) {
		result = run_argument(argv[optind]);
		if (result < 0) {
			fprintf(stderr, "sim: there is no case %s\n%s", argv[optind], usage);
			return 2;
		}
		failed |= result;
	}
	return failed;
}
