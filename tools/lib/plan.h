/* SPDX-License-Identifier: GPL-2.0 */
/*
 * From what a user asks for to a geometry, or to a message that says what to
 * change.  Messages are one line, with no newline.
 */
#ifndef _RIPPLE_PLAN_H
#define _RIPPLE_PLAN_H

#include "layout.h"

#define RIPPLE_UNSET		0xffffffffU
#define RIPPLE_TEXT		320
#define RIPPLE_DEFAULT_WIDTH	3
#define RIPPLE_DEFAULT_RESERVE	4

struct ripple_text {
	char s[RIPPLE_TEXT];
};

/* keys.c */

/* Clears @p, and sets the keys in @text, which may be NULL; the rest are RIPPLE_UNSET. */
bool ripple_keys_parse(const char *text, struct ripple_params *p, struct ripple_text *why);
/* Gives unset keys their defaults, and k 0.  @p has its ssds and disks. */
void ripple_keys_default(struct ripple_params *p);
/* "ssds=2,width=3,...", which ripple_keys_parse() takes back. */
struct ripple_text ripple_keys_text(const struct ripple_params *p);

/* plan.c */

/* What a member holds besides its data area, in blocks.  Sizes in messages include it. */
struct ripple_overhead {
	u32 disk;
	u32 ssd;
};

/*
 * The least disk_blocks or ssd_blocks with which @p fits, or 0 if none does.  Here and
 * below, @disk_blocks is as for ripple_geometry_create().
 */
u64 ripple_disk_needed(const struct ripple_params *p);
u64 ripple_ssd_needed(const struct ripple_params *p, const u64 *disk_blocks);
/* ripple_geometry_create(), _grow() and _shrink(), with advice. */
bool ripple_plan(struct ripple_geometry *g, const struct ripple_params *p, const u64 *disk_blocks,
		 struct ripple_overhead overhead, struct ripple_text *why);
bool ripple_plan_growth(struct ripple_geometry *to, const struct ripple_geometry *g,
			const struct ripple_sizes *sizes, struct ripple_overhead overhead,
			struct ripple_text *why);
bool ripple_plan_member(struct ripple_geometry *to, const struct ripple_geometry *g, u32 slot,
			u64 blocks, struct ripple_overhead overhead, struct ripple_text *why);
/* "130 MiB", "1.25 GiB": rounded up, so that a size needed is enough. */
struct ripple_text ripple_size_text(u64 blocks);

__attribute((format(printf, 2, 3)))
bool ripple_refuse(struct ripple_text *why, const char *format, ...);

#endif
