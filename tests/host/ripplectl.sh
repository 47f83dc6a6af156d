# SPDX-License-Identifier: GPL-2.0
#
# ripplectl, built with ASan and UBSan, on a made-up system. tests/vm/cases/tools/ripplectl.sh
# tries it on a real array.
# shellcheck disable=SC2317 # the tests are called through check()
. tests/host-lib.sh

OUT=$PWD/build/ripplectl-sanitized
PATH=$OUT:$PATH
export RIPPLECTL_ROOT=$T/root ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99
R=$RIPPLECTL_ROOT
SYS=$R/sys/block/md0/md
RELEASE=6.1.0-9-amd64
GB=1000000000
TB=$((1000 * GB))

# files DIRECTORY NAME=VALUE...
files()
{
	local pair

	mkdir -p "$1"
	for pair in "${@:2}"; do
		echo "${pair#*=}" > "$1/${pair%%=*}"
	done
}

# Two SSDs and seven disks. The log is half through the second group of bank 1,
# whose parity is on sdh.
make_array()
{
	local md=$R/sys/block/$1/md slot=0 name

	files "$md" level=ripple array_state=clean raid_disks=9 degraded=0 chunk_size=65536 \
		sync_action=idle sync_completed=none mismatch_cnt=0 ../size=2097152 \
		uuid=01234567-89ab-cdef-0123-456789abcdef
	files "$md/ripple" idle_timeout=120 spin_up_time=auto max_spin_ups=4 max_starts_per_day=48 \
		write_policy=stream stage_max_age=86400 width=2 state=writable failure=none ssds=2 parity=1 \
		format_version=1 pipeline=dual k=1 reserve=4 banks=8 rows=100 shadow_bank=1 group_first=2 group_width=2 \
		frontier_row=50 source_bank=2 bank_fill=934..... free_banks=5 mapped_bytes=268435456 \
		stage_bytes=104857600 staged_bytes=1048576 staged_age=185 cached_bytes=0 lost_chunks=0 \
		read_bytes=9007199254740993 commits=7 drain= pin_budget_kb=auto hot_budget_kb=auto \
		heat_half_life=259200 shelf_bytes=16777216 pin_count=2 pinned_bytes=3145728 hot_bytes=0 \
		pin_limit_bytes=12582912 unpin= 'pins=12 100 2560 512 ready
13 9000 1280 256 waiting'
	for name in sd{a..i}; do
		files "$md/dev-$name" slot=$slot state=in_sync
		files "$md/dev-$name/ripple" role=any read_errors=0 checksum_errors=0 healed=0 needed_for=none
		((slot++ < 2)) || files "$md/dev-$name/spindown" state=standby hold=none control= \
			spinning_ms=3600000 standby_ms=32400000 starting_ms=0 starts=10 starts_today=1 \
			start_failures=0 transport=sata method=auto last_stop=confirmed awake_for=0 \
			confirmed_ms=32400000 unconfirmed_ms=0 confirmed_starts=10 \
			wake_reason=none wake_sector=-1 wake_pid=0 wake_comm= wake_age=-1
	done
	files "$md/dev-sde/spindown" state=spinning
	files "$md/dev-sdf/spindown" state=spinning
}

# sized MD SLOT BYTES
sized()
{
	local members=("$R/sys/block/$1"/md/dev-*)

	files "${members[$2]}" offset=2048
	files "${members[$2]}/block" "size=$(($3 / 512))"
}

# sized_array KEYS SSD_BYTES DISK_BYTES...: md0 as today's module shows it; make_array's is older.
sized_array()
{
	local slot=0 bytes members=("$SYS"/dev-*)

	"$OUT/label" "ssds=2,$1" "${@:2}" > "$SYS/ripple/label"
	rm -rf "${members[@]:$#}"
	files "$SYS" "raid_disks=$#"
	files "$SYS/ripple" upgrade= "format_version=$([[ $1 = *format=1* ]] && echo 1 || echo 2)" \
		"shadow_slots=$(seq -s ' ' 2 $(($# - 1)))"
	for bytes in "$2" "${@:2}"; do
		sized md0 $((slot++)) "$bytes"
	done
}

make_system()
{
	make_array md0
	files "$R/proc/sys/kernel" osrelease=$RELEASE
	files "$R/proc/77" comm=mdadm cmdline=--monitor
	files "$R/proc" 'mounts=/dev/md0 /srv xfs rw,discard 0 0'
	files "$R/lib/modules/$RELEASE" 'modules.dep=updates/dkms/ripple-raid.ko: kernel/md-mod.ko'
	files "$R/lib/udev/rules.d" 65-ripple-raid.rules=
	files "$R/sys/module/ripple_raid"
	files "$R/sbin" mdadm=ripple
	files "$R/usr/sbin" smartd=
	files "$R/etc" 'smartd.conf=DEVICESCAN -d removable -n standby -m root'
	files "$R/etc/mdadm" 'mdadm.conf=ARRAY /dev/md0 UUID=01234567:89abcdef:01234567:89ABCDEF'
}

