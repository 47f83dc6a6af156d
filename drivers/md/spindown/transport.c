// SPDX-License-Identifier: GPL-2.0
/*
 * Stopping and starting SAS, SATA and USB disks through the SCSI layer.
 * Only transport_query() needs memory, and it may fail.
 */
#include <linux/ata.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/slab.h>
#include <scsi/scsi_common.h>
#include <scsi/scsi_proto.h>

#include "compat.h"
#include "transport.h"

/* Twice the slowest start that we expect. */
#define COMMAND_TIMEOUT		(90 * HZ)
#define NOT_READY_PATIENCE	(120 * HZ)
#define RETRY_DELAY_MS		500
#define MAX_TRIES		4

/* Byte 4 of START STOP UNIT. */
#define SSU_STOP		0x00
#define SSU_START		0x01
#define SSU_ACTIVE		0x10
#define SSU_STANDBY		0x30

/* Bytes 1 and 2 of ATA PASS-THROUGH (16), and its answer. */
#define SAT_NON_DATA		(3 << 1)
#define SAT_RETURN_REGISTERS	0x20
#define SAT_STATUS_DESCRIPTOR	0x09
#define ASCQ_ATA_REGISTERS	0x1d

#define ASC_NOT_READY		0x04
#define ASCQ_NEEDS_START	0x02
#define ASCQ_NEEDS_OPERATOR	0x03
#define ASC_NO_MEDIUM		0x3a
#define ASC_LOW_POWER		0x5e

struct command {
	u8 cdb[16];
	void *buf;
	unsigned int len;
	u8 sense[SCSI_SENSE_BUFFERSIZE];
	struct scsi_sense_hdr hdr;
};

static int sense_to_errno(const struct scsi_sense_hdr *hdr)
{
	switch (hdr->sense_key) {
	case NO_SENSE:
	case RECOVERED_ERROR:
		return 0;
	case ILLEGAL_REQUEST:
		return -EOPNOTSUPP;
	case MEDIUM_ERROR:
		return -ENODATA;
	case NOT_READY:
		if (hdr->asc == ASC_NO_MEDIUM ||
		    (hdr->asc == ASC_NOT_READY &&
		     hdr->ascq == ASCQ_NEEDS_OPERATOR))
			return -ENODEV;
		return -EAGAIN;
	default:
		return -EIO;
	}
}

/* -EAGAIN means not ready yet, and -EIO that another try may work. */
static int send_once(struct transport *t, struct command *cmd)
{
	int result;

	memset(cmd->sense, 0, sizeof(cmd->sense));
	memset(&cmd->hdr, 0, sizeof(cmd->hdr));
	if (!scsi_device_online(t->sdev))
		return -ENODEV;

	/* Counted beforehand, so that a command that races with ours shows. */
	t->commands_seen = atomic_read(&t->sdev->iorequest_cnt) + 1;
	result = compat_scsi_execute(t->sdev, cmd->cdb, cmd->buf, cmd->len,
				     cmd->sense, COMMAND_TIMEOUT);
	if (result <= 0)
		return result;
	if (host_byte(result) == DID_NO_CONNECT)
		return -ENODEV;
	if (host_byte(result) == DID_TIME_OUT)
		return -ETIMEDOUT;
	if (!scsi_normalize_sense(cmd->sense, sizeof(cmd->sense), &cmd->hdr))
		return -EIO;
	return sense_to_errno(&cmd->hdr);
}

static int send(struct transport *t, struct command *cmd)
{
	int tries = MAX_TRIES;
	int err;

	while ((err = send_once(t, cmd)) == -EIO && --tries)
		if (cmd->hdr.sense_key != UNIT_ATTENTION)
			msleep(RETRY_DELAY_MS);
	return err;
}

static int start_stop_unit(struct transport *t, u8 how)
{
	struct command cmd = { .cdb = { START_STOP, [4] = how } };

	return send(t, &cmd);
}

static int ata_standby(struct transport *t)
{
	struct command cmd = {
		.cdb = { ATA_16, SAT_NON_DATA, [14] = ATA_CMD_STANDBYNOW1 },
	};

	return send(t, &cmd);
}

static enum power query_ata(struct transport *t)
{
	struct command cmd = {
		.cdb = { ATA_16, SAT_NON_DATA, SAT_RETURN_REGISTERS,
			 [14] = ATA_CMD_CHK_POWER },
	};
	const u8 *registers;
	u8 mode;

	if (send(t, &cmd))
		return POWER_UNKNOWN;

	registers = scsi_sense_desc_find(cmd.sense, sizeof(cmd.sense),
					 SAT_STATUS_DESCRIPTOR);
	if (registers && registers + 5 < cmd.sense + sizeof(cmd.sense))
		mode = registers[5];
	else if (cmd.hdr.response_code == 0x70 && !cmd.hdr.asc &&
		 cmd.hdr.ascq == ASCQ_ATA_REGISTERS)
		mode = cmd.sense[6];
	else
		return POWER_UNKNOWN;

	/* The modes above these two are kinds of idle and active. */
	return mode <= 0x01 ? POWER_ASLEEP : POWER_AWAKE;
}

