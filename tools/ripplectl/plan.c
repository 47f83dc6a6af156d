// SPDX-License-Identifier: GPL-2.0
/* plan: the command line, and an array before it exists. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "forecast.h"
#include "kind.h"
#include "room.h"

#define ASSUMED_SSDS		2
#define ASSUMED_SSD_BYTES	256000000000ULL
/* Times that a consumer TLC drive is rated to be written over. */
#define ASSUMED_DRIVE_WRITES	600

static const char help[] =
	"usage: ripplectl plan --disks COUNTxSIZE [--ssds COUNTxSIZE] [OPTION...]\n"
	"       ripplectl plan DEVICE... [OPTION...]\n"
	"       ripplectl plan /dev/mdX [--add SIZE|DEVICE]... [--ssds COUNTxSIZE] [--json]\n\n"
	"Show the capacity of an array, the SSD size it needs and the mdadm command that\n"
	"creates it; with --rate, also modelled energy and SSD life. For a running array,\n"
	"show what further disks or larger SSDs would bring. No device is opened.\n\n"
	"  -d, --disks COUNTxSIZE  the hard disks, such as 13x2TB or 2x8TB,2x12TB,1x18TB\n"
	"  -a, --add SIZE|DEVICE   hard disks for a running array, such as 18TB or 2x18TB\n"
	"  -s, --ssds COUNTxSIZE   the SSDs (2x256GB)\n"
	"  -r, --rate RATE         sustained writes, such as 8MB/s, 64Mb/s or 500GB/day\n"
	"  -l, --layout KEYS       as for mdadm, such as parity=2,width=4\n"
	"  -c, --chunk SIZE        from 64K, the default, to 1M\n"
	"  -e, --endurance SIZE    an SSD's rated writes, such as 150TB (600 times its size)\n"
	HELP_WATTS
	"  -j, --json              print JSON\n";

static const struct option options[] = {
	{ "disks", required_argument, NULL, 'd' },
	{ "add", required_argument, NULL, 'a' },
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

struct wish {
	struct kind disks, ssds, added;
	struct ripple_sizes sizes;
	bool for_new_array;		/* an option was given that only a new array takes */
	const char *layout;
	uint64_t chunk;
	struct load load;
};

static void replace_kind(struct kind *kind, const char *value)
{
	memset(kind, 0, sizeof(*kind));
	take_kind(kind, value, false);
}

static void take_added(struct kind *added, const char *value)
{
	if (added->count && (*value == '/') != !!added->names)
		die(RC_USAGE, "give --add either devices or sizes");
	if (*value == '/')
		add_device_to_kind(added, value);
	else
		take_kind(added, value, true);
}

static void take_option(struct wish *w, int c)
{
	w->for_new_array |= c != 'a' && c != 's';
	if (c == 'd' || c == 's')
		replace_kind(c == 'd' ? &w->disks : &w->ssds, optarg);
	else if (c == 'a')
		take_added(&w->added, optarg);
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
		const char *dir = text("/sys/class/block/%s", device_name(paths[i]));
		bool ssd = ssds == RIPPLE_UNSET ? !rotates(dir) : i < (int)ssds;

		add_device_to_kind(ssd ? &w->ssds : &w->disks, paths[i]);
		for (j = 0; j < i; j++)
			if (!strcmp(paths[j], paths[i]))
				die(RC_USAGE, "%s is given twice", paths[i]);
	}
	if (w->ssds.count < 1 || w->ssds.count > RIPPLE_MAX_SSDS)
		die(RC_USAGE, "%d of these devices do not rotate; %s", (int)w->ssds.count,
		    "put the SSDs first, and say how many with --layout=ssds=1 or ssds=2");
}

