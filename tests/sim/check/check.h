/* SPDX-License-Identifier: GPL-2.0 */
/* What has been promised, and whether it is kept. */
#ifndef _SIM_CHECK_H
#define _SIM_CHECK_H

#include "world.h"

/* place.c */
enum area { LABEL, CHECKPOINT, JOURNAL, TABLE, IPARITY, STAGE, SHELF, LOG };

struct place {
	enum area area;
	u32 copy;		/* of a label, a checkpoint or the journal */
	u32 bank, row;
};

struct place place_of(const struct drive *d, u64 block);
const char *place_text(const struct drive *d, u64 block, u32 blocks);

/* hazard.c */
enum hazard {
	SAFE,		/* within the redundancy: no request may fail */
	STRAINED,	/* past it, but all must be back when the passing faults have ended */
	RUINED,		/* past it for good: requests may fail, but not give wrong data */
	FORGETFUL,	/* every copy of the journal has rotted: flushed writes may be undone */
};

enum hazard hazard_now(void);
enum hazard hazard_if_gone(struct drive *d);
enum hazard hazard_if_flawed(struct drive *d, u64 block, enum flaw flaw);
bool hazard_is_nil(void);
bool hazard_allows_salvage(void);
bool hazard_only_cuts(void);
u32 hazard_torn_blocks(void);
void hazard_flaw(struct drive *d, u64 block, enum flaw flaw);
void hazard_note_torn(struct drive *d, u64 block, bool was_healing);
void hazard_note_lifted(const struct drive *d, u64 block, u32 blocks);
void hazard_note_gone(struct drive *d);
void hazard_note_failed(struct drive *d);
void hazard_note_cut(void);
void hazard_note_takeover(struct drive *d);
void hazard_note_assembled(void);
void hazard_note_message(const char *text);
void hazard_follow_md(void);
void hazard_forget_drive(struct drive *d);
u32 hazard_mark(void);
void hazard_note_repaired(u32 mark);
void hazard_note_walked(u32 mark);
void hazard_end_flakiness(void);
void hazard_all_clear(void);

/* model.c.  Its blocks are runs of the array's, spread over all of it. */
#define RUN_CHUNKS	64

extern u32 model_blocks;
extern bool model_grows;		/* with the next array that is created */
extern bool model_writes_zeros;		/* now and then, as data */

void model_init(void);
void model_follow_size(void);
sector_t model_sector(u32 block);
u32 model_run_from(u32 block);
u32 model_mark(void);
/* Writes and reads are in sectors. */
const char *model_text(u64 first, u32 count);
bool model_may_write(u32 first, u32 count);
void model_write_begin(u32 first, u32 count, void *data);
void model_write_end(u32 first, u32 count, bool ok, bool fua);
void model_flushed(u32 mark);
u32 model_read_begin(void);
void model_read_end(u32 first, u32 count, const void *data, u32 mark);
void model_restart(void);
bool model_take_suspect(u32 *first, u32 *count);
void model_drain_begin(void);
void model_drain_end(void);
void model_lose_ssds(void);

/* user.c: requests to the array, each held against the model.  They run in tasks. */
bool user_write(u32 first, u32 count, blk_opf_t opf);
void user_read(u32 first, u32 count, blk_opf_t flags);
bool user_write_sectors(u32 first, u32 count, blk_opf_t opf);
void user_read_sectors(u32 first, u32 count, blk_opf_t flags);
bool user_flush(void);
void user_verify(u32 first, u32 count);
void user_verify_suspects(void *unused);
void user_verify_all(void *unused);
void user_unchecked(blk_opf_t opf, u64 block, u32 count);
void user_misbehave(void);

/* admin.c: the same for sysfs and md. */
int admin_write(const char *name, const char *text);
void admin_set(const char *name, u32 value);
void admin_verify_settings(void);
void admin_forget_settings(void);
bool admin_drain(void);
void admin_scrub(bool repair);
void admin_mend(void);
void admin_look(void);
void admin_upgrade(void);
int admin_grow(u32 count, const u64 *disk_blocks);

/* order.c */
void order_reset(void);
void order_note_read(const struct drive *d, const struct bio *bio);
void order_note_write(const struct drive *d, const struct bio *bio);

/* sleep.c */
void check_sleep(void *unused);

/* offline.c.  The array is stopped. */
extern const char *ripplectl;

void offline_check(void);
void offline_check_finds(const char *fault);
void offline_restore(u32 slots);
void offline_salvage_with(const char *also);
void offline_salvage(void);

#endif
