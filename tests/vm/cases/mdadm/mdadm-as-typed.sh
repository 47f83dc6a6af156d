# SPDX-License-Identifier: GPL-2.0
#
# --create takes the level, the layout and the members as people type them.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

S=${SSDS[0]} S2=${SSDS[1]} A=${DISKS[0]} B=${DISKS[1]} C=${DISKS[2]}

# try LEVEL LAYOUT DEVICE...
try()
{
	mdadm --create "$MD" --quiet --run --level="$1" --layout="$2" ${FORCE:+--force} \
		--raid-devices=$(($# - 2)) "${@:3}"
}

# gives REGEX LEVEL LAYOUT DEVICE...: the layout, then the members by slot.
gives()
{
	local slot link members=

	try "${@:2}"
	for ((slot = 0; slot < $# - 3; slot++)); do
		link=$(readlink "$SYS/rd$slot") && members+=" /dev/${link#dev-}" || members+=' missing'
	done
	assert_match "$(mdadm --detail "$MD" | sed -n 's/^ *Layout : //p')$members" "^$1\$"
	stop
}

load_ripple

say levels
for level in Ripple ripple-raid ripple5; do
	gives '.*parity=1.*' $level default "$S" "$S2" "$A" "$B" "$C"
done
gives '.*parity=2.*' ripple6 default "$S" "$S2" "$A" "$B" "$C"
gives '.*parity=2.*' RIPPLE_RAID-6 parity=2 "$S" "$S2" "$A" "$B" "$C"
watch "$S" "$S2" "$A" "$B" "$C"
refused 'ripple6 means parity=2, but --layout says parity=1' try ripple6 parity=1 "$S" "$S2" "$A" "$B" "$C"
refused 'ripple5 means parity=1, but --layout says parity=2' try ripple5 parity=2 "$S" "$S2" "$A" "$B" "$C"
refused 'needs two SSDs.*ripple6 means parity=2' try ripple6 default "$S" "$A" "$B" "$C"
refused 'the ripple levels are.*invalid raid level: ripple10' try ripple10 default "$S" "$A" "$B" "$C"
assert_untouched

say keys
gives 'ssds=1,width=1,parity=1,pipeline=disk,.*' ripple 'Width=1, PIPELINE = Disk' "$S" "$A" "$B" "$C"

say 'the SSDs anywhere'
gives "ssds=1,.* $S $A $B $C" ripple default "$A" "$B" "$C" "$S"
gives "ssds=2,.* $S $S2 $A $B $C" ripple default "$S" "$A" "$B" "$S2" "$C"
gives "ssds=1,.* $S $A missing $B $C" ripple default "$A" missing "$B" "$C" "$S"
gives "ssds=2,.* $S missing $A $B $C" ripple ssds=2 "$A" "$B" "$C" missing "$S"
FORCE=1 gives "ssds=1,.* $A $B $C $S" ripple ssds=1 "$A" "$B" "$C" "$S"
MEMBERS=("$C" "$S2" "$B" "$A" "$S")
gives "ssds=2,.* $S2 $S $C $B $A" ripple ssds=2 "${MEMBERS[@]}"
assemble
exercise 2M
