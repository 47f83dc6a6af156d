# SPDX-License-Identifier: GPL-2.0
#
# With every SSD lost after a drain, salvage gives back every block, zeroed ones
# as zeros, and the array goes on working.
#
# backend: model
# variants: dual
# soak-variants: disk single double
. tests/vm/lib.sh
. tests/vm/model/lib.sh
. tests/vm/offline-lib.sh

modelctl soil seed=1
case $1 in
disk) create 1 4 pipeline=disk,width=1,k=2 --size=16M ;;
single) create 1 4 pipeline=single,width=2,k=2 --size=16M ;;
dual) create 2 4 pipeline=dual,width=2,k=2 --size=16M ;;
double) create 2 5 parity=2,width=2,k=2 --size=16M ;;
esac
survey
book init

say 'an array that was never written'
stop
lose_ssds_and_salvage
book verify

book fill
for width in 1 3 2; do
	say "overwriting and zeroing at width $width"
	put width $width
	book run --seed=$width --bytes=24M --mix=stream,random=6,small=4,discard,zero,flush --max-request=1M
	put drain 1
	mapped=$(get mapped_bytes)
	stop
	modelctl soil 'ssd*' seed=$width
	salvage
	assert_clean
	assemble
	assert_eq "$(get mapped_bytes)" "$mapped" mapped_bytes
	book verify
done

say 'the new IParity stands in for a disk'
note_frontier
stop
assemble_without "$(band_disk "$SHADOW" 0)" --readonly
book verify
stop

say 'without a drain, what was staged is lost and nothing else'
assemble
cp "$LEDGER" "$T/drained"
book run --seed=4 --ops=20 --mix=small
book flush
assert "$(get staged_bytes) > 0"
stop
lose_ssds_and_salvage
refused 'wrong=[1-9]' book verify
cp "$T/drained" "$LEDGER"
book verify