# gives STATUS REGEX ARGUMENT...
gives()
{
	local output status=0

	output=$(ripplectl "${@:3}" 2>&1) || status=$?
	[[ $status = "$1" && $output =~ $2 ]] ||
		{ echo "ripplectl ${*:3}: wanted $1 and /$2/, got $status and: $output"; false; }
}

# holds JQ_CONDITION ARGUMENT...
holds()
{
	ripplectl "${@:2}" --json > "$T/json" || [ $? = 1 ]
	jq -e "def near(x): (. / x - 1 | fabs) < 0.005; $1" "$T/json" || { cat "$T/json"; false; }
}

commands()
{
	ripplectl --help | sed -n 's/^  \([a-z]\+\) .*/\1/p'
}

command_line()
{
	gives 0 '^ripplectl [0-9.]+$' --version
	gives 2 usage
	gives 2 "unknown command 'stat'" stat
	gives 2 'unknown option --jsn' status --jsn
	gives 2 'unknown option -x' status -x
	gives 2 '--rate needs a value' plan --rate
	gives 2 "'sda' is not expected" why sda
	refused 'cannot write' sh -c 'ripplectl status > /dev/full'
}

manual()
{
	local command option page

	page=$(sed 's/\\-/-/g' tools/ripplectl/ripplectl.8)
	for command in $(commands); do
		gives 0 "^usage: ripplectl $command" "$command" --help
		grep -E "^\.SS $command( |$)" <<< "$page"
		for option in $(ripplectl "$command" --help | grep -oE -- '--[a-z-]+'); do
			echo "$command $option"
			grep -qe "$option" <<< "$page"
		done
	done
}

finding_arrays()
{
	gives 4 'md7 is not a running md array' status /dev/md7
	gives 4 'does not exist' status /dev/md/none
	files "$R/sys/block/md1/md" level=raid5 array_state=clean
	gives 4 'is a raid5 array' status md1
	gives 0 '^120$' get idle_timeout
	files "$R/sys/block/md1/md" array_state=inactive
	gives 4 'mdadm --run /dev/md1' get /dev/md1
	make_array md1
	gives 2 'several arrays' get
	holds '[.arrays[].array] == ["/dev/md0", "/dev/md1"]' status
	files "$R/dev" md1=
	mkdir "$R/dev/md"
	ln -s ../md1 "$R/dev/md/video"
	holds '.array == "/dev/md1"' why /dev/md/video
	rm -r "$R"/sys/block/md*
	gives 4 'no Ripple array' status
	gives 0 '^$' metrics
}

status_healthy()
{
	ripplectl status | sed 's/ *$//' | diff - <(cat <<-'END'
		/dev/md0: healthy
		  layout  7 disks, 2 SSDs, parity 1, pipeline dual, chunk 64.0 KiB, format 1
		  space   256.0 MiB of 1.0 GiB in use (25%), 5 of 8 banks free
		  stage   1.0 MiB of 100.0 MiB staged, the oldest for 3m5s of at most 1d; 0 B cached
		  shelf   2 pins take 3.0 MiB and hot copies 0 B, of 16.0 MiB
		  log     stream, 2 wide, in bank 1 at band 2, row 50 of 100
		  sleep   5 of 7 disks asleep
		  banks   [9><.....]
		          0-9 tenths live  . free  > being written  < being emptied

		SLOT  DEVICE    ROLE  STATE    POWER     BANK 1        READ  CKSUM  HEALED
		   0  /dev/sda  ssd   in sync  -         -                0      0       0
		   1  /dev/sdb  ssd   in sync  -         -                0      0       0
		   2  /dev/sdc  disk  in sync  standby   ############     0      0       0
		   3  /dev/sdd  disk  in sync  standby   ############     0      0       0
		   4  /dev/sde  disk  in sync  spinning  ######>.....     0      0       0
		   5  /dev/sdf  disk  in sync  spinning  ######>.....     0      0       0
		   6  /dev/sdg  disk  in sync  standby   ............     0      0       0
		   7  /dev/sdh  disk  in sync  standby   parity           0      0       0
		   8  /dev/sdi  disk  in sync  standby   ............     0      0       0
		END
	)
	holds '.arrays[0] | .stage.age_seconds == 185 and .problems == []' status
	ripplectl status --watch=1 --json | head -n 2 | jq -es 'length == 2'
}

