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

# QEMU's disks take a stop and spin on. Only the SATA one admits it.
trace_start
put_to_sleep "$virtio" "$sas" "$usb"
spin_put "$sata" control sleep
wait_for 60 spin_is hold refused "$sata"
flushes=$(io_count flushes "$virtio")
play
spin_put "$usb" control wake
await spinning "${HDDS[@]}"
assert_eq "$(power_commands "$sas")" '30 00 01 70' 'the commands on SAS'
assert_eq "$(power_commands "$sata")" 'ata-e5 ata-b0 ata-e0 ata-e5 00 ata-e5' 'the commands on SATA'
assert_eq "$(power_commands "$usb")" 'ata-e5 00 ata-e5 01' 'the commands on USB'
assert_eq "$(for disk in "${HDDS[@]}"; do spin "$disk" transport; spin "$disk" last_stop; done | xargs)" \
	'none not-sent scsi unconfirmed sata refused usb unconfirmed'
assert_eq "$(spin "$virtio" method_used)" none
assert_eq "$(spin "$virtio" wake_reason)" read
refused 'not supported' spin_put "$virtio" method stop

say overrides
spin_put "$sata" method none
spin_put "$sas" method none
trace_start
put_to_sleep
assert_silent 'method none' "$sas" "$sata"
assert_eq "$(io_count flushes "$virtio")" "$flushes" 'flushes of the virtio disk'

say 'a USB disk that cannot tell is stopped once more, at no start'
starts=$(spin "$usb" starts)
put idle_timeout 2
trace_start
sg_inq "$usb" > /dev/null
wait_for 20 eval "[[ \$(power_commands $usb) = 'ata-e5 00'* ]]"
assert_eq "$(spin "$usb" starts)" "$starts" starts
play
assert_healthy
