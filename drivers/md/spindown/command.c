// SPDX-License-Identifier: GPL-2.0
/* One SCSI command, and its outcome as an errno. */
#include <linux/delay.h>

#include "command.h"
#include "compat.h"

#define MAX_TRIES		4

#define ASCQ_NEEDS_OPERATOR	0x03
#define ASC_NO_MEDIUM		0x3a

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
	memset(t->answer, 0, cmd->len);
	if (!scsi_device_online(t->sdev))
		return -ENODEV;

	/* Counted beforehand, so that a command that races with ours shows. */
	t->commands_seen = atomic_read(&t->sdev->iorequest_cnt) + 1;
	result = compat_scsi_execute(t->sdev, cmd->cdb, t->answer, cmd->len,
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

int command_send(struct transport *t, struct command *cmd)
{
	int tries = MAX_TRIES;
	int err;

	while ((err = send_once(t, cmd)) == -EIO && --tries) {
		if (cmd->hdr.sense_key == UNIT_ATTENTION)
			continue;
		if (cmd->optional)
			break;
		msleep(RETRY_DELAY_MS);
	}
	return err;
}
