/* SPDX-License-Identifier: GPL-2.0 */
/* Documentation/salvage.md gives the steps and their order. */
#ifndef RIPPLECTL_SALVAGE_H
#define RIPPLECTL_SALVAGE_H

#include "offline.h"

struct bank_life {
	u64 seq;			/* 0 if the bank was never written */
	u8 first[RIPPLE_MAX_DISKS];	/* of each band's group */
	u8 width[RIPPLE_MAX_DISKS];
	u32 unread_end[RIPPLE_MAX_DISKS];	/* past the last row that gave a read error */
};

struct salvage {
	struct stopped array;
	struct member ssd[RIPPLE_MAX_SSDS];
	u32 nr_ssds;
	struct row row;

	struct bank_life *bank;
	struct ripple_state state;
	u32 tail_row;			/* its summaries describe the frontier's segment */
	u64 highest_epoch;
	struct ripple_entry *zero_map;	/* each region's latest; empty if none is usable */
	bool *zero_map_lost;
	struct store *store;

	u64 doubts;			/* reasons why an older version might come back */
	u64 dropped_rows;
	u64 unknown_chunks;
	u64 unprotected_rows;		/* of the shadow, for a read error */
	u64 mapped_chunks;
	u64 lost_chunks;
	bool no_room;			/* no bank can be cleaned into the shadow */
};

/* salvage.c */
__printf(2, 3) void doubt(struct salvage *s, const char *fmt, ...);

/* salvage-summary.c */

/* The summaries in one row; their entries are in salvage.row. */
struct summaries {
	u64 valid;
	u64 recovered;	/* those of them that came from parity */
	struct ripple_summary of[RIPPLE_MAX_DISKS];
};

void note_unread(struct salvage *s, u32 bank, u32 row, u64 bands);
void load_summaries(struct salvage *s, u32 bank, u32 row, u64 bands, struct summaries *out);
void find_summaries(struct salvage *s, u32 bank, u32 row, struct summaries *out);
bool peek_summary(struct salvage *s, u32 bank, u32 band, u32 row, struct ripple_summary *out);
struct ripple_entry summary_entry(const u8 *summary, u32 row);
u64 walk_log(struct salvage *s, const char *what, bool report,
	     void (*visit)(struct salvage *s, u64 place, struct ripple_entry e));
u64 position_of(const struct salvage *s, u64 place);

/* salvage-banks.c */
void date_banks(struct salvage *s);
u32 latest_bank(const struct salvage *s);
void doubt_undated(struct salvage *s);

/* salvage-frontier.c */
void find_frontier(struct salvage *s);

/* salvage-map.c */
void survey_log(struct salvage *s);
void rebuild_map(struct salvage *s);

/* salvage-store.c */
struct store *store_create(const struct salvage *s);
struct ripple_entry store_get(struct store *store, u64 index);
bool store_leaf_is_empty(const struct store *store, u64 index);
void store_set(struct store *store, u64 index, struct ripple_entry e);
struct ripple_entry store_finish(struct store *store);

/* salvage-iparity.c */
void rebuild_iparity(struct salvage *s);

/* salvage-ssd.c */
void admit_ssd(struct salvage *s, struct member *ssd, bool force);
void clear_ssd(const struct salvage *s, const struct member *ssd);
void write_checkpoints(struct salvage *s, struct ripple_entry root);
void write_labels(struct salvage *s);
void write_superblocks(struct salvage *s);
u64 counter_base(const struct stopped *a);

#endif
