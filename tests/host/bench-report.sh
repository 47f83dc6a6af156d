# SPDX-License-Identifier: GPL-2.0
#
# The benchmark's report, built with ASan and UBSan, on runs small enough to work out by hand.
# shellcheck disable=SC2317 # the tests are called through check()
. tests/host-lib.sh

OUT=$PWD/build/bench-sanitized
REPORT=$OUT/tests/bin/bench-report
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99

begin()
{
	cd "$(mktemp -dp "$T")" || exit
	mkdir -p runs/{energy,part}
}

# lines FILE LINE...
lines()
{
	printf '%s\n' "${@:2}" > "$1"
}

# has FILE LINE...
has()
{
	local line

	for line in "${@:2}"; do
		grep -qxF -- "$line" "$1" || { cat "$1"; echo "missing: $line"; return 1; }
	done
}

# energy_is CASE NAME=VALUE...
energy_is()
{
	local pair

	for pair in "${@:2}"; do
		has figures "energy $1 ${pair/=/ }"
	done
}

# exits STATUS REGEX [ARGUMENT...]
exits()
{
	local status=0

	"$REPORT" "${@:3}" > /dev/null 2> errors || status=$?
	cat errors
	[[ $status = "$1" && $(< errors) =~ $2 ]]
}

# grown NAME=GROWTH...: counters, as facts.
grown()
{
	local pair

	for pair; do
		echo "before ${pair%=*} 7000"
		echo "after ${pair%=*} $((7000 + ${pair#*=}))"
	done
}

raid5_run()
{
	lines runs/energy/raid5.facts 'disks a b' 'full 5'
	lines runs/energy/raid5.steps 'write 100 110 1000'
	lines runs/energy/raid5.trace '101 a WRITE 0 8' '103 a WRITE 8 8' '105 b STOP'
}

stream_run()
{
	local run=runs/energy/xfs-discard-stream

	lines $run.facts 'disks a b c d' 'full 90' 'policy stream' 'stage 1000' 'group 250' 'width 1'
	grown ssd_bytes=1000 disk_bytes=1 disk_read_bytes=0 spin_up_waits=2 \
		log_{new_bytes=1000,copy_bytes=200,overhead_bytes=50} >> $run.facts
	lines $run.steps 'write 100 100.1 500' 'write 110.2 111.5 250' 'trim 120 120.1 9999' \
		'play 160 163 9999' 'write 199.9 200 250'
	# a is written, rests, and is written again. b is read, c plays, and d is started ahead.
	lines $run.trace '90 '{a,b,c,d}' STOP' \
		'110 a START' '111 a VERIFY' {112,113,120}' a WRITE 0 8' '121 a FLUSH' '130 a STOP' \
		'140 b START' '141 b VERIFY' '142 b READ 0 8' '150 b STOP' \
		'160 c START' '161 c VERIFY' '162 c READ 0 8' '170 c STOP' \
		'190 d START' '191 d VERIFY'
}

# burst_run STAGE_BYTES
burst_run()
{
	local run=runs/energy/xfs-discard-burst

	lines $run.facts 'disks a b' 'full 90' 'policy burst' "stage $1" 'group 1000' 'width 1'
	grown ssd_bytes=2000 disk_bytes=1500 disk_read_bytes=250 spin_up_waits=0 \
		log_{new_bytes=1000,copy_bytes=0,overhead_bytes=0} >> $run.facts
	lines $run.steps 'write 100 100.1 500' 'write 130 130.1 250' 'write 199.9 200 250'
	# Two bursts, of which the second does not wait for its disk. Then a start for nothing.
	lines $run.trace '90 '{a,b}' STOP' \
		'110 a START' '111 a VERIFY' {112,114}' a WRITE 0 8' '115 a STOP' \
		'150 b START' '150.5 b WRITE 0 8' '151 b VERIFY' '155 b STOP' \
		'170 a START' '171 a VERIFY' '175 a STOP'
}

raid5()
{
	begin
	raid5_run
	"$REPORT" .
	# 86,400 s x (1.5 x 7.6 W + 0.5 x 0.5 W)
	energy_is raid5 seconds=10 run_spinning=1.5 run_working=0.2 spinning=1.5 starts=0 megajoules=1.007
	has report.md '| raid5 | 1.5 | 1.01 | 0 | - | - | - |'
}

