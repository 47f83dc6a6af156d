/* SPDX-License-Identifier: GPL-2.0 */
/* The searches, and the faults that they place. */
#ifndef _SIM_SEARCH_H
#define _SIM_SEARCH_H

#include "check.h"

/* fault.c.  A fault strikes a request as it is about to complete. */
enum fault {
	F_CUT_DROP,	/* of all that is unflushed, only this write is kept */
	F_CUT_GARBLE,
	F_CUT_KILL,	/* and a neighbour of this drive dies with the power */
	F_CUT_BACK,	/* and the drives that were gone are back */
	F_CUT_SWAP,	/* and an SSD that was gone is back, but the other goes */
	F_CUT_SALVAGE,	/* and every SSD is lost */
	F_GONE,
	F_LOST_WRITE,
	F_UNREADABLE,
	F_FLAKY,
	F_ROT,
	NR_FAULTS
};

extern const char * const fault_names[NR_FAULTS];

bool fault_applies(enum fault fault, const struct bio *bio);
bool fault_strike(enum fault fault, struct drive *d, struct bio *bio);
void fault_spoil(struct drive *d, u64 block, enum flaw flaw, u8 errors);
void fault_bring_back(bool swap);
u64 fault_target(const struct bio *bio);

struct tally {
	u64 runs, failures;
	u64 cycles;		/* power cuts that an assembly and a verification followed */
	u64 requests, members_lost, flaws, offline;
	u64 ruined;		/* runs that ended past the redundancy */
	u64 digest;		/* of all that happened */
};

extern struct tally tally;

/* main.c */
bool run_case(const char *name, void (*fn)(void));

/* workload.c */
struct workload {
	u32 requests;		/* for each user */
	u32 stream, small, read, zero, flush, pause;	/* weights */
	u32 span;		/* blocks that most requests stay within */
};

extern struct workload workload;

void workload_user(void *unused);
void workload_admin(void *unused);
void workload_fill(void *unused);

/* growth.c */
void resize_fresh_drive(struct drive *d);
const u64 *choose_format_2(struct ripple_params *p);
void grow_at_random(void);
void full_life(u64 seed);

/* grown.c */
void read_across_lift(void);
void tree_is_raised(void);
void smaller_disk_when_full(void);

/* random.c */
void random_life(u64 seed);

/* script.c */
void begin_script(const struct ripple_params *p);
void end_script(u32 slot);
void write_chunks(u32 first, u32 count);
void fail_slot(u32 slot);

/* lives.c.  A cut ends the preparation.  Without a warm-up, faults begin at assembly. */
struct life {
	const char *name;
	struct ripple_params p;
	void (*prepare)(void *unused);		/* once, up to the snapshot */
	void (*warm_up)(void *unused);		/* in each run, before the faults */
	void (*live)(void *unused);		/* begins again after each cut */
	const char *changes;			/* a sysfs file that shows it is worth its name */
};

extern const struct life lives[];

/* pairs.c */
bool search_points(const struct life *life, const char *points, u32 share, u32 shares);

/* parts.c */
void part_over_rotten_block(void);
void parts_become_cache(void);
void part_spares_pin(void);

/* stalls.c */
void fsync_during_search(void);
void cleaning_without_summaries(void);
void stop_after_wide_trim(void);

/* salvage.c */
void note_spareable_disks(void);
void lose_spareable_disks(void);
void salvage_of_reopened_bank(void);
void salvage_around_rot_in_old_band(void);
void salvage_with_parity_out_of_step(void);
void salvage_with_parity_behind(void);
void abandoned_reopening(void);
void reopening_without_trace(void);
void tools_after_growth(void);
void check_of_lineups(void);

/* stories.c */
struct story {
	const char *name;
	void (*tell)(void);
};

extern const struct story stories[];

#endif
