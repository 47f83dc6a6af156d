// SPDX-License-Identifier: GPL-2.0
/* In place of mdadm and the power switch. */
#include "check.h"

/* No job may take this long, however slowly the disks start. */
#define PATIENCE	(120 * MINUTE)
#define MAX_JOBS	16

u8 array_uuid[16] __lasting;
void (*fresh_drive_hook)(struct drive *d) __lasting;

static struct job {
	void (*fn)(void *arg);
	void *arg;
} jobs[MAX_JOBS];
static u32 nr_jobs, jobs_running;

static void format_drive(struct drive *d, struct ripple_label *label)
{
	struct ripple_checkpoint checkpoint = { .number = 1, .seq = 1 };
	u8 page[RIPPLE_BLOCK] __aligned(8);
	int copy;

	drive_init(d);
	d->super = (struct superblock){ .has_role = true, .in_sync = true };
	d->relied_on = true;
	label->slot = d->slot;
	label->id = label->roster[d->slot].id;
	ripple_state_init(&geometry, &checkpoint.state);
	for (copy = 0; copy < 2; copy++) {
		ripple_label_encode(page, label);
		block_store(medium_get(&d->medium, RIPPLE_LABEL_AT(copy)), page);
		ripple_checkpoint_encode(page, label->key, &checkpoint);
		if (d->bdev.ssd)
			block_store(medium_get(&d->medium, RIPPLE_CHECKPOINT_AT(copy)), page);
	}
}

/* Begins a life. */
void array_create_unequal(const struct ripple_params *p, const u64 *disk_blocks)
{
	struct ripple_label label = { .generation = 1, .floor = 1 };
	enum ripple_misfit misfit;
	u32 n;

	lasting_reset();
	locks_forget_order();
	misfit = ripple_geometry_create(&geometry, p, disk_blocks);
	require(!misfit, "%s", ripple_misfit_text(misfit));
	label.p = geometry.p;
	trace("format %u, %u disks, %u SSDs, parity %u, %s pipeline, width %u, %u banks of %u rows, %llu chunks of %u",
	      label.p.format, p->disks, p->ssds, p->parity, ripple_pipeline_name(p->pipeline),
	      p->width, geometry.banks, geometry.rows, geometry.chunks, p->chunk_blocks);
	shape_init();
	md_create();
	for (n = 0; n < sizeof(label.uuid); n++) {
		label.uuid[n] = get_random_u32();
		label.key[n] = get_random_u32();
	}
	memcpy(array_uuid, label.uuid, sizeof(array_uuid));
	for (n = 0; n < geometry.slots; n++)
		label.roster[n] = (struct ripple_seat){ get_random_u64() | 1, RIPPLE_IN_SYNC };
	for (n = 0; n < geometry.slots; n++)
		format_drive(&drives[2 * n], &label);
	model_init();
	power_on();
}

void array_create(const struct ripple_params *p)
{
	array_create_unequal(p, NULL);
}

void power_on(void)
{
	struct drive *d;

	tasks_reset();
	memory_reset();
	md_reset();
	for_each_drive(d)
		drive_power_on(d);
	nr_jobs = 0;
	jobs_running = 0;
}

void power_off(enum cut how, struct bio *spared)
{
	static const char * const names[] = { "keeps", "drops", "garbles", "mixes", "reorders" };
	struct drive *d;

	trace("POWER CUT, which %s what is unflushed", names[how]);
	for_each_drive(d)
		drive_lose_cache(d, how, spared);
	shape_follow_labels();
	model_restart();
	hazard_note_cut();
	power_is_off = true;
}

static void job_main(void *arg)
{
	struct job *job = arg;

	job->fn(job->arg);
	jobs_running--;
}

void start_job(const char *name, void (*fn)(void *arg), void *arg)
{
	jobs[nr_jobs] = (struct job){ fn, arg };
	jobs_running++;
	task_start(name, job_main, &jobs[nr_jobs++]);
}

static bool jobs_are_done(void)
{
	return !jobs_running;
}

/* Returns false if the power goes first. */
bool await_jobs(void)
{
	nr_jobs = 0;
	return tasks_run(jobs_are_done, PATIENCE);
}

