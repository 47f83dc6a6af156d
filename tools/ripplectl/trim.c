// SPDX-License-Identifier: GPL-2.0
/* trim: tell the arrays what their file systems have deleted.  A timer runs it daily. */
#include <errno.h>
#include <fcntl.h>
#include <linux/fs.h>
#include <linux/magic.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "mounts.h"

static const char help[] =
	"usage: ripplectl trim [/dev/mdX] [--dry-run] [--json]\n\n"
	"Trim the file systems that are mounted from one array or from all, so that cleaning\n"
	"does not copy what they have deleted. Left alone are those that are read-only, discard\n"
	"by themselves or have X-fstrim.notrim in /etc/fstab, and NILFS2 on 4096-byte blocks.\n\n"
	"  -n, --dry-run  only say what would be trimmed\n"
	"  -j, --json     print JSON\n";

struct run {
	const struct array *a;
	json_object *list;
	bool dry, failed;
};

static void report(struct run *run, const char *where, const char *result, const char *detail)
{
	json_object *row = add_object(run->list, NULL);

	add_text(row, "array", run->a->dev);
	add_text(row, "mount", where);
	add_text(row, "result", result);
	add_text(row, "detail", detail);
}

static const char *reason_to_skip(const struct mount *m)
{
	if (has_word(m->options, "ro"))
		return "it is read-only";
	if (discards_wrong_range(m))
		return "NILFS2 would discard its own live data";
	if (mount_discards(m))
		return "it discards by itself";
	return fstab_spares_trim(m) ? "/etc/fstab has X-fstrim.notrim" : NULL;
}

/* The kernel writes a space, a tab, a newline and a backslash in octal. */
static char *unescaped(const char *dir)
{
	char *plain = text("%s", dir), *to = plain;

	while (*dir) {
		if (*dir == '\\' && strspn(dir + 1, "01234567") >= 3) {
			*to++ = (dir[1] - '0') << 6 | (dir[2] - '0') << 3 | (dir[3] - '0');
			dir += 4;
		} else {
			*to++ = *dir++;
		}
	}
	*to = 0;
	return plain;
}

/* Another file system may have been mounted over it.  btrfs names no device. */
static bool is_the_one(int fd, const struct mount *m)
{
	struct statfs fs;
	struct stat st;

	if (same(m->type, "btrfs"))
		return !fstatfs(fd, &fs) && (__u32)fs.f_type == BTRFS_SUPER_MAGIC;
	return !fstat(fd, &st) && same(read_text(text("/sys/class/block/%s/dev", m->device)),
				       text("%u:%u", major(st.st_dev), minor(st.st_dev)));
}

static void trim(struct run *run, const struct mount *m, const char *dir)
{
	int fd = open(rooted(dir), O_RDONLY | O_CLOEXEC);
	struct fstrim_range range = { .len = ULLONG_MAX };

	if (fd >= 0 && !is_the_one(fd, m)) {
		report(run, dir, "skipped", "another file system is mounted over it");
	} else if (fd >= 0 && !ioctl(fd, FITRIM, &range)) {
		report(run, dir, "trimmed", size_text(range.len));
	} else if (errno == EOPNOTSUPP || errno == ENOTTY) {
		report(run, dir, "skipped", text("%s cannot be trimmed", m->type));
	} else {
		report(run, dir, "failed", strerror(errno));
		run->failed = true;
	}
	if (fd >= 0)
		close(fd);
}

static void on_mount(const struct mount *m, void *context)
{
	const char *why = reason_to_skip(m), *dir = unescaped(m->dir);
	struct run *run = context;

	if (why)
		report(run, dir, "skipped", why);
	else if (run->dry)
		report(run, dir, "due", "it would be trimmed");
	else
		trim(run, m, dir);
}

static void on_barrier(const char *mapping, void *context)
{
	report(context, text("/dev/mapper/%s", mapping), "skipped", "it does not pass discards down");
}

int cmd_trim(int argc, char **argv)
{
	static const struct option options[] = {
		{ "dry-run", no_argument, NULL, 'n' }, OPTION_JSON, OPTION_HELP, {}
	};
	static const struct column columns[] = {
		{ "ARRAY", "array" }, { "MOUNT", "mount" }, { "RESULT", "result" }, { "DETAIL", "detail" }, {}
	};
	json_object *all = new_object();
	struct run run = { .list = add_list(all, "file_systems") };
	struct array *arrays;
	const char *name;

	while (next_option(argc, argv, options, help) == 'n')
		run.dry = true;
	name = take_array_name(argc, argv);
	no_more_operands(argc, argv);

	/* For the timer, no array is nothing to do. */
	arrays = load_arrays(name);
	for (run.a = arrays; run.a; run.a = run.a->next)
		visit_stack(run.a, &(struct stack_visitor){ on_mount, on_barrier, &run });
	print_report(all, run.list, columns);
	free_arrays(arrays);
	return run.failed ? RC_FAILED : RC_OK;
}
