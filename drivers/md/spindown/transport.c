// SPDX-License-Identifier: GPL-2.0
/* Stopping and starting SAS, SATA and USB disks through the SCSI layer. */
#include <linux/ata.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/slab.h>
#include <scsi/scsi_device.h>

#include "command.h"

#define NOT_READY_PATIENCE	(120 * HZ)
/* A SATA disk without SCT ERC may spend over two minutes on a bad sector. */
#define RECOVERY_TIMEOUT	(180 * HZ)

/* Byte 4 of START STOP UNIT. */
#define SSU_STOP		0x00
#define SSU_START		0x01
#define SSU_ACTIVE		0x10
#define SSU_STANDBY		0x30
#define SSU_LU_CONTROL		0x70

/*
 * What METHOD_AUTO tries.  Each first choice lets the disk start on access.
 * After a plain stop a SAS disk does not, nor a SATA disk behind a SAS
 * adapter: a stranger's read then halts the whole adapter for error handling.
 */
static const enum method choices[NR_LINKS][2] = {
	[LINK_SCSI]	= { METHOD_STANDBY, METHOD_STOP },
	[LINK_SATA]	= { METHOD_ATA, METHOD_STOP },
	[LINK_USB]	= { METHOD_STOP, METHOD_ATA },
};

static int start_stop_unit(struct transport *t, u8 how)
{
	struct command cmd = { .cdb = { START_STOP, [4] = how } };
	int err = command_send(t, &cmd);

	/* Even a command that failed may have taken effect. */
	if (err != -EOPNOTSUPP && (how == SSU_STANDBY || how == SSU_ACTIVE))
		t->timers_off = true;
	return err;
}

/* A power condition turns the disk's own timers off until it gets this. */
static void give_back_timers(struct transport *t)
{
	if (t->timers_off && start_stop_unit(t, SSU_LU_CONTROL) != -EAGAIN)
		t->timers_off = false;
}

/* Any START STOP UNIT may abort a self-test, so the timers wait for a later turn. */
static void give_back_timers_unless_testing(struct transport *t)
{
	if (t->timers_off && !transport_self_testing(t))
		give_back_timers(t);
}

static int ata_standby(struct transport *t)
{
	struct command cmd = {
		.cdb = { ATA_16, SAT_NON_DATA, [14] = ATA_CMD_STANDBYNOW1 },
	};

	return command_send(t, &cmd);
}

/* -EBUSY means that the disk took the command, and says that it still spins. */
static int stop_by(struct transport *t, enum method method)
{
	enum power power;
	int err;

	if (method == METHOD_ATA)
		err = ata_standby(t);
	else if (method == METHOD_STANDBY)
		err = start_stop_unit(t, SSU_STANDBY);
	else
		err = start_stop_unit(t, SSU_STOP);
	if (err)
		return err;

	power = query_power(t, t->confirmed_by == method);
	if (power == POWER_AWAKE)
		return -EBUSY;
	if (power == POWER_ASLEEP)
		t->confirmed_by = method;
	WRITE_ONCE(t->stopped_by, method);
	WRITE_ONCE(t->last_stop, power == POWER_ASLEEP ? STOP_CONFIRMED : STOP_UNCONFIRMED);
	return 0;
}

static int stop_by_any(struct transport *t)
{
	enum method first = choices[t->link][0], second = choices[t->link][1];
	int err, second_err;

	if (t->stopped_by == second)
		return stop_by(t, second);

	err = stop_by(t, first);
	if (t->confirmed_by == first || err == -ENODEV || err == -ETIMEDOUT)
		return err;
	if (err) {
		second_err = stop_by(t, second);
		/* -EOPNOTSUPP would tell the caller that nothing has touched the disk. */
		return second_err == -EOPNOTSUPP ? err : second_err;
	}
	/* Some SAS disks accept the standby condition and do nothing. */
	if (t->link == LINK_SCSI && stop_by(t, second) == -EBUSY)
		return -EBUSY;
	return 0;
}

bool transport_is_silent(const struct transport *t)
{
	return !t->sdev || READ_ONCE(t->override) == METHOD_NONE;
}

int transport_stop(struct transport *t)
{
	enum method method = t->sdev ? READ_ONCE(t->override) : METHOD_NONE;
	int err;

	if (method == METHOD_NONE) {
		WRITE_ONCE(t->stopped_by, METHOD_NONE);
		WRITE_ONCE(t->last_stop, STOP_NOT_SENT);
		return 0;
	}

	err = method == METHOD_AUTO ? stop_by_any(t) : stop_by(t, method);
	if (!err)
		return 0;
	WRITE_ONCE(t->last_stop, STOP_REFUSED);
	if (method == METHOD_AUTO || t->stopped_by == METHOD_NONE)
		WRITE_ONCE(t->stopped_by, METHOD_AUTO);
	return err;
}

/*
 * A disk or its bridge may accept a start long before it can read.  Verifying
 * a block waits for the platters, and takes the failure that some disks give
 * to their first read.  A bad block or an unknown command is still an answer.
 */
