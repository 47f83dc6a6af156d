/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Disks with volatile caches, faults and mechanics. One lock, model_lock,
 * covers all of it, which is what makes a cut reach every disk at one instant.
 */
#ifndef MODEL_H
#define MODEL_H

#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>

#include "control.h"
#include "image.h"

#define SECTOR_BYTES	512
#define MAX_DISKS	128
#define MAX_SNAPSHOTS	8
#define MAX_FAULTS	64
#define FOR_EVER	(~0ULL)

enum op { OP_READ, OP_WRITE, OP_FLUSH, OP_KINDS };

struct request {
	enum op op;
	void *data;		/* NULL in a write of zeros */
	__u64 offset;
	__u64 length;
	bool fua;
};

/* A write that has been acknowledged and not flushed. */
struct cached {
	struct cached *next;
	struct image *data;
	__u64 offset;
	__u64 length;
	bool fua;
};

enum fault_kind {
	FAULT_READ,
	FAULT_WRITE,
	FAULT_FLUSH,
	FAULT_MEDIUM,
	FAULT_VANISH,
	FAULT_LOST,
	FAULT_MISDIRECT,
	FAULT_KINDS
};

struct fault {
	enum fault_kind kind;
	__u64 offset;
	__u64 length;
	__u64 after;		/* matching requests still to be spared */
	__u64 count;		/* and then to be hit */
	__u64 shift;
};

struct counters {
	__u64 requests[OP_KINDS];
	__u64 bytes[OP_KINDS];
	__u64 faults;
	__u64 seeks;
	__u64 starts;
	double busy;
};

struct waiter;

/* Times are seconds on the monotonic clock. */
struct mechanics {
	struct waiter *queue;
	bool in_use;
	bool stopped;
	__u64 head;
	double free_at;
};

struct disk {
	char name[32];
	__u64 size;
	bool ssd;

	struct image *visible;		/* what a read returns */
	struct image *medium;		/* what is sure to survive a cut */
	struct image *survivor;		/* what did survive the last cut */
	struct image *snapshot[MAX_SNAPSHOTS];
	struct cached *cache, **cache_end;
	__u64 cached_bytes;

	struct fault faults[MAX_FAULTS];
	bool vanished;
	bool triggers_cut;
	struct mechanics mechanics;
	struct counters counters;
};

/* disk.c */
extern pthread_mutex_t model_lock;
extern struct disk disks[MAX_DISKS];
extern int nr_disks;

#define for_each_disk(disk) for (struct disk *disk = disks; disk < disks + nr_disks; disk++)

struct disk *disk_get(const char *name, __u64 size, bool ssd);
void disk_load(struct disk *disk, struct image *image);
void disk_write(struct disk *disk, const void *data, __u64 offset, __u64 length, bool fua);
void disk_flip(struct disk *disk, __u64 offset, int bit);
int disk_serve(struct disk *disk, const struct request *rq);

/* power.c */
struct cut {
	__u64 seed;
	__u64 offset;		/* only writes to this range count */
	__u64 length;
	__u64 every;		/* the range repeats at this distance */
	__u64 after;		/* requests that still get through */
	__u64 then;		/* and further ones, to any place */
	unsigned int ops;	/* which kinds count, as a mask */
	__u64 tear;		/* the unit that is written whole */
	bool hold;
};

extern enum power power;

void power_arm(const struct cut *cut);
void power_count(struct disk *disk, const struct request *rq);
void power_wait(void);
void power_release(void);
void power_on(FILE *out);
void power_reset(void);

/* fault.c */
bool fault_add(struct disk *disk, const struct fault *fault);
void fault_clear(struct disk *disk);
struct fault *fault_hit(struct disk *disk, enum fault_kind kind, const struct request *rq);
void fault_rewritten(struct disk *disk, const struct request *rq);

/* timing.c */
struct timing {
	__u64 slow;		/* 0 turns the mechanics off */
	__u64 spin_up_ms;
	__u64 idle_ms;
	__u64 jitter_us;
};

extern struct timing timing;

void timing_wait(struct disk *disk, const struct request *rq);

/* command.c */
bool parse_size(const char *text, __u64 *value);
bool command_run(char *line, FILE *out);

#endif
