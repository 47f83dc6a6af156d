// SPDX-License-Identifier: GPL-2.0
/* The members of a stopped array: their I/O, and which of them are current. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "offline.h"

void stop_if_interrupted(void)
{
	if (interrupted)
		die(RC_INTERRUPTED, "interrupted; it is safe to run the same command again");
}

/* md claims its members, so O_EXCL finds a running array.  An image gets a lock. */
static int open_alone(const char *path, bool writable)
{
	int mode = (writable ? O_RDWR : O_RDONLY) | O_CLOEXEC;
	struct stat st;
	int fd;

	if (stat(path, &st))
		return -1;
	if (S_ISBLK(st.st_mode)) {
		fd = open(path, mode | O_EXCL);
		/* The driver writes past the page cache, which may therefore be old. */
		if (fd >= 0)
			posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
		return fd;
	}
	if (!S_ISREG(st.st_mode))
		die(RC_FAILED, "%s is neither a block device nor an image file", path);
	fd = open(path, mode);
	return fd < 0 || flock(fd, LOCK_EX | LOCK_NB) ? -1 : fd;
}

void member_read_labels(struct member *m)
{
	u8 block[RIPPLE_BLOCK] __attribute((aligned(8)));
	struct ripple_label label;
	int copy;

	for (copy = 0; copy < 2; copy++) {
		m->label_error[copy] = member_read(m, RIPPLE_LABEL_AT(copy), 1, block) ?
				       ripple_label_decode(block, &label) : -EIO;
		if (m->label_error[copy] ||
		    (m->label_copy >= 0 && ripple_label_newer(&m->label, &label)))
			continue;
		m->label = label;
		m->label_copy = copy;
	}
}

static void open_device(struct member *m, const char *path, bool writable)
{
	*m = (struct member){ .path = path, .label_copy = -1 };
	m->fd = open_alone(path, writable);
	if (m->fd < 0 && (errno == EBUSY || errno == EWOULDBLOCK))
		die(RC_FAILED, "%s is in use, or named twice; stop the array first", path);
	if (m->fd < 0)
		die(RC_FAILED, "cannot open %s: %m", path);
	m->bytes = lseek(m->fd, 0, SEEK_END);
	posix_fadvise(m->fd, 0, 0, POSIX_FADV_RANDOM);
}

static void read_head(struct member *m)
{
	m->super = must(calloc(1, RIPPLE_BLOCK));
	if (member_read_bytes(m, SUPER_AT, RIPPLE_BLOCK, m->super))
		m->super_flaw = super_flaw(m->super);
	else
		m->super_flaw = "the md superblock cannot be read";
	if (m->super_flaw)
		return;
	m->data_offset = le64_to_cpu(m->super->data_offset) * SECTOR;
	member_read_labels(m);
}

void member_open(struct member *m, const char *path, bool writable)
{
	open_device(m, path, writable);
	read_head(m);
}

bool member_read_bytes(const struct member *m, u64 offset, size_t length, void *data)
{
	stop_if_interrupted();
	return pread(m->fd, data, length, offset) == (ssize_t)length;
}

void member_write_bytes(const struct member *m, u64 offset, size_t length, const void *data)
{
	ssize_t done;

	stop_if_interrupted();
	done = pwrite(m->fd, data, length, offset);
	if (done != (ssize_t)length)
		die(RC_FAILED, "cannot write %s at %llu: %s", m->path, offset,
		    strerror(done < 0 ? errno : ENOSPC));
}

/* @m is NULL for a missing member. */
bool member_read(const struct member *m, u64 block, u32 blocks, void *data)
{
	return m && member_read_bytes(m, member_offset(m, block), blocks * RIPPLE_BLOCK, data);
}

/* This is what makes the disks work side by side. */
void member_read_ahead(const struct member *m, u64 block, u32 blocks)
{
	if (m)
		posix_fadvise(m->fd, member_offset(m, block), blocks * RIPPLE_BLOCK,
			      POSIX_FADV_WILLNEED);
}

void member_write(const struct member *m, u64 block, u32 blocks, const void *data)
{
	member_write_bytes(m, member_offset(m, block), blocks * RIPPLE_BLOCK, data);
}

void member_flush(const struct member *m)
{
	if (fsync(m->fd))
		die(RC_FAILED, "cannot flush %s: %m", m->path);
}

bool same_array(const struct ripple_label *a, const struct ripple_label *b)
{
	return ripple_judge(a, b, b->slot) != RIPPLE_FOREIGN;
}

