// SPDX-License-Identifier: GPL-2.0
/* Numbers, sizes, rates and times as people type and read them. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "ripplectl.h"

#define TOO_LARGE 0x1p63L

static const struct {
	const char *names;
	unsigned int seconds;
} time_units[] = {
	{ " w wk wks week weeks ", 7 * 86400 },
	{ " d day days ", 86400 },
	{ " h hr hrs hour hours ", 3600 },
	{ " m min mins minute minutes ", 60 },
	{ " s sec secs second seconds ", 1 },
};

/* Without the blanks at its ends, and with one space for each run of others. */
static const char *tidy(const char *s)
{
	char *copy = text("%s", s), *to = copy;
	bool gap = false;

	for (; *s; s++) {
		/* Text copied from a shop's page has no-break spaces. */
		bool no_break = !strncmp(s, "\xc2\xa0", 2);

		if (no_break || isspace((unsigned char)*s)) {
			s += no_break;
			gap = to != copy;
			continue;
		}
		if (gap)
			*to++ = ' ';
		*to++ = *s;
		gap = false;
	}
	*to = '\0';
	return copy;
}

/* Takes @word in any case, and a space after it. */
static bool take_word(const char **s, const char *word)
{
	if (strncasecmp(*s, word, strlen(word)))
		return false;
	*s += strlen(word);
	*s += **s == ' ';
	return true;
}

/* Digits with at most one point: no sign, exponent or hexadecimal. */
static bool take_number(const char **s, long double *number)
{
	size_t len = strspn(*s, "0123456789.");
	char *end;

	*number = strtold(text("%.*s", (int)len, *s), &end);
	*s += len;
	*s += strspn(*s, " ");
	return len && !*end;
}

static bool round_to(long double number, uint64_t *result)
{
	if (number >= TOO_LARGE)
		return false;
	*result = number + 0.5L;
	/* Zero often means "never", so nothing else may turn into it. */
	return *result || !number;
}

bool parse_count(const char *s, uint64_t *count)
{
	long double number;

	s = tidy(s);
	return !strchr(s, '.') && take_number(&s, &number) && !*s && round_to(number, count);
}

bool parse_real(const char *s, double *real)
{
	long double number;

	s = tidy(s);
	if (!take_number(&s, &number) || *s || number >= TOO_LARGE)
		return false;
	*real = number;
	return true;
}

/* As in coreutils: K and KiB are 1024, and KB is 1000.  Leaves the B in @s. */
static double take_prefix(const char **s)
{
	static const char prefixes[] = "KMGTP";
	const char *prefix = **s ? strchr(prefixes, toupper((unsigned char)**s)) : NULL;
	double base = 1024;
	double scale = 1;
	int i;

	if (!prefix)
		return 1;
	(*s)++;
	if (**s == 'i' || **s == 'I')
		(*s)++;
	else if (**s == 'B' || **s == 'b')
		base = 1000;
	for (i = 0; i <= prefix - prefixes; i++)
		scale *= base;
	return scale;
}

bool parse_size(const char *s, uint64_t *bytes)
{
	long double number;

	s = tidy(s);
	if (!take_number(&s, &number))
		return false;
	number *= take_prefix(&s);
	/* An SSD's data sheet gives its endurance in TBW. */
	if (!take_word(&s, "bytes") && !take_word(&s, "byte") && !take_word(&s, "BW"))
		take_word(&s, "B");
	return !*s && round_to(number, bytes);
}

static unsigned int time_unit(const char *s, size_t len)
{
	size_t i;

	for (i = 0; i < COUNT_OF(time_units); i++)
		if (strcasestr(time_units[i].names, text(" %.*s ", (int)len, s)))
			return time_units[i].seconds;
	return 0;
}

/* Takes the unit, and returns whether it is bits.  A lone small b is. */
static bool take_bits(const char **s)
{
	bool small = **s == 'b';

	if (take_word(s, "bits") || take_word(s, "bit"))
		return true;
	if (take_word(s, "bytes") || take_word(s, "byte"))
		return false;
	take_word(s, "b");
	return small;
}

/* 8M, 8MB/s, 500GB/day, 500 GB a day; 2Mb/s, 2Mbit/s, 2Mbps. */
bool parse_rate(const char *s, uint64_t *bytes_per_second)
{
	long double number;
	unsigned int per = 1;

	s = tidy(s);
	if (!take_number(&s, &number))
		return false;
	number *= take_prefix(&s);
	number /= take_bits(&s) ? 8 : 1;
	s += *s == ' ';
	if (take_word(&s, "/") || take_word(&s, "per ") || take_word(&s, "a "))
		per = time_unit(s, strlen(s));
	else if (*s && strcasecmp(s, "ps"))
		return false;
	return per && round_to(number / per, bytes_per_second);
}

/* 120, 120s, 2m, 1.5h, 1h30m */
bool parse_time(const char *s, uint64_t *seconds)
{
	long double number, sum = 0;
	bool first = true;

	s = tidy(s);
	do {
		unsigned int unit;
		size_t len;

		if (!take_number(&s, &number))
			return false;
		len = strcspn(s, "0123456789. ");
		unit = first && !*s ? 1 : time_unit(s, len);
		if (!unit)
			return false;
		sum += number * unit;
		s += len + strspn(s + len, " ");
		first = false;
	} while (*s);
	return round_to(sum, seconds);
}

char *size_text(uint64_t bytes)
{
	const char *prefix = "KMGTPE";
	double size = bytes / 1024.0;

	if (bytes < 1024)
		return text("%" PRIu64 " B", bytes);
	for (; size >= 1023.95; size /= 1024)
		prefix++;
	return text("%.1f %ciB", size, *prefix);
}

static char *two_units(uint64_t major, char major_unit, unsigned int minor, char minor_unit)
{
	if (!minor)
		return text("%" PRIu64 "%c", major, major_unit);
	return text("%" PRIu64 "%c%u%c", major, major_unit, minor, minor_unit);
}

/* The two largest units, in a form that parse_time() reads. */
char *time_text(uint64_t seconds)
{
	if (seconds >= 86400)
		return two_units(seconds / 86400, 'd', seconds / 3600 % 24, 'h');
	if (seconds >= 3600)
		return two_units(seconds / 3600, 'h', seconds / 60 % 60, 'm');
	if (seconds >= 60)
		return two_units(seconds / 60, 'm', seconds % 60, 's');
	return text("%" PRIu64 "s", seconds);
}
