# SPDX-License-Identifier: GPL-2.0
#
# usage: awk -v name=CASE [-v spans=FILE] -f energy.awk CASE.facts CASE.steps CASE.trace
#
# Count what the disks did in one energy run, and project it to a day at full
# size. Documentation/performance.md gives the reasons.

BEGIN {
	DAY = 86400
	DAY_BYTES = 32 * 2e6 / 8 * DAY
	GROUP_BYTES = 3 * 2e12 / 40
	STAGE_BYTES = 32 * 2 ^ 30; HIGH_WATER = 11 / 16
	SPINNING_W = 7.6; STANDBY_W = 0.5; START_J = 360; START_S = 15
	# A start is followed by the rest of its lead, and ends with the idle timeout.
	IDLE_S = 10 + 120
	BURST_RATE = 140e6 / 2
	PLAY_S = 600; PLAY_DISKS = 3
	ENDURANCE = 150e12
	# In the run itself: a start takes twice this, and bursts are further apart.
	HALF_START = 0.5; BURST_GAP = 3
}

FILENAME ~ /facts$/ {
	if ($1 == "before")
		grew[$2] -= $3
	else if ($1 == "after")
		grew[$2] += $3
	else if ($1 == "disks")
		for (disks = 0; disks < NF - 1; disks++)
			number[$(disks + 2)] = disks
	else
		fact[$1] = $2
	next
}

FILENAME ~ /steps$/ && $1 == "play" {
	play_began[++plays] = $2
	play_ended[plays] = $3
	next
}

FILENAME ~ /steps$/ {
	began[++steps] = $2
	ended[steps] = to = $3
	bytes[steps] = $1 == "write" ? $4 : 0
	recorded += bytes[steps]
	from = began[1]
	slow_steps += $3 - $2 > HALF_START
	if ($3 - $2 > slowest)
		slowest = $3 - $2
	next
}

function clip(time) { return time < from ? from : time > to ? to : time }

function playing(time,    n) {
	for (n = 1; n <= plays; n++)
		if (time >= play_began[n] && time <= play_ended[n])
			return 1
	return 0
}

function span(disk, state, a, b) {
	if (spans && clip(b) > clip(a))
		print number[disk], state, clip(a) - from, clip(b) - from > spans
}

# The disk has spun from up[disk], or from before the trace, until now.
function end_spell(disk, time) {
	spun += clip(time) - clip(up[disk])
	span(disk, "idle", up[disk], time)
	span(disk, "starting", up[disk], ready[disk])
	if (first[disk]) {
		worked += clip(last[disk]) - clip(first[disk])
		span(disk, wrote[disk] ? "writing" : "reading", first[disk], last[disk] + 0.05)
	}
	if (played[disk])
		span(disk, "reading", played[disk], played[disk] + 0.2)
	if (up[disk] >= from && up[disk] <= to) {
		if (wrote[disk] || (time > to && !first[disk] && !played[disk]))
			log_starts++
		else if (first[disk] || !played[disk])
			other_starts++
		else
			play_starts++
	}
	first[disk] = wrote[disk] = played[disk] = 0
	stopped[disk] = 1
}

# Steps that were under way for much of a start, and ended only after it.
function find_waits(time,    n) {
	for (n = 1; n <= steps; n++)
		if (began[n] < time - HALF_START && ended[n] >= time && !waited[n]++)
			waits++
}

# The share of the stage that fills between two bursts is the largest seen, since
# at full size only one in thirty is brought forward by age.
function count_burst(time,    n, gathered) {
	if (time < from || time > to)
		return
	bursts++
	for (n = 1; n <= steps; n++)
		if (ended[n] > last_write && ended[n] <= time - 2 * HALF_START)
			gathered += bytes[n] / fact["stage"]
	if (gathered > share)
		share = gathered < HIGH_WATER ? gathered : HIGH_WATER
}

# A stream's disk that rests for the idle timeout would, at full size, rest for hours.
function revisit(disk, time) {
	worked += clip(last[disk]) - clip(first[disk])
	span(disk, wrote[disk] ? "writing" : "reading", first[disk], last[disk] + 0.05)
	if (time >= from && time <= to) {
		log_starts += wrote[disk]
		other_starts += !wrote[disk]
	}
	first[disk] = wrote[disk] = 0
}

