// SPDX-License-Identifier: GPL-2.0
/* --add and --re-add, once md has declined to take the device back as it is. */
#include "compat.h"
#include "running.h"

/* Sets what a newcomer will copy from the array's superblock in @st. */
static bool take_identity(struct member *m, struct supertype *st)
{
	struct mdinfo info = {};

	if (st->ss != &super1 || !st->sb)
		return false;
	st->ss->getinfo_super(st, &info, NULL);
	m->data_offset = info.data_offset;
	memcpy(m->uuid, info.uuid, sizeof(m->uuid));
	return info.array.level == LEVEL_RIPPLE;
}

static bool is_unplugged(const mdu_disk_info_t *disk)
{
	char name[32];
	int fd;

	snprintf(name, sizeof(name), "%d:%d", disk->major, disk->minor);
	fd = dev_open(name, O_RDONLY);
	if (fd < 0)
		return errno == ENXIO;
	close(fd);
	return false;
}

/* A disk that was unplugged comes back under a new name, while md still holds the old. */
static void drop_former_self(int fd, struct member *m)
{
	mdu_disk_info_t disk = { .number = super_number(m) };
	unsigned long dev;

	if (md_get_disk_info(fd, &disk) || !(disk.major || disk.minor) || !is_unplugged(&disk))
		return;
	dev = makedev(disk.major, disk.minor);
	if (disk.state & 1 << MD_DISK_FAULTY || !ioctl(fd, SET_DISK_FAULTY, dev))
		hot_remove_disk(fd, dev, 1);
}

static bool slot_is_vacant(int fd, int slot)
{
	struct mdinfo *info = sysfs_read(fd, NULL, GET_DEVS | GET_STATE), *d;
	bool vacant = info;

	for (d = info ? info->devs : NULL; d; d = d->next)
		if (d->disk.raid_disk == slot && !(d->disk.state & 1 << MD_DISK_FAULTY))
			vacant = false;
	sysfs_free(info);
	return vacant;
}

static bool is_member_elsewhere(char *name)
{
	struct member m = {};

	if (member_read(&m, name) || m.label_error == -ENODATA)
		return false;
	pr_err("%s is a member of a ripple array.\n", name);
	return true;
}

/* Another array may need the device, even if it has lost its superblock and looks unused. */
static bool check_stranger(struct member *m, struct mddev_dev *dv, bool force)
{
	bool lost;

	if (dv->disposition == 'M' || (force && dv->disposition != 'A'))
		return true;
	lost = report_lost_super(dv->devname, m->data_offset) || ripple_report_lost(dv->devname);
	if (dv->disposition == 'A') {
		pr_err("%s has no superblock of this array: use --add\n", dv->devname);
		return true;
	}
	if (!lost && !is_member_elsewhere(dv->devname))
		return true;
	m->name = dv->devname;
	member_read_label(m);
	if (lost && member_has_own_label(m)) {
		cont_err("It is this array's, so --add serves too while the array works.\n");
		return true;
	}
	cont_err("It is another array's. To erase it and use it here, give --add --force.\n");
	return false;
}

/* Asks ahead what ripple_check_add() will. */
bool newcomer_is_free(const struct running *r, struct mddev_dev *dv, bool force)
{
	struct member own = { .data_offset = r->data_offset }, m = {};

	memcpy(own.uuid, r->uuid, sizeof(own.uuid));
	return (!member_read(&m, dv->devname) && !memcmp(m.uuid, own.uuid, sizeof(m.uuid))) ||
	       check_stranger(&own, dv, force);
}

/*
 * With no bitmap, md re-adds only what has missed nothing.  Any other former
 * member is added instead, and so rebuilt.  'M' is each device that
 * --re-add missing tries, and 'A' one that was named.
 */
int ripple_check_add(int fd, mdu_array_info_t *array, struct supertype *st, struct mddev_dev *dv,
		     int force)
{
	struct member own = {}, m = {};

	if (!take_identity(&own, st))
		return 0;
	if (array_says(fd, "array_state", "readonly")) {
		if (dv->disposition == 'M')
			return 0;
		pr_err("cannot add %s to a read-only array: run 'mdadm --readwrite' on it first\n",
		       dv->devname);
		return 1;
	}
	if (member_read(&m, dv->devname) || memcmp(m.uuid, own.uuid, sizeof(m.uuid)))
		return !check_stranger(&own, dv, force);
	drop_former_self(fd, &m);
	md_get_array_info(fd, array);
	if (dv->disposition == 'A' ||
	    (dv->disposition == 'M' && member_has_own_label(&m) && slot_is_vacant(fd, m.label.slot)))
		dv->disposition = 'a';
	return 0;
}

/*
 * Nothing can refuse the device any more, and it is about to get the superblock
 * in @st.  mdadm has opened it exclusively as @fd, which a failure closes.
 */
int ripple_prepare_spare(struct supertype *st, char *name, int fd, int force)
{
	struct member m = {};
	int err;

	if (!take_identity(&m, st))
		return 0;
	conf_get_create_info()->bblist = 0;
	if (fd < 0 || member_probe(&m, name)) {
		pr_err("%s is busy, or gone\n", name);
		err = 1;
	} else {
		member_read_label(&m);
		err = member_has_own_label(&m) ? member_erase_around_data(&m) :
						 member_erase(&m, force);
	}
	if (err)
		close_fd(&fd);
	return err;
}
