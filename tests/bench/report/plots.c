// SPDX-License-Identifier: GPL-2.0
/* Each plot is a script for gnuplot, NAME.gp, that holds its data and draws NAME.svg. */
#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "energy.h"

/* In pixels. */
#define STATES_WIDTH	800
#define DISK_HEIGHT	9
#define ABOVE_PANEL	28
#define BELOW_PANEL	24
#define LEGEND_HEIGHT	52

struct plot {
	char *script, *image;
	FILE *out;
};

struct chart {
	const char *name, *title, *x_label, *y_label;
	const char *pattern;	/* of the sweep; without one, the chart is of cleaning */
};

static const struct chart charts[] = {
	{ "sweep-mostly-sequential", "80% sequential writes", "Request, KiB", "MB/s",
	  "mostly-sequential" },
	{ "sweep-mostly-sequential-read", "80% sequential reads", "Request, KiB", "MB/s",
	  "mostly-sequential-read" },
	{ "sweep-random", "Random writes", "Request, KiB", "MB/s", "random" },
	{ "sweep-random-read", "Random reads", "Request, KiB", "MB/s", "random-read" },
	{ "cleaning", "Random 64 KiB overwrites", "Percent full", "Bytes to disk per byte" },
};

static const struct {
	const char *run, *title;
} panels[] = {
	{ "raid5", "RAID5" },
	{ "xfs-discard-stream", "Ripple, write_policy=stream" },
	{ "xfs-discard-burst", "Ripple, write_policy=burst" },
};

/* An earlier plot goes even if there is nothing to draw now. */
static bool begin_plot(struct plot *plot, const char *name, bool wanted, int width, int height)
{
	plot->script = joined(name, ".gp");
	plot->image = joined(name, ".svg");
	unlink(plot->script);
	unlink(plot->image);
	if (!wanted) {
		free(plot->script);
		free(plot->image);
		return false;
	}
	plot->out = create_file(plot->script);
	fprintf(plot->out, "set terminal svg size %d,%d font 'sans-serif,12'", width, height);
	fprintf(plot->out, " noenhanced background 'white'\nset output '%s'\n", plot->image);
	return true;
}

static void end_plot(struct plot *plot)
{
	char *const argv[] = { "gnuplot", "--default-settings", plot->script, NULL };
	int error, status;
	pid_t pid;

	close_file(plot->out, plot->script);
	error = posix_spawnp(&pid, argv[0], NULL, NULL, argv, environ);
	if (error) {
		complain(plot->image, error == ENOENT ? "gnuplot is missing; run 'make deps'" :
							strerror(error));
	} else if (waitpid(pid, &status, 0) < 0 || status) {
		complain(plot->image, "gnuplot failed");
		unlink(plot->image);
	}
	free(plot->script);
	free(plot->image);
}

/* Where a figure lies across the chart, or NAN.  Without @peer, any peer's will do. */
static double x_of(const struct chart *chart, const char *peer, const struct figure *f)
{
	size_t length;

	if (!chart->pattern)
		return is(f->part, "cleaning") ? strtod(f->row, NULL) : NAN;
	length = strlen(chart->pattern);
	if (!is(f->part, "sweep") || (peer && !is(f->row, peer)) ||
	    strncmp(f->column, chart->pattern, length) || f->column[length] != ' ')
		return NAN;
	return strtod(f->column + length, NULL);
}

static const char *peer_title(const char *peer)
{
	if (is(peer, "dual"))
		return "Ripple";
	if (is(peer, "raid0-3"))
		return "RAID0, 3 disks";
	return is(peer, "raid5-4") ? "RAID5, 4 disks" : peer;
}

/* Adds a block of X Y and its title to the script, unless it would be empty. */
static bool print_series(FILE *out, const struct chart *chart, const char *peer, int number)
{
	bool any = false;

	for (const struct figure *f = figures; f < figures + nr_figures; f++) {
		if (isnan(x_of(chart, peer, f)))
			continue;
		if (!any)
			fprintf(out, "$series%d << END\n", number);
		fprintf(out, "%g %g\n", x_of(chart, peer, f), f->value);
		any = true;
	}
	if (!any)
		return false;
	/* Between single quotes, gnuplot interprets nothing but another. */
	fprintf(out, "END\ntitle%d = '", number);
	for (const char *c = peer_title(peer); *c; c++)
		fprintf(out, *c == '\'' ? "%c'" : "%c", *c);
	fputs("'\n", out);
	return true;
}

