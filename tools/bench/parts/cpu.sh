# SPDX-License-Identifier: GPL-2.0
# disks: ssd=1x1M
# memory: 2560
# timeout: 600
#
# CPU seconds for each GB written in order to RAM disks, fio's share included.
. tools/bench/lib.sh

BYTES=$((240 * MiB))

busy_ticks()
{
	awk '$1 == "cpu" { print $2 + $3 + $4 + $7 + $8 }' /proc/stat
}

modprobe brd rd_nr=15 rd_size=$((1024 * 1024))
SSDS=(/dev/ram{0,1})
DISKS=(/dev/ram{2..14})

for peer in raid5-4 raid5-13 dual; do
	make_peer $peer
	pass_first_group
	before=$(busy_ticks)
	preload $BYTES
	figure cpu $peer "$(calc "($(busy_ticks) - $before) / 100 / $moved * 1e9")"
	stop
	mdadm --zero-superblock "${MEMBERS[@]}"
done
