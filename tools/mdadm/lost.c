// SPDX-License-Identifier: GPL-2.0
/* A member that has lost its superblock is nothing to mdadm, but its data may be whole. */
#include "compat.h"
#include "find-label.h"
#include "member.h"

#define MAX_NAMED	256

/* A label under a file system, or under another level's superblock, is only a relic. */
static bool has_lost_super(struct member *m, char *name)
{
	if (member_read(m, name) != -EMEDIUMTYPE)
		return false;
	member_read_label(m);
	if (m->label_error && m->label_error != -EPROTONOSUPPORT)
		return false;
	return super_is_ripple(m) || !*member_signature(m).s;
}

/* --assemble --scan meets each device many times. */
static bool is_news(dev_t dev)
{
	static dev_t named[MAX_NAMED];
	static int count;
	int i;

	for (i = 0; i < count; i++)
		if (named[i] == dev)
			return false;
	if (count < MAX_NAMED)
		named[count++] = dev;
	return true;
}

bool report_lost_super(char *name, u64 data_offset)
{
	struct member m = { .data_offset = data_offset };

	if (!has_lost_super(&m, name))
		return false;
	if (is_news(m.dev)) {
		pr_err("%s has a ripple label, but no md superblock.\n", name);
		cont_err("To get that back, give all the members to 'ripplectl restore MEMBERS...'.\n");
	}
	return true;
}

bool ripple_report_lost(char *name)
{
	return report_lost_super(name, RIPPLE_USUAL_OFFSET / 512);
}

/* For an array that did not start, to which mdadm will not add. */
void ripple_report_lost_newcomers(int fd, struct mddev_dev *devices)
{
	for (; devices; devices = devices->next)
		if (joins(devices) && !md_array_active(fd))
			ripple_report_lost(devices->devname);
}
