// SPDX-License-Identifier: GPL-2.0
/*
 * Prints, as shell assignments, where an array's structures lie on a member,
 * so that cuts and faults can be aimed at them. Offsets are in bytes.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "format.h"

static u64 data_offset;

static void range(const char *name, u64 first, u64 end)
{
	printf("AT[%s]='offset=%llu length=%llu'\n", name,
	       data_offset + first * RIPPLE_BLOCK, (end - first) * RIPPLE_BLOCK);
}

static void describe(const struct ripple_geometry *g)
{
	range("label0", RIPPLE_LABEL_AT(0), RIPPLE_LABEL_AT(0) + 1);
	range("label1", RIPPLE_LABEL_AT(1), RIPPLE_LABEL_AT(1) + 1);
	range("labels", RIPPLE_LABEL_AT(0), RIPPLE_LABEL_AT(1) + 1);
	range("checkpoint0", RIPPLE_CHECKPOINT_AT(0), RIPPLE_CHECKPOINT_AT(0) + 1);
	range("checkpoint1", RIPPLE_CHECKPOINT_AT(1), RIPPLE_CHECKPOINT_AT(1) + 1);
	range("journal", g->journal_at, ripple_journal_at(g, 1, 0));
	range("table", g->table_at, g->table_at + 2 * g->level_start[g->levels]);
	range("iparity", g->iparity_at, ripple_iparity_at(g, g->p.parity, 0, 0));
	range("stage", g->stage_at, g->stage_at + g->stage_blocks);
	/* mdadm looks for older superblocks at the end, and gives up on a read error. */
	range("shelf", ripple_shelf_at(g, 0), ripple_shelf_at(g, g->shelf_chunks) - RIPPLE_MIB);
	range("log", ripple_row_at(g, 0, 0), ripple_row_at(g, g->banks, 0));

	printf("BANDS=%u ROWS=%u CHUNK=%u\n", g->bands, g->rows, ripple_chunk_bytes(g));
	for (u32 bank = 0; bank < g->banks; bank++) {
		printf("BANK_AT[%u]=%llu\n", bank,
		       data_offset + ripple_row_at(g, bank, 0) * RIPPLE_BLOCK);
		for (u32 band = 0; band < g->bands; band++)
			printf("BAND_SLOT[%u]=%u\n", bank * g->bands + band,
			       ripple_band_slot(g, bank, band));
	}
	printf("AT[band_ends]='offset=%llu length=%u every=%llu'\n",
	       data_offset + ripple_row_at(g, 0, g->rows - 1) * RIPPLE_BLOCK,
	       ripple_chunk_bytes(g), (u64)g->rows * ripple_chunk_bytes(g));
}

int main(int argc, char **argv)
{
	static char block[RIPPLE_BLOCK] __attribute((aligned(RIPPLE_BLOCK)));
	struct ripple_geometry g;
	struct ripple_label label;
	int fd;

	if (argc != 3)
		errx(2, "usage: ripple-where MEMBER DATA_OFFSET_IN_SECTORS");
	data_offset = strtoull(argv[2], NULL, 10) * 512;
	fd = open(argv[1], O_RDONLY | O_DIRECT);
	if (fd < 0 || pread(fd, block, sizeof(block), data_offset) != sizeof(block))
		err(2, "%s", argv[1]);
	if (ripple_label_decode(block, &label) || ripple_geometry_init(&g, &label.p))
		errx(2, "%s: no label", argv[1]);
	describe(&g);
	return 0;
}
