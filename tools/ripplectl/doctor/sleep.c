// SPDX-License-Identifier: GPL-2.0
/* doctor: the usual enemies of sleep. */
#include <stdlib.h>
#include <string.h>

#include "doctor.h"
#include "mounts.h"

#define SMARTD_CONF	"/etc/smartd.conf"
#define UPDATEDB_CONF	"/etc/updatedb.conf"
#define FSTRIM_TIMER	"/etc/systemd/system/timers.target.wants/fstrim.timer"
#define TRIM_TIMER	"/etc/systemd/system/timers.target.wants/ripple-trim.timer"

/* What a line of smartd.conf does with a stopped disk. */
enum manners { POLLS, SPARES_ATA, IGNORES };

static enum manners manners_of(char *directives, enum manners manners)
{
	const char *word, *last = "";

	while ((word = strtok_r(NULL, " \t", &directives))) {
		if (same(last, "-n"))
			manners = !strncmp(word, "standby", 7) || !strncmp(word, "idle", 4) ?
				  SPARES_ATA : POLLS;
		if (same(last, "-d") && same(word, "ignore"))
			return IGNORES;
		last = word;
	}
	return manners;
}

/* smartd names whole disks, and a member may be a partition. */
static const char *disk_of(const struct member *m)
{
	const char *disk = m->name;
	glob_t found;

	if (find_paths(text("/sys/block/*/%s", m->name), &found))
		disk = strtok(text("%s", found.gl_pathv[0] + strlen("/sys/block/")), "/");
	globfree(&found);
	return disk;
}

static bool is_sas(const struct member *m)
{
	return same(member_text(m, "spindown/transport"), "scsi");
}

/*
 * Find the line that governs @disk, and return the device that it names.  A
 * DEVICESCAN passes over disks that have a line, and smartd reads no further.
 */
static const char *line_for(const char *disk, const char *conf, enum manners *manners)
{
	char *rest = text("%s", conf), *joint;
	enum manners by_default = POLLS;

	while ((joint = strstr(rest, "\\\n")))
		memset(joint, ' ', 2);
	while (rest) {
		char *line = strsep(&rest, "\n"), *directives;
		const char *device = strtok_r(strsep(&line, "#"), " \t", &directives);

		if (same(device, "DEFAULT")) {
			by_default = manners_of(directives, POLLS);
		} else if (same(device, "DEVICESCAN") || (device && same(device_name(device), disk))) {
			*manners = manners_of(directives, by_default);
			return device;
		}
	}
	return NULL;
}

/* Up to 7.5 at least, smartd obeys -n only for ATA disks; smartctl does for SAS from 7.2. */
static bool smartd_spares(const char *disk, bool sas, const char *conf, const char **blamed)
{
	enum manners manners = IGNORES;
	const char *line = line_for(disk, conf, &manners);

	if (manners == IGNORES)
		return true;
	if (sas) {
		found_warning("smartd",
			      text("it polls /dev/%s while stopped: -n does not work for SAS", disk),
			      text("begin %s with '/dev/%s -d ignore'; have cron run '%s /dev/%s'",
				   SMARTD_CONF, disk, "smartctl -n standby -H", disk));
		return false;
	}
	if (manners == POLLS && !same(*blamed, line)) {
		found_warning("smartd", text("its line for %s wakes stopped disks", line),
			      "add '-n standby,q' to that line of " SMARTD_CONF);
		if (!same(*blamed, "DEVICESCAN"))
			*blamed = line;
	}
	return manners != POLLS;
}

void check_smartd(const struct array *a)
{
	const char *conf = read_text(SMARTD_CONF), *blamed = NULL;
	const struct member *m;
	bool good = true;

	if (!conf || !exists("/usr/sbin/smartd"))
		return;
	/* Before there is an array, only a DEVICESCAN is sure to meet its disks. */
	if (!a)
		good = smartd_spares("", false, conf, &blamed);
	for (; a; a = a->next)
		for (m = a->members; m < a->members + a->nr_members; m++)
			if (m->sleeps)
				good &= smartd_spares(disk_of(m), is_sas(m), conf, &blamed);
	if (good)
		found_ok("smartd", "it leaves stopped disks alone");
}

