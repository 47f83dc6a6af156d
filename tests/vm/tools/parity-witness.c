// SPDX-License-Identifier: GPL-2.0
/*
 * Recomputes a sealed bank's parity from its disks.  It is written from
 * Documentation/format.md, and shares no code with the driver or ripplectl.
 */
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PIECE		65536
#define LABEL_AREA	(1 << 20)
#define MAX_DISKS	64

static unsigned char piece[PIECE] __attribute((aligned(4096)));
static unsigned char p[PIECE], q[PIECE];
static unsigned char weighted[MAX_DISKS][256];	/* [band][x] is x times 2^band in GF(256) */
static int fd[MAX_DISKS];
static char **path;

static void make_tables(void)
{
	for (int x = 0; x < 256; x++) {
		for (int band = 0, value = x; band < MAX_DISKS; band++) {
			weighted[band][x] = value;
			value = value & 0x80 ? value << 1 ^ 0x11d : value << 1;
		}
	}
}

static void fetch(int disk, off_t at)
{
	if (pread(fd[disk], piece, PIECE, at) != PIECE)
		err(2, "%s", path[disk]);
}

static void add_band(int band, bool with_q)
{
	for (int i = 0; i < PIECE; i++)
		p[i] ^= piece[i];
	for (int i = 0; with_q && i < PIECE; i++)
		q[i] ^= weighted[band][piece[i]];
}

static bool differs(int disk, off_t at, const unsigned char *sum)
{
	fetch(disk, at);
	return memcmp(piece, sum, PIECE);
}

int main(int argc, char **argv)
{
	int disks = argc - 5, bank, p_disk, q_disk;
	long nonzero = 0, wrong_p = 0, wrong_q = 0;
	off_t band_bytes, start;

	if (disks < 3 || disks > MAX_DISKS)
		errx(2, "usage: parity-witness PARITIES DATA_OFFSET BAND_BYTES BANK DISK...");
	band_bytes = atoll(argv[3]);
	bank = atoi(argv[4]);
	start = atoll(argv[2]) + LABEL_AREA + bank * band_bytes;
	p_disk = disks - 1 - bank % disks;
	q_disk = atoi(argv[1]) == 2 ? (p_disk + 1) % disks : -1;
	path = argv + 5;
	for (int disk = 0; disk < disks; disk++) {
		fd[disk] = open(path[disk], O_RDONLY | O_DIRECT);
		if (fd[disk] < 0)
			err(2, "%s", path[disk]);
	}
	make_tables();

	for (off_t at = start; at < start + band_bytes; at += PIECE) {
		memset(p, 0, PIECE);
		memset(q, 0, PIECE);
		for (int disk = 0, band = 0; disk < disks; disk++) {
			if (disk == p_disk || disk == q_disk)
				continue;
			fetch(disk, at);
			add_band(band++, q_disk >= 0);
		}
		nonzero += p[0] || memcmp(p, p + 1, PIECE - 1);
		wrong_p += differs(p_disk, at, p);
		wrong_q += q_disk >= 0 && differs(q_disk, at, q);
	}
	printf("nonzero=%ld wrong_p=%ld wrong_q=%ld\n", nonzero, wrong_p, wrong_q);
	return wrong_p || wrong_q;
}
