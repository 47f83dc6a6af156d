# SPDX-License-Identifier: GPL-2.0
#
# The benchmark writes to real devices only once it has been told to erase them.
#
# disks: ssd=2x128M hdd=13x512M
# soak: only
. tests/vm/lib.sh

bench()
{
	BENCH_POINT=1 tests/bench/run -s "${SSDS[*]}" -d "${DISKS[*]}" throughput:{raid0-3,dual}
}

load_ripple
before=$(io_count write_sectors "${SSDS[@]}" "${DISKS[@]}")
refused 'nothing was written' bench <<< yes
assert_eq "$(io_count write_sectors "${SSDS[@]}" "${DISKS[@]}")" "$before" 'sectors written'

bench <<< erase > "$T/report"
for peer in raid0-3 dual; do
	assert_match "$(grep "^| $peer " "$T/report")" '^\| [a-z0-9-]+ (\| [0-9.]+ ){4}\|$'
done
refused '^$' grep '^md' /proc/mdstat
