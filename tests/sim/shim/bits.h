/* SPDX-License-Identifier: GPL-2.0 */
/* Bits, bitmaps and atomics.  One task runs at a time, so plain accesses are atomic. */
#ifndef _SIM_BITS_H
#define _SIM_BITS_H

#define BITS_PER_LONG		64
#define BIT(n)			(1UL << (n))
#define BIT_ULL(n)		(1ULL << (n))
#define BITS_TO_LONGS(n)	DIV_ROUND_UP(n, BITS_PER_LONG)
#define DECLARE_BITMAP(name, n)	unsigned long name[BITS_TO_LONGS(n)]
#define hweight64(x)		__builtin_popcountll(x)
#define hweight_long		hweight64
#define __ffs64(x)		__builtin_ctzll(x)
#define ffz(x)			__ffs64(~(x))
#define ilog2(x)		(63 - __builtin_clzll(x))
#define order_base_2(x)		((x) > 1 ? ilog2((x) - 1) + 1 : 0)

static inline bool test_bit(unsigned long n, const unsigned long *map)
{
	return map[n / BITS_PER_LONG] >> n % BITS_PER_LONG & 1;
}

/* Returns what it was. */
static inline bool assign_bit(unsigned long n, unsigned long *map, bool value)
{
	bool was = test_bit(n, map);

	map[n / BITS_PER_LONG] ^= (unsigned long)(was != value) << n % BITS_PER_LONG;
	return was;
}

#define set_bit(n, map)		assign_bit(n, map, true)
#define clear_bit(n, map)	assign_bit(n, map, false)
#define change_bit(n, map)	assign_bit(n, map, !test_bit(n, map))
#define __set_bit		set_bit
#define __clear_bit		clear_bit
#define __assign_bit		assign_bit
#define test_and_set_bit	set_bit
#define test_and_clear_bit	clear_bit
#define test_bit_acquire	test_bit
#define set_mask_bits(p, mask, bits) (*(p) = (*(p) & ~(mask)) | (bits))

/* lib.c */
unsigned long find_bit(const unsigned long *map, unsigned long size, unsigned long from, bool set);
void bitmap_assign(unsigned long *map, unsigned int first, unsigned int count, bool value);
unsigned int bitmap_weight(const unsigned long *map, unsigned int size);
void bitmap_andnot(unsigned long *to, const unsigned long *a, const unsigned long *b,
		   unsigned int size);
unsigned long bitmap_find_next_zero_area(unsigned long *map, unsigned long size,
					 unsigned long from, unsigned int count,
					 unsigned long align);

#define find_next_bit(map, size, from)		find_bit(map, size, from, true)
#define find_next_zero_bit(map, size, from)	find_bit(map, size, from, false)
#define find_first_bit(map, size)		find_bit(map, size, 0, true)
#define find_first_zero_bit(map, size)		find_bit(map, size, 0, false)
#define bitmap_set(map, first, count)		bitmap_assign(map, first, count, true)
#define bitmap_clear(map, first, count)		bitmap_assign(map, first, count, false)
#define bitmap_zero(map, size)	memset(map, 0, BITS_TO_LONGS(size) * sizeof(long))
#define bitmap_empty(map, size)	(find_first_bit(map, size) == (size))
#define bitmap_full(map, size)	(find_first_zero_bit(map, size) == (size))
#define bitmap_alloc(size, gfp)	kmalloc(BITS_TO_LONGS(size) * sizeof(long), gfp)
#define bitmap_zalloc(size, gfp) kcalloc(BITS_TO_LONGS(size), sizeof(long), gfp)
#define bitmap_free		kfree
#define for_each_set_bit(n, map, size) \
	for (n = 0; n = find_next_bit(map, size, n), n < (size); n++)

struct atomic {
	s64 counter;
};

#define atomic_t		struct atomic
#define atomic64_t		struct atomic
#define READ_ONCE(x)		(x)
#define WRITE_ONCE(x, value)	((x) = (value))
#define smp_load_acquire(p)	(*(p))			/* needs no barrier */
#define smp_store_release(p, value) (*(p) = (value))	/* nor does this */
#define smp_mb			preempt_point
#define smp_mb__before_atomic	preempt_point
#define smp_mb__after_atomic	preempt_point
#define xchg(p, value)		__atomic_exchange_n(p, value, __ATOMIC_RELAXED)
#define cmpxchg(p, old, new)	__sync_val_compare_and_swap(p, old, new)
#define atomic_read(a)		((int)(a)->counter)
#define atomic_set(a, value)	((a)->counter = (value))
#define atomic_add(n, a)	((a)->counter += (n))
#define atomic_inc(a)		atomic_add(1, a)
#define atomic_dec(a)		atomic_add(-1, a)
#define atomic_dec_and_test(a)	(!atomic_dec(a))
#define atomic_cmpxchg(a, old, new)	cmpxchg(&(a)->counter, old, new)
#define atomic_inc_unless_negative(a)	(atomic_read(a) >= 0 && atomic_inc(a))
#define atomic64_read(a)	((a)->counter)
#define atomic64_set		atomic_set
#define atomic64_add		atomic_add
#define atomic64_inc		atomic_inc

#endif
