# SPDX-License-Identifier: GPL-2.0
#
# The modules load, unload and load again beside a busy stock RAID5, and leave
# nothing behind. SLUB records who allocated each object, and shows a caller in
# an unloaded module as a bare address.
#
# append: slub_debug=FZPU,kmalloc-*
. tests/vm/lib.sh

RAID5=/dev/md1

# KASAN holds freed objects back, and gives them up when their cache shrinks.
release_freed()
{
	local cache

	for cache in /sys/kernel/slab/kmalloc-*; do
		echo 1 > "$cache/shrink"
	done
}

leaked_objects()
{
	release_freed
	cat /sys/kernel/debug/slab/kmalloc-*/alloc_traces | awk '$1 ~ /^[0-9]+$/ && $2 ~ /^0x/'
}

# KiB that are neither free nor in a cache. Free pages wait in per-CPU lists too.
used_memory()
{
	sync
	echo 1 > /proc/sys/vm/stat_refresh
	awk '$1 == "count:" { used -= 4 * $2 }
	     $1 == "MemTotal:" { used += $2 }
	     $1 ~ /^(MemFree|Buffers|Cached|Slab|AnonPages):/ { used -= $2 }
	     END { print used }' /proc/zoneinfo /proc/meminfo
}

cycle()
{
	assemble
	assert_match "$(head -n 1 /proc/mdstat)" '\[ripple\]'
	refused 'in use' rmmod ripple-raid
	book run --seed="$1" --bytes=8M
	book verify
	stop
	unload_ripple
	refused '^$' grep ripple /proc/mdstat /proc/modules /proc/slabinfo /proc/vmallocinfo
}

mdadm --create $RAID5 --quiet --run --level=5 --raid-devices=3 --assume-clean "${DISKS[@]:10:3}"
ledger init "$T/raid5" $RAID5 --size=8M
create 2 4
book init --size=16M
stop
unload_ripple

say 'beside a busy RAID5'
ledger run "$T/raid5" $RAID5 --seconds=600 --jobs=1 --mix=random=2,small=2,read=2 &
cycle 1
cycle 2
kill $!
wait $!
ledger verify "$T/raid5" $RAID5
assert_eq "$(< /sys/block/md1/md/degraded)" 0 "the RAID5's degraded"

say 'nothing is left'
before=$(used_memory)
for seed in 3 4 5; do
	cycle $seed
done
# Some memory is freed only after a grace period.
sleep 2
assert_eq "$(leaked_objects)" '' 'what the modules allocated'
assert "$(used_memory) - $before < 1536" 'KiB lost in three cycles'
refused '^$' grep -sh -e ripple -e spindown -e '^md0_' /proc/[0-9]*/comm
