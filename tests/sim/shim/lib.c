// SPDX-License-Identifier: GPL-2.0
/* The kernel's library: strings, bitmaps and sorting. */
#include <ctype.h>

#include "kernel.h"

/* The driver asks only whether there is such a byte. */
void *memchr_inv(const void *data, int c, size_t bytes)
{
	const u8 *byte = data;

	return !bytes || (*byte == c && !memcmp(byte, byte + 1, bytes - 1)) ? NULL : (void *)data;
}

void memset32(u32 *to, u32 value, size_t count)
{
	while (count--)
		*to++ = value;
}

void sort(void *base, size_t count, size_t size, int (*cmp)(const void *, const void *),
	  void *unused)
{
	qsort(base, count, size, cmp);
}

void list_sort(void *arg, struct list_head *head,
	       int (*cmp)(void *, const struct list_head *, const struct list_head *))
{
	struct list_head *item, *next, *after;

	for (item = head->next; item != head; item = next) {
		next = item->next;
		for (after = item->prev; after != head && cmp(arg, after, item) > 0;)
			after = after->prev;
		list_move(item, after);
	}
}

int kstrtou64(const char *text, unsigned int base, u64 *value)
{
	char *end;

	errno = 0;
	*value = strtoull(text, &end, base);
	return !isdigit(*text) || end[*end == '\n'] ? -EINVAL : -errno;
}

int kstrtou32(const char *text, unsigned int base, u32 *value)
{
	u64 wide;
	int err = kstrtou64(text, base, &wide);

	*value = wide;
	return err ?: wide > U32_MAX ? -ERANGE : 0;
}

char **argv_split(unsigned int gfp, const char *text, int *count)
{
	size_t most = strlen(text) / 2 + 2;
	char **argv = kmalloc(most * sizeof(*argv) + strlen(text) + 1, gfp);
	char *rest;

	if (!argv)
		return NULL;
	rest = memcpy(argv + most, text, strlen(text) + 1);
	for (*count = 0; (argv[*count] = strtok_r(rest, " \t\n", &rest));)
		++*count;
	return argv;
}

unsigned long find_bit(const unsigned long *map, unsigned long size, unsigned long from, bool set)
{
	for (; from < size; from = round_up(from + 1, BITS_PER_LONG)) {
		unsigned long word = map[from / BITS_PER_LONG];

		word = (set ? word : ~word) >> from % BITS_PER_LONG;
		if (word)
			return min(from + __ffs64(word), size);
	}
	return size;
}

void bitmap_assign(unsigned long *map, unsigned int first, unsigned int count, bool value)
{
	while (count--)
		assign_bit(first++, map, value);
}

unsigned int bitmap_weight(const unsigned long *map, unsigned int size)
{
	unsigned int weight = 0;

	for (; size >= BITS_PER_LONG; size -= BITS_PER_LONG)
		weight += hweight_long(*map++);
	return size ? weight + hweight_long(*map & (BIT(size) - 1)) : weight;
}

void bitmap_andnot(unsigned long *to, const unsigned long *a, const unsigned long *b,
		   unsigned int size)
{
	unsigned int n;

	for (n = 0; n < BITS_TO_LONGS(size); n++)
		to[n] = a[n] & ~b[n];
}

unsigned long bitmap_find_next_zero_area(unsigned long *map, unsigned long size,
					 unsigned long from, unsigned int count,
					 unsigned long align)
{
	while (from + count <= size && find_next_bit(map, from + count, from) < from + count)
		from++;
	return from + count <= size ? from : from + count;
}
