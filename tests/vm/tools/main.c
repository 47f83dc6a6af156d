// SPDX-License-Identifier: GPL-2.0
/* ledger: writes to a block device, and checks that it keeps its promises. */
#include <ctype.h>
#include <err.h>
#include <fcntl.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ledger.h"

static const char usage[] =
	"usage: ledger COMMAND LEDGER DEVICE [OPTION...]\n"
	"  init    start a ledger for a device that reads as zeros\n"
	"            --size=BYTES --offset=BYTES  only this part of it\n"
	"  fill    write every block in order, then flush\n"
	"  flush   flush, and enter that in the ledger\n"
	"  run     random requests, until a limit (default --ops=1000) or SIGTERM\n"
	"            --ops=N --bytes=WRITTEN --seconds=N\n"
	"            --mix=KIND=WEIGHT,...  of stream random small fua discard zero flush read\n"
	"            --max-request=BYTES    default 4M\n"
	"            --hot=PERCENT          of requests go to the first sixteenth\n"
	"            --cut                  end at the model's power cut\n"
	"  verify  every block holds its last acknowledged version\n"
	"            --cut   or, after a cut, its flushed one or a later one; from\n"
	"                    then on only the version found is accepted\n"
	"            --torn  unflushed blocks may be torn between sectors\n"
	"  --seed=N --jobs=N\n"
	"  --eio            count I/O errors instead of failing\n"
	"  --loose-discard  discarded (run) or unwritten (init) blocks hold anything\n"
	"Exits with 1 for wrong data or an I/O error, and 2 for other trouble.\n";

static struct options opt = {
	.seed = 1,
	.jobs = 4,
	.ops = ~0ULL,
	.bytes = ~0ULL,
	.max_request = 4 << 20,
	.mix = {
		[OP_STREAM] = 2, [OP_RANDOM] = 6, [OP_SMALL] = 8, [OP_FUA] = 1,
		[OP_DISCARD] = 1, [OP_ZERO] = 1, [OP_FLUSH] = 2, [OP_READ] = 4,
	},
};

static const struct {
	const char *name;
	__u64 *number;
	bool *flag;
} settings[] = {
	{ "mix", NULL, NULL },
	{ "seed", &opt.seed, NULL },
	{ "size", &opt.size, NULL },
	{ "offset", &opt.offset, NULL },
	{ "ops", &opt.ops, NULL },
	{ "bytes", &opt.bytes, NULL },
	{ "max-request", &opt.max_request, NULL },
	{ "seconds", &opt.seconds, NULL },
	{ "jobs", &opt.jobs, NULL },
	{ "hot", &opt.hot, NULL },
	{ "cut", NULL, &opt.cut },
	{ "eio", NULL, &opt.eio },
	{ "torn", NULL, &opt.torn },
	{ "loose-discard", NULL, &opt.loose_discard },
};

#define NR_SETTINGS (sizeof(settings) / sizeof(*settings))

static __u64 parse_number(const char *text)
{
	static const char units[] = "KMGT";
	char *end;
	__u64 value = strtoull(text, &end, 10);
	const char *unit = *end ? strchr(units, *end) : NULL;

	if (!isdigit(*text) || end[unit ? 1 : 0])
		errx(2, "not a number: %s", text);
	return unit ? value << 10 * (unit - units + 1) : value;
}

static void parse_mix(char *text)
{
	static char *const kinds[] = {
		"stream", "random", "small", "fua", "discard", "zero", "flush", "read", NULL
	};
	unsigned int total = 0;

	memset(opt.mix, 0, sizeof(opt.mix));
	while (*text) {
		char *value;
		int op = getsubopt(&text, kinds, &value);

		if (op < 0)
			errx(2, "unknown kind of request: %s", value);
		opt.mix[op] = value ? parse_number(value) : 1;
		total += opt.mix[op];
	}
	if (!total)
		errx(2, "the mix is empty");
}

static void parse_options(int argc, char **argv)
{
	struct option options[NR_SETTINGS + 1] = {};
	int result, i;

	for (size_t n = 0; n < NR_SETTINGS; n++) {
		options[n].name = settings[n].name;
		options[n].has_arg = settings[n].flag ? no_argument : required_argument;
	}
	while ((result = getopt_long(argc, argv, "", options, &i)) != -1) {
		if (result)
			exit(2);
		if (settings[i].flag)
			*settings[i].flag = true;
		else if (settings[i].number)
			*settings[i].number = parse_number(optarg);
		else
			parse_mix(optarg);
	}
	if (!opt.jobs || opt.jobs > MAX_JOBS)
		errx(2, "--jobs must be from 1 to %d", MAX_JOBS);
	if (!opt.max_request || opt.max_request > 1 << 30)
		errx(2, "--max-request must be from 4K to 1G");
	if ((opt.max_request | opt.size | opt.offset) % BLOCK_BYTES)
		errx(2, "sizes must be multiples of %d", BLOCK_BYTES);
}

static int init(const char *path, int fd)
{
	__u64 end = lseek(fd, 0, SEEK_END);

	if (opt.offset >= end || opt.size > end - opt.offset)
		errx(2, "the device has only %llu bytes", end);
	if (!opt.size)
		opt.size = end - opt.offset;
	if (opt.size < BLOCK_BYTES || opt.size > 1ULL << 40)
		errx(2, "a ledger covers from 4K to 1T: give --size");
	ledger_create(path, &opt);
	return 0;
}

static int run_only(struct ledger *ledger, int fd, enum op op)
{
	memset(opt.mix, 0, sizeof(opt.mix));
	opt.mix[op] = 1;
	return workload(ledger, fd, &opt);
}

static int fill(struct ledger *ledger, int fd)
{
	ledger->stream = 0;
	opt.bytes = (__u64)ledger->blocks * BLOCK_BYTES;
	opt.final_flush = true;
	return run_only(ledger, fd, OP_STREAM);
}

int main(int argc, char **argv)
{
	const char *command, *path;
	int fd;

	parse_options(argc, argv);
	if (argc - optind != 3) {
		fputs(usage, stderr);
		return 2;
	}
	command = argv[optind];
	path = argv[optind + 1];
	fd = open(argv[optind + 2],
		  O_DIRECT | (strcmp(command, "verify") && strcmp(command, "init") ?
			      O_RDWR : O_RDONLY));
	if (fd < 0)
		err(2, "%s", argv[optind + 2]);

	if (!strcmp(command, "init"))
		return init(path, fd);
	if (!strcmp(command, "verify"))
		return verify(ledger_open(path), fd, &opt);
	if (!strcmp(command, "fill"))
		return fill(ledger_open(path), fd);
	if (!strcmp(command, "flush")) {
		opt.ops = 1;
		return run_only(ledger_open(path), fd, OP_FLUSH);
	}
	if (strcmp(command, "run"))
		errx(2, "unknown command: %s", command);
	if (opt.ops == ~0ULL && opt.bytes == ~0ULL && !opt.seconds)
		opt.ops = 1000;
	return workload(ledger_open(path), fd, &opt);
}
