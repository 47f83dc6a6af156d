# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x384M hdd=13x1G
# backend: model
# timeout: 900
# variants: raid0-3 dual raid5-4 raid5-13 raid5-journal single disk dual-p2 single-p2 disk-p2
#
# One peer's rate under each pattern, while free banks last.
. tests/bench/lib.sh

# A journal hides the disks until the array stops, so that is timed too.
measure_through_journal()
{
	local began

	make_peer raid5-journal
	slow_down 20
	run_fio "$@" --number_ios=$((POINT * 4)) --end_fsync=1
	began=$EPOCHREALTIME
	stop
	rate=$(calc "$moved * $slow / ($took / 1000 + $EPOCHREALTIME - $began) / 1e6")
}

for name in replay sequential mostly-sequential random; do
	# Each kind of write begins at the same place in the log, and crosses one change of group.
	if [ $name != sequential ]; then
		make_peer "$1"
		pass_first_group
	fi
	pattern $name
	if [[ $1 = raid5-journal && $name != replay ]]; then
		measure_through_journal "${options[@]}"
	else
		# Thirteen disks read faster than the guest can follow.
		if [ "$1-$name" = raid5-13-replay ]; then slow_down 80; else slow_down 20; fi
		measure "${options[@]}"
	fi
	figure throughput "$1" $name "$rate"
done
