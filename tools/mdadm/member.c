// SPDX-License-Identifier: GPL-2.0
/* Reading and writing one member. */
#include "compat.h"
#include "member.h"

#ifndef BLKROTATIONAL
#define BLKROTATIONAL	_IO(0x12, 126)
#endif

struct member *members_alloc(int count)
{
	size_t bytes = (count + 1) * sizeof(struct member);
	struct member *members = aligned_alloc(RIPPLE_BLOCK, bytes);

	if (!members) {
		pr_err("out of memory\n");
		exit(4);
	}
	return memset(members, 0, bytes);
}

static int probe(struct member *m, int fd)
{
	unsigned short rotational;
	struct stat status;
	int read_only;
	u64 bytes;

	if (fstat(fd, &status) || !S_ISBLK(status.st_mode))
		return -ENOTBLK;
	if (ioctl(fd, BLKGETSIZE64, &bytes) || ioctl(fd, BLKSSZGET, &m->sector_bytes) ||
	    ioctl(fd, BLKROTATIONAL, &rotational) || ioctl(fd, BLKROGET, &read_only))
		return -errno;
	m->dev = status.st_rdev;
	m->sectors = bytes / 512;
	m->rotational = rotational;
	m->read_only = read_only;
	return 0;
}

/* Asks only the kernel, so a sleeping disk sleeps on. */
int member_probe(struct member *m, char *name)
{
	int fd = dev_open(name, O_RDONLY);
	int err;

	m->name = name;
	if (fd < 0)
		return errno == EINVAL ? -ENOTBLK : -errno;
	err = probe(m, fd);
	close(fd);
	return err;
}

bool dev_is_rotational(dev_t dev)
{
	struct member m = {};

	return member_probe(&m, map_dev(major(dev), minor(dev), 1)) || m.rotational;
}

static int read_block(const struct member *m, struct block *block, u64 sector)
{
	int fd = dev_open(m->name, O_RDONLY);
	ssize_t done;

	if (fd < 0)
		return -errno;
	done = pread(fd, block, sizeof(*block), sector * 512);
	close(fd);
	return done == sizeof(*block) ? 0 : -EIO;
}

/* Takes the newer copy, unless either is from a later release. */
int member_read_label(struct member *m)
{
	struct ripple_label label;
	struct block block;
	int copy, err;

	m->label_error = -ENODATA;
	for (copy = 0; copy < 2 && m->label_error != -EPROTONOSUPPORT; copy++) {
		err = read_block(m, &block, m->data_offset + RIPPLE_LABEL_AT(copy) * BLOCK_SECTORS);
		if (!err)
			err = ripple_label_decode(&block, &label);
		if (!err && (m->label_error || ripple_label_newer(&label, &m->label)))
			m->label = label;
		if (!err || err == -EPROTONOSUPPORT || m->label_error == -ENODATA)
			m->label_error = err;
	}
	return m->label_error;
}

/* Fails if there is no superblock of this level.  A bad label is left in label_error. */
int member_read(struct member *m, char *name)
{
	int err = member_probe(m, name);

	if (!err)
		err = read_block(m, &m->super, SUPER_SECTOR);
	if (err)
		return err;
	if (!super_parse(m))
		return -EMEDIUMTYPE;
	member_read_label(m);
	return 0;
}

/* Writes one block to several places, durably. */
int member_write(const struct member *m, const struct block *block, const u64 *sectors, int count)
{
	int fd = dev_open(m->name, O_RDWR);
	int i, err = fd < 0 ? -errno : 0;
	ssize_t done;

	for (i = 0; !err && i < count; i++) {
		done = pwrite(fd, block, sizeof(*block), sectors[i] * 512);
		if (done != sizeof(*block))
			err = done < 0 ? -errno : -EIO;
	}
	if (!err && fsync(fd))
		err = -errno;
	close_fd(&fd);
	if (err)
		pr_err("cannot write to %s: %s\n", m->name, strerror(-err));
	return err;
}

/* Writes both copies of a label or a checkpoint. */
int member_write_head(const struct member *m, const struct block *block, u32 first, u32 second)
{
	const u64 sectors[] = {
		m->data_offset + first * BLOCK_SECTORS,
		m->data_offset + second * BLOCK_SECTORS,
	};

	return member_write(m, block, sectors, ARRAY_SIZE(sectors));
}

bool member_has_own_label(const struct member *m)
{
	return !m->label_error && !memcmp(m->label.uuid, m->uuid, sizeof(m->uuid));
}

/* The size of the data area. */
u64 member_blocks(const struct member *m)
{
	return m->sectors > m->data_offset ? (m->sectors - m->data_offset) / BLOCK_SECTORS : 0;
}

/* The size that @m would need for a data area of @blocks. */
struct ripple_text member_size_text(const struct member *m, u64 blocks)
{
	return ripple_size_text(blocks + m->data_offset / BLOCK_SECTORS);
}

/* Host-aware disks take writes anywhere.  A host-managed one has no partitions. */
static bool is_host_managed(const struct member *m)
{
	char path[64], model[32];

	snprintf(path, sizeof(path), "/sys/dev/block/%u:%u/queue/zoned", major(m->dev), minor(m->dev));
	return !load_sys(path, model, sizeof(model)) && !strcmp(model, "host-managed");
}

bool member_is_suitable(const struct member *m)
{
	if (m->sector_bytes > (int)RIPPLE_BLOCK)
		pr_err("%s has %d-byte logical blocks: ripple needs 4096 or less\n",
		       m->name, m->sector_bytes);
	else if (is_host_managed(m))
		pr_err("%s is a host-managed zoned device: ripple must be able to write anywhere\n",
		       m->name);
	else if (m->read_only)
		pr_err("%s is read-only\n", m->name);
	else
		return true;
	return false;
}
