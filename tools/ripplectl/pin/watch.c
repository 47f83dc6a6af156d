// SPDX-License-Identifier: GPL-2.0
/*
 * pin --watch.  A recording may outlast the spinning of its first disks, so it is
 * pinned as soon as its head has reached the array, and again, whole, once it is
 * closed.
 */
#include <errno.h>
#include <fts.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "layout.h"
#include "pin.h"

#define EVENTS		(IN_CREATE | IN_CLOSE_WRITE | IN_MOVED_TO | IN_ONLYDIR)
#define LOOK_SECONDS	1

/* A folder that is watched, or a file that is growing. */
struct entry {
	struct entry *next;
	int descriptor;
	char path[];
};

struct watcher {
	const struct array *array;
	uint64_t head_bytes;
	int fd;
	struct entry *folders, *growing;
};

static void add_entry(struct entry **list, int descriptor, const char *path)
{
	struct entry *e = must(malloc(sizeof(*e) + strlen(path) + 1));

	e->descriptor = descriptor;
	memcpy(e->path, path, strlen(path) + 1);
	e->next = *list;
	*list = e;
}

static void drop_entry(struct entry **link)
{
	struct entry *e = *link;

	if (e) {
		*link = e->next;
		free(e);
	}
}

static struct entry **folder(struct watcher *w, int descriptor)
{
	struct entry **link = &w->folders;

	while (*link && (*link)->descriptor != descriptor)
		link = &(*link)->next;
	return link;
}

static struct entry **growing(struct watcher *w, const char *path)
{
	struct entry **link = &w->growing;

	while (*link && !same((*link)->path, path))
		link = &(*link)->next;
	return link;
}

static void announce(const char *path, const struct placement *p)
{
	json_object *line;

	if (want_json) {
		line = new_object();
		add_text(line, "path", path);
		add_int(line, "size_bytes", p->blocks * RIPPLE_BLOCK);
		puts(json_object_to_json_string_ext(line, JSON_C_TO_STRING_NOSLASHESCAPE));
		json_object_put(line);
	} else {
		printf("pinned %s (%s)\n", path, size_text(p->blocks * RIPPLE_BLOCK));
	}
	fflush(stdout);
}

/* Returns false if the file is to be tried again when it has grown. */
static bool try_pin(struct watcher *w, const char *path, bool closed)
{
	const char *trouble;
	struct placement p;
	struct stat st;

	if (lstat(path, &st) || !S_ISREG(st.st_mode))
		return true;
	if (!closed && (uint64_t)st.st_size < w->head_bytes)
		return false;
	trouble = place_file(w->array, path, closed, &p);
	if (!trouble && (!p.blocks || (!closed && !p.cut_short &&
				       p.blocks * RIPPLE_BLOCK < w->head_bytes)))
		return closed;
	trouble = trouble ?: pin_placed(w->array, &p, w->head_bytes, false);
	if (trouble)
		complain("%s: %s", path, trouble);
	else
		announce(path, &p);
	return true;
}

static void add_folder(struct watcher *w, const char *path)
{
	int descriptor = inotify_add_watch(w->fd, path, EVENTS);

	if (descriptor < 0 && errno == ENOENT)
		return;
	if (descriptor < 0)
		die(RC_FAILED, "cannot watch %s: %s", path,
		    errno == ENOSPC ? "raise fs.inotify.max_user_watches" : strerror(errno));
	/* A folder that was moved keeps its descriptor. */
	drop_entry(folder(w, descriptor));
	add_entry(&w->folders, descriptor, path);
}

/* A folder that has just appeared may have got files before it is watched. */
static void add_trees(struct watcher *w, char **paths, bool are_new)
{
	FTS *walk = must(fts_open(paths, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_XDEV | FTS_NOCHDIR, NULL));
	FTSENT *e;

	while ((e = fts_read(walk))) {
		if (e->fts_info == FTS_D)
			add_folder(w, e->fts_path);
		if (e->fts_info != FTS_F || !are_new)
			continue;
		try_pin(w, e->fts_path, true);
		if ((uint64_t)e->fts_statp->st_size < w->head_bytes && !*growing(w, e->fts_path))
			add_entry(&w->growing, -1, e->fts_path);
	}
	fts_close(walk);
}

static void handle(struct watcher *w, const struct inotify_event *event)
{
	struct entry **in = folder(w, event->wd);
	char *path;

	if (event->mask & IN_Q_OVERFLOW)
		complain("files came too fast, and some are not pinned");
	if (event->mask & IN_UNMOUNT)
		die(RC_FAILED, "the file system has been unmounted");
	if (event->mask & IN_IGNORED)
		drop_entry(in);
	else if (*in && event->len) {
		path = text("%s/%s", (*in)->path, event->name);
		drop_entry(growing(w, path));
		if (event->mask & IN_ISDIR)
			add_trees(w, (char *[]){ path, NULL }, true);
		else if (event->mask & IN_CREATE)
			add_entry(&w->growing, -1, path);
		else
			try_pin(w, path, true);
	}
}

static void read_events(struct watcher *w)
{
	static char buffer[65536] __attribute((aligned(__alignof__(struct inotify_event))));
	ssize_t at, length = read(w->fd, buffer, sizeof(buffer));
	const struct inotify_event *event;

	for (at = 0; at < length; at += sizeof(*event) + event->len) {
		event = (const void *)(buffer + at);
		handle(w, event);
	}
}

static void look_at_growing(struct watcher *w)
{
	struct entry **link = &w->growing;

	while (*link)
		if (try_pin(w, (*link)->path, false))
			drop_entry(link);
		else
			link = &(*link)->next;
}

int watch_folders(const struct array *a, char **paths, uint64_t head_bytes)
{
	struct watcher w = { a, head_bytes, inotify_init1(IN_CLOEXEC | IN_NONBLOCK) };
	double looked = now();
	struct stat st;
	char **path;

	if (w.fd < 0)
		die(RC_FAILED, "cannot watch: %s", strerror(errno));
	for (path = paths; *path; path++)
		if (stat(*path, &st) || !S_ISDIR(st.st_mode))
			die(RC_USAGE, "--watch takes directories, and %s is not one", *path);
	add_trees(&w, paths, false);
	complain("watching for new files, to pin heads of %s", size_text(head_bytes));

	while (!interrupted && w.folders) {
		poll(&(struct pollfd){ .fd = w.fd, .events = POLLIN }, 1, LOOK_SECONDS * 1000);
		read_events(&w);
		if (now() - looked >= LOOK_SECONDS) {
			look_at_growing(&w);
			looked = now();
		}
		forget_texts();
	}
	if (!w.folders)
		die(RC_FAILED, "the directories have been removed");
	while (w.folders || w.growing)
		drop_entry(w.folders ? &w.folders : &w.growing);
	close(w.fd);
	return RC_OK;
}
