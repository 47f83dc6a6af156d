# SPDX-License-Identifier: GPL-2.0
#
# ripplectl check, salvage and restore, built with ASan and UBSan, on image files: the array in
# tests/compat.
# shellcheck disable=SC2317 # the tests are called through check()
. tests/host-lib.sh

OUT=$PWD/build/ripplectl-sanitized
PATH=$OUT:$PATH
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99
IMAGE=$PWD/tests/compat/format-1.tar.zst
DISKS=(slot2 slot3 slot4 slot5 slot6)

unpack()
{
	cd "$(mktemp -dp "$T")" || exit
	tar -xf "$IMAGE"
}

# status_of COMMAND...
status_of()
{
	"$@" > output 2>&1 && echo 0 || echo $?
}

healthy()
{
	unpack
	ripplectl check --json slot? > report
	grep '"fault_count": 0' report
	grep '"rows_checked": [1-9]' report
	ripplectl check slot0 slot2 slot4 slot5 slot6
	[ "$(status_of ripplectl check slot0 slot2 slot4 slot5)" = 1 ]
	grep 'More members are missing' output
	[ "$(status_of ripplectl check "${DISKS[@]}")" = 1 ]
	grep 'See ripplectl salvage' output
}

bad_input()
{
	unpack
	refused 'cannot open absent' ripplectl check absent
	refused 'neither a block device nor an image' ripplectl check .
	refused 'named twice' ripplectl check slot0 slot0
	refused 'none of these is a member' ripplectl check contents
	cp slot3 copy
	refused 'slot3 and copy both claim slot 3' ripplectl check slot? copy
	truncate -s 5M slot3
	refused 'slot3: .*smaller than its label says' ripplectl check slot?
	refused 'name a new SSD' ripplectl salvage "${DISKS[@]}"
	truncate -s 128M new
	refused 'slot3 cannot be used' ripplectl salvage --ssd new "${DISKS[@]}"
}

salvaged()
{
	unpack
	truncate -s 127M new0
	refused 'new0 is too small.* 128 MiB' ripplectl salvage --ssd new0 "${DISKS[@]}"
	truncate -s 128M new0 new1
	cksum new? "${DISKS[@]}" > sums
	ripplectl salvage --dry-run --ssd new0 --ssd new1 "${DISKS[@]}"
	cksum new? "${DISKS[@]}" | cmp - sums
	ripplectl salvage --json --ssd new0 --ssd new1 "${DISKS[@]}" > report
	# generate.sh drained 96 chunks, less 8 zeroed, and 3 further on.
	grep "\"mapped_bytes\": $((91 * 65536))" report
	ripplectl check new? "${DISKS[@]}"
	# The version in the first label.
	[ "$(od -An -tu4 -j $((1048576 + 24)) -N 4 new0)" -eq 1 ]
	refused 'slot0: label .* stale' ripplectl check slot0 new1 "${DISKS[@]}"
}

# erase FILE KIB...: the blocks at those offsets.
erase()
{
	local at

	for at in "${@:2}"; do
		dd if=/dev/zero of="$1" bs=4k seek=$((at / 4)) count=1 conv=notrunc status=none
	done
}

behead()
{
	local member

	for member; do
		erase "$member" 4
	done
}

# move_data KIB FILE...: to that data offset, without a superblock.
move_data()
{
	local member

	for member in "${@:2}"; do
		dd if="$member" of=moved bs=64k skip=1M seek="$1"K iflag=skip_bytes oflag=seek_bytes \
			conv=sparse status=none
		mv moved "$member"
	done
}

# untouched COMMAND...
untouched()
{
	touch -d @0 slot?
	"$@"
	[ -z "$(find slot? -newermt @1)" ]
}

