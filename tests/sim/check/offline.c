// SPDX-License-Identifier: GPL-2.0
/* ripplectl check, salvage and restore, on images of the drives. */
#include <fcntl.h>
#include <linux/raid/md_p.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

#define SUPER_AT	4096
#define DATA_AT		(DATA_OFFSET << SECTOR_SHIFT)

const char *ripplectl;

/* The images are files in memory, which the command inherits. */
static struct {
	char *argv[MAX_DRIVES + 8], path[MAX_DRIVES][32];
	int fd[MAX_DRIVES];
	u32 argc;
	char output[4096];
} command;

static void put(int fd, const void *page, off_t at)
{
	require(pwrite(fd, page, RIPPLE_BLOCK, at) == RIPPLE_BLOCK, "cannot write an image: %m");
}

static void put_superblock(const struct drive *d, int fd)
{
	u32 word[RIPPLE_BLOCK / sizeof(u32)] __aligned(8) = {}, n;
	struct mdp_superblock_1 *super = (void *)word;
	u64 sum = 0;

	super->magic = MD_SB_MAGIC;
	super->major_version = 1;
	super->level = RIPPLE_LEVEL;
	super->layout = md.layout;
	super->raid_disks = md.raid_disks;
	super->chunksize = md.chunk_sectors;
	super->size = md.dev_sectors;
	super->data_offset = DATA_OFFSET;
	super->data_size = d->bdev.sectors - DATA_OFFSET;
	super->super_offset = SUPER_AT >> SECTOR_SHIFT;
	super->dev_number = d->slot;
	super->max_dev = MAX_SLOTS;
	memcpy(super->set_uuid, array_uuid, sizeof(array_uuid));
	for (n = 0; n < MAX_SLOTS; n++)
		super->dev_roles[n] = n < md.raid_disks ? n : MD_DISK_ROLE_SPARE;
	for (n = 0; n < ARRAY_SIZE(word); n++)
		sum += word[n];
	super->sb_csum = sum + (sum >> 32);
	put(fd, super, SUPER_AT);
}

/* What was never written becomes a hole. */
static void put_leaf(const struct drive *d, int fd, const struct leaf *leaf)
{
	u8 page[RIPPLE_BLOCK] __aligned(8);
	u32 n;

	for (n = 0; n < LEAF_BLOCKS; n++) {
		if (leaf->block[n].word == d->medium.garbage)
			continue;
		block_load(&leaf->block[n], page);
		put(fd, page, DATA_AT + (leaf->first + n) * RIPPLE_BLOCK);
	}
}

static void add_image(struct drive *d, bool blank)
{
	int fd = memfd_create(d->bdev.name, 0);
	struct leaf *leaf;
	u32 n;

	require(fd >= 0 && !ftruncate(fd, d->bdev.sectors << SECTOR_SHIFT), "no image: %m");
	command.fd[d - drives] = fd;
	sprintf(command.path[d - drives], "/proc/self/fd/%d", fd);
	command.argv[command.argc++] = command.path[d - drives];
	if (blank)
		return;
	put_superblock(d, fd);
	for (n = 0; n < 1U << d->medium.bits; n++)
		for (leaf = d->medium.bucket[n]; leaf; leaf = leaf->next)
			put_leaf(d, fd, leaf);
}

/* What ripplectl writes must have the labels' shape, whatever md had heard of. */
static void require_current_superblock(const struct drive *d)
{
	u64 blocks = max(ripple_row_at(&geometry, geometry.banks, 0), geometry.p.disk_blocks);
	struct mdp_superblock_1 super;

	require(pread(command.fd[d - drives], &super, sizeof(super), SUPER_AT) == sizeof(super) &&
		super.raid_disks == geometry.slots && super.size == blocks * PAGE_SECTORS,
		"the superblock of %s has %u members of %llu sectors", d->bdev.name,
		super.raid_disks, super.size);
}

/* Takes over the first @blocks of the image. */
static void read_image(struct drive *d, u64 blocks)
{
	u8 page[RIPPLE_BLOCK] __aligned(8);
	int fd = command.fd[d - drives];
	off_t at = DATA_AT, end = DATA_AT + blocks * RIPPLE_BLOCK;

	for (; (at = lseek(fd, at, SEEK_DATA)) >= 0 && at < end; at += RIPPLE_BLOCK) {
		struct block *b = medium_get(&d->medium, (at - DATA_AT) / RIPPLE_BLOCK);

		require(pread(fd, page, RIPPLE_BLOCK, at) == RIPPLE_BLOCK, "cannot read an image");
		b->flaw = SOUND;
		block_store(b, page);
	}
}

