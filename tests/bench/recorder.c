// SPDX-License-Identifier: GPL-2.0
/*
 * A video recorder on a shortened clock.  Each camera appends to a file of its
 * own and starts another when that is full, and the oldest files are deleted to
 * make room.  Files are numbered, so a later run takes over an earlier one's.
 *
 * Every step is printed as: KIND BEGAN ENDED BYTES, on the monotonic clock.
 */
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <linux/fs.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define CAMERAS		32
#define PIECE		(256 << 10)
/*
 * A real file ends in a partial chunk, but has thousands of whole ones.  These
 * may have sixteen, so only some are given such an end.
 */
#define RAGGED_EVERY	8
#define RAGGED_BYTES	20000
/* Stands for the file system's commit interval, which is not ours to shorten. */
#define SYNC_BYTES	(4 << 20)
#define MAX_LAG		0.5
#define MAX_FULL	30

enum setting { BYTES, KEEP, RATE, PLAY, TRIM, PIECES, NR_SETTINGS };

static const struct option options[] = {
	{ "bytes", required_argument, NULL, BYTES },
	{ "keep", required_argument, NULL, KEEP },
	{ "rate", required_argument, NULL, RATE },
	{ "play-every", required_argument, NULL, PLAY },
	{ "trim-every", required_argument, NULL, TRIM },
	{ "pieces", required_argument, NULL, PIECES },
	{}
};

struct camera {
	int fd;
	long file;
	int pieces_left;
};

static long setting[NR_SETTINGS] = { [PIECES] = 4 };
static struct camera cameras[CAMERAS];
static long oldest = LONG_MAX, next_file, kept, recorded;
static char piece[PIECE];
static int directory;

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static void report(const char *kind, double began, long bytes)
{
	printf("%s %.6f %.6f %ld\n", kind, began, now(), bytes);
}

static const char *name_of(long file)
{
	static char name[24];

	snprintf(name, sizeof(name), "%ld", file);
	return name;
}

static long size_of(long file)
{
	struct stat st;

	if (stat(name_of(file), &st))
		err(1, "cannot find file %ld", file);
	return st.st_size;
}

static void find_files(void)
{
	DIR *dir = opendir(".");
	struct dirent *entry;
	char *end;

	if (!dir)
		err(1, "cannot list the directory");
	while ((entry = readdir(dir))) {
		long file = strtol(entry->d_name, &end, 10);

		if (*end)
			continue;
		kept += size_of(file);
		if (file < oldest)
			oldest = file;
		if (file >= next_file)
			next_file = file + 1;
	}
	closedir(dir);
	if (!next_file)
		oldest = 0;
}

static void make_room(void)
{
	while (kept + PIECE > setting[KEEP]) {
		kept -= size_of(oldest);
		if (unlink(name_of(oldest++)))
			err(1, "cannot delete the oldest file");
	}
}

static void begin_file(struct camera *camera, int pieces)
{
	camera->file = next_file++;
	camera->pieces_left = pieces;
	camera->fd = open(name_of(camera->file), O_WRONLY | O_CREAT | O_EXCL | O_APPEND, 0644);
	if (camera->fd < 0)
		err(1, "cannot create file %ld", camera->file);
}

/* NILFS2 has no room until its cleaner has caught up. */
static int append(int fd, long bytes)
{
	double began = now();

	while (bytes && now() - began < MAX_FULL) {
		long done = write(fd, piece, bytes);

		if (done < 0 && errno != ENOSPC)
			break;
		if (done < 0)
			usleep(100000);
		else
			bytes -= done;
	}
	return !bytes;
}

