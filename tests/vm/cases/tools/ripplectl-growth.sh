# SPDX-License-Identifier: GPL-2.0
#
# What ripplectl says of room and growth comes true, and the commands that it gives work.
#
# disks: ssd=2x128M hdd=1x64M hdd=2x128M hdd=2x192M
. tests/vm/lib.sh

# json FILTER ARGUMENT...
json()
{
	ripplectl "${@:2}" --json | jq -r "$1"
}

say 'plan on unequal disks'
load_ripple
MEMBERS=("${SSDS[@]}" "${DISKS[@]:0:4}")
json '.capacity_bytes, .unused_bytes, .mdadm' plan "${MEMBERS[@]}" > "$T/plan"
{ read -r capacity; read -r unused; read -ra line; } < "$T/plan"
"${line[@]}"
assert "unused >= 64 * MiB"
assert_eq "$(array_bytes) $(json '.arrays[0].space.unused_bytes' status)" "$capacity $unused"
mdadm --stop $MD
mdadm --zero-superblock "${MEMBERS[@]}"

say "status leads from format 1 to all the room"
create_on_members format=1 --force
random_file "$T/data" $MiB
put_data "$T/data" 0
ripplectl status
capacity=$(json '.arrays[0].space | .size_bytes + .growable_bytes' status)
assert "capacity > $(array_bytes)"
bash -ec "$(json '.arrays[0].room[0].fix' status)"
assert_eq "$(array_bytes) $(json '.arrays[0] | "\(.layout.format) \(.space.growable_bytes)"' status)" \
	"$capacity 2 0"
assert_match "$(ripplectl upgrade)" already

say 'plan on a further disk'
ripplectl plan --add "${DISKS[4]}"
json '.capacity_bytes, .mdadm' plan --add "${DISKS[4]}" > "$T/plan"
{ read -r capacity; read -ra line; } < "$T/plan"
"${line[@]}"
assert_eq "$(array_bytes) $(json '.arrays[0].space.unused_bytes' status)" "$capacity 0"
assert_data "$T/data" 0

say 'status names the disks that the log is on, in a bank that has the added one'
dd if=/dev/urandom of=$MD bs=8M count=5 seek=1 oflag=direct conv=fsync status=none
ripplectl drain
ripplectl status
read -ra writing < <(json '[.arrays[0].members[] | select(.shadow_band == "writing").device] | join(" ")' status)
assert_eq "$(json '.arrays[0].members[] | select(.shadow_band == "ahead").device' status)" "${DISKS[4]}"
written=$(io_count write_sectors "${writing[@]}") ahead=$(io_count write_sectors "${DISKS[4]}")
put_data "$T/data" 0
ripplectl drain
assert "$(io_count write_sectors "${writing[@]}") - $written >= MiB / 512"
assert_eq "$(io_count write_sectors "${DISKS[4]}")" "$ahead"
