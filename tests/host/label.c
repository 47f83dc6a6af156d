// SPDX-License-Identifier: GPL-2.0
/* usage: label KEYS SSD_BYTES DISK_BYTES...   Prints a new array's label, as sysfs gives it. */
#include <stdio.h>
#include <stdlib.h>

#include "format.h"
#include "plan.h"

static u64 data_blocks(const char *bytes)
{
	return strtoull(bytes, NULL, 10) / RIPPLE_BLOCK - RIPPLE_MIB;
}

int main(int argc, char **argv)
{
	u64 disk[RIPPLE_MAX_DISKS], block[RIPPLE_BLOCK / sizeof(u64)];
	struct ripple_label l = { .id = 1 };
	struct ripple_geometry g;
	struct ripple_text why;
	int i;

	if (argc < 4 || argc > 3 + RIPPLE_MAX_DISKS || !ripple_keys_parse(argv[1], &l.p, &why))
		return 2;
	l.p.chunk_blocks = RIPPLE_MIN_CHUNK;
	l.p.ssd_blocks = data_blocks(argv[2]);
	l.p.disk_blocks = data_blocks(argv[3]);
	for (i = 3; i < argc; i++) {
		disk[l.p.disks] = data_blocks(argv[i]);
		l.p.disk_blocks = min_t(u64, l.p.disk_blocks, disk[l.p.disks++]);
	}
	ripple_keys_default(&l.p);
	if (!ripple_plan(&g, &l.p, disk, (struct ripple_overhead){}, &why)) {
		fprintf(stderr, "%s\n", why.s);
		return 1;
	}
	l.p = g.p;
	ripple_label_encode(block, &l);
	return !fwrite(block, sizeof(block), 1, stdout);
}
