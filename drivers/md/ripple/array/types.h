/* SPDX-License-Identifier: GPL-2.0 */
/* This layer's part of struct ripple.  Its functions are in array.h. */
#ifndef _RIPPLE_ARRAY_TYPES_H
#define _RIPPLE_ARRAY_TYPES_H

#define RIPPLE_STREAMS		64

/* Reads that follow one another.  Places are blocks of the pin, or else of the array. */
struct ripple_stream {
	u64 pin;			/* its serial, or 0 */
	u64 at, next;			/* of the last request, and after it */
	u64 mark;			/* from here on, look ahead again */
	u64 block;			/* of the array, of the last request */
	unsigned long last;		/* jiffies: since when it pauses */
	unsigned long longest, gap;	/* of its recent pauses, and the second longest */
	u32 sector;			/* within the block ->next */
	u32 requests, chunks;
	u64 disks[2];			/* those that it read in this lap and the last */
	u64 ahead;			/* those that its pin says it will */
	bool due;			/* for the scout */
	struct spindown_cause cause;
};

struct ripple_readers {
	spinlock_t lock;		/* all here */
	struct ripple_stream stream[RIPPLE_STREAMS];
};

/* The pool of pieces. */
struct ripple_reads {
	spinlock_t lock;		/* all here */
	wait_queue_head_t wait;		/* for a free piece, or for all */
	struct list_head free;
	struct list_head waiting;
	unsigned int total, busy;
	unsigned int far;		/* of the busy pieces, those that may need a disk */
};

/*
 * Rebuild and scrub are one walk: read what is in use, check it, and write what
 * is missing or bad.  md counts its progress in sectors of a hard disk, and the
 * SSDs' part is spread over the same range.
 */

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
	struct ripple_geometry smaller;	/* for the member that is being fitted */
};

#endif
