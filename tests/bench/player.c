// SPDX-License-Identifier: GPL-2.0
/*
 * A player without a buffer: it reads a file through the page cache at its bit
 * rate, each piece while the one before it plays.  A piece that comes later is a
 * stall.  Prints: FIRST_BYTE_MS STALLS LONGEST_LATER_READ_MS.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define PIECE	(64 << 10)
#define FIRST	4096

static char piece[PIECE];

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

int main(int argc, char **argv)
{
	double began = now(), first, period, took, longest = 0;
	int fd, stalls = 0;
	long got;

	if (argc != 3 || atol(argv[1]) <= 0)
		errx(2, "usage: player BYTES_A_SECOND FILE");
	period = (double)PIECE / atol(argv[1]);
	fd = open(argv[2], O_RDONLY);
	if (fd < 0 || read(fd, piece, FIRST) <= 0)
		err(1, "%s", argv[2]);
	first = now() - began;
	do {
		began = now();
		got = read(fd, piece, PIECE);
		took = now() - began;
		if (took > longest)
			longest = took;
		if (took > period)
			stalls++;
		else
			usleep((period - took) * 1e6);
	} while (got > 0);
	if (got)
		err(1, "%s", argv[2]);
	printf("%.1f %d %.1f\n", first * 1000, stalls, longest * 1000);
	return 0;
}
