/* SPDX-License-Identifier: GPL-2.0 */
/* The loops over data, where a run spends its time. */
#ifndef _SIM_VECTOR_H
#define _SIM_VECTOR_H

#define MAX_XOR_BLOCKS	4
#define ZERO_PAGE(...)	virt_to_page(zero_page)

struct raid6_calls {
	void (*xor_syndrome)(int disks, int first, int last, size_t bytes, void **chunk);
};

extern const struct raid6_calls raid6_call;
extern const char zero_page[PAGE_SIZE];

u32 crc32c(u32 crc, const void *data, size_t bytes);
void xor_blocks(unsigned int count, unsigned int bytes, void *to, void **from);
void raid6_2data_recov(int disks, size_t bytes, int a, int b, void **chunk);
void raid6_datap_recov(int disks, size_t bytes, int a, void **chunk);

void page_fill(void *page, u64 word);
bool page_is_filled(const void *page, u64 word);
size_t page_used_bytes(const void *page);

#endif
