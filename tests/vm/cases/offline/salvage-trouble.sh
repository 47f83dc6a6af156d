# SPDX-License-Identifier: GPL-2.0
#
# Salvage refuses what would lose data, survives a cut at any of its writes, and
# copes with rotten summaries and a missing disk.
#
# backend: model
# timeout: 900
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/offline-lib.sh

create 2 4 width=2,k=12
survey
book init --size=8M
book fill
book run --seed=1 --ops=20 --mix=random,discard --max-request=256K
put drain 1
note_frontier
bank=${SEALED[0]} end=$(row_at "${SEALED[0]}" $((ROWS - 1)))
refused 'in use' salvage
stop
save 0

# untouched COMMAND...
untouched()
{
	local writes

	writes=$(io_count writes "${SSDS[@]}" "${DISKS[@]}")
	"$@"
	assert_eq "$(io_count writes "${SSDS[@]}" "${DISKS[@]}")" "$writes" 'the count of writes'
}

start_without_ssds()
{
	load 0
	modelctl blank 'ssd*'
}

assert_whole()
{
	assemble "$@"
	book verify
	stop
}

say 'refusals'
untouched refused "${SSDS[0]} is a current SSD" salvage
untouched refused "${SSDS[0]} is a current SSD" ripplectl salvage --ssd "${SSDS[2]}" "${MEMBERS[@]}"
truncate -s 20M "$T/small"
untouched refused 'small is too small.* [2-9][0-9] MiB' \
	ripplectl salvage --force --ssd "$T/small" "${OWN_DISKS[@]}"
untouched refused "${DISKS[0]} is one of the array's hard disks" \
	ripplectl salvage --force --ssd "${DISKS[0]}" "${OWN_DISKS[@]:1}"
untouched refused "${DISKS[4]} cannot be used" \
	ripplectl salvage --ssd "${SSDS[2]}" "${OWN_DISKS[@]}" "${DISKS[4]}"
untouched refused '2 of the 4 hard disks are missing' \
	ripplectl salvage --allow-stale --ssd "${SSDS[2]}" "${OWN_DISKS[@]:2}"
mkfs.ext4 -q -E nodiscard -O ^has_journal "${SSDS[2]}"
untouched refused 'signature of ext4' ripplectl salvage --ssd "${SSDS[2]}" "${OWN_DISKS[@]}"
untouched salvage --force --dry-run

say 'one new SSD, over a file system; the old ones are stale, and can be added again'
ripplectl salvage --force --ssd "${SSDS[2]}" "${OWN_DISKS[@]}"
refused . assemble --force --run
mdadm --quiet --assemble --run "$MD" "${SSDS[2]}" "${OWN_DISKS[@]}"
mdadm --quiet "$MD" --add "${SSDS[1]}"
wait_for 60 grep -qx 0 "$SYS/degraded"
stop
assert_clean "${SSDS[2]}" "${MEMBERS[@]:1}"
mdadm --quiet --assemble --run "$MD" "${MEMBERS[@]:1}"
book verify
stop

say 'over the old SSDs, and only the heads of the disks are written'
load 0
sectors=$(io_count write_sectors "${OWN_DISKS[@]}")
salvage --force
assert_eq $(($(io_count write_sectors "${OWN_DISKS[@]}") - sectors)) $((4 * 3 * 8)) 'sectors written'
assert_whole

say 'a cut at a write, and the same command again'
step=23
[ -z "$SOAK" ] || step=1
for ((n = 1; ; n += step)); do
	start_without_ssds
	modelctl cut after=$n seed=$n
	salvage > /dev/null
	power=$(modelctl power)
	modelctl power-on > /dev/null
	salvage > /dev/null
	assert_whole
	[ "$power" = cut ] || break
done
assert "n > 20" 'writes and flushes'

say 'a signal, and the same command again'
start_without_ssds
modelctl timing slow=20
status=0
timeout --preserve-status 1 ripplectl salvage "${OWN_SSDS[@]/#/--ssd=}" "${OWN_DISKS[@]}" || status=$?
modelctl timing
assert_eq $status 130 'the exit status'
salvage
assert_whole

say 'a rotten summary comes back from parity; two in a row do not'
start_without_ssds
scribble "$(band_disk "$bank" 0)" "$end"
salvage
assert_whole
start_without_ssds
scribble "$(band_disk "$bank" 0)" "$end"
scribble "$(band_disk "$bank" 1)" "$end"
untouched refused "the summary at $end .* beyond recovery.*--allow-stale" salvage

say 'a missing disk that held nothing of the shadow'
start_without_ssds
gone=$(parity_disk "$SHADOW" 0)
mapfile -t OWN_DISKS < <(printf '%s\n' "${OWN_DISKS[@]}" | grep -vx "$gone")
untouched refused 'is missing.*--allow-stale' salvage
refused 'Start the array' salvage --allow-stale
assemble_without "$gone"
book verify
