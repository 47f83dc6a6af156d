// SPDX-License-Identifier: GPL-2.0
/* The control language: VERB [WORD] [DISK...] [KEY=NUMBER...]. See README.md. */
#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "model.h"
#include "random.h"

#define MAX_WORDS 256

struct call {
	FILE *out;
	const char *word;
	bool named;		/* disks were named; otherwise all are meant */
	bool chosen[MAX_DISKS];
	int nr_keys;
	struct {
		const char *name;
		__u64 value;
	} keys[MAX_WORDS];
};

struct verb {
	const char *name;
	bool (*run)(struct call *call);
	bool takes_word;
	const char *keys;	/* each between spaces */
};

#define for_each_chosen(disk, call) \
	for (struct disk *disk = next_chosen(call, disks); disk; disk = next_chosen(call, disk + 1))

static struct disk *next_chosen(const struct call *call, struct disk *disk)
{
	for (; disk < disks + nr_disks; disk++)
		if (!call->named || call->chosen[disk - disks])
			return disk;
	return NULL;
}

static bool refuse(struct call *call, const char *why, const char *what)
{
	fprintf(call->out, "%s%s%s", why, what ? ": " : "", what ?: "");
	return false;
}

static __u64 key(const struct call *call, const char *name, __u64 otherwise)
{
	for (int i = 0; i < call->nr_keys; i++)
		if (!strcmp(call->keys[i].name, name))
			return call->keys[i].value;
	return otherwise;
}

static bool get_range(struct call *call, const struct disk *disk, __u64 *offset, __u64 *length)
{
	*offset = key(call, "offset", 0);
	*length = key(call, "length", disk->size - *offset);
	if (*offset >= disk->size || !*length || *length > disk->size - *offset)
		return refuse(call, "the range is not on the disk", disk->name);
	return true;
}

static bool do_cut(struct call *call)
{
	struct cut cut = {
		.seed = scramble(key(call, "seed", 1)),
		.offset = key(call, "offset", 0),
		.length = key(call, "length", IMAGE_MAX_BYTES),
		.after = key(call, "after", FOR_EVER),
		.then = key(call, "then", 0),
		.every = key(call, "every", 0),
		.ops = !!key(call, "writes", 1) << OP_WRITE | !!key(call, "flushes", 1) << OP_FLUSH,
		.tear = key(call, "tear", SECTOR_BYTES),
		.hold = key(call, "hold", 0),
	};

	if (power != POWER_ON)
		return refuse(call, "the power is already cut", NULL);
	if (!cut.tear || cut.tear % SECTOR_BYTES)
		return refuse(call, "tear must be whole sectors", NULL);
	for_each_disk(disk)
		disk->triggers_cut = false;
	for_each_chosen(disk, call)
		disk->triggers_cut = true;
	power_arm(&cut);
	if (cut.after == FOR_EVER)
		power_release();
	return true;
}

static bool do_release(struct call *call)
{
	power_release();
	return true;
}

static bool do_power_on(struct call *call)
{
	power_on(call->out);
	return true;
}

static bool do_power(struct call *call)
{
	fprintf(call->out, "%s\n", power == POWER_ON ? "on" : "cut");
	return true;
}

static int get_snapshot(struct call *call)
{
	int slot = call->word[0] - '0';

	if (slot >= 0 && slot < MAX_SNAPSHOTS && !call->word[1])
		return slot;
	refuse(call, "no such snapshot", call->word);
	return -1;
}

static bool do_snapshot(struct call *call)
{
	int slot = get_snapshot(call);

	if (slot < 0)
		return false;
	for_each_chosen(disk, call)
		image_assign(&disk->snapshot[slot], disk->visible);
	return true;
}

static bool load_range(struct call *call, struct disk *disk, struct image *from)
{
	__u64 offset, length;

	if (!get_range(call, disk, &offset, &length))
		return false;
	image_copy(&disk->visible, from, offset, length);
	disk_load(disk, disk->visible);
	return true;
}

static bool do_restore(struct call *call)
{
	int slot = get_snapshot(call);

	if (slot < 0)
		return false;
	for_each_chosen(disk, call)
		if (!load_range(call, disk, disk->snapshot[slot]))
			return false;
	return true;
}

static bool do_blank(struct call *call)
{
	for_each_chosen(disk, call)
		if (!load_range(call, disk, NULL))
			return false;
	return true;
}

static bool do_soil(struct call *call)
{
	__u64 seed = key(call, "seed", 1);

	for_each_chosen(disk, call) {
		struct image *garbage = image_garbage(scramble(seed) + (disk - disks));
		bool good = load_range(call, disk, garbage);

		image_assign(&garbage, NULL);
		if (!good)
			return false;
	}
	return true;
}

static bool do_fault(struct call *call)
{
	static const char *const kinds[FAULT_KINDS] = {
		"read", "write", "flush", "medium", "vanish", "lost", "misdirect"
	};
	struct fault fault = {
		.after = key(call, "after", 0),
		.count = key(call, "count", FOR_EVER),
		.shift = key(call, "shift", 1 << 20),
	};

	while (strcmp(call->word, kinds[fault.kind]))
		if (++fault.kind == FAULT_KINDS)
			return refuse(call, "unknown fault", call->word);
	for_each_chosen(disk, call) {
		if (!get_range(call, disk, &fault.offset, &fault.length))
			return false;
		if (!fault_add(disk, &fault))
			return refuse(call, "too many faults", disk->name);
	}
	return true;
}

