// SPDX-License-Identifier: GPL-2.0
/* doctor: whether arrays will be assembled at boot, and watched. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "doctor.h"

#define MDADM		"/sbin/mdadm"
#define MDADM_CONF	"/etc/mdadm/mdadm.conf"
#define INSTALL_TOOLS	"install the ripple-raid-tools package"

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
	glob_t rules;

	if (find_paths("{/etc,/lib,/usr/lib}/udev/rules.d/*ripple*.rules", &rules))
		found_ok("udev", "the rule that starts the monitor is installed");
	else
		found_warning("udev", "no rule starts the monitor for a Ripple array", INSTALL_TOOLS);
	globfree(&rules);
}

static time_t modified(const char *path)
{
	struct stat st;

	return path && !stat(rooted(path), &st) ? st.st_mtime : 0;
}

static void check_initramfs(void)
{
	const char *release = running_release();
	time_t made = modified(text("/boot/initrd.img-%s", release));
	const char *fix = "update-initramfs -u -k all";

	if (!made || !exists("/usr/share/initramfs-tools/hooks/mdadm"))
		return;
	if (!exists("/usr/share/initramfs-tools/hooks/ripple-raid"))
		found_warning("initramfs", "it gets mdadm but not the modules", INSTALL_TOOLS);
	else if (made < modified(module_path(release)))
		found_warning("initramfs", "it is older than the module", fix);
	else if (made < modified(MDADM_CONF))
		found_warning("initramfs", "it is older than " MDADM_CONF, fix);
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
			      text("mdadm --detail --brief %s >> %s && update-initramfs -u -k all",
				   a->dev, MDADM_CONF));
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
			      "set MAILADDR in " MDADM_CONF ", then: systemctl start mdmonitor");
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
