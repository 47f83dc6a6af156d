/* SPDX-License-Identifier: GPL-2.0 */
/* The commands that stop and start one disk.  The caller serialises calls. */
#ifndef _SPINDOWN_TRANSPORT_H
#define _SPINDOWN_TRANSPORT_H

#include <linux/blkdev.h>

struct scsi_device;

#define ANSWER_BYTES	512

/* How the disk is attached, which decides the commands that it knows. */
enum link {
	LINK_NONE,	/* not through the SCSI layer */
	LINK_SCSI,
	LINK_SATA,
	LINK_USB,
	NR_LINKS
};

enum method {
	METHOD_AUTO,
	METHOD_STANDBY,	/* START STOP UNIT, standby power condition */
	METHOD_STOP,	/* START STOP UNIT, START clear */
	METHOD_ATA,	/* STANDBY IMMEDIATE by ATA pass-through */
	METHOD_NONE,	/* send nothing, keep the states */
	NR_METHODS
};

/* What came of the last stop. */
enum last_stop {
	STOP_NONE,
	STOP_CONFIRMED,		/* the disk said that it had stopped */
	STOP_UNCONFIRMED,	/* it took the command, and did not say */
	STOP_REFUSED,
	STOP_NOT_SENT,		/* METHOD_NONE */
	NR_LAST_STOPS
};

enum power {
	POWER_UNKNOWN,
	POWER_ASLEEP,
	POWER_AWAKE,
};

struct transport {
	struct scsi_device *sdev;	/* NULL if the disk is not SCSI */
	enum link link;
	u8 *answer;			/* ANSWER_BYTES, fit for DMA */
	enum method override;		/* may be written at any time */
	enum method stopped_by;		/* last to work; AUTO if none has */
	enum method confirmed_by;	/* likewise, by the disk's own word */
	enum last_stop last_stop;
	unsigned int commands_seen;
	bool holds_pm;

	/* The disk's own settings, to be put back. */
	bool timers_off;
	bool allow_restart;
	unsigned int eh_timeout;
	unsigned int rq_timeout;
};

/* transport.c */
int transport_init(struct transport *t, struct gendisk *gendisk);
void transport_exit(struct transport *t);
bool transport_is_silent(const struct transport *t);
int transport_stop(struct transport *t);
int transport_start(struct transport *t);
int transport_take_back(struct transport *t);
bool transport_busy(const struct transport *t);
bool transport_saw_commands(struct transport *t);

/* query.c */
enum power query_power(struct transport *t, bool tells);
enum power transport_query(struct transport *t);
bool transport_self_testing(struct transport *t);

#endif
