/* SPDX-License-Identifier: GPL-2.0 */
/* Finding a member's labels when no superblock gives its data offset.  All is in bytes. */
#ifndef _RIPPLE_FIND_LABEL_H
#define _RIPPLE_FIND_LABEL_H

#include "format.h"

/* The data offset, unless --data-offset gave another. */
#define RIPPLE_USUAL_OFFSET	(1ULL << 20)
#define RIPPLE_LEAST_OFFSET	8192ULL
/* From a member's first label to its second. */
#define RIPPLE_LABEL_GAP	((u64)RIPPLE_LABEL_AT(1) * RIPPLE_BLOCK)

u64 ripple_find_label(int fd, u64 from, u64 end, struct ripple_label *label);
bool ripple_has_label_at(int fd, u64 data_offset, struct ripple_label *label);

#endif
