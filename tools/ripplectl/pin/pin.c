// SPDX-License-Identifier: GPL-2.0
/* pin and unpin. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "layout.h"
#include "pin.h"

#define DEFAULT_RATE	(4000000 / 8)
#define POLL_SECONDS	0.1

static const char pin_help[] =
	"usage: ripplectl pin [--head SIZE | --bitrate RATE] [--watch] FILE|DIRECTORY...\n\n"
	"Keep the head of each file on the SSDs, so that playback starts at once while the\n"
	"disks that hold the rest are started. This may start disks to copy the heads.\n"
	"When pin_budget_kb is used up, the oldest pins end.\n\n"
	"      --head SIZE     keep this much of each file\n"
	"  -b, --bitrate RATE  keep what plays at this rate while the disks start (4Mb/s)\n"
	"  -w, --watch         run until interrupted, and pin files as they are written to\n"
	"                      these directories; this starts no disk\n"
	"  -j, --json          print JSON\n";

static const char unpin_help[] =
	"usage: ripplectl unpin FILE|DIRECTORY...\n"
	"       ripplectl unpin [/dev/mdX] --all\n\n"
	"End the pins of these files. The files are not changed.\n\n"
	"  -a, --all   end every pin of the array\n"
	"  -j, --json  print JSON\n";

/* The request that crosses the end of the head waits for the disks as a whole. */
static uint64_t head_for_rate(const struct array *a, uint64_t rate)
{
	return (double)rate * ripple_int(a, "lead_time_ms") / 1000 +
	       md_int(a, "../queue/read_ahead_kb") * 1024 + md_int(a, "chunk_size");
}

/* Returns NULL, or what is wrong with this file.  Dies if no file can be pinned. */
const char *pin_placed(const struct array *a, const struct placement *p, uint64_t head_bytes,
		       bool wake)
{
	uint64_t head = min_t(uint64_t, head_bytes / RIPPLE_BLOCK + !!(head_bytes % RIPPLE_BLOCK),
			      UINT32_MAX);
	const char *line = text("%" PRIu64 " %" PRIu64 " %s", p->inode, head, wake ? "wake" : "wait");
	int n, err;

	if (p->cut_short && p->blocks <= head)
		return text("its head is in more than %d pieces", MAX_EXTENTS);
	for (n = 0; n < p->nr_extents; n++)
		line = text("%s %" PRIu64 "+%" PRIu64, line, p->extent[n].first, p->extent[n].blocks);
	err = write_text(text("%s/ripple/pin", a->dir), line);
	if (err == EFBIG)
		return text("its head is larger than the budget for all pins, %s",
			    size_text(ripple_int(a, "pin_limit_bytes")));
	if (err)
		die(RC_FAILED, "cannot pin on %s: %s", a->dev, write_error_text(a, err));
	return NULL;
}

/* The newest files that the budget can hold begin here.  The others would wake disks in vain. */
static size_t first_to_fit(const struct array *a, const struct files *files, uint64_t head_bytes)
{
	uint64_t limit = ripple_int(a, "pin_limit_bytes"), used = 0;
	uint64_t chunk = md_int(a, "chunk_size"), bytes;
	size_t n;

	for (n = files->count; n; n--) {
		bytes = min_t(uint64_t, head_bytes, files->file[n - 1].stat.st_size);
		/* Whole chunks are copied, and a head seldom begins with one. */
		used += bytes ? (bytes + chunk - 1) / chunk * chunk + chunk : 0;
		if (used > limit && n < files->count)
			break;
	}
	return n;
}

static size_t count_pins(const struct array *a, const char *state)
{
	struct pin *pins;
	size_t n = load_pins(a, &pins), count = 0;

	while (n--)
		count += same(pins[n].state, state);
	free(pins);
	return count;
}

static void await_heads(const struct array *a)
{
	struct progress p;
	size_t left;

	progress_begin(&p, "Copying heads");
	while (!interrupted && !same(array_health(a), "failed") && (left = count_pins(a, "filling"))) {
		progress_note(&p, text("%zu left", left));
		forget_texts();
		pause_for(POLL_SECONDS);
	}
	progress_end(&p);
}

static void report_pinned(const struct array *a, size_t pinned, size_t left_out, uint64_t head_bytes)
{
	json_object *report;

	if (!want_json) {
		printf("%s: %zu pinned, with heads of %s; all pins take %s of %s\n", a->dev, pinned,
		       size_text(head_bytes), size_text(ripple_int(a, "pinned_bytes")),
		       size_text(ripple_int(a, "pin_limit_bytes")));
		return;
	}
	report = new_object();
	add_text(report, "array", a->dev);
	add_int(report, "pinned", pinned);
	add_int(report, "left_out", left_out);
	add_int(report, "head_bytes", head_bytes);
	add_int(report, "pinned_bytes", ripple_int(a, "pinned_bytes"));
	add_int(report, "limit_bytes", ripple_int(a, "pin_limit_bytes"));
	print_json(report);
}

