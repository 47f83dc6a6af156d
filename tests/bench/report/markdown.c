// SPDX-License-Identifier: GPL-2.0
/* What all tables share. */
#include <math.h>

#include "report.h"

void print_heading(FILE *out, const char *title, const char *const *columns, size_t count)
{
	fprintf(out, "## %s\n\n|", title);
	for (size_t i = 0; i < count; i++)
		fprintf(out, " %s |", columns[i]);
	fputs("\n|", out);
	for (size_t i = 0; i < count; i++)
		fputs("---|", out);
	fputc('\n', out);
}

void print_cell(FILE *out, double value)
{
	if (isnan(value))
		fputs(" - |", out);
	else
		fprintf(out, value >= 100 ? " %.0f |" : " %.3g |", value);
}
