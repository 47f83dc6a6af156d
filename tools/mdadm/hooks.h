/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What ripple.patch calls.  The compiler reads this ahead of each of mdadm's
 * files, so it includes nothing.
 *
 * Every hook does nothing for other levels.  One that returns int has printed
 * the reason when it returns non-zero, and mdadm must go no further.
 */
#ifndef _RIPPLE_HOOKS_H
#define _RIPPLE_HOOKS_H

#define LEVEL_RIPPLE	(-77)
#define RIPPLE_DEVICES	66	/* the most that --raid-devices can be */

/* The arguments of --update, or NULL, and of --data-offset.  MDADM_RELEASE is 402 for 4.2. */
#if MDADM_RELEASE >= 404
#define update_word(update)	map_num(update_options, update)
#define given_data_offset	(s.data_offset)
#else
#define update_word(update)	(update)
#define given_data_offset	(data_offset)
#endif

struct context;
struct mddev_dev;
struct mdinfo;
struct mdu_array_info_s;
struct mdu_disk_info_s;
struct shape;
struct supertype;

/* level.c */
char *ripple_level_name(char *name);

/* lost.c: these two hold for every level, since such a device has none. */
_Bool ripple_report_lost(char *name);
void ripple_report_lost_newcomers(int fd, struct mddev_dev *devices);

/* create.c */
int ripple_check_create(struct supertype **st, struct mddev_dev *devices, struct shape *s,
			struct context *c, unsigned long long *data_offset);
_Bool ripple_warn_create(char *name);
int ripple_format(struct mdinfo *info);

/* assemble.c */
_Bool ripple_enough(int slots, int layout, const char *present);
int ripple_check_assemble(struct mdinfo *info, struct mddev_dev *devices, int fd,
			  struct context *c);
int ripple_check_incremental(struct mdinfo *info, char *name, struct context *c);
_Bool ripple_awaits_members(void);
int ripple_check_run(int fd, struct context *c);

/* manage.c */
int ripple_check_manage(int fd, struct mdu_array_info_s *array, struct mddev_dev *devices,
			char *update, unsigned long long *least_sectors);

/* grow.c */
_Bool ripple_runs(int fd);
int ripple_grow(int fd, struct mddev_dev *devices, struct shape *s, struct context *c, _Bool other);

/* add.c */
int ripple_check_add(int fd, struct mdu_array_info_s *array, struct supertype *st,
		     struct mddev_dev *dv, int force);
int ripple_prepare_spare(struct supertype *st, char *name, int fd, int force);

/* describe.c */
_Bool ripple_leave_asleep(int fd, struct mdu_array_info_s *array, struct mdu_disk_info_s *disk);
void ripple_detail(int fd, struct mdu_array_info_s *array);
void ripple_detail_member(struct mdu_array_info_s *array, struct mdu_disk_info_s *disk);
void ripple_examine_device(char *name);
_Bool ripple_examine_size(struct supertype *st);
void ripple_examine_space(struct mdinfo *info);
void ripple_examine_layout(struct supertype *st);
void ripple_examine_label(struct supertype *st);
void ripple_examine_export(struct supertype *st);

#endif
