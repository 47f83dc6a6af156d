// SPDX-License-Identifier: GPL-2.0
/*
 * Clearing a device of its past as it joins.  Firmware restores a partition
 * table from its backup, over md's superblock, and an old label would mislead
 * 'ripplectl restore'.
 */
#include <blkid/blkid.h>

#include "compat.h"
#include "find-label.h"
#include "member.h"

#ifndef BLKDISCARD
#define BLKDISCARD	_IO(0x12, 119)
#endif

/* From the data offset to the end of the second label. */
#define LABELS_BYTES	(RIPPLE_LABEL_GAP + RIPPLE_BLOCK)
#define SEARCH_BYTES	(256ULL << 20)
/* ZFS has 512.  More would mean that the device ignores writes. */
#define MAX_SIGNATURES	1024

static const struct block zeros;

static blkid_probe probe_new(int fd)
{
	blkid_probe probe = blkid_new_probe();

	/* libblkid reads through the page cache, which md's writes pass by. */
	if (!probe || fcntl(fd, F_SETFL, 0) || ioctl(fd, BLKFLSBUF, 0) ||
	    blkid_probe_set_device(probe, fd, 0, 0)) {
		blkid_free_probe(probe);
		return NULL;
	}
	blkid_probe_set_superblocks_flags(probe, BLKID_SUBLKS_TYPE | BLKID_SUBLKS_MAGIC |
					  BLKID_SUBLKS_BADCSUM);
	return probe;
}

/* What file system, or the like, claims all of @m?  Empty if none does. */
struct ripple_text member_signature(const struct member *m)
{
	int fd = dev_open(m->name, O_RDONLY);
	blkid_probe probe = fd < 0 ? NULL : probe_new(fd);
	struct ripple_text text = {};
	const char *type;

	if (probe && !blkid_do_probe(probe) && !blkid_probe_lookup_value(probe, "TYPE", &type, NULL))
		snprintf(text.s, sizeof(text.s), "%s", type);
	blkid_free_probe(probe);
	close_fd(&fd);
	return text;
}

/* What looks like a signature in a data area may be the array's data.  A table never is. */
static bool is_to_go(blkid_probe probe, u64 data_from)
{
	const char *offset;

	return blkid_probe_lookup_value(probe, "SBMAGIC_OFFSET", &offset, NULL) ||
	       strtoull(offset, NULL, 10) < data_from;
}

static int wipe(const struct member *m, blkid_probe probe, u64 data_from, bool *blank)
{
	int found, left = MAX_SIGNATURES;

	blkid_probe_enable_partitions(probe, 1);
	blkid_probe_set_partitions_flags(probe, BLKID_PARTS_MAGIC | BLKID_PARTS_FORCE_GPT);
	while (!(found = blkid_do_probe(probe))) {
		errno = 0;
		if (!left-- || (is_to_go(probe, data_from) && blkid_do_wipe(probe, 0)))
			return -(errno ?: EIO);
	}
	if (found < 0)
		pr_err("warning: cannot read all of %s, so an old signature may remain\n", m->name);
	*blank = found > 0 && left == MAX_SIGNATURES;
	return 0;
}

static int erase_signatures(const struct member *m, u64 data_from, bool *blank)
{
	int fd = dev_open(m->name, O_RDWR);
	blkid_probe probe = fd < 0 ? NULL : probe_new(fd);
	int err = probe ? wipe(m, probe, data_from, blank) : -(errno ?: EIO);
	const u64 first = 0;

	blkid_free_probe(probe);
	close_fd(&fd);
	if (err)
		pr_err("cannot erase the old signatures on %s: %s\n", m->name, strerror(-err));
	/* libblkid overlooks a GPT header whose entries a superblock has overwritten. */
	return err ?: member_write(m, &zeros, &first, 1);
}

/* Also one that is damaged, or of a later release. */
static int erase_labels_of(struct member *m)
{
	if (member_read_label(m) == -ENODATA)
		return 0;
	return member_write_head(m, &zeros, RIPPLE_LABEL_AT(0), RIPPLE_LABEL_AT(1));
}

/* Those that an array with another data offset has left. */
static int erase_stray_labels(const struct member *m)
{
	u64 end = clamp_t(u64, m->data_offset * 512, RIPPLE_USUAL_OFFSET, SEARCH_BYTES);
	int fd = dev_open(m->name, O_RDONLY), err = 0;
	u64 at = RIPPLE_LEAST_OFFSET, sector;
	struct ripple_label label;
	struct member old = {};

	if (!member_read(&old, m->name) && member_blocks(&old) * RIPPLE_BLOCK >= LABELS_BYTES)
		err = erase_labels_of(&old);
	while (!err && fd >= 0 && (at = ripple_find_label(fd, at, end + LABELS_BYTES, &label))) {
		sector = at / 512;
		err = member_write(m, &zeros, &sector, 1);
		at += RIPPLE_BLOCK;
	}
	close_fd(&fd);
	return err;
}

/* A used SSD starts with free flash, if it can. */
static void discard(const struct member *m)
{
	u64 from = m->data_offset * 512 + LABELS_BYTES;
	u64 range[] = { from, (m->data_offset + member_blocks(m) * BLOCK_SECTORS) * 512 - from };
	int fd = dev_open(m->name, O_RDWR);

	if (fd >= 0)
		ioctl(fd, BLKDISCARD, range);
	close_fd(&fd);
}

/*
 * For a device that holds nothing of the array.  A signature can be put back
 * and a discard cannot, so one that was in use is discarded only if @confirmed.
 */
int member_erase(struct member *m, bool confirmed)
{
	bool blank = false;
	int err = erase_labels_of(m) ?: erase_stray_labels(m);

	err = err ?: erase_signatures(m, ~0ULL, &blank);
	if (!err && !m->rotational && (blank || confirmed) && !check_env("MDADM_NO_DISCARD"))
		discard(m);
	return err;
}

/* For one with the array's label, which the driver may find current and not rebuild. */
int member_erase_around_data(const struct member *m)
{
	bool blank;

	return erase_signatures(m, m->data_offset * 512, &blank);
}
