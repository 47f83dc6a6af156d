#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each kind of disk gets the commands that it understands.
#
# disks: ssd=2x128M hdd=1x72M
# backend: bridges
# soak: only

. tests/vm/sleep-lib.sh

# disk_behind PATTERN: set found to the disk whose path in sysfs matches.
disk_behind()
{
	local dir

	for dir in /sys/block/*; do
		found=/dev/${dir##*/}
		[[ $(readlink "$dir") != *$1* || ! -b $found ]] || return 0
	done
	return 1
}

# Byte 4 of each START STOP UNIT, and the command of each ATA pass-through.
power_commands()
{
	local host target

	IFS=: read -r host _ target _ < <(basename "$(readlink "/sys/block/${1##*/}/device")")
	sed -n "/host_no=$host channel=0 id=$target /s/.*raw=\([^)]*\).*/\1/p" $TRACING/trace |
		awk '$1 == "1b" { print $5 } $1 == "85" { print "ata-" $15 }' | paste -sd' '
}

modprobe -a ahci xhci_pci usb_storage virtio_blk
sas=${DISKS[0]}
wait_for 30 disk_behind /ata
sata=$found
wait_for 30 disk_behind /usb
usb=$found
wait_for 30 disk_behind /block/vd
virtio=$found

create_wide "$virtio" "$sas" "$sata" "$usb"
record 2

trace_start
put_to_sleep
flushes=$(io_count flushes "$virtio")
play
spin_put "$usb" control wake
await spinning "${HDDS[@]}"
assert_eq "$(power_commands "$sas")" '30 10' 'the commands on SAS'
assert_eq "$(power_commands "$sata")" '00 01' 'the commands on SATA'
assert_eq "$(power_commands "$usb")" '00 ata-e5 01' 'the commands on USB'
assert_eq "$(spin "$virtio" method_used)" none
assert_eq "$(spin "$virtio" wake_reason)" read
refused 'not supported' spin_put "$virtio" method stop

say overrides
spin_put "$sata" method ata
spin_put "$sas" method none
trace_start
put_to_sleep
assert_eq "$(power_commands "$sata")" ata-e0 'the commands on SATA'
assert_silent 'method none' "$sas"
assert_eq "$(io_count flushes "$virtio")" "$flushes" 'flushes of the virtio disk'

say 'a SATA disk is asked whether a command woke it'
trace_start
sg_sat_identify "$sata" > /dev/null
# QEMU's disk always answers that it is active.
await spinning "$sata"
assert_eq "$(spin "$sata" wake_reason)" outside
assert_eq "$(power_commands "$sata")" 'ata-ec ata-e5'

say 'a USB disk that cannot tell is stopped once more, at no start'
starts=$(spin "$usb" starts)
put idle_timeout 2
trace_start
sg_inq "$usb" > /dev/null
wait_for 20 eval "[[ \$(power_commands $usb) = 'ata-e5 00'* ]]"
assert_eq "$(spin "$usb" starts)" "$starts" starts
play
assert_healthy
