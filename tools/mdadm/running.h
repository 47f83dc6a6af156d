/* SPDX-License-Identifier: GPL-2.0 */
/* A running array, as those see it who would change it. */
#ifndef _RIPPLE_RUNNING_H
#define _RIPPLE_RUNNING_H

#include "member.h"

enum kind { SSD, DISK, KINDS };

/* A device that md holds: a member, a spare, or one that has failed. */
struct held {
	char *name;
	dev_t dev;
	u64 blocks;	/* of its data area */
	int slot;
	bool in_sync;
	bool faulty;
	bool rotational;
};

struct running {
	int fd;
	struct ripple_geometry g;
	u8 uuid[16];
	u64 data_offset;
	struct ripple_overhead overhead;
	struct held *held;
	int count;
};

#define for_each_held(h, r)	for (h = (r)->held; h < (r)->held + (r)->count; h++)

/* running.c */
bool running_read(struct running *r, int fd, const struct mdu_array_info_s *array);
const struct held *running_device(const struct running *r, dev_t dev);
const struct held *running_slot(const struct running *r, int slot, bool rebuilding);
void running_sizes(const struct running *r, struct ripple_sizes *sizes);
enum kind kind_of(const struct running *r, int slot);
bool is_of_kind(const struct running *r, bool rotational, enum kind kind);
bool array_says(int fd, char *name, const char *word);

/* add.c */
bool newcomer_is_free(const struct running *r, struct mddev_dev *dv, bool force);

/* manage.c */
int manage_add_for_growth(char *name, int fd, struct mddev_dev *dv, struct context *c);

#endif
