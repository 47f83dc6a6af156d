# SPDX-License-Identifier: GPL-2.0
#
# A stream reaches one group at a time, and the parity disk only where the
# pipeline needs it, while the other disks are stopped. The witnesses are the
# block layer's counters and the SCSI trace.
#
# disks: ssd=2x256M hdd=13x256M
# variants: dual
# soak-variants: disk single
. tests/vm/lib.sh

pipeline=$1
parity=${DISKS[12]}

all_stopped()
{
	[ "$(trace_show "${DISKS[@]}" | awk '$3 != "REQUEST_SENSE" { last[$2] = $3 }
		END { for (disk in last) n += last[disk] == "STOP"; print n }')" = 13 ]
}

# Print the numbers of the disks written since the last call.
sample()
{
	local i stat line=

	for i in {0..12}; do
		read -ra stat < "/sys/block/${DISKS[i]##*/}/stat"
		[ "${stat[6]}" = "${written[i]:-}" ] || line+=" $i"
		written[i]=${stat[6]}
	done
	echo "$line"
}

create 2 13 "pipeline=$pipeline,width=3,k=1"
trace_start
put spin_up_time 1
put idle_timeout 1
wait_for 60 all_stopped

# Three groups and most of the fourth, a few seconds each.
band=$(($(< $SYS/component_size) * KiB / 14))
written=()
sample > /dev/null
reads=$(io_count read_sectors "${DISKS[@]:0:12}")
parity_reads=$(io_count read_sectors "$parity")
random_file "$T/data" $((4 * MiB))
# The writer takes the samples, so that a busy host cannot make them coarser.
for ((offset = 0; offset < band * 11; offset += 4 * MiB)); do
	put_data "$T/data" $offset
	sleep 0.3
	sample
done > "$RESULTS/samples"
trace_show "${DISKS[@]}" > "$RESULTS/trace"

say 'by the counters'
assert_eq "$(io_count read_sectors "${DISKS[@]:0:12}")" "$reads" 'sectors read from data disks'
[ "$pipeline" = disk ] ||
	assert_eq "$(io_count read_sectors "$parity")" "$parity_reads" 'sectors read from the parity disk'
awk -v pipeline="$pipeline" '
	function wrong(why) { print "sample " NR " (" $0 "): " why; bad = 1 }
	NF && $1 != 12 {
		first = int($1 / 3)
		last = int($($NF == 12 ? NF - 1 : NF) / 3)
		if (first < group || last > first + 1)
			wrong("not one group after another")
		if (first == last)
			alone[first]++
		else if (handed_over[first]++ > 1)
			wrong("two groups for longer than a handover")
		group = first
	}
	# Under "disk" the second group writes the parity band, as the last always does.
	$NF == 12 && last != 3 && !(pipeline == "disk" && (first == 1 || last == 1)) &&
	!(last == 2 && NF == 1) {
		wrong("the parity disk is not needed")
	}
	$NF == 12 { parity_in[last] = 1 }
	END {
		for (g = 0; g < 4; g++)
			if (!alone[g])
				wrong("group " g " was never written alone")
		if (!parity_in[3] || (pipeline == "disk" && !parity_in[1]))
			wrong("the parity band was not written")
		exit bad
	}' "$RESULTS/samples"

say 'by the SCSI trace'
awk -v disks="${DISKS[*]}" -v pipeline="$pipeline" '
	function wrong(why) { print why; bad = 1 }
	BEGIN { for (n = split(disks, name); n; n--) number[name[n]] = n - 1 }
	$3 == "STOP" && !stopped[$2] { stopped[$2] = 1; nr_stopped++ }
	$3 == "START" && stopped[$2] {
		stopped[$2] = 0
		nr_stopped--
		starts[$2]++
		d = number[$2]
		if (d == 12)
			needed = pipeline == "disk" || turn >= 2
		else
			needed = int(d / 3) == turn || int(d / 3) == (turn + 1) % 4
		if (!needed)
			wrong("started in the turn of group " turn + 0 ": " $0)
	}
	# Each stop is followed by one question, whether it worked.
	$3 != "STOP" && stopped[$2] && !($3 == "REQUEST_SENSE" && last[$2] == "STOP") {
		wrong("to a stopped disk: " $0)
	}
	{ last[$2] = $3 }
	$3 == "WRITE" && starts[$2] {
		g = int(number[$2] / 3)
		if (g < 4 && g > turn)
			turn = g
		if (nr_stopped > most[g])
			most[g] = nr_stopped
	}
	END {
		for (g = 0; g < 4; g++) {
			print "group " g ": " most[g] " disks stopped"
			if (most[g] < (g == 3 || (pipeline == "disk" && g > 0) ? 9 : 10))
				wrong("too few")
		}
		exit bad
	}' "$RESULTS/trace"
