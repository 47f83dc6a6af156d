# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # the tests use these variables
#
# What tests use in the guest. A test starts at the top of the checkout with
# blank disks and no array, and fails at the first command that does.
#
#   SSDS, DISKS  every SSD and hard disk; those an array leaves are its spares
#   MEMBERS      the members of the array last created, by slot
#   MD, SYS      the array and its md directory in sysfs
#   T            a scratch directory in RAM; mount file systems under it
#   LEDGER       the ledger of the array
#   RESULTS      a directory that the host keeps

set -eEuo pipefail
shopt -s inherit_errexit
trap 'printf "FAIL: line %d%s: status %d: %.100s\n" $LINENO "${FUNCNAME:+ in $FUNCNAME}" $? "$BASH_COMMAND" >&2' ERR

MD=/dev/md0
SYS=/sys/block/md0/md
TRACING=/sys/kernel/tracing
LEDGER=$T/ledger
KiB=1024 MiB=$((1 << 20)) GiB=$((1 << 30))
SSDS=() DISKS=() MEMBERS=()

find_disks()
{
	local target dir

	for target in {0..127}; do
		[ -e "/sys/bus/scsi/devices/0:0:$target:0" ] || continue
		dir=("/sys/bus/scsi/devices/0:0:$target:0"/block/*)
		if ((target < 16)); then
			SSDS[target]=/dev/${dir[0]##*/}
		else
			DISKS[target - 16]=/dev/${dir[0]##*/}
		fi
	done
}
find_disks

# Assertions

say()
{
	echo "== $*"
}

fail()
{
	echo "FAIL: line ${BASH_LINENO[-2]}: $*" >&2
	exit 1
}

# assert_eq GOT WANTED [WHAT]
assert_eq()
{
	[ "$1" = "$2" ] || fail "${3:-value} is '$1', not '$2'"
}

# assert 'ARITHMETIC' [WHAT]
assert()
{
	(($1)) || fail "${2:+$2: }$1 does not hold"
}

# assert_match TEXT REGEX
assert_match()
{
	[[ $1 =~ $2 ]] || fail "no '$2' in: $1"
}

# refused REGEX COMMAND...: the command fails, and its output matches.
refused()
{
	local output

	if output=$("${@:2}" 2>&1); then
		fail "'${*:2}' succeeded: $output"
	fi
	assert_match "$output" "$1"
}

# wait_for SECONDS COMMAND...: until the command succeeds.
wait_for()
{
	local deadline=$((SECONDS + $1))

	until "${@:2}"; do
		((SECONDS < deadline)) || fail "waited $1 s for: ${*:2}"
		sleep 0.2
	done
}

# Modules

# load_module ripple-raid|ripple-spindown [PARAMETER...]: from the build, with what it needs.
load_module()
{
	local file=("$BUILD/$KVER"/drivers/md/*/"$1.ko") needed

	[ ! -e "/sys/module/${1//-/_}" ] || return 0
	[ -e "${file[0]}" ] || fail "$1.ko is not built; run: make modules KVER=$KVER"
	for needed in $(modinfo -F depends "${file[0]}" | tr , ' '); do
		if [[ $needed = ripple* ]]; then
			load_module "$needed"
		elif [ ! -e "/sys/module/${needed//-/_}" ]; then
			modprobe "$needed"
		fi
	done
	insmod "${file[0]}" "${@:2}"
}

load_ripple()
{
	load_module ripple-raid
}

unload_ripple()
{
	rmmod ripple-raid ripple-spindown
}

# Arrays

# create NR_SSDS NR_DISKS [LAYOUT [MDADM_OPTION...]]: on the first SSDs and disks.
create()
{
	MEMBERS=("${SSDS[@]:0:$1}" "${DISKS[@]:0:$2}")
	assert_eq ${#MEMBERS[@]} $(($1 + $2)) 'the number of members'
	create_on_members "${@:3}"
}

# create_on_members [LAYOUT [MDADM_OPTION...]]
create_on_members()
{
	load_ripple
	mdadm --create "$MD" --quiet --run --level=ripple --raid-devices=${#MEMBERS[@]} \
		${1:+"--layout=$1"} "${@:2}" "${MEMBERS[@]}"
}

stop()
{
	mdadm --quiet --stop "$MD"
}

# assemble [MDADM_OPTION...]
assemble()
{
	load_ripple
	mdadm --assemble "$MD" --quiet "$@" "${MEMBERS[@]}"
}

# assemble_without DEVICE... [MDADM_OPTION...]. With --readonly the absent members stay current.
assemble_without()
{
	local word arguments=()

	for word; do
		[[ $word != -* ]] || arguments+=("$word")
	done
	for word in "${MEMBERS[@]}"; do
		[[ " $* " = *" $word "* ]] || arguments+=("$word")
	done
	load_ripple
	mdadm --assemble "$MD" --quiet --run "${arguments[@]}"
}

# reassemble [MDADM_OPTION...]
reassemble()
{
	stop
	assemble "$@"
}

array_bytes()
{
	blockdev --getsize64 "$MD"
}

# get NAME and put NAME VALUE: a file in the array's ripple directory.
get()
{
	echo "$(< "$SYS/ripple/$1")"
}

put()
{
	echo "$2" > "$SYS/ripple/$1"
}

# member_dir DEVICE: its dev-* directory.
member_dir()
{
	echo "$SYS/dev-${1##*/}"
}

heads_are_copied()
{
	[[ $(< "$SYS/ripple/pins") != *filling* ]]
}

# pin_range OFFSET LENGTH [HEAD]: as if those bytes were a file.
pin_range()
{
	put pin "$1 $((${3:-$2} / 4096)) wake $(($1 / 4096))+$(($2 / 4096))"
}

# reread TIMES OFFSET LENGTH
reread()
{
	local n

	for ((n = 0; n < $1; n++)); do
		get_data "$2" "$3" > /dev/null
	done
}

# Disks

# blank DEVICE...: all zeros again.
blank()
{
	local device

	for device; do
		/run/busybox blkdiscard "$device"
	done
}

# soil DEVICE...: fill with garbage, different on each, as a used disk has.
soil()
{
	local device

	# mdadm's discard would clear the SSDs again.
	export MDADM_NO_DISCARD=1
	for device; do
		fio --name=soil --filename="$device" --rw=write --bs=1M --direct=1 \
			--scramble_buffers=1 --randrepeat=0 --output=/dev/null
	done
}

# io_count reads|read_sectors|writes|write_sectors|discards|flushes DEVICE...:
# the block layer's counter, summed over the devices.
io_count()
{
	local -A field=([reads]=0 [read_sectors]=2 [writes]=4 [write_sectors]=6 [discards]=11 [flushes]=15)
	local device stat sum=0

	for device in "${@:2}"; do
		read -ra stat < "/sys/class/block/${device##*/}/stat"
		sum=$((sum + stat[${field[$1]}]))
	done
	echo $sum
}

# Record every SCSI command from now on, forgetting earlier ones.
trace_start()
{
	echo 8192 > $TRACING/buffer_size_kb
	echo mono > $TRACING/trace_clock
	echo > $TRACING/trace
	echo 1 > $TRACING/events/scsi/scsi_dispatch_cmd_start/enable
}

trace_stop()
{
	echo 0 > $TRACING/events/scsi/scsi_dispatch_cmd_start/enable
}

# trace_show [DEVICE...]: a line for each command so far, to those disks or to any:
#   SECONDS DEVICE READ|WRITE|FLUSH|STOP|START|<other name> [LBA BLOCKS]
trace_show()
{
	local dir names=

	for dir in /sys/bus/scsi/devices/*/block/*; do
		[[ $# = 0 || " $* " = *" /dev/${dir##*/} "* ]] || continue
		dir=${dir#/sys/bus/scsi/devices/}
		names+=" ${dir%%/*} /dev/${dir##*/}"
	done
	awk -v names="$names" -f "$TOP/tests/vm/scsi-trace.awk" $TRACING/trace
}

# past_labels READ|WRITE DEVICE...: the bytes of such commands so far, beyond the first 2 MiB.
past_labels()
{
	trace_show "${@:2}" | awk -v kind="$1" '$3 == kind && $4 + $5 > 4096 { n += $5 } END { print n * 512 }'
}

# Data

# put_data FILE OFFSET and get_data OFFSET LENGTH: direct I/O on the array, in bytes.
put_data()
{
	dd if="$1" of="$MD" bs=1M seek="$2" oflag=direct,seek_bytes conv=notrunc status=none
}

get_data()
{
	dd if="$MD" bs=1M skip="$1" count="$2" iflag=direct,skip_bytes,count_bytes status=none
}

# random_file FILE LENGTH
random_file()
{
	head -c "$2" /dev/urandom > "$1"
}

# assert_data FILE OFFSET: the array holds the file there.
assert_data()
{
	get_data "$2" "$(stat -c %s "$1")" | cmp - "$1" || fail "the array differs from $1 at $2"
}

# assert_zeros OFFSET LENGTH
assert_zeros()
{
	get_data "$1" "$2" | cmp -n "$2" - /dev/zero || fail "the $2 bytes at $1 are not zeros"
}

# book COMMAND [OPTION...]: the ledger tool, on the array.
book()
{
	ledger "$1" "$LEDGER" "$MD" "${@:2}"
}

# exercise BYTES: start a ledger, write that much with every kind of request,
# and verify before and after a reassembly.
exercise()
{
	book init
	book run --seed=1 --bytes="$1"
	book verify
	reassemble
	book verify
}

# verify_without_each DEVICE...: the stopped array matches its ledger with each left out in turn.
verify_without_each()
{
	local member

	for member; do
		say "without $member"
		assemble_without "$member" --readonly
		assert_eq "$(< $SYS/degraded)" 1 degraded
		book verify
		stop
	done
}
