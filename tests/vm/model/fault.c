// SPDX-License-Identifier: GPL-2.0
/* Faults that wait on a range of a disk. A slot whose count is 0 is free. */
#include <string.h>

#include "model.h"

#define for_each_fault(fault, disk) \
	for (struct fault *fault = (disk)->faults; fault < (disk)->faults + MAX_FAULTS; fault++)

bool fault_add(struct disk *disk, const struct fault *new)
{
	for_each_fault(fault, disk) {
		if (!fault->count) {
			*fault = *new;
			return true;
		}
	}
	return false;
}

void fault_clear(struct disk *disk)
{
	memset(disk->faults, 0, sizeof(disk->faults));
	disk->vanished = false;
}

static bool matches(const struct fault *fault, enum fault_kind kind, const struct request *rq)
{
	if (!fault->count || fault->kind != kind)
		return false;
	if (rq->op == OP_FLUSH)
		return kind == FAULT_FLUSH || !fault->offset;
	return rq->offset < fault->offset + fault->length &&
	       fault->offset < rq->offset + rq->length;
}

struct fault *fault_hit(struct disk *disk, enum fault_kind kind, const struct request *rq)
{
	for_each_fault(fault, disk) {
		if (!matches(fault, kind, rq))
			continue;
		if (fault->after) {
			fault->after--;
			continue;
		}
		if (fault->count != FOR_EVER)
			fault->count--;
		disk->counters.faults++;
		return fault;
	}
	return NULL;
}

/* A write cures the bad sectors under it, and leaves those on either side. */
void fault_rewritten(struct disk *disk, const struct request *rq)
{
	for_each_fault(fault, disk) {
		__u64 end = fault->offset + fault->length;
		struct fault tail;

		if (!matches(fault, FAULT_MEDIUM, rq))
			continue;
		tail = *fault;
		tail.offset = rq->offset + rq->length;
		tail.length = end - tail.offset;
		if (fault->offset < rq->offset)
			fault->length = rq->offset - fault->offset;
		else
			fault->count = 0;
		if (tail.offset < end && !fault_add(disk, &tail))
			fault->length = end - fault->offset;
	}
}
