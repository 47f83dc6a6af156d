// SPDX-License-Identifier: GPL-2.0
/* doctor: whether arrays will be assembled at boot, and watched. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "doctor.h"

#define MDADM		"/sbin/mdadm"
#define INSTALL_TOOLS	"install the ripple-raid-tools package, or run 'make install'"

struct initramfs_tool {
	const char *md_hook;
	const char *ripple_hook;
	const char *refresh;
};

static const struct initramfs_tool initramfs_tools = {
	.md_hook	= "/usr/share/initramfs-tools/hooks/mdadm",
	.ripple_hook	= "/usr/share/initramfs-tools/hooks/ripple-raid",
	.refresh	= "update-initramfs -u -k all",
};

static const struct initramfs_tool dracut = {
	.md_hook	= "/usr/lib/dracut/modules.d/*mdraid",
	.ripple_hook	= "/usr/lib/dracut/modules.d/*ripple-raid",
	.refresh	= "dracut --force --regenerate-all",
};

/* Packages ship hooks for both, and dracut's program may be there without being used. */
static const struct initramfs_tool *initramfs_tool(void)
{
	if (exists("/usr/bin/dracut") && !exists("/usr/sbin/update-initramfs"))
		return &dracut;
	return &initramfs_tools;
}

/* Only Debian and its kin give it a directory. */
static const char *mdadm_conf(void)
{
	return exists("/etc/mdadm") ? "/etc/mdadm/mdadm.conf" : "/etc/mdadm.conf";
}

static bool any_path(const char *pattern)
{
	glob_t paths;
	size_t n = find_paths(pattern, &paths);

	globfree(&paths);
	return n;
}

/* For files with NULs: whether one of the strings in it is @string. */
static bool holds_string(const char *path, const char *string)
{
	FILE *file = fopen(rooted(path), "re");
	bool found = false;
	char *piece = NULL;
	size_t size = 0;

	if (!file)
		return false;
	while (!found && getdelim(&piece, &size, '\0', file) > 0)
		found = strstr(piece, string);
	free(piece);
	fclose(file);
	return found;
}

static void check_mdadm(void)
{
	if (holds_string(MDADM, "ripple"))
		found_ok("mdadm", MDADM " knows the ripple level");
	else
		found_error("mdadm", MDADM ", which udev runs at boot, does not know the ripple level",
			    INSTALL_TOOLS);
}

static void check_udev(void)
{
	if (any_path("{/etc,/lib,/usr/lib}/udev/rules.d/*ripple*.rules"))
		found_ok("udev", "the rule that starts the monitor is installed");
	else
		found_warning("udev", "no rule starts the monitor for a Ripple array", INSTALL_TOOLS);
}

static time_t modified(const char *path)
{
	struct stat st;

	return path && !stat(rooted(path), &st) ? st.st_mtime : 0;
}

static void check_initramfs(void)
{
	const struct initramfs_tool *tool = initramfs_tool();
	const char *release = running_release();
	time_t made = modified(text("/boot/initrd.img-%s", release)) ?:
		      modified(text("/boot/initramfs-%s.img", release));

	if (!made || !any_path(tool->md_hook))
		return;
	if (!any_path(tool->ripple_hook))
		found_warning("initramfs", "it gets mdadm but not the modules", INSTALL_TOOLS);
	else if (made < modified(module_path(release)))
		found_warning("initramfs", "it is older than the module", tool->refresh);
	else if (made < modified(mdadm_conf()))
		found_warning("initramfs", text("it is older than %s", mdadm_conf()), tool->refresh);
	else
		found_ok("initramfs", "it is newer than the module and mdadm.conf");
}

/* sysfs and mdadm punctuate a UUID differently. */
static char *bare(const char *uuid)
{
	char *result = text("%s", uuid), *to = result;

	for (; *uuid; uuid++)
		if (!strchr(":-.", *uuid))
			*to++ = tolower((unsigned char)*uuid);
	*to = '\0';
	return result;
}

static bool is_configured(const struct array *a)
{
	const char *wanted = text("uuid=%s", bare(md_text(a, "uuid") ?: "unknown"));
	bool found = false;
	glob_t files;
	size_t n = find_paths("/etc/{mdadm/,}mdadm.conf{,.d/*.conf}", &files);

	while (n--) {
		char *rest = bare(read_text(files.gl_pathv[n]) ?: "");

		while (rest) {
			char *line = strsep(&rest, "\n");

			found |= !!strstr(strsep(&line, "#"), wanted);
		}
	}
	globfree(&files);
	return found;
}

static void check_conf(const struct array *a)
{
	if (is_configured(a))
		found_ok("mdadm.conf", text("%s is listed", a->dev));
	else
		found_warning("mdadm.conf", text("%s is not listed, so its name may change", a->dev),
			      text("mdadm --detail --brief %s >> %s && %s",
				   a->dev, mdadm_conf(), initramfs_tool()->refresh));
}

static void check_monitor(void)
{
	bool running = false;
	glob_t all;
	size_t n = find_paths("/proc/[0-9]*", &all);

	while (n-- && !running)
		running = same(read_text(text("%s/comm", all.gl_pathv[n])), "mdadm") &&
			  holds_string(text("%s/cmdline", all.gl_pathv[n]), "--monitor");
	globfree(&all);
	if (running)
		found_ok("monitor", "mdadm --monitor is running");
	else
		found_warning("monitor", "nothing will report a failed member",
			      text("set MAILADDR in %s, then: systemctl start mdmonitor", mdadm_conf()));
}

/* md does not know an inactive array's level, so it may be anybody's. */
static void check_inactive(void)
{
	glob_t all;
	size_t n = find_paths("/sys/block/md*", &all), i;

	for (i = 0; i < n; i++) {
		const char *dir = all.gl_pathv[i];
		const char *metadata = read_text(text("%s/md/metadata_version", dir));

		if (same(read_text(text("%s/md/array_state", dir)), "inactive") && same(metadata, "1.2"))
			found_warning("assembly", text("/dev/%s is inactive", basename(dir)),
				      text("mend any error above, then: mdadm --run /dev/%s",
					   basename(dir)));
	}
	globfree(&all);
}

void check_boot(const struct array *arrays)
{
	const struct array *a;

	check_mdadm();
	check_udev();
	check_initramfs();
	check_inactive();
	for (a = arrays; a; a = a->next)
		check_conf(a);
	if (arrays)
		check_monitor();
}
