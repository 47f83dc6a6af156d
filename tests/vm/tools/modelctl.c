// SPDX-License-Identifier: GPL-2.0
/* Sends one command to the disk model; tests/vm/model/README.md lists them. */
#include <err.h>
#include <stdio.h>

#include "control.h"

int main(int argc, char **argv)
{
	char *command;
	size_t length;
	FILE *text = open_memstream(&command, &length);

	if (argc < 2)
		errx(2, "usage: modelctl COMMAND [ARGUMENT...]");
	if (!text)
		err(2, "buffer");
	for (int i = 1; i < argc; i++)
		fprintf(text, "%s%s", i > 1 ? " " : "", argv[i]);
	fclose(text);
	fputs(control_command(control_open(), command), stdout);
	return 0;
}
