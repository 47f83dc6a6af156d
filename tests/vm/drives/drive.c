// SPDX-License-Identifier: GPL-2.0
/*
 * What a drive does with a command.  Where the standards leave a choice it
 * takes the awkward one: reading a log starts it, and any START STOP UNIT
 * aborts a SAS drive's self-test.
 */
#include <linux/ata.h>
#include <linux/sched.h>
#include <scsi/scsi_common.h>
#include <scsi/scsi_proto.h>

#include "drive.h"

/* Sense key, additional sense code and qualifier. */
#define GOOD			0
#define ATA_REGISTERS		0x01001d
#define NEEDS_START		0x020402
#define TESTING			0x000409
#define IN_STANDBY		0x005e04
#define INTERNAL_FAILURE	0x044400
#define BAD_OPCODE		0x052000
#define BAD_ADDRESS		0x052100
#define BAD_FIELD		0x052400
#define ATA_ABORTED		0x0b0000

static u32 number(const u8 *big_endian, int len)
{
	u32 n = 0;

	while (len--)
		n = n << 8 | *big_endian++;
	return n;
}

static u32 reply(struct scsi_cmnd *cmd, const void *data, int len)
{
	scsi_set_resid(cmd, scsi_bufflen(cmd) - scsi_sg_copy_from_buffer(cmd, data, len));
	return GOOD;
}

static void start(struct drive *d)
{
	d->starts += d->motor != MOTOR_SPINNING;
	d->motor = MOTOR_SPINNING;
}

static void abort_self_test(struct drive *d)
{
	d->aborted_tests += d->self_test;
	d->self_test = 0;
}

static u32 stop(struct drive *d, u32 by, enum motor motor)
{
	if (d->rejects & by)
		return BAD_FIELD;
	if (!(d->ignores & by)) {
		abort_self_test(d);
		d->motor = motor;
	}
	return d->botches & by ? INTERNAL_FAILURE : GOOD;
}

/* For a command that needs the platters. */
static u32 use_medium(struct drive *d)
{
	bool waits = d->sleep_sense >> 16 == NOT_READY;

	if (d->motor == MOTOR_STOPPED || (d->motor == MOTOR_STANDBY && waits)) {
		d->not_ready++;
		return waits ? d->sleep_sense : NEEDS_START;
	}
	start(d);
	return GOOD;
}

static u32 power_condition(struct drive *d, u8 condition)
{
	if (d->kind != KIND_SAS || d->rejects & BY_STANDBY)
		return BAD_FIELD;
	if (condition != 0x1 && condition != 0x3 && condition != 0x7)
		return BAD_FIELD;
	d->timers = condition == 0x7;
	if (condition == 0x1)
		start(d);
	return condition == 0x3 ? stop(d, BY_STANDBY, MOTOR_STANDBY) : GOOD;
}

static u32 start_stop_unit(struct drive *d, u8 how)
{
	if (d->kind == KIND_SAS)
		abort_self_test(d);
	if (how >> 4)
		return power_condition(d, how >> 4);
	if (!how)
		return stop(d, BY_STOP, d->kind == KIND_SATA ? MOTOR_STANDBY : MOTOR_STOPPED);
	start(d);
	return GOOD;
}

static u32 condition(struct drive *d)
{
	if (d->mute || d->kind != KIND_SAS)
		return GOOD;
	if (d->motor == MOTOR_SPINNING)
		return d->self_test ? TESTING : GOOD;
	return d->sleep_sense ?: d->motor == MOTOR_STOPPED ? NEEDS_START : IN_STANDBY;
}

static u32 request_sense(struct drive *d, struct scsi_cmnd *cmd)
{
	u32 sense = condition(d);
	u8 data[18] = {};

	scsi_build_sense_buffer(0, data, sense >> 16, sense >> 8, sense);
	return reply(cmd, data, sizeof(data));
}

static u32 begin_self_test(struct drive *d)
{
	u32 sense = use_medium(d);

	d->self_test = !sense;
	return sense;
}

static u32 self_test_log(struct drive *d, struct scsi_cmnd *cmd)
{
	u8 page[24] = { 0x10, 0, 0, 20, 0, 1, 3, 16, d->self_test ? 0x4f : 0x40 };

	if (d->kind != KIND_SAS || (cmd->cmnd[2] & 0x3f) != page[0])
		return BAD_FIELD;
	return use_medium(d) ?: reply(cmd, page, sizeof(page));
}

static u32 smart(struct drive *d, struct scsi_cmnd *cmd)
{
	u8 data[512] = { [363] = d->self_test ? 0xf9 : 0 };
	const u8 *cdb = cmd->cmnd;

	if (cdb[10] != 0x4f || cdb[12] != 0xc2)
		return ATA_ABORTED;
	if (cdb[4] == 0xd4)
		return begin_self_test(d);
	/* One block of PIO data in. */
	if (cdb[4] != 0xd0 || cdb[1] != 4 << 1 || (cdb[2] & 0x0f) != 0x0e || cdb[6] != 1)
		return ATA_ABORTED;
	return use_medium(d) ?: reply(cmd, data, sizeof(data));
}

