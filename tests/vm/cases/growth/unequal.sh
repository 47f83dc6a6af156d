# SPDX-License-Identifier: GPL-2.0
#
# --create uses unequal disks up to the size of the (parity+1)th largest, and says
# what is left. With ripple4 the largest holds only parity, so reads never reach it.
#
# backend: model
# disks: ssd=3x64M ssd=1x48M ssd=1x96M hdd=5x24M hdd=3x36M hdd=1x54M hdd=1x22M
# variants: ripple4
# soak-variants: ripple5 ripple6
. tests/vm/growth-lib.sh

MEMBERS=("${SSDS[@]:0:2}" "${SMALL[0]}" "$LARGE" "${MEDIUM[0]}" "${SMALL[1]}" "${MEDIUM[1]}")
[ "$1" != ripple6 ] || MEMBERS[5]=${MEDIUM[2]}

# try LEVEL LAYOUT [OPTION...]
try()
{
	mdadm --create "$MD" --run --level="$1" --layout="$2" --raid-devices=7 "${@:3}" "${MEMBERS[@]}" 2>&1
}

load_ripple
if [ "$1" = ripple4 ]; then
	watch "${MEMBERS[@]}"
	refused 'ripple4 means parity_disk=fixed, but' try ripple4 parity_disk=rotating
	refused 'need format=2.*ripple4 means parity_disk=fixed' try ripple4 format=1
	refused "$LARGE is too small for this --size, which needs 61 MiB" try ripple4 k=2 --size=60M
	assert_untouched
fi

say 'in format 1 all count as the smallest, as they do under --size'
assert_match "$(try "${1/4/5}" k=2,format=1)" "only 24 MiB of $LARGE will be used; 30 MiB cannot be"$'\n'
equal=$(array_bytes)
stop
try "$1" k=2 --size=23M --quiet
assert_eq "$(array_bytes)" "$equal" 'the size under --size'
stop

said=$(try "$1" k=2)
echo "$said"
assert_match "$said" "only 36 MiB of $LARGE will be used; 18 MiB cannot be, until more disks are as large"
[[ $said != *exceeds* && $said != *"of ${SMALL[0]} "* ]] || fail 'a warning misleads'
# Banks this small lose much to what cleaning holds back.
assert "$(array_bytes) > $equal" 'the size of the array'
assert_described
assert_match "$(mdadm --examine "${SMALL[0]}")" 'Used Dev Size : 47104 '
fill_the_rest
churn 1 $((SOAK ? 80 : 12))M

reassemble --readonly
before=$(io_count read_sectors "$LARGE")
book verify
reads=$(($(io_count read_sectors "$LARGE") - before))
if [ "$1" = ripple4 ]; then
	assert_match "$(mdadm --detail "$MD")" 'Layout : [^ ]*parity=1,[^ ]*,parity_disk=fixed'$'\n'
	assert_eq $reads 0 'the number of sectors read from the parity disk'
else
	assert "$reads > 2048" 'sectors read from the largest disk'
fi

say 'a larger and a smaller member are rebuilt'
reassemble
take_out "${MEDIUM[0]}"
refused "${SMALL[2]} is too small: this array needs a disk of at least" manage --add "${SMALL[2]}"
blank "${MEDIUM[0]}"
manage --add "${MEDIUM[0]}"
wait_for 120 member_is "${MEDIUM[0]}" in_sync
wait_for 120 is_whole
swap_in "${SMALL[2]}" 2
assert_scrub_clean
stop
all_without_each "$LARGE"
[ -z "$SOAK" ] || all_without_each "${MEMBERS[@]}"