status_problems()
{
	files "$SYS" degraded=1
	files "$SYS/dev-sdd" slot=none state=faulty
	gives 1 'degraded.*missing.*mdadm /dev/md0 --remove /dev/sdd.*--add /dev/NEW_DISK' status
	files "$SYS/dev-sdd" slot=3 state=spare
	files "$SYS" sync_action=recover 'sync_completed=250 / 1000' sync_speed=2048
	gives 1 'recover 25.0% done, 2.0 MiB/s.*rebuilding' status
	rm -r "$SYS/dev-sdb"
	gives 1 'Slot 1 has no working SSD.*NEW_SSD' status
	files "$SYS/dev-sdc/ripple" checksum_errors=3
	files "$SYS" mismatch_cnt=128
	files "$SYS/ripple" lost_chunks=2 staged_age=90000
	gives 1 'replace /dev/sdc.*2 chunks.*echo repair.*ripplectl drain' status
	files "$SYS/ripple" state=failed 'failure=too many members are gone'
	holds '.arrays[0].problems | length == 1 and (.[0].fix | test("--assemble --force"))' status
	rm "$SYS/ripple/rows"
	gives 3 'cannot read .*/rows' status
}

settings()
{
	local pair

	for pair in 2m=120 120s=120 90=90 1.5h=5400 1h30m=5400 '2 min=120' 1w=604800 0=0 auto=auto; do
		ripplectl set idle_timeout "${pair%=*}"
		gives 0 "^${pair#*=}\$" get idle_timeout
	done
	for pair in '' m 2x 1e3 0x10 1.2.3 1h30 8d 0.1s -5 99999999999999999999999 'auto,'; do
		gives 2 'idle_timeout must be from 0 to 7d, or auto' set "idle_timeout=$pair"
	done
	gives 2 'width must be from 1 to 6' set write_policy=burst width=7
	gives 2 'one of stream,burst' set write_policy=fast
	gives 2 'no setting .speed.; the settings are idle_timeout' set speed=1
	gives 2 'no setting' get ../level
	gives 2 'width needs a value' set width
	holds '.write_policy == "stream" and .stage_max_age == 86400' get
	ripplectl set /dev/md0 write_policy=burst stage_max_age 3601
	gives 0 'write_policy +burst.*stage_max_age +3601s' get
	gives 0 '^7$' get commits
	for pair in 4M=4096 1.5GiB=1572864 512=512 0=0 auto=auto; do
		ripplectl set pin_budget_kb "${pair%=*}"
		gives 0 "^${pair#*=}\$" get pin_budget_kb
	done
}

pins()
{
	gives 0 'shelf +2 pins take 3' status
	gives 0 '12 +10.* 2.* ready.*13 .* waiting' pins
	holds '.pins[1] | .head_bytes == 1048576 and .path == null' pins /dev/md0
	gives 2 'name a file' pin
	gives 2 'takes a rate' pin --bitrate fast "$T"
	gives 3 'not on one block device|not a Ripple array' pin "$T"
	gives 2 'or give --all' unpin
	ripplectl unpin --all
	grep -x all "$SYS/ripple/unpin"
}

why_and_energy()
{
	files "$SYS/dev-sde/spindown" wake_reason=read wake_sector=4096 wake_pid=42 wake_age=70 \
		$'wake_comm=du\e[2J'
	gives 0 'sde +spinning +10 +1 +1m10s +read +4096 +42 +du\?\[2J' why
	holds '.disks[0] | .reason == null and .sector == null and .process == null' why
	# A disk: 1 h at 7.6 W, 9 h at 0.5 W and 10 starts of 0.1 Wh.
	holds '(.disks[0].modelled_kwh | near(0.0131)) and (.total.always_on_kwh | near(0.532)) and
		(.total.mean_disks_spinning | near(0.7))' energy
	gives 0 'Modelled: 0.07 kWh against 0.7 kWh always on, 90% less' \
		energy --spinning-watts 10 --standby-watts 0 --start-joules 0
	gives 2 'not a number of watts' energy --spinning-watts lots
}

# sdc has no way to stop, and sdd did not say that it had.
unconfirmed_stops()
{
	local name

	for name in sdc sdd; do
		files "$SYS/dev-$name/spindown" confirmed_ms=0 unconfirmed_ms=32400000 confirmed_starts=0 \
			starting_ms=60000
	done
	files "$SYS/dev-sdc/spindown" last_stop=not-sent transport=none
	files "$SYS/dev-sdd/spindown" last_stop=unconfirmed
	gives 0 '3 of 7 disks asleep; 1 did not confirm the stop; 1 idle' status
	holds '[.disks[:2][].power] == ["idle", "unconfirmed"]' why
	holds 'all(.disks[:2][]; .asleep_percent == 0 and .modelled_kwh == .always_on_kwh) and
		.total.starts == 50' energy
	gives 0 '18h of idle time counts as spinning' energy
	holds '[.ripple_disk_asleep, .ripple_disk_standby_seconds_total, .ripple_disk_spinning_seconds_total |
		.samples[0].value] == [0, 0, 36000]' metrics
	gives 1 'sdc is never stopped.*multipath' doctor

	# The driver from before an upgrade.
	rm "$SYS"/dev-*/spindown/{last_stop,*confirmed*,transport,awake_for}
	gives 0 '5 of 7 disks asleep' status
	holds '.total.standby_seconds == 7 * 32400 and .total.starts == 70' energy
	gives 3 'too old for --for' wake --for 1h
}

