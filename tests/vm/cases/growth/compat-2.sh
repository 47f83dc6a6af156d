# SPDX-License-Identifier: GPL-2.0
#
# An array of format 2, unequal and grown, as the first release to have that format
# wrote it: it opens, holds what it should, and can be written, checked and salvaged.
#
# backend: model
# disks: ssd=3x64M ssd=1x48M ssd=1x96M hdd=5x24M hdd=3x36M hdd=1x54M hdd=1x22M
. tests/vm/growth-lib.sh
. tests/vm/offline-lib.sh

tar -C "$T" -xf tests/compat/format-2.tar.zst
MEMBERS=("${SSDS[@]:0:2}" "${SMALL[@]}" "${MEDIUM[0]}")

put_image()
{
	local slot

	blank "${MEMBERS[@]}"
	for slot in "${!MEMBERS[@]}"; do
		dd if="$T/slot$slot" of="${MEMBERS[slot]}" bs=1M conv=sparse,fsync status=none
	done
}

put_image
assert_clean
assert_match "$(< "$T/check")" ' [1-9][0-9.]* KiB staged; checked [1-9][0-9]* journal records'

say 'P, Q and IParity, with an old disk and an added one left out'
assemble_without "${MEMBERS[2]}" "${MEMBERS[7]}" --readonly
assert_data "$T/contents" 0
stop

say 'whole, and written to'
assemble
survey
assert_eq "$(get format_version)" 2 'the format'
assert_eq "$(array_bytes)" "$(stat -c %s "$T/contents")" 'the size'
assert_eq "$(get idle_timeout)" 777 idle_timeout
assert_data "$T/contents" 0
put drain 1
stop
assert_clean

say 'summaries, lineups and zero maps'
put_image
lose_ssds_and_salvage
assert_data "$T/drained" 0
