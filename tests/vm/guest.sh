# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The guest's first process: run each test that the host names on a blank
# machine, clear up after it, and answer with the verdict.

export BUILD=$TOP/build T=/run/scratch HOME=/root LC_ALL=C
export PATH=$TOOLS/mdadm:$TOOLS/ripplectl:$TOOLS/tests/bin:/usr/sbin:/usr/bin:/sbin:/bin
export MDADM_NO_UDEV=1 MDADM_NO_SYSTEMCTL=1
read -r KVER < /proc/sys/kernel/osrelease
export KVER

# Bad page, oops, warning and soft lockup.
BAD_TAINTS=$((1 << 5 | 1 << 7 | 1 << 9 | 1 << 14))
TRACING=/sys/kernel/tracing
KMEMLEAK=/sys/kernel/debug/kmemleak

set_up()
{
	cd "$TOP" || exit
	if [ -d "${MODULE_ROOT:-/none}/lib/modules/$KVER" ]; then
		mkdir -p "/lib/modules/$KVER"
		mount --bind "$MODULE_ROOT/lib/modules/$KVER" "/lib/modules/$KVER"
	fi
	/run/busybox mount -t tracefs tracefs $TRACING
	/run/busybox mount -t debugfs debugfs /sys/kernel/debug
	# The host's own arrays are nothing to the guest.
	/run/busybox rm -rf /etc/mdadm /etc/mdadm.conf
	# mkfs.nilfs2 needs this, and a host that never booted lacks it.
	/run/busybox ln -sf /proc/self/mounts /etc/mtab
	disks=(/sys/bus/scsi/devices/0:*)
	await_disks
	echo 7 > /proc/sys/kernel/printk
}

await_disks()
{
	local disk

	for disk in "${disks[@]}"; do
		[ -e "$disk" ] || echo '- - -' > /sys/class/scsi_host/host0/scan
		until compgen -G "$disk/block/*/queue" > /dev/null; do
			sleep 0.1
		done
	done
}

blank_disks()
{
	local disk name

	await_disks
	for disk in /sys/bus/scsi/devices/0:*/block/*; do
		name=${disk##*/}
		echo running > "$disk/device/state"
		[ "$(< "$disk/ro")" = 0 ] || blockdev --setrw "/dev/$name"
		/run/busybox blkdiscard "/dev/$name" || return
		if compgen -G "$disk/$name*" > /dev/null; then
			blockdev --rereadpt "/dev/$name" || return
		fi
	done
}

# Arrays and device-mapper targets may be stacked either way up.
stop_devices()
{
	local md busy

	for _ in {1..10}; do
		busy=
		for md in /sys/block/md*; do
			[[ -e $md && $(< "$md/md/array_state") != clear ]] || continue
			mdadm --quiet --stop "/dev/${md##*/}" || busy=1
		done
		if compgen -G '/sys/block/dm-*' > /dev/null; then
			dmsetup remove_all
			busy=1
		fi
		[ -n "$busy" ] || return 0
		sleep 1
	done
	return 1
}

clear_up()
{
	local dir module

	awk -v t="$T/" 'index($2, t) == 1 || $1 ~ "^/dev/" { print $2 }' /proc/mounts | tac |
		while read -r dir; do
			umount "$dir" || exit
		done || return
	stop_devices || return
	! compgen -G '/sys/block/loop*/loop' > /dev/null || losetup -D
	echo > $TRACING/set_event
	echo > $TRACING/trace
	for module in ripple_raid ripple_spindown scsi_debug test_drives null_blk brd; do
		[ ! -e /sys/module/$module/refcnt ] || rmmod $module || return
	done
	rm -rf "$T"
}

# A scan is slow and a leak stays, so only a boot's last test is followed by one.
# kmemleak passes over young objects, and reports one only at its second sight.
no_leaks()
{
	local leaks

	[[ -e $KMEMLEAK && $turn = last ]] || return 0
	sleep 5
	echo scan > $KMEMLEAK
	echo scan > $KMEMLEAK
	leaks=$(< $KMEMLEAK)
	[ -z "$leaks" ] || ! echo "$leaks"
}

# run_test NAME [VARIANT]: set verdict.
run_test()
{
	local pid status=0

	export RESULTS=/run/results/$1
	verdict='the disks could not be blanked'
	[ -z "$used" ] || blank_disks || return
	used=1
	mkdir -p "$T"

	setsid bash "$RESULTS/script" "${@:2}" < /dev/null > >(cat) 2>&1 3>&- &
	pid=$!
	wait $pid || status=$?
	kill -KILL -- -$pid 2> /dev/null

	if [ $status != 0 ]; then
		verdict="exit status $status"
	elif ! clear_up; then
		verdict='its devices or modules could not be removed'
	elif ! no_leaks; then
		verdict='kmemleak found a leak, of this test or an earlier one in its boot'
	elif (($(< /proc/sys/kernel/tainted) & BAD_TAINTS)); then
		verdict='the kernel is tainted by a warning'
	else
		verdict=passed
	fi
}

used=
set_up
exec 3<> /dev/ttyS1
/run/busybox stty raw -echo <&3
echo ready >&3
while read -r -u 3 turn name variant; do
	run_test "$name" ${variant:+"$variant"}
	# Setting a terminal's modes waits until its output has left.
	sleep 0.1
	stty -F /dev/ttyS0 onlcr
	echo "$verdict" >&3
done
