# SPDX-License-Identifier: GPL-2.0
#
# --assemble, --incremental and --run start an array that has an SSD and lacks
# at most `parity` members. One that lacks more starts only by force.
. tests/vm/lib.sh
. tests/vm/mdadm/lib.sh

# Without udev, --incremental needs to be told the array's name.
trap 'rm -f /etc/mdadm.conf' EXIT

plug()
{
	local device

	for device; do
		mdadm --incremental "$device"
	done
}

create 2 4 parity=2
fill_some 4M
mdadm --detail --scan > /etc/mdadm.conf
stop

say '--scan, and members in any order'
mdadm --assemble --scan
assert_members UUUUUU
stop
plug "${DISKS[3]}" "${SSDS[1]}" "${DISKS[@]:0:3}"
assert_stopped
plug "${SSDS[0]}"
assert_members UUUUUU
book verify
stop

say 'degraded, when asked'
refused 'use --run to insist' mdadm --assemble "$MD" "${MEMBERS[@]:1}"
plug "${MEMBERS[@]:1:4}"
assert_stopped
mdadm --run "$MD"
assert_members _UUUU_
book verify
stop

say 'unwritten, it still takes the absent members'
assemble
assert_members UUUUUU
stop

say 'not enough'
watch "${MEMBERS[@]}"
refused 'no current SSD.*ripplectl salvage' mdadm --assemble "$MD" --force --run "${DISKS[@]:0:4}"
for option in --run --force; do
	refused 'parity=2 allows only 2.*--force --run' mdadm --assemble "$MD" $option "${MEMBERS[@]:0:3}"
done
plug "${MEMBERS[@]:0:3}"
refused 'not enough current members' mdadm --run "$MD"
assert_stopped
assert_untouched

say '--assemble finishes what --incremental began'
mdadm --assemble "$MD" "${MEMBERS[@]:3}"
assert_members UUUUUU
book verify
stop

say 'past the limit, by force'
mdadm --assemble "$MD" --force --run "${MEMBERS[@]:0:3}"
assert_eq "$(get state)" failed 'the state'
assert_match "$(mdadm --detail "$MD")" 'FAILED.*Failure : '
book verify --eio
stop
assemble
assert_members UUUUUU
book verify

say 'a latecomer to an unwritten array is not rebuilt'
stop
assemble_without "${DISKS[1]}"
written "${DISKS[1]}"
before=$REPLY
manage --re-add "${DISKS[1]}"
wait_for 20 is_whole
written "${DISKS[1]}"
assert "REPLY - $before < 128" 'sectors written to it'
stop

say '--incremental drops a stale member, whether it comes first or last'
assemble_without "${SSDS[1]}" "${DISKS[1]}"
scribble 2
stop
watch "${SSDS[1]}" "${DISKS[1]}"
plug "${SSDS[1]}"
assert_match "$(plug "${DISKS[0]}" 2>&1)" "refusing ${SSDS[1]}, which is stale"
refused "refusing ${DISKS[1]}, which is stale" mdadm --incremental "${DISKS[1]}"
plug "${SSDS[0]}" "${DISKS[@]:2:2}"
assert_members U_U_UU
scribble 3
book verify
stop
assert_untouched
