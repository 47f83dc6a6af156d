/* SPDX-License-Identifier: GPL-2.0 */
/* The file systems on an array, and whether they may be trimmed. */
#ifndef RIPPLECTL_MOUNTS_H
#define RIPPLECTL_MOUNTS_H

#include "array.h"

struct mount {
	const char *device;	/* dm-0 */
	const char *dir;	/* as /proc/mounts and fstab write it, with escapes */
	const char *type;
	const char *options;
};

struct stack_visitor {
	void (*mount)(const struct mount *m, void *context);
	/* A mapping that passes no discards down.  What lies on it is not visited. */
	void (*barrier)(const char *mapping, void *context);
	void *context;
};

void visit_stack(const struct array *a, const struct stack_visitor *v);
bool mount_discards(const struct mount *m);
bool fstab_spares_trim(const struct mount *m);
bool discards_wrong_range(const struct mount *m);

#endif
