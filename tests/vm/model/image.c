// SPDX-License-Identifier: GPL-2.0
/* A radix tree whose nodes are shared between images until one is written. */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "image.h"
#include "random.h"

#define PAGE_BYTES	4096
#define FAN_OUT		64
#define ROOT_SPAN	IMAGE_MAX_BYTES

struct image {
	unsigned long users;
	struct image *child[];	/* or, in a leaf, a page of data */
};

void *zalloc(size_t bytes)
{
	void *memory = calloc(1, bytes);

	if (!memory)
		err(1, "disk model");
	return memory;
}

static void put(struct image *node, __u64 span)
{
	if (!node || --node->users)
		return;
	for (int i = 0; span > PAGE_BYTES && i < FAN_OUT; i++)
		put(node->child[i], span / FAN_OUT);
	free(node);
}

static void assign(struct image **to, struct image *from, __u64 span)
{
	if (from)
		from->users++;
	put(*to, span);
	*to = from;
}

void image_assign(struct image **to, struct image *from)
{
	assign(to, from, ROOT_SPAN);
}

static struct image *unshare(struct image **slot, __u64 span)
{
	size_t bytes = span > PAGE_BYTES ? FAN_OUT * sizeof(*slot) : PAGE_BYTES;
	struct image *old = *slot, *node;

	if (old && old->users == 1)
		return old;
	node = zalloc(sizeof(*node) + bytes);
	node->users = 1;
	if (old) {
		memcpy(node->child, old->child, bytes);
		for (int i = 0; span > PAGE_BYTES && i < FAN_OUT; i++)
			if (node->child[i])
				node->child[i]->users++;
		old->users--;
	}
	*slot = node;
	return node;
}

/* How much of the range lies in the first @span that it touches. */
static __u64 first_part(__u64 offset, __u64 length, __u64 span)
{
	__u64 room = span - offset % span;

	return length < room ? length : room;
}

static char *page_of(const struct image *node, __u64 offset)
{
	for (__u64 span = ROOT_SPAN / FAN_OUT; node && span >= PAGE_BYTES; span /= FAN_OUT)
		node = node->child[offset / span % FAN_OUT];
	return node ? (char *)node->child : NULL;
}

void image_read(const struct image *image, void *data, __u64 offset, __u64 length)
{
	for (__u64 part; length; data += part, offset += part, length -= part) {
		const char *page = page_of(image, offset);

		part = first_part(offset, length, PAGE_BYTES);
		if (page)
			memcpy(data, page + offset % PAGE_BYTES, part);
		else
			memset(data, 0, part);
	}
}

static char *writable_page(struct image **slot, __u64 offset)
{
	for (__u64 span = ROOT_SPAN; span > PAGE_BYTES; span /= FAN_OUT)
		slot = &unshare(slot, span)->child[offset / (span / FAN_OUT) % FAN_OUT];
	return (char *)unshare(slot, PAGE_BYTES)->child;
}

void image_write(struct image **image, const void *data, __u64 offset, __u64 length)
{
	static const char zeros[PAGE_BYTES];

	for (__u64 part; length; data += part, offset += part, length -= part) {
		part = first_part(offset, length, PAGE_BYTES);
		if (!memcmp(data, zeros, part) && !page_of(*image, offset))
			continue;
		memcpy(writable_page(image, offset) + offset % PAGE_BYTES, data, part);
	}
}

static void copy(struct image **to, struct image *from, __u64 span, __u64 offset, __u64 length)
{
	struct image *node;

	if (length == span || *to == from) {
		assign(to, from, span);
		return;
	}
	node = unshare(to, span);
	if (span == PAGE_BYTES) {
		if (from)
			memcpy((char *)node->child + offset, (char *)from->child + offset, length);
		else
			memset((char *)node->child + offset, 0, length);
		return;
	}
	span /= FAN_OUT;
	for (__u64 part; length; offset += part, length -= part) {
		part = first_part(offset, length, span);
		copy(&node->child[offset / span], from ? from->child[offset / span] : NULL,
		     span, offset % span, part);
	}
}

/* Makes a range of @to equal to the same range of @from. */
void image_copy(struct image **to, struct image *from, __u64 offset, __u64 length)
{
	copy(to, from, ROOT_SPAN, offset, length);
}

/* One random page, repeated everywhere: a node at each level is all it takes. */
struct image *image_garbage(__u64 seed)
{
	struct image *node = NULL;
	__u64 *word = (__u64 *)unshare(&node, PAGE_BYTES)->child;

	for (size_t i = 0; i < PAGE_BYTES / sizeof(*word); i++)
		word[i] = random_below(&seed, ~0ULL);
	for (__u64 span = PAGE_BYTES * FAN_OUT; span <= ROOT_SPAN; span *= FAN_OUT) {
		struct image *child = node;

		node = NULL;
		unshare(&node, span);
		for (int i = 0; i < FAN_OUT; i++)
			node->child[i] = child;
		child->users = FAN_OUT;
	}
	return node;
}