static bool are_peers(const struct member *a, const struct member *b)
{
	return a->label_copy >= 0 && b->label_copy >= 0 && same_array(&a->label, &b->label);
}

static bool is_being_added(const struct member *m)
{
	return m->label_copy >= 0 && ripple_slot_was_added(&m->label) && !m->super_flaw &&
	       super_role(m->super, le32_to_cpu(m->super->dev_number)) == MD_DISK_ROLE_SPARE;
}

/* The newest label of the array that most of the members belong to. */
static const struct member *find_newest(const struct stopped *a)
{
	const struct member *m, *other, *end = a->given + a->nr_given, *best = NULL;
	u32 most = 0;

	for (m = a->given; m < end; m++) {
		u32 peers = 0;

		if (is_being_added(m))
			continue;
		for (other = a->given; other < end; other++)
			peers += are_peers(m, other);
		if (peers > most ||
		    (best && are_peers(m, best) && ripple_label_newer(&m->label, &best->label))) {
			most = peers;
			best = m;
		}
	}
	return best;
}

static u64 blocks_needed(const struct ripple_geometry *g, u32 slot)
{
	if (g->p.format == 1 && slot >= g->p.ssds)
		return ripple_row_at(g, g->banks, 0);
	return ripple_member_blocks(g, slot);
}

static const char *take_slot(struct stopped *a, struct member *m)
{
	enum ripple_standing standing;
	u32 slot = m->label.slot;

	if (m->label_copy < 0)
		return m->super_flaw ?: "it has no valid label";
	standing = ripple_judge(&a->newest, &m->label, slot);
	m->rebuilding = standing == RIPPLE_REBUILDING;
	if (standing != RIPPLE_CURRENT)
		return ripple_standing_text(standing);
	if (m->bytes < member_offset(m, blocks_needed(&a->g, slot)))
		return "it is smaller than its label says";
	if (a->slot[slot])
		die(RC_FAILED, "%s and %s both claim slot %u; leave one out",
		    a->slot[slot]->path, m->path, slot);
	a->slot[slot] = m;
	return NULL;
}

/* Disks that are asleep start side by side. */
void stopped_open_members(struct stopped *a, char **paths, u32 count, bool writable)
{
	*a = (struct stopped){ .given = must(calloc(count, sizeof(*a->given))), .nr_given = count };
	for_each_given(m, a)
		open_device(m, *paths++, writable);
	for_each_given(m, a)
		posix_fadvise(m->fd, SUPER_AT, RIPPLE_BLOCK, POSIX_FADV_WILLNEED);
	for_each_given(m, a)
		read_head(m);
}

static void leave_out_spares(struct stopped *a)
{
	u32 kept = 0;

	for_each_given(m, a) {
		if (is_being_added(m) && same_array(&a->newest, &m->label) && m->label.slot >= a->g.slots)
			complain("%s is only a spare, since growth was cut short: leaving it out", m->path);
		else
			a->given[kept++] = *m;
	}
	a->nr_given = kept;
}

/* Finds the newest label, and gives each member its slot or its flaw. */
void stopped_judge(struct stopped *a)
{
	const struct member *newest = find_newest(a);

	for_each_given(m, a) {
		if (m->label_error[0] == -EPROTONOSUPPORT || m->label_error[1] == -EPROTONOSUPPORT)
			die(RC_FAILED, "%s has the format of a later release; upgrade ripplectl",
			    m->path);
		if (!newest && m->has_stray_label)
			die(RC_NO_ARRAY, "%s " RESTORE_ADVICE, m->path);
	}
	if (!newest)
		die(RC_NO_ARRAY, "none of these is a member of a Ripple array (%s: %s)",
		    a->given->path, a->given->super_flaw ?: "it has no valid label");
	a->newest = newest->label;
	ripple_geometry_init(&a->g, &a->newest.p);
	leave_out_spares(a);
	for_each_given(m, a)
		m->flaw = take_slot(a, m);
}

void stopped_open(struct stopped *a, char **paths, u32 count, bool writable)
{
	stopped_open_members(a, paths, count, writable);
	find_stray_labels(a);
	stopped_judge(a);
}

/* What the banks have until the table or their summaries say otherwise. */
void stopped_default_lineups(struct stopped *a)
{
	u32 bank;

	a->g.lineup = must(calloc(a->g.banks, sizeof(*a->g.lineup)));
	for (bank = 0; bank < a->g.banks; bank++)
		ripple_lineup_default(&a->g, bank, &a->g.lineup[bank]);
}
