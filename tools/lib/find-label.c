// SPDX-License-Identifier: GPL-2.0
/* Searching a device for labels.  It may have been opened with O_DIRECT. */
#include <unistd.h>

#include "find-label.h"

#define RUN_BLOCKS	64

/*
 * Returns the place of the first valid label in the blocks from @from to before
 * @end, or 0.  What cannot be read is passed over.
 */
u64 ripple_find_label(int fd, u64 from, u64 end, struct ripple_label *label)
{
	u8 run[RUN_BLOCKS][RIPPLE_BLOCK] __attribute((aligned(RIPPLE_BLOCK)));
	ssize_t done;
	u32 count, i;

	for (; from + RIPPLE_BLOCK <= end; from += count * RIPPLE_BLOCK) {
		count = min_t(u64, (end - from) / RIPPLE_BLOCK, RUN_BLOCKS);
		done = pread(fd, run, count * RIPPLE_BLOCK, from);
		if (!done)
			break;
		for (i = 0; i < count; i++) {
			u64 at = from + i * RIPPLE_BLOCK;

			if ((done >= (i + 1) * RIPPLE_BLOCK ||
			     (count > 1 && pread(fd, run[i], RIPPLE_BLOCK, at) == RIPPLE_BLOCK)) &&
			    !ripple_label_decode(run[i], label))
				return at;
		}
	}
	return 0;
}

/* Is either copy where @data_offset would put it?  This costs two blocks at most. */
bool ripple_has_label_at(int fd, u64 data_offset, struct ripple_label *label)
{
	u64 second = data_offset + RIPPLE_LABEL_GAP;

	return ripple_find_label(fd, data_offset, data_offset + RIPPLE_BLOCK, label) ||
	       ripple_find_label(fd, second, second + RIPPLE_BLOCK, label);
}
