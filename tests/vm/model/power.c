// SPDX-License-Identifier: GPL-2.0
/*
 * Power cuts without a reboot. A cut decides what survives on each disk and
 * sets it aside. The disks go on working, so that the guest can stop its
 * array; "power-on" then throws all of that away and loads the survivors.
 */
#include <nbdkit-plugin.h>

#include "model.h"
#include "random.h"

#define HOLD_POLL_NS 10000000

enum fate { FATE_KEPT, FATE_DROPPED, FATE_TORN, FATE_MIXED };

enum power power;

static struct cut cut;
static bool armed, triggered;
static __u64 fates[FATE_MIXED];

/* Keeps a leading part, as a hard disk would, or scattered sectors. */
static void tear(struct disk *disk, const struct cached *write)
{
	__u64 end = write->offset + write->length;
	bool scattered = random_below(&cut.seed, 2);

	if (!scattered)
		end -= random_below(&cut.seed, write->length);
	for (__u64 at = write->offset, next; at < end; at = next) {
		next = at - at % cut.tear + cut.tear;
		if (next > write->offset + write->length)
			next = write->offset + write->length;
		if (!scattered || random_below(&cut.seed, 2))
			image_copy(&disk->survivor, write->data, at, next - at);
	}
}

/* Half the disks keep all or nothing, which dice per write would never give. */
static void cut_disk(struct disk *disk)
{
	static const enum fate habits[] = { FATE_KEPT, FATE_DROPPED, FATE_MIXED, FATE_MIXED };
	enum fate habit = habits[random_below(&cut.seed, 4)];

	image_assign(&disk->survivor, disk->medium);
	for (const struct cached *write = disk->cache; write; write = write->next) {
		enum fate fate = habit == FATE_MIXED ? random_below(&cut.seed, FATE_MIXED) : habit;

		if (write->fua || fate == FATE_KEPT)
			image_copy(&disk->survivor, write->data, write->offset, write->length);
		else if (fate == FATE_TORN)
			tear(disk, write);
		fates[fate] += !write->fua;
	}
}

static void cut_now(void)
{
	for (int i = 0; i < FATE_MIXED; i++)
		fates[i] = 0;
	for_each_disk(disk)
		cut_disk(disk);
	power = cut.hold ? POWER_HELD : POWER_CUT;
	armed = false;
}

void power_arm(const struct cut *new)
{
	cut = *new;
	armed = true;
	triggered = false;
}

static bool counts(const struct disk *disk, const struct request *rq)
{
	__u64 start = cut.offset;

	if (!disk->triggers_cut || !(cut.ops & 1 << rq->op))
		return false;
	if (rq->op == OP_FLUSH)
		return true;
	if (cut.every && rq->offset > start)
		start += (rq->offset - start + cut.every - cut.length) / cut.every * cut.every;
	return rq->offset + rq->length > start && rq->offset < start + cut.length;
}

/* The request that brings the cut comes too late itself. */
void power_count(struct disk *disk, const struct request *rq)
{
	if (!armed || rq->op == OP_READ)
		return;
	if (!triggered && counts(disk, rq) && !cut.after--)
		triggered = true;
	if (triggered && !cut.then--)
		cut_now();
}

/* nbdkit_nanosleep() fails once the guest is gone, and nobody will release us. */
void power_wait(void)
{
	for (int gone = 0; power == POWER_HELD && !gone;) {
		pthread_mutex_unlock(&model_lock);
		gone = nbdkit_nanosleep(0, HOLD_POLL_NS);
		pthread_mutex_lock(&model_lock);
	}
}

/* Cuts the power if nothing has yet, and lets the disks answer again. */
void power_release(void)
{
	if (power == POWER_ON)
		cut_now();
	power = POWER_CUT;
}

void power_on(FILE *out)
{
	power_release();
	for_each_disk(disk) {
		disk_load(disk, disk->survivor);
		image_assign(&disk->survivor, NULL);
	}
	fprintf(out, "triggered=%d kept=%llu dropped=%llu torn=%llu\n",
		triggered, fates[FATE_KEPT], fates[FATE_DROPPED], fates[FATE_TORN]);
	power_reset();
}

void power_reset(void)
{
	cut.hold = false;
	cut.tear = SECTOR_BYTES;
	armed = false;
	triggered = false;
	power = POWER_ON;
}
