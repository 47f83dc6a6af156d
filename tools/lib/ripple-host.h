/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel facilities that the driver's portable files use, for programs. */
#ifndef _RIPPLE_HOST_H
#define _RIPPLE_HOST_H

#include <assert.h>
#include <endian.h>
#include <errno.h>
#include <linux/types.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s64 s64;

#define cpu_to_le16(x)	htole16(x)
#define cpu_to_le32(x)	htole32(x)
#define cpu_to_le64(x)	((u64)htole64(x))
#define le16_to_cpu(x)	le16toh(x)
#define le32_to_cpu(x)	le32toh(x)
#define le64_to_cpu(x)	((u64)le64toh(x))

#ifndef __packed
#define __packed	__attribute((__packed__))
#endif

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))
#endif

#define min_t(type, a, b) ({ type _min_a = (a), _min_b = (b); _min_a < _min_b ? _min_a : _min_b; })
#define max_t(type, a, b) ({ type _max_a = (a), _max_b = (b); _max_a > _max_b ? _max_a : _max_b; })
#define clamp_t(type, x, low, high) min_t(type, max_t(type, x, low), high)

/* The divisor has 32 bits, as in the kernel, so that both truncate alike. */
static inline u64 div_u64(u64 dividend, u32 divisor)
{
	return dividend / divisor;
}

/* As in the kernel, neither the seed nor the result is inverted. */
u32 crc32c(u32 crc, const void *data, size_t len);
u32 crc32c_by_table(u32 crc, const void *data, size_t len);

#endif
