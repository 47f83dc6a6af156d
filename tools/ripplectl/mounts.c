// SPDX-License-Identifier: GPL-2.0
/* Finding what is mounted from an array, through partitions and device-mapper. */
#include <stdlib.h>

#include "mounts.h"

#define MAX_STACKING	8

bool mount_discards(const struct mount *m)
{
	return has_word(m->options, "discard") || strstr(m->options, "discard=");
}

bool fstab_spares_trim(const struct mount *m)
{
	char *rest = read_text("/etc/fstab");

	while (rest) {
		char *line = strsep(&rest, "\n"), *field[4];
		size_t i;

		for (i = 0; i < COUNT_OF(field); i++)
			field[i] = strtok_r(NULL, " \t", &line);
		if (field[3] && *field[0] != '#' && same(field[1], m->dir))
			return has_word(field[3], "X-fstrim.notrim");
	}
	return false;
}

/* NILFS2 counts its discards in logical blocks, where the block layer expects sectors. */
bool discards_wrong_range(const struct mount *m)
{
	const char *dir = text("/sys/class/block/%s", m->device);

	if (exists(text("%s/partition", dir)))
		dir = text("%s/..", dir);
	return same(m->type, "nilfs2") &&
	       !same(read_text(text("%s/queue/logical_block_size", dir)), "512");
}

static void visit_mount(const char *name, const struct stack_visitor *v)
{
	/* Without udev, what is in /dev/mapper is no link to dm-N. */
	const char *alias = read_text(text("/sys/class/block/%s/dm/name", name));
	char *rest = read_text("/proc/mounts");

	while (rest) {
		char *line = strsep(&rest, "\n"), *field[4];
		size_t i;

		for (i = 0; i < COUNT_OF(field); i++)
			field[i] = strsep(&line, " ");
		if (!field[3] || strncmp(field[0], "/dev/", 5))
			continue;
		if (same(name, device_name(field[0])) || same(alias, device_name(field[0]))) {
			v->mount(&(struct mount){ name, field[1], field[2], field[3] }, v->context);
			return;
		}
	}
}

/* The device, its partitions, and all that is built on them. */
static void visit(const char *name, int depth, const struct stack_visitor *v)
{
	const char *dir = text("/sys/class/block/%s", name);
	const char *mapping = read_text(text("%s/dm/name", dir));
	glob_t above;
	size_t n, i;

	if (depth == MAX_STACKING)
		return;
	if (mapping && same(read_text(text("%s/queue/discard_max_bytes", dir)), "0")) {
		v->barrier(mapping, v->context);
		return;
	}
	visit_mount(name, v);
	n = find_paths(text("%s/{holders/*,%sp*}", dir, name), &above);
	for (i = 0; i < n; i++)
		visit(basename(above.gl_pathv[i]), depth + 1, v);
	globfree(&above);
}

/* A device that is mounted in several places is visited once. */
void visit_stack(const struct array *a, const struct stack_visitor *v)
{
	visit(a->name, 0, v);
}