static void check_updatedb(const char *mount)
{
	const char *conf = read_text(UPDATEDB_CONF);
	char *rest, *path;

	if (!conf || same(mount, "/"))
		return;
	conf = strstr(text("\n%s", conf), "\nPRUNEPATHS") ?: "\n";
	rest = text("%.*s", (int)strcspn(conf + 1, "\n"), conf + 1);
	while ((path = strsep(&rest, "\" ")))
		if (*path == '/' && !strncmp(text("%s/", mount), text("%s/", path), strlen(path) + 1))
			return;
	found_warning("updatedb", text("it walks through %s every day", mount),
		      text("add %s to PRUNEPATHS in %s", mount, UPDATEDB_CONF));
}

static void check_nilfs(const struct mount *m)
{
	if (mount_discards(m) || (exists(FSTRIM_TIMER) && !fstab_spares_trim(m)))
		found_warning("discard", text("NILFS2 on %s will discard its own live data", m->dir),
			      "in /etc/fstab, drop discard and add X-fstrim.notrim; never run fstrim on it. It needs 512-byte blocks, as block=512 gives a new array");
	else
		found_ok("discard", text("NILFS2 on %s is kept from discarding", m->dir));
}

static void check_mount(const struct mount *m, void *unused)
{
	if (has_word(m->options, "ro"))
		return;
	if (discards_wrong_range(m))
		check_nilfs(m);
	else if (mount_discards(m))
		found_ok("discard", text("%s is mounted with discard", m->dir));
	else if (fstab_spares_trim(m))
		found_warning("discard", text("%s is never trimmed, so cleaning will copy deleted files",
					      m->dir), "drop X-fstrim.notrim from its line in /etc/fstab");
	else if (exists(TRIM_TIMER))
		found_ok("discard", text("%s is trimmed daily", m->dir));
	else if (exists(FSTRIM_TIMER))
		found_ok("discard", text("%s is left to fstrim.timer", m->dir));
	else
		found_warning("discard",
			      text("%s never discards, so cleaning will copy deleted files", m->dir),
			      "add 'discard' to its options in /etc/fstab, or: systemctl enable --now ripple-trim.timer");
	check_updatedb(m->dir);
}

static void check_barrier(const char *mapping, void *unused)
{
	found_warning("discard", text("/dev/mapper/%s does not pass discards down", mapping),
		      "for dm-crypt add 'discard' in /etc/crypttab, or open it with --allow-discards");
}

static void check_disk(const struct array *a, const struct member *m)
{
	const char *hold = member_text(m, "spindown/hold");

	if (same(member_text(m, "spindown/transport"), "none"))
		found_warning("sleep", text("/dev/%s is never stopped: it is no SAS, SATA or USB disk",
					    m->name),
			      "use the disk itself as the member, with no multipath or dm between");
	else if (same(member_text(m, "spindown/method"), "none"))
		found_warning("sleep", text("/dev/%s is never stopped: its method is none", m->name),
			      text("echo auto > %s/spindown/method", m->dir));
	else if (same(hold, "other-user"))
		found_warning("sleep", text("something besides %s uses the disk of /dev/%s",
					    a->dev, m->name),
			      "move whatever else is on that disk; lsblk shows it");
	else if (same(hold, "start-budget"))
		found_warning("sleep", text("/dev/%s has used up its starts for the day", m->name),
			      text("see what wakes it with: ripplectl why %s", a->dev));
	else if (same(member_text(m, "spindown/wake_reason"), "outside"))
		found_warning("sleep", text("/dev/%s was last woken from outside the array", m->name),
			      "look for smartctl, hdparm, blkid or an LVM scan run on the disk itself");
}

void check_sleep(const struct array *a)
{
	int i;

	if (same(ripple_text(a, "idle_timeout"), "0"))
		found_warning("sleep", text("the disks of %s are set never to stop", a->dev),
			      text("ripplectl set %s idle_timeout=2m", a->dev));
	for (i = 0; i < a->nr_members; i++)
		check_disk(a, &a->members[i]);
	visit_stack(a, &(struct stack_visitor){ check_mount, check_barrier });
}
