/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_REPORT_H
#define BENCH_REPORT_H

#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define MAX_DISKS		64

static inline bool is(const char *a, const char *b)
{
	return !strcmp(a, b);
}

/* files.c */

/* Takes the words of one line.  Returns NULL, or what is wrong with them. */
typedef const char *(*take_line_fn)(void *context, char **word, int count);

extern bool complained;

void complain(const char *where, const char *what);
bool read_lines(const char *path, take_line_fn take, void *context);
bool parse_number(const char *word, double *number);
FILE *create_file(const char *path);
void close_file(FILE *file, const char *path);
void *grow(void *array, size_t count, size_t size);
char *joined(const char *a, const char *b);

/* figures.c */

/* A line of PART ROW [COLUMN...] VALUE, such as "sweep dual random 64 334". */
struct figure {
	char *part, *row, *column;
	char *text;
	double value;
};

extern struct figure *figures;
extern size_t nr_figures;

void read_figures(const char *path);
void add_figure(const char *part, const char *row, const char *column, double value);
void write_figures(const char *path);
double figure(const char *part, const char *row, const char *column);
const char *next_row(const char *part, size_t *cursor);

/* markdown.c, tables.c and targets.c */

void print_heading(FILE *out, const char *title, const char *const *columns, size_t count);
void print_cell(FILE *out, double value);
void print_report(FILE *out);
void print_targets(FILE *out);

/* plots.c */

struct energy_run;

void draw_charts(void);
void draw_disk_states(const struct energy_run *runs, size_t count);

#endif
