// SPDX-License-Identifier: GPL-2.0
/* crc32c, by the CPU's instruction where it has one. */
#include "ripple-host.h"

#ifdef __x86_64__
#include <nmmintrin.h>
#endif

#define POLYNOMIAL	0x82f63b78

/* table[n][b] is the crc of byte b followed by n zero bytes. */
static u32 table[8][256];

__attribute((constructor)) static void fill_table(void)
{
	u32 crc;
	int b, n, bit;

	for (b = 0; b < 256; b++) {
		crc = b;
		for (n = 0; n < 8; n++) {
			for (bit = 0; bit < 8; bit++)
				crc = crc >> 1 ^ (crc & 1 ? POLYNOMIAL : 0);
			table[n][b] = crc;
		}
	}
}

static u64 load64(const u8 *p)
{
	__le64 word;

	memcpy(&word, p, sizeof(word));
	return le64_to_cpu(word);
}

u32 crc32c_by_table(u32 crc, const void *data, size_t len)
{
	const u8 *p = data;
	u64 word;
	int n;

	for (; len >= 8; len -= 8, p += 8) {
		word = load64(p) ^ crc;
		crc = 0;
		for (n = 0; n < 8; n++)
			crc ^= table[7 - n][word >> 8 * n & 0xff];
	}
	while (len--)
		crc = crc >> 8 ^ table[0][(crc ^ *p++) & 0xff];
	return crc;
}

#ifdef __x86_64__
__attribute((target("sse4.2"))) static u32 crc32c_by_cpu(u32 crc, const u8 *p, size_t len)
{
	for (; len >= 8; len -= 8, p += 8)
		crc = _mm_crc32_u64(crc, load64(p));
	while (len--)
		crc = _mm_crc32_u8(crc, *p++);
	return crc;
}
#endif

u32 crc32c(u32 crc, const void *data, size_t len)
{
#ifdef __x86_64__
	if (__builtin_cpu_supports("sse4.2"))
		return crc32c_by_cpu(crc, data, len);
#endif
	return crc32c_by_table(crc, data, len);
}
