# SPDX-License-Identifier: GPL-2.0
#
# An array written by the first release opens, holds what it should, and can be
# written, checked and salvaged. The image is never to be regenerated for a pass.
. tests/vm/lib.sh
. tests/vm/offline-lib.sh

tar -C "$T" -xf tests/compat/format-1.tar.zst
MEMBERS=("${SSDS[@]:0:2}" "${DISKS[@]:0:5}")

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

say 'P, Q and IParity'
assemble_without "${DISKS[0]}" "${DISKS[1]}" --readonly
assert_data "$T/contents" 0
stop

say 'whole, and written to'
assemble
survey
assert_eq "$(array_bytes)" "$(stat -c %s "$T/contents")" 'the size'
assert_eq "$(get idle_timeout)" 777 idle_timeout
assert_match "$(get pins)" '^ *2097152 +512 +512 +64 +(ready|filling)$'
assert_eq "$(get pinned_bytes)" $((256 * KiB)) pinned_bytes
assert_data "$T/contents" 0
put drain 1
stop
assert_clean

say 'summaries and zero maps'
put_image
lose_ssds_and_salvage
assert_data "$T/drained" 0
