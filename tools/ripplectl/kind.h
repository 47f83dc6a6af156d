/* SPDX-License-Identifier: GPL-2.0 */
/* plan: members that are described or named on the command line. */
#ifndef RIPPLECTL_KIND_H
#define RIPPLECTL_KIND_H

#include "array.h"
#include "layout.h"

/* The hard disks, or the SSDs. */
struct kind {
	uint64_t count;
	uint64_t bytes;			/* of the smallest */
	uint64_t each[RIPPLE_MAX_DISKS];	/* more than these are refused later */
	const char *names;
};

void add_to_kind(struct kind *kind, uint64_t count, uint64_t bytes);
void add_device_to_kind(struct kind *kind, const char *path);
void take_kind(struct kind *kind, const char *value, bool count_is_optional);
const char *kind_text(const struct kind *kind);
u64 data_blocks(uint64_t bytes, u32 before);

int plan_growth(const struct array *a, const struct kind *added, const struct kind *ssds);

#endif
