# SPDX-License-Identifier: GPL-2.0
#
# Tables of the figures, which are lines of NAME... VALUE, and a verdict on each target.

$1 == "load" {
	loads = loads sprintf("| %s | %s | %s |\n", $2, $3, $4)
	next
}

{
	key = $0
	sub(/ [^ ]*$/, "", key)
	value[key] = $NF
	if (!seen[$1, $2]++)
		rows[$1] = rows[$1] " " $2
}

function shown(number) {
	return number == "" ? "-" : sprintf(number + 0 >= 100 ? "%.0f" : "%.3g", number)
}

function heading(title, columns,    rule) {
	rule = columns
	gsub(/[^|]+/, "---", rule)
	printf "## %s\n\n| %s |\n|%s|\n", title, columns, rule
}

# A row for each second word of the part's figures, and a column for each of keys.
function table(part, title, columns, keys,    row, column, r, c, nr, nc, line) {
	nr = split(rows[part], row)
	nc = split(keys, column, ",")
	if (!nr)
		return
	heading(title, columns)
	for (r = 1; r <= nr; r++) {
		line = "| " row[r]
		for (c = 1; c <= nc; c++)
			line = line " | " shown(value[part " " row[r] (column[c] == " " ? "" : column[c])])
		print line " |"
	}
	print ""
}

function ratio(a, b) { return value[a] == "" || value[b] == "" ? "" : value[a] / value[b] }

# The highest of a figure over the rows that match, if as many as that were run.
function worst(part, rows_like, count, key,    row, r, most) {
	for (r = split(rows[part], row); r; r--) {
		if (row[r] !~ rows_like)
			continue
		count--
		if (most == "" || value[part " " row[r] " " key] + 0 > most)
			most = value[part " " row[r] " " key] + 0
	}
	return count > 0 ? "" : most
}

function target(what, got, relation, bound,    met) {
	met = relation == "at least" ? got + 0 >= bound : \
	      relation == "at most" ? got + 0 <= bound : got + 0 < bound
	printf "| %s | %s %s | %s | %s |\n", what, relation, bound, shown(got),
		got == "" ? "not measured" : met ? "met" : "MISSED"
}

function energy_targets(policy, spinning, megajoules, starts,    like) {
	like = "^(xfs|ext4)-(discard|fstrim)-" policy
	target(policy ": mean disks spinning", worst("energy", like, 4, "spinning"), "at most", spinning)
	target(policy ": MJ a day", worst("energy", like, 4, "megajoules"), "at most", megajoules)
	target(policy ": starts per disk and day", worst("energy", like, 4, "starts"), "at most", starts)
	target(policy ": writes that waited", worst("energy", like, 4, "waits"), "at most", 0)
}

function speed_targets(    name, n) {
	for (n = split("replay random mostly-sequential sequential", name); n; n--)
		target(name[n] " / RAID0's sequential",
		       ratio("throughput dual " name[n], "throughput raid0-3 sequential"), "at least", 0.9)
	target("width=12 / RAID0", ratio("wide ripple", "wide raid0"), "at least", 0.85)
	target("random 4 KiB / RAID5", ratio("small-writes dual", "small-writes raid5-4"), "at least", 2)
	target("fsync: hard-disk commands", value["fsync disk_commands"], "at most", 0)
	target("fsync: SSD round trips", value["fsync ssd_commands"], "at most", 2)
	target("bytes per byte recorded", worst("amplification", ".", 2, "disks"), "at most", 1.05)
	target("bytes per byte overwritten, half full", value["cleaning 50"], "at most", 1.5)
	target("slowest write, s", value["latency slowest"], "under", 1)
	target("recording beside playback / alone",
	       ratio("playback record together", "playback record alone"), "at least", 0.9)
	target("playback beside recording / alone",
	       ratio("playback play together", "playback play alone"), "at least", 0.9)
	target("CPU / RAID5 on 4 disks", ratio("cpu dual", "cpu raid5-4"), "under", 1)
	target("CPU / RAID5 on 13 disks", ratio("cpu dual", "cpu raid5-13"), "under", 1)
	target("instructions / RAID5 on 4 disks", ratio("instructions dual", "instructions raid5-4"), "under", 1)
	target("instructions / RAID5 on 13 disks", ratio("instructions dual", "instructions raid5-13"), "under", 1)
	target("rebuild rate / RAID5",
	       ratio("rebuild ripple rate-100", "rebuild raid5 rate-100"), "at least", 0.9)
	target("rebuild time, 10% full / full",
	       ratio("rebuild ripple 10", "rebuild ripple 100"), "at most", 0.15)
	for (n = split("recover assemble create", name); n; n--)
		target("20 TiB disks: " name[n] ", s", worst("capacity", ".", 3, name[n]), "at most", 10)
	target("20 TiB disks: RAM, MiB", worst("capacity", ".", 3, "mib"), "at most", 256)
}

