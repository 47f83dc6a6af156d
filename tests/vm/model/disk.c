// SPDX-License-Identifier: GPL-2.0
/* One disk: its medium, its volatile cache, and a request's way through them. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "model.h"

#define CACHE_BYTES (256 << 20)

pthread_mutex_t model_lock = PTHREAD_MUTEX_INITIALIZER;
struct disk disks[MAX_DISKS];
int nr_disks;

struct disk *disk_get(const char *name, __u64 size, bool ssd)
{
	struct disk *new = &disks[nr_disks];

	for_each_disk(disk)
		if (!strcmp(disk->name, name))
			return disk->size == size && disk->ssd == ssd ? disk : NULL;
	if (nr_disks == MAX_DISKS)
		return NULL;
	snprintf(new->name, sizeof(new->name), "%s", name);
	new->size = size;
	new->ssd = ssd;
	new->cache_end = &new->cache;
	nr_disks++;
	return new;
}

static void forget_oldest(struct disk *disk)
{
	struct cached *write = disk->cache;

	disk->cache = write->next;
	if (!disk->cache)
		disk->cache_end = &disk->cache;
	disk->cached_bytes -= write->length;
	image_assign(&write->data, NULL);
	free(write);
}

/* Makes @image the disk's contents, with nothing in the cache. */
void disk_load(struct disk *disk, struct image *image)
{
	image_assign(&disk->medium, image);
	image_assign(&disk->visible, disk->medium);
	while (disk->cache)
		forget_oldest(disk);
}

void disk_write(struct disk *disk, const void *data, __u64 offset, __u64 length, bool fua)
{
	struct cached *write = zalloc(sizeof(*write));

	*write = (struct cached){ .offset = offset, .length = length, .fua = fua };
	if (data)
		image_write(&write->data, data, offset, length);
	image_copy(&disk->visible, write->data, offset, length);
	if (fua)
		image_copy(&disk->medium, write->data, offset, length);

	/* A FUA write is listed too, so that no older write lands on top of it. */
	*disk->cache_end = write;
	disk->cache_end = &write->next;
	disk->cached_bytes += length;
	while (disk->cached_bytes > CACHE_BYTES) {
		write = disk->cache;
		image_copy(&disk->medium, write->data, write->offset, write->length);
		forget_oldest(disk);
	}
}

void disk_flip(struct disk *disk, __u64 offset, int bit)
{
	unsigned char byte;

	image_read(disk->visible, &byte, offset, 1);
	byte ^= 1 << bit;
	disk_write(disk, &byte, offset, 1, true);
}

static int serve_read(struct disk *disk, const struct request *rq)
{
	if (fault_hit(disk, FAULT_READ, rq) || fault_hit(disk, FAULT_MEDIUM, rq))
		return -EIO;
	image_read(disk->visible, rq->data, rq->offset, rq->length);
	return 0;
}

static int serve_write(struct disk *disk, const struct request *rq)
{
	const struct fault *astray;
	__u64 offset = rq->offset;

	if (fault_hit(disk, FAULT_WRITE, rq))
		return -EIO;
	if (fault_hit(disk, FAULT_LOST, rq))
		return 0;
	astray = fault_hit(disk, FAULT_MISDIRECT, rq);
	if (astray)
		offset = (offset + astray->shift) % (disk->size - rq->length + SECTOR_BYTES);
	else
		fault_rewritten(disk, rq);
	disk_write(disk, rq->data, offset, rq->length, rq->fua);
	return 0;
}

/* A flush that fails has lost the cache: a second try must not be believed. */
static int serve_flush(struct disk *disk, const struct request *rq)
{
	bool fails = fault_hit(disk, FAULT_FLUSH, rq);

	disk_load(disk, fails ? disk->medium : disk->visible);
	return fails ? -EIO : 0;
}

static int serve(struct disk *disk, const struct request *rq)
{
	disk->counters.requests[rq->op]++;
	disk->counters.bytes[rq->op] += rq->length;
	if (fault_hit(disk, FAULT_VANISH, rq)) {
		disk->vanished = true;
		disk_load(disk, disk->medium);
	}
	if (disk->vanished)
		return -EIO;
	if (rq->op == OP_READ)
		return serve_read(disk, rq);
	return rq->op == OP_WRITE ? serve_write(disk, rq) : serve_flush(disk, rq);
}

/* Returns 0 or a negative error number. */
int disk_serve(struct disk *disk, const struct request *rq)
{
	int error;

	pthread_mutex_lock(&model_lock);
	timing_wait(disk, rq);
	power_count(disk, rq);
	power_wait();
	error = serve(disk, rq);
	pthread_mutex_unlock(&model_lock);
	return error;
}
