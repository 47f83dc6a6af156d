// SPDX-License-Identifier: GPL-2.0
/* A report is built once, as JSON, so that its two forms cannot disagree. */
#include <libsmartcols.h>
#include <stdio.h>

#include "ripplectl.h"

json_object *new_object(void)
{
	return must(json_object_new_object());
}

/* In all the add functions, a NULL @key appends to a list. */
static json_object *add(json_object *parent, const char *key, json_object *value)
{
	if (key ? json_object_object_add(parent, key, value) : json_object_array_add(parent, value))
		must(NULL);
	return value;
}

json_object *add_object(json_object *parent, const char *key)
{
	return add(parent, key, new_object());
}

json_object *add_list(json_object *parent, const char *key)
{
	return add(parent, key, must(json_object_new_array()));
}

/* A NULL @value is JSON's null, and "-" in a table. */
void add_text(json_object *parent, const char *key, const char *value)
{
	add(parent, key, value ? must(json_object_new_string(value)) : NULL);
}

void add_int(json_object *parent, const char *key, int64_t value)
{
	add(parent, key, must(json_object_new_int64(value)));
}

void add_real(json_object *parent, const char *key, double value)
{
	add(parent, key, must(json_object_new_double_s(value, text("%.12g", value))));
}

void add_bool(json_object *parent, const char *key, bool value)
{
	add(parent, key, must(json_object_new_boolean(value)));
}

const char *text_of(json_object *object, const char *key)
{
	return json_object_get_string(json_object_object_get(object, key));
}

int64_t int_of(json_object *object, const char *key)
{
	return json_object_get_int64(json_object_object_get(object, key));
}

double real_of(json_object *object, const char *key)
{
	return json_object_get_double(json_object_object_get(object, key));
}

/* Frees @report. */
void print_json(json_object *report)
{
	puts(json_object_to_json_string_ext(report, JSON_C_TO_STRING_PRETTY |
					    JSON_C_TO_STRING_SPACED |
					    JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(report);
}

static const char *cell_text(json_object *value, enum cell cell)
{
	if (!value)
		return "-";
	if (json_object_is_type(value, json_type_boolean))
		return json_object_get_boolean(value) ? "yes" : "no";
	switch (cell) {
	case CELL_REAL:
		return text("%.2f", json_object_get_double(value));
	case CELL_SIZE:
		return size_text(json_object_get_int64(value));
	case CELL_TIME:
		return time_text(json_object_get_int64(value));
	default:
		return json_object_get_string(value);
	}
}

/* @rows is a list of objects, and @columns ends with an empty one. */
void print_table(json_object *rows, const struct column *columns)
{
	struct libscols_table *table = must(scols_new_table());
	const struct column *c;
	size_t i;

	for (c = columns; c->key; c++)
		must(scols_table_new_column(table, c->heading, 0,
					    c->cell == CELL_TEXT ? 0 : SCOLS_FL_RIGHT));
	for (i = 0; i < json_object_array_length(rows); i++) {
		struct libscols_line *line = must(scols_table_new_line(table, NULL));
		json_object *row = json_object_array_get_idx(rows, i);

		for (c = columns; c->key; c++)
			scols_line_set_data(line, c - columns,
					    cell_text(json_object_object_get(row, c->key), c->cell));
	}
	scols_table_set_column_separator(table, "  ");
	scols_table_set_termforce(table, SCOLS_TERMFORCE_NEVER);
	scols_print_table(table);
	scols_unref_table(table);
}

/* For a report whose text is one table.  Frees @report. */
void print_report(json_object *report, json_object *rows, const struct column *columns)
{
	if (want_json) {
		print_json(report);
		return;
	}
	print_table(rows, columns);
	json_object_put(report);
}