function playback_targets() {
	target("pinned: first byte, ms", worst("first-byte", "^pinned", 3, "first_ms"), "at most", 50)
	target("pinned: stalls", worst("first-byte", "^pinned", 3, "stalls"), "at most", 0)
	target("spinning, concentrated / not",
	       ratio("popular concentrated spinning", "popular neither spinning"), "at most", 0.7)
	target("concentration: % of the data moved", value["popular concentrated moved"], "under", 20)
	target("waits, concentrated / not",
	       ratio("popular concentrated waits", "popular neither waits"), "at most", 1)
	target("width=auto: mean disks spinning", value["energy xfs-auto-stream spinning"], "at most", 1.5)
	target("jump: width of the next group", value["jump auto next"], "at least", 3)
	target("jump: MB/s taken of 300", value["jump auto rate"], "at least", 294)
	target("jump: width afterwards", value["jump auto after"], "at most", 1)
}

END {
	table("energy", "Energy run, measured", "Case | % full | Seconds | Spinning | Working | Groups | " \
	      "Bursts | Log starts | Other starts | Slow steps | Slow at a start | spin_up_waits | Slowest, s | Copied per byte | Log per byte | Stage per burst",
	      " full, seconds, run_spinning, run_working, groups, bursts, log_starts, other_starts," \
	      " slow_steps, waits, driver_waits, slowest, copied, amplification, burst_share")
	table("energy", "Energy run, projected",
	      "Case | Spinning | MJ a day | Starts per disk | At most | SSD bytes per byte | SSD years",
	      " spinning, megajoules, starts, starts_at_most, ssd_per_byte, ssd_years")
	table("throughput", "Throughput, MB/s",
	      "Peer | Sequential | Replay | 80% sequential | Random 64 KiB",
	      " sequential, replay, mostly-sequential, random")
	table("wide", "All disks at once", "Peer | MB/s", " ")
	table("playback", "Recording and playback, MB/s", "Stream | Alone | Together", " alone, together")
	table("small-writes", "Random 4 KiB writes", "Peer | MB/s", " ")
	table("fsync", "A 4 KiB write with fsync", "Figure | Value", " ")
	table("cleaning", "Random 64 KiB overwrites", "% full | Bytes to disk per byte", " ")
	table("amplification", "The recorder, 90% full with discards",
	      "File system | % full | Bytes to disk per byte | Of which copies", " full, disks, copied")
	table("first-byte", "A 2 Mb/s recording on sleeping disks",
	      "Case | Head, MiB | First byte, ms | Stalls | Longest later wait, ms",
	      " head, first_ms, stalls, longest_ms")
	table("popular", "Zipf playback", "Case | Disks spinning | Starts | Waits | % of the data moved",
	      " spinning, starts, waits, moved")
	table("jump", "A jump to 300 MB/s", "Width | Before | Next group | Afterwards | MB/s taken | " \
	      "Slowest write, ms | Most staged, % of the stage", " before, next, after, rate, slowest, stage")
	table("cpu", "CPU", "Peer | Seconds per GB", " ")
	table("instructions", "Instructions", "Peer | For each byte", " ")
	table("rebuild", "Rebuild", "Peer | Full, s | MB/s to the new disk | 10% full, s", " 100, rate-100, 10")
	table("capacity", "20 TiB disks", "Disks-MiB | Create, s | Assemble, s | Recover, s | RAM, MiB",
	      " create, assemble, recover, mib")

	heading("Targets", "What | Target | Figure | Verdict")
	energy_targets("stream", 3.5, 2.75, 2)
	energy_targets("burst", 0.5, 1, 12)
	speed_targets()
	playback_targets()
	print ""
	heading("Host's load", "Part | Before | After")
	print loads
}