static bool do_clear(struct call *call)
{
	for_each_chosen(disk, call)
		fault_clear(disk);
	return true;
}

static bool do_flip(struct call *call)
{
	__u64 seed = key(call, "seed", 1), offset, length;

	for_each_chosen(disk, call) {
		__u64 every;

		if (!get_range(call, disk, &offset, &length))
			return false;
		every = key(call, "every", length);
		if (!every || every > length)
			return refuse(call, "every must be from 1 to the length", NULL);
		for (; length >= every; offset += every, length -= every)
			disk_flip(disk, offset + random_below(&seed, every),
				  random_below(&seed, 8));
	}
	return true;
}

static bool do_counters(struct call *call)
{
	for_each_chosen(disk, call) {
		const struct counters *c = &disk->counters;

		fprintf(call->out, "%s reads=%llu writes=%llu flushes=%llu ", disk->name,
			c->requests[OP_READ], c->requests[OP_WRITE], c->requests[OP_FLUSH]);
		fprintf(call->out, "read_bytes=%llu write_bytes=%llu unflushed_bytes=%llu ",
			c->bytes[OP_READ], c->bytes[OP_WRITE], disk->cached_bytes);
		fprintf(call->out, "faults=%llu seeks=%llu starts=%llu busy_us=%.0f\n",
			c->faults, c->seeks, c->starts, c->busy * 1e6);
	}
	return true;
}

static bool do_zero_counters(struct call *call)
{
	for_each_chosen(disk, call)
		disk->counters = (struct counters){};
	return true;
}

static bool do_timing(struct call *call)
{
	timing = (struct timing){
		.slow = key(call, "slow", 0),
		.spin_up_ms = key(call, "spin_up_ms", 0),
		.idle_ms = key(call, "idle_ms", 0),
		.jitter_us = key(call, "jitter_us", 0),
	};
	return true;
}

static bool do_stop(struct call *call)
{
	for_each_chosen(disk, call)
		disk->mechanics.stopped = true;
	return true;
}

static bool do_reset(struct call *call)
{
	power_reset();
	timing = (struct timing){};
	for_each_disk(disk) {
		disk_load(disk, NULL);
		fault_clear(disk);
		image_assign(&disk->survivor, NULL);
		for (int slot = 0; slot < MAX_SNAPSHOTS; slot++)
			image_assign(&disk->snapshot[slot], NULL);
		disk->mechanics.stopped = false;
		disk->counters = (struct counters){};
	}
	return true;
}

static const struct verb verbs[] = {
	{ "cut", do_cut, false, " seed offset length every after then writes flushes tear hold " },
	{ "release", do_release, false, "" },
	{ "power-on", do_power_on, false, "" },
	{ "power", do_power, false, "" },
	{ "snapshot", do_snapshot, true, "" },
	{ "restore", do_restore, true, " offset length " },
	{ "blank", do_blank, false, " offset length " },
	{ "soil", do_soil, false, " offset length seed " },
	{ "fault", do_fault, true, " offset length after count shift " },
	{ "clear", do_clear, false, "" },
	{ "flip", do_flip, false, " offset length every seed " },
	{ "counters", do_counters, false, "" },
	{ "zero-counters", do_zero_counters, false, "" },
	{ "timing", do_timing, false, " slow spin_up_ms idle_ms jitter_us " },
	{ "stop", do_stop, false, "" },
	{ "reset", do_reset, false, "" },
	{}
};

bool parse_size(const char *text, __u64 *value)
{
	static const char units[] = "KMGT";
	const char *unit;
	char *end;

	*value = strtoull(text, &end, 10);
	unit = *end ? strchr(units, *end) : NULL;
	if (unit)
		*value <<= 10 * (unit - units + 1);
	return isdigit(*text) && !end[unit ? 1 : 0];
}

static bool parse_key(struct call *call, const struct verb *verb, char *text)
{
	const char *name = strsep(&text, "=");
	char padded[32];

	snprintf(padded, sizeof(padded), " %s ", name);
	if (!strstr(verb->keys, padded))
		return refuse(call, "unknown key", name);
	if (call->nr_keys == MAX_WORDS)
		return refuse(call, "too many keys", NULL);
	call->keys[call->nr_keys].name = name;
	if (!parse_size(text, &call->keys[call->nr_keys++].value))
		return refuse(call, "not a number", text);
	return true;
}

static bool parse_disks(struct call *call, const char *pattern)
{
	bool found = false;

	call->named = true;
	for_each_disk(disk) {
		if (!fnmatch(pattern, disk->name, 0)) {
			call->chosen[disk - disks] = true;
			found = true;
		}
	}
	return found || refuse(call, "no such disk", pattern);
}

/* On failure, @out holds the reason. */
bool command_run(char *line, FILE *out)
{
	struct call call = { .out = out };
	const struct verb *verb = verbs;
	char *rest, *word = strtok_r(line, "\n ", &rest);

	while (verb->name && strcmp(verb->name, word ?: ""))
		verb++;
	if (!verb->name)
		return refuse(&call, "unknown command", word);
	if (verb->takes_word) {
		call.word = strtok_r(NULL, "\n ", &rest);
		if (!call.word)
			return refuse(&call, "an argument is missing", NULL);
	}
	while ((word = strtok_r(NULL, "\n ", &rest)))
		if (!(strchr(word, '=') ? parse_key(&call, verb, word) : parse_disks(&call, word)))
			return false;
	return verb->run(&call);
}
