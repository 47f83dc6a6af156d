// SPDX-License-Identifier: GPL-2.0
/* Layout keys, and the advice for a geometry that does not fit. */
#define SUITE "plan"
#include "property.h"

static const struct ripple_overhead one_mib = { RIPPLE_MIB, RIPPLE_MIB };

static void keys_round_trip(void)
{
	struct ripple_params p = any_geometry().p, back;
	struct ripple_text why;

	CHECK(ripple_keys_parse(ripple_keys_text(&p).s, &back, &why));
	ripple_keys_default(&back);
	CHECK(ripple_layout_word(&back) == ripple_layout_word(&p) && back.format == p.format);
}

static void mistakes_are_named(void)
{
	static const char * const cases[][2] = {
		{ "widht=3", "unknown layout key 'widht'" },
		{ "left-symmetric", "unknown layout key 'left-symmetric'" },
		{ "k=1,", "unknown layout key ''" },
		{ "k=1,width=2,k=1", "'k' is given twice" },
		{ "width", "width must be" },
		{ "reserve=,k=1", "bad layout 'reserve='" },
		{ "reserve=51", "from 0 to 50" },
		{ "reserve=4%", "bad layout 'reserve=4%'" },
		{ "k=0", "k must be at least 1" },
		{ "k=-1", "k must be" },
		{ "k=4294967297", "k must be" },
		{ "ssds=3", "1 or 2" },
		{ "pipeline=1", "disk, single or dual" },
		{ "pipeline=dualx", "disk, single or dual" },
		{ "parity_disk=1", "rotating or fixed" },
		{ "block=1024", "4096 or 512" },
		{ "format=3", "format must be 1 or 2" },
	};
	struct ripple_params p;
	struct ripple_text why;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		CHECK(!ripple_keys_parse(cases[i][0], &p, &why) && strstr(why.s, cases[i][1]));
}

static bool defaults_to(const char *text, u32 disks, const char *expected)
{
	struct ripple_params p;
	struct ripple_text why;

	CHECK(ripple_keys_parse(text, &p, &why));
	p.disks = disks;
	ripple_keys_default(&p);
	return !strcmp(ripple_keys_text(&p).s, expected);
}

static void unset_keys_get_the_documented_defaults(void)
{
	CHECK(defaults_to("ssds=2", 13, "ssds=2,width=3,parity=1,pipeline=dual,k=0,reserve=4"));
	CHECK(defaults_to("ssds=1", 3, "ssds=1,width=2,parity=1,pipeline=single,k=0,reserve=4"));
	CHECK(defaults_to("reserve=0,parity=2,pipeline=disk,ssds=2", 3,
			  "ssds=2,width=1,parity=2,pipeline=disk,k=0,reserve=0"));
	CHECK(defaults_to("ssds=1,block=4096,parity_disk=rotating,format=2", 2,
			  "ssds=1,width=1,parity=1,pipeline=single,k=0,reserve=4"));
}

static void the_ssd_asked_for_is_enough_and_the_least(void)
{
	struct ripple_params p = any_geometry().p;
	struct ripple_geometry g;
	struct ripple_text why;
	u64 needed;

	p.k *= any() % 2;
	needed = ripple_ssd_needed(&p, NULL);
	p.ssd_blocks = between(0, needed / MIB - 1) * MIB;
	CHECK(!ripple_plan(&g, &p, NULL, one_mib, &why) && strstr(why.s, "SSD is too small"));
	CHECK(size_after(why.s, "at least ") - MIB < needed + needed / 90 + MIB);
	p.ssd_blocks = size_after(why.s, "at least ") - MIB;
	CHECK(p.ssd_blocks >= needed && ripple_plan(&g, &p, NULL, one_mib, &why));
	p.ssd_blocks = needed + any_size(1, TIB) - 1;
	CHECK(ripple_plan(&g, &p, NULL, one_mib, &why));
}

static void the_disk_asked_for_is_enough_and_the_least(void)
{
	struct ripple_params p = any_params();
	struct ripple_geometry g;
	struct ripple_text why;

	p.ssd_blocks = TIB;
	p.disk_blocks = between(0, ripple_disk_needed(&p) - 1);
	CHECK(!ripple_plan(&g, &p, NULL, one_mib, &why) && strstr(why.s, "disks are too small"));
	p.disk_blocks = size_after(why.s, "at least ") - MIB;
	CHECK(ripple_plan(&g, &p, NULL, one_mib, &why));
	p.disk_blocks = ripple_disk_needed(&p);
	CHECK(ripple_plan(&g, &p, NULL, one_mib, &why));
}

int main(void)
{
	RUN(keys_round_trip, 1000);
	RUN(mistakes_are_named, 1);
	RUN(unset_keys_get_the_documented_defaults, 1);
	RUN(the_ssd_asked_for_is_enough_and_the_least, 300);
	RUN(the_disk_asked_for_is_enough_and_the_least, 1000);
	return 0;
}
