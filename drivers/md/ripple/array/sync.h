/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rebuild and scrub are one walk: read what is in use, check it, and write what
 * is missing or bad.  md counts its progress in sectors of a hard disk, and the
 * SSDs' part is spread over the same range.
 */
#ifndef _RIPPLE_SYNC_H
#define _RIPPLE_SYNC_H

enum ripple_sync_action {
	RIPPLE_SYNC_CHECK,
	RIPPLE_SYNC_REPAIR,
	RIPPLE_SYNC_REBUILD,
};

#define RIPPLE_MIN_WINDOWS	3
#define RIPPLE_MAX_WINDOWS	8
#define RIPPLE_WINDOW_ROWS	16

/* Rows that are read together, while others are checked or written. */
struct ripple_window {
	struct ripple *r;
	bool busy;
	u32 rows;
	sector_t sectors;
	struct ripple_row *row[RIPPLE_WINDOW_ROWS];
	struct ripple_io io;
	struct work_struct work;
};

/* The checksums of one segment of one band. */
struct ripple_sums {
	u64 seq;			/* of the bank, or 0 if these are none */
	u32 segment;
	bool valid;
	u32 crc[RIPPLE_SEGMENT_ROWS];
};

struct ripple_sync {
	enum ripple_sync_action action;
	bool disks, ssds;		/* what it is to cover */
	sector_t saved;			/* the progress that the labels have */
	unsigned long saved_at;

	struct workqueue_struct *wq;
	struct ripple_window window[RIPPLE_MAX_WINDOWS];
	u32 windows, next, max_rows;
	struct ripple_sums *sums;
	struct ripple_row *summaries;

	sector_t reached;		/* the work is done up to here, though md is behind */
	u64 ssd_blocks;			/* read in this step */
	bool retrying;			/* the walk is over, and has counted its mismatches */
	DECLARE_BITMAP(lost, RIPPLE_PAGE_ENTRIES);	/* entries that no SSD has right */
	u64 visited[RIPPLE_MAX_LEVELS];	/* the last page on each level, plus 1 */
	struct ripple_entry *entries;
	void *copy[RIPPLE_MAX_SSDS];
};

/* sync.c */
int ripple_sync_begin(struct ripple *r, enum ripple_sync_action action);
sector_t ripple_sync_step(struct ripple *r, sector_t from, sector_t limit, bool *skipped);
void ripple_sync_save(struct ripple *r, sector_t done);
void ripple_sync_progress(struct ripple *r, sector_t done);
void ripple_sync_end(struct ripple *r);
int ripple_sync_seal(struct ripple *r);

/* sync-rows.c */
int ripple_sync_rows_init(struct ripple *r);
void ripple_sync_rows_wait(struct ripple *r);
void ripple_sync_rows_exit(struct ripple *r);
bool ripple_sync_rows(struct ripple *r, u32 bank, u32 row, u32 rows, sector_t sectors);

/* sync-ssds.c */
int ripple_sync_ssds_init(struct ripple *r);
void ripple_sync_ssds_exit(struct ripple *r);
u64 ripple_sync_ssds_reach(struct ripple *r, u64 leaf, u64 end);
u64 ripple_sync_ssds(struct ripple *r, u64 leaf, u64 end);

/* rescue.c */
bool ripple_rescue(struct ripple *r);

#endif
