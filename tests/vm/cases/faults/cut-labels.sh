# SPDX-License-Identifier: GPL-2.0
#
# A power cut while the labels are written leaves one current member in each slot.
#
#   drop     the labels that drop an SSD reach only the other SSD
#   torn     a write is torn on disks whose other label is torn already
#   disk     a disk's replacement takes over
#   ssd      the only SSD's replacement takes over
#
# backend: model
# disks: ssd=3x128M hdd=8x64M
# variants: torn
# soak-variants: drop disk ssd
# shellcheck disable=SC2086 # a range is several words
. tests/vm/model/array.sh

RANDOM=1

power_is_cut()
{
	[ "$(modelctl power)" = cut ]
}

await_cut()
{
	wait_for 30 power_is_cut
	modelctl timing
	power_cycle
}

write_and_cut()
{
	book run --mix=small --ops=10
	book flush
	modelctl cut
	power_cycle
}

# verify MISSING: and stop.
verify()
{
	assert_degraded "$1"
	book verify --cut
	stop
}

# The SSDs are quicker than the disks, in the first round of labels and the second.
# Once the array has been written without the first SSD, that one must be refused.
drop()
{
	local after

	for after in 0 5; do
		load 0
		assemble
		book flush
		modelctl timing slow=10
		modelctl cut 'hdd*' ${AT[labels]} flushes=0 after=$after
		mdadm --quiet "$MD" --fail "${SSDS[0]}"
		await_cut

		assemble_without "${SSDS[0]}"
		write_and_cut
		refused stale assemble_without "${SSDS[1]}" --force
	done
}

torn()
{
	local bad

	for bad in 0 1; do
		load 0
		modelctl soil 'hdd[01]' ${AT[label$bad]}
		modelctl cut 'hdd[01]' ${AT[label$((!bad))]} flushes=0 after=0
		assemble
		dd if="$MD" of="$MD" bs=4k count=1 oflag=direct status=none
		stop
		power_is_cut
		modelctl power-on
		modelctl soil 'hdd[01]' ${AT[label$((!bad))]}
		assemble
		verify 0
	done
}

# As udev does, with its last resort for an array that it calls unsafe.
assemble_one_by_one()
{
	local member said

	mdadm --examine --brief "${MEMBERS[0]}" | sed "s|^ARRAY [^ ]*|ARRAY $MD|" > "$T/mdadm.conf"
	for member in "${MEMBERS[@]}"; do
		said+=$(mdadm --incremental --config="$T/mdadm.conf" --export "$member" || true)
	done
	[[ $said = *MD_STARTED=[yu]* ]] || fail "mdadm would never start it: $said"
	[[ $said = *MD_STARTED=yes* ]] || mdadm --quiet --run "$MD"
}

# take_over OLD NEW: cut at each write of the newcomer's labels.
take_over()
{
	local after

	MEMBERS+=("$2")
	for after in 0 1 2 3; do
		say "$2 takes over from $1, up to write $after"
		load 0
		assemble_without "$2"
		book flush
		mdadm --quiet "$MD" --add "$2"
		modelctl timing slow=2
		modelctl cut "${NAME[$2]}" ${AT[label$((after % 2))]} flushes=0 after=$((after / 2))
		mdadm --quiet "$MD" --replace "$1" --with "$2"
		await_cut
		save 1

		say 'a disk has died with it'
		assemble_without "${DISKS[2]}"
		verify 1

		say 'all come back'
		load 1
		assemble
		verify 0
		((after % 2)) || continue
		load 1
		assemble_one_by_one
		verify 0
		((after == 1)) || continue

		say 'the newcomer misses writes'
		load 1
		assemble_without "$2"
		write_and_cut
		assemble --run
		verify 0
	done
}

disk()
{
	take_over "${DISKS[0]}" "${DISKS[5]}"
}

ssd()
{
	take_over "${SSDS[0]}" "${SSDS[2]}"
}

shape=2-1-dual
[ "$1" != ssd ] || shape=1-1-single
create_shape $shape 5 width=1,k=1 8M
book init
book fill
stop
save 0
"$1"