static void draw_chart(const struct chart *chart)
{
	double least = INFINITY, most = -INFINITY;
	size_t cursor = 0;
	struct plot plot;
	const char *peer;
	int series = 0;

	for (const struct figure *f = figures; f < figures + nr_figures; f++) {
		least = fmin(least, x_of(chart, NULL, f));
		most = fmax(most, x_of(chart, NULL, f));
	}
	if (!begin_plot(&plot, chart->name, least < most, 520, 340))
		return;

	if (chart->pattern) {
		while ((peer = next_row("sweep", &cursor)))
			series += print_series(plot.out, chart, peer, series + 1);
		fputs("set logscale x 2\n", plot.out);
	} else {
		series = print_series(plot.out, chart, "dual", 1);
	}
	fprintf(plot.out, "set title '%s' font 'sans-serif Bold'\n", chart->title);
	fprintf(plot.out, "set xlabel '%s' offset 0,0.5\n", chart->x_label);
	fprintf(plot.out, "set ylabel '%s'\n", chart->y_label);
	/* On the very end of an axis, a point can be lost to rounding. */
	fprintf(plot.out, "set xrange [%g:%g]\n", least / 1.05, most * 1.05);
	fprintf(plot.out, "series = %d\n", series);
	fputs("set yrange [0:1<*]\n"
	      "set border 3\n"
	      "set tics nomirror\n"
	      "set grid ytics linetype 1 linecolor '#dddddd'\n"
	      "set key below Left reverse samplen 2 height 0.5\n"
	      "set linetype 1 linecolor '#1764ab' pointtype 5\n"
	      "set linetype 2 linecolor '#777777' pointtype 9\n"
	      "set linetype 3 linecolor '#d1661a' pointtype 7\n"
	      "plot for [n = 1:series] '$series'.n using 1:2:xtic(1) \\\n"
	      "\twith linespoints linewidth 2 pointsize 0.7 title value('title'.n)\n", plot.out);
	end_plot(&plot);
}

void draw_charts(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(charts); i++)
		draw_chart(&charts[i]);
}

static int panel_height(const struct energy_run *run)
{
	return ABOVE_PANEL + run->disks * DISK_HEIGHT + BELOW_PANEL;
}

/* @top is in pixels from the bottom. */
static void print_panel(FILE *out, const struct energy_run *run, const char *title, int top)
{
	double seconds = run->to - run->from;

	fputs("$spans << END\n", out);
	for (int disk = 0; disk < run->disks; disk++)
		fprintf(out, "%d %d 0 %g\n", disk, STANDBY + 1, seconds);
	for (enum disk_state state = 0; state < NR_STATES; state++)
		for (const struct span *s = run->spans; s < run->spans + run->nr_spans; s++)
			if (s->state == state)
				fprintf(out, "%d %d %g %g\n", s->disk, state + 1, s->from, s->to);
	fputs("END\n", out);
	fprintf(out, "set tmargin at screen %d / height\n", top - ABOVE_PANEL);
	fprintf(out, "set bmargin at screen %d / height\n", top - panel_height(run) + BELOW_PANEL);
	fprintf(out, "set label 1 '%s' at graph 0,1 offset 0,0.6 font 'sans-serif Bold'\n", title);
	fprintf(out, "set xrange [0:%g]\nset yrange [%d - 0.5:-0.5]\n", seconds, run->disks);
	fputs("plot $spans using 3:1:3:4:($1 - 0.44):($1 + 0.44):2 \\\n"
	      "\twith boxxyerror linecolor variable notitle", out);
}

static void print_states_style(FILE *out)
{
	static const char *const colours[NR_STATES] = {
		[STANDBY] = "#eef0f2", [IDLE] = "#9cc3e6", [STARTING] = "#f2c14e",
		[WRITING] = "#1764ab", [READING] = "#d1661a",
	};

	for (enum disk_state state = 0; state < NR_STATES; state++)
		fprintf(out, "set linetype %d linecolor '%s'\n", state + 1, colours[state]);
	fputs("set style fill solid noborder\n"
	      "unset border\n"
	      "set lmargin at screen 0.075\n"
	      "set rmargin at screen 0.975\n"
	      "set xtics scale 0 format '%g s' offset 0,0.4\n"
	      "set ytics 0,3 scale 0 format 'disk %g'\n"
	      "set key at screen 0.07, 44 / height left top horizontal Left reverse samplen 1\n"
	      "set multiplot\n", out);
}

/* Continues the plot command of a panel. */
static void print_legend(FILE *out)
{
	for (enum disk_state state = 0; state < NR_STATES; state++)
		fprintf(out, ", \\\n\tkeyentry with boxes linetype %d title '%s'", state + 1,
			state_names[state]);
}

void draw_disk_states(const struct energy_run *runs, size_t count)
{
	const struct energy_run *shown[ARRAY_SIZE(panels)] = {};
	int height = LEGEND_HEIGHT, top;
	struct plot plot;

	for (size_t p = 0; p < ARRAY_SIZE(panels); p++) {
		for (size_t i = 0; i < count; i++)
			if (is(runs[i].name, panels[p].run))
				shown[p] = &runs[i];
		if (shown[p])
			height += panel_height(shown[p]);
	}
	if (!begin_plot(&plot, "disk-states", height > LEGEND_HEIGHT, STATES_WIDTH, height))
		return;

	fprintf(plot.out, "height = %d.0\n", height);
	print_states_style(plot.out);
	fputs("set label 2 'From the SCSI trace, on a shortened clock: at full size a group '.\\\n"
	      "\t'takes five hours, and starting and idling two minutes.' \\\n"
	      "\tat screen 0.075, 12 / height\n", plot.out);
	top = height;
	for (size_t p = 0; p < ARRAY_SIZE(panels); p++) {
		if (!shown[p])
			continue;
		print_panel(plot.out, shown[p], panels[p].title, top);
		if (top == height)
			print_legend(plot.out);
		fputs("\nunset label\n", plot.out);
		top -= panel_height(shown[p]);
	}
	fputs("unset multiplot\n", plot.out);
	end_plot(&plot);
}
