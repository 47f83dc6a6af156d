# SPDX-License-Identifier: GPL-2.0
#
# Of two copies, a spoilt one is overwritten first, so a cut cannot tear the only good one.
#
#   checkpoint  it was spoilt while the array was off
#   label       it rots while the array runs
#
# backend: model
# disks: ssd=3x128M hdd=8x64M
# soak: only
# variants: checkpoint label
# shellcheck disable=SC2086 # a range is two words
. tests/vm/model/array.sh

RANDOM=1

# tear DISKS PART: write and stop, with the first write to PART torn by a cut.
tear()
{
	dd if="$MD" of="$MD" bs=4k count=1 oflag=direct status=none
	stop
	assert_eq "$(modelctl power)" cut 'the power'
	modelctl power-on
	modelctl soil "$1" ${AT[$2]}
	assemble
	assert_degraded 0
	book verify --cut
	stop
}

checkpoint()
{
	modelctl soil 'ssd*' ${AT[checkpoint$1]}
	modelctl cut 'ssd*' ${AT[checkpoint$((!$1))]} flushes=0 after=0
	assemble
	tear 'ssd*' "checkpoint$((!$1))"
}

label()
{
	assemble
	modelctl soil 'hdd[01]' ${AT[label$1]}
	modelctl cut 'hdd[01]' ${AT[label$((!$1))]} flushes=0 after=0
	tear 'hdd[01]' "label$((!$1))"
}

create_shape 2-1-dual 5 width=1,k=1 8M
book init
book run --mix=small --ops=10
book flush
stop
save 0
for bad in 0 1; do
	load 0
	"$1" $bad
done
