/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RIPPLECTL_CHECK_H
#define RIPPLECTL_CHECK_H

#include "offline.h"

/* An entry's new value, from the journal. */
struct change {
	u64 index;
	u32 order;
	struct ripple_entry entry;
};

struct check {
	struct stopped array;
	const struct member *ssd;	/* any current one */
	struct ripple_checkpoint checkpoint;
	struct ripple_state state;	/* after the journal */
	struct change *change;		/* by index, then in the journal's order */
	u32 nr_changes;
	struct cached_page *cache;
	bool table_lost;		/* some page has no good copy */
	bool *lineup_lost;		/* for each bank: the table does not say where it is */
	u32 *live;			/* [bank * 64 + band], counted from the map */

	json_object *faults;
	json_object *notes;
	u64 nr_faults;
	u64 nr_records;
	u64 nr_rows;
	u64 nr_map_pages;
	u64 mapped_chunks;
	u64 lost_chunks;
	u64 staged_blocks;
};

/* check.c */
__printf(5, 6) void fault(struct check *c, const struct member *m, u64 block,
			  const char *structure, const char *fmt, ...);
const char *decode_error_text(int error);

/* check-journal.c */
bool check_checkpoints(struct check *c);
void check_journal(struct check *c);

/* check-table.c */
void check_table(struct check *c);
bool table_get(struct check *c, u64 index, struct ripple_entry *e);
__printf(4, 5) void table_fault(struct check *c, u64 index, const char *structure,
				const char *fmt, ...);

/* check-lineup.c */
void check_lineups(struct check *c);

/* check-log.c */
void check_log(struct check *c);

#endif