bool perform(const char *name, void (*fn)(void *arg), void *arg)
{
	start_job(name, fn, arg);
	return await_jobs();
}

static void require_all_freed(void)
{
	require(!memory.blocks, "leak: %llu allocations of %llu bytes", memory.blocks, memory.bytes);
	require(tasks_alive() == 1, "leak: tasks outlive the array");
	md_reset();
}

/* As with --force and --run: the driver is offered all that there is, and judges. */
void array_assemble(void *ro)
{
	u32 failures = memory.failures;
	struct drive *d;
	int err;

	for_each_drive(d)
		if (!d->gone && (d->super.has_role || d->super.spare))
			md_bind(d, !d->super.has_role || d->slot >= md.raid_disks);
	order_reset();
	err = md_run((long)ro);
	trace("assembly gives %d", err);
	if (err) {
		require_all_freed();
		require(hazard_now() || memory.failures != failures,
			"promise 2: the array does not assemble (%d)", err);
		return;
	}
	require(md.resync_offset == MaxSector, "promise 2: a resync would follow");
	shape_follow_driver();
	hazard_note_assembled();
}

void array_stop(void *unused)
{
	u32 mark = model_mark();

	trace("stop");
	md_stop();
	if (!md_is_broken())
		model_flushed(mark);
	model_restart();
	require_all_freed();
}

/* It loses its power too. */
void array_unplug(struct drive *d)
{
	trace("%s is GONE", d->bdev.name);
	drive_lose_cache(d, pick(CUT_DROP, CUT_MIX), NULL);
	d->gone = true;
	d->bdev.bd_disk->dead = one_in(4);
	hazard_note_gone(d);
}

static bool take_out(struct drive *d)
{
	struct md_rdev *rdev = md_rdev_of(d);

	if (rdev && rdev->raid_disk >= 0)
		return false;
	if (rdev)
		md_unbind(d);
	return true;
}

/*
 * Adds @d, or a @fresh drive in its place, unless md still has it at work.  If
 * the slot's other drive works, that is to be replaced.
 */
void array_add(struct drive *d, bool fresh)
{
	struct drive *other = partner_of(d);

	mutex_lock(&md.reconfig_mutex);
	if (!md_is_broken() && !d->relied_on && take_out(d)) {
		if (!other->relied_on && take_out(other))
			other->exists = false;
		else if (md_rdev_of(other) && test_bit(In_sync, &md_rdev_of(other)->flags))
			set_bit(WantReplacement, &md_rdev_of(other)->flags);
		if (fresh || !d->exists) {
			hazard_forget_drive(d);
			drive_init(d);
			if (fresh_drive_hook)
				fresh_drive_hook(d);
		}
		trace("add %s", d->bdev.name);
		d->gone = false;
		d->super.has_role = false;
		md_bind(d, true);
		md.ro = md.ro == MD_AUTO_READ ? MD_RDWR : md.ro;
		md_need_recovery();
	}
	mddev_unlock(&md);
}

/* Gives md a spare for a @slot past the last: a fresh one, or one that a cut has left over. */
struct drive *array_add_spare(u32 slot, u64 blocks)
{
	struct drive *d = &drives[2 * slot];

	mutex_lock(&md.reconfig_mutex);
	if (md_rdev_of(d))
		md_unbind(d);
	if (!d->exists || d->gone || drive_blocks(d) != blocks) {
		hazard_forget_drive(d);
		drive_init(d);
		drive_resize(d, blocks);
	}
	trace("add %s of %llu blocks", d->bdev.name, blocks);
	d->super = (struct superblock){ .spare = true };
	md_bind(d, true);
	md_need_recovery();
	mddev_unlock(&md);
	return d;
}

u64 array_figure(const char *name)
{
	char text[PAGE_SIZE];

	sysfs_read(&md.kobj, name, text);
	return strtoull(text, NULL, 10);
}

/* A rebuild that cannot read all that it needs may wait for ever. */
void array_await_sync(void)
{
	u32 waited = 0, mark = hazard_mark();

	if (!md_is_syncing())
		return;
	while (md_is_syncing() && (!hazard_now() || ++waited < 40))
		task_sleep(100 * MS);
	hazard_note_walked(mark);
}
