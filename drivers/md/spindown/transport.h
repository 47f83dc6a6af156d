/* SPDX-License-Identifier: GPL-2.0 */
/* The commands that stop and start one disk.  The caller serialises calls. */
#ifndef _SPINDOWN_TRANSPORT_H
#define _SPINDOWN_TRANSPORT_H

#include <linux/blkdev.h>

struct scsi_device;

/* METHOD_AUTO tries the next three in this order. */
enum method {
	METHOD_AUTO,
	METHOD_STANDBY,	/* START STOP UNIT, standby power condition */
	METHOD_STOP,	/* START STOP UNIT, START clear */
	METHOD_ATA,	/* STANDBY IMMEDIATE by ATA pass-through */
	METHOD_NONE,	/* send nothing, keep the states */
	NR_METHODS
};

enum power {
	POWER_UNKNOWN,
	POWER_ASLEEP,
	POWER_AWAKE,
};

struct transport {
	struct scsi_device *sdev;	/* NULL if the disk is not SCSI */
	bool ata;
	bool usb;
	enum method override;		/* may be written at any time */
	enum method stopped_by;		/* last to work; AUTO if none has */
	unsigned int commands_seen;

	/* The disk's own settings, to be put back. */
	bool allow_restart;
	unsigned int eh_timeout;
	unsigned int rq_timeout;
};

void transport_init(struct transport *t, struct gendisk *gendisk);
void transport_exit(struct transport *t);
bool transport_is_silent(const struct transport *t);
int transport_stop(struct transport *t);
int transport_start(struct transport *t);
enum power transport_query(struct transport *t);
bool transport_busy(const struct transport *t);
bool transport_saw_commands(struct transport *t);

#endif
