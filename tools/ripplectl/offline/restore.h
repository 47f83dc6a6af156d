/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RIPPLECTL_RESTORE_H
#define RIPPLECTL_RESTORE_H

#include "offline.h"

/* Which superblocks are to be written. */
enum restore_scope {
	RESTORE_LOST,		/* those that are lost, to match the others */
	RESTORE_ALL,		/* every seated member's, after one that survives */
	RESTORE_FROM_LABELS,	/* the same, when none survives */
};

/* The labels give it a slot, whole or partly rebuilt. */
static inline bool is_seated(const struct member *m)
{
	return !m->flaw || m->rebuilding;
}

/* restore-super.c */
enum restore_scope plan_superblocks(struct stopped *a);

#endif
