// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's heap.  An array takes some 20 MiB at each assembly and touches
 * little of it, so the heap keeps its pages and is emptied in one step.
 */
#include <sys/mman.h>

#include "kernel.h"
#include "sanitizer.h"

#define ARENA_BYTES	(4ULL << 30)
#define GRAIN		64
#define BIN_BITS	9

/* It is also the red zone between blocks. */
struct header {
	size_t size;
	struct header *next_free;
	bool in_use;
} __aligned(GRAIN);

struct bin {
	size_t size;
	struct header *free;
};

static struct arena {
	void *base;
	size_t used;
	struct bin bin[1 << BIN_BITS];
} arenas[2];

struct memory memory;

bool is_vmalloc_addr(const void *p)
{
	return (unsigned long)p - (unsigned long)arenas[1].base < ARENA_BYTES;
}

static struct bin *bin_for(struct arena *a, size_t size)
{
	u32 n = hash_64(size, BIN_BITS);

	while (a->bin[n].size && a->bin[n].size != size)
		n = (n + 1) % ARRAY_SIZE(a->bin);
	a->bin[n].size = size;
	return &a->bin[n];
}

static size_t rounded(size_t size)
{
	return round_up(size + 1, GRAIN);
}

static struct header *carve(struct arena *a, size_t size)
{
	struct bin *bin = bin_for(a, rounded(size));
	struct header *h = bin->free ?: a->base + a->used;

	ASAN_UNPOISON_MEMORY_REGION(h, sizeof(*h) + size);
	if (bin->free)
		bin->free = h->next_free;
	else
		a->used += sizeof(*h) + bin->size;
	require(a->used <= ARENA_BYTES, "the heap is full");
	return h;
}

void *memory_take(size_t size, unsigned int gfp, bool virtual)
{
	struct header *h;

	might_sleep();
	if (!(gfp & __GFP_NOFAIL) && (memory.exhausted || (memory.fail_in && !--memory.fail_in))) {
		trace("an allocation of %zu bytes fails", size);
		memory.failures++;
		return NULL;
	}
	h = carve(&arenas[virtual], size);
	h->size = size;
	h->in_use = true;
	ASAN_POISON_MEMORY_REGION(h, sizeof(*h));
	memory.blocks++;
	memory.bytes += size;
	memory.peak = max(memory.peak, memory.bytes);
	return gfp & __GFP_ZERO ? memset(h + 1, 0, size) : h + 1;
}

void kfree(const void *p)
{
	struct header *h = (struct header *)p;
	struct bin *bin;

	if (!h)
		return;
	h--;
	ASAN_UNPOISON_MEMORY_REGION(h, sizeof(*h));
	require(h->in_use, "memory is freed twice");
	h->in_use = false;
	memory.blocks--;
	memory.bytes -= h->size;
	bin = bin_for(&arenas[is_vmalloc_addr(p)], rounded(h->size));
	h->next_free = bin->free;
	bin->free = h;
	ASAN_POISON_MEMORY_REGION(h, sizeof(*h) + bin->size);
}

void memory_reset(void)
{
	struct arena *a;

	for (a = arenas; a < arenas + ARRAY_SIZE(arenas); a++) {
		if (!a->base) {
			a->base = mmap(NULL, ARENA_BYTES, PROT_READ | PROT_WRITE,
				       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
			require(a->base != MAP_FAILED, "no address space for the heap");
			madvise(a->base, ARENA_BYTES, MADV_HUGEPAGE);
			a->used = SZ_512M;
		}
		ASAN_POISON_MEMORY_REGION(a->base, a->used);
		a->used = 0;
		memset(a->bin, 0, sizeof(a->bin));
	}
	memory = (struct memory){ .total_pages = memory.total_pages };
}