fact["policy"] == "stream" && ($3 == "WRITE" || ($3 == "READ" && !playing($1))) &&
	first[$2] && $1 - last[$2] > 2 * HALF_START { revisit($2, $1) }
$3 == "STOP" && !stopped[$2] { end_spell($2, $1) }
$3 == "START" && stopped[$2] {
	stopped[$2] = 0
	starting[$2] = 1
	up[$2] = ready[$2] = $1
}
$3 == "VERIFY" && starting[$2] {
	starting[$2] = 0
	ready[$2] = $1
	find_waits($1)
}
$3 == "WRITE" {
	if (fact["policy"] == "burst" && $1 - last_write >= BURST_GAP)
		count_burst($1)
	last_write = $1
	wrote[$2] = 1
	waits += stopped[$2] || starting[$2]
}
$3 == "READ" && playing($1) { played[$2] = $1; next }
$3 == "READ" || $3 == "WRITE" {
	if (!first[$2])
		first[$2] = $1
	last[$2] = $1
}

function figure(key, value) { printf "energy %s %s %.4g\n", name, key, value }

function project(    logged, groups, day_groups, day_bursts, day_plays, visits, starts, busy, up_s) {
	logged = grew["log_new_bytes"] + grew["log_copy_bytes"] + grew["log_overhead_bytes"]
	groups = logged / fact["group"]
	day_groups = DAY_BYTES * logged / recorded / GROUP_BYTES
	day_bursts = share ? DAY_BYTES / (share * STAGE_BYTES) + 1 : 0
	day_plays = plays / recorded * fact["group"] / GROUP_BYTES * DAY_BYTES
	# On this clock a disk may still be up from a playback when the log needs it.
	if (log_starts < (groups + bursts) * disks / 4)
		log_starts = (groups + bursts) * disks / 4
	visits = (day_groups + day_bursts) / (groups + bursts)
	starts = log_starts * visits + other_starts * day_groups / groups + PLAY_DISKS * day_plays

	if (fact["policy"] == "burst")
		busy = (grew["disk_bytes"] + grew["disk_read_bytes"]) / recorded * DAY_BYTES / BURST_RATE
	else
		busy = worked / (to - from) * DAY
	# A stream never lets its group and that group's share of parity rest.
	if (fact["policy"] == "stream" && busy < DAY * fact["width"] * disks / (disks - 1))
		busy = DAY * fact["width"] * disks / (disks - 1)
	up_s = busy + starts * IDLE_S + day_plays * PLAY_DISKS * PLAY_S

	figure("amplification", logged / recorded)
	figure("copied", grew["log_copy_bytes"] / recorded)
	figure("groups", groups)
	figure("bursts", bursts)
	figure("burst_share", share)
	figure("driver_waits", grew["spin_up_waits"])
	figure("ssd_per_byte", grew["ssd_bytes"] / 2 / recorded)
	figure("ssd_years", ENDURANCE / (grew["ssd_bytes"] / 2 / recorded * DAY_BYTES) / 365.25)
	figure("starts_at_most", ((log_starts + other_starts) * visits + PLAY_DISKS * day_plays) / disks)
	day(up_s, starts)
}

function day(up_s, starts,    asleep_s) {
	asleep_s = disks * DAY - up_s - starts * START_S
	figure("spinning", (up_s + starts * START_S) / DAY)
	figure("starts", starts / disks)
	figure("megajoules", (up_s * SPINNING_W + asleep_s * STANDBY_W + starts * START_J) / 1e6)
}

END {
	if (!recorded || !last_write) {
		print name ": nothing was recorded, or no disk was written" > "/dev/stderr"
		exit 1
	}
	for (disk in number)
		if (!stopped[disk])
			end_spell(disk, to + 1)
	figure("full", fact["full"])
	figure("seconds", to - from)
	figure("run_spinning", spun / (to - from))
	figure("run_working", worked / (to - from))
	figure("log_starts", log_starts)
	figure("other_starts", other_starts)
	figure("waits", waits)
	figure("slow_steps", slow_steps)
	figure("slowest", slowest)
	if (fact["policy"])
		project()
	else
		day(spun / (to - from) * DAY, 0)
}
