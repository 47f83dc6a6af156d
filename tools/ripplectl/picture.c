// SPDX-License-Identifier: GPL-2.0
/* status: the report as text. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "status.h"

#define BANKS_A_LINE	64
#define BAND_CELLS	12

static json_object *part(json_object *status, const char *key)
{
	return json_object_object_get(status, key);
}

static int percent(int64_t some, int64_t all)
{
	return all > 0 ? 100.0 * some / all : 0;
}

static void print_summary(json_object *status)
{
	json_object *layout = part(status, "layout"), *space = part(status, "space");
	json_object *stage = part(status, "stage"), *sync = part(status, "sync");
	json_object *shelf = part(status, "shelf");

	printf("%s: %s%s\n", text_of(status, "array"), text_of(status, "health"),
	       int_of(status, "read_only") ? ", read-only" : "");
	printf("  layout  %s disks, %s SSD%s, parity %s%s, pipeline %s, chunk %s%s, format %s\n",
	       text_of(layout, "disks"), text_of(layout, "ssds"),
	       int_of(layout, "ssds") == 1 ? "" : "s", text_of(layout, "parity"),
	       same(text_of(layout, "parity_disk"), "fixed") ? " fixed" : "",
	       text_of(layout, "pipeline"), size_text(int_of(layout, "chunk_bytes")),
	       int_of(layout, "block_bytes") == 512 ? ", block 512" : "", text_of(layout, "format"));
	printf("  space   %s of %s in use (%d%%), %s of %s banks free\n",
	       size_text(int_of(space, "mapped_bytes")), size_text(int_of(space, "size_bytes")),
	       percent(int_of(space, "mapped_bytes"), int_of(space, "size_bytes")),
	       text_of(space, "free_banks"), text_of(layout, "banks"));
	if (int_of(space, "unused_bytes"))
		printf("          %s of the hard disks is unused\n", size_text(int_of(space, "unused_bytes")));
	printf("  stage   %s of %s staged", size_text(int_of(stage, "staged_bytes")),
	       size_text(int_of(stage, "stage_bytes")));
	if (int_of(stage, "staged_bytes") || int_of(stage, "age_seconds"))
		printf(", the oldest for %s of at most %s", time_text(int_of(stage, "age_seconds")),
		       time_text(int_of(stage, "max_age_seconds")));
	printf("; %s cached\n", size_text(int_of(stage, "cached_bytes")));
	printf("  shelf   %s pin%s %s and hot copies %s, of %s\n", text_of(shelf, "pin_count"),
	       int_of(shelf, "pin_count") == 1 ? " takes" : "s take",
	       size_text(int_of(shelf, "pinned_bytes")), size_text(int_of(shelf, "hot_bytes")),
	       size_text(int_of(shelf, "shelf_bytes")));
	if (sync)
		printf("  sync    %s %.1f%% done, %s/s\n", text_of(sync, "action"),
		       real_of(sync, "percent"), size_text(int_of(sync, "bytes_per_second")));
}

static void print_log(json_object *status)
{
	json_object *log = part(status, "log");

	printf("  log     %s, %s wide, in bank %s at band %s, row %s of %s\n",
	       text_of(log, "write_policy"), text_of(log, "group_width"), text_of(log, "shadow_bank"),
	       text_of(log, "group_first"), text_of(log, "frontier_row"),
	       text_of(part(status, "layout"), "rows"));
}

static int count_power(json_object *status, const char *power)
{
	json_object *members = part(status, "members");
	int count = 0;
	size_t i;

	for (i = 0; i < json_object_array_length(members); i++)
		count += same(text_of(json_object_array_get_idx(members, i), "power"), power);
	return count;
}

static void print_sleep(json_object *status)
{
	int unconfirmed = count_power(status, "unconfirmed"), idle = count_power(status, "idle");

	printf("  sleep   %d of %s disks asleep", count_power(status, "standby"),
	       text_of(part(status, "layout"), "disks"));
	if (unconfirmed)
		printf("; %d did not confirm the stop", unconfirmed);
	if (idle)
		printf("; %d idle, with no way to stop", idle);
	putchar('\n');
}

static void print_banks(json_object *status)
{
	char *fill = text("%s", text_of(part(status, "space"), "bank_fill"));
	int64_t shadow = int_of(part(status, "log"), "shadow_bank");
	int64_t source = int_of(part(status, "log"), "source_bank");
	int banks = strlen(fill), i;

	if (source >= 0 && source < banks)
		fill[source] = '<';
	if (shadow >= 0 && shadow < banks)
		fill[shadow] = '>';
	for (i = 0; i < banks; i += BANKS_A_LINE)
		printf("  %-8s[%.*s]\n", i ? text("%6d", i) : "banks", BANKS_A_LINE, fill + i);
	puts("          0-9 tenths live  . free  > being written  < being emptied");
}

static const char *band_picture(json_object *status, const char *band)
{
	int64_t done = percent(int_of(part(status, "log"), "frontier_row"),
			       int_of(part(status, "layout"), "rows")) * BAND_CELLS / 100;
	char cells[BAND_CELLS];
	int i;

	if (!band || same(band, "parity"))
		return band;
	if (!same(band, "writing"))
		done = same(band, "written") ? BAND_CELLS : -1;
	for (i = 0; i < BAND_CELLS; i++)
		cells[i] = i < done ? '#' : i == done ? '>' : '.';
	return text("%.*s", BAND_CELLS, cells);
}

static void print_members(json_object *status)
{
	const bool unused = int_of(part(status, "space"), "unused_bytes");
	const struct column columns[] = {
		{ "SLOT", "slot", CELL_COUNT },
		{ "DEVICE", "device" },
		{ "ROLE", "role" },
		{ "STATE", "state" },
		{ "POWER", "power" },
		{ text("BANK %s", text_of(part(status, "log"), "shadow_bank")), "picture" },
		{ "READ", "read_errors", CELL_COUNT },
		{ "CKSUM", "checksum_errors", CELL_COUNT },
		{ "HEALED", "healed", CELL_COUNT },
		{ "UNUSED", unused ? "unused_bytes" : NULL, CELL_SIZE },
		{}
	};
	json_object *members = part(status, "members");
	size_t i;

	for (i = 0; i < json_object_array_length(members); i++) {
		json_object *row = json_object_array_get_idx(members, i);

		add_text(row, "picture", band_picture(status, text_of(row, "shadow_band")));
	}
	print_table(members, columns);
}

static void print_advice(json_object *list, const char *key)
{
	size_t i;

	for (i = 0; i < json_object_array_length(list); i++) {
		json_object *row = json_object_array_get_idx(list, i);

		printf("\n%s\n", text_of(row, key));
		if (text_of(row, "fix"))
			printf("    %s\n", text_of(row, "fix"));
	}
}

void print_status(json_object *status)
{
	print_summary(status);
	print_log(status);
	print_sleep(status);
	print_banks(status);
	putchar('\n');
	print_members(status);
	print_advice(part(status, "room"), "text");
	print_advice(part(status, "problems"), "problem");
}
