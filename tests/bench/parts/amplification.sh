# SPDX-License-Identifier: GPL-2.0
# disks: ssd=2x96M hdd=13x192M
# timeout: 1500
# variants: xfs ext4
#
# Bytes that the disks take, parity aside, for each byte that the recorder writes to
# a 90% full file system with discards, once the log has lapped. The block layer counts them.
. tests/bench/lib.sh

MOUNT=$T/recordings

record()
{
	recorder --bytes="$1" --keep="$keep" --pieces=16 "$MOUNT" > /dev/null
	put drain 1
}

make_ripple_with width=3,k=1
bank=$((12 * $(get rows) * CHUNK))
"make_$1"
mkdir "$MOUNT"
mount -o discard "$MD" "$MOUNT"
keep=$(($(df -B1 --output=avail "$MOUNT" | tail -n 1) * 9 / 10))
record $((15 * bank))

sectors=$(io_count write_sectors "${DISKS[@]}") copied=$(get log_copy_bytes)
bytes=$((7 * bank))
record $bytes
sectors=$(($(io_count write_sectors "${DISKS[@]}") - sectors))
figure amplification "$1" full "$(df --output=pcent "$MOUNT" | tail -n 1 | tr -dc 0-9)"
figure amplification "$1" disks "$(calc "$sectors * 512 * 12 / 13 / $bytes")"
figure amplification "$1" copied "$(calc "($(get log_copy_bytes) - $copied) / $bytes")"
