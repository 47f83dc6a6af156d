// SPDX-License-Identifier: GPL-2.0
/* status: what is wrong with an array, and the command that mends it. */
#include <inttypes.h>

#include "status.h"

/* Time to start the disks and empty a full stage. */
#define AGE_GRACE_SECONDS 900

static void problem(json_object *list, const char *what, const char *fix)
{
	json_object *row = add_object(list, NULL);

	add_text(row, "problem", what);
	add_text(row, "fix", fix);
}

static void check_slot(json_object *list, const struct array *a, int slot)
{
	const char *kind = slot < a->ssds ? "SSD" : "disk";
	const struct member *m;

	for (m = a->members; m < a->members + a->nr_members; m++) {
		if (m->slot != slot || m->faulty)
			continue;
		if (!m->in_sync)
			problem(list, text("/dev/%s is being rebuilt into slot %d.", m->name, slot),
				text("mdadm --wait %s", a->dev));
		return;
	}
	problem(list, text("Slot %d has no working %s.", slot, kind),
		text("mdadm %s --add /dev/NEW_%s", a->dev, slot < a->ssds ? "SSD" : "DISK"));
}

static void check_errors(json_object *list, const struct array *a, const struct member *m)
{
	int64_t unread = member_int(m, "ripple/read_errors");
	int64_t wrong = member_int(m, "ripple/checksum_errors");

	if (!unread && !wrong)
		return;
	problem(list,
		text("/dev/%s failed %" PRId64 " reads and gave wrong data for %" PRId64 ". %s",
		     m->name, unread, wrong, "If the counts grow, replace it."),
		text("mdadm %s --add /dev/NEW_%s --replace /dev/%s", a->dev,
		     m->slot < a->ssds ? "SSD" : "DISK", m->name));
}

/* The driver has tried the methods that usually suit the disk, unless it was given one. */
static void check_refusal(json_object *list, const struct member *m)
{
	const char *method = member_text(m, "spindown/method") ?: "auto";
	const char *advice = "It knows no other way; to stop trying:", *next = "none";
	bool bridged = has_word("sata,usb", member_text(m, "spindown/transport") ?: "none");

	if (!same(member_text(m, "spindown/hold"), "refused"))
		return;
	if (!same(method, "auto") && !(bridged && same(method, "standby"))) {
		advice = text("Let the driver try other methods than '%s'.", method);
		next = "auto";
	} else if (bridged && same(method, "auto")) {
		advice = "Some bridges take only the SCSI standby condition.";
		next = "standby";
	}
	problem(list, text("/dev/%s refuses to stop. %s", m->name, advice),
		text("echo %s > %s/spindown/method", next, m->dir));
}

static void check_member(json_object *list, const struct array *a, const struct member *m)
{
	if (m->faulty) {
		problem(list, text("/dev/%s has failed.", m->name),
			text("mdadm %s --remove /dev/%s", a->dev, m->name));
		return;
	}
	check_errors(list, a, m);
	check_refusal(list, m);
}

static void check_data(json_object *list, const struct array *a)
{
	int64_t lost = ripple_int(a, "lost_chunks"), age = ripple_int(a, "staged_age");

	if (lost)
		problem(list, text("%" PRId64 " chunks are beyond recovery. %s", lost,
				   "Restore the files that give I/O errors from a backup."), NULL);
	if (md_int(a, "mismatch_cnt") && !same(md_text(a, "last_sync_action"), "repair"))
		problem(list, text("The last check found %" PRId64 " bad sectors.",
				   md_int(a, "mismatch_cnt")),
			text("echo repair > %s/sync_action", a->dir));
	if (age > ripple_int(a, "stage_max_age") + AGE_GRACE_SECONDS)
		problem(list, text("Writes have been on the SSDs alone for %s.", time_text(age)),
			text("ripplectl drain %s", a->dev));
}

static void check_holes(json_object *list, const struct array *a)
{
	/* An older module has none of these. */
	int64_t sectors = md_int(a, "ripple/hole_sectors"), banks = md_int(a, "ripple/banks_in_doubt");

	if (sectors)
		problem(list, text("%s%" PRId64 " sectors cannot be read. To list them:",
				   ripple_int(a, "rebuild_held") ?
				   "The rebuild cannot end, so keep any member that it replaces. " : "",
				   sectors),
			text("ripplectl accept-loss %s", a->dev));
	if (banks)
		problem(list, text("Some rows of %" PRId64 " bank%s may lack their parity.", banks,
				   banks == 1 ? "" : "s"),
			text("echo repair > %s/sync_action", a->dir));
}

void add_problems(json_object *list, const struct array *a)
{
	int i;

	/* Adding a member now could overwrite the one that would bring it back. */
	if (same(array_health(a), "failed")) {
		problem(list, text("The array has failed and is read-only: %s. %s",
				   ripple_text(a, "failure"),
				   "Reconnect the lost members and unmount it, then:"),
			text("mdadm --stop %s && mdadm --assemble --force %s --uuid=%s",
			     a->dev, a->dev, md_text(a, "uuid") ?: "UUID"));
		return;
	}
	for (i = 0; i < a->nr_members; i++)
		check_member(list, a, &a->members[i]);
	for (i = 0; i < a->slots; i++)
		check_slot(list, a, i);
	check_holes(list, a);
	check_data(list, a);
}
