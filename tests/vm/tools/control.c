// SPDX-License-Identifier: GPL-2.0
/* The guest's end of the control disk. Every failure is fatal. */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "control.h"

static char *buffer;

int control_open(void)
{
	const char *path = getenv("MODEL_CONTROL");
	int fd;

	if (!path)
		errx(2, "MODEL_CONTROL does not name the control disk");
	fd = open(path, O_RDWR | O_DIRECT);
	if (fd < 0)
		err(2, "%s", path);
	buffer = aligned_alloc(4096, CONTROL_BYTES);
	if (!buffer)
		err(2, "buffer");
	return fd;
}

enum power control_power(int fd)
{
	if (pread(fd, buffer, 4096, CONTROL_POWER) != 4096)
		err(2, "reading the control disk");
	return buffer[0];
}

const char *control_command(int fd, const char *command)
{
	if (strlen(command) >= 4096)
		errx(2, "command too long");
	memset(buffer, 0, 4096);
	memcpy(buffer, command, strlen(command));
	if (flock(fd, LOCK_EX) ||
	    pwrite(fd, buffer, 4096, CONTROL_COMMAND) != 4096 ||
	    pread(fd, buffer, CONTROL_BYTES, CONTROL_COMMAND) != CONTROL_BYTES ||
	    flock(fd, LOCK_UN))
		err(2, "control disk");
	if (strncmp(buffer, "ok\n", 3))
		errx(2, "%s: %s", command, strchrnul(buffer, '\n') + 1);
	return buffer + 3;
}
