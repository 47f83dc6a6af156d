/* SPDX-License-Identifier: GPL-2.0 */
/* The files that know md's structures, sysfs or the module. */
#ifndef _RIPPLE_GLUE_H
#define _RIPPLE_GLUE_H

#include "compat.h"
#include "array/array.h"

/* hooks.c, beside those in ripple.h */
int ripple_md_allow_write(struct mddev *mddev);

/* personality.c */
void ripple_dismantle(struct ripple *r);

/* assemble.c */
struct ripple *ripple_assemble(struct mddev *mddev);

/* membership.c */
void ripple_error(struct mddev *mddev, struct md_rdev *rdev);
void ripple_fail_unplugged(struct ripple *r);
bool ripple_spare_waits(struct mddev *mddev);
int ripple_add_disk(struct mddev *mddev, struct md_rdev *rdev);
int ripple_remove_disk(struct mddev *mddev, struct md_rdev *rdev);
int ripple_spare_active(struct mddev *mddev);
struct ripple_member *ripple_join(struct ripple *r, struct md_rdev *rdev, u32 slot,
				  struct ripple_seat seat);
struct ripple_seat ripple_new_seat(void);
bool ripple_is_large_enough(struct ripple *r, struct md_rdev *rdev, u32 slot, bool shrinking);
bool ripple_is_of_kind(struct ripple *r, struct md_rdev *rdev, u32 slot);
bool ripple_is_spare(struct md_rdev *rdev);

/* grow.c */
sector_t ripple_sectors(struct ripple *r);
bool ripple_tell_md(struct ripple *r);
int ripple_md_grow(struct ripple *r, const char *text);

/* hibernation.c */
int ripple_hibernation_init(void);
void ripple_hibernation_exit(void);
int ripple_hibernation_forbid(void);
void ripple_hibernation_allow(void);

/* pin-text.c */
struct ripple_pin *ripple_pin_parse(struct ripple *r, const char *text);
size_t ripple_pins_list(struct ripple *r, char *buf, loff_t at, size_t count);

/* sysfs.c */
int ripple_sysfs_add(struct ripple *r, struct kobject *parent);
int ripple_sysfs_add_member(struct ripple_member *m, struct kobject *parent);
void ripple_sysfs_remove(struct kobject **kobj);

#endif
