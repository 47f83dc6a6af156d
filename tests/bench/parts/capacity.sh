# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x2T hdd=64x20T
# memory: 2048
# backend: model
# timeout: 900
# variants: 13-64 13-640 64-64
#
# Seconds and RAM with DISKS-MiB: that many 20 TiB disks, and that much data
# scattered over them. The disks have their real speed, and times include mdadm.
. tests/bench/lib.sh

# timed NAME COMMAND...: until the array has taken a write.
timed()
{
	local began=$EPOCHREALTIME

	"${@:2}"
	dd if="$T/block" of="$MD" bs=4k oflag=direct,sync status=none
	figure capacity "$case" "$1" "$(calc "$EPOCHREALTIME - $began")"
}

# KiB that the kernel cannot give back.
kernel_memory()
{
	awk '/^MemTotal/ { n = $2 } /^(MemFree|Buffers|Cached|AnonPages|SReclaimable):/ { n -= $2 }
		END { print n }' /proc/meminfo
}

case=$1
random_file "$T/block" 4096
load_ripple
mdadm --version 2> /dev/null
before=$(kernel_memory)

slow_down 1
timed create create 2 "${case%-*}" ssds=2
slow_down 0
run_fio --rw=randwrite --random_generator=tausworthe64 --bs=64k --io_size="${case#*-}M" --end_fsync=1
figure capacity "$case" mib $((($(kernel_memory) - before) / 1024))

modelctl cut seed=1
power_cycle
slow_down 1
timed recover assemble
stop
timed assemble assemble
