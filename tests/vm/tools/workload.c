// SPDX-License-Identifier: GPL-2.0
/*
 * Seeded requests from several threads, entered in the ledger as they are
 * sent, acknowledged and flushed. Requests in flight never overlap, so the
 * versions of a block are in order.
 *
 * At a cut the model holds every request unanswered. The guest cannot tell
 * that from slow disks, so each acknowledgement it gives until the model is
 * released is a promise about the state at the cut, and none after it is.
 */
#include <err.h>
#include <errno.h>
#include <linux/aio_abi.h>
#include <linux/fs.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "control.h"
#include "ledger.h"
#include "random.h"

#define CHUNK_BLOCKS	16
#define POLL_US		20000

struct request {
	enum op op;
	__u32 block;
	__u32 count;
	__u32 serial;
	__u32 content;		/* the version it leaves */
	size_t covers;		/* a flush: how many acks came before it */
};

struct ack {
	__u32 block;
	struct window window;
};

struct job {
	pthread_t thread;
	struct request request;
	void *buffer;
	aio_context_t aio;
	struct tally tally;
};

static const struct options *opt;
static struct ledger *ledger;
static int device;
static _Atomic bool stopping;
static _Atomic int running;

/* Covers what follows, and the ledger outside the ranges in flight. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t finished = PTHREAD_COND_INITIALIZER;
static struct job jobs[MAX_JOBS];
static struct ack *acks;
static size_t nr_acks, max_acks, flushed_acks;
static __u64 seed, ops, bytes, flushes;
static bool released;

static enum op pick_op(void)
{
	unsigned int total = 0, pick;
	int op;

	for (op = 0; op < OP_KINDS; op++)
		total += opt->mix[op];
	pick = random_below(&seed, total);
	for (op = 0; pick >= opt->mix[op]; op++)
		pick -= opt->mix[op];
	return op;
}

/* Every power of two is as likely as the next. */
static __u32 pick_count(__u32 most)
{
	__u32 limit = 1U << random_below(&seed, 32 - __builtin_clz(most));

	return limit - random_below(&seed, (limit + 1) / 2);
}

static __u32 pick_block(void)
{
	__u32 span = ledger->blocks;

	if (random_below(&seed, 100) < opt->hot)
		span = (span + 15) / 16;
	return random_below(&seed, span);
}

static void pick_range(struct request *rq)
{
	__u32 most = opt->max_request / BLOCK_BYTES;

	if (rq->op == OP_STREAM) {
		rq->block = ledger->stream;
		rq->count = most < 256 ? most : 256;
	} else if (rq->op == OP_SMALL || rq->op == OP_FUA) {
		rq->block = pick_block();
		rq->count = pick_count(most < 8 ? most : 8);
	} else {
		rq->block = pick_block();
		rq->count = pick_count(most);
		if (rq->count >= CHUNK_BLOCKS && random_below(&seed, 2)) {
			rq->block -= rq->block % CHUNK_BLOCKS;
			rq->count -= rq->count % CHUNK_BLOCKS;
		}
	}
	if (rq->count > ledger->blocks - rq->block)
		rq->count = ledger->blocks - rq->block;
	if (rq->op == OP_STREAM)
		ledger->stream = (rq->block + rq->count) % ledger->blocks;
}

static bool overlaps(const struct request *rq)
{
	for (__u64 i = 0; i < opt->jobs; i++) {
		const struct request *other = &jobs[i].request;

		if (other->count && rq->block < other->block + other->count &&
		    other->block < rq->block + rq->count)
			return true;
	}
	return false;
}

static bool carries_data(enum op op)
{
	return op <= OP_FUA;
}

static bool modifies(enum op op)
{
	return op <= OP_ZERO;
}

static __u32 content_of(const struct request *rq)
{
	if (carries_data(rq->op))
		return rq->serial;
	return rq->op == OP_DISCARD && opt->loose_discard ? VERSION_GARBAGE : VERSION_ZERO;
}

static bool begin_request(struct job *job)
{
	struct request rq = {};

	if (stopping || ops >= opt->ops || bytes >= opt->bytes)
		return false;
	ops++;
	rq.op = pick_op();
	rq.covers = nr_acks;
	if (rq.op != OP_FLUSH)
		pick_range(&rq);
	if (carries_data(rq.op))
		bytes += (__u64)rq.count * BLOCK_BYTES;
	while (overlaps(&rq))
		pthread_cond_wait(&finished, &lock);
	if (released)
		return false;
	if (modifies(rq.op)) {
		rq.serial = ++ledger->serial;
		rq.content = content_of(&rq);
		ledger_send(ledger, rq.block, rq.count, rq.serial, rq.content);
	}
	job->request = rq;
	return true;
}

static void add_ack(__u32 block)
{
	if (nr_acks == max_acks) {
		max_acks = 2 * max_acks + 4096;
		acks = reallocarray(acks, max_acks, sizeof(*acks));
		if (!acks)
			err(2, "acknowledgements");
	}
	acks[nr_acks++] = (struct ack){ block, ledger->entry[block].visible };
}

static void note_flush(size_t covers)
{
	for (; flushed_acks < covers; flushed_acks++) {
		const struct ack *ack = &acks[flushed_acks];
		struct window *durable = &ledger->entry[ack->block].durable;

		if (ack->window.since > durable->since)
			*durable = ack->window;
	}
	flushes++;
}

static void note_write(const struct request *rq)
{
	for (__u32 block = rq->block; block < rq->block + rq->count; block++) {
		struct entry *entry = &ledger->entry[block];

		entry->visible = (struct window){ rq->content, rq->serial + 1 };
		if (rq->op == OP_FUA && !released)
			entry->durable = entry->visible;
		else
			add_ack(block);
	}
}

