// SPDX-License-Identifier: GPL-2.0
/* plan: lists of sizes, such as 2x8TB,1x18TB. */
#include <ctype.h>
#include <stdlib.h>

#include "kind.h"

#define MULTIPLICATION_SIGN	"\xc3\x97"

void add_to_kind(struct kind *kind, uint64_t count, uint64_t bytes)
{
	if (!kind->count || bytes < kind->bytes)
		kind->bytes = bytes;
	for (; count; count--, kind->count++)
		if (kind->count < COUNT_OF(kind->each))
			kind->each[kind->count] = bytes;
}

void add_device_to_kind(struct kind *kind, const char *path)
{
	const char *sectors = read_text(text("/sys/class/block/%s/size", device_name(path)));
	uint64_t bytes = strtoull(sectors ?: "0", NULL, 10) * 512;

	if (!bytes)
		die(RC_USAGE, "%s is not a block device", path);
	add_to_kind(kind, 1, bytes);
	kind->names = text("%s %s", kind->names ?: "", path);
}

/* 4x8TB, 4*8TB, 8TB x 4, or in a sum just 8TB. */
static bool parse_term(char *term, bool in_sum, uint64_t *count, uint64_t *bytes)
{
	char *cross = strstr(term, MULTIPLICATION_SIGN), *left, *right = term;

	if (cross)
		memcpy(cross, "x ", 2);
	left = strsep(&right, "xX*");
	*count = 1;
	if (!right)
		return in_sum && strpbrk(left, "GgTtMm") && parse_size(left, bytes);
	return (parse_count(left, count) && parse_size(right, bytes)) ||
	       (parse_count(right, count) && parse_size(left, bytes));
}

/* A comma between digits may be a decimal one, and is not taken for a plus. */
static bool parse_kind(const char *value, bool count_is_optional, struct kind *kind)
{
	const char *comma = strchr(value, ',');
	bool in_sum = count_is_optional || strpbrk(value, "+,");
	char *rest = text("%s", value);
	uint64_t count, bytes;

	for (; comma; comma = strchr(comma + 1, ','))
		if (comma > value && isdigit((unsigned char)comma[-1]) &&
		    isdigit((unsigned char)comma[1]))
			return false;
	while (rest) {
		if (!parse_term(strsep(&rest, "+,"), in_sum, &count, &bytes) ||
		    !count || count > UINT16_MAX - kind->count || !bytes)
			return false;
		add_to_kind(kind, count, bytes);
	}
	return true;
}

/* Adds to what @kind has. */
void take_kind(struct kind *kind, const char *value, bool count_is_optional)
{
	uint64_t count;

	if (!parse_kind(value, count_is_optional, kind))
		die(RC_USAGE, "'%s' is not a count and a size, such as 13x2TB or 2x8TB,1x18TB%s",
		    value, parse_count(value, &count) ? "; put quotes around one with spaces" : "");
}

/* "2 x 7.3 TiB, 1 x 16.4 TiB" */
const char *kind_text(const struct kind *kind)
{
	size_t count = min_t(uint64_t, kind->count, COUNT_OF(kind->each)), i, run;
	const char *all = "";

	for (i = 0; i < count; i += run) {
		for (run = 1; i + run < count && kind->each[i + run] == kind->each[i]; run++)
			;
		all = text("%s%s%zu x %s", all, i ? ", " : "", run, size_text(kind->each[i]));
	}
	return all;
}

u64 data_blocks(uint64_t bytes, u32 before)
{
	u64 blocks = bytes / RIPPLE_BLOCK;

	return blocks > before ? blocks - before : 0;
}
