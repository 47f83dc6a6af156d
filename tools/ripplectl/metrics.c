// SPDX-License-Identifier: GPL-2.0
/* metrics: Prometheus text. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "room.h"

static const char help[] =
	"usage: ripplectl metrics [/dev/mdX] [--json]\n\n"
	"Print the counters of one array, or of all, for node_exporter's textfile collector.\n\n"
	"  -j, --json  print JSON\n";

/*
 * A metric is a file's number times @scale, or with @words whether the file
 * holds one of them.  A disk's may have @read stand in for the file, and an
 * array's @of_room.  A name that ends in _total is a counter's.
 */
struct metric {
	const char *name;
	const char *file;
	const char *help;
	double scale;
	const char *words;
	const char *(*read)(const struct member *m);
	u64 (*of_room)(const struct room *room);
};

/* A stop that the disk did not confirm saves nothing. */
static const char *spinning_ms(const struct member *m)
{
	return text("%" PRId64, member_int(m, "spindown/spinning_ms") +
				member_int(m, "spindown/unconfirmed_ms"));
}

static const char *stopped_ms(const struct member *m)
{
	return text("%" PRId64, member_confirmed(m, "spindown/confirmed_ms", "spindown/standby_ms"));
}

static u64 unused_room(const struct room *room)
{
	return all_unused_bytes(&room->g, &room->sizes);
}

static const struct metric array_metrics[] = {
	{ "failed", "ripple/state", "Whether the array is past its limit", .words = "failed" },
	{ "degraded_members", "degraded", "Slots without a member in sync" },
	{ "syncing", "sync_action", "Whether a rebuild, check or repair runs",
	  .words = "recover,check,repair,resync" },
	{ "mismatch_bytes", "mismatch_cnt", "What the last check or repair found wrong", 512 },
	{ "size_bytes", "../size", "Size of the array", 512 },
	{ "format_version", "ripple/format_version", "The array's disk format" },
	{ "unused_bytes", NULL, "Room on the hard disks that no bank uses", .of_room = unused_room },
	{ "growable_bytes", NULL, "What the present members could add to the size",
	  .of_room = growable_bytes },
	{ "mapped_bytes", "ripple/mapped_bytes", "Live data on the hard disks" },
	{ "banks", "ripple/banks", "Banks" },
	{ "free_banks", "ripple/free_banks", "Banks without live data" },
	{ "group_width", "ripple/group_width", "Disks written together now" },
	{ "stage_bytes", "ripple/stage_bytes", "Size of the stage" },
	{ "staged_bytes", "ripple/staged_bytes", "Writes not yet in the log" },
	{ "staged_age_seconds", "ripple/staged_age", "Age of the oldest staged write" },
	{ "cached_bytes", "ripple/cached_bytes", "The read cache's part of the stage" },
	{ "shelf_bytes", "ripple/shelf_bytes", "Room on the SSDs for heads and hot copies" },
	{ "pins", "ripple/pin_count", "Pinned files" },
	{ "pinned_bytes", "ripple/pinned_bytes", "Heads of pinned files on the SSDs" },
	{ "hot_bytes", "ripple/hot_bytes", "Copies of what is read often on the SSDs" },
	{ "read_bytes_total", "ripple/read_bytes", "Read by users" },
	{ "written_bytes_total", "ripple/write_bytes", "Written by users" },
	{ "log_new_bytes_total", "ripple/log_new_bytes", "New data appended to the log" },
	{ "log_copy_bytes_total", "ripple/log_copy_bytes", "Carried over by cleaning" },
	{ "log_gather_bytes_total", "ripple/log_gather_bytes", "Moved by concentration" },
	{ "log_overhead_bytes_total", "ripple/log_overhead_bytes", "Summaries and padding" },
	{ "stage_written_bytes_total", "ripple/stage_write_bytes", "Written to the stage" },
	{ "shelf_written_bytes_total", "ripple/shelf_write_bytes", "Written to the shelf" },
	{ "commits_total", "ripple/commits", "Journal records" },
	{ "checkpoints_total", "ripple/checkpoints", "Checkpoints" },
	{ "cache_hits_total", "ripple/cache_hits", "Pieces of reads served without a disk" },
	{ "reconstructed_chunks_total", "ripple/reconstructed", "Chunks computed from parity" },
	{ "lost_chunks_total", "ripple/lost_chunks", "Chunks found beyond recovery" },
	{ "spin_up_waits_total", "ripple/spin_up_waits", "Times that writes waited for a start" },
	{}
};

