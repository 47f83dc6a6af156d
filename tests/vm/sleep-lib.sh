# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # the tests use these variables
#
# What the tests of spin-down share. HDDS are the array's hard disks, and
# DATA_DISKS those that hold what record writes: all but bank 0's parity disk.

. tests/vm/lib.sh

DEBUG_PARAMETERS=/sys/module/scsi_debug/parameters
DRIVES=/sys/kernel/debug/test_drives
BY_STANDBY=1 BY_STOP=2 BY_ATA=4
SPINNING=0 STANDBY=1 STOPPED=2
CLIP=$((2 * MiB))
# Past the start of the array, which the SSDs keep for blkid.
CLIPS_AT=$((8 * MiB))
HDDS=() DATA_DISKS=()
clips_played=0

debug_disks_number()
{
	local dirs=(/sys/bus/pseudo/drivers/scsi_debug/adapter*/host*/target*/*/block/*/queue)

	[[ -e ${dirs[0]} && ${#dirs[@]} = "$1" ]]
}

# use_stopping_disks NR MIB [PARAMETER...]: replace DISKS with scsi_debug's, which
# really stop and then answer NOT READY until they are started.
use_stopping_disks()
{
	local dir

	modprobe scsi_debug add_host="$1" dev_size_mb="$2" per_host_store=1 delay=0 "${@:3}"
	wait_for 30 debug_disks_number "$1"
	DISKS=()
	for dir in /sys/bus/pseudo/drivers/scsi_debug/adapter*/host*/target*/*/block/*; do
		echo 1 > "$dir/queue/rotational"
		DISKS+=("/dev/${dir##*/}")
		wait_for 10 test -b "${DISKS[-1]}"
	done
}

drives_are_there()
{
	local host dirs

	DISKS=()
	for host in $(find $DRIVES -mindepth 1 -maxdepth 1 -printf '%f\n' | sort -V); do
		dirs=(/sys/bus/scsi/devices/"${host#host}":0:0:0/block/*)
		[[ -e ${dirs[0]}/queue && -b /dev/${dirs[0]##*/} ]] || return 1
		DISKS+=("/dev/${dirs[0]##*/}")
	done
}

# use_drives KIND...: replace DISKS with those of drives/README.md.
use_drives()
{
	local module=$BUILD/$KVER/test-drives/test-drives.ko

	[ -e "$module" ] || fail "test-drives.ko is not built; run: make test-tools KVER=$KVER"
	insmod "$module" kinds="$(tr ' ' , <<< "$*")"
	wait_for 30 drives_are_there
}

knob()
{
	local address

	address=$(readlink "/sys/block/${1##*/}/device")
	address=${address##*/}
	echo "$DRIVES/host${address%%:*}/$2"
}

# drive DEVICE KNOB and drive_put DEVICE KNOB VALUE
drive()
{
	echo "$(< "$(knob "$1" "$2")")"
}

drive_put()
{
	echo "$3" > "$(knob "$1" "$2")"
}

# assert_drives KNOB VALUE DEVICE...
assert_drives()
{
	local device

	for device in "${@:3}"; do
		assert_eq "$(drive "$device" "$1")" "$2" "$1 of $device"
	done
}

# json FILTER ARGUMENT...: of what ripplectl prints.
json()
{
	{ ripplectl "${@:2}" --json || [ $? = 1 ]; } | jq -r "$1"
}

# start_takes SECONDS: and so does a stop. Other commands take as many jiffies.
start_takes()
{
	echo "$1" > $DEBUG_PARAMETERS/delay
}

# The disk's own word, by REQUEST SENSE.
really_stopped()
{
	[[ $(sg_requests "$1" 2>&1) = *'initializing command required'* ]]
}

# create_wide DEVICE...: an array in which a clip lies across every data disk.
create_wide()
{
	HDDS=("$@")
	DATA_DISKS=("${@:1:$#-1}")
	MEMBERS=("${SSDS[@]:0:2}" "$@")
	create_on_members "ssds=2,k=1,width=$(($# - 1))"
	put idle_timeout 0
}

# record NR_CLIPS
record()
{
	random_file "$T/clips" $(($1 * CLIP))
	put_data "$T/clips" $CLIPS_AT
	put drain 1
	clips_played=0
}

# Read and check a clip that has not been read yet, so that no cache has it.
play()
{
	local offset=$((clips_played * CLIP))

	clips_played=$((clips_played + 1))
	assert "offset + CLIP <= $(stat -c %s "$T/clips")" 'a clip is left'
	dd if="$MD" of="$T/clip" bs=$CLIP skip=$(((CLIPS_AT + offset) / CLIP)) count=1 \
		iflag=direct status=none
	cmp -n $CLIP "$T/clip" "$T/clips" 0 $offset
}

# spin DEVICE FILE: a value from the member's spindown directory.
spin()
{
	echo "$(< "$SYS/dev-${1##*/}/spindown/$2")"
}

# spin_put DEVICE FILE VALUE
spin_put()
{
	echo "$3" > "$SYS/dev-${1##*/}/spindown/$2"
}

# spin_is FILE VALUE DEVICE...
spin_is()
{
	local device

	for device in "${@:3}"; do
		[ "$(< "$SYS/dev-${device##*/}/spindown/$1")" = "$2" ] || return 1
	done
}

# await STATE DEVICE...
await()
{
	wait_for 60 spin_is state "$@"
}

# put_to_sleep [DEVICE...]
put_to_sleep()
{
	local device

	[ $# != 0 ] || set -- "${HDDS[@]}"
	for device; do
		spin_put "$device" control sleep
	done
	await standby "$@"
}

# wake_up [DEVICE...]
wake_up()
{
	local device

	[ $# != 0 ] || set -- "${HDDS[@]}"
	for device; do
		spin_put "$device" control wake
	done
	await spinning "$@"
}

# commands DEVICE: the names of those in the trace, with repeats squeezed,
# but for the questions that go with a stop.
commands()
{
	trace_show "$1" | awk '$3 !~ /^(REQUEST|LOG)_SENSE$/ { print $3 }' | uniq | paste -sd' '
}

# count_commands NAME DEVICE...
count_commands()
{
	trace_show "${@:2}" | awk -v name="$1" '$3 == name { n++ } END { print n + 0 }'
}

# assert_silent WHAT DEVICE...: the trace has no command for them.
assert_silent()
{
	assert_eq "$(trace_show "${@:2}")" '' "what $1 sent to sleeping disks"
}

# The most disks in the trace at once between a start and the VERIFY that ends it.
most_starting()
{
	trace_show "${HDDS[@]}" | awk '
		$3 == "START" && !starting[$2] { starting[$2] = 1; if (++n > most) most = n }
		$3 == "VERIFY" && starting[$2] { starting[$2] = 0; n-- }
		END { print most + 0 }'
}

# The kernel's messages about the disk since dmesg was cleared.
complaints()
{
	dmesg | grep -c "spindown: ${1##*/} " || true
}

assert_healthy()
{
	local device

	assert_eq "$(< "$SYS/degraded")" 0 degraded
	for device in "${HDDS[@]}"; do
		assert_eq "$(< "$SYS/dev-${device##*/}/state")" in_sync "the state of $device"
	done
}
