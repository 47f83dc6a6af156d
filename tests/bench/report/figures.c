// SPDX-License-Identifier: GPL-2.0
/* Every figure so far, in the order of reading.  One that is missing is NAN. */
#include <math.h>
#include <stdlib.h>

#include "report.h"

struct figure *figures;
size_t nr_figures;

static void add(const char *part, const char *row, const char *column, const char *text)
{
	figures = grow(figures, nr_figures, sizeof(*figures));
	figures[nr_figures++] = (struct figure) {
		.part = joined(part, ""),
		.row = joined(row, ""),
		.column = joined(column, ""),
		.text = joined(text, ""),
		.value = strtod(text, NULL),
	};
}

static const char *take_figure(void *unused, char **word, int count)
{
	char column[128] = "";
	size_t used = 0;
	double value;

	if (count < 3 || !parse_number(word[count - 1], &value))
		return "expected PART ROW [COLUMN...] NUMBER";
	for (int i = 2; i < count - 1; i++) {
		used += snprintf(column + used, sizeof(column) - used, "%s%s",
				 used ? " " : "", word[i]);
		if (used >= sizeof(column))
			return "the name is too long";
	}
	if (is(word[0], "sweep") && (count != 5 || !parse_number(word[3], &value) || value <= 0))
		return "expected sweep PEER PATTERN KIB NUMBER";
	if (is(word[0], "cleaning") && (count != 3 || !parse_number(word[1], &value)))
		return "expected cleaning PERCENT NUMBER";
	if (is(word[0], "load") && (count != 4 || !parse_number(word[2], &value)))
		return "expected load PART BEFORE AFTER";
	add(word[0], word[1], column, word[count - 1]);
	return NULL;
}

void read_figures(const char *path)
{
	read_lines(path, take_figure, NULL);
}

/* Rounded like the parts' own figures, so that the tables follow from the file. */
void add_figure(const char *part, const char *row, const char *column, double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.4g", value);
	add(part, row, column, text);
}

void write_figures(const char *path)
{
	FILE *out = create_file(path);

	for (const struct figure *f = figures; f < figures + nr_figures; f++)
		fprintf(out, "%s %s %s%s%s\n", f->part, f->row, f->column, *f->column ? " " : "",
			f->text);
	close_file(out, path);
}

/* The last of that name counts. */
double figure(const char *part, const char *row, const char *column)
{
	for (size_t i = nr_figures; i--;)
		if (is(figures[i].part, part) && is(figures[i].row, row) &&
		    is(figures[i].column, column))
			return figures[i].value;
	return NAN;
}

static bool begins_row(size_t at)
{
	for (size_t i = 0; i < at; i++)
		if (is(figures[i].part, figures[at].part) && is(figures[i].row, figures[at].row))
			return false;
	return true;
}

/* Each row of the part once, and then NULL.  @cursor begins at 0. */
const char *next_row(const char *part, size_t *cursor)
{
	while (*cursor < nr_figures) {
		size_t at = (*cursor)++;

		if (is(figures[at].part, part) && begins_row(at))
			return figures[at].row;
	}
	return NULL;
}
