# SPDX-License-Identifier: GPL-2.0
#
# --grow names the cause of a refusal, and changes neither the array nor the new disk.
#
# backend: model
# disks: ssd=3x64M ssd=1x48M ssd=1x96M hdd=5x24M hdd=3x36M hdd=1x54M hdd=1x22M
. tests/vm/growth-lib.sh

NEW=${SMALL[4]}
tiny='' vast=() ssd=''

# no_growth REGEX DEVICES OPTION...
no_growth()
{
	local before

	before="$(array_bytes) $(< "$SYS/raid_disks") $(echo "$SYS"/dev-*)"
	watch "${MEMBERS[@]}" "${OTHERS[@]}"
	refused "$1" mdadm --grow "$MD" ${2:+"--raid-devices=$2"} "${@:3}"
	assert_untouched
	assert_eq "$(array_bytes) $(< "$SYS/raid_disks") $(echo "$SYS"/dev-*)" "$before" 'the array'
}

# Then an array writes nothing by itself.
settle()
{
	put drain 1
	sync "$MD"
	wait_for 20 is_idle
}

loop_device tiny 3M hdd
OTHERS=("$NEW" "$tiny" "${SSDS[2]}" "${SMALL[3]}")

say 'format 1'
create 2 3 format=1
fill_some 1M
settle
no_growth 'needs format 2: run ripplectl upgrade' 6 --add "$NEW"
no_growth 'needs format 2: run ripplectl upgrade' '' --size=max
stop

create 2 3 k=1
fill_some 4M
settle

say 'the number'
no_growth 'has 5 devices, counting the SSDs: to add 1, give --raid-devices=6' '' --add "$NEW"
no_growth 'to add 2, give --raid-devices=7' 6 --add "$NEW" "${SMALL[3]}"
no_growth 'lacks 1 more for --raid-devices=7' 7 --add "$NEW"
no_growth 'cannot give up a disk.*counts the SSDs too, and is now 5' 4
no_growth 'at most 64 hard disks' 67 --add "$NEW"
no_growth 'fixed at creation' 6 --add "$NEW" --chunk=128

say 'the disk'
no_growth "with $tiny: the disk is too small to bring room: use one of at least [0-9]+ MiB" 6 --add "$tiny"
no_growth "${SSDS[2]} is an SSD" 6 --add "${SSDS[2]}"
no_growth "${SMALL[0]} is in $MD already" 6 --add "${SMALL[0]}"
no_growth "$NEW is listed twice" 7 --add "$NEW" "$NEW"
no_growth "cannot use $T/none" 7 --add "$NEW" "$T/none"
mkdir "$T/mnt"
mkfs.ext4 -q "${SMALL[3]}"
mount -o ro "${SMALL[3]}" "$T/mnt"
no_growth "${SMALL[3]} is busy" 7 --add "$NEW" "${SMALL[3]}"
umount "$T/mnt"

say 'what the driver refuses is taken out again'
mount --bind /dev/full "$SYS/ripple/grow"
said=$(! mdadm --grow "$MD" --raid-devices=6 --add "$NEW" 2>&1)
umount "$SYS/ripple/grow"
assert_match "$said" "the driver does not grow $MD: No space left"
[ ! -e "$(member_dir "$NEW")" ] || fail "$NEW stays in the array"
refused 'No md superblock' mdadm --examine "$NEW"

say 'the state of the array'
reassemble --readonly
no_growth 'read-only' 6 --add "$NEW"
mdadm --readwrite "$MD"
take_out "${SMALL[1]}"
settle
no_growth 'cannot grow while it is degraded' 6 --add "$NEW"
no_growth 'cannot grow while it is degraded' '' --size=max
book verify
stop

say 'SSDs that are too small for the new map'
for i in {0..9}; do
	loop_device "vast[$i]" $((i < 2 ? 4 : 20))G hdd
done
loop_device ssd 40M ssd
MEMBERS=("$ssd" "${vast[@]:0:2}")
create_on_members k=400
fill_some 1M
settle
OTHERS=("${vast[@]:2}")
no_growth 'the SSDs are too small for the new map: replace them with ones of ([0-9]+) MiB' \
	11 --add "${OTHERS[@]}"

say 'and those that it asks for are enough'
loop_device ssd "${BASH_REMATCH[1]}M" ssd
swap_in "$ssd" 0
grow_by "${OTHERS[@]}"
book verify