static int pin_files(const struct array *a, char **paths, uint64_t head_bytes)
{
	struct files files = find_files(paths);
	size_t n = first_to_fit(a, &files, head_bytes), too_old = n, refused = 0, pinned = 0;
	const char *trouble;
	struct placement p;

	for (; n < files.count && !interrupted; n++) {
		trouble = place_file(a, files.file[n].path, true, &p);
		if (!trouble && p.blocks)
			trouble = pin_placed(a, &p, head_bytes, true);
		if (trouble)
			complain("%s: %s", files.file[n].path, trouble);
		refused += !!trouble;
		pinned += !trouble && p.blocks;
		forget_texts();
	}
	free_files(&files);
	/* Heads in many pieces cost more, and then the later have ended the earlier. */
	n = min_t(size_t, pinned, ripple_int(a, "pin_count"));
	too_old += pinned - n;
	pinned = n;
	if (too_old)
		complain("the %zu oldest files are left out: the budget for pins is %s", too_old,
			 size_text(ripple_int(a, "pin_limit_bytes")));
	await_heads(a);
	if (interrupted)
		die(RC_INTERRUPTED, "interrupted after %zu files, whose pins stay", pinned);
	report_pinned(a, pinned, too_old + refused, head_bytes);
	if (refused && !pinned)
		return RC_FAILED;
	return refused || too_old ? RC_ATTENTION : RC_OK;
}

int cmd_pin(int argc, char **argv)
{
	enum { HEAD = 256 };
	static const struct option options[] = {
		{ "head", required_argument, NULL, HEAD },
		{ "bitrate", required_argument, NULL, 'b' },
		{ "watch", no_argument, NULL, 'w' },
		OPTION_JSON, OPTION_HELP, {}
	};
	uint64_t head_bytes = 0, rate = 0;
	bool watch = false;
	struct array *a;
	int c, rc;

	while ((c = next_option(argc, argv, options, pin_help)) != -1) {
		if (c == HEAD && (!parse_size(optarg, &head_bytes) || !head_bytes))
			die(RC_USAGE, "--head takes a size such as 8M, not '%s'", optarg);
		if (c == 'b' && (!parse_rate(optarg, &rate) || !rate || rate > UINT32_MAX))
			die(RC_USAGE, "--bitrate takes a rate such as 2Mb/s, not '%s'", optarg);
		watch |= c == 'w';
	}
	if (head_bytes && rate)
		die(RC_USAGE, "give --head or --bitrate, not both");
	if (optind == argc)
		die(RC_USAGE, "name a file or a directory");

	a = array_under(argv[optind]);
	head_bytes = head_bytes ?: head_for_rate(a, rate ?: DEFAULT_RATE);
	catch_interrupts();
	rc = (watch ? watch_folders : pin_files)(a, argv + optind, head_bytes);
	free_arrays(a);
	return rc;
}

static void end_pins(const struct array *a, const char *which)
{
	int err = write_text(text("%s/ripple/unpin", a->dir), which);

	if (err)
		die(RC_FAILED, "cannot unpin on %s: %s", a->dev, write_error_text(a, err));
}

static int unpin_files(const struct array *a, char **paths)
{
	struct files files = find_files(paths);
	const char *trouble;
	struct placement p;
	int rc = RC_OK;
	size_t n;

	for (n = 0; n < files.count; n++) {
		trouble = place_file(a, files.file[n].path, false, &p);
		if (trouble) {
			complain("%s: %s", files.file[n].path, trouble);
			rc = RC_ATTENTION;
		} else if (p.blocks) {
			end_pins(a, text("%" PRIu64, p.extent[0].first));
		}
		forget_texts();
	}
	free_files(&files);
	return rc;
}

int cmd_unpin(int argc, char **argv)
{
	static const struct option options[] = {
		{ "all", no_argument, NULL, 'a' }, OPTION_JSON, OPTION_HELP, {}
	};
	int64_t before, left;
	json_object *report;
	bool all = false;
	struct array *a;
	int rc = RC_OK;

	while (next_option(argc, argv, options, unpin_help) != -1)
		all = true;
	if (!all && optind == argc)
		die(RC_USAGE, "name a file or a directory, or give --all");
	a = all ? take_array(argc, argv) : array_under(argv[optind]);
	before = ripple_int(a, "pin_count");
	if (all) {
		no_more_operands(argc, argv);
		end_pins(a, "all");
	} else {
		rc = unpin_files(a, argv + optind);
	}

	left = ripple_int(a, "pin_count");
	before = before > left ? before : left;
	if (want_json) {
		report = new_object();
		add_text(report, "array", a->dev);
		add_int(report, "unpinned", before - left);
		add_int(report, "pins", left);
		print_json(report);
	} else {
		printf("%s: %" PRId64 " unpinned, %" PRId64 " left\n", a->dev, before - left, left);
	}
	free_arrays(a);
	return rc;
}
