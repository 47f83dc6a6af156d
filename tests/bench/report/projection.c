// SPDX-License-Identifier: GPL-2.0
/*
 * Projects an energy run to a day at full size.  Time spent working scales with
 * the bytes.  The costs of a start do not, so starts are counted and charged in full.
 */
#include <math.h>

#include "energy.h"

#define DAY		86400.0
#define DAY_BYTES	(32 * 2e6 / 8 * DAY)	/* 32 cameras at 2 Mb/s */
#define GROUP_BYTES	(3 * 2e12 / 40)		/* three bands, 40 to a disk of 2 TB */
#define STAGE_BYTES	(32.0 * (1 << 30))
#define SSDS		2
#define SSD_ENDURANCE	150e12

#define SPINNING_WATTS	7.6
#define STANDBY_WATTS	0.5
#define START_JOULES	360
#define START_SECONDS	15
/* A start is followed by the rest of its lead, and ends with the idle timeout. */
#define IDLE_SECONDS	(10 + 120)

#define BURST_RATE	(140e6 / 2)		/* half a disk's */
#define PLAY_SECONDS	600
#define PLAY_DISKS	3
#define GROUPS_PER_BANK	4

/* @up is the seconds that the disks spin, summed, and without their starts. */
static void charge_day(const struct energy_run *run, double up, double starts)
{
	double asleep = run->disks * DAY - up - starts * START_SECONDS;
	double joules = up * SPINNING_WATTS + asleep * STANDBY_WATTS + starts * START_JOULES;

	energy_figure(run, "spinning", (up + starts * START_SECONDS) / DAY);
	energy_figure(run, "starts", starts / run->disks);
	energy_figure(run, "megajoules", joules / 1e6);
}

static double working_seconds(const struct energy_run *run)
{
	if (run->policy == BURST)
		return (grew(run, DISK_BYTES) + grew(run, DISK_READ_BYTES)) / run->recorded *
		       DAY_BYTES / BURST_RATE;
	/* A stream never lets its group and that group's share of parity rest. */
	return fmax(run->worked / (run->to - run->from) * DAY,
		    DAY * run->width * run->disks / (run->disks - 1));
}

static void project_ripple(const struct energy_run *run)
{
	double groups = logged(run) / run->group_bytes;
	double day_groups = DAY_BYTES * logged(run) / run->recorded / GROUP_BYTES;
	double day_plays = run->nr_plays / run->recorded * run->group_bytes / GROUP_BYTES *
			   DAY_BYTES;
	double ssd_per_byte = grew(run, SSD_BYTES) / SSDS / run->recorded;
	double day_bursts = 0, log_starts, scale, starts, most_starts, up;

	/* One more is forced by age. */
	if (run->burst_share)
		day_bursts = DAY_BYTES / (run->burst_share * STAGE_BYTES) + 1;
	/* On the run's clock a disk may still be up from a playback when the log needs it. */
	log_starts = fmax(run->log_starts, (groups + run->bursts) * run->disks / GROUPS_PER_BANK);
	scale = (day_groups + day_bursts) / (groups + run->bursts);
	starts = log_starts * scale + run->other_starts * day_groups / groups +
		 PLAY_DISKS * day_plays;
	most_starts = (log_starts + run->other_starts) * scale + PLAY_DISKS * day_plays;
	up = working_seconds(run) + starts * IDLE_SECONDS + day_plays * PLAY_DISKS * PLAY_SECONDS;

	energy_figure(run, "amplification", logged(run) / run->recorded);
	energy_figure(run, "copied", grew(run, LOG_COPY_BYTES) / run->recorded);
	energy_figure(run, "groups", groups);
	energy_figure(run, "bursts", run->bursts);
	energy_figure(run, "burst_share", run->burst_share);
	energy_figure(run, "driver_waits", grew(run, SPIN_UP_WAITS));
	energy_figure(run, "ssd_per_byte", ssd_per_byte);
	energy_figure(run, "ssd_years", SSD_ENDURANCE / (ssd_per_byte * DAY_BYTES) / 365.25);
	energy_figure(run, "starts_at_most", most_starts / run->disks);
	charge_day(run, up, starts);
}

void project_day(const struct energy_run *run)
{
	if (run->policy == NO_POLICY)
		charge_day(run, run->spun / (run->to - run->from) * DAY, 0);
	else
		project_ripple(run);
}
