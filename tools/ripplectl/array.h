/* SPDX-License-Identifier: GPL-2.0 */
/* Running arrays, as sysfs shows them.  Nothing here opens a block device. */
#ifndef RIPPLECTL_ARRAY_H
#define RIPPLECTL_ARRAY_H

#include <glob.h>
#include <limits.h>
#include <string.h>

#include "ripplectl.h"

#define NO_SLOT (-1)

struct member {
	char name[NAME_MAX + 1];	/* sdc */
	char dir[PATH_MAX];		/* md's dev-sdc */
	int slot;
	bool faulty;
	bool in_sync;
	bool sleeps;			/* it has a spindown directory */
};

struct array {
	struct array *next;
	char name[NAME_MAX + 1];	/* md0 */
	char dev[NAME_MAX + 6];		/* /dev/md0 */
	char dir[PATH_MAX];		/* /sys/block/md0/md */
	int ssds;
	int slots;
	int nr_members;
	struct member members[];	/* by slot, then those without one */
};

/* files.c: paths are the system's own; RIPPLECTL_ROOT is put before them here. */
char *rooted(const char *path);
bool exists(const char *path);
char *read_text(const char *path);
int write_text(const char *path, const char *value);
size_t find_paths(const char *pattern, glob_t *found);
char *device_name(const char *path);
bool has_word(const char *list, const char *word);

static inline bool same(const char *a, const char *b)
{
	return a && !strcmp(a, b);
}

/* array.c */
struct array *load_array(const char *name);
struct array *load_arrays(const char *name);
void free_arrays(struct array *a);
const char *take_array_name(int argc, char **argv);
struct array *take_array(int argc, char **argv);
void no_more_operands(int argc, char **argv);
_Noreturn void die_of_no_array(void);

char *md_text(const struct array *a, const char *file);
int64_t md_int(const struct array *a, const char *file);
char *ripple_text(const struct array *a, const char *file);
int64_t ripple_int(const struct array *a, const char *file);
uint64_t array_bytes(const struct array *a);
const char *array_health(const struct array *a);
const char *write_error_text(const struct array *a, int err);

char *member_text(const struct member *m, const char *file);
int64_t member_int(const struct member *m, const char *file);
const char *member_power(const struct member *m);
int64_t member_confirmed(const struct member *m, const char *file, const char *all_file);
json_object *add_member(json_object *list, const struct member *m);

#endif