refused_stops()
{
	local case transport method advice

	for case in scsi,auto,none scsi,ata,auto usb,auto,standby sata,stop,auto usb,standby,none; do
		IFS=, read -r transport method advice <<< "$case"
		files "$SYS/dev-sde/spindown" hold=refused "transport=$transport" "method=$method"
		gives 1 "sde refuses to stop.*echo $advice > " status
	done
}

# Debian 12 has promtool only in the server's package, which would start the server.
fetch_promtool()
{
	[ ! -x build/promtool ] || return 0
	(cd "$T" && { apt-get -qq download promtool || apt-get -qq download prometheus; })
	dpkg-deb --fsys-tarfile "$T"/prom*.deb | tar -xC "$T" ./usr/bin/promtool
	mv "$T/usr/bin/promtool" build/
}

metrics()
{
	fetch_promtool
	make_array md1
	ripplectl metrics > "$T/metrics"
	build/promtool check metrics < "$T/metrics"
	sed s/_total//g "$T/metrics" | not build/promtool check metrics
	grep -Fx 'ripple_read_bytes_total{array="md1"} 9007199254740993' "$T/metrics"
	grep -Fx 'ripple_disk_standby_seconds_total{array="md0",device="sdc"} 32400' "$T/metrics"
	grep -Fx 'ripple_disk_asleep{array="md0",device="sde"} 0' "$T/metrics"
	holds '.ripple_size_bytes.samples == [{array: "md1", value: 1073741824}]' metrics md1
}

sleep_and_wake()
{
	files "$SYS/dev-sde/spindown" hold=owner
	files "$SYS/dev-sde/ripple" needed_for=reader
	gives 0 'sde +spinning +no +a reader is in mid-stream.*sdf +spinning +yes' sleep --dry-run
	files "$SYS/dev-sdf/spindown" hold=start-budget
	holds '[.disks[].reason] == ["start-budget"]' sleep -n /dev/sdf
	not grep . "$SYS"/dev-*/spindown/control
	gives 1 '1 of 1 disks did not stop' sleep sde --timeout 1
	gives 2 'sda is not a working hard disk' wake /dev/sda
	gives 0 standby wake /dev/md0 /dev/sdc --timeout 0
	[ "$(cat "$SYS"/dev-*/spindown/control | xargs)" = 'wake sleep' ]

	gives 0 'sde +spinning +1d2h' wake --for '26 H' sde
	[ "$(cat "$SYS"/dev-sd[ef]/spindown/awake_for | xargs)" = '93600 0' ]
	gives 2 'at most 30d' wake --for 31d
	gives 2 'unknown option --for' sleep --for 1h
	gives 0 'sdd +standby' wake --for 0 sdd sde
	not grep . "$SYS/dev-sdd/spindown/control"
	grep -x 0 "$SYS/dev-sde/spindown/awake_for"
}

# A FIFO that nobody reads stands for a drain that takes its time.
drain()
{
	local status=0

	gives 0 'drained; 1.0 MiB' drain
	grep -x 1 "$SYS/ripple/drain"
	rm "$SYS/ripple/drain"
	mkfifo "$SYS/ripple/drain"
	timeout --preserve-status --foreground -s INT 2 ripplectl drain || status=$?
	[ $status = 130 ]
}

plan()
{
	local name rate

	# The paper's array keeps 3.25 disks spinning, and its RAID5 takes 8.5 MJ a day.
	holds '(.modelled[1].mean_disks_spinning == 3.25) and (.modelled[0].kwh_per_day | near(8.536 / 3.6)) and
		.modelled[2].kwh_per_day < .modelled[1].kwh_per_day and
		.modelled[2].ssd_life_years < .modelled[1].ssd_life_years' plan -d 13x2TB -r 8MB/s
	for rate in 8MB 8MB/s 64Mb/s 64Mbit/s 64Mbps 691.2GB/day 28.8GB/h 7812.5K 7812.5KiB/s; do
		holds '.rate_bytes_per_second == 8000000' plan -d 13x2TB -r $rate
	done
	holds '.mdadm | test("--chunk=1024K .*parity=2")' plan -d 5x1T -c 1MiB -l parity=2
	gives 1 'needs at least width=4' plan -d 13x2TB -r 500MB/s
	gives 3 'SSD is too small.*at least' plan -d 13x20TB -s 2x1G
	gives 3 '3 to 64 hard disks' plan -d 2x1T -l format=1
	gives 3 '2 to 64 hard disks.*not 65' plan -d 60x1T,5x2T
	gives 2 'unknown layout key' plan -d 5x1T -l speed=1
	gives 2 'not a count and a size' plan -d 2TB
	gives 2 'not a rate' plan -d 5x1T -r 8MB/fortnight
	gives 2 'power of two' plan -d 5x1T -c 4M

	for name in sdx sdy sdz nvme0n1; do
		files "$R/sys/class/block/$name" size=20000000
		files "$R/sys/class/block/$name/queue" "rotational=$([[ $name = nvme* ]]; echo $?)"
	done
	gives 0 'raid-devices=4 .*ssds=1.* /dev/nvme0n1 /dev/sdx /dev/sdy /dev/sdz$' plan /dev/{sdx,sdy,nvme0n1,sdz}
	gives 2 '0 of these devices do not rotate' plan /dev/sd{x,y,z}
	gives 2 'sdq is not a block device' plan /dev/sdq
}