static void end_request(struct job *job, int error)
{
	struct request *rq = &job->request;

	if (error && !(opt->eio && (error == EIO || error == EROFS || error == EPERM))) {
		errno = error;
		err(1, "request of kind %d, %u blocks at block %u", rq->op, rq->count, rq->block);
	}
	if (error)
		job->tally.eio++;
	else if (modifies(rq->op))
		note_write(rq);
	else if (rq->op == OP_FLUSH && !released)
		note_flush(rq->covers);
	rq->count = 0;
	pthread_cond_broadcast(&finished);
}

/* A synchronous O_DSYNC write would be followed by a flush, and prove less. */
static ssize_t write_fua(struct job *job, size_t length, __u64 position)
{
	struct iocb iocb = {
		.aio_lio_opcode = IOCB_CMD_PWRITE,
		.aio_fildes = device,
		.aio_rw_flags = RWF_DSYNC,
		.aio_buf = (unsigned long)job->buffer,
		.aio_nbytes = length,
		.aio_offset = position,
	}, *list = &iocb;
	struct io_event event;

	if (!job->aio && syscall(SYS_io_setup, 1, &job->aio))
		err(2, "io_setup");
	if (syscall(SYS_io_submit, job->aio, 1, &list) != 1)
		return -1;
	while (syscall(SYS_io_getevents, job->aio, 1, 1, &event, NULL) != 1)
		if (errno != EINTR)
			err(2, "io_getevents");
	errno = -event.res;
	return event.res;
}

static int write_data(struct job *job, size_t length, __u64 position)
{
	const struct request *rq = &job->request;
	ssize_t done;

	for (__u32 i = 0; i < rq->count; i++)
		block_fill(job->buffer + i * BLOCK_BYTES, ledger->id, rq->block + i, rq->serial);
	if (rq->op == OP_FUA)
		done = write_fua(job, length, position);
	else
		done = pwrite(device, job->buffer, length, position);
	if (done < 0)
		return errno;
	return (size_t)done == length ? 0 : ENOSPC;
}

static int issue(struct job *job)
{
	const struct request *rq = &job->request;
	__u64 range[2] = { ledger_position(ledger, rq->block), (__u64)rq->count * BLOCK_BYTES };

	switch (rq->op) {
	case OP_DISCARD:
		return ioctl(device, BLKDISCARD, range) ? errno : 0;
	case OP_ZERO:
		return ioctl(device, BLKZEROOUT, range) ? errno : 0;
	case OP_FLUSH:
		return fdatasync(device) ? errno : 0;
	case OP_READ:
		check_range(ledger, device, opt, job->buffer, rq->block, rq->count, false,
			    &job->tally);
		return 0;
	default:
		return write_data(job, range[1], range[0]);
	}
}

static void *run_job(void *arg)
{
	struct job *job = arg;

	pthread_mutex_lock(&lock);
	while (begin_request(job)) {
		int error;

		pthread_mutex_unlock(&lock);
		error = issue(job);
		pthread_mutex_lock(&lock);
		end_request(job, error);
	}
	pthread_mutex_unlock(&lock);
	running--;
	return NULL;
}

/* If the work runs out before the armed cut comes, cut then. */
static void await_cut(void)
{
	int control = control_open();

	while (running && control_power(control) == POWER_ON)
		usleep(POLL_US);
	if (running && control_power(control) != POWER_HELD)
		errx(2, "the cut was armed without \"hold\"");
	if (running)
		usleep(POLL_US);	/* for acknowledgements on their way up */
	pthread_mutex_lock(&lock);
	released = true;
	stopping = true;
	pthread_mutex_unlock(&lock);
	control_command(control, "release");
}

static __u64 flush_all(void)
{
	struct job job = { .request = { .op = OP_FLUSH, .covers = nr_acks } };

	end_request(&job, issue(&job));
	return job.tally.eio;
}

static void stop(int signal)
{
	(void)signal;
	stopping = true;
}

static void start_jobs(void)
{
	running = opt->jobs;
	for (__u64 i = 0; i < opt->jobs; i++) {
		jobs[i].buffer = aligned_alloc(BLOCK_BYTES, opt->max_request);
		if (!jobs[i].buffer || pthread_create(&jobs[i].thread, NULL, run_job, &jobs[i]))
			errx(2, "cannot start a thread");
	}
}

int workload(struct ledger *target, int fd, const struct options *options)
{
	struct tally sum = {};

	ledger = target;
	device = fd;
	opt = options;
	seed = scramble(opt->seed);
	/* This run's flushes also cover what earlier runs left unflushed. */
	for (__u32 block = 0; block < ledger->blocks; block++)
		if (ledger->entry[block].visible.since > ledger->entry[block].durable.since)
			add_ack(block);

	signal(SIGTERM, stop);
	signal(SIGALRM, stop);
	alarm(opt->seconds);
	start_jobs();
	if (opt->cut)
		await_cut();
	for (__u64 i = 0; i < opt->jobs; i++) {
		pthread_join(jobs[i].thread, NULL);
		sum.wrong += jobs[i].tally.wrong;
		sum.eio += jobs[i].tally.eio;
	}
	if (opt->final_flush && !released)
		sum.eio += flush_all();
	printf("ops=%llu bytes=%llu flushes=%llu wrong=%llu eio=%llu\n",
	       ops, bytes, flushes, sum.wrong, sum.eio);
	return sum.wrong != 0;
}
