# SPDX-License-Identifier: GPL-2.0
#
# A sealed bank's P is the XOR of its data bands, and Q their RAID6 syndrome,
# as computed by a program that shares no code with the driver.
#
# variants: dual double
# soak-variants: disk single
. tests/vm/lib.sh
. tests/vm/offline-lib.sh

case $1 in
disk) create 1 5 pipeline=disk,width=1,k=8 ;;
single) create 1 5 pipeline=single,width=2,k=8 ;;
dual) create 2 5 pipeline=dual,width=3,k=8 ;;
double) create 2 5 parity=2,width=2,k=8 ;;
esac
survey
parity=$(get parity)
offset=$(($(< "$(member_dir "${DISKS[0]}")/offset") * 512))

witness()
{
	parity-witness "$parity" $offset $((ROWS * CHUNK)) "$1" "${OWN_DISKS[@]}"
}

# Enough for parity to visit every disk.
book init --size=$((11 * BANDS * ROWS * CHUNK / 2 / MiB))M
book fill
put drain 1
note_frontier
stop
assert "${#SEALED[@]} >= 5" 'sealed banks'

for bank in "${SEALED[@]}"; do
	[[ $(witness "$bank") =~ nonzero=([0-9]+)\ wrong_p=0\ wrong_q=0 ]] ||
		fail "bank $bank: $(witness "$bank")"
	assert "BASH_REMATCH[1] > ROWS / 2" "rows with data in bank $bank"
done

say 'the witness notices wrong data, and wrong parity'
scribble "$(band_disk "${SEALED[0]}" 1)" "$(row_at "${SEALED[0]}" 3)"
refused "wrong_p=1 wrong_q=$((parity - 1))" witness "${SEALED[0]}"
scribble "$(parity_disk "${SEALED[1]}" $((parity - 1)))" "$(row_at "${SEALED[1]}" 0)"
refused "wrong_p=$((2 - parity)) wrong_q=$((parity - 1))" witness "${SEALED[1]}"
