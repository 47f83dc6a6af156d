# SPDX-License-Identifier: GPL-2.0
#
# Growth of a full array reads no data. Filling the new room then costs the hard disks
# at most 3.2 bytes a byte, by the block layer's counters.
#
# disks: ssd=2x128M hdd=5x96M
# timeout: 1800
# soak: only
. tests/vm/lib.sh

create 2 4 k=4
book init
book fill
put drain 1
old=$(array_bytes)
trace_start
mdadm --grow "$MD" --raid-devices=7 --add "${DISKS[4]}"
put drain 1
assert_eq "$(past_labels READ "${DISKS[@]:0:4}")" 0 'the number of bytes read'
get_data 0 $MiB > /dev/null
assert "$(past_labels READ "${DISKS[@]:0:4}") > 0" 'a read, as the witness sees it'
trace_stop

room=$(($(array_bytes) - old)) writes=$(io_count write_sectors "${DISKS[@]}")
ledger init "$LEDGER.new" "$MD" --offset="$old"
ledger fill "$LEDGER.new" "$MD"
put drain 1
writes=$(($(io_count write_sectors "${DISKS[@]}") - writes))
say "$((writes * 512 * 100 / room)) bytes written for every 100, in $((room / MiB)) MiB; $(get log_copy_bytes) copied"
assert "writes * 512 * 10 <= room * 32" 'bytes written to the hard disks'
book verify
ledger verify "$LEDGER.new" "$MD"
