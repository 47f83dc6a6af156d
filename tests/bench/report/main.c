// SPDX-License-Identifier: GPL-2.0
/*
 * Turns the runs under DIRECTORY/runs into report.md, plots and one file of all
 * figures.  Exits with 1 if something had to be left out, and 2 if it could not go on.
 */
#include <err.h>
#include <glob.h>
#include <stdlib.h>
#include <unistd.h>

#include "energy.h"

static struct energy_run *runs;
static size_t nr_runs;

static void visit_files(const char *pattern, void (*visit)(const char *path))
{
	glob_t found;
	int error = glob(pattern, 0, NULL, &found);

	if (error && error != GLOB_NOMATCH)
		errx(2, "cannot list %s", pattern);
	for (size_t i = 0; !error && i < found.gl_pathc; i++)
		visit(found.gl_pathv[i]);
	globfree(&found);
}

static char *without_suffix(const char *path)
{
	char *stem = joined(path, "");

	*strrchr(stem, '.') = '\0';
	return stem;
}

static void add_energy_run(const char *facts)
{
	struct energy_run run = { .path = without_suffix(facts) };

	run.name = strrchr(run.path, '/') + 1;
	if (!read_energy_run(&run) || !follow_trace(&run)) {
		free_energy_run(&run);
		return;
	}
	project_day(&run);
	runs = grow(runs, nr_runs, sizeof(run));
	runs[nr_runs++] = run;
}

static void expect_facts(const char *trace)
{
	char *stem = without_suffix(trace), *facts = joined(stem, ".facts");

	if (access(facts, F_OK))
		complain(trace, "its facts are missing");
	free(facts);
	free(stem);
}

int main(int argc, char **argv)
{
	FILE *report;

	if (argc != 2 || argv[1][0] == '-')
		errx(2, "usage: bench-report DIRECTORY");
	if (chdir(argv[1]))
		err(2, "%s", argv[1]);
	if (access("runs/.", R_OK))
		err(2, "%s/runs", argv[1]);

	visit_files("runs/*/figures", read_figures);
	visit_files("runs/energy*/*.facts", add_energy_run);
	visit_files("runs/energy*/*.trace", expect_facts);
	write_figures("figures");

	report = create_file("report.md");
	print_report(report);
	close_file(report, "report.md");
	print_report(stdout);
	printf("The tables and plots are in %s.\n", argv[1]);
	fflush(stdout);

	draw_disk_states(runs, nr_runs);
	draw_charts();
	return complained;
}
