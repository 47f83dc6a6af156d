# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # sourced by machine.sh
#
# Beside the usual disks: one on SATA, one on USB and one that is not SCSI.

backend_start()
{
	local name

	for name in sata usb virtio; do
		truncate -s 72M "$disk_dir/$name"
		qemu_args+=(-drive "if=none,id=$name,format=raw,cache=unsafe,file=$disk_dir/$name")
	done
	qemu_args+=(-device 'ahci,id=ahci' -device 'ide-hd,drive=sata,bus=ahci.0'
		-device qemu-xhci -device 'usb-storage,drive=usb'
		-device 'virtio-blk-pci,drive=virtio')
}
