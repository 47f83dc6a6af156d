# SPDX-License-Identifier: GPL-2.0
#
# On a vast array that holds little, an SSD's rebuild and a stop cost what is there,
# not what could be. The block layer's counters and md's are the witnesses.
#
# disks: ssd=3x256G hdd=5x2T
# timeout: 900
. tests/vm/lib.sh

# spread OPERATION COUNT STRIDE
spread()
{
	fio --name=spread --filename="$MD" --rw="$1:$(($3 - 64 * KiB))" --bs=64k --direct=1 \
		--number_ios="$2" --output=/dev/null
}

is_whole()
{
	[[ $(< $SYS/degraded) = 0 && $(< $SYS/sync_action) = idle ]]
}

create 2 5
spread write 2000 $((22 * MiB))
put drain 1

say "md would take hours over an SSD if it counted a disk's sectors"
mdadm --quiet "$MD" --fail "${SSDS[0]}"
wait_for 30 mdadm --quiet "$MD" --remove "${SSDS[0]}"
start=$SECONDS
mdadm --quiet "$MD" --add "${SSDS[2]}"
wait_for 300 is_whole
say "rebuilt in $((SECONDS - start)) s"
MEMBERS[0]=${SSDS[2]}

say 'a stop does not wait for the zero maps of a wide trim'
spread write 600 $((11 * GiB))
put drain 1
put idle_timeout 0
# The disks must not settle by themselves meanwhile.
fio --name=busy --filename="$MD" --rw=write --offset=100g --size=64m --bs=1m --direct=1 \
	--time_based --runtime=600 --rate=2m --output=/dev/null &
spread trim 600 $((11 * GiB))
kill $!
wait $! || true
before=$(io_count write_sectors "${DISKS[@]}")
stop
assert "($(io_count write_sectors "${DISKS[@]}") - before) / 128 < 300" 'chunks written by the stop'

assemble
assert "$(get staged_age) > 0" 'the age of the zeroing that is left'
put drain 1
assert "$(get log_overhead_bytes) >= 500 * 64 * KiB" 'the zero maps of the next drain'
assert_zeros $((599 * 11 * GiB)) $((64 * KiB))
