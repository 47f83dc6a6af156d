/* SPDX-License-Identifier: GPL-2.0 */
/* A hard disk in RAM that has a motor.  README.md describes its knobs. */
#ifndef _TEST_DRIVE_H
#define _TEST_DRIVE_H

#include <linux/workqueue.h>
#include <scsi/scsi_cmnd.h>

enum kind {
	KIND_SAS,
	KIND_SATA,	/* as libata presents it */
	KIND_SATL,	/* SATA behind a SAS adapter's firmware */
	NR_KINDS
};

enum motor {
	MOTOR_SPINNING,
	MOTOR_STANDBY,	/* starts on access */
	MOTOR_STOPPED,	/* NOT READY until it is told to start */
};

/* Ways to stop a drive. */
#define BY_STANDBY	BIT(0)
#define BY_STOP		BIT(1)
#define BY_ATA		BIT(2)

struct drive {
	struct work_struct work;
	struct scsi_cmnd *cmd;		/* one at a time */
	enum kind kind;
	u8 *medium;
	u32 blocks;

	/* How it behaves. */
	u32 ignores;
	u32 rejects;
	u32 botches;
	u32 sleep_sense;
	u32 mute;
	u32 read_ms;

	/* Its state, and what has happened to it. */
	u32 motor;
	u32 timers;
	u32 self_test;
	u32 starts;
	u32 aborted_tests;
	u32 not_ready;
	u32 recoveries;
};

void drive_execute(struct drive *d, struct scsi_cmnd *cmd);

#endif
