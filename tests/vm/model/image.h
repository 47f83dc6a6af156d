/* SPDX-License-Identifier: GPL-2.0 */
/* Sparse disk contents in memory. NULL is all zeros, and a copy costs nothing. */
#ifndef MODEL_IMAGE_H
#define MODEL_IMAGE_H

#include <linux/types.h>
#include <stddef.h>

#define IMAGE_MAX_BYTES (1ULL << 48)

struct image;

void *zalloc(size_t bytes);
struct image *image_garbage(__u64 seed);
void image_assign(struct image **to, struct image *from);
void image_read(const struct image *image, void *data, __u64 offset, __u64 length);
void image_write(struct image **image, const void *data, __u64 offset, __u64 length);
void image_copy(struct image **to, struct image *from, __u64 offset, __u64 length);

#endif