plan_unequal()
{
	holds '.capacity_bytes >= 0.93 * 40e12 and (.raid5_capacity_bytes | near(32e12)) and
		.each_disk_bytes == [8e12, 8e12, 12e12, 12e12, 18e12] and
		.unused_bytes >= 6e12 and .unused_bytes < 6.1e12' plan -d 2x8TB,2x12TB,1x18TB
	gives 0 '\(2 x 7.3 TiB, 2 x 10.9 TiB, 1 x 16.4 TiB\).*until another disk is as large as the largest, 16.4' \
		plan -d 2x8TB,2x12TB,1x18TB
	gives 0 'until two more disks are' plan -d 2x8TB,2x12TB,1x18TB -l parity=2
	gives 0 'smallest disk counts for all.*format=1' plan -d 2x8TB,1x18TB -l format=1
	gives 0 'can use no more than' plan -d 1x100GB,2x20TB
	holds '.unused_bytes == 0 and .unused == null' plan -d 2x4TB
	holds '.layout | test("parity_disk=fixed,block=512")' plan -d 4x4TB -l parity_disk=fixed,block=512
	gives 3 'need format=2' plan -d 4x4TB -l block=512,format=1
	# Half of the bytes go to banks of 3 + 1 disks, and half to mirrors.
	holds '.modelled[1].mean_disks_spinning | near(3)' plan -d 2x2TB,2x8TB -r 1MB/s -s 2x1TB
	gives 1 'largest disks are too few' plan -d 2x2TB,2x8TB -r 200MB/s -e 1000PB
}

plan_growth()
{
	local before

	gives 3 'module is too old for growth' plan /dev/md0 --add 4TB
	sized_array reserve=4 $((256 * GB)) $((8 * TB)) $((8 * TB)) $((12 * TB)) $((12 * TB)) $((18 * TB))
	before=$(ripplectl plan -d 2x8TB,2x12TB,1x18TB --json | jq .capacity_bytes)
	holds ".present_capacity_bytes == $before and .gain_bytes > 0.93 * 18e12 and .gain_bytes < 18e12 and
		.unused_bytes == 0 and .mdadm == \"mdadm --grow /dev/md0 --raid-devices=8 --add DISK\"" plan --add 18TB
	holds '.disks == 8 and .gain_bytes > 0.93 * 12e12 and .gain_bytes < 12e12' plan md0 -a 2x4TB -a 4TB
	gives 0 '0 B more.*Give --add' plan /dev/md0
	files "$R/sys/class/block/sdx" "size=$((4 * TB / 512))"
	gives 0 '1 x 3.6 TiB added.*raid-devices=8 --add /dev/sdx$' plan /dev/md0 --add /dev/sdx
	gives 3 'too small to bring room.*at least' plan --add 1GB
	gives 3 'at most 64 hard disks' plan --add 60x4TB
	gives 0 'leaves a shelf of' plan --add 8x30TB
	gives 1 'TiB more.*SSDs are too small for the new map.*ones of' plan --add 24x30TB
	holds '.warning == null and .shelf_bytes == .present_shelf_bytes' plan --add 24x30TB --ssds 2x1TB
	gives 2 'for larger SSDs' plan /dev/md0 --ssds 2x100GB
	gives 2 'only --add and --ssds' plan /dev/md0 --disks 1x4TB
	gives 2 'its own --add' plan /dev/md0 /dev/sdx
	gives 2 'either devices or sizes' plan --add 4TB --add /dev/sdx
	gives 2 'not a count and a size' plan --add 4
	gives 4 'md7 is not a running' plan /dev/md7
	files "$SYS" degraded=1
	gives 1 'cannot grow while it is degraded' plan --add 18TB
}

