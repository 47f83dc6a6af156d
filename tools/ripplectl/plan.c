// SPDX-License-Identifier: GPL-2.0
/* plan: an array before it exists. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "array.h"
#include "forecast.h"
#include "plan.h"

#define ASSUMED_SSDS		2
#define ASSUMED_SSD_BYTES	256000000000ULL
/* Times that a consumer TLC drive is rated to be written over. */
#define ASSUMED_DRIVE_WRITES	600
#define MULTIPLICATION_SIGN	"\xc3\x97"

static const char help[] =
	"usage: ripplectl plan --disks COUNTxSIZE [--ssds COUNTxSIZE] [OPTION...]\n"
	"       ripplectl plan DEVICE... [OPTION...]\n\n"
	"Show the capacity of an array, the SSD size it needs and the mdadm command that\n"
	"creates it; with --rate, also modelled energy and SSD life. No device is opened.\n\n"
	"  -d, --disks COUNTxSIZE  the hard disks, such as 13x2TB or 2x8TB+3x4TB\n"
	"  -s, --ssds COUNTxSIZE   the SSDs (2x256GB)\n"
	"  -r, --rate RATE         sustained writes, such as 8MB/s, 64Mb/s or 500GB/day\n"
	"  -l, --layout KEYS       as for mdadm, such as parity=2,width=4\n"
	"  -c, --chunk SIZE        from 64K, the default, to 1M\n"
	"  -e, --endurance SIZE    an SSD's rated writes, such as 150TB (600 times its size)\n"
	HELP_WATTS
	"  -j, --json              print JSON\n";

static const struct option options[] = {
	{ "disks", required_argument, NULL, 'd' },
	{ "ssds", required_argument, NULL, 's' },
	{ "rate", required_argument, NULL, 'r' },
	{ "layout", required_argument, NULL, 'l' },
	{ "chunk", required_argument, NULL, 'c' },
	{ "endurance", required_argument, NULL, 'e' },
	{ "spinning-watts", required_argument, NULL, OPTION_SPINNING },
	{ "standby-watts", required_argument, NULL, OPTION_STANDBY },
	{ "start-joules", required_argument, NULL, OPTION_START },
	OPTION_JSON, OPTION_HELP, {}
};

static const struct column columns[] = {
	{ "", "name" },
	{ "SPINNING", "mean_disks_spinning", CELL_REAL },
	{ "STARTS/DISK/DAY", "starts_per_disk_day", CELL_REAL },
	{ "KWH/DAY", "kwh_per_day", CELL_REAL },
	{ "%RAID5", "percent_of_raid5", CELL_REAL },
	{ "TO SSD/DAY", "ssd_bytes_per_day", CELL_SIZE },
	{ "SSD YEARS", "ssd_life_years", CELL_REAL },
	{}
};

/* The data offset that mdadm chooses. */
static const struct ripple_overhead overhead = { RIPPLE_MIB, RIPPLE_MIB };

/* The members of one kind.  The smallest counts for all. */
struct kind {
	uint64_t count;
	uint64_t bytes;
	const char *names;
};

struct wish {
	struct kind disks, ssds;
	const char *layout;
	uint64_t chunk;
	struct load load;
};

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
static bool parse_kind(const char *value, struct kind *kind)
{
	const char *comma = strchr(value, ',');
	bool in_sum = strpbrk(value, "+,");
	char *rest = text("%s", value);
	uint64_t count, bytes;

	for (; comma; comma = strchr(comma + 1, ','))
		if (comma > value && isdigit((unsigned char)comma[-1]) &&
		    isdigit((unsigned char)comma[1]))
			return false;
	*kind = (struct kind){ .bytes = UINT64_MAX };
	while (rest) {
		if (!parse_term(strsep(&rest, "+,"), in_sum, &count, &bytes) ||
		    !count || count > UINT16_MAX - kind->count || !bytes)
			return false;
		kind->count += count;
		kind->bytes = min_t(u64, kind->bytes, bytes);
	}
	return true;
}

static void take_kind(struct kind *kind, const char *value)
{
	uint64_t count;

	if (!parse_kind(value, kind))
		die(RC_USAGE, "'%s' is not a count and a size, such as 13x2TB or 1x1.5TB+3x4TB%s",
		    value, parse_count(value, &count) ? "; put quotes around one with spaces" : "");
}

static void take_option(struct wish *w, int c)
{
	if (c == 'd' || c == 's')
		take_kind(c == 'd' ? &w->disks : &w->ssds, optarg);
	else if (c == 'l')
		w->layout = optarg;
	else if (c == 'r' && (!parse_rate(optarg, &w->load.rate) || !w->load.rate))
		die(RC_USAGE, "'%s' is not a rate, such as 8MB/s or 64Mb/s", optarg);
	else if (c == 'e' && (!parse_size(optarg, &w->load.endurance) || !w->load.endurance))
		die(RC_USAGE, "'%s' is not a size, such as 150TB", optarg);
	else if (c == 'c' && (!parse_size(optarg, &w->chunk) || w->chunk % RIPPLE_BLOCK ||
			      w->chunk > RIPPLE_MAX_CHUNK * RIPPLE_BLOCK))
		die(RC_USAGE, "%s, not '%s'", ripple_misfit_text(RIPPLE_BAD_CHUNK), optarg);
	else if (c >= OPTION_SPINNING)
		take_watts(&w->load.watts, c, optarg);
}

