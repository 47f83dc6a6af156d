# SPDX-License-Identifier: GPL-2.0
#
# `make demo`: create an array, record to it with fio, and show which disks slept.
#
# disks: ssd=2x256M hdd=13x256M
# timeout: 600
. tests/vm/lib.sh

heading()
{
	printf '\n%s\n%s\n' "$1" "${1//?/-}"
}

show()
{
	echo "# $*"
	"$@"
}

# A row for each disk and a column for each slice of time, from the SCSI trace.
timeline()
{
	trace_show "${DISKS[@]}" | awk -v disks="${DISKS[*]}" -v columns=56 '
		{ time[NR] = $1; disk[NR] = $2; command[NR] = $3 }
		END {
			n = split(disks, name)
			step = (time[NR] - time[1]) / columns
			event = 1
			for (c = 1; c <= columns; c++) {
				for (d = 1; d <= n; d++)
					cell[name[d]] = stopped[name[d]] ? "." : "-"
				for (; event <= NR && (c == columns || time[event] < time[1] + c * step); event++) {
					if (command[event] ~ /^(START|STOP)$/)
						stopped[disk[event]] = command[event] == "STOP"
					else if (command[event] ~ /^(READ|WRITE)$/)
						cell[disk[event]] = "#"
				}
				for (d = 1; d <= n; d++)
					row[d] = row[d] cell[name[d]]
			}
			for (d = 1; d <= n; d++) {
				asleep = gsub(/\./, ".", row[d])
				total += asleep
				printf "  %-8s %s %3d%% asleep\n", name[d], row[d], 100 * asleep / columns
			}
			printf "\n  # reading or writing   - spinning   . stopped   (%.0f s)\n", columns * step
			printf "  On average %.1f of the %d disks were spinning.\n", n - total / columns, n
		}'
}

fio_job=(fio --name=recording "--filename=$MD" --rw=write --bs=512k --direct=1 --size=200m
	--verify=crc32c --verify_state_save=0)

heading "An array of 2 SSDs and 13 virtual hard disks, on Linux $KVER"
load_ripple
MEMBERS=("${SSDS[@]}" "${DISKS[@]}")
show mdadm --create $MD --level=ripple --raid-devices=15 --layout=width=3,k=1 "${MEMBERS[@]}"
show cat /proc/mdstat

heading 'Recording 200 MiB at 8 MiB/s, with disks stopping after 1 s instead of 120'
put spin_up_time 1
trace_start
put idle_timeout 1
sleep 3
"${fio_job[@]}" --rate=8m --do_verify=0 --end_fsync=1 | grep -E 'err=|WRITE:'

heading "Which disks slept, by the kernel's SCSI trace"
timeline

heading 'Stopping, assembling, and verifying every block'
show mdadm --stop $MD
show mdadm --assemble $MD "${MEMBERS[@]}"
"${fio_job[@]}" --verify_only | grep -E 'err=|READ:'
echo
echo 'fio read back what it wrote.'
echo
