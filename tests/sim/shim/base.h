/* SPDX-License-Identifier: GPL-2.0 */
/* Types, arithmetic, strings and messages. */
#ifndef _SIM_BASE_H
#define _SIM_BASE_H

#include <errno.h>
#include <limits.h>
#include <linux/types.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s8 s8;
typedef __s32 s32;
typedef __s64 s64;
typedef u64 sector_t;

#define __init
#define __exit
#define __rcu
#define __force
#define __must_hold(...)
#define __acquires(...)
#define __releases(...)
#define __packed		__attribute((packed))
#define __aligned(n)		__attribute((aligned(n)))
#define __maybe_unused		__attribute((unused))
#define __noreturn		__attribute((noreturn))
#define __printf(f, a)		__attribute((format(printf, f, a)))
#define fallthrough		__attribute((__fallthrough__))
#define likely(x)		__builtin_expect(!!(x), 1)
#define unlikely(x)		__builtin_expect(!!(x), 0)
#define static_assert(x, ...)	_Static_assert(x, #x)
#define BUILD_BUG_ON(x)		static_assert(!(x))
#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))
#define ARRAY_SIZE(a)		(sizeof(a) / sizeof(*(a)))
#define struct_size(p, member, n) (sizeof(*(p)) + (n) * sizeof((p)->member[0]))
#define array_size(a, b)	((size_t)(a) * (b))

#define U8_MAX			0xff
#define U32_MAX			(~0U)
#define U64_MAX			(~0ULL)
#define SZ_1K			0x400
#define SZ_512K			0x80000
#define SZ_1M			0x100000
#define SZ_2M			0x200000
#define SZ_4M			0x400000
#define SZ_8M			0x800000
#define SZ_512M			0x20000000
#define SZ_2G			0x80000000
#define ERESTARTSYS		512

#define cpu_to_le16(x)		((u16)(x))
#define cpu_to_le32(x)		((u32)(x))
#define cpu_to_le64(x)		((u64)(x))
#define le16_to_cpu(x)		((u16)(x))
#define le32_to_cpu(x)		((u32)(x))
#define le64_to_cpu(x)		((u64)(x))
#define lower_32_bits(x)	((u32)(x))

#define __pick(a, op, b, x, y)	({ __auto_type x = (a); __auto_type y = (b); x op y ? x : y; })
#define __pick_as(a, op, b, n)	__pick(a, op, b, __x##n, __y##n)
#define __pick_once(a, op, b, n) __pick_as(a, op, b, n)
#define min(a, b)		__pick_once(a, <, b, __COUNTER__)
#define max(a, b)		__pick_once(a, >, b, __COUNTER__)
#define min3(a, b, c)		min(min(a, b), c)
#define min_t(type, a, b)	min((type)(a), (type)(b))
#define max_t(type, a, b)	max((type)(a), (type)(b))
#define clamp(x, low, high)	min(max(x, low), high)
#define clamp_t(type, x, low, high) min_t(type, max_t(type, x, low), high)
#define swap(a, b)		({ __auto_type __was = (a); (a) = (b); (b) = __was; })
#define DIV_ROUND_UP(n, d)	(((n) + (d) - 1) / (d))
#define round_up(x, y)		((((x) - 1) | ((typeof(x))(y) - 1)) + 1)
#define round_down(x, y)	((x) & ~((typeof(x))(y) - 1))
#define roundup(x, y)		(DIV_ROUND_UP(x, y) * (y))
#define rounddown(x, y)		((x) - (x) % (y))
#define IS_ALIGNED(x, a)	(!((x) & ((a) - 1)))
#define div_u64(n, d)		((u64)(n) / (u32)(d))
#define div64_u64(n, d)		((u64)(n) / (u64)(d))
#define div64_s64(n, d)		((s64)(n) / (s64)(d))
#define mul_u64_u64_div_u64(a, b, d) ((u64)((__uint128_t)(a) * (b) / (d)))
#define hash_64(x, bits)	((u32)((u64)(x) * 0x9e3779b97f4a7c15ULL >> (64 - (bits))))

static inline u64 div_u64_rem(u64 n, u32 d, u32 *rest)
{
	*rest = n % d;
	return n / d;
}

#define ERR_PTR(err)		((void *)(long)(err))
#define ERR_CAST(p)		((void *)(p))
#define PTR_ERR(p)		((long)(p))
#define IS_ERR(p)		((unsigned long)(p) > -4096UL)
#define IS_ERR_OR_NULL(p)	(!(p) || IS_ERR(p))

/* lib.c */
void *memchr_inv(const void *data, int c, size_t bytes);
void memset32(u32 *to, u32 value, size_t count);
void sort(void *base, size_t count, size_t size, int (*cmp)(const void *, const void *),
	  void *unused);
int kstrtou64(const char *text, unsigned int base, u64 *value);
int kstrtou32(const char *text, unsigned int base, u32 *value);
char **argv_split(unsigned int gfp, const char *text, int *count);
#define argv_free(argv)		kfree(argv)

/* trace.c */
void kernel_log(const char *fmt, ...);
#define pr_crit			kernel_log
#define pr_err			kernel_log
#define pr_warn			kernel_log
#define pr_notice		kernel_log
#define pr_info			kernel_log
#define pr_err_ratelimited	kernel_log
#define pr_warn_ratelimited	kernel_log
#define WARN_ON_ONCE(x)		({ require(!(x), "WARN_ON at %s:%d", __FILE__, __LINE__); false; })
#define WARN_ON			WARN_ON_ONCE

#endif
