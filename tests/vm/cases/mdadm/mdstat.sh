# SPDX-License-Identifier: GPL-2.0
#
# /proc/mdstat describes the array, in words that programs which parse it accept.
. tests/vm/lib.sh

details()
{
	grep -A 1 '^md0 :' /proc/mdstat | tail -n 1
}

create 2 5 width=2,pipeline=dual --chunk=128
cat /proc/mdstat
assert_match "$(< /proc/mdstat)" 'md0 : active ripple '
assert_eq "$(< $SYS/level)" ripple 'the level'
assert_match "$(details)" "^ *$(($(array_bytes) / KiB)) blocks"
assert_match "$(details)" '128k chunk'
assert_match "$(details)" '\[7/7\] \[UUUUUUU\]'
assert_match "$(details)" 'dual'
# mdadm takes these words for the array's state wherever they stand.
refused '^$' grep -E 'active|check|resync' <(details)
assert_eq "$(< $SYS/sync_action)" idle 'sync_action after creation'

stop
assemble_without "${DISKS[1]}" --readonly
assert_match "$(details)" '\[7/6\] \[UUU_UUU\]'
