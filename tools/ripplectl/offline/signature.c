// SPDX-License-Identifier: GPL-2.0
/* What else a device holds, according to libblkid. */
#include <blkid.h>
#include <stdlib.h>

#include "offline.h"

enum { SIGNATURES = 1, TABLES = 2 };

/* A @length of 0 is all of the device. */
static blkid_probe new_probe(const struct member *m, int kinds, u64 offset, u64 length)
{
	blkid_probe probe = must(blkid_new_probe());

	if (blkid_probe_set_device(probe, m->fd, offset, length))
		die(RC_FAILED, "cannot examine %s", m->path);
	blkid_probe_enable_superblocks(probe, kinds & SIGNATURES);
	blkid_probe_set_superblocks_flags(probe, BLKID_SUBLKS_TYPE | BLKID_SUBLKS_MAGIC);
	blkid_probe_enable_partitions(probe, !!(kinds & TABLES));
	blkid_probe_set_partitions_flags(probe, BLKID_PARTS_MAGIC);
	return probe;
}

static const char *value_of(blkid_probe probe, const char *name)
{
	const char *value;

	return blkid_probe_lookup_value(probe, name, &value, NULL) ? NULL : text("%s", value);
}

/* Describes the first signature or partition table, if there is one. */
const char *find_contents(const struct member *m)
{
	blkid_probe probe = new_probe(m, SIGNATURES | TABLES, 0, 0);
	const char *contents = NULL;
	int result = blkid_do_probe(probe);

	if (result < 0)
		die(RC_FAILED, "cannot read %s", m->path);
	if (!result && value_of(probe, "TYPE"))
		contents = text("a signature of %s", value_of(probe, "TYPE"));
	else if (!result)
		contents = "a partition table";
	blkid_free_probe(probe);
	return contents;
}

void wipe_contents(const struct member *m)
{
	blkid_probe probe = new_probe(m, SIGNATURES | TABLES, 0, 0);

	while (!blkid_do_probe(probe))
		if (blkid_do_wipe(probe, false))
			die(RC_FAILED, "cannot erase %s: %m", m->path);
	blkid_free_probe(probe);
}

/* The type of its partition table, even of one that only a backup is left of. */
const char *find_partition_table(const struct member *m)
{
	blkid_probe probe = new_probe(m, TABLES, 0, 0);
	const char *type;

	blkid_probe_set_partitions_flags(probe, BLKID_PARTS_FORCE_GPT);
	type = blkid_do_probe(probe) ? NULL : value_of(probe, "PTTYPE");
	blkid_free_probe(probe);
	return type;
}

/* libblkid takes the ruin of the member's own superblock for a sound one. */
static const char *find_signature(const struct member *m, u64 offset, u64 length)
{
	blkid_probe probe = new_probe(m, SIGNATURES, offset, length);
	const char *type = NULL;

	while (!type && !blkid_do_probe(probe)) {
		type = value_of(probe, "TYPE");
		if (type && !offset && !strcmp(type, "linux_raid_member") &&
		    atoll(value_of(probe, "SBMAGIC_OFFSET") ?: "0") == SUPER_AT &&
		    !super_is_sealed(m->super))
			type = NULL;
	}
	blkid_free_probe(probe);
	return type;
}

/* Describes what has moved in: a file system or the like, on the device or in a partition. */
const char *find_tenant(const struct member *m)
{
	const char *type = find_signature(m, 0, 0);
	blkid_partlist list;
	blkid_probe probe;
	int i;

	if (type)
		return text("a signature of %s", type);
	probe = new_probe(m, TABLES, 0, 0);
	list = blkid_probe_get_partitions(probe);
	for (i = 0; list && !type && i < blkid_partlist_numof_partitions(list); i++) {
		blkid_partition part = blkid_partlist_get_partition(list, i);
		u64 start = blkid_partition_get_start(part), size = blkid_partition_get_size(part);

		if (start && start < m->bytes / SECTOR)
			type = find_signature(m, start * SECTOR,
					      min_t(u64, size, m->bytes / SECTOR - start) * SECTOR);
	}
	blkid_free_probe(probe);
	return type ? text("a partition with a signature of %s", type) : NULL;
}
