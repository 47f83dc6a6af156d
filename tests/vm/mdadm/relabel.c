// SPDX-License-Identifier: GPL-2.0
/* A filter that turns a label into one that a later release might write. */
#include <stdio.h>

#include "format.h"

int main(int argc, char **argv)
{
	static union {
		struct ripple_disk_label label;
		u8 bytes[RIPPLE_BLOCK];
	} block;
	const char *what = argc == 2 ? argv[1] : "";
	struct ripple_label old;

	if (fread(&block, sizeof(block), 1, stdin) != 1 || ripple_label_decode(&block, &old)) {
		fprintf(stderr, "relabel: the input is no label\n");
		return 1;
	}
	if (!strcmp(what, "version")) {
		block.label.version = cpu_to_le32(RIPPLE_FORMAT_VERSION + 1);
	} else if (!strcmp(what, "required")) {
		block.label.required_features |= cpu_to_le64(1ULL << 63);
	} else if (!strcmp(what, "optional")) {
		block.label.optional_features |= cpu_to_le64(1ULL << 63);
	} else {
		fprintf(stderr, "usage: relabel version|required|optional < LABEL > LABEL\n");
		return 2;
	}
	ripple_seal(&block, sizeof(block), RIPPLE_LABEL_MAGIC, old.key);
	return fwrite(&block, sizeof(block), 1, stdout) != 1 || fflush(stdout);
}
