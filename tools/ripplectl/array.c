// SPDX-License-Identifier: GPL-2.0
/* Finding arrays and their members. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "array.h"
#include "layout.h"

/* NULL where md has no such file: several come and go with the array's state. */
char *md_text(const struct array *a, const char *file)
{
	return read_text(text("%s/%s", a->dir, file));
}

int64_t md_int(const struct array *a, const char *file)
{
	return strtoll(md_text(a, file) ?: "0", NULL, 10);
}

char *ripple_text(const struct array *a, const char *file)
{
	char *value = md_text(a, text("ripple/%s", file));
	int err = errno;

	if (value)
		return value;
	if (!exists(text("%s/ripple", a->dir)))
		die(RC_NO_ARRAY, "%s has been stopped", a->dev);
	die(RC_FAILED, "cannot read %s/ripple/%s: %s", a->dir, file, strerror(err));
}

int64_t ripple_int(const struct array *a, const char *file)
{
	return strtoll(ripple_text(a, file), NULL, 10);
}

/* NULL if the member has left meanwhile. */
char *member_text(const struct member *m, const char *file)
{
	return read_text(text("%s/%s", m->dir, file));
}

int64_t member_int(const struct member *m, const char *file)
{
	return strtoll(member_text(m, file) ?: "0", NULL, 10);
}

/*
 * The driver's state, but "standby" only of a disk that said it had stopped.
 * One that was sent no command is "idle".
 */
const char *member_power(const struct member *m)
{
	const char *state = member_text(m, "spindown/state");
	const char *stop = member_text(m, "spindown/last_stop");

	if (!same(state, "standby") || !stop || same(stop, "confirmed"))
		return state;
	return same(stop, "not-sent") ? "idle" : "unconfirmed";
}

/* Until the next boot after an upgrade, the driver may have only @all_file. */
int64_t member_confirmed(const struct member *m, const char *file, const char *all_file)
{
	return member_int(m, member_text(m, file) ? file : all_file);
}

json_object *add_member(json_object *list, const struct member *m)
{
	json_object *row = add_object(list, NULL);

	if (m->slot == NO_SLOT)
		add_text(row, "slot", NULL);
	else
		add_int(row, "slot", m->slot);
	add_text(row, "device", text("/dev/%s", m->name));
	return row;
}

uint64_t array_bytes(const struct array *a)
{
	return md_int(a, "../size") * 512;
}

const char *array_health(const struct array *a)
{
	if (same(ripple_text(a, "state"), "failed"))
		return "failed";
	return md_int(a, "degraded") ? "degraded" : "healthy";
}

const char *write_error_text(const struct array *a, int err)
{
	if (err == EACCES || err == EPERM)
		return "only root may do this";
	if (same(array_health(a), "failed"))
		return "the array has failed; see 'ripplectl status'";
	if (err == EROFS)
		return text("the array is read-only; run 'mdadm --readwrite %s'", a->dev);
	if (err == EINVAL)
		return "the driver refuses the value; the kernel log says why";
	return strerror(err);
}

static void load_member(struct member *m, const char *dir)
{
	const char *slot, *state;

	snprintf(m->dir, sizeof(m->dir), "%s", dir);
	snprintf(m->name, sizeof(m->name), "%s", basename(dir) + strlen("dev-"));
	slot = member_text(m, "slot");
	state = member_text(m, "state");
	m->slot = slot && isdigit((unsigned char)*slot) ? atoi(slot) : NO_SLOT;
	m->faulty = has_word(state, "faulty");
	m->in_sync = has_word(state, "in_sync");
	m->sleeps = member_text(m, "spindown/state");
}

static int by_slot(const void *left, const void *right)
{
	const struct member *l = left, *r = right;

	if (l->slot != r->slot)
		return (unsigned int)l->slot < (unsigned int)r->slot ? -1 : 1;
	return r->in_sync - l->in_sync ?: strverscmp(l->name, r->name);
}

static void require_ripple(const struct array *a)
{
	const char *state = md_text(a, "array_state");

	if (exists(text("%s/ripple", a->dir)))
		return;
	if (!state || same(state, "clear"))
		die(RC_NO_ARRAY, "%s is not a running md array", a->dev);
	if (same(state, "inactive"))
		die(RC_NO_ARRAY, "%s is inactive; start it with 'mdadm --run %s', or see %s",
		    a->dev, a->dev, "'ripplectl doctor'");
	die(RC_NO_ARRAY, "%s is a %s array, not a Ripple array", a->dev, md_text(a, "level") ?: "");
}

struct array *load_array(const char *name)
{
	glob_t found;
	size_t n = find_paths(text("/sys/block/%s/md/dev-*", name), &found), i;
	struct array *a = must(calloc(1, sizeof(*a) + n * sizeof(*a->members)));

	snprintf(a->name, sizeof(a->name), "%s", name);
	snprintf(a->dev, sizeof(a->dev), "/dev/%s", a->name);
	snprintf(a->dir, sizeof(a->dir), "/sys/block/%s/md", a->name);
	for (i = 0; i < n; i++)
		load_member(&a->members[a->nr_members++], found.gl_pathv[i]);
	globfree(&found);
	qsort(a->members, n, sizeof(*a->members), by_slot);

	require_ripple(a);
	a->ssds = ripple_int(a, "ssds");
	a->slots = md_int(a, "raid_disks");
	if (a->ssds < 1 || a->slots < a->ssds + 2 || a->slots > RIPPLE_MAX_SLOTS)
		die(RC_FAILED, "%s claims %d SSDs in %d slots", a->dev, a->ssds, a->slots);
	return a;
}

/* The array called @name, or with NULL a list of all, which may be empty. */
struct array *load_arrays(const char *name)
{
	struct array *list = NULL, *a;
	glob_t found;
	size_t n;

	if (name)
		return load_array(name);
	for (n = find_paths("/sys/block/md*/md/ripple", &found); n--;) {
		name = found.gl_pathv[n] + strlen("/sys/block/");
		a = load_array(text("%.*s", (int)strcspn(name, "/"), name));
		a->next = list;
		list = a;
	}
	globfree(&found);
	return list;
}

void free_arrays(struct array *a)
{
	while (a) {
		struct array *next = a->next;

		free(a);
		a = next;
	}
}

void die_of_no_array(void)
{
	die(RC_NO_ARRAY, "no Ripple array is running; try 'mdadm --assemble --scan', or %s",
	    "'ripplectl doctor'");
}

/* Takes the next operand if it names an md device.  The result lasts. */
const char *take_array_name(int argc, char **argv)
{
	static char name[NAME_MAX + 1];

	if (optind == argc)
		return NULL;
	snprintf(name, sizeof(name), "%s", device_name(argv[optind]));
	if (strncmp(name, "md", 2)) {
		if (!strncmp(argv[optind], "/dev/md", 7))
			die(RC_NO_ARRAY, "%s does not exist", argv[optind]);
		return NULL;
	}
	optind++;
	return name;
}

/* The array that the next operand names, or the only one. */
struct array *take_array(int argc, char **argv)
{
	struct array *a = load_arrays(take_array_name(argc, argv));

	if (!a)
		die_of_no_array();
	if (a->next)
		die(RC_USAGE, "several arrays are running; name one, such as %s or %s",
		    a->dev, a->next->dev);
	return a;
}

void no_more_operands(int argc, char **argv)
{
	if (optind < argc)
		die(RC_USAGE, "'%s' is not expected here; an array is named like /dev/md0",
		    argv[optind]);
}