restored()
{
	local member

	unpack
	untouched ripplectl restore slot?
	truncate -s +1M slot3 slot5
	for member in slot3 slot5; do
		sgdisk -o $member
		cp $member $member.damaged
	done
	refused 'slot3 has a Ripple label but no superblock: run ripplectl restore' ripplectl check slot?
	refused 'slot3 .* run ripplectl restore' ripplectl salvage --dry-run "${DISKS[@]}"
	untouched ripplectl restore --dry-run --json slot? > report
	[ "$(jq -c '[.members[] | select(.action == "restore") | [.slot, .partition_table]]' report)" = \
		'[[3,"gpt"],[5,"gpt"]]' ]
	ripplectl restore slot5 slot0 slot6 slot3 slot2 slot1 slot4 > output
	cmp -n 4096 slot3 slot3.damaged
	cmp -i 8192 slot3 slot3.damaged
	grep -Fx '  wipefs --all --types gpt,PMBR slot5' output
	ripplectl check slot?

	# A superblock with a wrong checksum is not another's.
	printf x | dd of=slot2 bs=1 seek=4200 conv=notrunc status=none
	ripplectl restore slot2 slot0
	ripplectl check slot?

	# The SSDs turn up only after the disks have got superblocks of their own.
	behead "${DISKS[@]}"
	refused 'slot2 .* run ripplectl restore' ripplectl check "${DISKS[@]}"
	untouched refused 'name all members' ripplectl restore slot2 slot3
	ripplectl restore "${DISKS[@]}" | grep 'ripplectl salvage'
	ripplectl restore slot? | grep '7 superblocks written'
	untouched ripplectl restore slot?
}

salvage_spares_a_beheaded_ssd()
{
	unpack
	behead slot0 slot1
	untouched refused 'slot0 is a current SSD .* ripplectl restore' \
		ripplectl salvage --ssd slot0 "${DISKS[@]}"
	ripplectl check slot? > output || :
	not grep salvage output
}

finds_offsets()
{
	local kib

	for kib in 8 1536 300000; do
		unpack
		move_data $kib slot?
		[ $kib != 300000 ] || ripplectl restore --data-offset=$kib slot0 "${DISKS[@]}"
		ripplectl restore --json slot? > report
		[ "$(jq -c '[.members[].data_offset_bytes] | unique' report)" = "[$((kib * 1024))]" ]
		ripplectl check slot?
	done

	# Either copy alone, which could be the other.
	unpack
	erase slot2 4 1024
	erase slot3 4 1536
	ripplectl restore --json slot? > report
	[ "$(jq -c '[.members[].data_offset_bytes] | unique' report)" = '[1048576]' ]
	erase slot0 4 1024
	untouched refused 'slot0 has only one label.* 1536K or at 1024K' ripplectl restore slot0 "${DISKS[@]}"
	ripplectl restore --data-offset=1M slot0 "${DISKS[@]}" | grep '^slot0 .* 1.0 MiB'
}

restore_refuses()
{
	unpack
	untouched refused 'none of these has a label' ripplectl restore contents
	untouched refused 'multiple of 4K' ripplectl restore --data-offset=9 slot?
	untouched refused 'named twice' ripplectl restore slot? slot0
	behead slot3
	cp slot3 copy
	untouched refused 'both claim slot 3' ripplectl restore slot? copy

	truncate -s 1M disk
	cat slot4 >> disk
	untouched refused 'its partition at 1024K' ripplectl restore slot[0-3] disk
	mkswap -q slot3
	untouched refused 'slot3 holds a signature of swap' ripplectl restore slot?
	ripplectl restore --force slot?

	# A partition table is no obstacle until a partition is in use.
	truncate -s +4M slot2
	sgdisk -o -n 1:14M:15M slot2
	untouched ripplectl restore --dry-run slot?
	mkfs.ext2 -q -F -E offset=$((14 << 20)) slot2 1M
	untouched refused 'slot2 holds a partition with a signature of ext2' ripplectl restore slot?
}

# Both tools must end in good order whatever the members hold.
survives_damage()
{
	local round block

	unpack
	RANDOM=1
	for round in {1..8}; do
		for block in {1..40}; do
			block=$((256 + RANDOM % 3000))
			dd if=contents of=slot$((RANDOM % 7)) bs=4k skip="$round" seek=$block count=1 \
				conv=notrunc status=none
		done
		[[ $(status_of ripplectl check slot?) = [01] ]]
		[[ $(status_of ripplectl salvage --dry-run "${DISKS[@]}") = [013] ]]
	done
	[ "$(status_of ripplectl check slot?)" = 1 ]
}

check 'ripplectl builds with sanitizers' make -j2 -C tools/ripplectl OUT="$OUT" \
	CFLAGS='-g -Werror -fsanitize=address,undefined -fno-sanitize-recover=all'
check 'check passes a healthy image, whole or degraded' healthy
check 'check and salvage name bad input' bad_input
check 'salvage works on image files' salvaged
check 'restore mends superblocks, and check and salvage point to it' restored
check 'salvage spares an SSD that has only lost its superblock' salvage_spares_a_beheaded_ssd
check 'restore finds the data offset, or asks' finds_offsets
check 'restore refuses what is in another use' restore_refuses
check 'check and salvage survive scattered damage' survives_damage
finish
