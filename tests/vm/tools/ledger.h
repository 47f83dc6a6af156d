/* SPDX-License-Identifier: GPL-2.0 */
/* The ledger: what each block of a device may hold, now and after a cut. */
#ifndef TEST_LEDGER_H
#define TEST_LEDGER_H

#include <stdbool.h>

#include "block.h"

#define MAX_JOBS 64

/* Allows the version @base, and whatever was sent to the block from @since on. */
struct window {
	__u32 base;		/* VERSION_GARBAGE allows anything */
	__u32 since;
};

struct entry {
	struct window visible;	/* based on the last acknowledged write */
	struct window durable;	/* based on the last flushed write */
	__u32 sent;		/* serial number of the last write of any kind, */
	__u32 zeroed;		/* of the last one that leaves zeros, */
	__u32 scrambled;	/* and of the last one that may leave anything */
};

struct ledger {
	__u64 magic;
	__u64 id;
	__u64 offset;		/* of block 0 on the device, in bytes */
	__u32 blocks;
	__u32 serial;
	__u32 stream;		/* the block at which the stream goes on */
	struct entry entry[];
};

enum op {
	OP_STREAM,
	OP_RANDOM,
	OP_SMALL,
	OP_FUA,
	OP_DISCARD,
	OP_ZERO,
	OP_FLUSH,
	OP_READ,
	OP_KINDS
};

struct options {
	__u64 seed;
	__u64 size;
	__u64 offset;
	__u64 ops;
	__u64 bytes;
	__u64 max_request;
	__u64 seconds;
	__u64 jobs;
	__u64 hot;
	unsigned int mix[OP_KINDS];
	bool cut;
	bool eio;
	bool torn;
	bool loose_discard;
	bool final_flush;
};

struct tally {
	__u64 wrong;
	__u64 eio;
};

void ledger_create(const char *path, const struct options *opt);
struct ledger *ledger_open(const char *path);
void ledger_send(struct ledger *ledger, __u32 block, __u32 count, __u32 serial, __u32 content);
bool ledger_check(const struct ledger *ledger, __u32 block, const void *data,
		  const struct window *window, bool torn, __u32 *found);

static inline __u64 ledger_position(const struct ledger *ledger, __u32 block)
{
	return ledger->offset + (__u64)block * BLOCK_BYTES;
}

void check_range(struct ledger *ledger, int fd, const struct options *opt, void *buffer,
		 __u32 block, __u32 count, bool after_cut, struct tally *tally);
int verify(struct ledger *ledger, int fd, const struct options *opt);
int workload(struct ledger *ledger, int fd, const struct options *opt);

#endif
