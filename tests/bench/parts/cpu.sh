# SPDX-License-Identifier: GPL-2.0
# disks: ssd=1x1M
# memory: 3072
# cpus: 1
# timeout: 900
#
# CPU seconds for each GB written in order to RAM disks, fio's share included.
# Emulated CPUs take turns, and two would each be charged for the other's.
. tests/bench/lib.sh

PEERS=(raid5-4 raid5-13 dual)
: "${FIGURE:=cpu}" "${ROUNDS:=4}"
declare -A least

busy_ticks()
{
	awk '$1 == "cpu" { print $2 + $3 + $4 + $7 + $8 }' /proc/stat
}

modprobe brd rd_nr=15 rd_size=$((256 * 1024))
SSDS=(/dev/ram{0,1})
DISKS=(/dev/ram{2..14})
# A RAM disk allocates a page when it is first written, which no peer is to pay for.
for device in "${SSDS[@]}" "${DISKS[@]}"; do
	dd if=/dev/zero of="$device" bs=1M count=128 oflag=direct status=none
done

# A busy host only adds, so each peer's best round counts.
for ((round = 0; round < ROUNDS; round++)); do
	for peer in "${PEERS[@]}"; do
		make_peer "$peer"
		before=$(busy_ticks)
		preload $((300 * MiB)) --loops=3
		ticks=$(($(busy_ticks) - before))
		((round && ticks >= least[$peer])) || least[$peer]=$ticks
		stop
		mdadm --zero-superblock "${MEMBERS[@]}"
	done
done
for peer in "${PEERS[@]}"; do
	figure "$FIGURE" "$peer" "$(calc "${least[$peer]} / 100 / $moved * 1e9")"
done
