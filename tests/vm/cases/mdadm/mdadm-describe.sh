# SPDX-License-Identifier: GPL-2.0
#
# --detail, --examine and --query tell the truth, and only --examine reads a hard disk.
# --grow and --update change nothing that the array depends on.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

KEYS=ssds=2,width=2,parity=2,pipeline=dual,k=2,reserve=5

assert_quiet_queries()
{
	local before

	before=$(io_count reads "${DISKS[@]}")
	assert_match "$(mdadm --detail "$MD")" "UUID : $uuid"
	assert_match "$(mdadm --detail --export "$MD")" "MD_LEVEL=ripple.*MD_UUID=$uuid"
	assert_match "$(mdadm --detail --scan)" "ARRAY $MD metadata=1.2 .*UUID=$uuid"
	assert_match "$(mdadm --query "$MD")" "ripple 7 devices"
	mdadm --monitor --oneshot --program=/bin/true "$MD"
	assert_eq $(($(io_count reads "${DISKS[@]}") - before)) 0 'the number of reads from hard disks'
}

create 2 5 $KEYS --chunk=128
size=$(($(array_bytes) / KiB))
book init --size=8M
book fill
put drain 1

say --detail
detail=$(mdadm --detail "$MD")
echo "$detail"
for line in 'Raid Level : ripple' "Array Size : $size " 'Used Dev Size : 64512 ' "Layout : $KEYS" \
	    'Chunk Size : 128K' 'State : clean ' "1 +active sync ssd +${SSDS[1]}" \
	    "2 +active sync disk +${DISKS[0]}"; do
	assert_match "$detail" "$line"
done
refused '^$' grep -E 'Bitmap|resync|Failure' <<< "$detail"

say --examine
ssd=$(mdadm --examine "${SSDS[0]}")
disk=$(mdadm --examine "${DISKS[1]}")
echo "$disk"
for line in 'Raid Level : ripple' "Array Size : $size KiB" "Layout : $KEYS" 'Chunk Size : 128K' \
	    'State : clean' 'Data Offset : 2048 sectors' 'Roster : AAAAAAA '; do
	assert_match "$ssd" "$line"
	assert_match "$disk" "$line"
done
assert_match "$ssd" 'Device Kind : ssd.*Label : slot 0,'
assert_match "$disk" 'Used Dev Size : 129024 .*Device Kind : disk.*Label : slot 3,'
refused '^$' grep -E 'Bitmap|Bad Block|Used Dev' <<< "$ssd"
assert_match "$(mdadm --examine --export "${DISKS[1]}")" 'MD_ARRAY_SIZE=[0-9.]+MB.*MD_UUID=([0-9a-f:]+)'
uuid=${BASH_REMATCH[1]}

say 'queries read no hard disk'
assert_quiet_queries
manage --fail "${SSDS[0]}"
assert_quiet_queries
assert_match "$(mdadm --detail "$MD")" "State : clean, degraded.*faulty ssd +${SSDS[0]}"

# md numbers these after the disks, and mdadm tries members by number.
wait_for 20 manage --remove "${SSDS[0]}"
manage --add "${SSDS[2]}"
wait_for 60 is_whole
take_out "${SSDS[1]}"
assert_quiet_queries
MEMBERS=("${SSDS[2]}" "${DISKS[@]:0:5}")

say '--grow and --update'
for change in --size=32M --array-size=8M --data-offset=2M --level=5 --chunk=64 --layout=width=1 \
	      --bitmap=internal --consistency-policy=ppl; do
	refused 'geometry is fixed at creation' mdadm --grow "$MD" $change
done
refused 'cannot grow while it is degraded' mdadm --grow "$MD" --raid-devices=8
refused 'do not apply to ripple' manage --add-journal "${SSDS[0]}"
refused 'would break a ripple array' manage --re-add --update=bbl "${SSDS[1]}"
stop
watch "${MEMBERS[@]}"
for update in uuid resync bbl ppl revert-reshape; do
	refused "--update=$update would break a ripple array" assemble --update=$update
done
assert_untouched
assemble --update=name --name=archive
assert_match "$(mdadm --detail "$MD")" 'Name : [^ ]*archive'
assert_eq $(($(array_bytes) / KiB)) "$size" 'the size'
book verify
