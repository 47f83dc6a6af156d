/* SPDX-License-Identifier: GPL-2.0 */
/* Directories of sysfs.  A kobject has one child at most, which is the driver's. */
#ifndef _SIM_SYSFS_H
#define _SIM_SYSFS_H

struct file;

struct attribute {
	const char *name;
	int mode;
};

struct kobject {
	const struct kobj_type *type;
	struct kobject *parent, *child;
};

struct bin_attribute {
	struct attribute attr;
	ssize_t (*read)(struct file *file, struct kobject *kobj, struct bin_attribute *attr,
			char *buf, loff_t at, size_t count);
};

struct attribute_group {
	struct attribute **attrs;
	struct bin_attribute **bin_attrs;
};

struct sysfs_ops {
	ssize_t (*show)(struct kobject *kobj, struct attribute *attr, char *buf);
	ssize_t (*store)(struct kobject *kobj, struct attribute *attr, const char *buf, size_t len);
};

struct kobj_type {
	void (*release)(struct kobject *kobj);
	const struct sysfs_ops *sysfs_ops;
	const struct attribute_group **default_groups;
};

struct seq_file {
	char text[256];
	size_t length;
};

#define BIN_ATTR_RO(name, ...)	struct bin_attribute bin_attr_##name = { { #name }, name##_read }
#define __ATTRIBUTE_GROUPS(name) \
	static const struct attribute_group *name##_groups[] = { &name##_group, NULL }
#define ATTRIBUTE_GROUPS(name) \
	static const struct attribute_group name##_group = { name##_attrs }; __ATTRIBUTE_GROUPS(name)
#define sysfs_emit(buf, ...)		snprintf(buf, PAGE_SIZE, __VA_ARGS__)
#define sysfs_match_string(list, text)	match_string(list, ARRAY_SIZE(list), text)
#define sysfs_notify_dirent(node)	((void)(node))
#define sysfs_create_link(...)		0
#define capable(...)			true
#define seq_putc(seq, c)		seq_printf(seq, "%c", c)
#define seq_printf(seq, ...) \
	((seq)->length += snprintf((seq)->text + (seq)->length, \
				   sizeof((seq)->text) - (seq)->length, __VA_ARGS__))

int kobject_init_and_add(struct kobject *kobj, const struct kobj_type *type,
			 struct kobject *parent, const char *name);
void kobject_del(struct kobject *kobj);
void kobject_put(struct kobject *kobj);
bool sysfs_streq(const char *a, const char *b);
ssize_t memory_read_from_buffer(void *to, size_t count, loff_t *at, const void *from, size_t size);
int match_string(const char * const *list, size_t count, const char *text);

/* The user's side.  @parent is md's directory, and @buf a page. */
void sysfs_read(struct kobject *parent, const char *name, char *buf);
void sysfs_read_binary(struct kobject *parent, const char *name, char *buf);
int sysfs_write(struct kobject *parent, const char *name, const char *text);
void sysfs_read_all(struct kobject *parent);

#endif