static int touch_medium(struct transport *t)
{
	struct command cmd = { .cdb = { VERIFY, [8] = 1 } };
	int err = command_send(t, &cmd);

	return err == -EOPNOTSUPP || err == -ENODATA ? 0 : err;
}

static int start_once(struct transport *t, u8 how)
{
	int err = start_stop_unit(t, how);

	if (err == -EOPNOTSUPP && how != SSU_START)
		err = start_stop_unit(t, SSU_START);
	/* A bridge that knows no start command starts its disk on access. */
	if (err && err != -EOPNOTSUPP)
		return err;
	return touch_medium(t);
}

static int start(struct transport *t)
{
	unsigned long deadline = jiffies + NOT_READY_PATIENCE;
	u8 how = t->stopped_by == METHOD_STANDBY ? SSU_ACTIVE : SSU_START;
	int err;

	while ((err = start_once(t, how)) == -EAGAIN &&
	       time_before(jiffies, deadline)) {
		msleep(RETRY_DELAY_MS);
		how = SSU_START;
	}
	if (!err)
		give_back_timers(t);
	return err;
}

/*
 * Make ready a disk that seems to spin though we did not start it.  It may be
 * running a self-test, so it gets a start only if it proves to need one.
 */
int transport_take_back(struct transport *t)
{
	int err;

	if (t->stopped_by == METHOD_NONE)
		return 0;
	err = touch_medium(t);
	if (err == -EAGAIN)
		return start(t);
	if (!err)
		give_back_timers_unless_testing(t);
	return err;
}

/* Returns once the disk can serve I/O, or there is no more hope of that. */
int transport_start(struct transport *t)
{
	if (t->stopped_by == METHOD_NONE)
		return 0;
	if (transport_saw_commands(t) && transport_query(t) == POWER_AWAKE)
		return transport_take_back(t);
	return start(t);
}

bool transport_busy(const struct transport *t)
{
	return t->sdev && scsi_device_busy(t->sdev);
}

/* Has anyone else sent a command since ours, or since the last call? */
bool transport_saw_commands(struct transport *t)
{
	unsigned int before = t->commands_seen;

	if (!t->sdev)
		return false;
	t->commands_seen = atomic_read(&t->sdev->iorequest_cnt);
	return t->commands_seen != before;
}

static enum link link_of(const struct scsi_device *sdev)
{
	const struct device *dev;

	for (dev = &sdev->sdev_gendev; dev; dev = dev->parent)
		if (dev->bus && !strcmp(dev->bus->name, "usb"))
			return LINK_USB;
	return strncmp(sdev->vendor, "ATA     ", 8) ? LINK_SCSI : LINK_SATA;
}

static unsigned int least_io_timeout(const struct transport *t)
{
	return t->link == LINK_SCSI ? COMMAND_TIMEOUT : RECOVERY_TIMEOUT;
}

/*
 * I/O that takes no use can reach a stopped disk.  Let the SCSI error handler
 * start the disk then, and give it and the I/O time to finish.
 */
static void allow_slow_starts(struct transport *t)
{
	struct scsi_device *sdev = t->sdev;

	t->allow_restart = sdev->allow_restart;
	t->eh_timeout = sdev->eh_timeout;
	t->rq_timeout = sdev->request_queue->rq_timeout;

	sdev->allow_restart = 1;
	if (t->eh_timeout < COMMAND_TIMEOUT)
		sdev->eh_timeout = COMMAND_TIMEOUT;
	if (t->rq_timeout < least_io_timeout(t))
		blk_queue_rq_timeout(sdev->request_queue, least_io_timeout(t));
}

/* The open disk pins its SCSI device. */
int transport_init(struct transport *t, struct gendisk *gendisk)
{
	struct device *parent = disk_to_dev(gendisk)->parent;

	if (!parent || !scsi_is_sdev_device(parent)) {
		t->stopped_by = METHOD_NONE;
		return 0;
	}
	t->answer = kmalloc(ANSWER_BYTES, GFP_KERNEL);
	if (!t->answer)
		return -ENOMEM;

	t->sdev = to_scsi_device(parent);
	t->link = link_of(t->sdev);
	allow_slow_starts(t);
	/* Under autosuspend, each command of ours would make sd start the disk. */
	t->holds_pm = !scsi_autopm_get_device(t->sdev);
	return 0;
}

/* A timeout that someone has set since is left alone. */
void transport_exit(struct transport *t)
{
	struct scsi_device *sdev = t->sdev;

	if (!sdev)
		return;
	give_back_timers_unless_testing(t);
	if (!t->allow_restart)
		sdev->allow_restart = 0;
	if (sdev->eh_timeout == COMMAND_TIMEOUT)
		sdev->eh_timeout = t->eh_timeout;
	if (sdev->request_queue->rq_timeout == least_io_timeout(t))
		blk_queue_rq_timeout(sdev->request_queue, t->rq_timeout);
	if (t->holds_pm)
		scsi_autopm_put_device(sdev);
	kfree(t->answer);
}
