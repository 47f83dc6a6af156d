// SPDX-License-Identifier: GPL-2.0
/* get and set. */
#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "array.h"

static const char get_help[] =
	"usage: ripplectl get [/dev/mdX] [NAME...] [--json]\n\n"
	"Show the settings. One NAME gives its bare value, in seconds or KiB; it may also\n"
	"be any other file of the array's ripple directory in sysfs.\n\n"
	"  -j, --json  print JSON\n";

static const char set_help[] =
	"usage: ripplectl set [/dev/mdX] NAME=VALUE...\n"
	"       ripplectl set [/dev/mdX] NAME VALUE\n\n"
	"Change settings; the array keeps them. Times may be written as 120, 120s, 2m or\n"
	"1h30m, and sizes as 4096, 4M or 4MiB.\n\n";

/* Sizes are in KiB, as sysfs has them. */
#define MOST_KIB	(3ULL << 30)

static const struct setting {
	const char *name;
	enum cell kind;
	uint64_t least, most;
	const char *words;
	const char *meaning;
} settings[] = {
	{ "idle_timeout", CELL_TIME, 0, 604800, "auto", "Idle time before a disk stops; 0 never" },
	{ "spin_up_time", CELL_TIME, 0, 3600, "auto", "How far ahead the next group is started" },
	{ "max_spin_ups", CELL_COUNT, 1, 64, NULL, "Disks starting at one time" },
	{ "max_starts_per_day", CELL_COUNT, 0, 86400, NULL, "Per disk; 0 no limit" },
	{ "write_policy", CELL_TEXT, 0, 0, "stream,burst", "Write at once, or gather on the SSDs" },
	{ "stage_max_age", CELL_TIME, 1, 31536000, NULL, "How long writes may be on SSDs alone" },
	{ "width", CELL_COUNT, 1, 63, "auto", "Disks written together" },
	{ "pin_budget_kb", CELL_SIZE, 0, MOST_KIB, "auto", "SSD room for the heads of pinned files" },
	{ "hot_budget_kb", CELL_SIZE, 0, MOST_KIB, "auto", "SSD room for what is read often" },
	{ "heat_half_life", CELL_TIME, 0, 31536000, NULL, "How soon past reads are forgotten" },
	{}
};

static const struct column columns[] = {
	{ "SETTING", "name" }, { "VALUE", "value" }, { "MEANING", "meaning" }, {}
};

/* A name or a word as sysfs has it: " Idle-Timeout" is idle_timeout. */
static char *plain(const char *word)
{
	char *copy = text("%s", word + strspn(word, " ")), *c;

	for (c = copy; *c; c++)
		*c = *c == '-' ? '_' : tolower((unsigned char)*c);
	while (c > copy && c[-1] == ' ')
		*--c = '\0';
	return copy;
}

static const struct setting *find_setting(const char *name)
{
	const struct setting *s;

	for (s = settings; s->name; s++)
		if (same(s->name, name))
			return s;
	return NULL;
}

static _Noreturn void die_of_name(const char *name)
{
	const struct setting *s;
	const char *names = settings->name;

	for (s = settings + 1; s->name; s++)
		names = text("%s, %s", names, s->name);
	die(RC_USAGE, "there is no setting '%s'; the settings are %s", name, names);
}

static char *number_text(const struct setting *s, uint64_t n)
{
	if (s && s->kind == CELL_SIZE && n)
		return n % 1024 ? text("%" PRIu64 "K", n) : text("%" PRIu64 "M", n / 1024);
	return s && s->kind == CELL_TIME && n ? time_text(n) : text("%" PRIu64, n);
}