static bool rotates(const char *dir)
{
	return same(read_text(text("%s/queue/rotational", dir)) ?:
		    read_text(text("%s/../queue/rotational", dir)), "1");
}

/* With ssds= in the layout the first devices are the SSDs, as for mdadm. */
static void take_devices(struct wish *w, u32 ssds, int count, char **paths)
{
	int i, j;

	if (w->disks.count || w->ssds.count)
		die(RC_USAGE, "'%s' is not expected: give either devices, or --disks and --ssds; %s",
		    paths[0], "put quotes around a value with spaces");
	if (count > RIPPLE_MAX_SLOTS)
		die(RC_USAGE, "an array has at most %d members", RIPPLE_MAX_SLOTS);
	for (i = 0; i < count; i++) {
		const char *name = device_name(paths[i]), *dir = text("/sys/class/block/%s", name);
		uint64_t bytes = strtoull(read_text(text("%s/size", dir)) ?: "0", NULL, 10) * 512;
		bool ssd = ssds == RIPPLE_UNSET ? !rotates(dir) : i < (int)ssds;
		struct kind *kind = ssd ? &w->ssds : &w->disks;

		if (!bytes)
			die(RC_USAGE, "%s is not a block device", paths[i]);
		for (j = 0; j < i; j++)
			if (!strcmp(paths[j], paths[i]))
				die(RC_USAGE, "%s is given twice", paths[i]);
		if (!kind->count++ || bytes < kind->bytes)
			kind->bytes = bytes;
		kind->names = text("%s %s", kind->names ?: "", paths[i]);
	}
	if (w->ssds.count < 1 || w->ssds.count > RIPPLE_MAX_SSDS)
		die(RC_USAGE, "%d of these devices do not rotate; %s", (int)w->ssds.count,
		    "put the SSDs first, and say how many with --layout=ssds=1 or ssds=2");
}

static u64 data_blocks(uint64_t bytes, u32 before)
{
	u64 blocks = bytes / RIPPLE_BLOCK;

	return blocks > before ? blocks - before : 0;
}

static void lay_out(struct ripple_geometry *g, struct wish *w, int argc, char **argv)
{
	struct ripple_params p;
	struct ripple_text why;

	if (!ripple_keys_parse(w->layout, &p, &why))
		die(RC_USAGE, "%s", why.s);
	if (argc)
		take_devices(w, p.ssds, argc, argv);
	else if (!w->disks.count)
		die(RC_USAGE, "name the devices, or describe the disks as in --disks 13x2TB");
	if (!w->ssds.count)
		w->ssds = (struct kind){ p.ssds == RIPPLE_UNSET ? ASSUMED_SSDS : p.ssds,
					 ASSUMED_SSD_BYTES };
	if (p.ssds != RIPPLE_UNSET && p.ssds != w->ssds.count)
		die(RC_USAGE, "the layout says ssds=%u, but %d are given", p.ssds, (int)w->ssds.count);

	p.ssds = w->ssds.count;
	p.disks = w->disks.count;
	p.chunk_blocks = w->chunk / RIPPLE_BLOCK;
	p.disk_blocks = data_blocks(w->disks.bytes, overhead.disk);
	p.ssd_blocks = data_blocks(w->ssds.bytes, overhead.ssd);
	ripple_keys_default(&p);
	if (!ripple_plan(g, &p, NULL, overhead, &why))
		die(RC_FAILED, "%s", why.s);
	if (!w->load.endurance)
		w->load.endurance = fmin((double)ASSUMED_DRIVE_WRITES * w->ssds.bytes, 0x1p62);
}

static const char *mdadm_line(const struct ripple_geometry *g, const struct wish *w)
{
	return text("mdadm --create /dev/md0 --level=ripple --raid-devices=%u --chunk=%uK --layout=%s%s%s",
		    g->slots, ripple_chunk_bytes(g) / 1024, ripple_keys_text(&g->p).s,
		    w->ssds.names ?: (g->p.ssds == 1 ? " SSD" : " SSD1 SSD2"),
		    w->disks.names ?: text(" DISK1 ... DISK%u", g->p.disks));
}

