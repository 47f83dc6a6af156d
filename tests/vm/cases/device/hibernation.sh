# SPDX-License-Identifier: GPL-2.0
#
# Hibernation is refused while an array runs, and only then.
. tests/vm/lib.sh

hibernate()
{
	echo disk > /sys/power/state
}

create 2 4
if [ ! -e /dev/snapshot ]; then
	say 'this kernel cannot hibernate'
	refused . hibernate
	exit
fi
refused 'Device or resource busy' hibernate
assert_match "$(dmesg)" 'cannot hibernate while an array runs'
refused 'Device or resource busy' head -c 0 /dev/snapshot
stop

say 'one that has begun keeps arrays from starting'
exec {snapshot}< /dev/snapshot
refused 'busy' assemble
exec {snapshot}<&-
assemble
