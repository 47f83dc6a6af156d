# SPDX-License-Identifier: GPL-2.0
#
# After an upgrade, the first release's module stays loaded until the next boot.
# Today's tools work with it, or say that it is older.
#
# kernels: 6.1 6.12
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh
. tests/vm/first-release-lib.sh

load_first_release
watch "${SSDS[@]}" "${DISKS[@]}"
refused 'older than this mdadm.*Reboot.*format=1' create 2 4
assert_untouched
create 2 4 format=1
random_file "$T/data" $MiB
put_data "$T/data" 0
for command in status 'status --json' why energy metrics get drain wake 'set max_spin_ups=3'; do
	# shellcheck disable=SC2086 # a command and its operands
	ripplectl $command
done
assert_eq "$(get max_spin_ups)" 3
assert_match "$(mdadm --detail $MD)" 'Raid Level : ripple'
refused '0\.1\.0 is loaded, but this is ripplectl.*reboot' ripplectl doctor
refused 'needs format 2' mdadm --grow $MD --raid-devices=7 --add "${DISKS[4]}"
manage --add "${DISKS[4]}"
member_is "${DISKS[4]}" spare
refused older ripplectl accept-loss
refused 'too old' ripplectl wake --for 1m
reassemble
assert_data "$T/data" 0
