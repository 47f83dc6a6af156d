// SPDX-License-Identifier: GPL-2.0
/*
 * Files of words.  Runs take hours, so bad input is named and left out, and the
 * rest is still reported.  Only a lack of memory or a failed write is fatal.
 */
#include <err.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "report.h"

#define MAX_WORDS	(1 + MAX_DISKS)
#define MAX_COMPLAINTS	5	/* for each file */

bool complained;

void complain(const char *where, const char *what)
{
	warnx("%s: %s", where, what);
	complained = true;
}

static const char *take_words(char *line, size_t length, take_line_fn take, void *context)
{
	char *word[MAX_WORDS], *next;
	int count = 0;

	if (strlen(line) != length)
		return "this is not text";
	if (line[length - 1] != '\n')
		return "the line is cut short";
	while ((next = strsep(&line, " \t\n"))) {
		if (!*next)
			continue;
		if (count == MAX_WORDS)
			return "too many words";
		word[count++] = next;
	}
	return count ? take(context, word, count) : NULL;
}

/* Returns whether every line was taken. */
bool read_lines(const char *path, take_line_fn take, void *context)
{
	FILE *file = fopen(path, "r");
	int number = 0, faults = 0;
	char *line = NULL;
	size_t room = 0;
	ssize_t length;

	if (!file) {
		complain(path, strerror(errno));
		return false;
	}
	while ((length = getline(&line, &room, file)) > 0) {
		const char *fault = take_words(line, length, take, context);

		number++;
		if (fault && faults++ < MAX_COMPLAINTS) {
			warnx("%s:%d: %s", path, number, fault);
			complained = true;
		}
	}
	if (ferror(file)) {
		complain(path, strerror(errno));
		faults++;
	}
	free(line);
	fclose(file);
	return !faults;
}

bool parse_number(const char *word, double *number)
{
	char *end;

	*number = strtod(word, &end);
	return end != word && !*end && isfinite(*number);
}

FILE *create_file(const char *path)
{
	FILE *file = fopen(path, "w");

	if (!file)
		err(2, "%s", path);
	return file;
}

void close_file(FILE *file, const char *path)
{
	if (fflush(file) || ferror(file) || fclose(file))
		err(2, "%s", path);
}

/* Makes room for one more in an array of @count.  Its room doubles at each power of two. */
void *grow(void *array, size_t count, size_t size)
{
	if (count & (count - 1))
		return array;
	array = reallocarray(array, count ? 2 * count : 1, size);
	if (!array)
		err(2, NULL);
	return array;
}

char *joined(const char *a, const char *b)
{
	char *both;

	if (asprintf(&both, "%s%s", a, b) < 0)
		err(2, NULL);
	return both;
}
