// SPDX-License-Identifier: GPL-2.0
/* Layout keys, as people type them. */
#define SUITE "keys"
#include <ctype.h>

#include "property.h"

static char *any_spaces(char *out)
{
	while (any() % 3 == 0)
		*out++ = any() % 4 ? ' ' : '\t';
	return out;
}

static void case_and_spaces_do_not_matter(void)
{
	struct ripple_params p = any_geometry().p, back;
	struct ripple_text clean = ripple_keys_text(&p), why;
	char typed[4 * RIPPLE_TEXT], *out = any_spaces(typed);
	const char *in;

	for (in = clean.s; *in; in++) {
		if (isalnum(*in) || *in == '_') {
			*out++ = any() % 2 ? toupper(*in) : *in;
			continue;
		}
		out = any_spaces(out);
		*out++ = *in == ',' && any() % 2 ? ' ' : *in;
		out = any_spaces(out);
	}
	*any_spaces(out) = 0;
	CHECK(ripple_keys_parse(typed, &back, &why));
	ripple_keys_default(&back);
	CHECK(!strcmp(ripple_keys_text(&back).s, clean.s));
}

static void nothing_means_the_defaults(void)
{
	static const char * const cases[] = { NULL, "", " ", "Default", " default " };
	struct ripple_params p;
	struct ripple_text why;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		CHECK(ripple_keys_parse(cases[i], &p, &why) && p.width == RIPPLE_UNSET);
}

static void spaces_hide_no_mistake(void)
{
	static const char * const cases[][2] = {
		{ "k=1 2", "unknown layout key '2'" },
		{ "wid th=2", "unknown layout key 'wid'" },
		{ "width 2", "bad layout 'width'" },
		{ "reserve= k=1", "bad layout 'reserve= k=1'" },
		{ "k=1, ,width=2", "unknown layout key ''" },
		{ "k=1 K=1", "'k' is given twice" },
		{ "default k=1", "unknown layout key 'default'" },
	};
	struct ripple_params p;
	struct ripple_text why;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		CHECK(!ripple_keys_parse(cases[i][0], &p, &why) && strstr(why.s, cases[i][1]));
}

int main(void)
{
	RUN(case_and_spaces_do_not_matter, 1000);
	RUN(nothing_means_the_defaults, 1);
	RUN(spaces_hide_no_mistake, 1);
	return 0;
}