static bool sense_says_asleep(const struct scsi_sense_hdr *hdr)
{
	if (hdr->asc == ASC_NOT_READY)
		return hdr->ascq == ASCQ_NEEDS_START;
	/* Standby Z and Y, entered by timer or by command. */
	return hdr->asc == ASC_LOW_POWER &&
	       (hdr->ascq == 0x02 || hdr->ascq == 0x04 ||
		hdr->ascq == 0x09 || hdr->ascq == 0x0a);
}

static enum power query_scsi(struct transport *t)
{
	struct command cmd = {
		.cdb = { REQUEST_SENSE, [4] = SCSI_SENSE_BUFFERSIZE },
		.buf = kzalloc(SCSI_SENSE_BUFFERSIZE, GFP_NOIO | __GFP_NOWARN),
		.len = SCSI_SENSE_BUFFERSIZE,
	};
	enum power power = POWER_UNKNOWN;
	struct scsi_sense_hdr hdr;

	if (cmd.buf && !send(t, &cmd) &&
	    scsi_normalize_sense(cmd.buf, cmd.len, &hdr))
		power = sense_says_asleep(&hdr) ? POWER_ASLEEP : POWER_AWAKE;
	kfree(cmd.buf);
	return power;
}

/* Ask a disk that we stopped whether it still is.  This does not start it. */
enum power transport_query(struct transport *t)
{
	if (t->stopped_by == METHOD_NONE)
		return POWER_ASLEEP;
	return t->ata || t->usb ? query_ata(t) : query_scsi(t);
}

static int stop_by(struct transport *t, enum method method)
{
	int err;

	if (method == METHOD_ATA)
		err = ata_standby(t);
	else if (method == METHOD_STANDBY)
		err = start_stop_unit(t, SSU_STANDBY);
	else
		err = start_stop_unit(t, SSU_STOP);

	/* Some bridges report success and pass nothing on. */
	if (!err && t->usb && query_ata(t) == POWER_AWAKE)
		err = -EOPNOTSUPP;
	if (!err)
		WRITE_ONCE(t->stopped_by, method);
	return err;
}

static int stop_by_any(struct transport *t)
{
	bool translated = t->ata || t->usb;
	enum method method = translated ? METHOD_STOP : METHOD_STANDBY;
	enum method last = translated ? METHOD_ATA : METHOD_STOP;
	int err;

	if (t->stopped_by > method && t->stopped_by <= last)
		method = t->stopped_by;
	do {
		err = stop_by(t, method);
	} while (err == -EOPNOTSUPP && ++method <= last);

	if (err)
		WRITE_ONCE(t->stopped_by, METHOD_AUTO);
	return err;
}

bool transport_is_silent(const struct transport *t)
{
	return !t->sdev || READ_ONCE(t->override) == METHOD_NONE;
}

int transport_stop(struct transport *t)
{
	enum method method = t->sdev ? READ_ONCE(t->override) : METHOD_NONE;

	if (method == METHOD_NONE) {
		WRITE_ONCE(t->stopped_by, METHOD_NONE);
		return 0;
	}
	return method == METHOD_AUTO ? stop_by_any(t) : stop_by(t, method);
}

/*
 * A disk or its bridge may accept a start long before it can read.  Verifying
 * a block waits for the platters, and takes the failure that some disks give
 * to their first read.  A bad block or an unknown command is still an answer.
 */
static int touch_medium(struct transport *t)
{
	struct command cmd = { .cdb = { VERIFY, [8] = 1 } };
	int err = send(t, &cmd);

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

/* Returns once the disk can serve I/O, or there is no more hope of that. */
int transport_start(struct transport *t)
{
	unsigned long deadline = jiffies + NOT_READY_PATIENCE;
	u8 how = t->stopped_by == METHOD_STANDBY ? SSU_ACTIVE : SSU_START;
	int err;

	if (t->stopped_by == METHOD_NONE)
		return 0;

	while ((err = start_once(t, how)) == -EAGAIN &&
	       time_before(jiffies, deadline)) {
		msleep(RETRY_DELAY_MS);
		how = SSU_START;
	}
	return err;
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

static bool behind_usb(const struct device *dev)
{
	for (; dev; dev = dev->parent)
		if (dev->bus && !strcmp(dev->bus->name, "usb"))
			return true;
	return false;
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
	if (t->rq_timeout < COMMAND_TIMEOUT)
		blk_queue_rq_timeout(sdev->request_queue, COMMAND_TIMEOUT);
}

/* The open disk pins its SCSI device. */
void transport_init(struct transport *t, struct gendisk *gendisk)
{
	struct device *parent = disk_to_dev(gendisk)->parent;

	if (!parent || !scsi_is_sdev_device(parent)) {
		t->stopped_by = METHOD_NONE;
		return;
	}
	t->sdev = to_scsi_device(parent);
	t->ata = !strncmp(t->sdev->vendor, "ATA     ", 8);
	t->usb = behind_usb(parent);
	allow_slow_starts(t);
}

/* A timeout that someone has set since is left alone. */
void transport_exit(struct transport *t)
{
	struct scsi_device *sdev = t->sdev;

	if (!sdev)
		return;
	if (!t->allow_restart)
		sdev->allow_restart = 0;
	if (sdev->eh_timeout == COMMAND_TIMEOUT)
		sdev->eh_timeout = t->eh_timeout;
	if (sdev->request_queue->rq_timeout == COMMAND_TIMEOUT)
		blk_queue_rq_timeout(sdev->request_queue, t->rq_timeout);
}
