// SPDX-License-Identifier: GPL-2.0
/* Any layout text gives a message, or keys that survive md's superblock. */
#include "fuzz.h"

static void plan(const struct ripple_geometry *members, const char *text)
{
	struct ripple_text why = {};
	struct ripple_params p, back;
	struct ripple_geometry g;

	if (!ripple_keys_parse(text, &p, &why)) {
		CHECK(*why.s);
		return;
	}
	if (p.ssds == RIPPLE_UNSET)
		p.ssds = members->p.ssds;
	p.disks = members->p.disks;
	p.chunk_blocks = members->p.chunk_blocks;
	p.disk_blocks = members->p.disk_blocks;
	p.ssd_blocks = members->p.ssd_blocks;
	ripple_keys_default(&p);
	if (!ripple_plan(&g, &p, NULL, (struct ripple_overhead){}, &why)) {
		CHECK(*why.s);
		return;
	}
	back = g.p;
	CHECK(ripple_layout_unpack(ripple_layout_word(&g.p), &back));
	CHECK(!memcmp(&back, &g.p, sizeof(back)));
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	char *text = size ? strndup((const char *)data + 1, size - 1) : NULL;

	plan(pick(data, size), text);
	free(text);
	return 0;
}
