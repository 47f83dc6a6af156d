# SPDX-License-Identifier: GPL-2.0
#
# On a vast array that holds little, an SSD's rebuild costs what is there, not what
# could be.
#
# disks: ssd=3x256G hdd=5x2T
# timeout: 900
. tests/vm/lib.sh

is_whole()
{
	[[ $(< $SYS/degraded) = 0 && $(< $SYS/sync_action) = idle ]]
}

create 2 5
fio --name=spread --filename="$MD" --rw="write:$((22 * MiB - 64 * KiB))" --bs=64k --direct=1 \
	--number_ios=2000 --output=/dev/null
put drain 1
get_data $((1999 * 22 * MiB)) $((64 * KiB)) > "$T/last"

say "md would take hours over an SSD if it counted a disk's sectors"
mdadm --quiet "$MD" --fail "${SSDS[0]}"
wait_for 30 mdadm --quiet "$MD" --remove "${SSDS[0]}"
start=$SECONDS
mdadm --quiet "$MD" --add "${SSDS[2]}"
wait_for 300 is_whole
say "rebuilt in $((SECONDS - start)) s"

stop
MEMBERS[0]=${SSDS[2]}
assemble_without "${SSDS[1]}" --readonly
assert_eq "$(get mapped_bytes)" $((2000 * 64 * KiB)) mapped_bytes
get_data $((1999 * 22 * MiB)) $((64 * KiB)) | cmp - "$T/last"
