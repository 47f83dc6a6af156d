// SPDX-License-Identifier: GPL-2.0
/* Checksums, parity and pages.  Each checks its range once, in place of the sanitizers. */
#include "kernel.h"
#include "sanitizer.h"

#define __unchecked	__attribute((no_sanitize("address", "undefined")))
#define __vector	__attribute((vector_size(32), aligned(1), may_alias))
#define LANE_BYTES	1024

typedef u64 words __vector;
typedef s8 bytes32 __vector;

const char zero_page[PAGE_SIZE];

/* What LANE_BYTES of zeros make of each byte of a crc. */
static u32 skip_table[4][256];
/* A crc is linear, so that of a page of one word is a sum over the word's bytes. */
static u32 fill_table[8][256];

static u32 crc_of_repeats(u32 crc, u64 word, u32 bytes)
{
	for (; bytes; bytes -= sizeof(word))
		crc = __builtin_ia32_crc32di(crc, word);
	return crc;
}

static void __attribute((constructor)) make_tables(void)
{
	u64 n, byte;

	for (byte = 0; byte < 256; byte++) {
		for (n = 0; n < 4; n++)
			skip_table[n][byte] = crc_of_repeats(byte << 8 * n, 0, LANE_BYTES);
		for (n = 0; n < 8; n++)
			fill_table[n][byte] = crc_of_repeats(0, byte << 8 * n, PAGE_SIZE);
	}
}

static inline u32 __unchecked skip_lane(u32 crc)
{
	return skip_table[0][crc & 255] ^ skip_table[1][crc >> 8 & 255] ^
	       skip_table[2][crc >> 16 & 255] ^ skip_table[3][crc >> 24];
}

/* The instruction takes three cycles and can start in each, so lanes run side by side. */
static u32 __unchecked crc_of_page(u32 crc, const u64 *word)
{
	const u32 lane = LANE_BYTES / 8;
	u64 a = crc, b = 0, c = 0, d = 0;
	u32 i;

	if (page_is_filled(word, *word)) {
		for (i = 0; i < 8; i++)
			d ^= fill_table[i][*word >> 8 * i & 255];
		return skip_lane(skip_lane(skip_lane(skip_lane(a)))) ^ d;
	}
	for (i = 0; i < lane; i++) {
		a = __builtin_ia32_crc32di(a, word[i]);
		b = __builtin_ia32_crc32di(b, word[i + lane]);
		c = __builtin_ia32_crc32di(c, word[i + 2 * lane]);
		d = __builtin_ia32_crc32di(d, word[i + 3 * lane]);
	}
	return skip_lane(skip_lane(skip_lane(a) ^ b) ^ c) ^ d;
}

u32 __unchecked crc32c(u32 crc, const void *data, size_t bytes)
{
	check_range(data, bytes);
	for (; bytes % 8; bytes--)
		crc = __builtin_ia32_crc32qi(crc, *(const u8 *)data++);
	for (; bytes % PAGE_SIZE; bytes -= 8, data += 8)
		crc = __builtin_ia32_crc32di(crc, *(const u64 *)data);
	for (; bytes; bytes -= PAGE_SIZE, data += PAGE_SIZE)
		crc = crc_of_page(crc, data);
	return crc;
}

void __unchecked xor_blocks(unsigned int count, unsigned int bytes, void *to, void **from)
{
	words *out = to;
	size_t i;

	check_range(to, bytes);
	while (count--) {
		const words *in = from[count];

		check_range(in, bytes);
		for (i = 0; i < bytes / sizeof(words); i++)
			out[i] ^= in[i];
	}
}

/* In RAID6's field. */
static inline bytes32 __unchecked twice(bytes32 x)
{
	return (x + x) ^ ((x < 0) & 0x1d);
}

static inline bytes32 __unchecked times(bytes32 x, u8 factor)
{
	bytes32 sum = {};

	for (; factor; factor >>= 1, x = twice(x))
		if (factor & 1)
			sum ^= x;
	return sum;
}

static u8 power_of_two(int exponent)
{
	u8 x = 1;

	while (exponent--)
		x = x << 1 ^ (x & 0x80 ? 0x1d : 0);
	return x;
}

/* x to the 254th. */
static u8 __unchecked inverse(u8 x)
{
	bytes32 product = { 1 }, square = { x };
	int n;

	for (n = 1; n < 8; n++) {
		square = times(square, square[0]);
		product = times(product, square[0]);
	}
	return product[0];
}

static void __unchecked xor_syndrome(int disks, int first, int last, size_t bytes, void **chunk)
{
	bytes32 **v = (bytes32 **)chunk;
	size_t i;
	int n;

	for (n = first; n < disks; n++)
		check_range(chunk[n], n <= last || n >= disks - 2 ? bytes : 0);
	for (i = 0; i < bytes / sizeof(bytes32); i++) {
		bytes32 p = v[last][i], q = p;

		for (n = last - 1; n >= first; n--) {
			p ^= v[n][i];
			q = twice(q) ^ v[n][i];
		}
		for (; n >= 0; n--)
			q = twice(q);
		v[disks - 2][i] ^= p;
		v[disks - 1][i] ^= q;
	}
}

const struct raid6_calls raid6_call = { xor_syndrome };

/* Computes data chunk @a, and @b, which is another or P. */
void __unchecked raid6_2data_recov(int disks, size_t bytes, int a, int b, void **chunk)
{
	u8 of_b = b == disks - 2 ? 0 : power_of_two(b), factor = inverse(power_of_two(a) ^ of_b);
	bytes32 **v = (bytes32 **)chunk;
	size_t i;
	int n;

	for (i = 0; i < bytes / sizeof(bytes32); i++) {
		bytes32 p = {}, q = {};

		for (n = disks - 3; n >= 0; n--) {
			bytes32 x = n == a || n == b ? (bytes32){} : v[n][i];

			p ^= x;
			q = twice(q) ^ x;
		}
		if (of_b)
			p ^= v[disks - 2][i];
		v[a][i] = times(q ^ v[disks - 1][i] ^ times(p, of_b), factor);
		v[b][i] = p ^ v[a][i];
	}
}

void raid6_datap_recov(int disks, size_t bytes, int a, void **chunk)
{
	raid6_2data_recov(disks, bytes, a, disks - 2, chunk);
}

void __unchecked page_fill(void *page, u64 word)
{
	words *out = page;
	size_t i;

	check_range(page, PAGE_SIZE);
	for (i = 0; i < PAGE_SIZE / sizeof(words); i++)
		out[i] = (words){} + word;
}

bool __unchecked page_is_filled(const void *page, u64 word)
{
	const words *in = page;
	words differ = {};
	size_t i;

	check_range(page, PAGE_SIZE);
	if (in[0][0] != word || in[0][1] != word)
		return false;
	for (i = 0; i < PAGE_SIZE / sizeof(words); i += 2)
		differ |= (in[i] ^ word) | (in[i + 1] ^ word);
	return !(differ[0] | differ[1] | differ[2] | differ[3]);
}

/* Only zeros follow these. */
size_t __unchecked page_used_bytes(const void *page)
{
	const words *in = page;
	size_t n = PAGE_SIZE / sizeof(words);

	while (n && !(in[n - 1][0] | in[n - 1][1] | in[n - 1][2] | in[n - 1][3]))
		n--;
	return n * sizeof(words);
}
