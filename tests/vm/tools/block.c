// SPDX-License-Identifier: GPL-2.0
/*
 * A sector is a stamp (address and version) and then an arithmetic series
 * seeded by it: every bit is checked, at one addition a word.
 */
#include <stdio.h>

#include "block.h"
#include "random.h"

#define SECTOR_WORDS (SECTOR_BYTES / 8)

static __u64 first_word(__u64 id, __u64 stamp, int sector)
{
	return scramble(scramble(stamp) + id + sector);
}

void block_fill(void *data, __u64 id, __u32 block, __u32 version)
{
	__u64 stamp = (__u64)block << 32 | version;
	__u64 *word = data;

	for (int sector = 0; sector < BLOCK_SECTORS; sector++) {
		__u64 value = first_word(id, stamp, sector);

		word[0] = stamp;
		for (int i = 1; i < SECTOR_WORDS; i++, value += RANDOM_STEP)
			word[i] = value;
		word += SECTOR_WORDS;
	}
}

/* What one sector of the block at @data holds. */
__u32 sector_version(const void *data, __u64 id, __u32 block, int sector)
{
	const __u64 *word = (const __u64 *)data + sector * SECTOR_WORDS;
	__u64 stamp = word[0], wrong = 0;
	__u64 value = stamp ? first_word(id, stamp, sector) : 0;
	__u64 step = stamp ? RANDOM_STEP : 0;

	if (stamp && stamp >> 32 != block)
		return VERSION_GARBAGE;
	for (int i = 1; i < SECTOR_WORDS; i++, value += step)
		wrong |= word[i] ^ value;
	return wrong ? VERSION_GARBAGE : (__u32)stamp;
}

static void sector_describe(const void *data, __u64 id, __u32 block, int sector)
{
	__u32 owner = ((const __u64 *)data)[sector * SECTOR_WORDS] >> 32;
	__u32 version = sector_version(data, id, owner, sector);

	if (version == VERSION_GARBAGE)
		fprintf(stderr, " garbage");
	else if (version == VERSION_ZERO)
		fprintf(stderr, " zeros");
	else if (owner != block)
		fprintf(stderr, " block-%u-v%u", owner, version);
	else
		fprintf(stderr, " v%u", version);
}

void block_describe(const void *data, __u64 id, __u32 block)
{
	for (int sector = 0; sector < BLOCK_SECTORS; sector++)
		sector_describe(data, id, block, sector);
}
