/* SPDX-License-Identifier: GPL-2.0 */
/* What check, salvage and restore share: the members of a stopped array, and its rows. */
#ifndef RIPPLECTL_OFFLINE_H
#define RIPPLECTL_OFFLINE_H

#include <linux/raid/md_p.h>

#include "format.h"
#include "ripplectl.h"

#define SECTOR		512
#define SUPER_AT	4096	/* bytes; md's version 1.2 */
#define BAND(n)		(1ULL << (n))
#define for_each_band(band, mask) \
	for (u32 band = next_band(mask, 0); band < RIPPLE_MAX_DISKS; band = next_band(mask, band + 1))

static inline u32 next_band(u64 mask, u32 from)
{
	return from < 64 && mask >> from ? from + __builtin_ctzll(mask >> from) : 64;
}

static inline u64 band_range(u32 first, u32 count)
{
	return count ? ~0ULL >> (64 - count) << first : 0;
}

/* member.c */

struct member {
	const char *path;
	int fd;
	u64 bytes;
	u64 data_offset;		/* in bytes */
	struct mdp_superblock_1 *super;	/* a whole block */
	const char *super_flaw;		/* NULL if it is a Ripple member's */
	int label_error[2];
	int label_copy;			/* the newer valid one, or -1 */
	struct ripple_label label;
	const char *flaw;		/* why it holds no slot, or NULL */
	bool rebuilding;
	bool has_stray_label;		/* but no superblock that leads to it */
};

struct stopped {
	struct ripple_geometry g;
	struct ripple_label newest;
	struct member *given;
	u32 nr_given;
	struct member *slot[RIPPLE_MAX_SLOTS];	/* the current members */
};

#define for_each_given(m, a) \
	for (struct member *m = (a)->given; m < (a)->given + (a)->nr_given; m++)

#define RESTORE_ADVICE	"has a Ripple label but no superblock: run ripplectl restore on all members"

void member_open(struct member *m, const char *path, bool writable);
void member_read_labels(struct member *m);
bool member_read_bytes(const struct member *m, u64 offset, size_t length, void *data);
void member_write_bytes(const struct member *m, u64 offset, size_t length, const void *data);
bool member_read(const struct member *m, u64 block, u32 blocks, void *data);
void member_read_ahead(const struct member *m, u64 block, u32 blocks);
void member_write(const struct member *m, u64 block, u32 blocks, const void *data);
void member_flush(const struct member *m);
bool same_array(const struct ripple_label *a, const struct ripple_label *b);
void stopped_open_members(struct stopped *a, char **paths, u32 count, bool writable);
void stopped_judge(struct stopped *a);
void stopped_open(struct stopped *a, char **paths, u32 count, bool writable);
void stopped_default_lineups(struct stopped *a);
void stop_if_interrupted(void);

static inline u64 member_offset(const struct member *m, u64 block)
{
	return m->data_offset + block * RIPPLE_BLOCK;
}

/* search.c */

void find_lost_labels(struct stopped *a, u64 data_offset);
void find_stray_labels(struct stopped *a);
void find_own_label(struct stopped *a, struct member *m);

/* signature.c */

const char *find_contents(const struct member *m);
const char *find_partition_table(const struct member *m);
const char *find_tenant(const struct member *m);
void wipe_contents(const struct member *m);

/* super.c */

void get_random(void *data, size_t length);
const char *uuid_text(const u8 *uuid);
bool super_is_sealed(const struct mdp_superblock_1 *super);
u32 super_role(const struct mdp_superblock_1 *super, u32 number);
void super_adopt(struct member *m, const struct mdp_superblock_1 *model);
const char *super_flaw(const struct mdp_superblock_1 *super);
const char *super_conflict(const struct stopped *a, const struct member *m);
u64 super_size(const struct ripple_geometry *g);
void super_resize(struct mdp_superblock_1 *super, const struct ripple_geometry *g);
void super_seal(struct mdp_superblock_1 *super);

/* row.c */

/* In a row's chunks and masks, P and Q count as the bands after the most there can be. */
struct row {
	const struct stopped *array;
	u32 bank;
	u32 row;
	u32 covered;			/* the data bands that parity covers */
	u32 blocks;			/* of each chunk; a caller may want fewer */
	u64 unread;			/* the member is missing, or gave an error */
	u8 *chunk[RIPPLE_MAX_DISKS];
	u8 *sum[RIPPLE_MAX_PARITY];	/* what row_sum() computed */
	u8 *solved;			/* what row_solve() computed */
};

typedef bool chunk_test(const struct row *r, u32 band, void *context);

struct member *disk_member(const struct stopped *a, u32 bank, u32 disk);
u32 band_disk(const struct ripple_geometry *g, u32 bank, u32 band);
struct member *band_member(const struct stopped *a, u32 bank, u32 band);
const struct member *short_member(const struct stopped *a, u32 bank);
u64 data_bands(const struct ripple_geometry *g, u32 bank);
u64 parity_bands(const struct ripple_geometry *g);
u64 missing_bands(const struct stopped *a, u32 bank);
void row_init(struct row *r, const struct stopped *a);
void row_free(struct row *r);
void row_start(struct row *r, u32 bank, u32 row, u32 covered);
void row_read(struct row *r, u64 bands);
void rows_read_ahead(const struct stopped *a, u32 bank, u32 row, u64 bands);
void row_sum(struct row *r, u64 without);
bool row_solve(struct row *r, u64 bad, u32 band);
bool row_fill(struct row *r, u64 bad);
u64 row_mismatch(struct row *r);
bool row_recover(struct row *r, u64 bad, u32 band, chunk_test *is_right, void *context);
bool row_recover_old(struct row *r, u32 old, u64 bad, u32 band, chunk_test *is_right,
		     void *context);

#endif