/* Writeback is done here, so that its time is seen and it keeps to the clock. */
static void add_piece(struct camera *camera)
{
	long bytes = PIECE;
	double began = now();

	if (!--camera->pieces_left && !(camera->file % RAGGED_EVERY))
		bytes -= RAGGED_BYTES;
	make_room();
	if (!append(camera->fd, bytes) ||
	    sync_file_range(camera->fd, 0, 0, SYNC_FILE_RANGE_WRITE | SYNC_FILE_RANGE_WAIT_AFTER))
		err(1, "cannot append to file %ld", camera->file);
	kept += bytes;
	recorded += bytes;
	if (!camera->pieces_left) {
		close(camera->fd);
		begin_file(camera, setting[PIECES]);
	}
	report("write", began, bytes);
}

static void commit(void)
{
	double began = now();

	if (syncfs(directory))
		err(1, "cannot sync the file system");
	report("sync", began, 0);
}

static void trim_free_space(void)
{
	struct fstrim_range range = { .len = ULLONG_MAX };
	double began = now();

	if (ioctl(directory, FITRIM, &range))
		err(1, "cannot trim the file system");
	report("trim", began, range.len);
}

/* In a child, since the cameras do not wait while the disks start. */
static void start_playback(void)
{
	long file = oldest + (next_file - oldest) * (2 + random() % 6) / 10, bytes = 0, got;
	double began = now();
	pid_t child = fork();
	int fd;

	if (child < 0)
		err(1, "cannot fork");
	if (child)
		return;
	fd = open(name_of(file), O_RDONLY);
	posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
	while ((got = read(fd, piece, PIECE)) > 0)
		bytes += got;
	if (got)
		err(1, "cannot play file %ld", file);
	report("play", began, bytes);
	exit(0);
}

/* True once in every @period bytes, first after half of them. */
static int is_due(long period, long before)
{
	return period && (before + period / 2) / period != (recorded + period / 2) / period;
}

/* Only a little lost time is made up, or a stall would be followed by a flood. */
static void keep_pace(void)
{
	static double due;
	double time = now();

	if (due < time - MAX_LAG)
		due = due ? time - MAX_LAG : time;
	due += (double)PIECE / setting[RATE];
	if (due > time)
		usleep((due - time) * 1e6);
}

static void record(void)
{
	for (int n = 0; n < CAMERAS; n++)
		begin_file(&cameras[n], 1 + n * setting[PIECES] / CAMERAS);
	for (int n = 0; recorded < setting[BYTES]; n = (n + 1) % CAMERAS) {
		long before = recorded;

		add_piece(&cameras[n]);
		if (is_due(SYNC_BYTES, before))
			commit();
		if (is_due(setting[TRIM], before))
			trim_free_space();
		if (is_due(setting[PLAY], before))
			start_playback();
		if (setting[RATE])
			keep_pace();
	}
}

static void parse(int argc, char **argv)
{
	char *end;
	int which;

	while ((which = getopt_long(argc, argv, "", options, NULL)) >= 0 && which < NR_SETTINGS) {
		setting[which] = strtol(optarg, &end, 10);
		if (*end || setting[which] < 0)
			errx(2, "--%s takes a number", options[which].name);
	}
	if (which >= 0 || optind != argc - 1 || !setting[PIECES] ||
	    setting[KEEP] < 2L * CAMERAS * setting[PIECES] * PIECE)
		errx(2, "usage: recorder --bytes=N --keep=N %s DIRECTORY\n%s",
		     "[--rate=N] [--play-every=N] [--trim-every=N] [--pieces=N]",
		     "A file has --pieces of 256 KiB, and --keep is room for 64 files or more.");
}

int main(int argc, char **argv)
{
	int status;

	parse(argc, argv);
	directory = open(argv[optind], O_RDONLY | O_DIRECTORY);
	if (directory < 0 || fchdir(directory))
		err(1, "%s", argv[optind]);
	setvbuf(stdout, NULL, _IOLBF, 0);
	memset(piece, 0xa5, sizeof(piece));
	find_files();
	srandom(next_file);
	record();
	while (wait(&status) > 0)
		if (status)
			return 1;
	return 0;
}