static const struct metric member_metrics[] = {
	{ "member_in_sync", "state", "Whether the member is in sync", .words = "in_sync" },
	{ "member_faulty", "state", "Whether the member has failed", .words = "faulty" },
	{ "member_read_bytes_total", "ripple/read_bytes", "Read from the member" },
	{ "member_written_bytes_total", "ripple/write_bytes", "Written to the member" },
	{ "member_read_errors_total", "ripple/read_errors", "Reads that failed" },
	{ "member_checksum_errors_total", "ripple/checksum_errors", "Reads that gave wrong data" },
	{ "member_healed_total", "ripple/healed", "Bad copies rewritten" },
	{ "disk_asleep", "spindown/state", "Whether the disk is stopped", .words = "standby",
	  .read = member_power },
	{ "disk_spinning_seconds_total", "spindown/spinning_ms", "Time spinning", 1e-3,
	  .read = spinning_ms },
	{ "disk_standby_seconds_total", "spindown/standby_ms", "Time stopped", 1e-3,
	  .read = stopped_ms },
	{ "disk_unconfirmed_seconds_total", "spindown/unconfirmed_ms",
	  "The part of the time spinning in which a stop was not sent or not confirmed", 1e-3 },
	{ "disk_starting_seconds_total", "spindown/starting_ms", "Time starting", 1e-3 },
	{ "disk_starts_total", "spindown/starts", "Starts" },
	{ "disk_start_failures_total", "spindown/start_failures", "Starts that failed" },
	{ "disk_stop_failures_total", "spindown/stop_failures", "Stops that the disk refused" },
	{}
};

static bool holds_any(const char *content, const char *words)
{
	char *rest = text("%s", words);

	while (rest)
		if (has_word(content, strsep(&rest, ",")))
			return true;
	return false;
}

/* NULL if the driver does not tell. */
static const char *content_of(const struct metric *metric, const struct array *a,
			      const struct member *m)
{
	const char *content;
	struct room room;

	if (metric->of_room)
		return load_room(a, &room) ? text("%llu", metric->of_room(&room)) : NULL;
	content = m ? member_text(m, metric->file) : md_text(a, metric->file);
	return content && metric->read ? metric->read(m) : content;
}

static void add_sample(json_object *samples, const struct metric *metric,
		       const struct array *a, const struct member *m)
{
	const char *content = content_of(metric, a, m);
	json_object *sample;

	if (!content)
		return;
	sample = add_object(samples, NULL);
	add_text(sample, "array", a->name);
	if (m)
		add_text(sample, "device", m->name);
	if (metric->words)
		add_int(sample, "value", holds_any(content, metric->words));
	else if (metric->scale && metric->scale < 1)
		add_real(sample, "value", atoll(content) * metric->scale);
	else
		add_int(sample, "value", atoll(content) * (int64_t)(metric->scale ?: 1));
}

static void add_families(json_object *report, const struct metric *metric,
			 const struct array *arrays, bool per_member)
{
	const struct array *a;
	int i;

	for (; metric->name; metric++) {
		json_object *family = add_object(report, text("ripple_%s", metric->name));
		json_object *samples;

		add_text(family, "help", metric->help);
		add_text(family, "type", strstr(metric->name, "_total") ? "counter" : "gauge");
		samples = add_list(family, "samples");
		for (a = arrays; a; a = a->next)
			for (i = 0; i < (per_member ? a->nr_members : 1); i++)
				add_sample(samples, metric, a, per_member ? &a->members[i] : NULL);
	}
}

static void print_family(const char *name, json_object *family)
{
	json_object *samples = json_object_object_get(family, "samples");
	size_t i;

	for (i = 0; i < json_object_array_length(samples); i++) {
		json_object *sample = json_object_array_get_idx(samples, i);
		const char *device = text_of(sample, "device");

		if (!i)
			printf("# HELP %s %s.\n# TYPE %s %s\n", name, text_of(family, "help"),
			       name, text_of(family, "type"));
		printf("%s{array=\"%s\"%s} %s\n", name, text_of(sample, "array"),
		       device ? text(",device=\"%s\"", device) : "", text_of(sample, "value"));
	}
}

/* No array is no error: the collector's file must empty, not go stale. */
int cmd_metrics(int argc, char **argv)
{
	static const struct option options[] = { OPTION_JSON, OPTION_HELP, {} };
	struct json_object_iter family;
	struct array *arrays;
	json_object *report;

	next_option(argc, argv, options, help);
	arrays = load_arrays(take_array_name(argc, argv));
	no_more_operands(argc, argv);

	report = new_object();
	add_families(report, array_metrics, arrays, false);
	add_families(report, member_metrics, arrays, true);
	free_arrays(arrays);
	if (want_json) {
		print_json(report);
		return RC_OK;
	}
	json_object_object_foreachC(report, family)
		print_family(family.key, family.val);
	json_object_put(report);
	return RC_OK;
}
