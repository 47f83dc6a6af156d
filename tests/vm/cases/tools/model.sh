# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# backend: model
# disks: ssd=3x128M hdd=8x64M
#
# The disk model and the ledger, on a bare disk: an honest one passes, and each
# way of being dishonest is caught.
. tests/vm/lib.sh
. tests/vm/model/lib.sh

MD=${DISKS[0]}
SMALL=(--max-request=64K --ops=100)

model-check
book init --size=4M
book fill
book run "${SMALL[@]}"
book flush
book verify
save 0

say 'a cut keeps what was flushed, and may tear the rest'
torn=0
for seed in {1..8}; do
	modelctl cut hold=1 seed="$seed" after=$((seed * 5))
	book run --cut --seed="$seed" "${SMALL[@]}" --mix=random=20,zero,fua,flush
	assert_match "$(modelctl power-on)" triggered=1
	cp "$LEDGER" "$T/copy"
	ledger verify "$T/copy" "$MD" --cut 2> /dev/null || torn=$((torn + 1))
	book verify --cut --torn
	load 0
done
assert "torn > 0" 'cuts that tore a block'

say 'unflushed writes may go in a cut, but may not come back'
book run "${SMALL[@]}" --mix=random
modelctl snapshot 1
modelctl restore 0
refused 'wrong=[1-9]' book verify
book verify --cut
modelctl restore 1
refused 'wrong=[1-9]' book verify --cut

for kind in small,flush fua zero,flush discard,flush; do
	say "flushed writes may not go: $kind"
	load 0
	book run --ops=20 --jobs=1 --max-request=64K --mix=$kind
	modelctl restore 0
	refused 'wrong=[1-9]' book verify --cut
done

say 'silent faults'
load 0
modelctl flip hdd0 length=4M
refused 'wrong=1 ' book verify --eio
for kind in lost misdirect; do
	load 0
	modelctl fault $kind hdd0 count=1
	book run --mix=small --ops=1
	refused 'wrong=[1-9]' book verify
done

say 'errors'
load 0
modelctl fault medium hdd0 offset=1M length=4K
refused 'Input/output error' book verify
assert_match "$(book verify --eio)" 'wrong=0 eio=16$'
book fill
book verify
for kind in write flush vanish; do
	modelctl fault $kind hdd0 count=1
	refused 'Input/output error' book fill
	modelctl clear
done

say 'mechanics'
modelctl zero-counters
modelctl timing slow=1 spin_up_ms=10
modelctl stop hdd0
dd if="$MD" of=/dev/null bs=1M count=14 iflag=direct status=none
assert_eq "$(model_count read_bytes hdd0)" $((14 * MiB))
assert_eq "$(model_count starts)" 1
assert "$(model_count busy_us) >= 14 * MiB / 140" 'modelled time'
