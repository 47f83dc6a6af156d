// SPDX-License-Identifier: GPL-2.0
/* The blocks of a drive, of any size: only those that were written take room. */
#include "world.h"

static struct leaf **bucket_of(const struct medium *m, u64 block)
{
	return &m->bucket[hash_64(block / LEAF_BLOCKS, m->bits)];
}

static void link_leaf(struct medium *m, struct leaf *leaf)
{
	leaf->next = *bucket_of(m, leaf->first);
	*bucket_of(m, leaf->first) = leaf;
}

static void resize(struct medium *m, u32 bits)
{
	struct medium old = *m;
	struct leaf *leaf;
	u32 n;

	m->bits = bits;
	m->bucket = memset(lasting_alloc(sizeof(leaf) << bits), 0, sizeof(leaf) << bits);
	for (n = 0; old.bucket && n < 1U << old.bits; n++) {
		while ((leaf = old.bucket[n])) {
			old.bucket[n] = leaf->next;
			link_leaf(m, leaf);
		}
	}
}

void medium_init(struct medium *m)
{
	*m = (struct medium){ .garbage = get_random_u64() };
	resize(m, 7);
}

/* NULL if it holds the medium's garbage. */
const struct block *medium_find(const struct medium *m, u64 block)
{
	struct leaf *leaf = *bucket_of(m, block);

	while (leaf && block - leaf->first >= LEAF_BLOCKS)
		leaf = leaf->next;
	return leaf ? &leaf->block[block - leaf->first] : NULL;
}

struct block *medium_get(struct medium *m, u64 block)
{
	const struct block *found = medium_find(m, block);
	struct leaf *leaf;
	u32 n;

	if (found)
		return (struct block *)found;
	if (++m->leaves >> m->bits)
		resize(m, m->bits + 2);
	leaf = lasting_alloc(sizeof(*leaf));
	leaf->first = round_down(block, LEAF_BLOCKS);
	for (n = 0; n < LEAF_BLOCKS; n++)
		leaf->block[n] = (struct block){ .word = m->garbage };
	link_leaf(m, leaf);
	return &leaf->block[block - leaf->first];
}

void block_load(const struct block *b, void *page)
{
	if (!b->blob) {
		page_fill(page, b->word);
		return;
	}
	memcpy(page, b->blob, b->word);
	memset(page + b->word, 0, RIPPLE_BLOCK - b->word);
}

void block_store(struct block *b, const void *page)
{
	b->word = *(const u64 *)page;
	b->blob = NULL;
	if (page_is_filled(page, b->word))
		return;
	b->word = page_used_bytes(page);
	b->blob = memcpy(lasting_alloc(b->word), page, b->word);
}

/* One bit, or all. */
void block_spoil(struct block *b)
{
	u8 page[RIPPLE_BLOCK] __aligned(8);
	u32 bit = below(8 * RIPPLE_BLOCK);

	if (one_in(2)) {
		b->word = get_random_u64();
		b->blob = NULL;
		return;
	}
	block_load(b, page);
	page[bit / 8] ^= BIT(bit % 8);
	block_store(b, page);
}
