// SPDX-License-Identifier: GPL-2.0
/* pins. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "layout.h"
#include "pin.h"

static const char help[] =
	"usage: ripplectl pins [/dev/mdX | FILE|DIRECTORY...] [--json]\n\n"
	"List the pins, oldest first. The array knows a file only by its inode; name files\n"
	"or directories to list their pins by path. STATE is one of:\n\n"
	"  ready    the head needs no disk\n"
	"  filling  it is being copied to the SSDs\n"
	"  waiting  a part will be copied when its disk next spins\n\n"
	"  -j, --json  print JSON\n";

static const struct column columns[] = {
	{ "INODE", "inode", CELL_COUNT },
	{ "SIZE", "size_bytes", CELL_SIZE },
	{ "HEAD", "head_bytes", CELL_SIZE },
	{ "STATE", "state" },
	{ "PATH", "path" },
	{}
};

/* The caller frees @pins. */
size_t load_pins(const struct array *a, struct pin **pins)
{
	char *rest = ripple_text(a, "pins"), *line;
	size_t n = 0;
	struct pin p;

	*pins = NULL;
	while ((line = strsep(&rest, "\n"))) {
		if (sscanf(line, "%" SCNu64 "%" SCNu64 "%" SCNu64 "%" SCNu64 "%15s", &p.inode, &p.first,
			   &p.blocks, &p.head, p.state) != 5)
			continue;
		*pins = must(reallocarray(*pins, n + 1, sizeof(p)));
		(*pins)[n++] = p;
	}
	return n;
}

/* Partitions share inode numbers, and new files reuse them. */
static const char *path_of(const struct array *a, const struct pin *pin, const struct files *files)
{
	const struct file *f;
	struct placement p;

	for (f = files->file; f < files->file + files->count; f++)
		if (f->stat.st_ino == pin->inode && !place_file(a, f->path, false, &p) && p.blocks &&
		    p.extent[0].first == pin->first)
			return f->path;
	return NULL;
}

int cmd_pins(int argc, char **argv)
{
	static const struct option options[] = { OPTION_JSON, OPTION_HELP, {} };
	json_object *report, *list, *row;
	struct files files = {};
	struct pin *pins;
	struct array *a;
	size_t n, count;
	struct stat st;
	bool by_path;

	next_option(argc, argv, options, help);
	by_path = optind < argc && !stat(argv[optind], &st) && !S_ISBLK(st.st_mode);
	a = by_path ? array_under(argv[optind]) : take_array(argc, argv);
	if (by_path)
		files = find_files(argv + optind);
	else
		no_more_operands(argc, argv);

	report = new_object();
	add_text(report, "array", a->dev);
	add_int(report, "pinned_bytes", ripple_int(a, "pinned_bytes"));
	add_int(report, "limit_bytes", ripple_int(a, "pin_limit_bytes"));
	list = add_list(report, "pins");
	count = load_pins(a, &pins);
	for (n = 0; n < count; n++) {
		const char *path = by_path ? path_of(a, &pins[n], &files) : NULL;

		if (by_path && !path)
			continue;
		row = add_object(list, NULL);
		add_int(row, "inode", pins[n].inode);
		add_int(row, "size_bytes", pins[n].blocks * RIPPLE_BLOCK);
		add_int(row, "head_bytes", pins[n].head * RIPPLE_BLOCK);
		add_text(row, "state", pins[n].state);
		add_text(row, "path", path);
	}
	print_report(report, list, columns);
	free(pins);
	free_files(&files);
	free_arrays(a);
	return RC_OK;
}
