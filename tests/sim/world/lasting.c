// SPDX-License-Identifier: GPL-2.0
/* What outlasts a power cut: the drives and the model.  A snapshot copies it whole. */
#include <sys/mman.h>

#include "world.h"

#define HEAP_BYTES	(4ULL << 30)

static char *heap, *saved;
static size_t used __lasting;

/* Not zeroed, and freed only with the whole life. */
void *lasting_alloc(size_t size)
{
	void *p = heap + used;

	used += round_up(size + 1, 16);
	require(used < HEAP_BYTES, "the drives are too full for the simulator");
	return p;
}

void lasting_reset(void)
{
	if (!heap)
		heap = mmap(NULL, HEAP_BYTES, PROT_READ | PROT_WRITE,
			    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
	require(heap != MAP_FAILED, "no address space for the drives");
	memset(__start_lasting, 0, __stop_lasting - __start_lasting);
}

/* The array must not be running. */
void lasting_save(void)
{
	size_t variables = __stop_lasting - __start_lasting;

	saved = realloc(saved, variables + used);
	require(saved, "no memory for a snapshot");
	memcpy(saved, __start_lasting, variables);
	memcpy(saved + variables, heap, used);
}

void lasting_restore(void)
{
	size_t variables = __stop_lasting - __start_lasting;

	memcpy(__start_lasting, saved, variables);
	memcpy(heap, saved + variables, used);
}