static void add_value(json_object *values, json_object *rows, const struct array *a,
		      const char *name)
{
	const char *value = strchr(name, '/') ? NULL : md_text(a, text("ripple/%s", name));
	const struct setting *s = find_setting(name);
	json_object *row;
	uint64_t n, back;

	if (same(name, "label"))
		die(RC_USAGE, "label is not text; 'ripplectl status' shows what it says");
	if (!value && !s)
		die_of_name(name);
	value = value ?: ripple_text(a, name);
	if (same(name, "bank_fill") || !parse_count(value, &n)) {
		add_text(values, name, value);
	} else {
		add_int(values, name, n);
		/* A setting is never shown rounded. */
		if (s && s->kind == CELL_TIME && !(parse_time(time_text(n), &back) && back == n))
			value = text("%ss", value);
		else
			value = number_text(s, n);
	}
	row = add_object(rows, NULL);
	add_text(row, "name", name);
	add_text(row, "value", value);
	add_text(row, "meaning", s ? s->meaning : NULL);
}

int cmd_get(int argc, char **argv)
{
	static const struct option options[] = { OPTION_JSON, OPTION_HELP, {} };
	json_object *values, *rows;
	const struct setting *s;
	struct array *a;
	int i;

	next_option(argc, argv, options, get_help);
	a = take_array(argc, argv);
	values = new_object();
	rows = must(json_object_new_array());
	for (s = settings; optind == argc && s->name; s++)
		add_value(values, rows, a, s->name);
	for (i = optind; i < argc; i++)
		add_value(values, rows, a, plain(argv[i]));

	if (argc - optind == 1 && !want_json) {
		puts(text_of(values, plain(argv[optind])));
		json_object_put(values);
	} else {
		print_report(values, rows, columns);
	}
	json_object_put(rows);
	free_arrays(a);
	return RC_OK;
}

static bool parse_number(const struct setting *s, const char *value, uint64_t *n)
{
	if (s->kind == CELL_TIME)
		return parse_time(value, n);
	if (s->kind != CELL_TEXT && parse_count(value, n))
		return true;
	if (s->kind != CELL_SIZE || !parse_size(value, n))
		return false;
	*n /= 1024;
	return true;
}

/* What sysfs takes for @value. */
static const char *translate(const struct array *a, const char *name, const char *value)
{
	const struct setting *s = find_setting(name);
	uint64_t n, most;

	if (!s)
		die_of_name(name);
	most = s->most;
	if (same(name, "width"))
		most = a->slots - a->ssds - ripple_int(a, "parity");
	if (!strchr(value, ',') && has_word(s->words, plain(value)))
		return plain(value);
	if (parse_number(s, value, &n) && n >= s->least && n <= most)
		return text("%" PRIu64, n);
	if (s->kind == CELL_TEXT)
		die(RC_USAGE, "%s must be one of %s, not '%s'", name, s->words, value);
	die(RC_USAGE, "%s must be from %s to %s%s, not '%s'", name, number_text(s, s->least),
	    number_text(s, most), s->words ? text(", or %s", s->words) : "", value);
}

static void set_all(const struct array *a, int argc, char **argv, bool really)
{
	int i, err;

	for (i = optind; i < argc; i++) {
		char *rest = text("%s", argv[i]), *name = plain(strsep(&rest, "="));
		const char *value;

		/* NAME = VALUE */
		if (!rest && i + 1 < argc && same(argv[i + 1], "="))
			i++;
		if (!rest && ++i == argc)
			die(RC_USAGE, "%s needs a value", name);
		value = translate(a, name, rest ?: argv[i]);
		err = really ? write_text(text("%s/ripple/%s", a->dir, name), value) : 0;
		if (err)
			die(RC_FAILED, "cannot set %s: %s", name, write_error_text(a, err));
	}
}

static const char *help_with_names(void)
{
	const char *help = set_help;
	const struct setting *s;

	for (s = settings; s->name; s++)
		help = text("%s  %-20s%s\n", help, s->name, s->meaning);
	return help;
}

int cmd_set(int argc, char **argv)
{
	static const struct option options[] = { OPTION_HELP, {} };
	struct array *a;

	next_option(argc, argv, options, help_with_names());
	a = take_array(argc, argv);
	if (optind == argc)
		die(RC_USAGE, "give a setting and its value, such as idle_timeout=5m");
	/* A mistake in one value changes none. */
	set_all(a, argc, argv, false);
	set_all(a, argc, argv, true);
	free_arrays(a);
	return RC_OK;
}
