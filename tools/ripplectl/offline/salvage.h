/* SPDX-License-Identifier: GPL-2.0 */
/* Documentation/salvage.md gives the steps and their order. */
#ifndef RIPPLECTL_SALVAGE_H
#define RIPPLECTL_SALVAGE_H

#include "offline.h"

struct bank_life {
	u64 seq;			/* the latest; 0 if the bank was never written */
	u64 epoch;			/* the highest that was seen with it */
	u64 born;			/* less than seq if it was reopened */
	u32 old_bands;			/* those from before its latest reopening, or 0 */
	bool unconfirmed;		/* parity does not show that reopening */
	bool in_doubt;			/* one that cannot be found may have changed parity */
	u64 band_seq[RIPPLE_MAX_DISKS];
	u8 first[RIPPLE_MAX_DISKS];	/* of each band's group */
	u8 width[RIPPLE_MAX_DISKS];
	u32 unread_end[RIPPLE_MAX_DISKS];	/* by disk: past the last row with a read error */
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
	/* A reopened shadow's summary entries in one segment, by old band and row; or empty. */
	struct ripple_entry (*old_entry)[RIPPLE_SEGMENT_ROWS];

	u64 doubts;			/* reasons why an older version might come back */
	u64 dropped_rows;
	u64 unknown_chunks;
	u64 unprotected_rows;		/* for a read error, or a reopening that left no trace */
	u64 spoiled_chunks;		/* in a reopened shadow's old bands */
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

void note_unread_disk(struct salvage *s, u32 bank, u32 row, u32 disk);
void note_unread(struct salvage *s, u32 bank, u32 row, u64 bands);
bool decode_summary(struct salvage *s, const u8 *chunk, u64 place, struct ripple_summary *out);
void peek_ahead(const struct salvage *s, const struct member *m, u32 bank, u32 row);
int peek_chunk(struct salvage *s, const struct member *m, u32 bank, u32 row);
void load_summaries(struct salvage *s, u32 bank, u32 row, u64 bands, struct summaries *out);
void find_summaries(struct salvage *s, u32 bank, u32 row, struct summaries *out);
bool parity_shows(const struct salvage *s, u32 bank, u32 band);
bool peek_summary(struct salvage *s, u32 bank, u32 band, u32 row, struct ripple_summary *out);
struct ripple_entry summary_entry(const u8 *summary, u32 row);
u64 walk_log(struct salvage *s, const char *what, bool report,
	     void (*visit)(struct salvage *s, u64 place, struct ripple_entry e));
u64 position_of(const struct salvage *s, u64 place);

/* salvage-lineup.c */
void learn_life(struct salvage *s, const struct ripple_summary *found);
bool decode_anywhere(struct salvage *s, u32 bank, u32 row, struct ripple_summary *out);
u64 present_disks(const struct salvage *s, u32 bank);
u64 scan_row(struct salvage *s, u32 bank, u32 row, u64 disks);
void scan_segment_end(struct salvage *s, u32 bank, u32 row);

/* salvage-reopened.c */
void find_reopening(struct salvage *s, u32 bank);
bool drop_if_overtaken(struct salvage *s, u32 bank);
void drop_if_unfinished(struct salvage *s, u32 bank);
void load_old_entries(struct salvage *s, u32 bank, u32 row);
bool old_chunk_is_right(struct salvage *s, u32 band, const u8 *chunk);
u64 mend_old_chunks(struct salvage *s);

/* salvage-banks.c */
void date_banks(struct salvage *s);
u32 latest_bank_but(const struct salvage *s, u32 other);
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
