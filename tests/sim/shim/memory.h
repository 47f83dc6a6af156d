/* SPDX-License-Identifier: GPL-2.0 */
/* Allocation.  A page is known by its address, which need not be aligned. */
#ifndef _SIM_MEMORY_H
#define _SIM_MEMORY_H

#define PAGE_SIZE	4096UL

enum { GFP_KERNEL = 0, GFP_NOIO = 0, __GFP_NOWARN = 0, __GFP_NOFAIL = 1, __GFP_ZERO = 2 };

struct page;

struct memory {
	u64 blocks, bytes, peak;	/* in use */
	u32 fail_in;			/* the allocation, from 1, that is to fail */
	bool exhausted;			/* all do */
	u32 failures;
	bool fragmented;		/* kvmalloc() finds nothing contiguous */
	unsigned long total_pages;
};

extern struct memory memory;

void *memory_take(size_t size, unsigned int gfp, bool virtual);
void kfree(const void *p);
bool is_vmalloc_addr(const void *p);
void memory_reset(void);

#define kmalloc(size, gfp)		memory_take(size, gfp, false)
#define kzalloc(size, gfp)		kmalloc(size, (gfp) | __GFP_ZERO)
#define kcalloc(n, size, gfp)		kzalloc(array_size(n, size), gfp)
#define kvmalloc(size, gfp)		memory_take(size, gfp, memory.fragmented)
#define kvzalloc(size, gfp)		kvmalloc(size, (gfp) | __GFP_ZERO)
#define kvmalloc_array(n, size, gfp)	kvmalloc(array_size(n, size), gfp)
#define kvcalloc(n, size, gfp)		kvzalloc(array_size(n, size), gfp)
#define vmalloc(size)			memory_take(size, 0, true)
#define vzalloc(size)			memory_take(size, __GFP_ZERO, true)
#define alloc_page(gfp)			kmalloc(PAGE_SIZE, gfp)
#define __get_free_page(gfp)		((unsigned long)alloc_page(gfp))
#define free_page(address)		kfree((void *)(address))
#define __free_page			kfree
#define kvfree				kfree
#define vfree				kfree
#define page_address(page)		((void *)(page))
#define virt_to_page(p)			((struct page *)(p))
#define vmalloc_to_page			virt_to_page
#define offset_in_page(...)		0
#define totalram_pages()		memory.total_pages
#define memalloc_noio_save()		0
#define memalloc_noio_restore(flags)	((void)(flags))

#endif
