# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the generators of images share. Each write to the array is made to $T/contents too.

# write VERSION FIRST_BLOCK BLOCKS: text that names each block, and compresses well.
write()
{
	awk -v version="$1" -v first="$2" -v count="$3" 'BEGIN {
		for (block = first; block < first + count; block++)
			printf "%-4095s\n", "block " block ", version " version
	}' > "$T/piece"
	put_data "$T/piece" $(($2 * 4096))
	dd if="$T/piece" of="$T/contents" bs=4k seek="$2" conv=notrunc status=none
}

# zero FIRST_BLOCK BLOCKS
zero()
{
	blkdiscard --force --zeroout --offset $(($1 * 4096)) --length $(($2 * 4096)) "$MD"
	dd if=/dev/zero of="$T/contents" bs=4k seek="$1" count="$2" conv=notrunc status=none
}