static void add_sizes(json_object *report, const struct ripple_geometry *g, const struct wish *w)
{
	struct ripple_params any_k = g->p;

	any_k.k = 0;
	add_int(report, "disks", g->p.disks);
	add_int(report, "disk_bytes", w->disks.bytes);
	add_int(report, "ssds", g->p.ssds);
	add_int(report, "ssd_bytes", w->ssds.bytes);
	add_int(report, "capacity_bytes", g->chunks * ripple_chunk_bytes(g));
	add_int(report, "raid5_capacity_bytes", (g->p.disks - 1) * g->p.disk_blocks * RIPPLE_BLOCK);
	add_int(report, "banks", g->banks);
	add_int(report, "stage_bytes", (u64)g->stage_blocks * RIPPLE_BLOCK);
	add_int(report, "shelf_bytes", (u64)g->shelf_chunks * ripple_chunk_bytes(g));
	add_int(report, "ssd_needed_bytes",
		(ripple_ssd_needed(&g->p, NULL) + overhead.ssd) * RIPPLE_BLOCK);
	add_int(report, "ssd_least_bytes",
		(ripple_ssd_needed(&any_k, NULL) + overhead.ssd) * RIPPLE_BLOCK);
	add_text(report, "layout", ripple_keys_text(&g->p).s);
	add_text(report, "mdadm", mdadm_line(g, w));
}

static void add_load(json_object *report, const struct ripple_geometry *g, const struct load *load)
{
	double width = ceil(load->rate / DISK_BYTES_PER_SECOND);
	bool wears_out;

	add_int(report, "rate_bytes_per_second", load->rate);
	add_real(report, "days_to_fill", real_of(report, "capacity_bytes") / load->rate / 86400);
	add_int(report, "endurance_bytes", load->endurance);
	add_watts(report, &load->watts);
	add_forecasts(add_list(report, "modelled"), g, load);
	wears_out = add_wear(add_list(report, "wear"), g, load);
	if (width > g->bands)
		add_text(report, "warning", "These disks are too few for this rate.");
	else if (width > g->p.width)
		add_text(report, "warning", text("This rate needs at least width=%.0f.", width));
	else if (wears_out)
		add_text(report, "warning", "This load would wear the array out within a year.");
}

static const char *size_at(json_object *report, const char *key)
{
	return size_text(int_of(report, key));
}

static const char *needed_at(json_object *report, const char *key)
{
	return text("%s", ripple_size_text(int_of(report, key) / RIPPLE_BLOCK).s);
}

static void print_wear(json_object *wear)
{
	size_t i;

	for (i = 0; i < json_object_array_length(wear); i++)
		printf("%s%s\n", i ? "" : "\n", text_of(json_object_array_get_idx(wear, i), "text"));
}

static void print_plan(json_object *report, const struct load *load)
{
	printf("Members   %s hard disks of %s, %s SSD%s of %s\n", text_of(report, "disks"),
	       size_at(report, "disk_bytes"), text_of(report, "ssds"),
	       int_of(report, "ssds") == 1 ? "" : "s", size_at(report, "ssd_bytes"));
	printf("Capacity  %s in %s banks; RAID5 would give %s\n", size_at(report, "capacity_bytes"),
	       text_of(report, "banks"), size_at(report, "raid5_capacity_bytes"));
	printf("SSD size  this layout needs %s, and has a stage of %s\n",
	       needed_at(report, "ssd_needed_bytes"), size_at(report, "stage_bytes"));
	if (int_of(report, "ssd_least_bytes") < int_of(report, "ssd_needed_bytes"))
		printf("          with more banks, %s would do\n", needed_at(report, "ssd_least_bytes"));
	if (load->rate) {
		printf("Writes    %s/s, which fills the array in %.1f days\n\n",
		       size_text(load->rate), real_of(report, "days_to_fill"));
		print_table(json_object_object_get(report, "modelled"), columns);
		printf("\nModelled for the hard disks, without reads or cleaning, at %.0f MB/s a disk,\n",
		       DISK_BYTES_PER_SECOND / 1e6);
		printf("%s, with SSDs rated for %.4g TB.\n",
		       watts_text(&load->watts), load->endurance / 1e12);
		print_wear(json_object_object_get(report, "wear"));
	} else {
		puts("Give --rate for modelled energy and SSD life.");
	}
	if (text_of(report, "warning"))
		printf("\n%s\n", text_of(report, "warning"));
	printf("\n%s\n", text_of(report, "mdadm"));
}

int cmd_plan(int argc, char **argv)
{
	struct wish w = { .chunk = RIPPLE_MIN_CHUNK * RIPPLE_BLOCK, .load.watts = DEFAULT_WATTS };
	struct ripple_geometry g;
	json_object *report;
	int c, rc;

	while ((c = next_option(argc, argv, options, help)) != -1)
		take_option(&w, c);
	lay_out(&g, &w, argc - optind, argv + optind);

	report = new_object();
	add_sizes(report, &g, &w);
	if (w.load.rate)
		add_load(report, &g, &w.load);
	rc = text_of(report, "warning") ? RC_ATTENTION : RC_OK;
	if (want_json) {
		print_json(report);
	} else {
		print_plan(report, &w.load);
		json_object_put(report);
	}
	return rc;
}
