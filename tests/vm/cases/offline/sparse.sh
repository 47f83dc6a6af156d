# SPDX-License-Identifier: GPL-2.0
#
# On disks of 20 TB that hold next to nothing, check and salvage read little, and
# wait for no member before asking the others.
# TEST_DISKS=13 TEST_MIB=100 gives the manual's figures.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

NR_DISKS=${TEST_DISKS:-3} PIECES=${TEST_MIB:-4}

# measure COMMAND...: sets READS and READ_MIB to what the members were asked for.
measure()
{
	local start=$SECONDS sectors

	READS=$(io_count reads "${MEMBERS[@]}") sectors=$(io_count read_sectors "${MEMBERS[@]}")
	"$@" > "$T/report"
	READS=$(($(io_count reads "${MEMBERS[@]}") - READS))
	READ_MIB=$((($(io_count read_sectors "${MEMBERS[@]}") - sectors) / 2048))
	echo "$2: $READS reads, $READ_MIB MiB, $((SECONDS - start)) s"
}

# piece_at N: they are spread over all of the array.
piece_at()
{
	echo $((MiB * (($(array_bytes) / MiB - 1) * $1 / (PIECES - 1))))
}

MEMBERS=()
for ((slot = 0; slot <= NR_DISKS; slot++)); do
	if ((slot)); then
		loop_device 'MEMBERS[slot]' 20TB hdd
	else
		loop_device 'MEMBERS[slot]' 256GB ssd
	fi
done
create_on_members ssds=1
banks=$(get banks)
random_file "$T/piece" $MiB
for ((n = 0; n < PIECES; n++)); do
	put_data "$T/piece" "$(piece_at $n)"
done
put drain 1
stop

measure ripplectl check --json "${MEMBERS[@]}"
assert_eq "$(jq .mapped_bytes "$T/report")" $((PIECES * MiB)) mapped_bytes
# A piece may lie across two pages.
assert "$(jq .map_pages_checked "$T/report") <= 2 * PIECES"
# The journal, the data with its parity, and some reading ahead.
assert "READ_MIB < 20 + 3 * PIECES + 3 * NR_DISKS"

# is_read_again DEVICE COUNT
is_read_again()
{
	(($(io_count reads "$1") > $2))
}

modprobe dm-mod
dmsetup create slow --table "0 $(blockdev --getsz "${MEMBERS[0]}") linear ${MEMBERS[0]} 0"
dmsetup mknodes slow
dmsetup suspend slow
before=$(io_count reads "${MEMBERS[-1]}")
ripplectl check --metadata /dev/mapper/slow "${MEMBERS[@]:1}" &
wait_for 60 is_read_again "${MEMBERS[-1]}" "$before"
dmsetup resume slow
wait $!
dmsetup remove slow

# A look at two rows of each bank, the segment ends of one, and three segments of each band.
measure ripplectl salvage --force --ssd "${MEMBERS[0]}" --json "${MEMBERS[@]:1}"
assert "READS < NR_DISKS * (2 * $banks + 1000 + 3 * 4096)"
assemble
for ((n = 0; n < PIECES; n++)); do
	assert_data "$T/piece" "$(piece_at $n)"
done
assert_eq "$(get mapped_bytes)" $((PIECES * MiB)) mapped_bytes