static void lay_out(struct ripple_geometry *g, struct wish *w, int argc, char **argv)
{
	struct ripple_params p;
	struct ripple_text why;
	u32 n;

	if (!ripple_keys_parse(w->layout, &p, &why))
		die(RC_USAGE, "%s", why.s);
	if (argc)
		take_devices(w, p.ssds, argc, argv);
	else if (!w->disks.count)
		die(RC_USAGE, "name the devices, or describe the disks as in --disks 13x2TB");
	if (!w->ssds.count)
		add_to_kind(&w->ssds, p.ssds == RIPPLE_UNSET ? ASSUMED_SSDS : p.ssds, ASSUMED_SSD_BYTES);
	if (p.ssds != RIPPLE_UNSET && p.ssds != w->ssds.count)
		die(RC_USAGE, "the layout says ssds=%u, but %d are given", p.ssds, (int)w->ssds.count);

	p.ssds = w->ssds.count;
	p.disks = w->disks.count;
	p.chunk_blocks = w->chunk / RIPPLE_BLOCK;
	p.disk_blocks = data_blocks(w->disks.bytes, overhead.disk);
	p.ssd_blocks = data_blocks(w->ssds.bytes, overhead.ssd);
	ripple_keys_default(&p);
	for (n = 0; n < RIPPLE_MAX_DISKS; n++)
		w->sizes.disk[n] = data_blocks(w->disks.each[n], overhead.disk);
	if (!ripple_plan(g, &p, w->sizes.disk, overhead, &why))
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

static const char *unused_text(const struct ripple_geometry *g, const struct wish *w)
{
	u64 bytes = all_unused_bytes(g, &w->sizes);

	if (bytes && g->p.format < 2)
		return text("%s is unused: in format 1 the smallest disk counts for all.", size_text(bytes));
	return idle_end_text(g, &w->sizes, overhead.disk);
}

static void add_sizes(json_object *report, const struct ripple_geometry *g, const struct wish *w)
{
	struct ripple_params any_k = g->p;
	json_object *each;
	u32 n;

	any_k.k = 0;
	add_int(report, "disks", g->p.disks);
	add_int(report, "disk_bytes", w->disks.bytes);
	each = add_list(report, "each_disk_bytes");
	for (n = 0; n < g->p.disks; n++)
		add_int(each, NULL, w->disks.each[n]);
	add_int(report, "ssds", g->p.ssds);
	add_int(report, "ssd_bytes", w->ssds.bytes);
	add_int(report, "capacity_bytes", capacity_bytes(g));
	add_int(report, "unused_bytes", all_unused_bytes(g, &w->sizes));
	add_text(report, "unused", unused_text(g, w));
	add_int(report, "raid5_capacity_bytes", (g->p.disks - 1) * g->p.disk_blocks * RIPPLE_BLOCK);
	add_int(report, "banks", g->banks);
	add_int(report, "stage_bytes", (u64)g->stage_blocks * RIPPLE_BLOCK);
	add_int(report, "shelf_bytes", (u64)g->shelf_chunks * ripple_chunk_bytes(g));
	add_int(report, "ssd_needed_bytes",
		(ripple_ssd_needed(&g->p, w->sizes.disk) + overhead.ssd) * RIPPLE_BLOCK);
	add_int(report, "ssd_least_bytes",
		(ripple_ssd_needed(&any_k, w->sizes.disk) + overhead.ssd) * RIPPLE_BLOCK);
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
	else if (width > ripple_full_bands(g, g->banks - 1))
		add_text(report, "warning", "The largest disks are too few for this rate where they are alone.");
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

static const char *disks_text(const struct kind *disks)
{
	const char *each = kind_text(disks);

	return strchr(each, ',') ? text("(%s)", each) : text("of %s", size_text(disks->bytes));
}

static void print_plan(json_object *report, const struct wish *w)
{
	const struct load *load = &w->load;

	printf("Members   %s hard disks %s, %s SSD%s of %s\n", text_of(report, "disks"),
	       disks_text(&w->disks), text_of(report, "ssds"),
	       int_of(report, "ssds") == 1 ? "" : "s", size_at(report, "ssd_bytes"));
	printf("Capacity  %s in %s banks; RAID5 would give %s\n", size_at(report, "capacity_bytes"),
	       text_of(report, "banks"), size_at(report, "raid5_capacity_bytes"));
	if (text_of(report, "unused"))
		printf("          %s\n", text_of(report, "unused"));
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

static int plan_for_array(const struct wish *w, int argc, char **argv)
{
	struct array *a;
	int rc;

	if (w->for_new_array)
		die(RC_USAGE, "a running array takes only --add and --ssds, as in --add 18TB");
	a = take_array(argc, argv);
	if (optind < argc)
		die(RC_USAGE, "'%s' is not expected: give each further disk its own --add", argv[optind]);
	rc = plan_growth(a, &w->added, &w->ssds);
	free_arrays(a);
	return rc;
}

/* An md array of another level may be meant as a member, but not as the only one. */
static bool names_array(int count, char **paths)
{
	const char *name = count ? device_name(*paths) : "";

	return count == 1 ? !strncmp(name, "md", 2) || !strncmp(*paths, "/dev/md", 7) :
			    exists(text("/sys/block/%s/md/ripple", name));
}

int cmd_plan(int argc, char **argv)
{
	struct wish w = { .chunk = RIPPLE_MIN_CHUNK * RIPPLE_BLOCK, .load.watts = DEFAULT_WATTS };
	struct ripple_geometry g;
	json_object *report;
	int c, rc;

	while ((c = next_option(argc, argv, options, help)) != -1)
		take_option(&w, c);
	if (w.added.count || names_array(argc - optind, argv + optind))
		return plan_for_array(&w, argc, argv);
	lay_out(&g, &w, argc - optind, argv + optind);

	report = new_object();
	add_sizes(report, &g, &w);
	if (w.load.rate)
		add_load(report, &g, &w.load);
	rc = text_of(report, "warning") ? RC_ATTENTION : RC_OK;
	if (want_json) {
		print_json(report);
	} else {
		print_plan(report, &w);
		json_object_put(report);
	}
	return rc;
}
