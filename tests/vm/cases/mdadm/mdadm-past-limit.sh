# SPDX-License-Identifier: GPL-2.0
#
# With more members gone than parity covers, the array turns read-only, says why
# and serves what it can. If they were only unplugged, --force brings all back.
#
# backend: model
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/mdadm/lib.sh

has_failed()
{
	[ "$(get state)" = failed ]
}

unplug()
{
	local device

	for device; do
		modelctl fault vanish "${NAME[$device]}"
	done
}

# Writes until the array notices, for nothing else touches a disk.
write_until_refused()
{
	random_file "$T/data" 2M
	until has_failed; do
		put_data "$T/data" $((16 * MiB)) || break
		put drain 1 || break
	done 2> /dev/null
	wait_for 10 has_failed
}

assert_read_only()
{
	assert_match "$(mdadm --detail "$MD")" 'FAILED.*Failure : '
	refused 'Input/output error|Read-only|not permitted' put_data "$T/data" $((16 * MiB))
	refused 'has failed so using --add cannot work' manage --add "${DISKS[5]}"
}

comes_back()
{
	stop
	modelctl clear
	assemble --force
	assert_members "$1"
	assert_eq "$(get failure)" none 'the failure'
	book verify
	scribble 5
	assert_scrub_clean
}

say 'two disks at once'
create 2 4 width=3 --size=16M
fill_some 12M
unplug "${DISKS[0]}" "${DISKS[1]}"
mark_faulty "${DISKS[0]}" "${DISKS[1]}"
write_until_refused
assert_read_only
field eio "$(book verify --eio)"
assert "REPLY > 0 && REPLY < 12 * 256" 'blocks that cannot be read'
# This turns it into a spare in md's eyes.
modelctl clear
manage --re-add "${DISKS[0]}"
wait_for 20 member_is "${DISKS[0]}" spare
comes_back UUUUUU

say 'one after the other: the first is stale by then'
unplug "${DISKS[0]}"
manage --fail "${DISKS[0]}"
scribble 2
put drain 1
unplug "${DISKS[1]}"
write_until_refused
assert_read_only
stop
modelctl clear
watch "${DISKS[0]}"
assert_match "$(assemble --force 2>&1)" "refusing ${DISKS[0]}, which is stale"
assert_members UU_UUU
book verify
assert_untouched
manage --add "${DISKS[0]}"
wait_for 60 is_whole

say 'both SSDs'
unplug "${SSDS[@]:0:2}"
write_until_refused
assert_read_only
book verify --eio
comes_back UUUUUU
