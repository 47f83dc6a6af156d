// SPDX-License-Identifier: GPL-2.0
/* The files of Documentation/sysfs.md.  Only grow takes md's lock, and none reads a disk. */
#include <linux/kobject.h>

#include "glue.h"

/* The directory of an array, or of one of its members. */
struct ripple_dir {
	struct kobject kobj;
	struct ripple *r;
	struct ripple_member *m;
};

struct ripple_attr {
	struct attribute attr;
	int which;
	/* Called with the array's lock held. */
	ssize_t (*show)(struct ripple *r, struct ripple_member *m, int which, char *buf);
	int (*store)(struct ripple *r, const struct ripple_attr *a, const char *buf);
};

#define ATTR(_name, _mode, _which, _show, _store) \
	(&(&(struct ripple_attr){ { .name = _name, .mode = _mode }, _which, _show, _store })->attr)
#define REPORT(name, show, which)	ATTR(name, 0444, which, show, NULL)
#define SETTING(name, which) \
	ATTR(name, 0644, RIPPLE_SET_##which, show_setting, store_setting)
#define FIGURE(name, which)		REPORT(name, show_figure, FIGURE_##which)
#define COUNTER(name, which)		REPORT(name, show_counter, RIPPLE_C_##which)
#define MEMBER_COUNTER(name, which)	REPORT(name, show_member_counter, RIPPLE_MC_##which)

static const char * const policies[] = {
	[RIPPLE_POLICY_STREAM] = "stream",
	[RIPPLE_POLICY_BURST] = "burst",
};

static ssize_t show_setting(struct ripple *r, struct ripple_member *m, int which, char *buf)
{
	u32 value = ripple_setting(r, which);

	if (which == RIPPLE_SET_WRITE_POLICY)
		return sysfs_emit(buf, "%s\n", policies[value]);
	if (value == RIPPLE_AUTO)
		return sysfs_emit(buf, "auto\n");
	return sysfs_emit(buf, "%u\n", value);
}

static bool parse_setting(int which, const char *buf, u32 *value)
{
	if (which == RIPPLE_SET_WRITE_POLICY) {
		*value = sysfs_match_string(policies, buf);
		return true;
	}
	*value = RIPPLE_AUTO;
	return sysfs_streq(buf, "auto") || (!kstrtou32(buf, 10, value) && *value != RIPPLE_AUTO);
}

static int may_change(struct ripple *r)
{
	return ripple_failed(r) ? -EROFS : ripple_md_allow_write(r->md);
}

static int store_setting(struct ripple *r, const struct ripple_attr *a, const char *buf)
{
	static const char * const takes[RIPPLE_NR_SETTINGS] = {
		[RIPPLE_SET_IDLE_TIMEOUT] = "0 to 604800 seconds, or auto",
		[RIPPLE_SET_SPIN_UP_TIME] = "0 to 3600 seconds, or auto",
		[RIPPLE_SET_MAX_SPIN_UPS] = "1 to 64",
		[RIPPLE_SET_MAX_STARTS] = "0 to 86400",
		[RIPPLE_SET_WRITE_POLICY] = "stream or burst",
		[RIPPLE_SET_STAGE_MAX_AGE] = "1 to 31536000 seconds",
		[RIPPLE_SET_WIDTH] = "1 to the number of hard disks less parity, or auto",
		[RIPPLE_SET_PIN_BUDGET] = "a number of KiB, or auto",
		[RIPPLE_SET_HOT_BUDGET] = "a number of KiB, or auto",
		[RIPPLE_SET_HALF_LIFE] = "0 to 31536000 seconds",
	};
	u32 value;

	if (parse_setting(a->which, buf, &value) && ripple_setting_valid(&r->g, a->which, value))
		return may_change(r) ?: ripple_change_setting(r, a->which, value);
	ripple_msg(warn_ratelimited, r, "%s takes %s", a->attr.name, takes[a->which]);
	return -EINVAL;
}

static int store_drain(struct ripple *r, const struct ripple_attr *a, const char *buf)
{
	return sysfs_streq(buf, "1") ? may_change(r) ?: ripple_drain(r) : -EINVAL;
}

static int store_upgrade(struct ripple *r, const struct ripple_attr *a, const char *buf)
{
	return sysfs_streq(buf, "2") ? may_change(r) ?: ripple_upgrade(r) : -EINVAL;
}

static int store_grow(struct ripple *r, const struct ripple_attr *a, const char *buf)
{
	return may_change(r) ?: ripple_md_grow(r, buf);
}

static int store_pin(struct ripple *r, const struct ripple_attr *a, const char *buf)
{
	struct ripple_pin *pin;
	int err = may_change(r);

	pin = err ? ERR_PTR(err) : ripple_pin_parse(r, buf);
	return IS_ERR(pin) ? PTR_ERR(pin) : ripple_pin_add(r, pin);
}

static int store_unpin(struct ripple *r, const struct ripple_attr *a, const char *buf)
{
	u64 block;

	if (sysfs_streq(buf, "all"))
		return may_change(r) ?: ripple_unpin(r, 0, U64_MAX);
	return kstrtou64(buf, 10, &block) ?: may_change(r) ?: ripple_unpin(r, block, block);
}

static int store_accept_loss(struct ripple *r, const struct ripple_attr *a, const char *buf)
{
	u64 sectors;
	int err = kstrtou64(buf, 10, &sectors);

	mutex_lock(&r->lock);
	err = err ?: ripple_holes_accept(r, sectors);
	mutex_unlock(&r->lock);
	return err;
}

static ssize_t show_concentrate(struct ripple *r, struct ripple_member *m, int which, char *buf)
	__must_hold(&r->lock)
{
	static const char * const names[] = {
		[RIPPLE_CONCENTRATE_IDLE] = "idle",
		[RIPPLE_CONCENTRATE_RUNNING] = "running",
		[RIPPLE_CONCENTRATE_DONE] = "done",
		[RIPPLE_CONCENTRATE_NO_ROOM] = "no-room",
		[RIPPLE_CONCENTRATE_STOPPED] = "stopped",
	};

	return sysfs_emit(buf, "%s\n", names[r->concentration.state]);
}

static ssize_t show_percent(struct ripple *r, struct ripple_member *m, int which, char *buf)
	__must_hold(&r->lock)
{
	return sysfs_emit(buf, "%u\n", ripple_concentrate_percent(r));
}

static int store_concentrate(struct ripple *r, const struct ripple_attr *a, const char *buf)
{
	if (sysfs_streq(buf, "start"))
		return may_change(r) ?: ripple_concentrate_start(r);
	if (!sysfs_streq(buf, "stop"))
		return -EINVAL;
	mutex_lock(&r->lock);
	ripple_concentrate_stop(r);
	mutex_unlock(&r->lock);
	return 0;
}

enum figure {
	FIGURE_VERSION, FIGURE_SSDS, FIGURE_PARITY, FIGURE_K, FIGURE_RESERVE, FIGURE_BANKS,
	FIGURE_ROWS, FIGURE_SHADOW, FIGURE_FIRST, FIGURE_WIDTH, FIGURE_ROW, FIGURE_SOURCE,
	FIGURE_FREE, FIGURE_MAPPED, FIGURE_STAGE, FIGURE_STAGED, FIGURE_AGE, FIGURE_CACHED,
	FIGURE_SHELF, FIGURE_PINS, FIGURE_PIN_LIMIT, FIGURE_PINNED, FIGURE_HOT, FIGURE_LEAD,
	FIGURE_HOLES, FIGURE_HELD, FIGURE_DOUBTED, FIGURE_BLOCK, FIGURE_REOPENED,
};

static u64 buffered_blocks(struct ripple *r) __must_hold(&r->lock)
{
	struct ripple_buffer *b;
	u64 n = 0;

	list_for_each_entry(b, &r->writes.busy, age)
		n += bitmap_weight(b->valid, r->g.p.chunk_blocks);
	return n;
}

static ssize_t show_figure(struct ripple *r, struct ripple_member *m, int which, char *buf)
	__must_hold(&r->lock)
{
	u64 chunk = ripple_chunk_bytes(&r->g);
	const s64 figure[] = {
		[FIGURE_VERSION] = r->g.p.format,
		[FIGURE_SSDS] = r->g.p.ssds,
		[FIGURE_PARITY] = r->g.p.parity,
		[FIGURE_K] = r->g.p.k,
		[FIGURE_RESERVE] = r->g.p.reserve,
		[FIGURE_BANKS] = r->g.banks,
		[FIGURE_ROWS] = r->g.rows,
		[FIGURE_SHADOW] = r->state.at.bank,
		[FIGURE_FIRST] = r->state.at.first,
		[FIGURE_WIDTH] = r->state.at.width,
		[FIGURE_ROW] = r->state.at.row,
		[FIGURE_SOURCE] = (s32)r->state.source,
		[FIGURE_FREE] = ripple_free_banks(r),
		[FIGURE_MAPPED] = r->map.live * chunk,
		[FIGURE_STAGE] = (u64)r->g.stage_blocks * RIPPLE_BLOCK,
		[FIGURE_STAGED] = (r->stage.dirty_blocks + buffered_blocks(r)) * RIPPLE_BLOCK,
		[FIGURE_AGE] = max(ripple_staged_age(r), 0),
		[FIGURE_CACHED] = (u64)(r->stage.blocks - r->stage.dirty_blocks) * RIPPLE_BLOCK,
		[FIGURE_SHELF] = r->g.shelf_chunks * chunk,
		[FIGURE_PINS] = r->pins.count,
		[FIGURE_PIN_LIMIT] = ripple_pin_budget(r) * chunk,
		[FIGURE_PINNED] = r->shelf.count[RIPPLE_COPY_PINNED] * chunk,
		[FIGURE_HOT] = r->shelf.count[RIPPLE_COPY_HOT] * chunk,
		[FIGURE_LEAD] = ripple_lead_time(r),
		[FIGURE_HOLES] = ripple_hole_sectors(r),
		[FIGURE_HELD] = r->damage.holds,
		[FIGURE_DOUBTED] = ripple_doubted_banks(r),
		[FIGURE_BLOCK] = r->g.p.small_sectors ? SECTOR_SIZE : RIPPLE_BLOCK,
		[FIGURE_REOPENED] = r->state.at.reopened,
	};

	return sysfs_emit(buf, "%lld\n", figure[which]);
}

static ssize_t show_pipeline(struct ripple *r, struct ripple_member *m, int which, char *buf)
{
	return sysfs_emit(buf, "%s\n", ripple_pipeline_name(r->g.p.pipeline));
}

static ssize_t show_parity_disk(struct ripple *r, struct ripple_member *m, int which, char *buf)
{
	return sysfs_emit(buf, "%s\n", r->g.p.fixed_parity ? "fixed" : "rotating");
}

static ssize_t show_state(struct ripple *r, struct ripple_member *m, int which, char *buf)
{
	/* It opens by itself within a moment. */
	bool opening = ripple_md_read_write(r) && (r->ever_opened || ripple_roster_matches(r));

	if (ripple_failed(r))
		return sysfs_emit(buf, "failed\n");
	return sysfs_emit(buf, "%s\n",
			  r->mode != RIPPLE_UNWRITTEN || opening ? "writable" : "unwritten");
}

static ssize_t show_failure(struct ripple *r, struct ripple_member *m, int which, char *buf)
{
	return sysfs_emit(buf, "%s\n", READ_ONCE(r->failure) ?: "none");
}

static ssize_t show_bank_fill(struct ripple *r, struct ripple_member *m, int which, char *buf)
{
	u32 n;

	BUILD_BUG_ON(RIPPLE_MAX_BANKS >= PAGE_SIZE);
	for (n = 0; n < r->g.banks; n++) {
		u64 live = r->map.bank[n].live, full = (u64)ripple_bank_bands(&r->g, n) * r->g.data_rows;

		buf[n] = live ? '0' + min_t(u64, div64_u64(live * 10, full), 9) : '.';
	}
	buf[n] = '\n';
	return n + 1;
}

static ssize_t show_shadow_slots(struct ripple *r, struct ripple_member *m, int which, char *buf)
	__must_hold(&r->lock)
{
	u32 bank = r->state.at.bank, n;
	int len = 0;

	for (n = 0; n < ripple_bank_bands(&r->g, bank); n++)
		len += sprintf(buf + len, "%u ", ripple_band_slot(&r->g, bank, n));
	for (n = 0; n < r->g.p.parity; n++)
		len += sprintf(buf + len, "%u ", ripple_parity_slot(&r->g, bank, n));
	buf[len - 1] = '\n';
	return len;
}

static ssize_t show_counter(struct ripple *r, struct ripple_member *m, int which, char *buf)
{
	return sysfs_emit(buf, "%lld\n", atomic64_read(&r->counter[which]));
}

static struct attribute *array_attrs[] = {
	SETTING("idle_timeout", IDLE_TIMEOUT),
	SETTING("spin_up_time", SPIN_UP_TIME),
	SETTING("max_spin_ups", MAX_SPIN_UPS),
	SETTING("max_starts_per_day", MAX_STARTS),
	SETTING("write_policy", WRITE_POLICY),
	SETTING("stage_max_age", STAGE_MAX_AGE),
	SETTING("width", WIDTH),
	SETTING("pin_budget_kb", PIN_BUDGET),
	SETTING("hot_budget_kb", HOT_BUDGET),
	SETTING("heat_half_life", HALF_LIFE),
	ATTR("drain", 0200, 0, NULL, store_drain),
	ATTR("upgrade", 0200, 0, NULL, store_upgrade),
	ATTR("grow", 0200, 0, NULL, store_grow),
	ATTR("pin", 0200, 0, NULL, store_pin),
	ATTR("unpin", 0200, 0, NULL, store_unpin),
	ATTR("accept_loss", 0200, 0, NULL, store_accept_loss),
	ATTR("concentrate", 0644, 0, show_concentrate, store_concentrate),
	REPORT("concentrate_percent", show_percent, 0),
	REPORT("state", show_state, 0),
	REPORT("failure", show_failure, 0),
	REPORT("pipeline", show_pipeline, 0),
	REPORT("parity_disk", show_parity_disk, 0),
	REPORT("shadow_slots", show_shadow_slots, 0),
	REPORT("bank_fill", show_bank_fill, 0),
	FIGURE("format_version", VERSION),
	FIGURE("block_size", BLOCK),
	FIGURE("ssds", SSDS),
	FIGURE("parity", PARITY),
	FIGURE("k", K),
	FIGURE("reserve", RESERVE),
	FIGURE("banks", BANKS),
	FIGURE("rows", ROWS),
	FIGURE("shadow_bank", SHADOW),
	FIGURE("shadow_reopened", REOPENED),
	FIGURE("group_first", FIRST),
	FIGURE("group_width", WIDTH),
	FIGURE("frontier_row", ROW),
	FIGURE("source_bank", SOURCE),
	FIGURE("free_banks", FREE),
	FIGURE("mapped_bytes", MAPPED),
	FIGURE("stage_bytes", STAGE),
	FIGURE("staged_bytes", STAGED),
	FIGURE("staged_age", AGE),
	FIGURE("cached_bytes", CACHED),
	FIGURE("shelf_bytes", SHELF),
	FIGURE("pin_count", PINS),
	FIGURE("pin_limit_bytes", PIN_LIMIT),
	FIGURE("pinned_bytes", PINNED),
	FIGURE("hot_bytes", HOT),
	FIGURE("lead_time_ms", LEAD),
	FIGURE("hole_sectors", HOLES),
	FIGURE("rebuild_held", HELD),
	FIGURE("banks_in_doubt", DOUBTED),
	COUNTER("read_bytes", READ_BYTES),
	COUNTER("write_bytes", WRITE_BYTES),
	COUNTER("log_new_bytes", LOG_NEW_BYTES),
	COUNTER("log_copy_bytes", LOG_COPY_BYTES),
	COUNTER("log_gather_bytes", LOG_GATHER_BYTES),
	COUNTER("log_overhead_bytes", LOG_OVERHEAD_BYTES),
	COUNTER("stage_write_bytes", STAGE_WRITE_BYTES),
	COUNTER("shelf_write_bytes", SHELF_WRITE_BYTES),
	COUNTER("commits", COMMITS),
	COUNTER("checkpoints", CHECKPOINTS),
	COUNTER("cache_hits", CACHE_HITS),
	COUNTER("reconstructed", RECONSTRUCTED),
	COUNTER("lost_chunks", LOST_CHUNKS),
	COUNTER("spin_up_waits", SPIN_UP_WAITS),
	NULL
};

static ssize_t pins_read(struct file *file, struct kobject *kobj,
			 BIN_ATTR_CONST struct bin_attribute *attr, char *buf, loff_t at, size_t count)
{
	struct ripple *r = container_of(kobj, struct ripple_dir, kobj)->r;

	mutex_lock(&r->lock);
	count = ripple_pins_list(r, buf, at, count);
	mutex_unlock(&r->lock);
	return count;
}
static BIN_ATTR_RO(pins, 0);

static ssize_t holes_read(struct file *file, struct kobject *kobj,
			  BIN_ATTR_CONST struct bin_attribute *attr, char *buf, loff_t at, size_t count)
{
	struct ripple *r = container_of(kobj, struct ripple_dir, kobj)->r;

	mutex_lock(&r->lock);
	count = ripple_holes_list(r, buf, at, count);
	mutex_unlock(&r->lock);
	return count;
}
static BIN_ATTR_RO(holes, 0);

/* The geometry, for the tools.  The key stays secret, since it tells summaries from data. */
static ssize_t label_read(struct file *file, struct kobject *kobj,
			  BIN_ATTR_CONST struct bin_attribute *attr, char *buf, loff_t at, size_t count)
{
	struct ripple *r = container_of(kobj, struct ripple_dir, kobj)->r;
	struct {
		u8 block[RIPPLE_BLOCK];
		struct ripple_label label;
	} *copy = kvzalloc(sizeof(*copy), GFP_KERNEL);

	if (!copy)
		return -ENOMEM;
	mutex_lock(&r->lock);
	copy->label.p = r->g.p;
	mutex_unlock(&r->lock);
	memcpy(copy->label.uuid, r->label.uuid, sizeof(r->label.uuid));
	copy->label.id = 1;
	ripple_label_encode(copy->block, &copy->label);
	count = memory_read_from_buffer(buf, count, &at, copy->block, RIPPLE_BLOCK);
	kvfree(copy);
	return count;
}
static BIN_ATTR_RO(label, RIPPLE_BLOCK);

static BIN_ATTR_CONST struct bin_attribute *array_bin_attrs[] = {
	&bin_attr_pins, &bin_attr_holes, &bin_attr_label, NULL
};

static const struct attribute_group array_group = {
	.attrs = array_attrs,
	.bin_attrs = array_bin_attrs,
};
__ATTRIBUTE_GROUPS(array);

static ssize_t show_role(struct ripple *r, struct ripple_member *m, int which, char *buf)
{
	return sysfs_emit(buf, "%s\n", m->slot < r->g.p.ssds ? "ssd" : "disk");
}

static ssize_t show_need(struct ripple *r, struct ripple_member *m, int which, char *buf)
	__must_hold(&r->lock)
{
	static const char * const names[] = {
		[RIPPLE_NEED_NONE] = "none",
		[RIPPLE_NEED_UNFLUSHED] = "unflushed",
		[RIPPLE_NEED_SUMMARY] = "summary",
		[RIPPLE_NEED_LOG] = "log",
		[RIPPLE_NEED_SYNC] = "sync",
		[RIPPLE_NEED_DEGRADED] = "degraded",
		[RIPPLE_NEED_READER] = "reader",
	};

	return sysfs_emit(buf, "%s\n", names[ripple_disk_need(m)]);
}

static ssize_t show_member_counter(struct ripple *r, struct ripple_member *m, int which, char *buf)
{
	return sysfs_emit(buf, "%lld\n", atomic64_read(&m->counter[which]));
}

static struct attribute *member_attrs[] = {
	REPORT("role", show_role, 0),
	REPORT("needed_for", show_need, 0),
	MEMBER_COUNTER("read_bytes", READ_BYTES),
	MEMBER_COUNTER("write_bytes", WRITE_BYTES),
	MEMBER_COUNTER("read_errors", READ_ERRORS),
	MEMBER_COUNTER("checksum_errors", CHECKSUM_ERRORS),
	MEMBER_COUNTER("healed", HEALED),
	NULL
};
ATTRIBUTE_GROUPS(member);

static ssize_t dir_show(struct kobject *kobj, struct attribute *attr, char *buf)
{
	struct ripple_dir *dir = container_of(kobj, struct ripple_dir, kobj);
	struct ripple_attr *a = container_of(attr, struct ripple_attr, attr);
	ssize_t ret;

	if (!a->show)
		return -EPERM;
	mutex_lock(&dir->r->lock);
	ret = a->show(dir->r, dir->m, a->which, buf);
	mutex_unlock(&dir->r->lock);
	return ret;
}

static ssize_t dir_store(struct kobject *kobj, struct attribute *attr, const char *buf, size_t len)
{
	struct ripple_dir *dir = container_of(kobj, struct ripple_dir, kobj);
	struct ripple_attr *a = container_of(attr, struct ripple_attr, attr);

	if (!a->store || !capable(CAP_SYS_ADMIN))
		return -EPERM;
	return a->store(dir->r, a, buf) ?: len;
}

static void dir_release(struct kobject *kobj)
{
	kfree(container_of(kobj, struct ripple_dir, kobj));
}

static const struct sysfs_ops dir_ops = {
	.show = dir_show,
	.store = dir_store,
};

static const struct kobj_type array_type = {
	.release = dir_release,
	.sysfs_ops = &dir_ops,
	.default_groups = array_groups,
};

static const struct kobj_type member_type = {
	.release = dir_release,
	.sysfs_ops = &dir_ops,
	.default_groups = member_groups,
};

static int add_dir(struct ripple *r, struct ripple_member *m, struct kobject *parent,
		   struct kobject **kobj)
{
	struct ripple_dir *dir = kzalloc(sizeof(*dir), GFP_KERNEL);
	int err;

	if (!dir)
		return -ENOMEM;
	dir->r = r;
	dir->m = m;
	err = kobject_init_and_add(&dir->kobj, m ? &member_type : &array_type, parent, "ripple");
	if (err)
		kobject_put(&dir->kobj);
	else
		*kobj = &dir->kobj;
	return err;
}

int ripple_sysfs_add(struct ripple *r, struct kobject *parent)
{
	return add_dir(r, NULL, parent, &r->kobj);
}

int ripple_sysfs_add_member(struct ripple_member *m, struct kobject *parent)
{
	return (m->spin ? spindown_sysfs_add(m->spin, parent) : 0) ?:
	       add_dir(m->r, m, parent, &m->kobj);
}

/* Returns once no file of the directory is in use. */
void ripple_sysfs_remove(struct kobject **kobj)
{
	kobject_del(*kobj);
	kobject_put(*kobj);
	*kobj = NULL;
}
