# SPDX-License-Identifier: GPL-2.0
#
# Every chunk size holds data, also with a disk left out. Variants are KiB.
#
# disks: ssd=2x256M hdd=13x256M
# variants: 128 1024
# soak-variants: 64 256 512
. tests/vm/lib.sh

create 2 4 '' --chunk="$1"
assert_eq "$(< $SYS/chunk_size)" $(($1 * KiB)) 'the chunk size'
book init --size=64M
book run --seed="$1" --bytes=128M
reassemble
book verify
stop
assemble_without "${DISKS[1]}" --readonly
book verify
