// SPDX-License-Identifier: GPL-2.0
/* The driver's files in sysfs, and reading and writing them. */
#include "kernel.h"

int kobject_init_and_add(struct kobject *kobj, const struct kobj_type *type,
			 struct kobject *parent, const char *name)
{
	void *node = kmalloc(1, GFP_KERNEL);

	*kobj = (struct kobject){ .type = type };
	if (!node)
		return -ENOMEM;
	kfree(node);
	require(!parent->child, "the directory %s exists", name);
	kobj->parent = parent;
	parent->child = kobj;
	return 0;
}

void kobject_del(struct kobject *kobj)
{
	if (kobj && kobj->parent)
		kobj->parent->child = NULL;
}

void kobject_put(struct kobject *kobj)
{
	if (kobj)
		kobj->type->release(kobj);
}

bool sysfs_streq(const char *a, const char *b)
{
	size_t length = strcspn(a, "\n");

	return length == strcspn(b, "\n") && !memcmp(a, b, length);
}

ssize_t memory_read_from_buffer(void *to, size_t count, loff_t *at, const void *from, size_t size)
{
	count = *at < size ? min_t(size_t, count, size - *at) : 0;
	memcpy(to, from + *at, count);
	*at += count;
	return count;
}

int match_string(const char * const *list, size_t count, const char *text)
{
	while (count--)
		if (sysfs_streq(list[count], text))
			return count;
	return -EINVAL;
}

static struct attribute *find(struct kobject *dir, const char *name)
{
	struct attribute **attr;

	for (attr = dir->type->default_groups[0]->attrs; *attr; attr++)
		if (!strcmp((*attr)->name, name))
			return *attr;
	fail("sysfs has no file %s", name);
}

void sysfs_read(struct kobject *parent, const char *name, char *buf)
{
	struct kobject *dir = parent->child;
	ssize_t length = dir->type->sysfs_ops->show(dir, find(dir, name), buf);

	require(length > 0 && buf[length - 1] == '\n', "%s cannot be read", name);
	buf[length - 1] = '\0';
}

int sysfs_write(struct kobject *parent, const char *name, const char *text)
{
	struct kobject *dir = parent->child;
	ssize_t ret;

	trace("echo %s > %s", text, name);
	ret = dir->type->sysfs_ops->store(dir, find(dir, name), text, strlen(text));
	trace("echo %s > %s gives %zd", text, name, min_t(ssize_t, ret, 0));
	return min_t(ssize_t, ret, 0);
}

void sysfs_read_all(struct kobject *parent)
{
	const struct attribute_group *group = parent->child->type->default_groups[0];
	char buf[PAGE_SIZE];
	u32 n;

	for (n = 0; group->attrs[n]; n++)
		if (group->attrs[n]->mode & 0400)
			sysfs_read(parent, group->attrs[n]->name, buf);
	for (n = 0; group->bin_attrs && group->bin_attrs[n]; n++)
		group->bin_attrs[n]->read(NULL, parent->child, group->bin_attrs[n], buf, below(100),
					  below(sizeof(buf)));
}

/* Reads the first page, with memory that does not run out. */
void sysfs_read_binary(struct kobject *parent, const char *name, char *buf)
{
	struct bin_attribute **attr = parent->child->type->default_groups[0]->bin_attrs;

	while (strcmp((*attr)->attr.name, name))
		attr++;
	while ((*attr)->read(NULL, parent->child, *attr, buf, 0, PAGE_SIZE) == -ENOMEM)
		task_sleep(MS);
}
