/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The disk model's control disk. Writing text at CONTROL_COMMAND runs it, and
 * reading there gives "ok\n" or "error\n" and the output. The first byte at
 * CONTROL_POWER is an enum power.
 */
#ifndef TEST_CONTROL_H
#define TEST_CONTROL_H

#define CONTROL_COMMAND	0
#define CONTROL_BYTES	16384
#define CONTROL_POWER	65536
#define CONTROL_SIZE	1048576

enum power {
	POWER_ON,
	POWER_HELD,	/* cut, and no disk answers until "release" */
	POWER_CUT,	/* cut, and "power-on" will undo what happens now */
};

int control_open(void);
enum power control_power(int fd);
const char *control_command(int fd, const char *command);

#endif
