# SPDX-License-Identifier: GPL-2.0
#
# The figures that the manual gives for growth, on sparse disks. The model gives the
# disks their real speed where a time is printed; times are printed and not judged.
#
#   capacity  of 8, 8, 12, 12 and 18 TB
#   add       one more disk for 13 x 20 TB reads and moves no data
#   upgrade   of 13 x 20 TB, under load
#   widest    from 3 x 4 TB to 24 x 30 TB, with the kernel's memory
#
# backend: model
# disks: ssd=2x2T hdd=24x28T
# memory: 2048
# timeout: 1800
# soak: only
. tests/vm/growth-lib.sh

TB=1000000000000

# cut_to SIZE DEVICE: sets REPLY to a partition with the first so many bytes.
cut_to()
{
	[ -e "${2}1" ] || addpart "$2" 1 0 $(($1 / 512))
	REPLY=${2}1
}

# members_of TB...: the SSDs, and disks of those sizes.
members_of()
{
	local tb

	MEMBERS=("${SSDS[@]}")
	for tb; do
		cut_to $((tb * TB)) "${DISKS[${#MEMBERS[@]} - 2]}"
		MEMBERS+=("$REPLY")
	done
}

timed()
{
	local began=${EPOCHREALTIME/./}

	"$@"
	say "$(((${EPOCHREALTIME/./} - began) / 1000)) ms for: $*"
}

# KiB that the kernel cannot give back.
kernel_memory()
{
	awk '/^MemTotal/ { n = $2 } /^(MemFree|Buffers|Cached|AnonPages|SReclaimable):/ { n -= $2 }
		END { print n }' /proc/meminfo
}

# scatter MIB: over all of the array.
scatter()
{
	fio --name=scatter --filename="$MD" --direct=1 --ioengine=libaio --iodepth=8 --rw=randwrite --bs=64k \
		--norandommap --random_generator=tausworthe64 --offset=64M --io_size="$1M" --end_fsync=1 \
		--output=/dev/null
	put drain 1
}

capacity()
{
	members_of 8 8 12 12 18
	create_on_members
	say "$(($(array_bytes) / (40 * TB / 1000))) thousandths of 40 TB"
	assert "$(array_bytes) >= 93 * (40 * TB / 100)" 'the size'
}

add()
{
	local before reads writes

	members_of 20 20 20 20 20 20 20 20 20 20 20 20 20
	create_on_members
	fill_some 8M
	scatter 32
	cut_to $((20 * TB)) "${DISKS[13]}"
	before=$(array_bytes) reads=$(io_count read_sectors "${DISKS[@]:0:13}")
	writes=$(io_count write_sectors "${DISKS[@]:0:13}")
	trace_start
	modelctl timing slow=1
	timed mdadm --grow "$MD" --raid-devices=16 --add "${DISKS[13]}1"
	modelctl timing
	put drain 1
	reads=$(($(io_count read_sectors "${DISKS[@]:0:13}") - reads))
	writes=$(($(io_count write_sectors "${DISKS[@]:0:13}") - writes))
	say "$((($(array_bytes) - before) / (TB / 1000))) GB more; the old disks read $((reads / 2)) KiB, and wrote $((writes / 2)) KiB"
	assert "$(array_bytes) - $before > 18 * TB" 'the gain'
	assert_eq "$(past_labels READ "${DISKS[@]:0:13}")" 0 'the number of bytes read'
	assert "$(past_labels WRITE "${DISKS[@]:0:13}") <= $(get group_width) * 64 * KiB" 'a row of summaries'
	trace_stop
	book verify
}

upgrade()
{
	members_of 20 20 20 20 20 20 20 20 20 20 20 20 20
	create_on_members format=1
	fill_some 8M
	scatter 32
	modelctl timing slow=1
	start_load
	load_goes_on
	timed ripplectl upgrade "$MD"
	load_goes_on
	stop_load
	modelctl timing
	reassemble
	assert_eq "$(get format_version)" 2 'the format'
	book verify
}

widest()
{
	local before disk more=()

	load_ripple
	mdadm --version
	before=$(kernel_memory)
	members_of 4 4 4
	create_on_members
	fill_some 8M
	for disk in "${DISKS[@]:3}"; do
		cut_to $((30 * TB)) "$disk"
		more+=("$REPLY")
	done
	timed grow_by "${more[@]}"
	for disk in "${DISKS[@]:0:3}"; do
		resizepart "$disk" 1 $((30 * TB / 512))
	done
	timed mdadm --grow "$MD" --size=max
	say "$(($(array_bytes) / TB)) TB in $(get banks) banks"
	assert "$(array_bytes) > 93 * 23 * 30 * (TB / 100)" 'the size'
	scatter 160
	say "$((($(kernel_memory) - before) / KiB)) MiB of the kernel's memory"
	assert "$(kernel_memory) - $before < 256 * KiB" "KiB of the kernel's memory"
	stop
	assemble_without "${MEMBERS[2]}" --readonly
	book verify
}

# As variants, they would each wait for such disks to be discarded.
for part in capacity add upgrade widest; do
	say $part
	$part
	stop
	modelctl reset
	for disk in "${DISKS[@]}"; do
		[ ! -e "${disk}1" ] || delpart "$disk" 1
	done
done
