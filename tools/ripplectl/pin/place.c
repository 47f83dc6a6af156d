// SPDX-License-Identifier: GPL-2.0
/* From paths to files, and from a file to its blocks on an array. */
#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <linux/fiemap.h>
#include <linux/fs.h>
#include <linux/magic.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "layout.h"
#include "pin.h"

#define BATCH		256
#define NOT_PLAIN	(FIEMAP_EXTENT_ENCODED | FIEMAP_EXTENT_NOT_ALIGNED)

/* Finds the name of the whole device that @dev is on, and the byte at which it starts. */
static const char *locate(dev_t dev, char **name, uint64_t *start)
{
	const char *link = text("/sys/dev/block/%u:%u", major(dev), minor(dev));

	if (!exists(link))
		return "its file system is not on one block device";
	*start = strtoull(read_text(text("%s/start", link)) ?: "0", NULL, 10) * 512;
	*name = device_name(exists(text("%s/partition", link)) ? text("%s/..", link) : link);
	if (exists(text("/sys/block/%s/md/ripple", *name)))
		return NULL;
	return text("it is on /dev/%s, which is not a Ripple array%s", *name,
		    exists(text("%s/dm", link)) ? "; blocks cannot be followed through LVM or dm-crypt" : "");
}

struct array *array_under(const char *path)
{
	const char *trouble;
	struct stat st;
	uint64_t start;
	char *name;

	trouble = stat(path, &st) ? strerror(errno) : locate(st.st_dev, &name, &start);
	if (trouble)
		die(RC_FAILED, "%s: %s", path, trouble);
	return load_array(name);
}

static void add_extent(struct placement *p, uint64_t first, uint64_t blocks)
{
	while (blocks && !p->cut_short) {
		struct extent *x = &p->extent[p->nr_extents ? p->nr_extents - 1 : 0];
		uint64_t n;

		if (!p->nr_extents || x->first + x->blocks != first || x->blocks == UINT32_MAX) {
			p->cut_short = p->nr_extents == MAX_EXTENTS;
			if (p->cut_short)
				return;
			x = &p->extent[p->nr_extents++];
			*x = (struct extent){ .first = first };
		}
		n = min_t(uint64_t, blocks, UINT32_MAX - x->blocks);
		x->blocks += n;
		p->blocks += n;
		first += n;
		blocks -= n;
	}
}

/* With block=512 files may share a block, and pins may not.  It goes with its first byte. */
static void add_bytes(struct placement *p, uint64_t at, uint64_t bytes)
{
	uint64_t first = ripple_div_up(at, RIPPLE_BLOCK);

	add_extent(p, first, ripple_div_up(at + bytes, RIPPLE_BLOCK) - first);
}

/* Holes and unwritten extents are never read from the array, and are left out. */
static const char *read_extents(int fd, uint64_t size, uint64_t start, bool sync,
				struct placement *p)
{
	struct fiemap *map = must(calloc(1, sizeof(*map) + BATCH * sizeof(*map->fm_extents)));
	const struct fiemap_extent *e;
	const char *trouble = NULL;
	uint64_t at = 0;

	while (at < size && !trouble && !p->cut_short) {
		*map = (struct fiemap){ .fm_start = at, .fm_length = size - at,
					.fm_flags = sync ? FIEMAP_FLAG_SYNC : 0,
					.fm_extent_count = BATCH };
		if (ioctl(fd, FS_IOC_FIEMAP, map))
			trouble = text("its file system does not say where it is: %s", strerror(errno));
		if (trouble || !map->fm_mapped_extents)
			break;
		for (e = map->fm_extents; e < map->fm_extents + map->fm_mapped_extents; e++) {
			at = min_t(uint64_t, e->fe_logical + e->fe_length, size);
			if (e->fe_flags & NOT_PLAIN)
				trouble = "it is compressed, or stored inside metadata";
			if (e->fe_flags & (FIEMAP_EXTENT_UNKNOWN | NOT_PLAIN)) {
				at = size;
				break;
			}
			if (!(e->fe_flags & FIEMAP_EXTENT_UNWRITTEN) && at > e->fe_logical)
				add_bytes(p, start + e->fe_physical, at - e->fe_logical);
		}
	}
	free(map);
	return trouble;
}

static const char *place_open_file(const struct array *a, int fd, bool sync, struct placement *p)
{
	const char *trouble;
	struct fsxattr attr;
	struct statfs fs;
	struct stat st;
	uint64_t start;
	char *name;

	if (fstat(fd, &st) || fstatfs(fd, &fs))
		return strerror(errno);
	if (!S_ISREG(st.st_mode))
		return "it is not a regular file";
	trouble = locate(st.st_dev, &name, &start);
	if (trouble)
		return trouble;
	if (!same(name, a->name))
		return text("it is on /dev/%s, and the files before it on %s", name, a->dev);
	if (fs.f_type == NILFS_SUPER_MAGIC || fs.f_type == F2FS_SUPER_MAGIC)
		return "its file system moves files to other blocks";
	if (!ioctl(fd, FS_IOC_FSGETXATTR, &attr) && (attr.fsx_xflags & FS_XFLAG_REALTIME))
		return "it is on its file system's realtime device";
	p->inode = st.st_ino;
	return read_extents(fd, st.st_size, start, sync, p);
}

/* With @sync, what is still in the page cache is written first. */
const char *place_file(const struct array *a, const char *path, bool sync, struct placement *p)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
	const char *trouble;

	memset(p, 0, sizeof(*p));
	if (fd < 0)
		return strerror(errno);
	trouble = place_open_file(a, fd, sync, p);
	close(fd);
	return trouble;
}

static int by_age(const void *left, const void *right)
{
	const struct file *l = left, *r = right;

	if (l->stat.st_mtim.tv_sec != r->stat.st_mtim.tv_sec)
		return l->stat.st_mtim.tv_sec < r->stat.st_mtim.tv_sec ? -1 : 1;
	return l->stat.st_mtim.tv_nsec - r->stat.st_mtim.tv_nsec ?: strcmp(l->path, r->path);
}

/* The files among @paths, which ends with NULL, and the regular files under its directories. */
struct files find_files(char **paths)
{
	FTS *walk = must(fts_open(paths, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_XDEV | FTS_NOCHDIR, NULL));
	struct files files = {};
	FTSENT *e;

	while ((e = fts_read(walk))) {
		if (e->fts_info == FTS_D || e->fts_info == FTS_DP)
			continue;
		/* A recorder may delete a file at any time. */
		if (e->fts_errno && (e->fts_errno != ENOENT || !e->fts_level))
			die(RC_FAILED, "%s: %s", e->fts_path, strerror(e->fts_errno));
		if (e->fts_info != FTS_F && e->fts_level)
			continue;
		files.file = must(reallocarray(files.file, files.count + 1, sizeof(*files.file)));
		files.file[files.count++] = (struct file){ must(strdup(e->fts_path)), *e->fts_statp };
	}
	fts_close(walk);
	if (files.count)
		qsort(files.file, files.count, sizeof(*files.file), by_age);
	return files;
}

void free_files(struct files *files)
{
	while (files->count)
		free(files->file[--files->count].path);
	free(files->file);
}
