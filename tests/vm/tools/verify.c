// SPDX-License-Identifier: GPL-2.0
/* Reads blocks, judges them, and settles the ledger on what was found. */
#include <err.h>
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "ledger.h"

#define READ_BLOCKS	256

struct pass {
	struct ledger *ledger;
	const struct options *opt;
	int fd;
	atomic_ullong next;
	atomic_ullong wrong;
	atomic_ullong eio;
};

static bool check_block(struct ledger *ledger, const struct options *opt, __u32 block,
			const void *data, bool after_cut)
{
	struct entry *entry = &ledger->entry[block];
	__u32 found;

	if (!ledger_check(ledger, block, data, after_cut ? &entry->durable : &entry->visible,
			  opt->torn, &found))
		return false;
	if (after_cut) {
		entry->durable = (struct window){ found, entry->sent + 1 };
		entry->visible = entry->durable;
	}
	return true;
}

/* No write to the range may be in flight. */
void check_range(struct ledger *ledger, int fd, const struct options *opt, void *buffer,
		 __u32 block, __u32 count, bool after_cut, struct tally *tally)
{
	ssize_t bytes = (ssize_t)count * BLOCK_BYTES;
	ssize_t got = pread(fd, buffer, bytes, ledger_position(ledger, block));

	if (got == bytes) {
		for (__u32 i = 0; i < count; i++)
			tally->wrong += !check_block(ledger, opt, block + i,
						     buffer + i * BLOCK_BYTES, after_cut);
		return;
	}
	if (got >= 0)
		errx(2, "short read at block %u", block);
	if (errno != EIO || !opt->eio)
		err(1, "reading %u blocks at block %u", count, block);

	/* Narrow the error down to 64 KiB, so that it hides nothing beside it. */
	if (count <= 16) {
		tally->eio += count;
		for (__u32 i = 0; after_cut && i < count; i++)
			ledger->entry[block + i].visible = ledger->entry[block + i].durable;
		return;
	}
	for (__u32 i = 0; i < count; i += 16)
		check_range(ledger, fd, opt, buffer, block + i, count - i < 16 ? count - i : 16,
			    after_cut, tally);
}

static void *verify_job(void *arg)
{
	void *buffer = aligned_alloc(BLOCK_BYTES, READ_BLOCKS * BLOCK_BYTES);
	struct tally tally = {};
	struct pass *pass = arg;
	__u64 block;

	if (!buffer)
		err(2, "buffer");
	while ((block = (pass->next += READ_BLOCKS) - READ_BLOCKS) < pass->ledger->blocks) {
		__u32 left = pass->ledger->blocks - block;

		check_range(pass->ledger, pass->fd, pass->opt, buffer, block,
			    left < READ_BLOCKS ? left : READ_BLOCKS, pass->opt->cut, &tally);
	}
	pass->wrong += tally.wrong;
	pass->eio += tally.eio;
	free(buffer);
	return NULL;
}

int verify(struct ledger *ledger, int fd, const struct options *opt)
{
	struct pass pass = { .ledger = ledger, .opt = opt, .fd = fd };
	pthread_t jobs[MAX_JOBS];

	for (__u64 i = 0; i < opt->jobs; i++)
		if (pthread_create(&jobs[i], NULL, verify_job, &pass))
			errx(2, "cannot start a thread");
	for (__u64 i = 0; i < opt->jobs; i++)
		pthread_join(jobs[i], NULL);
	printf("blocks=%u wrong=%llu eio=%llu\n", ledger->blocks, pass.wrong, pass.eio);
	return pass.wrong != 0;
}
