# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the tests of mdadm's verbs share, after tests/vm/lib.sh.

# TEST_MDADM_SUITE=trixie tests what `make MDADM_SUITE=trixie tools test-tools` has built.
if [ -n "${TEST_MDADM_SUITE:-}" ]; then
	[ -x "$BUILD/mdadm-$TEST_MDADM_SUITE/mdadm" ] || fail "the mdadm of $TEST_MDADM_SUITE is not built"
	PATH=$BUILD/mdadm-$TEST_MDADM_SUITE:$PATH
	mdadm --version
fi

# Where mdadm puts a member's data area, and the labels in it, in 4 KiB blocks.
DATA_AT=256
LABELS_AT=("$DATA_AT" $((DATA_AT + 128)))

# written DEVICE...: sets REPLY to a number that rises whenever one of them changes.
written()
{
	local device stat

	REPLY=0
	for device; do
		read -ra stat < "/sys/class/block/${device##*/}/stat"
		REPLY=$((REPLY + stat[6] + stat[13]))
	done
}

# watch DEVICE..., and later assert_untouched: the block layer wrote nothing to them.
watch()
{
	WATCHED=("$@")
	written "$@"
	WATCHED_SECTORS=$REPLY
}

assert_untouched()
{
	written "${WATCHED[@]}"
	assert_eq $((REPLY - WATCHED_SECTORS)) 0 "the number of sectors written to ${WATCHED[*]}"
}

# copy_blocks FROM TO FIRST COUNT: to the same place.
copy_blocks()
{
	dd if="$1" of="$2" bs=$(($4 * 4096)) skip=$(($3 * 4096)) seek=$(($3 * 4096)) count=1 \
		iflag=skip_bytes,fullblock oflag=seek_bytes conv=notrunc,fsync status=none
}

# copy_head FROM TO: the superblock and the labels. copy_labels FROM TO: only these.
copy_head()
{
	copy_blocks "$1" "$2" 0 $((DATA_AT + 256))
}

copy_labels()
{
	copy_blocks "$1" "$2" "${LABELS_AT[0]}" 1
	copy_blocks "$1" "$2" "${LABELS_AT[1]}" 1
}

# loop_device VARIABLE SIZE ssd|hdd: a sparse one, which lasts until the test ends.
loop_device()
{
	local file

	[ -e /sys/module/loop ] || modprobe loop
	file=$(mktemp -p "$T")
	truncate -s "$2" "$file"
	printf -v "$1" %s "$(losetup --find --show "$file")"
	# An open descriptor defers the detaching.
	exec {REPLY}< "${!1}"
	losetup --detach "${!1}"
	set_rotational "${!1}" "$([ "$3" = hdd ] && echo 1 || echo 0)"
}

set_rotational()
{
	echo "$2" > "/sys/block/${1##*/}/queue/rotational"
}

# write_gpt DEVICE...: an empty table, which overwrites md's superblock.
write_gpt()
{
	local device

	for device; do
		sfdisk --quiet --wipe=never --no-reread --no-tell-kernel "$device" <<< 'label: gpt' &> /dev/null
	done
}

# assert_members PATTERN: as /proc/mdstat shows them, such as UU_UU.
assert_members()
{
	assert_match "$(< /proc/mdstat)" "\[$1\]"
}

assert_stopped()
{
	[[ $(< /proc/mdstat) != *' : active'* ]] || fail "an array runs: $(< /proc/mdstat)"
}

# member_is DEVICE STATE
member_is()
{
	[ "$(< "$SYS/dev-${1##*/}/state")" = "$2" ]
}

is_whole()
{
	[ "$(< "$SYS/degraded") $(< "$SYS/sync_action")" = '0 idle' ]
}

is_idle()
{
	[ "$(< "$SYS/sync_action")" = idle ]
}

manage()
{
	mdadm "$MD" --quiet "$@"
}

# md lets go of a failed member a moment after it fails.
take_out()
{
	manage --fail "$1"
	wait_for 20 manage --remove "$1" 2> /dev/null
}

# mark_faulty DEVICE...: as --fail does, which in mdadm 4.4 stops short of breaking an array.
mark_faulty()
{
	local device

	for device; do
		echo faulty > "$(member_dir "$device")/state" || true
	done
}

# fill_some BYTES: start a ledger, with data in the log and in the stage.
fill_some()
{
	book init --size="$1"
	book fill
	put drain 1
	scribble 1
}

# scribble SEED: a few writes of every kind, flushed.
scribble()
{
	book run --seed="$1" --ops=30 --max-request=256K
	book flush
}

# scrub check|repair
scrub()
{
	echo "$1" > "$SYS/sync_action"
	wait_for 120 is_idle
}

assert_scrub_clean()
{
	scrub check
	assert_eq "$(< "$SYS/mismatch_cnt")" 0 mismatch_cnt
}

# verify_without DEVICE...: of a stopped array, which stays as it is.
verify_without()
{
	assemble_without "$@" --readonly
	book verify
	stop
}

# Requests of every kind, whose reads are checked, until stop_load.
start_load()
{
	ledger run "$LEDGER" "$MD" --seed=7 --seconds=600 --jobs=2 --max-request=1M &
	LOAD=$!
	trap 'kill $LOAD 2> /dev/null || true' EXIT
}

array_has_written()
{
	(($(get write_bytes) >= $1))
}

load_goes_on()
{
	wait_for 60 array_has_written $(($(get write_bytes) + (4 << 20)))
}

stop_load()
{
	kill "$LOAD"
	wait "$LOAD"
}