status_room()
{
	local fix

	holds '.arrays[0] | .space.unused_bytes == null and .room == [] and .layout.format == 1' status
	sized_array parity_disk=fixed $((256 * GB)) $((4 * TB)) $((4 * TB)) $((4 * TB + GB))
	files "$SYS/ripple" parity_disk=fixed block_size=512
	gives 0 'parity 1 fixed, .*block 512, format 2' status
	holds '.arrays[0] | .space.unused_bytes == 0 and .space.growable_bytes == 0 and .room == []' status

	sized md0 3 $((8 * TB))
	gives 0 '3.6 TiB of the hard disks is unused.*UNUSED.*until another disk is as large' status
	holds '.arrays[0] | .space.growable_bytes == 0 and (.members[3].unused_bytes | near(4e12))' status
	read -ra fix < <(jq -r '.arrays[0].room[0].fix' "$T/json")
	holds '.unused_bytes < 1e11 and .gain_bytes > 7e12' "${fix[@]:1}"
	sized md0 4 $((8 * TB))
	holds '.arrays[0] | .space.growable_bytes > 3.6e12 and .space.growable_bytes < 4e12 and
		[.room[].fix] == ["mdadm --grow /dev/md0 --size=max"]' status
	holds '(.ripple_unused_bytes.samples[0].value | near(8e12)) and
		.ripple_growable_bytes.samples[0].value > 3.6e12 and
		.ripple_format_version.samples[0].value == 2' metrics

	sized_array reserve=4 $((4 * GB)) $((4 * TB / 10)) $((4 * TB / 10))
	sized md0 2 $((20 * TB))
	sized md0 3 $((20 * TB))
	holds '.arrays[0].room[1] | (.text | test("can use no more than")) and .fix == null' status
	sized_array k=1 $((40 * GB)) $((50 * GB)) $((50 * GB))
	sized md0 2 $((70 * TB))
	sized md0 3 $((70 * TB))
	gives 0 'could hold .* more, but the SSDs are too small' status
	gives 2 'not text' get label
	truncate -s 100 "$SYS/ripple/label"
	gives 3 'no valid label' status
}

# A bank that the two smallest disks do not reach, with its parity in the middle.
status_narrow_bank()
{
	files "$SYS/ripple" format_version=2 'shadow_slots=4 6 7 8 5' group_first=1
	holds '[.arrays[0].members[].shadow_band] ==
		[null, null, null, null, "written", "parity", "writing", "writing", "ahead"]' status
}

# With a link, writing 2 to the one file changes the other, as in the driver.
upgrade()
{
	gives 3 'module is too old for format 2.*reboot' upgrade
	sized_array format=1 $((256 * GB)) $((4 * TB)) $((8 * TB)) $((8 * TB))
	gives 0 'format 1.*more in format 2.*ripplectl upgrade /dev/md0 && mdadm --grow /dev/md0 --size=max' status
	gives 0 'upgrade /dev/md0 && mdadm --grow /dev/md0 --raid-devices=6' plan --add 8TB
	gives 3 'still in format 1' upgrade
	ln -sf /dev/full "$SYS/ripple/upgrade"
	files "$SYS/ripple" state=failed
	gives 3 'cannot upgrade /dev/md0: the array has failed' upgrade
	files "$SYS/ripple" state=writable
	ln -sf format_version "$SYS/ripple/upgrade"
	gives 0 'upgraded to format 2; release 0.1.0 can no longer open it.*--size=max' upgrade /dev/md0
	holds '.format == 2 and .upgraded == false' upgrade
	gives 0 'already in format 2' upgrade
}

plan_wear()
{
	gives 1 'stream starts each disk 101 times a day.*10000 starts lasts 99 days.*rated writes in 47 days.*within a year' \
		plan -d 8x24TB -s 2x120GB -r 1Gb/s
	holds '[.wear[] | "\(.policy) \(.part)"] == ["stream ssds", "burst disks", "burst ssds"] and
		.warning == null' plan -d 13x2TB -r 8MB/s
	holds '.wear == [] and .warning == null' plan -d 5x4TB -r 2MB/s -e 1PB
}

what_people_type()
{
	local typed

	for typed in '4 x 8 tb' 4X8TB '4×8TB' '4 × 8 TB' '4*8tb' ' 4 * 8000 GB ' '8TB x 4' $'4x8\xc2\xa0TB' \
		'4 x 8 TBytes' '2x8TB + 2x12TB' '12TB, 8TB, 2 x 10 tb' 8TB,8TB,8TB,9TB; do
		holds '.disks == 4 and .disk_bytes == 8e12' plan --disks "$typed"
	done
	for typed in '' x 4x x8TB 4xx8TB 4x8TBx2 0x8TB 4x0 1.5x8TB 8TBx8TB 4x1,5TB 4x8TB+ 4x8TB+5 \
		'4x8 XB' 65535x1T+1T '4×'; do
		gives 2 'not a count and a size' plan --disks "$typed"
	done
	gives 2 'put quotes' plan --disks 4 x 8 tb
	gives 2 "'TB' is not expected.*put quotes" plan --disks 4x8 TB
	for typed in ' 8 MB / s' '64 mbps' '64 MBit/s' '64 Mbits per sec' '8 MBPS' '8 mbytes/S' '691.2 GB a day'; do
		holds '.rate_bytes_per_second == 8000000' plan -d 13x2TB -r "$typed"
	done
	holds '.endurance_bytes == 150e12' plan -d 13x2TB -r 1M -e '150 TBW'
	for typed in ' 90 Mins' '1 HR 30 MIN ' $'1.5\thrs'; do
		ripplectl set idle_timeout=0
		ripplectl set Idle-Timeout = "$typed"
		gives 0 '^5400$' get IDLE_TIMEOUT
	done
	ripplectl set 'write_policy = Burst' width=AUTO
	holds '.write_policy == "burst" and .width == "auto"' get
}

