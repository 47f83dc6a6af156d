/* SPDX-License-Identifier: GPL-2.0 */
/* Sending one SCSI command, for transport.c and query.c. */
#ifndef _SPINDOWN_COMMAND_H
#define _SPINDOWN_COMMAND_H

#include <scsi/scsi_cmnd.h>
#include <scsi/scsi_common.h>
#include <scsi/scsi_proto.h>

#include "transport.h"

/* Twice the slowest start that we expect. */
#define COMMAND_TIMEOUT		(90 * HZ)
#define RETRY_DELAY_MS		500

/* Bytes 1 and 2 of ATA PASS-THROUGH (16). */
#define SAT_NON_DATA		(3 << 1)
#define SAT_PIO_IN		(4 << 1)
#define SAT_RETURN_REGISTERS	0x20
#define SAT_READ_BLOCKS		0x0e

#define ASC_NOT_READY		0x04

struct command {
	u8 cdb[16];
	unsigned int len;	/* of the answer, which goes to transport.answer */
	bool optional;		/* a failure is not worth another try */
	u8 sense[SCSI_SENSE_BUFFERSIZE];
	struct scsi_sense_hdr hdr;
};

int command_send(struct transport *t, struct command *cmd);

#endif