static u32 check_power_mode(struct drive *d, struct scsi_cmnd *cmd)
{
	u8 *registers = cmd->sense_buffer + 8;

	if (d->mute || !(cmd->cmnd[2] & 0x20))
		return GOOD;
	scsi_build_sense(cmd, 1, ATA_REGISTERS >> 16, 0, ATA_REGISTERS & 0xff);
	cmd->sense_buffer[7] = 14;
	registers[0] = 0x09;
	registers[1] = 12;
	registers[5] = d->motor == MOTOR_SPINNING ? 0xff : 0x00;
	registers[13] = ATA_DRDY;
	return GOOD;
}

static u32 pass_through(struct drive *d, struct scsi_cmnd *cmd)
{
	if (d->kind == KIND_SAS || d->rejects & BY_ATA)
		return BAD_OPCODE;
	switch (cmd->cmnd[14]) {
	case ATA_CMD_STANDBYNOW1:
		return stop(d, BY_ATA, MOTOR_STANDBY);
	case ATA_CMD_CHK_POWER:
		return check_power_mode(d, cmd);
	case ATA_CMD_SMART:
		return smart(d, cmd);
	default:
		return ATA_ABORTED;
	}
}

static u32 inquiry(struct drive *d, struct scsi_cmnd *cmd)
{
	u8 data[36] = { TYPE_DISK, 0, 5, 2, sizeof(data) - 5 };

	if (cmd->cmnd[1] & 1)
		return BAD_FIELD;
	memcpy(data + 8, d->kind == KIND_SAS ? "RIPPLE  " : "ATA     ", 8);
	memcpy(data + 16, "test drive      1   ", 20);
	return reply(cmd, data, sizeof(data));
}

/* The only page is the one that says that it has a write cache. */
static u32 mode_sense(struct scsi_cmnd *cmd)
{
	static const u8 data[24] = { sizeof(data) - 1, 0, 0, 0, 0x08, 18, 0x04 };
	u8 page = cmd->cmnd[2] & 0x3f;

	return page == 0x08 || page == 0x3f ? reply(cmd, data, sizeof(data)) : BAD_FIELD;
}

static u32 read_capacity(struct drive *d, struct scsi_cmnd *cmd)
{
	__be32 data[2] = { cpu_to_be32(d->blocks - 1), cpu_to_be32(SECTOR_SIZE) };

	return reply(cmd, data, sizeof(data));
}

static u32 transfer(struct drive *d, struct scsi_cmnd *cmd)
{
	u64 first = number(cmd->cmnd + 2, 4), blocks = number(cmd->cmnd + 7, 2);
	u8 *at = d->medium + first * SECTOR_SIZE;

	if (first + blocks > d->blocks)
		return BAD_ADDRESS;
	if (cmd->cmnd[0] == WRITE_10) {
		scsi_sg_copy_to_buffer(cmd, at, blocks * SECTOR_SIZE);
		return GOOD;
	}
	if (d->read_ms)
		schedule_timeout_idle(msecs_to_jiffies(xchg(&d->read_ms, 0)));
	return reply(cmd, at, blocks * SECTOR_SIZE);
}

static u32 execute(struct drive *d, struct scsi_cmnd *cmd)
{
	switch (cmd->cmnd[0]) {
	case INQUIRY:
		return inquiry(d, cmd);
	case MODE_SENSE:
		return mode_sense(cmd);
	case READ_CAPACITY:
		return read_capacity(d, cmd);
	case TEST_UNIT_READY:
		return d->motor == MOTOR_STOPPED ? NEEDS_START : GOOD;
	case REQUEST_SENSE:
		return request_sense(d, cmd);
	case START_STOP:
		return start_stop_unit(d, cmd->cmnd[4]);
	case SEND_DIAGNOSTIC:
		return d->kind == KIND_SAS ? begin_self_test(d) : BAD_OPCODE;
	case LOG_SENSE:
		return self_test_log(d, cmd);
	case ATA_16:
		return pass_through(d, cmd);
	case VERIFY:
	case SYNCHRONIZE_CACHE:
		return use_medium(d);
	case READ_10:
	case WRITE_10:
		return use_medium(d) ?: transfer(d, cmd);
	default:
		return BAD_OPCODE;
	}
}

void drive_execute(struct drive *d, struct scsi_cmnd *cmd)
{
	u32 sense;

	cmd->result = 0;
	sense = execute(d, cmd);
	if (sense)
		scsi_build_sense(cmd, 0, sense >> 16, sense >> 8, sense);
}
