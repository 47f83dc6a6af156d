// SPDX-License-Identifier: GPL-2.0
/* The files of the system, or of a copy of them under RIPPLECTL_ROOT. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "array.h"

char *rooted(const char *path)
{
	return text("%s%s", secure_getenv("RIPPLECTL_ROOT") ?: "", path);
}

bool exists(const char *path)
{
	return !access(rooted(path), F_OK);
}

/* A scratch string without the last newline, or NULL with errno set. */
char *read_text(const char *path)
{
	FILE *file = fopen(rooted(path), "re");
	char *all = NULL, *result = NULL;
	size_t size = 0;
	ssize_t len;
	int err;

	if (!file)
		return NULL;
	len = getdelim(&all, &size, '\0', file);
	err = errno;
	if (len > 0)
		result = text("%.*s", (int)len - (all[len - 1] == '\n'), all);
	else if (!ferror(file))
		result = text("%s", "");
	free(all);
	fclose(file);
	errno = err;
	return result;
}

/* Returns 0 or an errno. */
int write_text(const char *path, const char *value)
{
	int fd = open(rooted(path), O_WRONLY | O_TRUNC | O_CLOEXEC);
	const char *line = text("%s\n", value);
	int err;

	if (fd < 0)
		return errno;
	err = write(fd, line, strlen(line)) < 0 ? errno : 0;
	close(fd);
	return err;
}

/* The caller frees @found with globfree(). */
size_t find_paths(const char *pattern, glob_t *found)
{
	size_t root = strlen(rooted("")), i;

	memset(found, 0, sizeof(*found));
	if (glob(rooted(pattern), GLOB_BRACE, NULL, found))
		return 0;
	for (i = 0; i < found->gl_pathc; i++) {
		char *path = found->gl_pathv[i];

		memmove(path, path + root, strlen(path + root) + 1);
	}
	return found->gl_pathc;
}

/* The kernel's name for sdc, /dev/sdc or a link to it. */
char *device_name(const char *path)
{
	char real[PATH_MAX];

	if (strchr(path, '/') && realpath(*path == '/' ? rooted(path) : path, real))
		path = real;
	return text("%s", basename(path));
}

bool has_word(const char *list, const char *word)
{
	return list && strstr(text(",%s,", list), text(",%s,", word));
}