stream()
{
	begin
	stream_run
	"$REPORT" .
	energy_is xfs-discard-stream full=90 seconds=100 run_spinning=0.5 run_working=0.01 \
		log_starts=3 other_starts=1 waits=1 slow_steps=1 slowest=1.3 driver_waits=2 \
		amplification=1.25 copied=0.2 groups=5 bursts=0 ssd_per_byte=0.5 ssd_years=1.188
	# A day's 691.2 GB make 5.76 groups, 1.152 times the run's. So the least 5 starts for the log,
	# 1 other and 3 for playback become 10.368. The disks spin 4/3 of a day for the group,
	# 10.368 x 145 s for the starts and 1.152 x 1,800 s for playback: 118,777 s.
	energy_is xfs-discard-stream starts=2.592 starts_at_most=2.592 spinning=1.375 megajoules=1.019
	has report.md '| xfs-discard-stream | 90 | 100 | 0.5 | 0.01 | 5 | 0 | 3 | 1 | 1 | 1 | 2 | 1.3 | 0.2 | 1.25 | 0 |'
	diff <(sort runs/energy/*.spans) <(printf '%s\n' \
		'0 '{'idle 10 30','starting 10 11','writing 12 13.05','writing 20 20.05'} \
		'1 '{'idle 40 50','reading 42 42.05','starting 40 41'} \
		'2 '{'idle 60 70','reading 62 62.2','starting 60 61'} \
		'3 '{'idle 90 100','starting 90 91'})
}

burst()
{
	begin
	burst_run 1000
	"$REPORT" .
	energy_is xfs-discard-burst run_spinning=0.15 run_working=0.02 bursts=2 burst_share=0.5 \
		log_starts=2 other_starts=1 waits=1 slow_steps=0
	# A day has 4.608 groups and 691.2 GB / 16 GiB + 1 = 41.233 bursts, 15.28 times the run's 3.
	# That makes 2 x 15.28 + 4.608 = 35.17 starts of 145 s, beside 1.75 x 691.2 GB at 70 MB/s.
	energy_is xfs-discard-burst starts=17.58 starts_at_most=22.92 spinning=0.259 megajoules=0.2539

	burst_run 500
	"$REPORT" .
	energy_is xfs-discard-burst burst_share=0.6875
}

tables()
{
	begin
	lines runs/part/figures 'throughput raid0-3 sequential 1432.4' 'throughput dual random 1' \
		'throughput dual replay 4.567' 'throughput dual random 99.94' 'load part 1.50 0.20'
	"$REPORT" . > printed
	diff <(head -n 7 report.md) - <<- END
		## Throughput, MB/s

		| Peer | Sequential | Replay | 80% sequential | Random 64 KiB |
		|---|---|---|---|---|
		| raid0-3 | 1432 | - | - | - |
		| dual | - | 4.57 | - | 99.9 |

	END
	has report.md '| part | 1.50 | 0.20 |'
	diff report.md <(head -n -1 printed)
	diff figures runs/part/figures
}

targets()
{
	begin
	lines runs/part/figures 'wide ripple 85' 'wide raid0 100' \
		'small-writes dual 19' 'small-writes raid5-4 10' 'fsync disk_commands 0' \
		'fsync ssd_commands 4' 'latency slowest 1' 'cpu dual 1' 'cpu raid5-4 2' 'cpu raid5-13 0' \
		'capacity '{'a create 2','b create 11','c create 3','a mib 9','b mib 9'} \
		'amplification xfs disks 1' 'first-byte '{'plain stalls 1',pinned{,-a,-b}' stalls 0'} \
		'energy '{xfs,ext4}-{discard,fstrim}'-stream spinning 3' 'energy xfs-never-stream spinning 9'
	"$REPORT" .
	has report.md '| width=12 / RAID0 | at least 0.85 | 0.85 | met |' \
		'| random 4 KiB / RAID5 | at least 2 | 1.9 | MISSED |' \
		'| fsync: hard-disk commands | at most 0 | 0 | met |' \
		'| fsync: SSD round trips | at most 2 | 4 | MISSED |' \
		'| slowest write, s | under 1 | 1 | MISSED |' \
		'| CPU / RAID5 on 4 disks | under 1 | 0.5 | met |' \
		'| CPU / RAID5 on 13 disks | under 1 | - | not measured |' \
		'| 20 TiB disks: create, s | at most 10 | 11 | MISSED |' \
		'| 20 TiB disks: RAM, MiB | at most 256 | - | not measured |' \
		'| bytes per byte recorded | at most 1.05 | - | not measured |' \
		'| pinned: stalls | at most 0 | 0 | met |' \
		'| stream: mean disks spinning | at most 3.5 | 3 | met |'
}

# drawn PLOT TEXT...
drawn()
{
	local text

	[ "$(grep . "$1.svg" | tail -n 1)" = '</svg>' ]
	for text in "${@:2}"; do
		grep -F ">$text<" "$1.svg"
	done
}

plots()
{
	begin
	raid5_run
	stream_run
	burst_run 1000
	lines runs/part/figures 'cleaning 50 1.1' 'cleaning 90 2.3' \
		'sweep '{dual,"it's"}' random '{'64 10','256 20'} 'sweep raid5-4 random-read 64 7'
	"$REPORT" .
	[ "$(echo ./*.svg)" = './cleaning.svg ./disk-states.svg ./sweep-random.svg' ]
	drawn disk-states RAID5 'Ripple, write_policy='{stream,burst} 'disk 3' standby reading
	has disk-states.gp '0 4 12 13.05' '2 5 62 62.2'
	drawn cleaning 'Percent full' 50 90
	has cleaning.gp '50 1.1' '90 2.3'
	drawn sweep-random 'Random writes' Ripple "it's" 64 256
	has sweep-random.gp '64 10' '256 20'
	not grep RAID5 sweep-random.svg

	rm runs/*/*
	"$REPORT" .
	not compgen -G '*.svg'
	not grep -E 'met|MISSED' report.md
}

bad_figures()
{
	local line

	begin
	for line in 'cpu dual' 'cpu dual 4x' 'cpu dual nan' 'popular neither starts ' 'load part 1' \
		'sweep dual random 0 5' 'sweep dual 5' 'cleaning half 1' "cpu dual $(seq -s ' ' 63)" \
		"cpu dual $(seq -s ' ' 70)"; do
		lines runs/part/figures 'wide ripple 85' "$line" 'wide raid0 100'
		exits 1 'runs/part/figures:2: ' .
		diff figures <(printf 'wide %s\n' 'ripple 85' 'raid0 100')
	done
	printf 'wide ripple 8' > runs/part/figures
	exits 1 'figures:1: the line is cut short' .
	printf 'wide ripple 8\0005\n' > runs/part/figures
	exits 1 'figures:1: this is not text' .
}

# spoiled SUFFIX SED_SCRIPT REGEX: that case is left out, and the other stays. No script removes the file.
spoiled()
{
	local file=runs/energy/xfs-discard-stream.$1

	stream_run
	if [ -n "$2" ]; then sed -i "$2" "$file"; else rm "$file"; fi
	exits 1 "xfs-discard-stream.*$3" .
	not grep xfs-discard-stream figures report.md
	energy_is xfs-discard-burst bursts=2
}

bad_energy()
{
	begin
	burst_run 1000
	spoiled facts '' 'facts are missing'
	spoiled steps '' 'steps: No such file'
	spoiled trace '' 'trace: No such file'
	spoiled facts /^disks/d 'fewer than two disks'
	spoiled facts /^disks/p 'facts:2: the disks are listed twice'
	spoiled facts /^full/d "lack 'full'"
	spoiled facts /^policy/d "lack 'policy'"
	spoiled facts s/stream/fast/ 'facts:3: the policy'
	spoiled facts 's/group 250/group 0/' "'group'"
	spoiled facts 's/group 250/group/' 'facts:5: expected a name and a number'
	spoiled facts '/before log_copy/d' 'log_copy_bytes is missing'
	spoiled facts 's/after ssd_bytes.*/after ssd_bytes 1/' 'ssd_bytes is missing, or fell'
	spoiled facts '/after log/s/[0-9]*$/7000/' 'nothing was logged'
	spoiled steps /write/d 'nothing was recorded'
	spoiled steps s/111.5/11.5/ 'steps:2: the step ends before'
	spoiled steps 's/ 500//' 'steps:1: expected'
	spoiled trace /WRITE/d 'no disk was written'
	spoiled trace 's/90 d/90 e/' 'trace:4: the facts do not list this disk'
	spoiled trace 's/^110/soon/' 'trace:5: expected'
}

bad_surroundings()
{
	begin
	exits 2 usage
	exits 2 'nowhere: No such file' nowhere
	exits 2 'runs/part/runs: No such file' runs/part

	raid5_run
	mkdir bin
	ln -s /bin/false bin/gnuplot
	PATH=$PWD/bin:$PATH exits 1 'disk-states.svg: gnuplot failed' .
	rm report.md
	refused 'gnuplot is missing' env PATH=/nowhere "$REPORT" .
	grep raid5 report.md

	ln -sf /dev/full report.md
	exits 2 'report.md: No space left' .
}

check 'the report builds with sanitizers' make -C tests/bench BUILD="$OUT" report \
	CFLAGS='-g -fsanitize=address,undefined -fno-sanitize-recover=all'
check 'an array that is not Ripple is projected as it ran' raid5
check 'a stream is counted and projected' stream
check 'bursts are counted and projected' burst
check 'tables round, and mark what is missing' tables
check 'a target is met, missed or not measured' targets
check 'plots are drawn, and go with their figures' plots
check 'a bad figure is named, and the others are reported' bad_figures
check 'a bad energy case is named, and the others are reported' bad_energy
check 'a missing directory, a missing gnuplot and a full disk are named' bad_surroundings
finish
