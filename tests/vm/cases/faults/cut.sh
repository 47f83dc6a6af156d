# SPDX-License-Identifier: GPL-2.0
#
# Power cuts lose nothing that was flushed, even if members die in the same cut.
# The slice cuts in every phase, spread over every shape of array. The soak
# cuts 255 times in each shape. TEST_SEED and TEST_EPISODES choose other runs.
#
# backend: model
# disks: ssd=3x128M hdd=8x64M
# soak: only
# variants: slice
# soak-variants: 2-1-dual 2-2-dual 1-1-single 2-2-disk 1-1-disk 2-2-single 2-1-disk 2-1-single
# timeout: 3600
. tests/vm/model/cut.sh

first=${TEST_SEED:-1}
cuts=0

# episode SHAPE SEED PHASE...
episode()
{
	local phase

	begin_episode "$1" "$2"
	for phase in "${@:3}"; do
		cut_in "$phase"
		cuts=$((cuts + 1))
	done
	scrub check
	assert_eq "$(< $SYS/mismatch_cnt)" 0 mismatch_cnt
	stop
}

if [ "$1" = slice ]; then
	for i in "${!SHAPES[@]}"; do
		episode "${SHAPES[i]}" $((first + i)) "${PHASES[@]:(i + 4) % 5 * 3:3}"
	done
else
	for ((seed = first; seed < first + ${TEST_EPISODES:-17}; seed++)); do
		turn=$((seed % ${#PHASES[@]}))
		episode "$1" $seed "${PHASES[@]:turn}" "${PHASES[@]:0:turn}"
	done
fi

say "$cuts cuts lost nothing"
for phase in "${PHASES[@]}"; do
	[ -n "${LANDED[$phase]:-}" ] || fail "no cut landed in phase $phase"
done
