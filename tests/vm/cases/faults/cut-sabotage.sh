# SPDX-License-Identifier: GPL-2.0
#
# The power-cut check catches this driver once the flush is taken out of its commit.
#
# backend: model sabotage
# disks: ssd=3x128M hdd=8x64M
# soak: only
. tests/vm/model/cut.sh

BUILD=$BUILD/sabotage load_ripple

for seed in {1..12}; do
	begin_episode 2-1-dual "$seed"
	arm after=$((50 + RANDOM % 100))
	work stream=4,small=4,flush
	power_cycle
	assemble
	if ! result=$(book verify --cut 2>&1); then
		assert_match "$result" 'wrong=[1-9]|Input/output error'
		say "caught at cut $seed: $result"
		exit 0
	fi
	stop
done
fail 'twelve cuts found nothing wrong'
