// SPDX-License-Identifier: GPL-2.0
/*
 * The model has a recorder that discards what it deletes, so that cleaning
 * copies nothing, and no reads.
 */
#include <math.h>

#include "forecast.h"

#define DAY		86400.0
#define YEAR_DAYS	365.25
#define IDLE_TIMEOUT	120
/* Disks are rated for one or the other number of starts. */
#define FEW_STARTS	10000
#define MANY_STARTS	50000
/* Parts are expected to last this long. */
#define SERVICE_YEARS	5
/* A burst starts when the stage is this full, and empties it. */
#define BURST_SHARE	(11.0 / 16)

struct forecast {
	double spinning;	/* mean disks */
	double starts;		/* a day, of all disks */
	double ssd_share;	/* bytes to the busier SSD for each byte written */
};

static u32 groups(const struct ripple_geometry *g, u32 bands)
{
	return (bands + g->p.width - 1) / g->p.width;
}

/* Summed over a bank's bands.  The log stays in a group for as long as the group is wide. */
static u32 disks_while_writing(const struct ripple_geometry *g, u32 bands)
{
	u32 first, width, sum = 0;

	for (first = 0; first < bands; first += width) {
		bool with_parity = g->p.pipeline == RIPPLE_PIPELINE_DISK;

		width = min_t(u32, g->p.width, bands - first);
		with_parity |= first + width == bands;
		sum += width * (width + (with_parity ? g->p.parity : 0));
	}
	return sum;
}

/* Every group but the last writes a band of IParity, by turns where there are two homes. */
static u32 iparity_bands(const struct ripple_geometry *g, u32 bands)
{
	u32 passes = groups(g, bands) - 1;

	if (g->p.pipeline == RIPPLE_PIPELINE_DISK)
		passes = (passes + 1) / 2;
	if (g->p.parity == 1 && g->p.pipeline == RIPPLE_PIPELINE_DUAL)
		passes = (passes + 1) / 2;
	return passes;
}

/* Over one pass through all banks, which differ if the disks do. */
static struct forecast stream(const struct ripple_geometry *g, double rate)
{
	double all = 0, band_bytes = (double)g->data_rows * ripple_chunk_bytes(g);
	struct forecast sum = {};
	u32 bank, bands;

	for (bank = 0; bank < g->banks; bank++) {
		bands = ripple_full_bands(g, bank);
		all += bands;
		sum.spinning += disks_while_writing(g, bands);
		sum.starts += groups(g, bands) > 1 ? bands + g->p.parity : 0;
		sum.ssd_share += iparity_bands(g, bands);
	}
	return (struct forecast){
		.spinning = sum.spinning / all,
		.starts = sum.starts * rate * DAY / (all * band_bytes),
		.ssd_share = sum.ssd_share / all,
	};
}

/* The data disks that write at once, on average over the bytes. */
static double burst_width(const struct ripple_geometry *g)
{
	double all = 0, time = 0;
	u32 bank, bands;

	for (bank = 0; bank < g->banks; bank++) {
		bands = ripple_full_bands(g, bank);
		all += bands;
		time += (double)bands / min_t(u32, g->p.width, bands);
	}
	return all / time;
}

static struct forecast burst(const struct ripple_geometry *g, double rate)
{
	double bursts = rate * DAY / (BURST_SHARE * g->stage_blocks * RIPPLE_BLOCK);
	double duty = rate / (burst_width(g) * DISK_BYTES_PER_SECOND) + bursts * IDLE_TIMEOUT / DAY;
	struct forecast f = stream(g, rate);

	f.ssd_share += 1;
	if (duty < 1) {
		f.starts += bursts * f.spinning;
		f.spinning *= duty;
	}
	return f;
}

static void add_forecast(json_object *list, const char *name, struct forecast f,
			 const struct ripple_geometry *g, const struct load *load)
{
	double asleep = g->p.disks - f.spinning, wear = f.ssd_share * load->rate * DAY;
	double kwh = modelled_kwh(&load->watts, f.spinning * DAY, asleep * DAY, f.starts);
	json_object *row = add_object(list, NULL);

	add_text(row, "name", name);
	add_real(row, "mean_disks_spinning", f.spinning);
	add_real(row, "starts_per_disk_day", f.starts / g->p.disks);
	add_real(row, "kwh_per_day", kwh);
	add_real(row, "percent_of_raid5",
		 100 * kwh / modelled_kwh(&load->watts, g->p.disks * DAY, 0, 0));
	add_int(row, "ssd_bytes_per_day", fmin(wear, 0x1p62));
	if (wear)
		add_real(row, "ssd_life_years", load->endurance / wear / YEAR_DAYS);
	else
		add_text(row, "ssd_life_years", NULL);
}

void add_forecasts(json_object *list, const struct ripple_geometry *g, const struct load *load)
{
	add_forecast(list, "RAID5", (struct forecast){ .spinning = g->p.disks }, g, load);
	add_forecast(list, "stream", stream(g, load->rate), g, load);
	add_forecast(list, "burst", burst(g, load->rate), g, load);
}

static const char *life_text(double years)
{
	if (years >= 1)
		return text("%.1f years", years);
	return years * YEAR_DAYS < 2 ? "a day or so" : text("%.0f days", years * YEAR_DAYS);
}

static void add_worn(json_object *list, const char *policy, const char *part, double years,
		     const char *sentence)
{
	json_object *row = add_object(list, NULL);

	add_text(row, "policy", policy);
	add_text(row, "part", part);
	add_real(row, "years", years);
	add_text(row, "text", text("Warning: write_policy=%s %s", policy, sentence));
}

/* Returns the years that the first part to wear out would last. */
static double add_wear_of(json_object *list, const char *policy, struct forecast f,
			  const struct ripple_geometry *g, const struct load *load)
{
	double starts = f.starts / g->p.disks, written = f.ssd_share * load->rate * DAY;
	double disks = starts ? FEW_STARTS / starts / YEAR_DAYS : INFINITY;
	double ssds = written ? load->endurance / written / YEAR_DAYS : INFINITY;

	if (disks < SERVICE_YEARS)
		add_worn(list, policy, "disks", disks,
			 text("starts each disk %.0f times a day: a rating of %d starts lasts %s, one of %d %s. %s",
			      starts, FEW_STARTS, life_text(disks), MANY_STARTS,
			      life_text(disks * MANY_STARTS / FEW_STARTS),
			      "Use larger SSDs, or let max_starts_per_day keep the disks spinning."));
	if (ssds < SERVICE_YEARS)
		add_worn(list, policy, "ssds", ssds,
			 text("uses up the SSDs' rated writes in %s. For %d years they need a rating of %.0f TB.",
			      life_text(ssds), SERVICE_YEARS,
			      ceil(written * YEAR_DAYS * SERVICE_YEARS / 1e12)));
	return fmin(disks, ssds);
}

/* List what would not last.  Returns whether, under the default policy, a year is too long. */
bool add_wear(json_object *list, const struct ripple_geometry *g, const struct load *load)
{
	double years = add_wear_of(list, "stream", stream(g, load->rate), g, load);

	add_wear_of(list, "burst", burst(g, load->rate), g, load);
	return years < 1;
}
