// SPDX-License-Identifier: GPL-2.0
/* Checks the model against flat arrays, including the FUA that QEMU never sends. */
#include <err.h>
#include <nbdkit-plugin.h>
#include <string.h>

#include "model.h"
#include "random.h"

#define SECTORS	1024
#define BASE	((20ULL << 40) - SECTORS * SECTOR_BYTES * 3 / 2)

#define expect(what) ((what) ? (void)0 : errx(1, "line %d: %s", __LINE__, #what))

static struct disk *disk;
static __u64 seed;
static unsigned char data[SECTORS][SECTOR_BYTES];

int nbdkit_nanosleep(unsigned int seconds, unsigned int nanoseconds)
{
	errx(1, "a request was held");
}

static bool command(const char *text)
{
	char line[128], reply[256];
	FILE *out = fmemopen(reply, sizeof(reply), "w");
	bool good;

	snprintf(line, sizeof(line), "%s", text);
	good = command_run(line, out);
	fclose(out);
	return good;
}

static int request(enum op op, int sector, int count, bool fua)
{
	struct request rq = { op, data, BASE + sector * SECTOR_BYTES, count * SECTOR_BYTES, fua };

	return disk_serve(disk, &rq);
}

/* A sector is filled with its version: the number of the write that made it. */
static void write_some(unsigned char *sure, unsigned char *latest)
{
	for (int version = 1; version < 40; version++) {
		int sector = random_below(&seed, SECTORS);
		int count = 1 + random_below(&seed, SECTORS - sector) / 2;
		bool fua = !random_below(&seed, 8);

		memset(data, version, count * SECTOR_BYTES);
		expect(!request(OP_WRITE, sector, count, fua));
		memset(latest + sector, version, count);
		if (fua)
			memset(sure + sector, version, count);
		if (!random_below(&seed, 12)) {
			expect(!request(OP_FLUSH, 0, 0, false));
			memcpy(sure, latest, SECTORS);
		}
	}
}

static void read_between(const unsigned char *low, const unsigned char *high)
{
	expect(!request(OP_READ, 0, SECTORS, false));
	for (int i = 0; i < SECTORS; i++) {
		expect(data[i][0] >= low[i] && data[i][0] <= high[i]);
		expect(!memcmp(data[i], data[i] + 1, SECTOR_BYTES - 1));
	}
}

/* Returns whether anything was lost. */
static bool check_cut(int round)
{
	unsigned char sure[SECTORS] = {}, latest[SECTORS] = {};
	bool lost = false;
	char cut[32];

	expect(command("reset"));
	write_some(sure, latest);
	read_between(latest, latest);
	expect(command("snapshot 1"));

	snprintf(cut, sizeof(cut), "cut after=0 seed=%d", round);
	expect(command(cut));
	memset(data, 0xff, sizeof(data));
	expect(!request(OP_WRITE, 0, SECTORS, true));
	expect(command("power-on"));
	read_between(sure, latest);
	for (int i = 0; i < SECTORS; i++)
		lost |= data[i][0] != latest[i];

	expect(command("restore 1"));
	read_between(latest, latest);
	return lost;
}

static void check_faults(void)
{
	expect(command("reset") && command("fault medium"));
	expect(request(OP_READ, 10, 10, false));
	expect(!request(OP_WRITE, 10, 10, false) && !request(OP_READ, 10, 10, false));
	expect(request(OP_READ, 9, 1, false) && request(OP_READ, 20, 1, false));

	expect(command("reset") && command("fault write after=1 count=1"));
	expect(!request(OP_WRITE, 0, 1, false) && request(OP_WRITE, 0, 1, false));
	expect(!request(OP_WRITE, 0, 1, false));

	expect(!command("fault smoke") && !command("flip other") && !command("cut when=1"));
	expect(!command("blank offset=21T") && !command("restore 9") && !command(""));
}

int main(void)
{
	int lossy = 0;

	disk = disk_get("disk", 20ULL << 40, false);
	for (int round = 0; round < 40; round++)
		lossy += check_cut(round);
	expect(lossy > 10 && lossy < 40);
	check_faults();
	return 0;
}
