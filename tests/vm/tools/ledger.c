// SPDX-License-Identifier: GPL-2.0
/* The ledger file, and the rule for what a block may hold. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ledger.h"
#include "random.h"

#define LEDGER_MAGIC	0x72656764656cULL
#define MAX_REPORTS	8

static size_t ledger_bytes(__u32 blocks)
{
	return sizeof(struct ledger) + blocks * sizeof(struct entry);
}

static struct ledger *map_file(int fd, size_t bytes, const char *path)
{
	void *map = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

	if (map == MAP_FAILED)
		err(2, "%s", path);
	close(fd);
	return map;
}

void ledger_create(const char *path, const struct options *opt)
{
	struct window blank = { opt->loose_discard ? VERSION_GARBAGE : VERSION_ZERO, 1 };
	__u32 blocks = opt->size / BLOCK_BYTES;
	int fd = open(path, O_RDWR | O_CREAT | O_TRUNC, 0644);
	struct ledger *ledger;

	if (fd < 0 || ftruncate(fd, ledger_bytes(blocks)))
		err(2, "%s", path);
	ledger = map_file(fd, ledger_bytes(blocks), path);
	ledger->magic = LEDGER_MAGIC;
	ledger->id = scramble(opt->seed + RANDOM_STEP);
	ledger->offset = opt->offset;
	ledger->blocks = blocks;
	for (__u32 i = 0; i < blocks; i++)
		ledger->entry[i] = (struct entry){ .visible = blank, .durable = blank };
}

struct ledger *ledger_open(const char *path)
{
	int fd = open(path, O_RDWR);
	struct ledger *ledger;
	struct stat st;

	if (fd < 0 || fstat(fd, &st))
		err(2, "%s", path);
	if ((size_t)st.st_size < sizeof(*ledger))
		errx(2, "%s: not a ledger", path);
	ledger = map_file(fd, st.st_size, path);
	if (ledger->magic != LEDGER_MAGIC || ledger_bytes(ledger->blocks) != (size_t)st.st_size)
		errx(2, "%s: not a ledger", path);
	return ledger;
}

/* Called before the write is issued: from then on it may show. */
void ledger_send(struct ledger *ledger, __u32 block, __u32 count, __u32 serial, __u32 content)
{
	for (struct entry *entry = &ledger->entry[block]; count--; entry++) {
		entry->sent = serial;
		if (content == VERSION_ZERO)
			entry->zeroed = serial;
		else if (content == VERSION_GARBAGE)
			entry->scrambled = serial;
	}
}

/*
 * A range of serial numbers is exact, although most of them went to other
 * blocks: data stamped with this block and such a number was never made.
 */
static bool allows(const struct entry *entry, const struct window *window, __u32 version)
{
	if (version == window->base || window->base == VERSION_GARBAGE ||
	    entry->scrambled >= window->since)
		return true;
	if (version == VERSION_ZERO)
		return entry->zeroed >= window->since;
	return version >= window->since && version <= entry->sent;
}

static void report(const struct ledger *ledger, __u32 block, const void *data,
		   const struct window *window)
{
	static _Atomic int reports;
	__u32 sent = ledger->entry[block].sent;

	if (reports++ >= MAX_REPORTS)
		return;
	flockfile(stderr);
	fprintf(stderr, "block %u (byte %llu): want ", block, ledger_position(ledger, block));
	if (window->base == VERSION_ZERO)
		fprintf(stderr, "zeros");
	else
		fprintf(stderr, "v%u", window->base);
	if (sent >= window->since)
		fprintf(stderr, " or v%u to v%u", window->since, sent);
	fprintf(stderr, ", sectors hold");
	block_describe(data, ledger->id, block);
	fprintf(stderr, "\n");
	funlockfile(stderr);
}

/* With @torn, the sectors of a block may hold different allowed versions. */
bool ledger_check(const struct ledger *ledger, __u32 block, const void *data,
		  const struct window *window, bool torn, __u32 *found)
{
	const struct entry *entry = &ledger->entry[block];
	bool good = true;

	for (int sector = 0; sector < BLOCK_SECTORS; sector++) {
		__u32 version = sector_version(data, ledger->id, block, sector);

		good &= allows(entry, window, version);
		*found = !sector || version == *found ? version : VERSION_GARBAGE;
	}
	if (!torn)
		good &= allows(entry, window, *found);
	if (!good)
		report(ledger, block, data, window);
	return good;
}
