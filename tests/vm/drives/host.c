// SPDX-License-Identifier: GPL-2.0
/* A SCSI host for each drive, and the drive's knobs in debugfs. */
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/vmalloc.h>
#include <scsi/scsi_device.h>
#include <scsi/scsi_host.h>

#include "drive.h"

#define MAX_DRIVES	16

static char *kinds[MAX_DRIVES];
static int nr_drives;
module_param_array(kinds, charp, &nr_drives, 0);
MODULE_PARM_DESC(kinds, "sas, sata or satl for each drive");

static unsigned int size_mb = 64;
module_param(size_mb, uint, 0);
MODULE_PARM_DESC(size_mb, "The size of each drive");

static struct Scsi_Host *hosts[MAX_DRIVES];
static struct dentry *knobs;

static void work_on_command(struct work_struct *work)
{
	struct drive *d = container_of(work, struct drive, work);

	drive_execute(d, d->cmd);
	scsi_done(d->cmd);
}

static struct scsi_host_template template;

/* The result is an int in some kernels, and an enum in others. */
static typeof(template.queuecommand(NULL, NULL))
queue_command(struct Scsi_Host *host, struct scsi_cmnd *cmd)
{
	struct drive *d = shost_priv(host);

	d->recoveries += cmd->submitter == SUBMITTED_BY_SCSI_ERROR_HANDLER;
	d->cmd = cmd;
	queue_work(system_long_wq, &d->work);
	return 0;
}

static int abort_command(struct scsi_cmnd *cmd)
{
	struct drive *d = shost_priv(cmd->device->host);

	d->recoveries++;
	flush_work(&d->work);
	return SUCCESS;
}

static struct scsi_host_template template = {
	.module = THIS_MODULE,
	.name = KBUILD_MODNAME,
	.proc_name = KBUILD_MODNAME,
	.queuecommand = queue_command,
	.eh_abort_handler = abort_command,
	.can_queue = 1,
	.cmd_per_lun = 1,
	.this_id = -1,
	.sg_tablesize = SG_ALL,
};

static void add_knobs(struct Scsi_Host *host)
{
	struct dentry *dir = debugfs_create_dir(dev_name(&host->shost_gendev), knobs);
	struct drive *d = shost_priv(host);

	debugfs_create_u32("ignores", 0600, dir, &d->ignores);
	debugfs_create_u32("rejects", 0600, dir, &d->rejects);
	debugfs_create_u32("botches", 0600, dir, &d->botches);
	debugfs_create_x32("sleep_sense", 0600, dir, &d->sleep_sense);
	debugfs_create_u32("mute", 0600, dir, &d->mute);
	debugfs_create_u32("read_ms", 0600, dir, &d->read_ms);
	debugfs_create_u32("motor", 0600, dir, &d->motor);
	debugfs_create_u32("self_test", 0600, dir, &d->self_test);
	debugfs_create_u32("timers", 0400, dir, &d->timers);
	debugfs_create_u32("starts", 0400, dir, &d->starts);
	debugfs_create_u32("aborted_tests", 0400, dir, &d->aborted_tests);
	debugfs_create_u32("not_ready", 0400, dir, &d->not_ready);
	debugfs_create_u32("recoveries", 0400, dir, &d->recoveries);
}

static void free_host(struct Scsi_Host *host)
{
	struct drive *d = shost_priv(host);

	flush_work(&d->work);
	vfree(d->medium);
	scsi_host_put(host);
}

static int add_drive(int i)
{
	static const char * const names[NR_KINDS] = { "sas", "sata", "satl" };
	int kind = match_string(names, NR_KINDS, kinds[i]);
	struct Scsi_Host *host;
	struct drive *d;
	int err;

	if (kind < 0)
		return kind;
	host = scsi_host_alloc(&template, sizeof(*d));
	if (!host)
		return -ENOMEM;
	host->max_id = 1;
	host->max_lun = 1;
	host->max_cmd_len = 16;

	d = shost_priv(host);
	INIT_WORK(&d->work, work_on_command);
	d->kind = kind;
	d->timers = 1;
	d->blocks = size_mb << (20 - SECTOR_SHIFT);
	d->medium = vzalloc((size_t)size_mb << 20);
	err = d->medium ? scsi_add_host(host, NULL) : -ENOMEM;
	if (err) {
		free_host(host);
		return err;
	}
	hosts[i] = host;
	add_knobs(host);
	return scsi_add_device(host, 0, 0, 0);
}

static void remove_drives(void)
{
	int i;

	debugfs_remove(knobs);
	for (i = 0; i < nr_drives && hosts[i]; i++) {
		scsi_remove_host(hosts[i]);
		free_host(hosts[i]);
	}
}

static int __init add_drives(void)
{
	int i, err = 0;

	knobs = debugfs_create_dir(KBUILD_MODNAME, NULL);
	for (i = 0; i < nr_drives && !err; i++)
		err = add_drive(i);
	if (err)
		remove_drives();
	return err;
}

module_init(add_drives);
module_exit(remove_drives);
MODULE_DESCRIPTION("Hard disks with motors, for the tests of spin-down");
MODULE_LICENSE("GPL");