doctor_smartd_sas()
{
	files "$SYS/dev-sdc/spindown" transport=scsi
	gives 1 "polls /dev/sdc.*'/dev/sdc -d ignore'.*smartctl -n standby" doctor
	files "$R/etc" $'smartd.conf=/dev/sdc -d ignore\nDEVICESCAN -n standby'
	gives 0 'leaves stopped disks alone' doctor
	mv "$SYS/dev-sdc" "$SYS/dev-sdx1"
	files "$R/sys/block/sdx/sdx1"
	files "$R/etc" 'smartd.conf=DEVICESCAN'
	holds '[.checks[] | select(.fix).fix | test("/dev/sdx -d ignore")] == [true, false]' doctor
	rm -r "$R/sys/block/md0"
	gives 1 'line for DEVICESCAN wakes' doctor
}

doctor_kernels()
{
	local next=6.12.9-amd64

	holds 'all(.checks[]; .verdict == "ok") and (.checks | length) == 8' doctor
	files "$R/boot" vmlinuz-$next= vmlinuz-6.16.0= "config-$next="
	gives 1 "install linux-headers-$next.*6.16.0, an untested series" doctor
	files "$R/lib/modules/$next/build" Makefile=
	gives 1 'has no BTF' doctor
	echo CONFIG_DEBUG_INFO_BTF_MODULES=y >> "$R/boot/config-$next"
	gives 1 "dkms install ripple-raid/[0-9.]+ -k $next" doctor
	files "$R/boot" "config-$next="$'\nCONFIG_BLK_DEV_MD=y\nCONFIG_DEBUG_INFO_BTF=y'
	gives 1 "dkms install ripple-raid/[0-9.]+ -k $next" doctor
	echo CONFIG_ARM64_16K_PAGES=y >> "$R/boot/config-$next"
	gives 1 'pages are larger than 4 KiB' doctor
	files "$R/lib/modules/6.16.0" modules.dep=updates/ripple-raid.ko:
	gives 1 'installed for Linux 6.16.0, an untested series .tested: 6.1 ' doctor
	rm -r "${R:?}/boot" "$R/sys/module/ripple_raid"
	files "$R/sys/kernel/security" 'lockdown=none [integrity] confidentiality'
	gives 1 'Secure Boot.*mokutil --import' doctor
	files "$R/proc" 'keys=asymmetri DKMS module signing key: 1234'
	gives 0 'is enrolled' doctor
}

doctor_boot()
{
	files "$R/sbin" mdadm=stock
	rm -r "$R/proc/77" "$R/lib/udev"
	sed -i 's/^/#/' "$R/etc/mdadm/mdadm.conf"
	files "$R/usr/share/initramfs-tools/hooks" mdadm= ripple-raid=
	files "$R/boot" initrd.img-$RELEASE=
	touch -d yesterday "$R/boot/initrd.img-$RELEASE"
	files "$R/sys/block/md9/md" array_state=inactive metadata_version=1.2
	holds '[.checks[] | select(.fix).check] ==
		["mdadm", "udev", "initramfs", "assembly", "mdadm.conf", "monitor"]' doctor
}

