// SPDX-License-Identifier: GPL-2.0
/* Asking a disk whether it spins, and whether it runs a self-test. */
#include <linux/ata.h>

#include "command.h"

/* How the answer to ATA PASS-THROUGH comes. */
#define SAT_STATUS_DESCRIPTOR	0x09
#define ASCQ_ATA_REGISTERS	0x1d

#define ATA_MODE_STANDBY_Z	0x00
#define ATA_MODE_STANDBY_Y	0x01
#define ATA_MODE_CACHE_ONLY	0x40
#define SMART_TEST_STATUS	363

#define LOG_CURRENT_VALUES	0x40
#define LOG_SELF_TESTS		0x10
#define LOG_NEWEST_TEST		8

/* Both command sets have this result for a test that is running. */
#define TEST_IN_PROGRESS	0xf

/* An additional sense code with its qualifier. */
#define CODE_NONE		0x0000
#define CODE_SELF_TEST		0x0409

static int check_power_mode(struct transport *t, enum power *power)
{
	struct command cmd = {
		.cdb = { ATA_16, SAT_NON_DATA, SAT_RETURN_REGISTERS,
			 [14] = ATA_CMD_CHK_POWER },
	};
	int err = command_send(t, &cmd);
	const u8 *registers;
	u8 mode;

	*power = POWER_UNKNOWN;
	if (err)
		return err;

	registers = scsi_sense_desc_find(cmd.sense, sizeof(cmd.sense),
					 SAT_STATUS_DESCRIPTOR);
	if (registers && registers + 5 < cmd.sense + sizeof(cmd.sense))
		mode = registers[5];
	else if (cmd.hdr.response_code == 0x70 && !cmd.hdr.asc &&
		 cmd.hdr.ascq == ASCQ_ATA_REGISTERS)
		mode = cmd.sense[6];
	else
		return 0;

	*power = mode == ATA_MODE_STANDBY_Z || mode == ATA_MODE_STANDBY_Y ||
		 mode == ATA_MODE_CACHE_ONLY ? POWER_ASLEEP : POWER_AWAKE;
	return 0;
}

/* Returns the disk's condition as a code, or an errno. */
static int request_sense(struct transport *t)
{
	struct command cmd = {
		.cdb = { REQUEST_SENSE, [4] = SCSI_SENSE_BUFFERSIZE },
		.len = SCSI_SENSE_BUFFERSIZE,
	};
	struct scsi_sense_hdr hdr;
	int err = command_send(t, &cmd);

	if (err)
		return err;
	if (!scsi_normalize_sense(t->answer, cmd.len, &hdr))
		return -EIO;
	return hdr.asc << 8 | hdr.ascq;
}

static enum power power_of_code(int code)
{
	switch (code) {
	case 0x0402:	/* needs a start */
	case 0x0411:	/* waits for leave to spin up */
	case 0x041c:	/* waits for leave to draw more power */
	case 0x5e00:	/* low power, of no stated kind */
	case 0x5e02:	/* standby Z, by timer */
	case 0x5e04:	/* by command */
	case 0x5e09:	/* standby Y, by timer */
	case 0x5e0a:	/* by command */
	case 0x5e43:	/* changed to standby */
	case 0x5e45:	/* changed to sleep */
		return POWER_ASLEEP;
	case 0x0401:	/* becoming ready */
	case CODE_SELF_TEST:
	case 0x5e01:	/* the kinds of idle, in which the platters turn */
	case 0x5e03:
	case 0x5e05 ... 0x5e08:
	case 0x5e41:	/* changed to active */
	case 0x5e42:	/* changed to idle */
		return POWER_AWAKE;
	default:
		return POWER_UNKNOWN;
	}
}

/*
 * This does not start the disk.  A SCSI disk with nothing to report is awake
 * only if it @tells: if it is known to report this kind of sleep.
 */
enum power query_power(struct transport *t, bool tells)
{
	enum power power;
	int code;

	if (t->link != LINK_SCSI) {
		check_power_mode(t, &power);
		return power;
	}
	code = request_sense(t);
	return code == CODE_NONE && tells ? POWER_AWAKE : power_of_code(code);
}

/* Ask a disk that we stopped whether it still is. */
enum power transport_query(struct transport *t)
{
	if (t->stopped_by == METHOD_NONE)
		return POWER_ASLEEP;
	return query_power(t, t->stopped_by == t->confirmed_by);
}

static bool ata_self_testing(struct transport *t)
{
	struct command cmd = {
		.cdb = { ATA_16, SAT_PIO_IN, SAT_READ_BLOCKS,
			 [4] = ATA_SMART_READ_VALUES, [6] = 1,
			 [10] = ATA_SMART_LBAM_PASS, [12] = ATA_SMART_LBAH_PASS,
			 [14] = ATA_CMD_SMART },
		.len = ATA_SECT_SIZE,
		.optional = true,
	};
	enum power power;
	u8 status;

	if (check_power_mode(t, &power) || power == POWER_ASLEEP ||
	    command_send(t, &cmd))
		return false;
	/* The low half is the tenths to go, which tells an answer from all ones. */
	status = t->answer[SMART_TEST_STATUS];
	return status >> 4 == TEST_IN_PROGRESS && (status & 0xf) <= 10;
}

/* Not every disk shows a background test in its sense data. */
static bool scsi_self_testing(struct transport *t)
{
	struct command cmd = {
		.cdb = { LOG_SENSE, 0, LOG_CURRENT_VALUES | LOG_SELF_TESTS,
			 [7] = ANSWER_BYTES >> 8 },
		.len = ANSWER_BYTES,
		.optional = true,
	};
	int code = request_sense(t);

	if (code == CODE_SELF_TEST)
		return true;
	if (power_of_code(code) == POWER_ASLEEP || command_send(t, &cmd))
		return false;
	return (t->answer[0] & 0x3f) == LOG_SELF_TESTS &&
	       (t->answer[LOG_NEWEST_TEST] & 0xf) == TEST_IN_PROGRESS;
}

/*
 * For a disk that we have not stopped.  Its own timer may have, and reading a
 * log could start it, so it is asked for its power state first.
 */
bool transport_self_testing(struct transport *t)
{
	if (transport_is_silent(t))
		return false;
	return t->link == LINK_SCSI ? scsi_self_testing(t) : ata_self_testing(t);
}
