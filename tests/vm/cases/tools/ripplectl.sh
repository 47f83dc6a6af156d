# SPDX-License-Identifier: GPL-2.0
#
# ripplectl on a real array: it agrees with mdadm and the SCSI trace, its
# reports wake no disk, and the commands that it suggests work.
. tests/vm/sleep-lib.sh

use_drives sas sas sata sata satl sata
HARD=("${DISKS[@]:0:5}")

# Do as status says, with DEVICE as the new member.
follow_advice()
{
	local fix

	fix=$(json '.arrays[0].problems[].fix' status | sed "s|/dev/NEW_[A-Z]*|${1:-}|")
	say "$fix"
	bash -ec "$fix"
}

say "plan's line makes the array that it describes"
load_ripple
MEMBERS=("${SSDS[@]:0:2}" "${HARD[@]}")
json '.capacity_bytes, .stage_bytes, .mdadm' plan "${MEMBERS[@]}" --layout width=2 > "$T/plan"
{ read -r capacity; read -r stage; read -ra line; } < "$T/plan"
"${line[@]}"
assert_eq "$(array_bytes) $(get stage_bytes)" "$capacity $stage"

say 'set and get'
ripplectl set idle_timeout=1h30m write_policy burst
reassemble
assert_eq "$(get idle_timeout) $(ripplectl get $MD write_policy)" '5400 burst'
refused 'only root' setpriv --reuid=65534 "$(cp "$BUILD/ripplectl/ripplectl" /run && echo /run/ripplectl)" set width=1

say drain
random_file "$T/data" $((MiB + 4 * KiB))
put_data "$T/data" 0
assert "$(json '.arrays[0].stage.staged_bytes' status) > 0"
written=$(io_count write_sectors "${HARD[@]}")
ripplectl drain
assert_eq "$(get staged_bytes)" 0
assert "$(io_count write_sectors "${HARD[@]}") - $written >= MiB / 512"

say 'sleep, and no report wakes a disk'
reassemble
ripplectl sleep
assert_drives motor $STANDBY "${HARD[@]}"
trace_start
for command in status why energy metrics get 'sleep --dry-run' "plan ${MEMBERS[*]}"; do
	# shellcheck disable=SC2086 # a command and its arguments
	ripplectl $command > "$T/${command%% *}"
done
assert_match "$(json '.checks[].finding' doctor)" loaded
assert_eq "$(trace_show "${HARD[@]}")" '' 'what reached the disks'
cat "$T/status"
assert_match "$(< "$T/status")" 'healthy.*5 of 5 disks asleep'
assert_eq "$(grep -c '^ripple_disk_asleep.* 1$' "$T/metrics")" 5
# A metric whose file the driver lacks would be left out silently.
assert_eq "$(json '[.[] | select(.samples == []).help] | join(", ")' metrics)" ''

say 'why names the reader'
assert_data "$T/data" 0
woken=$(trace_show "${HARD[@]}" | awk '$3 == "START" { print $2 }' | sort -u)
assert_eq "$(json '.disks[] | select(.reason == "read" and .process == "dd").device' why | sort)" "${woken:?}"

say wake
ripplectl wake
assert_eq "$(json .total.starts energy)" "$(trace_show "${HARD[@]}" | grep -c START)"
assert_eq "$(json '[.disks[].starts] | unique[]' why)" 1

say "status's advice mends a degraded array"
mdadm --quiet $MD --fail "${HARD[1]}"
wait_for 20 grep -q none "$(member_dir "${HARD[1]}")/slot"
refused 'degraded' ripplectl status
follow_advice "${DISKS[5]}"
wait_for 60 eval 'ripplectl status > /dev/null'
assert_data "$T/data" 0
