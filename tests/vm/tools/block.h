/* SPDX-License-Identifier: GPL-2.0 */
/* Blocks that say which ledger, address and write they belong to. */
#ifndef TEST_BLOCK_H
#define TEST_BLOCK_H

#include <linux/types.h>

#define BLOCK_BYTES	4096
#define SECTOR_BYTES	512
#define BLOCK_SECTORS	(BLOCK_BYTES / SECTOR_BYTES)

/* Versions are the serial numbers of writes, apart from these two. */
#define VERSION_ZERO	0U
#define VERSION_GARBAGE	(~0U)

void block_fill(void *data, __u64 id, __u32 block, __u32 version);
__u32 sector_version(const void *data, __u64 id, __u32 block, int sector);
void block_describe(const void *data, __u64 id, __u32 block);

#endif
