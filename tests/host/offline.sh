# SPDX-License-Identifier: GPL-2.0
#
# ripplectl check and salvage, built with ASan and UBSan, on image files: the array in tests/compat.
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
	truncate -s 128M new0 new1
	cksum new? "${DISKS[@]}" > sums
	ripplectl salvage --dry-run --ssd new0 --ssd new1 "${DISKS[@]}"
	cksum new? "${DISKS[@]}" | cmp - sums
	ripplectl salvage --json --ssd new0 --ssd new1 "${DISKS[@]}" > report
	# generate.sh drained 96 chunks, less 8 zeroed, and 3 further on.
	grep "\"mapped_bytes\": $((91 * 65536))" report
	ripplectl check new? "${DISKS[@]}"
	refused 'slot0: label .* stale' ripplectl check slot0 new1 "${DISKS[@]}"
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
check 'check and salvage survive scattered damage' survives_damage
finish
