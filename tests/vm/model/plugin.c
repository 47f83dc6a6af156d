// SPDX-License-Identifier: GPL-2.0
/* nbdkit's callbacks. An export is "control", or a disk: NAME:SIZE:hdd|ssd. */
#define NBDKIT_API_VERSION 2
#define THREAD_MODEL NBDKIT_THREAD_MODEL_PARALLEL

#include <errno.h>
#include <nbdkit-plugin.h>
#include <stdlib.h>
#include <string.h>

#include "model.h"

/* The control disk's contents, and its handle. */
static char control[CONTROL_SIZE];

static void *open_disk(const char *export)
{
	char name[sizeof(disks->name)], size_text[24], kind[5];
	struct disk *disk;
	__u64 size;

	if (sscanf(export, "%31[^:]:%23[^:]:%4s", name, size_text, kind) != 3 ||
	    !parse_size(size_text, &size) || size > IMAGE_MAX_BYTES || size % SECTOR_BYTES ||
	    (strcmp(kind, "hdd") && strcmp(kind, "ssd"))) {
		nbdkit_error("export \"%s\" is not \"control\" or NAME:SIZE:hdd|ssd", export);
		return NULL;
	}
	pthread_mutex_lock(&model_lock);
	disk = disk_get(name, size, !strcmp(kind, "ssd"));
	pthread_mutex_unlock(&model_lock);
	if (!disk)
		nbdkit_error("%s: a different disk has that name, or there are too many", export);
	return disk;
}

static void *model_open(int readonly)
{
	const char *export = nbdkit_export_name();

	if (!export)
		return NULL;
	return strcmp(export, "control") ? open_disk(export) : control;
}

static int64_t model_size(void *handle)
{
	return handle == control ? CONTROL_SIZE : ((struct disk *)handle)->size;
}

static int model_can_fua(void *handle)
{
	return NBDKIT_FUA_NATIVE;
}

static void run_command(const struct request *rq)
{
	char *line = zalloc(rq->length + 1), *text = zalloc(CONTROL_BYTES);
	FILE *out = fmemopen(text, CONTROL_BYTES - 1, "w");
	bool good = out && command_run(memcpy(line, rq->data, rq->length), out);

	if (out && fclose(out))
		good = false;
	snprintf(control + CONTROL_COMMAND, CONTROL_BYTES, "%s\n%s", good ? "ok" : "error", text);
	free(text);
	free(line);
}

static int serve_control(const struct request *rq)
{
	if (rq->op == OP_WRITE && (rq->offset != CONTROL_COMMAND || !rq->data))
		return -EINVAL;
	pthread_mutex_lock(&model_lock);
	control[CONTROL_POWER] = power;
	if (rq->op == OP_WRITE)
		run_command(rq);
	else if (rq->op == OP_READ)
		memcpy(rq->data, control + rq->offset, rq->length);
	pthread_mutex_unlock(&model_lock);
	return 0;
}

static int serve(void *handle, enum op op, void *data, __u32 length, __u64 offset, __u32 flags)
{
	struct request rq = { op, data, offset, length, flags & NBDKIT_FLAG_FUA };
	int error = handle == control ? serve_control(&rq) : disk_serve(handle, &rq);

	nbdkit_set_error(-error);
	return error ? -1 : 0;
}

static int model_read(void *handle, void *data, uint32_t length, uint64_t offset, uint32_t flags)
{
	return serve(handle, OP_READ, data, length, offset, flags);
}

static int model_write(void *handle, const void *data, uint32_t length, uint64_t offset,
		       uint32_t flags)
{
	return serve(handle, OP_WRITE, (void *)data, length, offset, flags);
}

static int model_zero(void *handle, uint32_t length, uint64_t offset, uint32_t flags)
{
	return serve(handle, OP_WRITE, NULL, length, offset, flags);
}

static int model_flush(void *handle, uint32_t flags)
{
	return serve(handle, OP_FLUSH, NULL, 0, 0, flags);
}

static struct nbdkit_plugin plugin = {
	.name = "model",
	.description = "Disks with volatile caches, power cuts, faults and mechanics",
	.load = power_reset,
	.open = model_open,
	.get_size = model_size,
	.can_fua = model_can_fua,
	.pread = model_read,
	.pwrite = model_write,
	.zero = model_zero,
	.trim = model_zero,
	.flush = model_flush,
};

NBDKIT_REGISTER_PLUGIN(plugin)
