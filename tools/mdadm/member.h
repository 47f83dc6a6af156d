/* SPDX-License-Identifier: GPL-2.0 */
/* A device that is, or is to become, a member. */
#ifndef _RIPPLE_MEMBER_H
#define _RIPPLE_MEMBER_H

#include <sys/types.h>

#include "format.h"
#include "plan.h"

#define BLOCK_SECTORS	(RIPPLE_BLOCK / 512)
#define SUPER_SECTOR	8
#define NO_SLOT		(-1)

struct mddev_dev;

/* Fit for direct I/O. */
struct block {
	u8 bytes[RIPPLE_BLOCK];
} __attribute((aligned(RIPPLE_BLOCK)));

struct member {
	struct block super;
	char *name;

	/* member_probe() */
	dev_t dev;
	u64 sectors;
	int sector_bytes;
	bool rotational;
	bool read_only;

	/* super_parse() */
	u8 uuid[16];
	u64 data_offset;
	u64 events;
	u32 slots;
	int slot;
	bool in_sync;

	/* member_read_label() */
	int label_error;
	struct ripple_label label;

	/* The verdict of assembly. */
	bool seated;	/* the labels give it a slot */
	bool current;	/* and it is in sync there */
	bool refused;
};

/* member.c: these return 0 or a negative errno. */
struct member *members_alloc(int count);
int member_probe(struct member *m, char *name);
int member_read(struct member *m, char *name);
int member_read_label(struct member *m);
int member_write(const struct member *m, const struct block *block, const u64 *sectors, int count);
int member_write_head(const struct member *m, const struct block *block, u32 first, u32 second);
bool member_has_own_label(const struct member *m);
u64 member_blocks(const struct member *m);
struct ripple_text member_size_text(const struct member *m, u64 blocks);
bool member_is_suitable(const struct member *m);
bool dev_is_rotational(dev_t dev);

/* size.c */
u64 md_size_blocks(const struct ripple_geometry *g);
u64 used_blocks(const struct ripple_geometry *g, u32 slot);
void report_unused(const struct ripple_geometry *g, u32 slot, const char *name, u64 blocks,
		   u32 overhead);

/* erase.c: those that return int have printed the reason for a failure. */
struct ripple_text member_signature(const struct member *m);
int member_erase(struct member *m, bool confirmed);
int member_erase_around_data(const struct member *m);

/* level.c */
bool level_sets_keys(struct ripple_params *p);
void level_explain(const char *message);

/* lost.c */
bool report_lost_super(char *name, u64 data_offset);

/* order.c */
bool members_order(struct member *m, int slots, struct ripple_params *p, bool force);

/* super.c */
u32 super_number(struct member *m);
bool super_is_ripple(struct member *m);
bool super_parse(struct member *m);
bool supers_drop_current(struct member *members, int count);
bool supers_agree(struct member *members, int count);
bool super_lags(const struct member *m);
void super_catch_up(struct member *m);
void super_resize(struct member *m, const struct ripple_geometry *g);
void supers_reconcile(struct member *members, int count);

/* module.c */
bool module_is_ready(void);
bool module_knows_format(u32 format);

/* manage.c */
bool update_is_allowed(const char *update);
bool joins(const struct mddev_dev *dv);

#endif
