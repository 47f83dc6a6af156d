/* SPDX-License-Identifier: GPL-2.0 */
/* Pinning files.  Places and sizes are in the array's 4 KiB blocks, unless named bytes. */
#ifndef RIPPLECTL_PIN_H
#define RIPPLECTL_PIN_H

#include <sys/stat.h>

#include "array.h"

/* As many as one write to sysfs can hold. */
#define MAX_EXTENTS	160

/* The part of a file that has been written to the array, from its start. */
struct placement {
	uint64_t inode;
	uint64_t blocks;
	bool cut_short;			/* it has more extents than these */
	int nr_extents;
	struct extent {
		uint64_t first, blocks;
	} extent[MAX_EXTENTS];
};

struct file {
	char *path;
	struct stat stat;
};

struct files {
	struct file *file;		/* oldest first */
	size_t count;
};

/* A line of the driver's list. */
struct pin {
	uint64_t inode, first, blocks, head;
	char state[16];
};

/* place.c: the functions that return text give NULL, or what is wrong. */
struct array *array_under(const char *path);
const char *place_file(const struct array *a, const char *path, bool sync, struct placement *p);
struct files find_files(char **paths);
void free_files(struct files *files);

/* pin.c */
const char *pin_placed(const struct array *a, const struct placement *p, uint64_t head_bytes,
		       bool wake);

/* list.c */
size_t load_pins(const struct array *a, struct pin **pins);

/* watch.c */
int watch_folders(const struct array *a, char **paths, uint64_t head_bytes);

#endif