static void begin(char *verb)
{
	u32 n;

	for (n = 0; n < MAX_DRIVES; n++)
		if (command.fd[n])
			close(command.fd[n]);
	memset(&command, 0, sizeof(command));
	command.argv[command.argc++] = "ripplectl";
	command.argv[command.argc++] = verb;
}

static int execute(void)
{
	int status, output = memfd_create("output", 0);
	posix_spawn_file_actions_t actions;
	pid_t pid;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
	status = posix_spawn(&pid, ripplectl, &actions, NULL, command.argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	require(!status && waitpid(pid, &status, 0) == pid &&
		pread(output, command.output, sizeof(command.output) - 1, 0) >= 0,
		"cannot run %s", ripplectl);
	close(output);
	return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static u32 count_lines(const char *with)
{
	char copy[sizeof(command.output)], *rest = copy, *line;
	u32 count = 0;

	memcpy(copy, command.output, sizeof(copy));
	while ((line = strsep(&rest, "\n"))) {
		if (*line)
			trace("ripplectl: %s", line);
		count += !!strstr(line, with);
	}
	return count;
}

static const char *first_line(void)
{
	return strsep(&(char *){ command.output }, "\n");
}

/* Returns false while a slot may have either of two drives. */
static bool begin_with_members(char *verb)
{
	struct drive *d;

	begin(verb);
	for_each_drive(d) {
		if (d->relied_on && partner_of(d)->relied_on)
			return false;
		if (d->relied_on)
			add_image(d, false);
	}
	return true;
}

/* It may complain of just the labels and checkpoints that cuts have torn. */
void offline_check(void)
{
	int status;
	u32 faults;

	if (!begin_with_members("check"))
		return;
	status = execute();
	faults = count_lines(" at ");
	require(!status || (status == 1 && faults && faults <= hazard_torn_blocks()),
		"ripplectl check exits with %d: %s", status, first_line());
}

void offline_check_finds(const char *fault)
{
	int status;

	begin_with_members("check");
	status = execute();
	require(count_lines(fault) && status == 1, "ripplectl check misses `%s', and exits with %d: %s",
		fault, status, first_line());
}

/* The members in @slots lose their superblocks.  Only the images change. */
void offline_restore(u32 slots)
{
	static const u8 zeros[RIPPLE_BLOCK];
	struct drive *d;

	begin_with_members("restore");
	for_each_drive(d)
		if (d->relied_on && (slots & BIT(d->slot)))
			put(command.fd[d - drives], zeros, SUPER_AT);
	require(!execute(), "ripplectl restore fails: %s", first_line());
	for_each_drive(d)
		if (d->relied_on)
			require_current_superblock(d);
	command.argv[1] = "check";
	require(!execute(), "ripplectl check fails after restore: %s", first_line());
}

static void add_new_ssd(struct drive *d)
{
	hazard_forget_drive(d);
	drive_init(d);
	if (fresh_drive_hook)
		fresh_drive_hook(d);
	d->relied_on = true;
	command.argv[command.argc++] = "--ssd";
}

/* The array loses its SSDs, and gets new ones.  Salvage may complain of missing disks, and @also. */
void offline_salvage_with(const char *also)
{
	u32 missing = geometry.slots;
	struct drive *d;
	int status;

	begin("salvage");
	for_each_drive(d) {
		d->exists = d->relied_on;
		missing -= d->exists;
		if (d->exists && d->bdev.ssd)
			add_new_ssd(d);
		if (d->exists)
			add_image(d, d->bdev.ssd);
		d->super = (struct superblock){ .has_role = true, .in_sync = true };
	}
	if (missing)
		command.argv[command.argc++] = "--allow-stale";
	status = execute();
	require(count_lines("ripplectl: ") == missing + !!also + count_lines("only a spare") &&
		status == (missing || also) &&
		(!also || strstr(command.output, also)),
		"promise 4: ripplectl salvage exits with %d: %s", status, first_line());
	for_each_drive(d) {
		drive_flush(d);
		read_image(d, d->bdev.ssd ? drive_blocks(d) : RIPPLE_HEAD_BLOCKS);
	}
	shape_follow_labels();
	for_each_drive(d)
		if (d->relied_on)
			require_current_superblock(d);
	md_create();
	md_reset();
	model_lose_ssds();
	admin_forget_settings();
}

void offline_salvage(void)
{
	offline_salvage_with(NULL);
}