doctor_sleep()
{
	local conf

	for conf in 'DEVICESCAN -a' '/dev/sdc -n sleep' '/dev/sdc -a # -n standby'; do
		files "$R/etc" "smartd.conf=$conf"
		gives 1 "wakes stopped disks.*-n standby" doctor
	done
	for conf in '/dev/sda -a' $'DEFAULT -n standby,q\nDEVICESCAN' $'/dev/sdc -a \\\n -n idle'; do
		files "$R/etc" "smartd.conf=$conf"
		gives 0 'leaves stopped disks alone' doctor
	done
	files "$R/sys/class/block/md0/holders" dm-0=
	files "$R/proc" 'mounts=/dev/dm-0 /srv/video ext4 rw 0 0'
	gives 1 '/srv/video never discards' doctor
	files "$R/etc/systemd/system/timers.target.wants" fstrim.timer=
	gives 0 'left to fstrim.timer' doctor
	files "$R/etc/systemd/system/timers.target.wants" ripple-trim.timer=
	gives 0 'trimmed daily' doctor
	files "$R/proc" 'mounts=/dev/dm-0 /srv/video nilfs2 rw 0 0'
	gives 1 'will discard its own live data' doctor
	files "$R/etc" 'fstab=/dev/dm-0  /srv/video nilfs2 nofail,X-fstrim.notrim 0 0'
	gives 0 'kept from discarding' doctor
	files "$R/proc" 'mounts=/dev/dm-0 /srv/video nilfs2 rw,discard 0 0'
	files "$R/sys/class/block/dm-0/queue" logical_block_size=4096
	gives 1 'will discard its own live data' doctor
	files "$R/sys/class/block/dm-0/queue" logical_block_size=512
	gives 0 'mounted with discard' doctor
	files "$R/proc" 'mounts=/dev/dm-0 /srv/video ext4 rw 0 0'
	gives 1 'never trimmed' doctor
	files "$R/etc" fstab=
	files "$R/etc" 'updatedb.conf=PRUNEPATHS="/tmp /srv/vid"'
	gives 1 'add /srv/video to PRUNEPATHS' doctor
	files "$R/etc" 'updatedb.conf=PRUNEPATHS="/tmp /srv"'
	gives 0 . doctor
	files "$R/sys/class/block/dm-0/dm" name=secret
	files "$R/sys/class/block/dm-0/queue" discard_max_bytes=0
	gives 1 'secret does not pass discards' doctor
}

# trim_verdict MOUNT-LINE RESULT DETAIL
trim_verdict()
{
	files "$R/proc" "mounts=/dev/md0 $1 0 0"
	holds ".file_systems | length == 1 and .[0].result == \"$2\" and (.[0].detail | test(\"$3\"))" trim -n
}

trim_chooses()
{
	files "$R/sys/class/block/md0/queue" logical_block_size=4096
	trim_verdict '/srv/my\040video xfs rw' due would
	holds '.file_systems[0].mount == "/srv/my video"' trim -n
	trim_verdict '/srv xfs ro' skipped read-only
	trim_verdict '/srv xfs rw,discard' skipped itself
	trim_verdict '/srv btrfs rw,discard=async' skipped itself
	trim_verdict '/srv ext4 rw,nodiscard' due would
	trim_verdict '/srv nilfs2 rw' skipped 'live data'
	files "$R/sys/class/block/md0/queue" logical_block_size=512
	trim_verdict '/srv nilfs2 rw' due would
	files "$R/etc" 'fstab=/dev/md0 /srv xfs X-fstrim.notrim 0 0'
	trim_verdict '/srv xfs rw' skipped notrim

	# What is at that path is not the array's file system.
	files "$R/etc" fstab=
	gives 3 'failed +No such file' trim
	mkdir "$R/srv"
	gives 0 'mounted over it' trim
}

# completes WANTED WORD...
completes()
{
	COMP_WORDS=(ripplectl "${@:2}") COMP_CWORD=$(($# - 1)) COMPREPLY=()
	_ripplectl ripplectl "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
	echo "${*:2}: ${COMPREPLY[*]}"
	[ "${COMPREPLY[*]}" = "$1" ]
}

completion()
{
	# shellcheck source=tools/ripplectl/ripplectl.bash
	. tools/ripplectl/ripplectl.bash
	set +e
	completes status sta && completes --dry-run sleep --d && completes /dev/md0 why / &&
		completes /dev/sdc wake /dev/sdc && completes 'max_spin_ups max_starts_per_day' get max &&
		completes /dev/md0 upgrade / && completes --add plan --a &&
		completes burst set write_policy = b
}

on_fresh_system()
{
	rm -rf "$R"
	make_system
	"$1"
}

check 'ripplectl builds with sanitizers and no warning' make -j2 -C tools/ripplectl OUT="$OUT" \
	CFLAGS='-g -Werror -fsanitize=address,undefined -fno-sanitize-recover=all'
check 'the maker of labels builds' cc -Wall -Werror -iquote tools/lib -iquote drivers/md/ripple/format \
	-fsanitize=address,undefined -o "$OUT/label" tests/host/label.c \
	"$OUT"/obj/tools/lib/*.o "$OUT"/obj/drivers/md/ripple/format/*.o
for name in command_line manual finding_arrays status_healthy status_problems settings pins \
	why_and_energy unconfirmed_stops refused_stops metrics sleep_and_wake drain plan plan_wear \
	plan_unequal plan_growth status_room status_narrow_bank upgrade \
	what_people_type doctor_kernels doctor_boot doctor_sleep doctor_smartd_sas trim_chooses \
	completion; do
	check "ripplectl: ${name//_/ }" on_fresh_system $name
done
finish
